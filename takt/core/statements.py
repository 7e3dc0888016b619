"""Statements that run for every record or request: planned once for each connection, and sent several at a time.

The ORM spends about half a millisecond on building a query, and PostgreSQL as long again on planning it. Where that
is most of the work, a `Statement` takes its place.
"""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any
from weakref import WeakKeyDictionary

import orjson
from django.db import connection
from psycopg import Connection, pq

Rows = list[tuple[Any, ...]]

# These statements find their rows by key. A plan is kept, so one that was made while its table was nearly empty must
# not go on scanning the whole table once it has grown.
_BY_KEY = "SET LOCAL enable_seqscan = off; SET LOCAL plan_cache_mode = force_generic_plan"
_AS_USUAL = "SET LOCAL enable_seqscan TO DEFAULT; SET LOCAL plan_cache_mode TO DEFAULT"
_prepared: WeakKeyDictionary[Connection[Any], set[str]] = WeakKeyDictionary()


class Statement:
    """SQL whose parameters are `$1`, `$2` and so on, each cast to its type."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.name = f"takt_{hashlib.blake2b(text.encode(), digest_size=8).hexdigest()}"

    def call(self, *arguments: object) -> "Call":
        return self, arguments

    def rows(self, *arguments: object) -> Rows:
        return run(self.call(*arguments))[0]

    def write(self, *arguments: object) -> None:
        """For its effect alone. Within `sent_together`, it waits for the next statement."""
        if (waiting := _waiting()) is None:
            run(self.call(*arguments))
        else:
            waiting.append(self.call(*arguments))


Call = tuple[Statement, tuple[object, ...]]


def run(*calls: Call) -> list[Rows]:
    """The rows of each, from one round trip. They run in order, and each sees what was committed before it began."""
    waiting = _waiting() or []
    everything = [*waiting, *calls]
    waiting.clear()
    if not everything:
        return []
    with connection.cursor() as cursor:
        prepared = _prepared.setdefault(connection.connection, set())
        for statement, _arguments in everything:
            if statement.name not in prepared:
                cursor.execute(f"PREPARE {statement.name} AS {statement.text}")
                prepared.add(statement.name)
        escaping = pq.Escaping(connection.connection.pgconn)
        texts = [
            f"EXECUTE {statement.name}({', '.join([_literal(value, escaping) for value in arguments])})"
            if arguments
            else f"EXECUTE {statement.name}"
            for statement, arguments in everything
        ]
        cursor.execute(f"{_BY_KEY}; {'; '.join(texts)}; {_AS_USUAL}")
        results, first = cursor.cursor, 2 + len(everything) - len(calls)
        return [results.fetchall() if results.set_result(first + n).pgresult.ntuples else [] for n in range(len(calls))]


@contextmanager
def sent_together() -> Iterator[None]:
    """Writes travel with the next statement, or at the end. Any other query sends them first, so it sees them.

    Use it directly inside a transaction, and open no savepoint around a write whose failure is to be caught.
    """
    if _waiting() is not None:
        yield
        return
    connection.waiting_writes = []  # type: ignore[attr-defined]
    try:
        with connection.execute_wrapper(_after_waiting_writes):
            yield
        run()
    finally:
        connection.waiting_writes = None  # type: ignore[attr-defined]


def as_array(ids: Sequence[int]) -> str:
    """For a parameter of the type `bigint[]`."""
    return f"{{{','.join(map(str, ids))}}}"


def as_json(value: object) -> bytes:
    """For a parameter of the type `json`. Decimals become strings, so they stay exact."""
    return orjson.dumps(value, default=_exact)


def _exact(value: object) -> str:
    if isinstance(value, Decimal):
        return str(value)
    raise TypeError(f"{type(value).__name__} cannot be written as JSON")


def _waiting() -> list[Call] | None:
    return getattr(connection, "waiting_writes", None)


def _after_waiting_writes(execute: Callable[..., Any], *query: Any) -> Any:
    if _waiting():
        run()
    return execute(*query)


def _literal(value: object, escaping: Any) -> str:
    """Every value goes as a quoted text, which PostgreSQL reads as the parameter's type."""
    if value is None:
        return "NULL"
    text = value if isinstance(value, bytes) else str(value).encode()
    if b"\0" in text:
        raise ValueError("PostgreSQL cannot store a NUL character")
    return str(escaping.escape_literal(text), "utf-8")
