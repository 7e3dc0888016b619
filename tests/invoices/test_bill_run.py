"""One invoice each and no gap in the numbers, whatever happens to the run."""

from functools import partial

import pytest

from takt.billing import batches, calendar
from takt.billing.invoices import documents, issuing, services
from takt.billing.models import Invoice
from tests.billing.helpers import at_once, meeting_before, refused, sent
from tests.invoices.accounts import by_staff, contract, invoices, noon, totals
from tests.support import balance, fresh

BILLING_DAY = noon("2022-03-26")


class Killed(BaseException):
    pass


def fail_for(line, error, monkeypatch):
    """At the latest point: its invoice has already taken a number."""
    compose = issuing.compose

    def failing(notified, *args, **kwargs):
        if notified.pk == line.pk:
            raise error
        return compose(notified, *args, **kwargs)

    monkeypatch.setattr(issuing, "compose", failing)


def assert_one_each(lines):
    assert sorted(Invoice.objects.values_list("number", flat=True)) == ["R000000001", "R000000002", "R000000003"]
    assert [(str(balance(line)), len(sent(line, "invoice_issued"))) for line in lines] == [("-20.2700", 1)] * 3


def test_a_second_run_bills_nobody_again():
    lines = [contract() for _line in range(3)]
    for _twice in range(2):
        calendar.run_due(BILLING_DAY, [line.pk for line in lines])
    assert_one_each(lines)


@pytest.mark.django_db(transaction=True)
def test_two_runs_at_once_bill_each_once(monkeypatch):
    lines = [contract() for _line in range(3)]
    monkeypatch.setattr(documents, "store_all", meeting_before(documents.store_all, patience=0.3))
    ids = [line.pk for line in lines]
    assert at_once(*(partial(calendar.run_due, BILLING_DAY, order) for order in (ids, ids, ids[::-1]))) == [(3, 0)] * 3
    assert [fresh(line).account.parked for line in lines] == [""] * 3
    assert_one_each(lines)


def test_a_run_that_is_killed_half_way_is_finished_by_the_next(monkeypatch):
    lines = [contract() for _line in range(3)]
    monkeypatch.setattr(batches, "MOST_ACCOUNTS", 1)
    fail_for(lines[1], Killed(), monkeypatch)
    with pytest.raises(Killed):
        calendar.run_due(BILLING_DAY)
    assert Invoice.objects.count() == 1
    monkeypatch.undo()
    calendar.run_due(BILLING_DAY)
    assert_one_each(lines)


def test_a_parked_account_holds_up_nobody_and_gets_its_whole_time_to_pay(monkeypatch):
    lines = [contract() for _line in range(3)]
    fail_for(lines[0], ValueError("no such fee"), monkeypatch)
    calendar.run_due(BILLING_DAY)
    assert [len(totals(line, "2022-03-27")) for line in lines] == [0, 1, 1]
    assert fresh(lines[0]).account.parked == "ValueError: no such fee"
    with refused("invalid"):
        services.retry_parked(lines[0].account, **by_staff("2022-03-28"))
    monkeypatch.undo()
    services.retry_parked(lines[0].account, **by_staff("2022-03-30"))
    assert_one_each(lines)
    assert [str(invoice.due_on) for invoice in invoices(lines[0], "2022-04-26")] == ["2022-04-06", "2022-05-03"]
