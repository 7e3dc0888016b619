"""Query sets that pages ask again and again, each turned into a prepared statement once.

Nothing is kept but the SQL, so every answer is fresh. The rules of `takt.core.statements` apply: a `Query` must find
its rows by an index. If it is ordered by the key of a nearly empty table, PostgreSQL may walk that key's index instead,
until the table is next analysed.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, Generic, TypeVar

from django.db import DEFAULT_DB_ALIAS, connection, models
from django.db.models import Expression, Model, QuerySet
from django.db.models.query import (
    FlatValuesListIterable,
    ModelIterable,
    ValuesListIterable,
    get_related_populators,
)

from takt.core.statements import Rows, Statement, as_array

T = TypeVar("T")

_KINDS = (ModelIterable, ValuesListIterable, FlatValuesListIterable)
_statement = cache(Statement)


class Argument(Expression):
    """Stands for a value that comes with each call. PostgreSQL takes its type from what it is compared with."""

    def __init__(self, number: int) -> None:
        super().__init__(models.Field())
        self.number = number

    def as_sql(self, *_context: Any, **_more: Any) -> tuple[str, list[Any]]:  # type: ignore[override]
        return f"${self.number}", []


class OneOf(models.Func):
    """That a field holds one of a list of keys: `filter(OneOf("line", lines))`."""

    template, arg_joiner = "%(expressions)s::bigint[])", " = ANY("
    output_field = models.BooleanField()


class Query(Generic[T]):
    """`Query(lambda line: Block.objects.filter(line=line)).all(line)`

    The function runs once, with an `Argument` for each value, so it can only pass them on to the ORM. It returns models
    or a `values_list`, without prefetching. A value is a plain one, a row, or a list of keys or rows for `OneOf`.
    """

    def __init__(self, build: Callable[..., QuerySet[Any, T]]) -> None:
        self._compiled = cache(lambda count: _Compiled(build(*map(Argument, range(1, count + 1)))))

    def all(self, *values: object) -> list[T]:
        compiled = self._compiled(len(values))
        return compiled.read(compiled.whole.rows(*map(_plain, values)), values)

    def first(self, *values: object) -> T | None:
        """Of the few that there can be."""
        return next(iter(self.all(*values)), None)

    def part(self, *values: object, most: int, skip: int = 0) -> list[T]:
        """Each value of `most` has a statement of its own."""
        compiled = self._compiled(len(values))
        offset, more = (f"${len(values) + 1}", [skip]) if skip else ("0", [])
        statement = _statement(f"{compiled.whole.text} LIMIT {most:d} OFFSET {offset}")
        return compiled.read(statement.rows(*map(_plain, values), *more), values)


def sql_of(rows: QuerySet[Any, Any]) -> str:
    """With its constants written out, so that partial indexes can serve it."""
    return _text(rows.query.get_compiler(DEFAULT_DB_ALIAS))


def _text(compiler: Any) -> str:
    text: str = connection.ops.compose_sql(*compiler.as_sql())  # type: ignore[attr-defined]
    return text


def _plain(value: Any) -> object:
    if isinstance(value, list):
        return as_array(each.pk if isinstance(each, Model) else int(each) for each in value)
    return value.pk if isinstance(value, Model) else value


class _Compiled:
    """Reads rows as Django's iterables do, which work all this out for each query."""

    def __init__(self, rows: Any) -> None:
        self.kind, self.model = rows._iterable_class, rows.model
        if rows._prefetch_related_lookups or self.kind not in _KINDS:
            raise TypeError("A Query returns models or a values_list, and cannot prefetch.")
        self.compiler = compiler = rows.query.get_compiler(DEFAULT_DB_ALIAS)
        self.whole = Statement(_text(compiler))
        self.converters = compiler.get_converters([column for column, *_sql in compiler.select])
        if self.kind is ModelIterable:
            own = compiler.klass_info["select_fields"]
            self.own = slice(own[0], own[-1] + 1)
            self.names = [column.target.attname for column, *_sql in compiler.select[self.own]]
            self.joined = get_related_populators(compiler.klass_info, compiler.select, DEFAULT_DB_ALIAS)  # type: ignore[call-arg]
            self.links = [field for field in self.model._meta.concrete_fields if field.many_to_one]

    def read(self, rows: Rows, values: Sequence[object]) -> list[Any]:
        converted = self.compiler.apply_converters(rows, self.converters) if self.converters else rows
        if self.kind is not ModelIterable:
            return [row[0] if self.kind is FlatValuesListIterable else tuple(row) for row in converted]
        found = [self._instance(row) for row in converted]
        for field, parent in self._parents(values) if found else ():
            for instance in found:
                if getattr(instance, field.attname) == parent.pk and not field.is_cached(instance):
                    field.set_cached_value(instance, parent)
        return found

    def _instance(self, row: Sequence[Any]) -> Model:
        instance: Model = self.model.from_db(DEFAULT_DB_ALIAS, self.names, row[self.own])
        for related in self.joined:
            related.populate(row, instance)
        for name, place in self.compiler.annotation_col_map.items():
            setattr(instance, name, row[place])
        return instance

    def _parents(self, values: Sequence[object]) -> Iterator[tuple[Any, Model]]:
        """As with `line.blocks`, what is found refers to the very row that it was found by."""
        for value in values:
            for row in value if isinstance(value, list) else [value]:
                if isinstance(row, Model):
                    yield from ((field, row) for field in self.links if isinstance(row, field.related_model))
