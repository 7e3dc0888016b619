"""Billing accounts, invoices, payments and objections."""

from datetime import date
from decimal import Decimal

import pytest

from takt.accounts.models import BillingAccount
from takt.backoffice.kit.cells import url_of
from takt.billing.calendar import run_due
from takt.billing.models import DepositRate, Dispute, IndexLink, Invoice, OpenItem, Order, Outage, Payout, PriceIndex
from takt.billing.topups import automatic
from tests.backoffice.office import BANK, act, ask, confirm, offered, text
from tests.support import assert_books_agree, balance, buy, call, make_line, when

pytestmark = pytest.mark.usefixtures("db", "clock")


@pytest.fixture
def later(clock):
    def move(day):
        clock(f"{day} 10:00")
        assert run_due(when()).failed == 0

    return move


@pytest.fixture
def invoice(later):
    """Of 26 March 2025, due on 2 April, to be paid by transfer."""
    make_line("kurier", "smart")
    later("2025-03-26")
    return Invoice.objects.get()


def still_open(invoice):
    return OpenItem.objects.get(invoice=invoice).open


def test_a_mandate_and_the_invoicing_are_set(boss):
    account = make_line("kurier", "basic").account
    assert "not a valid IBAN" in text(ask(boss, account, "give-mandate", **BANK | {"iban": "AT61 1904"}))
    assert "Pays by direct debit" in act(boss, account, "give-mandate", **BANK)
    assert "Pays by bank transfer" in act(boss, account, "revoke-mandate")
    act(boss, account, "set-invoicing", delivery="paper", interval_months=3)
    assert BillingAccount.objects.values_list("delivery", "interval_months").get() == ("paper", 3)


def test_the_preview_issues_nothing_and_comes_to_what_is_invoiced_later(boss, later):
    account = make_line("kurier", "smart").account
    page = text(boss.get(url_of(account, "preview")))
    assert not Invoice.objects.exists()
    later("2025-03-26")
    assert f"Total €{Invoice.objects.get().total.amount:.2f}" in page


def test_a_parked_invoice_is_listed_with_its_cause_and_tried_again(boss, later, monkeypatch):
    account = make_line("kurier", "basic").account
    with monkeypatch.context() as fault:
        fault.setattr("takt.billing.invoices.documents.store_all", lambda *_args, **_options: 1 / 0)
        later("2025-03-26")
        assert "It failed again" in text(ask(boss, account, "retry-invoice"))
    healthy = make_line("kurier", "basic").account
    queue = boss.get(url_of(BillingAccount, parked="yes")).text
    assert (url_of(account) in queue, url_of(healthy) in queue) == (True, False)
    assert "ZeroDivisionError" in text(boss.get(url_of(account)))
    act(boss, account, "retry-invoice")
    assert account.invoices.count() == 1


def test_an_open_item_shows_how_far_dunning_has_come_until_a_transfer_settles_it(boss, invoice, later):
    for day, state in (
        ("04-02", "not due yet"),
        ("04-03", "overdue"),
        ("04-09", "reminded"),
        ("04-24", "led to a block"),
    ):
        later(f"2025-{day}")
        assert f"{invoice.account} {state}" in text(boss.get(url_of(OpenItem)))
    assert "in the future" in text(ask(boss, invoice, "record-transfer", amount="500", paid_on="2025-04-25"))
    asked = ask(boss, invoice, "record-transfer", amount="500", paid_on="2025-04-24")
    assert f"goes to invoice {invoice.number}" in text(asked)
    confirm(boss, asked)
    confirm(boss, asked)
    assert (still_open(invoice), invoice.account.payments.count()) == (0, 1)
    assert url_of(invoice) in boss.get(url_of(Invoice, q=invoice.number)).text
    assert url_of(invoice) in boss.get(url_of(Invoice, q="Beispiel")).text
    assert_books_agree()


def test_a_credit_note_stays_within_its_item(boss, invoice):
    assert "within what is left" in text(ask(boss, invoice, "credit-note", item_1="500"))
    page = act(boss, invoice, "credit-note", item_1="1,50", reason="Our mistake")
    assert "Our mistake" in page
    assert invoice.credit_notes.get().total.amount == Decimal("-1.50")
    assert still_open(invoice) == invoice.total.amount - Decimal("1.50")
    assert_books_agree()


