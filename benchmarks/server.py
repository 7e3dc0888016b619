"""The PostgreSQL under test: the embedded one, or the server in DATABASE_URL, on which scratch databases are made."""

import os
import platform
import re
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from uuid import uuid4

import psycopg
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from psycopg import sql

from takt.billing.ledger.audit import findings
from takt.core.processes import cores


@contextmanager
def running() -> Iterator[None]:
    try:
        for name in ("fsync", "synchronous_commit", "full_page_writes"):
            if _setting(name) != "on":
                raise SystemExit(f"The benchmarks need a durable server, but {name} is {_setting(name)}.")
        yield
    finally:
        connection.close()
        if settings.EMBEDDED_POSTGRES:
            settings.EMBEDDED_POSTGRES.leave()


def description() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory_gb = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return (
        f"{cores()} cores of {model[1] if model else platform.machine()}, {memory_gb:.0f} GB, "
        f"Python {platform.python_version()}, PostgreSQL {_setting('server_version')} "
        f"with shared_buffers {_setting('shared_buffers')}"
    )


@contextmanager
def scratch_database(*, copy: bool = False) -> Iterator[None]:
    """Django uses a new database, which is dropped afterwards: freshly migrated, or a copy of the one in use."""
    name, before = f"takt_bench_{uuid4().hex[:12]}", connection.settings_dict["NAME"]
    template = sql.SQL("TEMPLATE {}").format(sql.Identifier(before)) if copy else sql.SQL("")
    connection.close()
    _administer(sql.SQL("CREATE DATABASE {} {}").format(sql.Identifier(name), template))
    connection.settings_dict["NAME"] = name
    try:
        if not copy:
            call_command("migrate", verbosity=0, skip_checks=True)
        yield
    finally:
        connection.close()
        connection.settings_dict["NAME"] = before
        _administer(sql.SQL("DROP DATABASE {} WITH (FORCE)").format(sql.Identifier(name)))


def address() -> str:
    """Of the database in use, for psycopg and for DATABASE_URL."""
    found = connection.settings_dict
    parts = {"dbname": "NAME", "user": "USER", "password": "PASSWORD", "host": "HOST", "port": "PORT"}
    return "postgres://?" + urlencode({key: found[name] for key, name in parts.items() if found[name]})


def environment() -> dict[str, str]:
    """For a `takt` process that is to work on the database in use."""
    return {**os.environ, "DATABASE_URL": address()}


@contextmanager
def web_server(workers: int = 1) -> Iterator[int]:
    """gunicorn on the database in use. Yields its port on 127.0.0.1."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        command = [sys.executable, "-m", "gunicorn", "takt.config.wsgi", f"--bind=fd://{listener.fileno()}"]
        options = [f"--workers={workers}", "--preload", "--no-control-socket", "--log-level=warning"]
        with subprocess.Popen([*command, *options], env=environment(), pass_fds=[listener.fileno()]) as process:
            try:
                yield listener.getsockname()[1]
            finally:
                process.terminate()


def settle() -> None:
    """As after a quiet night, so that no measurement pays for the writes of its set-up."""
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
        cursor.execute("CHECKPOINT")


def require_sound_books() -> None:
    """Speed counts only with the right result."""
    if found := findings():
        raise SystemExit("\n".join(["The audit failed:", *found]))


def _setting(name: str) -> Any:
    with connection.cursor() as cursor:
        cursor.execute("SELECT current_setting(%s)", [name])
        return cursor.fetchone()[0]


def _administer(statement: sql.Composed) -> None:
    with psycopg.connect(address(), dbname="postgres", autocommit=True) as administrator:
        administrator.execute(statement)
