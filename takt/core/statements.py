"""Statements that run for every record or request: planned once for each connection, and sent several at a time.

The ORM spends about half a millisecond on building a query, and PostgreSQL as long again on planning it. Where that
is most of the work, a `Statement` takes its place.
"""

import hashlib
import re
import threading
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from itertools import product
from typing import Any, NamedTuple, TypeVar

import orjson
import psycopg
from django.db import DEFAULT_DB_ALIAS, connections, transaction
from psycopg import generators, pq
from psycopg.adapt import Transformer

Rows = list[tuple[Any, ...]]
T = TypeVar("T")

# These statements find their rows by key. A plan is kept, so one that was made while its table was nearly empty must
# not go on scanning the whole table once it has grown.
_BY_KEY = "SET LOCAL enable_seqscan = off"
_AS_USUAL = "SET LOCAL enable_seqscan TO DEFAULT"
_TIMESTAMPTZ = psycopg.adapters.types["timestamptz"].oid
_PLAIN = frozenset({int, bool, Decimal, date, datetime})
"""Written without any character that needs escaping."""
_IDLE, _FAILED = pq.TransactionStatus.IDLE, pq.ExecStatus.FATAL_ERROR


class Statement:
    """SQL whose parameters are `$1`, `$2` and so on, each cast to its type."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.name = f"takt_{hashlib.blake2b(text.encode(), digest_size=8).hexdigest()}"

    def call(self, *arguments: object) -> "Call":
        """Run it. Within `sent_together`, it waits until someone needs a result."""
        call = Call(_sender(), self, arguments)
        call.sender.release_merged()
        call.sender.waiting.append(call)
        if not call.sender.is_gathering:
            call.sender.send()
        return call

    def rows(self, *arguments: object) -> Rows:
        return self.call(*arguments).rows

    def write(self, *arguments: object) -> None:
        """For its effect alone."""
        self.call(*arguments)


class ByIds:
    """A statement for the ids in `= ANY($1::bigint[])`. For a single one, `=` is much quicker to set up."""

    def __init__(self, text: str) -> None:
        self._many, self._one = Statement(text), Statement(text.replace("ANY($1::bigint[])", "$1::bigint"))

    def call(self, ids: Collection[int], *arguments: object) -> "Call":
        return self._one.call(*ids, *arguments) if len(ids) == 1 else self._many.call(as_array(ids), *arguments)


class ForEach:
    """A query that is asked once for each of several sets of arguments, in one statement."""

    def __init__(self, text: str) -> None:
        own = re.sub(r"\$(\d+)", lambda parameter: f"(asked->>{int(parameter[1]) - 1})", text)
        self._one = Statement(text)
        self._many = Statement(f"""
            SELECT found.*, place FROM jsonb_array_elements($1::jsonb) WITH ORDINALITY each (asked, place),
                 LATERAL ({own} OFFSET 0) found
        """)  # noqa: S608 - no input reaches this text

    def call(self, arguments: Sequence[Sequence[object]]) -> Sequence["Call | Share"]:
        """Each has its own `rows`."""
        if len(arguments) <= 1:
            return [self._one.call(*own) for own in arguments]
        call, shares = self._many.call(as_json(arguments)), list[Rows]()
        return [Share(call, shares, len(arguments), place) for place in range(len(arguments))]


class Share(NamedTuple):
    call: "Call"
    shares: list[Rows]
    """Of all who asked, once the first has looked."""
    askers: int
    place: int

    @property
    def rows(self) -> Rows:
        call, shares, askers, place = self
        if not shares:
            rows = call.rows
            shares += [[] for _asker in range(askers)]
            for row in rows:
                shares[row[-1] - 1].append(row[:-1])
        return shares[place]


class Call:
    __slots__ = ("arguments", "result", "sender", "statement")

    def __init__(self, sender: "_Sender", statement: Statement, arguments: tuple[object, ...]) -> None:
        self.sender, self.statement, self.arguments = sender, statement, arguments
        self.result: Rows | None = None

    @property
    def rows(self) -> Rows:
        if self.result is None:
            self.sender.send()
        assert self.result is not None, "it was dropped with a failed transaction"
        return self.result


@contextmanager
def sent_together() -> Iterator[None]:
    """Calls share a round trip. They still run in order, each seeing what was committed before it began.

    Any other query sends them first, and so does the end of the block. A failure shows only then, so use it inside
    the transaction or savepoint that is meant to catch one, and never around it.
    """
    sender = _sender()
    if sender.is_gathering:
        yield
        return
    sender.is_gathering, _thread.sender = True, sender
    sender.database.execute_wrappers.append(sender.before_another_query)
    try:
        yield
        if not sender.database.needs_rollback:
            sender.send()
    finally:
        sender.database.execute_wrappers.remove(sender.before_another_query)
        sender.is_gathering, _thread.sender = False, None
        sender.waiting.clear()
        sender.merged.clear()


@contextmanager
def short_transaction() -> Iterator[None]:
    """`atomic` and `sent_together` in one, so that the last calls travel with the COMMIT."""
    sender = _sender()
    is_outermost = sender.database.get_autocommit()
    with transaction.atomic(), sent_together():
        yield
        if is_outermost and not sender.database.needs_rollback:
            sender.send("COMMIT")


def write_merged(write: Callable[[list[T]], object], key: Hashable, row: T) -> None:
    """Within `sent_together`, rows collect until any other statement comes, and `write` then gets them all at once.

    Of rows with one key it gets the last. Those of different functions must not depend on each other's order.
    """
    sender = _sender()
    if sender.is_gathering:
        sender.merged.setdefault(write, {})[key] = row
    else:
        write([row])


def send_waiting() -> None:
    """Before using the connection in a way that Django does not see, such as COPY."""
    _sender().send()


def as_array(ids: Iterable[int]) -> str:
    """For a parameter of the type `bigint[]`."""
    return f"{{{','.join(map(str, ids))}}}"


def as_json(value: object) -> bytes:
    """For a parameter of the type `jsonb`. Decimals become strings, so they stay exact."""
    return orjson.dumps(value, default=_exact)


def _exact(value: object) -> str:
    if isinstance(value, Decimal):
        return str(value)
    raise TypeError(f"{type(value).__name__} cannot be written as JSON")


class _Sender:
    """One for each of Django's connections."""

    def __init__(self, database: Any) -> None:
        self.database, self.is_gathering = database, False
        self.waiting: list[Call] = []
        self.merged: dict[Callable[[list[Any]], object], dict[Hashable, Any]] = {}
        self._session: Any = None

    def release_merged(self) -> None:
        if merged := self.merged:
            self.merged = {}
            for write, rows in merged.items():
                write(list(rows.values()))

    def before_another_query(self, execute: Callable[..., Any], *query: Any) -> Any:
        self.send()
        return execute(*query)

    def send(self, ending: str = _AS_USUAL) -> None:
        self.release_merged()
        calls, self.waiting = self.waiting, []
        if not calls:
            return
        database = self.database
        database.validate_no_broken_transaction()
        if database.connection is not self._session or not database.in_atomic_block:
            self._connect()
        for call in calls:
            if call.statement.name not in self._readers:
                self._prepare(call.statement)
        text = f"{_BY_KEY}; {'; '.join([self._text_of(call) for call in calls])}; {ending}"
        for call, result in zip(calls, self._observed(calls, text)[-1 - len(calls) :], strict=False):
            call.result = []
            if count := result.ntuples:
                reader = self._readers[call.statement.name]
                reader.set_pgresult(result, set_loaders=reader.pgresult is None)
                call.result = reader.load_rows(0, count, tuple)
                result.clear()
        if database.queries_logged:
            database.queries_log.append({"sql": "; ".join(call.statement.text for call in calls), "time": "0.000"})

    def _observed(self, calls: list[Call], text: str) -> list[Any]:
        """Whatever is installed with Django's `execute_wrapper`, such as tracing, sees each statement."""
        wrappers = [each for each in self.database.execute_wrappers if each != self.before_another_query]
        execute: Callable[..., list[Any]] = lambda *_query: self._execute(text)  # noqa: E731
        for call, wrapper in product(reversed(calls), reversed(wrappers)):
            query = (call.statement.text, call.arguments, False, {"connection": self.database, "cursor": None})
            execute = partial(_through, wrapper, execute, query)
        return execute()

    def _execute(self, text: str) -> list[Any]:
        """Past psycopg's cursor, which would spend a round trip on BEGIN and set up its loaders for each result."""
        session, errors = self._session, self.database.wrap_database_errors
        with errors, session.lock:
            if not session.autocommit and session.pgconn.transaction_status == _IDLE:
                text = f"BEGIN; {text}"
            session.pgconn.send_query(text.encode())
            results: list[Any] = session.wait(generators.execute(session.pgconn))
            for result in results:
                if result.status == _FAILED:
                    raise psycopg.errors.error_from_result(result)
        return results

    def _connect(self) -> None:
        self.database.close_if_health_check_failed()
        self.database.ensure_connection()
        if (session := self.database.connection) is not self._session:
            self._escaping: Any = pq.Escaping(session.pgconn)
            self._readers: dict[str, Any] = {}
            self._session = session

    def _prepare(self, statement: Statement) -> None:
        self._execute(f"PREPARE {statement.name} AS {statement.text}")
        context = self._session.cursor()
        # The session is in UTC, so psycopg's compiled loader gives what Django's slower one does.
        context.adapters.register_loader(_TIMESTAMPTZ, psycopg.adapters.get_loader(_TIMESTAMPTZ, pq.Format.TEXT))
        self._readers[statement.name] = Transformer(context)

    def _text_of(self, call: Call) -> str:
        arguments = ", ".join([self._literal(value) for value in call.arguments])
        return f"EXECUTE {call.statement.name}({arguments})" if arguments else f"EXECUTE {call.statement.name}"

    def _literal(self, value: object) -> str:
        """Every value goes as a quoted text, which PostgreSQL reads as the parameter's type."""
        if value is None:
            return "NULL"
        if type(value) in _PLAIN:
            return f"'{value}'"
        text = value if isinstance(value, bytes) else str(value).encode()
        if b"\0" in text:
            raise ValueError("PostgreSQL cannot store a NUL character")
        return str(self._escaping.escape_literal(text), "utf-8")


def _through(wrapper: Callable[..., Any], execute: Callable[..., Any], query: tuple[Any, ...], *_outer: Any) -> Any:
    return wrapper(execute, *query)


class _Thread(threading.local):
    sender: _Sender | None = None
    """While it gathers. Asking Django for the connection takes longer than a call does."""


_thread = _Thread()


def _sender() -> _Sender:
    if sender := _thread.sender:
        return sender
    database: Any = connections[DEFAULT_DB_ALIAS]
    try:
        return database.sender  # type: ignore[no-any-return]
    except AttributeError:
        database.sender = _Sender(database)
        return database.sender  # type: ignore[no-any-return]
