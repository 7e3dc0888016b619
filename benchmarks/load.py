"""Sixteen clients, each of which waits for its answer before it asks again."""

import random
import time
from collections.abc import Callable, Iterator
from multiprocessing.pool import Pool
from typing import NamedTuple

from benchmarks import cpu
from benchmarks.report import percentile

CLIENTS = 16
Client = Callable[[random.Random], Iterator[None]]
"""Each step of it is one request."""


class Load(NamedTuple):
    rate: float
    p99_ms: float
    cpu: str


def put_load(
    clients: Pool, client: Client, seconds: float, rate: float | None = None, server: int | None = None
) -> Load:
    """As fast as they can go, or else at a rate, arriving at random. `server` is the id of one's process."""
    begins = time.monotonic() + 1.5
    running = clients.starmap_async(_drive, [(client, begins, begins + seconds, rate)] * CLIENTS, chunksize=1)
    running.wait(max(0, begins - time.monotonic()))
    before, served = cpu.spent(), cpu.of_process(server)
    timings = running.get()
    everything = cpu.spent(before).everything
    latencies = [latency for own, _seconds in timings for latency in own]
    spent = cpu.Spent(sum(own_seconds for _own, own_seconds in timings) + cpu.of_process(server) - served, everything)
    return Load(len(latencies) / seconds, 1000 * percentile(latencies, 0.99), spent.each(len(latencies)))


def _drive(client: Client, begins: float, ends: float, rate: float | None) -> tuple[list[float], float]:
    """Its latencies and its processor time.

    At a rate, a request is timed from when it was due, so that waiting behind a slow one counts.
    """
    chance, latencies = random.Random(), []
    steps = client(chance)
    while time.monotonic() < begins - (0.5 if rate else 0):
        next(steps)
    due, before = begins, time.process_time()
    while (due := due + chance.expovariate(rate / CLIENTS) if rate else time.monotonic()) < ends:
        if rate:
            time.sleep(max(0, due - time.monotonic()))
        next(steps)
        latencies.append(time.monotonic() - due)
    return latencies, time.process_time() - before