def test_a_posted_copy_costs_two_euros_once_it_is_posted(boss, invoice):
    act(boss, invoice, "order-copy")
    assert "Cost to the customer: €2.00" in act(boss, Order.objects.get(), "approve-order")


def test_an_objection_is_refused_conciliated_and_upheld_in_part(boss, colleague, invoice):
    act(boss, invoice.account, "record-transfer", amount=f"{invoice.total.amount:.2f}", paid_on="2025-03-26")
    act(boss, invoice, "record-objection", amount="5", reason="Never ordered")
    dispute = Dispute.objects.get()
    assert "return-overpaid" not in offered(boss, dispute)
    assert "26 May 2025" in act(boss, dispute, "refuse-objection")
    act(boss, dispute, "begin-conciliation")
    assert "Payout: €5.00" in act(boss, dispute, "return-overpaid", **BANK)
    act(colleague, dispute.line.orders.get(kind="payout"), "approve-payment")
    assert "needs three earlier invoices" in text(ask(boss, dispute, "charge-average"))
    act(boss, dispute, "uphold", amount="2")
    assert still_open(invoice) == 3
    assert_books_agree()


def test_an_invoice_that_cannot_be_put_right_is_cut_to_the_average(boss, later):
    line = make_line("kurier", "basic")
    later("2025-07-01")
    call(line, to="+49 30 123456", seconds=3600)
    later("2025-07-26")
    invoice, *before = Invoice.objects.order_by("-pk")[:4]
    act(boss, invoice, "record-objection")
    act(boss, Dispute.objects.get(), "charge-average")
    assert still_open(invoice) == round(sum(earlier.total.amount for earlier in before) / 3, 2)


def test_a_prepaid_charge_is_objected_to_and_refunded(boss):
    line = make_line(credit=20)
    for charge in (call(line), buy(line, "complete-l").entry):
        act(boss, charge, "record-objection")
        act(boss, Dispute.objects.get(closed_at=None), "uphold")
    assert balance(line) == 20


def test_a_deposit_comes_back_with_interest_at_the_rate_that_staff_set(boss, colleague, later):
    account = make_line("kurier", "basic").account
    act(boss, DepositRate, "set-deposit-rate", since="2025-01-01", percent="3,65")
    act(boss, account, "give-mandate", **BANK)
    act(boss, account, "record-security", form="deposit", amount="1000")
    later("2025-03-20")
    act(boss, account.securities.get(), "return-security")
    act(colleague, account.lines.get().orders.get(kind="payout"), "approve-payment")
    assert Payout.objects.get().amount.amount == 1001
    assert_books_agree()


def test_an_outage_counts_only_beyond_a_full_calendar_day(boss):
    line = make_line("kurier", "basic")
    values = {"starts_at": "2025-03-03T12:00", "line": str(line)}
    assert "more than one full calendar day" in text(
        ask(boss, Outage, "record-outage", ends_at="2025-03-04T20:00", **values)
    )
    act(boss, Outage, "record-outage", ends_at="2025-03-05T08:00", **values)
    assert Outage.objects.values_list("line", "first_day", "last_day").get() == (
        line.pk,
        date(2025, 3, 3),
        date(2025, 3, 5),
    )


def test_an_index_opens_rises_that_are_applied_one_by_one_or_all_at_once(boss, clock):
    clock("2026-04-01 10:00")
    asked = ask(boss, PriceIndex, "set-index", year=2025, value="163,1")
    assert "Change on the year before: 9.98 %" in text(asked)
    confirm(boss, asked)
    lines = [make_line("kurier", "smart") for _ in range(3)]
    rise = {"base_year": 2025, "rise_from_year": 2024, "next_year": 2027, "review_on": date(2027, 4, 1)}
    first, *_others = [IndexLink.objects.update_or_create(line=line, defaults=rise)[0] for line in lines]
    assert "Open rise 9.98 %" in text(boss.get(url_of(first)))
    act(boss, first, "apply-rise")
    assert "Fees raised: 2." in act(boss, IndexLink, "apply-rises", is_sure="on")
    assert [line.events.filter(action="fee_indexed").count() for line in lines] == [1, 1, 1]


def test_an_automatic_top_up_is_shown_and_switched_off(boss):
    line = make_line(credit=20)
    setting = automatic.set_up(line, amount=Decimal(15), threshold=Decimal(5), method="card", at=when(), by="customer")
    assert "€15.00" in act(boss, line, "switch-off-top-up")
    setting.refresh_from_db()
    assert not setting.is_active
