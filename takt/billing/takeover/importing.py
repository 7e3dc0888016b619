"""Importing a lines file. Each row stands alone, and one that was taken over before changes nothing.

Rows that have nothing to do with each other are taken over in groups, side by side. The result and the report are
those of going through the file row by row.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from datetime import datetime
from functools import partial
from multiprocessing.sharedctypes import RawArray
from pathlib import Path

from takt.billing.takeover.continuing import take_over_all
from takt.billing.takeover.rows import OPTIONAL_COLUMNS, REQUIRED_COLUMNS, LineRow, read_line
from takt.core.dates import day_of
from takt.core.db import retrying
from takt.core.grouping import grouped
from takt.core.processes import side_by_side
from takt.core.refusals import Refused
from takt.files.errors import BadValue, UnreadableFile
from takt.files.report import Report
from takt.files.tables import Row, Table, open_table

ROWS_IN_MEMORY = 10_000
ROWS_A_TRANSACTION = 200
MOST_PROCESSES = 8
"""Each holds two advisory locks for a row, and PostgreSQL has room for about 6,400 locks by default."""
_UNTRIED, _IMPORTED, _ALREADY_THERE, _REFUSED = range(4)


def import_lines(
    path: Path, *, at: datetime, on_progress: Callable[[float], None] = lambda _share: None, processes: int = 1
) -> Report:
    """Raises `UnreadableFile`."""
    with open_table(path, required=REQUIRED_COLUMNS, optional=OPTIONAL_COLUMNS) as table:
        report, before = Report.about(table), 0.0
        for rows in _stretches(table):
            stretch, after = _Stretch(rows, at, decimal_comma=table.decimal_comma), table.progress()
            for share in stretch.take_over(processes):
                on_progress(before + (after - before) * share)
            stretch.tell(report)
            before = after
    return report


def take_over(row: LineRow, *, at: datetime) -> bool:
    """False if this very row was taken over before."""
    return take_over_all([row], at=at)[0]


def _stretches(table: Table) -> Iterator[list[Row]]:
    """The rows before any damage to the file still count."""
    rows: list[Row] = []
    try:
        for row in table:
            rows.append(row)
            if len(rows) == ROWS_IN_MEMORY:
                yield rows
                rows = []
    except UnreadableFile:
        yield rows
        raise
    yield rows


class _Stretch:
    """Rows of the file, known by their places, and what has become of each."""

    def __init__(self, rows: list[Row], at: datetime, *, decimal_comma: bool | None) -> None:
        self._rows, self._at = rows, at
        self._outcomes = RawArray("b", len(rows))  # Shared with the helpers.
        self._read: dict[int, LineRow] = {}
        self._causes: dict[int, str] = {}
        for place, row in enumerate(rows):
            try:
                if row.problem:
                    raise BadValue(row.problem)
                self._read[place] = read_line(row.cells, today=day_of(at), decimal_comma=decimal_comma)
            except (BadValue, Refused) as error:
                self._refuse(place, error)

    def take_over(self, processes: int) -> Iterator[float]:
        """Yields the share that is done, between transactions."""
        for wave in self._waves():
            groups = _groups(wave)
            count = min(processes, MOST_PROCESSES, len(groups))
            with ExitStack() as helpers:
                for helper in range(1, count):
                    helpers.enter_context(side_by_side(partial(self._attempt, *groups[helper::count]), 1))
                yield from self._step_through(groups[::count])
            # A helper may have died, and it cannot say why it refused a row.
            yield from self._step_through(_groups([place for place in wave if self._outcomes[place] == _UNTRIED]))
            self._attempt(*([p] for p in wave if self._outcomes[p] == _REFUSED and p not in self._causes))
        yield 1.0

    def tell(self, report: Report) -> None:
        report.imported += bytes(self._outcomes).count(_IMPORTED)
        report.already_there += bytes(self._outcomes).count(_ALREADY_THERE)
        for place, cause in sorted(self._causes.items()):
            report.refuse(self._rows[place], cause)

    def _waves(self) -> list[list[int]]:
        """Each row comes in a later wave than the earlier rows on which it depends."""
        latest: dict[object, int] = {}
        waves = {}
        for place, row in self._read.items():
            waves[place] = 1 + max(latest.get(claim, 0) for claim in row.claims)
            latest |= dict.fromkeys(row.claims, waves[place])
        return list(grouped(waves, waves.__getitem__).values())

    def _step_through(self, groups: list[list[int]]) -> Iterator[float]:
        for group in groups:
            self._attempt(group)
            yield 1 - bytes(self._outcomes).count(_UNTRIED) / len(self._rows)

    def _attempt(self, *groups: list[int]) -> None:
        """A group that is refused is halved until the cause is alone."""
        for group in groups:
            try:
                are_new = retrying(partial(take_over_all, [self._read[place] for place in group], at=self._at))
            except (BadValue, Refused) as error:
                if half := len(group) // 2:
                    self._attempt(group[:half], group[half:])
                else:
                    self._refuse(group[0], error)
            else:
                for place, is_new in zip(group, are_new, strict=True):
                    self._outcomes[place] = _IMPORTED if is_new else _ALREADY_THERE

    def _refuse(self, place: int, error: Exception) -> None:
        self._outcomes[place], self._causes[place] = _REFUSED, str(error)


def _groups(places: list[int]) -> list[list[int]]:
    return [places[start : start + ROWS_A_TRANSACTION] for start in range(0, len(places), ROWS_A_TRANSACTION)]
