"""The server's way to the database. It takes a limited number of requests, and answers each in time or not at all."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable, Hashable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager, contextmanager
from typing import TypeVar

from django.db import DEFAULT_DB_ALIAS, InterfaceError, OperationalError, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.utils import timezone

from takt.core import rounds
from takt.diameter import meters
from takt.diameter.company import Company, Work
from takt.diameter.lifeline import Unavailable as Unavailable
from takt.diameter.logs import logger, masked
from takt.diameter.threads import Lane

WAITING_PER_THREAD = 64
CONNECT_TIMEOUT_SECONDS = 2  # The least that libpq allows.
ROUND_THREADS = 2
"""One works a round out while the other writes the last."""
ROUND_LOCK_SECONDS = 0.1
T = TypeVar("T")


class Database:
    def __init__(self, threads: int, timeout: float) -> None:
        self._timeout = timeout
        self._most_waiting, self._waiting = threads * WAITING_PER_THREAD, 0
        self._trouble = ""
        self._connections: list[BaseDatabaseWrapper] = []
        self._last_of: dict[Hashable, asyncio.Event] = {}
        self._apart = Lane(self._pool(threads), timeout, lock_timeout=timeout)
        # Rounds have their own, so that they go on while all others wait for busy lines.
        for_rounds = self._pool(ROUND_THREADS) if threads > 1 else self._apart.threads
        self._shared = Lane(for_rounds, timeout, lock_timeout=ROUND_LOCK_SECONDS)
        self._company = Company(self._shared)

    async def run(self, job: Callable[[], T]) -> T:
        """In a transaction. Raises `Unavailable`."""
        with self._admitted() as deadline:
            return await self._apart.run(job, deadline)

    async def share(self, work: Work[T], *, session: Hashable) -> T:
        """In one transaction with whatever else is waiting, or failing that in its own. Raises `Unavailable`."""
        with self._admitted() as deadline:
            async with self._in_turn(session):
                if (result := await self._company.attempt(work, deadline)) is not None:
                    return result
                meters.APART.inc()
                return await self._apart.run(lambda: rounds.alone(work(timezone.now())), deadline)

    @asynccontextmanager
    async def _in_turn(self, session: Hashable) -> AsyncIterator[None]:
        """A termination must not overtake an update that waits for its line, whose usage would then be refused."""
        earlier, done = self._last_of.get(session), asyncio.Event()
        self._last_of[session] = done
        try:
            if earlier:
                await earlier.wait()
            yield
        finally:
            done.set()
            if self._last_of.get(session) is done:
                del self._last_of[session]

    @contextmanager
    def _admitted(self) -> Iterator[float]:
        """Yields the deadline."""
        if self._waiting >= self._most_waiting:
            raise self._unavailable("Too many requests are waiting.")
        self._waiting += 1
        try:
            yield time.monotonic() + self._timeout
        except TimeoutError:
            raise self._unavailable("The database did not answer in time.") from None
        except (OperationalError, InterfaceError) as error:
            raise self._unavailable("The database cannot be used.", str(error).partition("\n")[0]) from None
        finally:
            self._waiting -= 1
        if self._trouble and self._waiting <= self._most_waiting // 2:
            logger.warning("Requests are being answered again.")
            self._trouble = ""

    def _pool(self, threads: int) -> ThreadPoolExecutor:
        return ThreadPoolExecutor(threads, "diameter", initializer=self.prepare_thread)

    def prepare_thread(self) -> None:
        own = connections[DEFAULT_DB_ALIAS]
        options = own.settings_dict["OPTIONS"] | {"connect_timeout": CONNECT_TIMEOUT_SECONDS}
        # Each job checks the connection itself, in a way that cannot hang.
        own.settings_dict = own.settings_dict | {"OPTIONS": options, "CONN_HEALTH_CHECKS": False}
        self._connections.append(own)

    def close(self) -> None:
        for lane in (self._shared, self._apart):
            lane.threads.shutdown(cancel_futures=True)
        for each in self._connections:
            if each.connection:
                each.connection.close()

    def _unavailable(self, trouble: str, detail: str = "") -> Unavailable:
        if trouble != self._trouble:
            logger.error("%s Requests are being turned away. %s", trouble, masked(detail))
            self._trouble = trouble
        return Unavailable(trouble)
