"""What the models of every app share."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, TypeVar

import pgtrigger
from django.db import DatabaseError, InterfaceError, OperationalError, connection, models
from djmoney.models.fields import MoneyField
from djmoney.money import Money
from psycopg import errors, sql

from takt.core.money import CURRENCY
from takt.core.rows import update_rows as update_rows
from takt.core.statements import send_waiting

T = TypeVar("T")


def money_field(verbose_name: Any, **options: Any) -> Any:
    """Euros to four places (rule G1)."""
    return MoneyField(verbose_name, max_digits=16, decimal_places=4, default_currency=CURRENCY, **options)


def eur(amount: Decimal | int) -> Money:
    return Money(amount, CURRENCY)


def append_only() -> list[pgtrigger.Trigger]:
    """Triggers by which PostgreSQL refuses to change or remove a table's rows."""
    return [
        pgtrigger.Protect(name="append_only", operation=pgtrigger.Update | pgtrigger.Delete),
        never_truncated(),
    ]


def never_truncated() -> pgtrigger.Trigger:
    return pgtrigger.Trigger(
        name="never_truncated",
        when=pgtrigger.Before,
        operation=pgtrigger.Truncate,
        level=pgtrigger.Statement,
        func="RAISE EXCEPTION 'Cannot truncate the table %', TG_TABLE_NAME;",
    )


def checked_references(**tables: str) -> list[pgtrigger.Trigger]:
    """In place of foreign keys, for a table that is filled by the million: each column names a row of its table.

    PostgreSQL checks a foreign key row by row, which takes longer than storing the row. These triggers check a whole
    statement at once. They take no locks, so the tables referred to must themselves refuse deletions.
    """
    body = "".join(
        f"""
        ids := ARRAY(SELECT DISTINCT {column} FROM written WHERE {column} IS NOT NULL);
        IF (SELECT count(*) FROM {table} WHERE id = ANY(ids)) <> cardinality(ids) THEN
            RAISE EXCEPTION '%.{column} names no row of {table}', TG_TABLE_NAME USING ERRCODE = 'foreign_key_violation';
        END IF;"""  # noqa: S608 - no input reaches this text
        for column, table in tables.items()
    )
    return [
        pgtrigger.Trigger(
            name=f"references_on_{str(operation).lower()}",
            when=pgtrigger.After,
            operation=operation,
            level=pgtrigger.Statement,
            referencing=pgtrigger.Referencing(new="written"),
            declare=[("ids", "bigint[]")],
            func=f"{body} RETURN NULL;",
        )
        for operation in (pgtrigger.Insert, pgtrigger.Update)
    ]


def never_deleted() -> pgtrigger.Trigger:
    return pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete)


def copy_rows(model: type[models.Model], columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Insert many rows with COPY, which is several times as fast as `bulk_create` and fires the same triggers."""
    statement = sql.SQL("COPY {} ({}) FROM STDIN").format(
        sql.Identifier(model._meta.db_table), sql.SQL(", ").join(map(sql.Identifier, columns))
    )
    send_waiting()
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement) as copy:
        for row in rows:
            copy.write_row(row)


def is_outage(error: Exception) -> bool:
    """Whether the database is gone, so that going on with the next piece of work is pointless."""
    state = getattr(error.__cause__, "sqlstate", None)  # The classes are "connection" and "operator intervention".
    return isinstance(error, OperationalError | InterfaceError) and (state is None or state.startswith(("08", "57P")))


def retrying(transaction: Callable[[], T], attempts: int = 5) -> T:
    """Run a whole transaction again if it lost a race for a unique key or a lock."""
    for _attempt in range(attempts - 1):
        try:
            return transaction()
        except DatabaseError as error:
            if not isinstance(error.__cause__, errors.UniqueViolation | errors.DeadlockDetected):
                raise
    return transaction()


@contextmanager
def sole_worker(name: str) -> Iterator[bool]:
    """Yields False if another connection is doing this job. PostgreSQL frees the name when a worker dies."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(hashtext(%s))", [name])
        is_mine = cursor.fetchone()[0]
    try:
        yield is_mine
    finally:
        if is_mine and connection.is_usable():
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(hashtext(%s))", [name])
