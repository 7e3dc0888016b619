"""However the rows are grouped and shared, the outcome is that of going through the file row by row."""

import os

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from takt.accounts.models import Customer, Line
from takt.billing.takeover import importing
from tests.billing.helpers import START, write_csv
from tests.billing.test_import_lines import ICCID, ROW
from tests.support import assert_books_agree, when

pytestmark = pytest.mark.django_db(transaction=True)


def row(number, **cells):
    return ROW | {"msisdn": f"0681 10000{number:02}"} | cells


@pytest.fixture
def load(tmp_path):
    def run(rows, processes=1):
        return importing.import_lines(write_csv(tmp_path / "lines.csv", rows), at=when(START), processes=processes)

    return run


@pytest.mark.parametrize(("processes", "group", "in_memory"), [(1, 200, 100), (1, 2, 3), (3, 2, 100)])
def test_of_rows_that_clash_the_earlier_wins_and_one_person_is_one_customer(
    load, monkeypatch, processes, group, in_memory
):
    monkeypatch.setattr(importing, "ROWS_A_TRANSACTION", group)
    monkeypatch.setattr(importing, "ROWS_IN_MEMORY", in_memory)
    postpaid = {"email": "zoe@example.org", "brand": "kurier", "tariff": "smart", "balance": "0"}
    rows = [
        row(1, **postpaid),
        row(2, **postpaid, iccid=ICCID),
        row(3, iccid=ICCID),
        row(4, package="none"),
        row(5),
        row(6, tariff="none"),
        row(2, last_name="Other"),
        row(5),
        row(4),
        row(7, **postpaid | {"email": "ZOE@example.org"}),
    ]
    report = load(rows, processes)
    assert (report.imported, report.already_there) == (5, 1)
    assert [cause.split(":")[0] for cause in report.refused] == ["row 4", "row 5", "row 7", "row 8"]
    zoe = Customer.objects.get(email="zoe@example.org")
    assert sorted(line.msisdn[-1] for line in zoe.accounts.get().lines.all()) == ["1", "2", "7"]
    assert (Customer.objects.count(), Line.objects.count()) == (3, 5)
    assert_books_agree()


def test_the_rows_of_a_helper_that_dies_are_taken_over_all_the_same(load, monkeypatch):
    parent, take_over_all = os.getpid(), importing.take_over_all
    monkeypatch.setattr(importing, "ROWS_A_TRANSACTION", 1)
    monkeypatch.setattr(
        importing,
        "take_over_all",
        lambda rows, at: take_over_all(rows, at=at) if os.getpid() == parent else os._exit(1),
    )
    assert load([row(number) for number in range(4)], processes=2).imported == Line.objects.count() == 4


def test_more_prepaid_rows_take_no_more_queries(load):
    def queries(numbers):
        with CaptureQueriesContext(connection) as captured:
            assert load([row(number, email=f"{number}@example.org") for number in numbers]).imported == len(numbers)
        return len(captured)

    queries(range(1))  # Statements are prepared at their first use.
    assert queries(range(10, 30)) == queries(range(30, 32))
