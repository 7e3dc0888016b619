"""A fixed number of threads, each with one connection, that give a result in time or none at all."""

import asyncio
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, InterfaceError, OperationalError, connection, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.utils import timezone, translation

from takt.core import rounds
from takt.core.statements import Statement, short_transaction
from takt.diameter import meters
from takt.diameter.credit import LANGUAGE
from takt.diameter.lifeline import Lifeline, has_ended
from takt.diameter.lifeline import Unavailable as Unavailable
from takt.diameter.logs import logger, masked

WAITING_PER_THREAD = 64
CONNECT_TIMEOUT_SECONDS = 2  # The least that libpq allows.
MOST_IN_A_ROUND = 40
T = TypeVar("T")
Work = Callable[[datetime], rounds.Job[T]]
"""It gets the moment to act at, may be begun more than once, and never returns None."""

_LIMIT_TRANSACTION = Statement("""
    SELECT set_config('statement_timeout', $1::text, true),
           set_config('idle_in_transaction_session_timeout', $1::text, true)
""")


@dataclass(eq=False)
class _Waiter:
    work: Work[Any]
    deadline: float
    result: asyncio.Future[Any]

    def tell(self, outcome: object) -> None:
        """None sends it on by itself."""
        if self.result.cancelled():
            return
        if isinstance(outcome, Unavailable):
            self.result.set_exception(Unavailable(*outcome.args))
        else:
            self.result.set_result(outcome)


def _by_itself(work: Work[T]) -> T:
    meters.APART.inc()
    return rounds.alone(work(timezone.now()))


class Database:
    def __init__(self, threads: int, timeout: float) -> None:
        self._timeout = timeout
        self._most_waiting, self._waiting = threads * WAITING_PER_THREAD, 0
        self._trouble = ""
        # Those that wait for a busy line leave a thread to the others.
        self._apart = asyncio.Semaphore(max(1, threads - 1))
        self._queue: list[_Waiter] = []
        self._rounds: asyncio.Task[None] | None = None
        self._running: set[asyncio.Task[None]] = set()
        self._connections: list[BaseDatabaseWrapper] = []
        self._threads = ThreadPoolExecutor(threads, "diameter", initializer=self.prepare_thread)

    async def run(self, job: Callable[[], T]) -> T:
        """In a transaction. Raises `Unavailable`."""
        with self._admitted() as deadline:
            return await self._in_thread(job, deadline)

    async def share(self, work: Work[T]) -> T:
        """In one transaction with whatever else is waiting, or failing that in its own. Raises `Unavailable`."""
        with self._admitted() as deadline:
            waiter = _Waiter(work, deadline, asyncio.get_running_loop().create_future())
            self._queue.append(waiter)
            if self._rounds is None or self._rounds.done():
                self._rounds = asyncio.create_task(self._run_rounds())
            result: T | None = await waiter.result
            if result is not None:
                return result
            return await self._in_thread(partial(_by_itself, work), deadline, self._apart)

    async def _run_rounds(self) -> None:
        """The next begins when the last has only its writing left, so the busier the server, the more share each."""
        while self._queue:
            waiters, self._queue = self._queue[:MOST_IN_A_ROUND], self._queue[MOST_IN_A_ROUND:]
            worked_out = asyncio.Event()
            task = asyncio.create_task(self._round(waiters, worked_out))
            self._running.add(task)
            task.add_done_callback(self._running.discard)
            await worked_out.wait()

    async def _round(self, waiters: list[_Waiter], worked_out: asyncio.Event) -> None:
        in_time = [each for each in waiters if time.monotonic() < each.deadline - self._timeout / 2]
        loop, results = asyncio.get_running_loop(), dict[_Waiter, object]()

        def job() -> list[object]:
            at = timezone.now()
            outcomes = rounds.together([each.work(at) for each in in_time])
            loop.call_soon_threadsafe(worked_out.set)
            return outcomes

        try:
            if in_time:
                results = dict(zip(in_time, await self._in_thread(job, in_time[0].deadline), strict=True))
        except Unavailable as error:
            results = dict.fromkeys(in_time, error)
        except Exception:  # noqa: BLE001 - whichever request caused it meets it again by itself
            logger.debug("%d requests could not share a transaction.", len(in_time))
        finally:
            worked_out.set()
        for waiter in waiters:
            waiter.tell(results.get(waiter))

    @contextmanager
    def _admitted(self) -> Iterator[float]:
        """Yields the deadline."""
        if self._waiting >= self._most_waiting:
            raise self._unavailable("Too many requests are waiting.")
        self._waiting += 1
        try:
            yield time.monotonic() + self._timeout
        finally:
            self._waiting -= 1
        if self._trouble and self._waiting <= self._most_waiting // 2:
            logger.warning("Requests are being answered again.")
            self._trouble = ""

    async def _in_thread(self, job: Callable[[], T], deadline: float, gate: asyncio.Semaphore | None = None) -> T:
        lifeline, start_by = Lifeline(), deadline - self._timeout / 2
        try:
            async with asyncio.timeout(deadline - time.monotonic()), gate or nullcontext():
                return await asyncio.wrap_future(self._threads.submit(self._work, job, lifeline, start_by))
        except TimeoutError:
            raise self._unavailable("The database did not answer in time.") from None
        except (OperationalError, InterfaceError) as error:
            raise self._unavailable("The database cannot be used.", str(error).partition("\n")[0]) from None
        finally:
            lifeline.cut()

    def prepare_thread(self) -> None:
        own = connections[DEFAULT_DB_ALIAS]
        options = own.settings_dict["OPTIONS"] | {"connect_timeout": CONNECT_TIMEOUT_SECONDS}
        # `_work` checks the connection itself, in a way that cannot hang.
        own.settings_dict = own.settings_dict | {"OPTIONS": options, "CONN_HEALTH_CHECKS": False}
        self._connections.append(own)

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)
        for each in self._connections:
            if each.connection:
                each.connection.close()

    def _work(self, job: Callable[[], T], lifeline: Lifeline, start_by: float) -> T:
        # Otherwise, under lasting overload, every job would start just before its deadline and none would finish.
        if time.monotonic() > start_by:
            raise TimeoutError
        try:
            if connection.connection and has_ended(connection.connection):
                connection.close()
            connection.ensure_connection()
            lifeline.attach()
            with translation.override(LANGUAGE), short_transaction():
                # PostgreSQL may not notice that we have given up, and would go on waiting for a line or holding one.
                _LIMIT_TRANSACTION.write(f"{self._timeout}s")
                return job()
        finally:
            lifeline.detach()

    def _unavailable(self, trouble: str, detail: str = "") -> Unavailable:
        if trouble != self._trouble:
            logger.error("%s Requests are being turned away. %s", trouble, masked(detail))
            self._trouble = trouble
        return Unavailable(trouble)
