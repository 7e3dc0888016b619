"""A night of the calendar and a bill run, each beside the same at a tenth of the size.

What is timed is all that `takt run_calendar` does once it has started, on every core, with the clock at midnight.
`calendar_night` and `calendar_bills` say what is due then, and check afterwards that it was done.
"""

import time
from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from django.db import connection

from benchmarks import calendar_bills, calendar_night, server
from benchmarks.report import Figure, say
from takt.billing import calendar

MOST_SECONDS = 120
MOST_GROWTH = 1.25


class Job(NamedTuple):
    name: str
    unit: str
    size: int
    at: datetime
    set_up: Callable[[int], int]
    """Returns the size that it made, which is rounded up to whole copies of the model lines."""
    work_done: Callable[[int], dict[str, tuple[int, int]]]
    """For each kind of work, how much was found and how much the set-up calls for."""


class Measured(NamedTuple):
    size: int
    seconds: float
    work: str


JOBS = (
    Job("Night", "lines", 100_000, calendar_night.MIDNIGHT, calendar_night.set_up, calendar_night.work_done),
    Job("Bill run", "customers", 10_000, calendar_bills.MIDNIGHT, calendar_bills.set_up, calendar_bills.work_done),
)


def run(scale: float) -> list[Figure]:
    return [figure for job in JOBS for figure in _figures(job, int(job.size * scale))]


def _figures(job: Job, size: int) -> list[Figure]:
    tenth, full = _measure(job, size // 10), _measure(job, size)
    growth = (full.seconds / full.size) / (tenth.seconds / tenth.size)
    return [
        Figure(f"{job.name} for {full.size:,} {job.unit}", f"{full.seconds:.1f} s", f"under {MOST_SECONDS}",
               full.seconds < MOST_SECONDS),
        Figure("What it did", full.work),
        Figure(f"The same for {tenth.size:,}", f"{tenth.seconds:.1f} s"),
        Figure("Time for each, against the smaller run", f"{growth:.2f} times", f"at most {MOST_GROWTH}",
               growth <= MOST_GROWTH),
    ]  # fmt: skip


def _measure(job: Job, size: int) -> Measured:
    say(f"{job.name} for {size:,} {job.unit}")
    with server.scratch_database():
        size = job.set_up(size)
        server.settle()
        began = time.perf_counter()
        outcome = calendar.run_on_all_cores(job.at)
        seconds = time.perf_counter() - began
        with connection.cursor() as cursor:  # The counts need statistics on the tables that were empty until now.
            cursor.execute("ANALYZE")
        work = job.work_done(size)
        if outcome.failed or calendar.due_lines(job.at) or any(found != wanted for found, wanted in work.values()):
            raise SystemExit(f"The calendar left work undone: {outcome}; found and wanted: {work}")
        server.require_sound_books()
    return Measured(size, seconds, ", ".join(f"{found:,} {name}" for name, (found, _wanted) in work.items()))
