"""The database as plain SQL. Unlike pg_dump's own format, that can be read into an older PostgreSQL."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from typing import IO

import psycopg
from django.conf import settings
from django.core.management import CommandError
from django.db import connection
from psycopg.conninfo import make_conninfo

from takt.config.database.embedded import EmbeddedPostgres

_CHUNK = 1 << 20
_COPY = re.compile(rb"COPY .* FROM stdin;\n")
# Two commands of psql, and a setting that PostgreSQL knows only since 17.
_LEFT_OUT = (b"\\restrict ", b"\\unrestrict ", b"SET transaction_timeout ")
_LAST_WORDS = b"-- PostgreSQL database dump complete"


def dump(snapshot: str, target: IO[bytes]) -> None:
    database = connection.settings_dict
    named = {"dbname": database["NAME"], "user": database["USER"], "host": database["HOST"], "port": database["PORT"]}
    address = make_conninfo(**{name: value for name, value in (named | database["OPTIONS"]).items() if value})
    command = [
        *(_pg_dump(), f"--dbname={address}", f"--snapshot={snapshot}", "--encoding=UTF8", "--no-password"),
        # What belongs to one server, and could not be set by an ordinary user of another.
        *("--no-owner", "--no-privileges", "--no-comments", "--no-tablespaces"),
        *("--no-publications", "--no-subscriptions"),
    ]
    # Not an argument, which other users could read.
    environment = os.environ | ({"PGPASSWORD": database["PASSWORD"]} if database["PASSWORD"] else {})
    with tempfile.TemporaryFile() as errors:
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, env=environment) as process:
            assert process.stdout
            shutil.copyfileobj(process.stdout, target, _CHUNK)
        if process.returncode:
            errors.seek(0)
            raise CommandError(_failure(command[0], errors.read().decode(errors="replace").strip()))


def _pg_dump() -> str:
    """The one that comes with Takt speaks no TLS, so an external database gets the system's if that is new enough."""
    if not settings.EMBEDDED_POSTGRES and (system := shutil.which("pg_dump")):
        said = subprocess.run([system, "--version"], capture_output=True, text=True, check=False).stdout
        if (major := re.search(r"\d+", said)) and int(major[0]) >= connection.connection.info.server_version // 10000:
            return system
    return EmbeddedPostgres.program("pg_dump")


def _failure(program: str, said: str) -> str:
    is_stand_in = not settings.EMBEDDED_POSTGRES and program == EmbeddedPostgres.program("pg_dump")
    advice = "\nFor TLS or a newer server, put a pg_dump of the server's version on PATH." if is_stand_in else ""
    return f"No backup was made, because pg_dump failed:\n{said}{advice}"


def load(source: IO[bytes]) -> None:
    """Inside the caller's transaction. It leaves the session's settings changed."""
    lines, statements = iter(source), list[bytes]()
    with connection.connection.cursor() as cursor:
        for line in lines:
            if _COPY.fullmatch(line):
                cursor.execute(b"".join(statements))
                statements.clear()
                _copy(cursor, line, lines)
            elif not line.startswith(_LEFT_OUT):
                statements.append(line)
        if not any(line.startswith(_LAST_WORDS) for line in statements):
            raise CommandError("The database in this backup breaks off before its end. Nothing was changed.")
        cursor.execute(b"".join(statements))


def _copy(cursor: psycopg.Cursor, statement: bytes, lines: Iterator[bytes]) -> None:
    with cursor.copy(statement) as copy:
        rows = bytearray()
        for line in lines:
            if line == b"\\.\n":
                break
            rows += line
            if len(rows) > _CHUNK:
                copy.write(bytes(rows))
                rows.clear()
        copy.write(bytes(rows))
