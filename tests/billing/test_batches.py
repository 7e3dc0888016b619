"""The calendar takes many lines at once, and several workers share them."""

import threading
from decimal import Decimal

import pytest
import time_machine
from django.db import OperationalError, connection, transaction
from django.test.utils import CaptureQueriesContext

from takt.accounts.models import Line
from takt.billing import batches, calendar, tasks
from takt.billing.models import Holding, Invoice
from takt.core.dates import day_of
from takt.roaming.models import Traveller
from tests.billing.helpers import START, at_once, sent, takt
from tests.support import assert_books_agree, balance, buy, make_line, when

pytestmark = pytest.mark.django_db
RENEWAL, BILLING_DAY, NEXT_NIGHT = when("2018-07-04 00:00"), when("2018-06-26 00:00"), when("2018-06-05 00:00")


def subscriber():
    line = make_line(at=START, credit=20)
    buy(line, "complete-l", START)
    return line


def contract(**options):
    return make_line("kurier", "smart", at=START, **options)


def watched():
    line = make_line(at=START)
    Traveller.objects.create(line=line, country="AT", seen_at=when(START), check_on=day_of(NEXT_NIGHT))
    calendar.reschedule(line)
    return line


def due_too_early():
    line = make_line(at=START)
    line.change(due_at=NEXT_NIGHT)
    return line


@pytest.mark.parametrize(("make", "at"), [(watched, NEXT_NIGHT), (due_too_early, NEXT_NIGHT), (contract, BILLING_DAY)])
def test_more_lines_take_no_more_queries(make, at):
    def queries(count):
        ids = [make().pk for _line in range(count)]
        with CaptureQueriesContext(connection) as captured:
            assert calendar.run_due(at, ids) == (count, 0)
        assert calendar.due_lines(at) == []
        return len(captured)

    queries(1)  # Statements are prepared at their first use.
    assert queries(4) == queries(2)


def test_the_lines_of_an_account_go_to_one_worker(monkeypatch):
    first, other = contract(), contract()
    second = contract(customer=first.customer)
    monkeypatch.setattr(batches, "MOST_LINES", 1)
    sent_off = []
    monkeypatch.setattr(tasks.advance_lines, "apply_async", lambda arguments, **_options: sent_off.extend(arguments))
    assert batches.due_batches(BILLING_DAY) == [[first.pk, second.pk], [other.pk]]
    with time_machine.travel(BILLING_DAY):
        tasks.run_calendar()
    assert (sent_off, calendar.due_lines(BILLING_DAY)) == ([[other.pk]], [other.pk])


@pytest.mark.parametrize(("seconds_a_task", "left"), [(1, 0), (20, 2)])
def test_each_task_sends_the_next_until_the_following_run_takes_over(monkeypatch, seconds_a_task, left):
    for _line in range(6):
        subscriber()
    monkeypatch.setattr(batches, "MOST_LINES", 1)
    monkeypatch.setattr(tasks, "MOST_QUEUED", 1)
    queue = []
    monkeypatch.setattr(tasks.advance_lines, "apply_async", lambda args, kwargs, expires: queue.append((args, kwargs)))
    with time_machine.travel(RENEWAL, tick=False) as clock:
        tasks.run_calendar()
        while queue:
            assert len(queue) == 1
            args, kwargs = queue.pop()
            clock.shift(seconds_a_task)
            tasks.advance_lines(*args, **kwargs)
    assert len(calendar.due_lines(RENEWAL)) == left


def test_a_lost_database_ends_the_run_and_is_blamed_on_no_line(transactional_db, monkeypatch, caplog):
    subscriber()

    def lose_the_connection(*_arguments):
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_terminate_backend(pg_backend_pid())")

    monkeypatch.setattr(calendar, "advance_all", lose_the_connection)
    with pytest.raises(OperationalError):
        calendar.run_due(RENEWAL)
    assert "failed on line" not in caplog.text


def test_accounts_of_different_sizes_in_one_batch_each_get_their_own_invoice():
    first, other = contract(), contract()
    contract(customer=first.customer)
    calendar.run_due(BILLING_DAY)
    totals = dict(Invoice.objects.values_list("account", "total"))
    # 22 of 31 days and a month in advance, at 12.90: 22.0548 for a line.
    assert totals == {first.account_id: Decimal("44.11"), other.account_id: Decimal("22.05")}
    assert_books_agree()


@pytest.mark.django_db(transaction=True)
def test_a_busy_account_holds_up_no_other_line_and_is_done_once_it_is_free():
    first, free = contract(), contract()
    second = contract(customer=first.customer)
    is_held = threading.Event()

    def hold_until_the_other_is_billed():
        with transaction.atomic():
            Line.objects.select_for_update(no_key=True).get(pk=second.pk)
            is_held.set()
            for _look in range(600):
                if billed := list(Invoice.objects.values_list("account", flat=True)):
                    return billed
                threading.Event().wait(0.05)
        return None

    def run():
        is_held.wait()
        return calendar.run_due(BILLING_DAY)

    assert at_once(hold_until_the_other_is_billed, run) == [[free.account_id], (3, 0)]
    assert sent(first, "invoice_issued") == [BILLING_DAY]


@pytest.mark.django_db(transaction=True)
def test_several_processes_renew_each_line_once_and_count_a_failure_once(monkeypatch):
    broken, *sound = (subscriber() for _line in range(5))
    Holding.objects.filter(line=broken).update(package="unknown")
    monkeypatch.setattr(batches, "MOST_LINES", 2)
    with time_machine.travel(RENEWAL):
        status, out, err = takt("run_calendar", "--processes", 3)
    assert (status, out, err) == (1, "4 lines advanced.\n", "The calendar failed on 1 lines; see the log.")
    assert [balance(line) for line in sound] == [Decimal("0.02")] * 4
    assert_books_agree()


def test_no_processes_at_all_is_refused():
    assert "'0' is not a whole number from 1" in takt("run_calendar", "--processes", 0).err
