"""For probes, which must answer when the database's host does not."""

import os
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import psycopg
from django.db import DEFAULT_DB_ALIAS, connections

CONNECT_SECONDS = 2
"""The least that psycopg allows."""


@contextmanager
def deadline(seconds: float) -> Iterator[None]:
    """Queries inside fail once the time is up. No timeout of PostgreSQL's ends the wait on an open connection."""
    database = connections[DEFAULT_DB_ALIAS]
    usual = database.settings_dict
    database.settings_dict = usual | {"OPTIONS": usual["OPTIONS"] | {"connect_timeout": CONNECT_SECONDS}}
    timer = threading.Timer(seconds, _cut, [database])
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()
        database.settings_dict = usual


def _cut(database: Any) -> None:
    if link := database.connection:
        with suppress(OSError, psycopg.Error), socket.socket(fileno=os.dup(link.fileno())) as wire:
            wire.shutdown(socket.SHUT_RDWR)
