"""`takt import_usage` beside a bare COPY."""

import csv
import json
import statistics
import subprocess
import sys
import time
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

import psutil
import psycopg
from django.conf import settings
from django.utils import timezone

from benchmarks import cpu, population, server, traffic
from benchmarks.report import Figure, say
from takt.billing import calendar

RECORDS, RECORDS_A_LINE = 1_000_000, 10
MOST_MB = 500
_FLOOR_TABLE = """
    CREATE TABLE floor (id text UNIQUE, msisdn text, started_at timestamptz, service text, other_party text,
                        seconds integer, bytes_up bigint, bytes_down bigint, country text);
    CREATE INDEX ON floor (msisdn, started_at)
"""


class Measured(NamedTuple):
    rate: float
    floor: float
    peak_mb: float
    busy_cores: float
    cpu: str


def run(scale: float) -> list[Figure]:
    records = int(RECORDS * scale)
    tenth, full = _measure(records // 10), _measure(records)
    share, growth = full.rate / full.floor, full.peak_mb / tenth.peak_mb
    return [
        Figure(f"Import of {records:,} records", f"{full.rate:,.0f} a second, {full.busy_cores:.1f} cores busy"),
        Figure("Processor time for each", full.cpu),
        Figure("Its floor, a bare COPY", f"{full.floor:,.0f} a second"),
        Figure("Share of the floor", f"{share:.3f}", "at least 0.2", share >= 1 / 5),
        Figure("Memory of all its processes", f"{full.peak_mb:.0f} MB", f"under {MOST_MB}", full.peak_mb < MOST_MB),
        Figure("Rate at a tenth of the size", f"{tenth.rate:,.0f} a second", "no more than 1.25 times as high",
               tenth.rate <= 1.25 * full.rate),
        Figure("Memory at a tenth of the size", f"{tenth.peak_mb:.0f} MB", "grows by 25 % at most", growth <= 1.25),
    ]  # fmt: skip


def _measure(records: int) -> Measured:
    say(f"Importing {records:,} records")
    lines, since = max(records // RECORDS_A_LINE, population.MODELS), timezone.now() - timedelta(days=1, minutes=1)
    path = Path(settings.TAKT_HOME, "usage.csv")
    traffic.write(path, records, lines, since)
    with server.scratch_database():
        population.take_over(population.model_rows(since), since)
        calendar.run_due(timezone.now())
        population.multiply(lines)
        server.settle()
        floors = [_floor(path), _floor(path)]
        before = cpu.spent()
        seconds, peak_mb = _import(path, records)
        spent = cpu.spent(before)
        floors.append(_floor(path))
        server.require_sound_books()
    return Measured(
        records / seconds, statistics.median(floors), peak_mb, spent.everything / seconds, spent.each(records)
    )


def _floor(path: Path) -> float:
    """The rows are in memory before the clock starts."""
    with path.open(newline="") as file:
        rows = [[cell or None for cell in row] for row in csv.reader(file)][1:]
    with psycopg.connect(server.address(), autocommit=True) as bare:
        bare.execute(_FLOOR_TABLE)
        began = time.perf_counter()
        with bare.cursor().copy("COPY floor FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
        seconds = time.perf_counter() - began
        bare.execute("DROP TABLE floor")
        bare.execute("CHECKPOINT")
    return len(rows) / seconds


def _import(path: Path, records: int) -> tuple[float, float]:
    """From the program's start to its exit."""
    command = [sys.executable, "-m", "takt", "import_usage", str(path), "--json"]
    began, peak = time.perf_counter(), 0
    with psutil.Popen(command, env=server.environment(), stdout=subprocess.PIPE) as process:
        while process.poll() is None:
            peak = max(peak, _memory(process))
            with suppress(psutil.TimeoutExpired):
                process.wait(0.5)
        seconds = time.perf_counter() - began
        totals = json.loads(process.stdout.read())
    if totals["rated"] != records:
        raise SystemExit(f"Of {records} records, not all were rated: {totals}")
    return seconds, peak / 10**6


def _memory(process: psutil.Process) -> int:
    """Resident sizes added up, so pages that the processes share count in each."""
    try:
        return sum(member.memory_info().rss for member in (process, *process.children(recursive=True)))
    except psutil.NoSuchProcess:
        return 0
