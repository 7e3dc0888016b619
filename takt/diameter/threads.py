"""Threads, each with one connection, that give a result in time or none at all."""

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import Executor
from typing import TypeVar

from django.db import connection
from django.utils import translation

from takt.core.statements import Statement, short_transaction
from takt.diameter.credit import LANGUAGE
from takt.diameter.lifeline import Lifeline, has_ended

T = TypeVar("T")

# PostgreSQL may not notice that we have given up, and would go on waiting for a line or holding one.
_LIMITS = Statement("""
    SELECT set_config('statement_timeout', $1::text, true), set_config('lock_timeout', $2::text, true),
           set_config('idle_in_transaction_session_timeout', $1::text, true)
""")


class Lane:
    def __init__(self, threads: Executor, timeout: float, *, lock_timeout: float) -> None:
        self.threads, self._timeout = threads, timeout
        self._limits = (f"{timeout}s", f"{lock_timeout}s")

    def can_start(self, deadline: float) -> bool:
        """Otherwise, under lasting overload, every job would start just before its deadline and none would finish."""
        return time.monotonic() <= deadline - self._timeout / 2

    async def run(self, job: Callable[[], T], deadline: float) -> T:
        """In a transaction. Raises `TimeoutError` at the deadline."""
        lifeline = Lifeline()
        try:
            async with asyncio.timeout(deadline - time.monotonic()):
                return await asyncio.wrap_future(self.threads.submit(self._work, job, lifeline, deadline))
        finally:
            lifeline.cut()

    def _work(self, job: Callable[[], T], lifeline: Lifeline, deadline: float) -> T:
        if not self.can_start(deadline):
            raise TimeoutError
        try:
            if connection.connection and has_ended(connection.connection):
                connection.close()
            connection.ensure_connection()
            lifeline.attach()
            with translation.override(LANGUAGE), short_transaction():
                _LIMITS.write(*self._limits)
                return job()
        finally:
            lifeline.detach()
