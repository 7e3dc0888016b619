"""Rows in the binary format of COPY, for a writer that puts them together from fields which it has encoded before."""

from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime, timedelta
from itertools import islice
from struct import Struct

import psycopg
from django.db import connection, models
from psycopg import pq, sql
from psycopg.adapt import Transformer

from takt.core.statements import send_waiting

EPOCH, MICROSECOND = datetime(2000, 1, 1, tzinfo=UTC), timedelta(microseconds=1)
"""An instant is stored as the microseconds since then."""
length = Struct("!i").pack
"""It goes before each field."""
NULL = length(-1)
_START, _END = b"PGCOPY\n\xff\r\n\0" + bytes(8), b"\xff\xff"
_ROWS_A_MESSAGE = 200


def encoder(*types: str) -> Callable[..., bytes]:
    """Gives the fields for values of these PostgreSQL types."""
    transformer = Transformer()
    transformer.set_dumper_types([psycopg.adapters.types[name].oid for name in types], pq.Format.BINARY)
    formats = [psycopg.adapt.PyFormat.BINARY] * len(types)

    def fields(*values: object) -> bytes:
        dumped = transformer.dump_sequence(values, formats)
        return b"".join([NULL if data is None else length(len(data)) + data for data in dumped])

    return fields


def row_start(columns: Sequence[str]) -> bytes:
    return len(columns).to_bytes(2)


def copy_encoded(model: type[models.Model], columns: Sequence[str], rows: Iterable[bytes]) -> None:
    """Each row is `row_start`, and then a field for each column."""
    statement = sql.SQL("COPY {} ({}) FROM STDIN (FORMAT binary)").format(
        sql.Identifier(model._meta.db_table), sql.SQL(", ").join(map(sql.Identifier, columns))
    )
    send_waiting()
    rest = iter(rows)
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement) as copy:
        copy.write(_START)
        while message := b"".join(islice(rest, _ROWS_A_MESSAGE)):
            copy.write(message)
        copy.write(_END)
