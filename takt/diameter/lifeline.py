"""Telling whether a thread's connection is still there, and ending it from outside."""

import os
import select
import socket
import threading
from contextlib import suppress
from typing import Any

import psycopg
from django.db import connection


class Unavailable(Exception):
    pass


class Lifeline:
    """Cutting it closes the socket under a job. That frees a thread that hangs, and nothing is committed after it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._socket: socket.socket | None = None
        self._is_cut = False

    def attach(self) -> None:
        with self._lock:
            if self._is_cut:
                raise Unavailable
            if connection.connection and not connection.connection.closed:
                self._socket = socket.socket(fileno=os.dup(connection.connection.fileno()))

    def detach(self) -> None:
        with self._lock:
            if self._socket:
                self._socket.close()
            self._socket = None

    def cut(self) -> None:
        with self._lock, suppress(OSError):
            self._is_cut = True
            if self._socket:
                self._socket.shutdown(socket.SHUT_RDWR)


def has_ended(session: psycopg.Connection[Any]) -> bool:
    """PostgreSQL says nothing to an idle connection but that it is over, so this takes no round trip."""
    if session.closed:
        return True
    watch = select.poll()
    watch.register(session, select.POLLIN)
    return bool(watch.poll(0))
