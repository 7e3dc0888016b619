"""Reading and writing a model's rows through prepared statements, one or thousands at a time."""

# ruff: noqa: S608 - the statements are put together from the names of models

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, Generic, TypeVar

import orjson
from django.db import DEFAULT_DB_ALIAS, connection, models
from django.db.models.base import ModelState

from takt.core.statements import Call, Statement, as_json, send_waiting

M = TypeVar("M", bound=models.Model)

COPY_FROM_ROWS = 50
"""COPY is faster for each row, but takes two round trips of its own."""


class Shape(Generic[M]):
    """All columns of a model whose fields need no conversion but JSON's."""

    def __init__(self, model: type[M]) -> None:
        fields = model._meta.concrete_fields
        self.model, self.names = model, tuple(field.attname for field in fields)
        self._json = [field.attname for field in fields if isinstance(field, models.JSONField)]

    def columns(self, alias: str) -> str:
        return ", ".join(f'{alias}."{name}"' for name in self.names)

    def read(self, row: Iterable[object]) -> M:
        """From a row that begins with `columns`."""
        instance = stored(self.model, zip(self.names, row, strict=False))
        for name in self._json:
            instance.__dict__[name] = orjson.loads(instance.__dict__[name])
        return instance


def stored(model: type[M], values: Iterable[tuple[str, object]] | Mapping[str, object], **more: object) -> M:
    """An instance for a row that exists, made as unpickling makes one: without the cost of `__init__`."""
    instance, state = model.__new__(model), ModelState()
    state.db, state.adding = DEFAULT_DB_ALIAS, False
    instance.__dict__.update(values, _state=state, **more)
    return instance


def insert_rows(model: type[models.Model], columns: tuple[str, ...], rows: Sequence[Sequence[object]]) -> Call:
    """Its result has the new keys, in the order of the rows."""
    one, many, json_places = _insertions(model, columns)
    return one.call(*_arguments(rows[0], json_places)) if len(rows) == 1 else many.call(as_json(rows))


def add_rows(model: type[models.Model], columns: tuple[str, ...], rows: Sequence[Sequence[object]]) -> None:
    """Insert rows whose keys nobody needs. A JSON value is the list or dict itself."""
    if len(rows) >= COPY_FROM_ROWS:
        _copy(model, columns, rows)
    elif rows:
        insert_rows(model, columns, rows)


def update_rows(model: type[models.Model], columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Set columns of many rows in one statement. Each row is its primary key, and then the values."""
    one, many, json_places = _updates(model, tuple(columns))
    if len(rows) == 1:
        one.write(*_arguments(rows[0], json_places))
    elif rows:
        many.write(as_json(rows))


def _arguments(row: Sequence[object], json_places: Sequence[int]) -> list[object]:
    values = list(row)
    for place in json_places:
        values[place] = as_json(row[place])
    return values


def _values(model: type[models.Model], columns: Sequence[str]) -> tuple[list[str], list[str], list[int]]:
    """SQL for each column's value as a parameter, and in `r`, which is a row as a JSON array; and which hold JSON."""
    types = list(enumerate(_types(model, columns)))
    return (
        [f"${place + 1}::{name}" for place, name in types],
        [f"r->{place}" if name == "jsonb" else f"(r->>{place})::{name}" for place, name in types],
        [place for place, name in types if name == "jsonb"],
    )


def _types(model: type[models.Model], columns: Sequence[str]) -> list[str]:
    """Without their lengths, so that a value that is too long is refused and not cut."""
    fields = {field.column: field for field in model._meta.concrete_fields}
    return [str(fields[name].cast_db_type(connection)).partition("(")[0] for name in columns]


def _listed(columns: Iterable[str]) -> str:
    return ", ".join(f'"{name}"' for name in columns)


@cache
def _insertions(model: type[models.Model], columns: tuple[str, ...]) -> tuple[Statement, Statement, list[int]]:
    parameters, elements, json_places = _values(model, columns)
    start, end = f'INSERT INTO "{model._meta.db_table}" ({_listed(columns)})', f"RETURNING {model._meta.pk.column}"
    return (
        Statement(f"{start} VALUES ({', '.join(parameters)}) {end}"),
        Statement(f"{start} SELECT {', '.join(elements)} FROM jsonb_array_elements($1::jsonb) r {end}"),
        json_places,
    )


@cache
def _updates(model: type[models.Model], columns: tuple[str, ...]) -> tuple[Statement, Statement, list[int]]:
    key = str(model._meta.pk.column)
    parameters, elements, json_places = _values(model, (key, *columns))

    def setting(values: list[str]) -> str:
        changes = ", ".join(f'"{name}" = {value}' for name, value in zip(columns, values[1:], strict=True))
        return f"UPDATE {model._meta.db_table} t SET {changes}"

    return (
        Statement(f"{setting(parameters)} WHERE t.{key} = {parameters[0]}"),
        Statement(
            f"{setting(elements)} FROM jsonb_array_elements($1::jsonb) r "
            f"WHERE t.{key} = {elements[0]} "
            f"AND t.{key} = ANY(ARRAY(SELECT {elements[0]} FROM jsonb_array_elements($1::jsonb) r))"
        ),
        json_places,
    )


def _copy(model: type[models.Model], columns: tuple[str, ...], rows: Sequence[Sequence[object]]) -> None:
    types = _types(model, columns)
    json_places = [place for place, name in enumerate(types) if name == "jsonb"]
    statement = f"COPY {model._meta.db_table} ({_listed(columns)}) FROM STDIN (FORMAT binary)"
    send_waiting()
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement) as copy:
        copy.set_types(["bytea" if name == "jsonb" else name for name in types])
        for row in rows:
            values = list(row) if json_places else row
            for place in json_places:
                values[place] = b"\1" + as_json(row[place])  # type: ignore[index]  # jsonb's version, then its text
            copy.write_row(values)
