"""An installation after a month in service.

The model lines get a real import on each of 31 days, with the calendar, its renewals and its invoices in between. They
have 50 records on average: one of them has 2,000, and the others about 30 each. The copies are scattered, so that in
the large database each record of a line lies on a page of its own. Every customer has a name, a SIM card and a login.
"""

import csv
import random
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from itertools import repeat
from pathlib import Path
from tempfile import TemporaryDirectory

from django.db import connection, transaction

from benchmarks import population, traffic
from benchmarks.pages_people import Person, people
from benchmarks.population import MODELS
from takt.backoffice.tasks import sum_figures
from takt.billing import calendar
from takt.billing.models import Invoice
from takt.billing.usage.importing import import_usage

DAYS, RECORDS_A_LINE, HEAVY_RECORDS = 31, 50, 2000
HEAVY_MODEL = 34
"""It has the package Complete XL."""
_LARGE_TABLES = [
    "billing_usagerecord",
    "billing_entry",
    "billing_posting",
    "roaming_dailyuse",
    "accounts_customer",
    "accounts_user",
    "accounts_sim",
]


def build(lines: int, now: datetime) -> None:
    since = now - timedelta(days=DAYS)
    population.take_over([row | _sim(index) for index, row in enumerate(population.model_rows(since))], since)
    _serve_for_a_month(since)
    invoices = Invoice.objects.count()
    own_values = {
        "external_id": "t.external_id || '-' || copy",
        "iccid": f"(t.iccid::numeric + copy * {MODELS})::text",
        "imsi": f"(t.imsi::bigint + copy * {MODELS})::text",
        "billing_invoice.number": f"'F' || lpad((substr(t.number, 2)::int + copy * {invoices})::text, 9, '0')",
    }
    with connection.cursor() as cursor:
        # For this connection alone, which sets up and audits. The web server's have the server's own settings.
        cursor.execute("SET maintenance_work_mem = '512MB'; SET work_mem = '256MB'; SET synchronous_commit = off")
        with _without_indexes(_LARGE_TABLES):
            population.multiply(lines, own_values, scattered=True)
            # The statistics are still those of the model lines, and would lead to nested loops over whole tables.
            cursor.execute("ANALYZE")
            _give_names_and_logins(lines)
        cursor.execute("UPDATE billing_series SET last = (SELECT count(*) FROM billing_invoice)")
    sum_figures()


def _sim(index: int) -> dict[str, str]:
    return {"iccid": str(8943120000000000000 + index), "imsi": str(232120000000000 + index)}


def _serve_for_a_month(since: datetime) -> None:
    rows = _usage(since)
    with TemporaryDirectory() as folder:
        for day in range(DAYS):
            night = since + timedelta(days=day + 1)
            with (path := Path(folder, f"{night:%F}.csv")).open("w", newline="") as file:
                csv.writer(file).writerows(
                    [traffic.COLUMNS, *rows[day * len(rows) // DAYS : (day + 1) * len(rows) // DAYS]]
                )
            calendar.run_due(night)
            if (totals := import_usage(path, clock=repeat(night).__next__)).rated != totals.read:
                raise SystemExit(f"Not all records were rated: {totals}")
    calendar.note_run(night)


def _usage(since: datetime) -> list[tuple[str, ...]]:
    count = MODELS * RECORDS_A_LINE
    heavy = set(random.Random(count).sample(range(count), HEAVY_RECORDS))
    rows = traffic.rows(count, MODELS, since, timedelta(days=DAYS, hours=-1))
    return [
        (row[0], population.msisdn(HEAVY_MODEL), *row[2:-1], "") if place in heavy else row
        for place, row in enumerate(rows)
    ]


@contextmanager
def _without_indexes(tables: list[str]) -> Iterator[None]:
    """Building them afterwards is several times as fast. Primary keys stay, as other tables refer to them."""
    with connection.cursor() as cursor:
        cursor.execute(
            """
            SELECT CASE WHEN c.oid IS NULL THEN format('DROP INDEX %%s', indexrelid::regclass)
                        ELSE format('ALTER TABLE %%s DROP CONSTRAINT %%I', indrelid::regclass, conname) END,
                   CASE WHEN c.oid IS NULL THEN pg_get_indexdef(indexrelid)
                        ELSE format('ALTER TABLE %%s ADD CONSTRAINT %%I %%s', indrelid::regclass, conname,
                                    pg_get_constraintdef(c.oid)) END
            FROM pg_index LEFT JOIN pg_constraint c ON conindid = indexrelid AND conrelid = indrelid
            WHERE indrelid = ANY(%s::regclass[]) AND NOT indisprimary
            """,
            [tables],
        )
        statements = cursor.fetchall()
        for drop, _create in statements:
            cursor.execute(drop)
        yield
        for _drop, create in statements:
            cursor.execute(create)


@transaction.atomic
def _give_names_and_logins(lines: int) -> None:
    columns, values = ", ".join(Person._fields), ", ".join(f"p.{name}" for name in Person._fields)
    with connection.cursor() as cursor:
        cursor.execute(
            f"CREATE TEMPORARY TABLE person ON COMMIT DROP AS SELECT id, {columns} FROM accounts_customer LIMIT 0"
        )
        with cursor.copy("COPY person FROM STDIN") as copy:
            for key, person in enumerate(people(lines), 1):
                copy.write_row((key, *person))
        cursor.execute(
            f"""
            WITH login AS (
                INSERT INTO accounts_user (username, password, first_name, last_name, email, is_superuser, is_staff,
                                           is_active, date_joined)
                SELECT 'customer-' || id, '!', '', '', '', false, false, true, now() FROM person RETURNING id, username)
            UPDATE accounts_customer c SET (user_id, {columns}) = (login.id, {values})
            FROM person p JOIN login ON username = 'customer-' || p.id WHERE p.id = c.id
            """
        )
