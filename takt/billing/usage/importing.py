"""Importing usage: every row ends up rated, a duplicate or held, and the rest go through."""

import math
import re
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from itertools import islice
from operator import attrgetter
from pathlib import Path
from tempfile import TemporaryFile
from typing import cast

from django.db import connection, transaction
from django.db.models import F
from django.utils.translation import gettext as _

from takt.billing.models import ImportRun
from takt.billing.online.arrivals import book_arrivals
from takt.billing.usage import parts
from takt.billing.usage.holds import decided_by_staff, ever_held, keep_holds
from takt.billing.usage.intake import Outcome
from takt.billing.usage.profiles import Profile, load_profile
from takt.billing.usage.reading import read_rows
from takt.billing.usage.records import OPTIONAL_COLUMNS, REQUIRED_COLUMNS, Hold, Record
from takt.billing.usage.splitting import Packed, Split, unpack
from takt.core.db import retrying
from takt.core.money import ZERO
from takt.core.processes import seldom_collecting, side_by_side
from takt.core.refusals import Refusal, Refused
from takt.files.errors import UnreadableFile
from takt.files.tables import Row, Table, open_table

DEFAULT_SOURCE = "network"
BATCH_ROWS = 5000
MOST_HOLDS_REPORTED = 20
POLL_SECONDS = 0.02


@dataclass
class Totals:
    rated: int = 0
    duplicates: int = 0
    held: int = 0
    charged: Decimal = ZERO
    notes: list[str] = field(default_factory=list)
    """The first held rows, and what else a person should know about the files."""

    @property
    def read(self) -> int:
        return self.rated + self.duplicates + self.held

    def count(self, outcomes: Iterable[Outcome]) -> "Totals":
        outcomes = list(outcomes)
        held = sum(map(bool, map(attrgetter("hold"), outcomes)))
        duplicates = sum(not outcome.hold for outcome in filter(attrgetter("is_duplicate"), outcomes))
        self.held, self.duplicates = self.held + held, self.duplicates + duplicates
        self.rated += len(outcomes) - held - duplicates
        self.charged = sum(filter(None, map(attrgetter("charge"), outcomes)), self.charged)
        return self


def import_usage(
    path: Path,
    *,
    name: str = "",
    source: str = DEFAULT_SOURCE,
    profile: str = "",
    clock: Callable[[], datetime],
    totals: Totals | None = None,
    on_progress: Callable[[float], None] = lambda _share: None,
    processes: int = 1,
    use_workers: bool = False,
) -> Totals:
    """Books the file line by line, in batches that are each a transaction, so one that was cut off can be repeated.

    So many `processes` of this machine share the batches, and with `use_workers` Celery's do too.
    Raises `UnreadableFile`. `totals` then counts what was booked before the damage.
    """
    check_source(source)
    mapping = load_profile(profile) if profile else None
    totals = totals or Totals()
    name = (name or path.name).encode(errors="replace").decode()[:255]
    run = ImportRun.objects.create(file_name=name, source=source, started_at=clock())
    try:
        with _open(path, mapping) as table, TemporaryFile() as spool, seldom_collecting():
            totals.notes += [f"{name}: the sheet {sheet!r} was not read" for sheet in table.ignored_sheets]
            if not mapping:
                totals.notes += [f"{name}: the column {column!r} was ignored" for column in table.ignored_columns]
                if "country" not in table.columns and table.ignored_columns:
                    totals.notes.append(f"{name}: there is no column 'country', so all usage counts as made in Austria")
            split = Split(spool)
            job = _Job(run, table.decimal_comma, clock, totals, on_progress, processes, use_workers)
            try:
                split.take(mapping.translate(table) if mapping else table.in_bulk())
            except UnreadableFile:
                job.book(split)
                raise
            job.book(split)
    except UnreadableFile as error:
        ImportRun.objects.filter(pk=run.pk).update(
            finished_at=clock(), error=str(error).encode(errors="replace").decode()
        )
        raise
    ImportRun.objects.filter(pk=run.pk).update(finished_at=clock())
    return totals


