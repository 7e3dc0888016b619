"""Prepared statements behave like any other query, although they wait to be sent together."""

from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest
from django.db import DataError, IntegrityError, OperationalError, connection, transaction

from takt.billing.models import ChargingAnswer
from takt.core.db import update_rows
from takt.core.rows import COPY_FROM_ROWS, add_rows
from takt.core.statements import Statement, sent_together, short_transaction
from tests.support import when

AWKWARD = ["O'Brien", "'); SELECT 1; --", "back\\slash\\", "\\'", '"{a,b}"', "$1 %s", "NULL", "", "two\nlines", "Öl 😀"]
ECHO = Statement("SELECT $1::text")
KEEP = Statement("INSERT INTO billing_charginganswer (key, at, answer) VALUES ($1::text, now(), '{}')")
COUNT = Statement("SELECT count(*) FROM billing_charginganswer")


def kept():
    return sorted(ChargingAnswer.objects.values_list("key", flat=True))


def test_text_stays_text_and_values_keep_their_types(db):
    assert [ECHO.rows(text) for text in [*AWKWARD, None]] == [[(text,)] for text in [*AWKWARD, None]]
    values = (-1, True, Decimal("1E-10"), date(2018, 6, 4), when("2018-06-04 12:00"))
    assert Statement("SELECT $1::int, $2::bool, $3::numeric, $4::date, $5::timestamptz").rows(*values) == [values]
    with pytest.raises(ValueError, match="NUL"):
        ECHO.rows("cut\0off")


@pytest.mark.parametrize("count", [1, len(AWKWARD), COPY_FROM_ROWS])
def test_rows_are_added_and_updated_by_a_key_of_any_type(db, count):
    keys = [f"{number}{AWKWARD[number % len(AWKWARD)]}" for number in range(count)]
    add_rows(ChargingAnswer, ("key", "at", "answer"), [(key, when(), {"was": key}) for key in keys])
    assert dict(ChargingAnswer.objects.values_list("key", "answer__was")) == {key: key for key in keys}
    update_rows(ChargingAnswer, ["answer"], [(key, [key]) for key in keys])
    assert dict(ChargingAnswer.objects.values_list("key", "answer")) == {key: [key] for key in keys}


def test_calls_run_in_order_and_before_any_other_query_or_copy(db):
    with sent_together():
        before, _written, after = COUNT.call(), KEEP.write("a"), COUNT.call()
        assert kept() == ["a"]
        assert (before.rows, after.rows) == ([(0,)], [(1,)])
        before_copy = COUNT.call()
        add_rows(ChargingAnswer, ("key", "at", "answer"), [(str(n), when(), {}) for n in range(COPY_FROM_ROWS)])
        KEEP.write("last")
    assert before_copy.rows == [(1,)]
    assert "last" in kept()


def test_a_savepoint_takes_back_its_own_waiting_writes_and_no_others(db):
    with short_transaction():
        KEEP.write("before")
        with suppress(KeyError), transaction.atomic():
            KEEP.write("inside")
            raise KeyError
        KEEP.write("after")
    assert kept() == ["after", "before"]


def test_a_short_transaction_commits_all_or_nothing_and_fails_as_django_does(transactional_db):
    def write(*keys, then=lambda: None):
        with short_transaction():
            KEEP.call(keys[0]).rows  # noqa: B018 - this one is sent, and the others wait
            for key in keys[1:]:
                KEEP.write(key)
            then()

    with pytest.raises(IntegrityError):
        write("a", "b", "b")
    with pytest.raises(ZeroDivisionError):
        write("c", "d", then=lambda: 1 / 0)
    write("e", "f", then=lambda: transaction.set_rollback(True))
    with pytest.raises(DataError):
        KEEP.write("too long" * 100)
    write("g", "h")
    connection.close()
    assert kept() == ["g", "h"]


def test_a_lost_connection_fails_its_transaction_and_the_next_prepares_again(transactional_db):
    def write_and_lose_the_connection():
        with short_transaction():
            KEEP.write("lost")
            Statement("SELECT pg_terminate_backend(pg_backend_pid())").write()

    with pytest.raises(OperationalError):
        write_and_lose_the_connection()
    KEEP.write("again")
    assert kept() == ["again"]
