"""Which payment settles which invoice on a locked account, and the interest on it (rules I5, I6)."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal

from django.db.models import Sum

from takt.accounts.messages import Kind, notify
from takt.accounts.models import BillingAccount, Line
from takt.billing.ledger.charges import booking_for, charge_postpaid
from takt.billing.ledger.posting import post_one
from takt.billing.models import Account, Allocation, EntryKind, Invoice, OpenItem, Payment, Payout
from takt.billing.payments import dunning
from takt.billing.payments.accounts import account_of, main_line
from takt.core.dates import day_of
from takt.core.grouping import grouped
from takt.core.iban import masked
from takt.core.money import CENT, ZERO, round_half_up

LATE_RATE = Decimal("0.12")
STATUTORY_RATE = Decimal("0.04")
"""Assumed."""


def interest(amount: Decimal, rate: Decimal, *, after: date, through: date) -> Decimal:
    """By actual days over 365, not yet rounded."""
    return amount * rate * max(0, (through - after).days) / 365


def surplus(account: BillingAccount) -> Decimal:
    return surpluses([account])[account.pk]


def surpluses(accounts: Sequence[BillingAccount]) -> dict[int, Decimal]:
    sums = Payment.objects.filter(account__in=accounts).values_list("account").annotate(Sum("unapplied"))
    return {account.pk: ZERO for account in accounts} | dict(sums)


def receive(
    line: Line,
    amount: Decimal,
    kind: Payment.Kind,
    *,
    source: Account,
    key: str,
    paid_on: date,
    at: datetime,
    invoice: Invoice | None = None,
) -> Payment:
    """Book money that has come in, and let it settle what it can."""
    booking = booking_for(main_line(line), EntryKind.PAYMENT, at, key=f"payment:{key}")
    post_one(booking.move(amount, source=source, target=Account.POSTPAID))
    return credit(line, amount, kind, key=key, paid_on=paid_on, at=at, invoice=invoice)


def credit(
    line: Line,
    amount: Decimal,
    kind: Payment.Kind,
    *,
    key: str,
    paid_on: date,
    at: datetime,
    invoice: Invoice | None = None,
) -> Payment:
    """For an amount that the ledger already shows in the customer's favour."""
    payment = Payment.objects.create(
        account=account_of(line), key=key, kind=kind, amount=amount, unapplied=amount, paid_on=paid_on
    )
    _apply(line, payment, _open_items([line]), at, named=invoice)
    dunning.lift_if_paid(line, at, paid_on=paid_on if kind == Payment.Kind.TRANSFER else None)
    return payment


def apply_surplus(line: Line, at: datetime) -> None:
    apply_surpluses([line], at)


def apply_surpluses(lines: Sequence[Line], at: datetime) -> None:
    """Each line stands for its account."""
    by_account, items = {account_of(line).pk: line for line in lines}, _open_items(lines)
    own = grouped(items, lambda item: item.account_id)
    for payment in Payment.objects.filter(account__in=by_account, unapplied__gt=0).order_by("pk"):
        _apply(by_account[payment.account_id], payment, own[payment.account_id], at)
    dunning.plan_all(items, day_of(at))


def reverse(line: Line, payment: Payment, *, source: Account, on: date, at: datetime) -> None:
    """The bank has taken a payment back: the invoices that it settled are open again."""
    reopened = ZERO
    for row in payment.allocations.values("item").annotate(total=Sum("amount")):
        reopen(payment, OpenItem.objects.get(pk=row["item"]), row["total"], day_of(at))
        reopened += row["total"]
    covered, main = reopened + payment.unapplied, main_line(line)
    booking = booking_for(main, EntryKind.REVERSAL, at, key=f"reversal:{payment.key}")
    booking.move(covered, source=Account.POSTPAID, target=source)
    # What had been paid out of it meanwhile goes on the next invoice.
    post_one(booking.move(payment.amount.amount - covered, source=Account.TRANSFERS, target=source))
    charge_postpaid(main, EntryKind.CARRIED, payment.amount.amount - covered, Account.TRANSFERS, at=at)
    payment.unapplied, payment.reversed_on = ZERO, on
    payment.save()
    apply_surplus(line, at)


def reopen(payment: Payment, item: OpenItem, amount: Decimal, today: date) -> None:
    if amount:
        Allocation.objects.create(payment=payment, item=item, amount=-amount)
        item.open += amount
        dunning.plan(item, today)


def pay_out_surplus(line: Line, amount: Decimal, *, iban: str, holder: str, at: datetime, by: str) -> Payout:
    """Free of charge (rule I1). The amount is at most the account's surplus."""
    rest = amount
    for payment in account_of(line).payments.filter(unapplied__gt=0).order_by("pk"):
        taken = min(rest, payment.unapplied)
        payment.unapplied, rest = payment.unapplied - taken, rest - taken
        payment.save(update_fields=["unapplied"])
    assert not rest
    return pay_out(line, amount, source=Account.POSTPAID, iban=iban, holder=holder, at=at, by=by)


def pay_out(line: Line, amount: Decimal, *, source: Account, iban: str, holder: str, at: datetime, by: str) -> Payout:
    entry = post_one(booking_for(line, EntryKind.PAYOUT, at, by).move(amount, source=source, target=Account.PAYOUTS))
    assert entry
    notify(line, Kind.PAYOUT_APPROVED, at=at, amount=amount, iban=masked(iban))
    return Payout.objects.create(line=line, at=at, amount=amount, iban=iban, holder=holder, entry=entry)


def _open_items(lines: Sequence[Line]) -> list[OpenItem]:
    items = OpenItem.objects.filter(account__in=[account_of(line) for line in lines], open__gt=0)
    return list(items.select_related("invoice").defer("invoice__snapshot").order_by("pk"))


def _apply(line: Line, payment: Payment, items: list[OpenItem], at: datetime, named: Invoice | None = None) -> None:
    """The invoice that it names; then the oldest debt, our own charges before third parties'."""
    left, parts = payment.unapplied, dict.fromkeys((item.pk for item in items), ZERO)
    turns = [(item, item.open) for item in items if named and item.pk == named.pk]
    turns += [(item, item.collectable - item.third_party) for item in items]
    turns += [(item, item.collectable) for item in items]
    for item, up_to in turns:
        taken = max(ZERO, min(left, up_to - parts[item.pk]))
        parts[item.pk], left = parts[item.pk] + taken, left - taken
    payment.unapplied = left
    payment.save(update_fields=["unapplied"])
    for item in items:
        if part := parts[item.pk]:
            late = _late_interest(payment, item, part)
            Allocation.objects.create(payment=payment, item=item, amount=part, interest=late)
            charge_postpaid(main_line(line), EntryKind.INTEREST, late, Account.INTEREST, at=at)
            item.open -= part
            dunning.plan(item, day_of(at))


def _late_interest(payment: Payment, item: OpenItem, part: Decimal) -> Decimal:
    """Only the customer's own lateness counts: not when we collect, and not on what we have credited."""
    if payment.kind != Payment.Kind.TRANSFER:
        return ZERO
    regular = min(part, max(ZERO, item.collectable - item.statutory))
    statutory = min(part - regular, item.statutory)
    days = {"after": item.invoice.due_on, "through": payment.paid_on}
    return round_half_up(interest(regular, LATE_RATE, **days) + interest(statutory, STATUTORY_RATE, **days), CENT)
