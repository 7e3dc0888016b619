"""Fictional customers at an operator's scale.

A hundred model lines go through the real takeover. SQL then multiplies them with all their rows, which takes seconds.
"""

import csv
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from django.apps import apps
from django.db import connection, models, transaction

from takt.accounts.models import Customer, Line
from takt.billing.takeover.importing import import_lines
from takt.core.dates import day_of

MODELS = 100
FIRST_NUMBER = 436811000000

# How many of the hundred, brand, tariff and running package.
MIX = (
    (16, "yesss", "classic", ""),
    (16, "yesss", "classic", "complete-l"),
    (8, "yesss", "classic", "complete-xl"),
    (4, "yesss", "classic", "complete-l-sorglos"),
    (6, "yesss", "classic", "data-3"),
    (10, "wowww", "5-cent", ""),
    (10, "wowww", "5-cent", "austria-l"),
    (6, "wowww", "5-cent", "all-in-one"),
    (4, "wowww", "contract", ""),
    (8, "kurier", "classic", ""),
    (4, "kurier", "smart", ""),
    (6, "billitel", "classic", ""),
    (2, "billitel", "basic", ""),
)

# What must differ between the copies of a row. `copy` counts from 1, and `t` is the model's row.
_OWN_VALUES = {
    "msisdn": f"'+' || (t.msisdn::bigint + copy * {MODELS})",
    "billing_entry.key": "t.key || ':' || copy",
    "billing_mandate.reference": "t.reference || '-' || copy",
    "accounts_customer.email": "CASE WHEN t.email = '' THEN '' ELSE copy || '.' || t.email END",
}


def msisdn(index: int) -> str:
    """Of the line with this place, from 0. It is a copy of the model line `index % MODELS`."""
    return f"+{FIRST_NUMBER + index}"


def model_rows(at: datetime, mix: Sequence[tuple[int, str, str, str]] = MIX) -> list[dict[str, str]]:
    """A lines file. Packages end on each of the next 25 days."""
    offers = [offer for count, *offer in mix for _ in range(count)]
    assert len(offers) == MODELS
    today = day_of(at)
    return [
        {
            "msisdn": msisdn(index),
            "brand": brand,
            "tariff": tariff,
            "first_name": "Muster",
            "last_name": f"Kunde {index}",
            "birth_date": "1980-01-01",
            "email": f"kunde{index}@example.org",
            "activated_on": (today - timedelta(days=400 + index)).isoformat(),
            "balance": "0" if tariff in ("contract", "smart", "smart-24", "basic") else "50",
            "package": package,
            "package_until": (today + timedelta(days=1 + index % 25)).isoformat() if package else "",
            "package_renews": "yes" if package else "",
        }
        for index, (brand, tariff, package) in enumerate(offers)
    ]


def take_over(rows: Sequence[Mapping[str, str]], at: datetime) -> None:
    with TemporaryDirectory() as folder:
        with (path := Path(folder, "lines.csv")).open("w", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
        report = import_lines(path, at=at)
    if report.refused:
        raise SystemExit("\n".join(report.refused))
    Customer.objects.update(is_fictional=True)


def populate(lines: int, at: datetime) -> None:
    """The usual mix, in an empty database."""
    take_over(model_rows(at), at)
    multiply(lines)


@transaction.atomic
def multiply(lines: int, own_values: Mapping[str, str] | None = None, *, scattered: bool = False) -> None:
    """Copy the model lines, and every row that belongs to them, until there are this many.

    If `scattered`, a row's copies lie together, and so each line's rows lie apart, as they do after a time in service.
    """
    assert Line.objects.count() == MODELS
    copies = f"generate_series(1, {lines // MODELS - 1})"
    strides = {model: model._base_manager.aggregate(top=models.Max("pk"))["top"] for model in _dependants()}
    with connection.cursor() as cursor:
        # The copies are as sound as their models, and each benchmark ends with the audit.
        cursor.execute("SET LOCAL session_replication_role = replica")
        for model in strides:
            table = model._meta.db_table
            fields = [field for field in model._meta.concrete_fields if not field.generated]
            values = [_value(field, strides, _OWN_VALUES | dict(own_values or {})) for field in fields]
            key = model._meta.pk.column
            rows = (
                f"(SELECT *, {copies} AS copy FROM (SELECT * FROM {table} ORDER BY {key}) model) t"
                if scattered
                else f"{copies} copy, {table} t ORDER BY copy, t.{key}"
            )
            cursor.execute(
                f"INSERT INTO {table} ({', '.join(connection.ops.quote_name(field.column) for field in fields)}) "
                f"SELECT {', '.join(values)} FROM {rows}"
            )
            if isinstance(model._meta.pk, models.AutoField):
                cursor.execute(f"SELECT setval(pg_get_serial_sequence(%s, 'id'), max(id)) FROM {table}", [table])


def _dependants() -> list[type[models.Model]]:
    """Customers, and whatever has rows and refers to them, however indirectly."""
    found: list[type[models.Model]] = [Customer]
    for model in found:
        found += [
            other
            for other in apps.get_models()
            if other not in found
            and not other._meta.proxy
            and any(field.related_model is model for field in other._meta.concrete_fields)
            and other._base_manager.exists()
        ]
    return found


def _value(field: models.Field, strides: Mapping[type[models.Model], int], own: Mapping[str, str]) -> str:
    column = f"t.{connection.ops.quote_name(field.column)}"
    if (target := field.related_model or (field.primary_key and field.model)) in strides:
        return f"{column} + copy * {strides[target]}"
    return own.get(f"{field.model._meta.db_table}.{field.column}") or own.get(field.column, column)
