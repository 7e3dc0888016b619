"""Questions that every page asks. Writing their SQL takes longer than running it, so that is done once."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from django.db import connection
from django.db.models import Model, Q

Rows = tuple[type[Model], Q]


def counts(wanted: Sequence[Rows]) -> Sequence[int]:
    """In one query."""
    if not wanted:
        return ()
    queries = [_query(model, rows, "pk") for model, rows in wanted]
    columns = ", ".join(f"(SELECT count(*) FROM ({sql}) found)" for sql, _values in queries)  # noqa: S608
    return _row(columns, [value for _sql, values in queries for value in values])


def belong_to(wanted: Sequence[Rows], **parent: Model) -> Sequence[bool]:
    """For each, whether any of these rows belongs to the parent. In one query."""
    if not wanted:
        return ()
    queries, keys = [_query(model, rows, *parent) for model, rows in wanted], [owner.pk for owner in parent.values()]
    test = f"({', '.join(connection.ops.quote_name(field) for field in parent)}) = ({', '.join(['%s'] * len(keys))})"
    columns = ", ".join(f"EXISTS (SELECT FROM ({sql}) found WHERE {test})" for sql, _values in queries)
    return _row(columns, [value for _sql, values in queries for value in (*values, *keys)])


@lru_cache(maxsize=200)
def _query(model: type[Model], rows: Q, *fields: str) -> tuple[str, Sequence[Any]]:
    return model._default_manager.filter(rows).order_by().values(*fields).query.sql_with_params()


def _row(columns: str, values: list[Any]) -> Sequence[Any]:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {columns}", values)
        return tuple(cursor.fetchone())
