"""Gathering the requests that are waiting into rounds, each of which is one transaction."""

import asyncio
from collections.abc import Callable
from contextvars import Context
from datetime import datetime
from typing import Any, NamedTuple, TypeVar

from django.utils import timezone

from takt.core import rounds
from takt.core.db import is_outage
from takt.diameter.logs import logger
from takt.diameter.threads import Lane

MOST_IN_A_ROUND = 40
T = TypeVar("T")
Work = Callable[[datetime], rounds.Job[T]]
"""It gets the moment to act at, may be begun more than once, and never returns None."""


class _Waiter(NamedTuple):
    work: Work[Any]
    deadline: float
    result: asyncio.Future[Any]


class Company:
    def __init__(self, lane: Lane) -> None:
        self._lane = lane
        self._queue: list[_Waiter] = []
        self._gathering: asyncio.Task[None] | None = None
        self._running: set[asyncio.Task[None]] = set()

    async def attempt(self, work: Work[T], deadline: float) -> T | None:
        """None if it has to be done by itself. Raises only what would happen then too: an outage or `TimeoutError`."""
        self._queue.append(waiter := _Waiter(work, deadline, asyncio.get_running_loop().create_future()))
        if self._gathering is None or self._gathering.done():
            self._gathering = asyncio.create_task(self._gather(), context=Context())  # It is no one request's.
        result: T | None = await waiter.result
        return result

    async def _gather(self) -> None:
        """The next begins when the last has only its writing left, so the busier the server, the more share each."""
        while self._queue:
            waiters, self._queue = self._queue[:MOST_IN_A_ROUND], self._queue[MOST_IN_A_ROUND:]
            worked_out = asyncio.Event()
            self._running.add(task := asyncio.create_task(self._serve(waiters, worked_out)))
            task.add_done_callback(self._running.discard)
            await worked_out.wait()

    async def _serve(self, waiters: list[_Waiter], worked_out: asyncio.Event) -> None:
        try:
            in_time = [waiter for waiter in waiters if self._lane.can_start(waiter.deadline)]
            for waiter, result in zip(in_time, await self._round(in_time, worked_out) if in_time else (), strict=True):
                if not waiter.result.done():
                    waiter.result.set_result(result)
        except Exception as error:  # noqa: BLE001 - whichever request caused it meets it again by itself
            logger.debug("%d requests could not share a transaction: %s", len(waiters), type(error).__name__)
            for waiter in waiters if isinstance(error, TimeoutError) or is_outage(error) else ():
                if not waiter.result.done():
                    waiter.result.set_exception(error)
        finally:
            worked_out.set()
            for waiter in waiters:
                if not waiter.result.done():
                    waiter.result.set_result(None)

    async def _round(self, waiters: list[_Waiter], worked_out: asyncio.Event) -> list[object]:
        loop = asyncio.get_running_loop()

        def job() -> list[object]:
            at = timezone.now()
            results = rounds.together([waiter.work(at) for waiter in waiters])
            loop.call_soon_threadsafe(worked_out.set)
            return results

        return await self._lane.run(job, min(waiter.deadline for waiter in waiters))
