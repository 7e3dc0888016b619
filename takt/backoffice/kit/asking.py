"""Questions that every page asks. Writing and planning their SQL takes longer than running it, so that is done once."""

import re
from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from itertools import count
from typing import Any

from django.db import connection
from django.db.models import Model, Q

from takt.core.queries import Argument, sql_of
from takt.core.statements import Statement

Rows = tuple[type[Model], Q]


def counts(wanted: Sequence[Rows]) -> Sequence[int]:
    """In one query. Only the days and moments in the conditions may differ from one time to the next."""
    if not wanted:
        return ()
    queries = [_query(model, rows) for model, rows in wanted]
    columns = ", ".join(f"(SELECT count(*) FROM ({sql}) found)" for sql, _values in queries)  # noqa: S608
    values = [value for _sql, values in queries for value in values]
    statement = _with_times_left_open(columns, tuple(... if isinstance(value, date) else value for value in values))
    return statement.rows(*(value for value in values if isinstance(value, date)))[0]


def belong_to(wanted: Sequence[Rows], **parent: Model) -> Sequence[bool]:
    """For each, whether any of these rows belongs to the parent. In one query, whose conditions are constants."""
    return _existence(tuple(wanted), tuple(parent)).rows(*(owner.pk for owner in parent.values()))[0] if wanted else ()


def has(model: type[Model], rows: Q, **parent: Model) -> bool:
    return belong_to([(model, rows)], **parent)[0]


@lru_cache(maxsize=200)
def _query(model: type[Model], rows: Q) -> tuple[str, Sequence[Any]]:
    return model._default_manager.filter(rows).order_by().values("pk").query.sql_with_params()


@lru_cache(maxsize=200)
def _with_times_left_open(columns: str, values: tuple[Any, ...]) -> Statement:
    """Each `...` among the values becomes a parameter."""
    numbers = count(1)
    marks = iter([f"${next(numbers)}" if value is ... else "%s" for value in values])
    sql = re.sub("%[s%]", lambda mark: next(marks) if mark[0] == "%s" else mark[0], f"SELECT {columns}")
    return Statement(connection.ops.compose_sql(sql, [value for value in values if value is not ...]))  # type: ignore[attr-defined]


@lru_cache(maxsize=200)
def _existence(wanted: tuple[Rows, ...], fields: tuple[str, ...]) -> Statement:
    parent = {field: Argument(number) for number, field in enumerate(fields, 1)}
    queries = [sql_of(model._default_manager.filter(rows, **parent).order_by().values("pk")) for model, rows in wanted]
    return Statement(f"SELECT {', '.join(f'EXISTS ({sql})' for sql in queries)}")
