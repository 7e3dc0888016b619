"""Where the processor's time goes."""

import resource
from typing import NamedTuple

import psutil


class Spent(NamedTuple):
    """In seconds. On an otherwise idle machine, the rest is PostgreSQL's."""

    clients: float
    """By child processes that have ended."""
    everything: float

    def each(self, count: float) -> str:
        clients, rest = (1e6 * seconds / count for seconds in (self.clients, self.everything - self.clients))
        return f"{clients:,.0f} µs in Python, {rest:,.0f} µs in PostgreSQL"


def spent(since: Spent | None = None) -> Spent:
    children, machine = resource.getrusage(resource.RUSAGE_CHILDREN), psutil.cpu_times()
    before = since or Spent(0, 0)
    everything = machine.user + machine.nice + machine.system + machine.irq + machine.softirq
    return Spent(children.ru_utime + children.ru_stime - before.clients, everything - before.everything)


def of_process(pid: int | None) -> float:
    return sum(psutil.Process(pid).cpu_times()[:2]) if pid else 0