@dataclass
class _Job:
    run: ImportRun
    decimal_comma: bool | None
    clock: Callable[[], datetime]
    totals: Totals
    on_progress: Callable[[float], None]
    processes: int
    use_workers: bool
    _holds: list[tuple[int, str]] = field(default_factory=list)
    _done: int = 0

    def book(self, split: Split) -> None:
        room = max(0, MOST_HOLDS_REPORTED - self.totals.held)
        try:
            for batches in (split.batches(BATCH_ROWS), split.late_batches(BATCH_ROWS)):
                is_shared = split.count > BATCH_ROWS and (self.processes > 1 or self.use_workers)
                results = self._shared(batches) if is_shared else (self._book(unpack(b.rows)) for b in batches)
                with closing(results):
                    for result in results:
                        self._count(result)
                        self.on_progress(self._done / split.count)
        finally:
            self.totals.notes += [f"{self.run.file_name}, row {row}: {cause}" for row, cause in self._holds[:room]]

    def _shared(self, batches: Iterator[Packed]) -> Generator[parts.Result, None, None]:
        run = self.run
        ImportRun.objects.filter(pk=run.pk).update(decimal_comma=self.decimal_comma)
        with parts.keeping_parts(run):
            # Helpers begin on the first parts while the others are being stored.
            left = parts.store(run, islice(batches, 2 * self.processes))
            with side_by_side(lambda: help_with(run.pk, self.clock), min(self.processes, left) - 1):
                left += parts.store(run, batches)
                if self.use_workers:
                    parts.call_workers(run.pk, left - 1)
                while left:
                    if not parts.book_one(run.pk, self._book):
                        time.sleep(POLL_SECONDS)
                    results = parts.collect(run)
                    left -= len(results)
                    yield from results

    def _book(self, rows: Sequence[Row]) -> parts.Result:
        return _book_batch(rows, self.run, self.decimal_comma, self.clock())

    def _count(self, result: parts.Result) -> None:
        totals = self.totals
        totals.rated, totals.duplicates = totals.rated + result["rated"], totals.duplicates + result["duplicates"]
        totals.held, totals.charged = totals.held + result["held"], totals.charged + Decimal(result["charged"])
        self._holds = sorted([*self._holds, *map(tuple, result["holds"])])[:MOST_HOLDS_REPORTED]
        self._done += result["rated"] + result["duplicates"] + result["held"]


def help_with(run_id: int, clock: Callable[[], datetime], *, seconds: float = math.inf) -> bool:
    """Book parts of an import that another process has split. True if the time ran out before the parts did."""
    run, until = ImportRun.objects.get(pk=run_id), time.monotonic() + seconds
    with seldom_collecting():
        while parts.book_one(run_id, lambda rows: _book_batch(rows, run, run.decimal_comma, clock())):
            if time.monotonic() > until:
                return True
    return False


def _book_batch(rows: Sequence[Row], run: ImportRun, decimal_comma: bool | None, at: datetime) -> parts.Result:
    outcomes = import_rows(rows, source=run.source, at=at, run=run, decimal_comma=decimal_comma)
    totals = Totals().count(outcomes)
    holds = sorted((row.number, hold.cause) for row, hold in _held(rows, outcomes)) if totals.held else []
    counts = {"rated": totals.rated, "duplicates": totals.duplicates, "held": totals.held}
    return counts | {"charged": str(totals.charged), "holds": holds[:MOST_HOLDS_REPORTED]}


def check_source(source: str) -> None:
    if source == "online" or not re.fullmatch(r"\w[\w .:@/-]{0,49}", source):
        raise Refused(
            Refusal.INVALID,
            _("A source's name has 1 to 50 letters, digits, spaces or . : @ / - _, and is not “online”."),
        )


def import_rows(
    rows: Sequence[Row], *, source: str, at: datetime, run: ImportRun | None = None, decimal_comma: bool | None = None
) -> list[Outcome]:
    """Book one batch, and keep the rows that are held. One outcome for each row."""
    read = read_rows(rows, decimal_comma)

    @transaction.atomic
    def book() -> list[Outcome]:
        held_ids = ever_held(rows, source)
        decided = decided_by_staff(rows, source, held_ids)
        places = [place for place, item in enumerate(read) if type(item) is Record and place not in decided]
        records = cast("list[Record]", read if len(places) == len(read) else [read[place] for place in places])
        outcomes = book_arrivals(records, source=source, at=at)
        pairs = zip(records, outcomes, strict=True) if held_ids else ()
        ids = [record.external_id for record, outcome in pairs if record.external_id in held_ids and not outcome.hold]
        if len(places) < len(read):
            booked = dict(zip(places, outcomes, strict=True))
            outcomes = [
                booked.get(place)
                or (Outcome(hold=item) if type(item) is Hold and place not in decided else Outcome(is_duplicate=True))
                for place, item in enumerate(read)
            ]
        counts = Totals().count(outcomes)
        keep_holds(_held(rows, outcomes) if counts.held else [], booked=ids, source=source, at=at, run=run)
        if run:
            # Now and not at commit, for until then the run's row makes its other batches wait.
            connection.check_constraints()
            names = ("rated", "duplicates", "held", "charged")
            ImportRun.objects.filter(pk=run.pk).update(**{name: F(name) + getattr(counts, name) for name in names})
        return outcomes

    # Another import may be booking one of these ids on a line that this batch has not locked.
    return retrying(book)


def _open(path: Path, profile: Profile | None) -> AbstractContextManager[Table]:
    if profile:
        return open_table(path, required=profile.used_columns, layout=profile.layout)
    return open_table(path, required=REQUIRED_COLUMNS, optional=OPTIONAL_COLUMNS)


def _held(rows: Sequence[Row], outcomes: list[Outcome]) -> list[tuple[Row, Hold]]:
    return [(rows[place], outcome.hold) for place, outcome in enumerate(outcomes) if outcome.hold]
