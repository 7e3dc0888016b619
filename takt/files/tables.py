"""Opens a CSV or XLSX file, as people really save it, as a stream of rows with named cells."""

import os
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import chain, dropwhile, islice
from pathlib import Path
from typing import IO, cast

from takt.files.delimited import open_delimited
from takt.files.errors import UnreadableFile
from takt.files.header import Columns, Header
from takt.files.limits import MAX_TEXT_LENGTH
from takt.files.numbers import shows_decimal_comma
from takt.files.plain import PlainRows
from takt.files.records import Record, Sheet
from takt.files.source import is_zip, open_bytes

_SAMPLE_ROWS = 1000
_ABOVE_HEADER = "The row looks like data but stands above the header. Move the header to the top."


@dataclass(slots=True)
class Row:
    number: int
    """As an editor or a spreadsheet shows it."""
    cells: dict[str, str]
    """Every required and optional column, trimmed; empty where the file has none."""
    problem: str
    """Why the row is damaged and its cells cannot be trusted, or an empty string."""
    text: str
    """The row as found, shortened."""


class Table:
    """The rows of an open file. They can be read once."""

    def __init__(self, path: Path, stream: IO[bytes], columns: Columns, header: Header, sheet: Sheet) -> None:
        self.columns = tuple(header.positions)
        self.ignored_columns = () if header.is_implied else header.ignored
        self.ignored_sheets = sheet.ignored_sheets
        """Further sheets of a workbook that have the header too, and are not read."""
        self._path = path
        self._stream = stream
        self._size = os.fstat(stream.fileno()).st_size
        self._known = columns
        self._omits_empty_cells = sheet.omits_empty_cells
        self._progress = 0.0
        sample = list(islice(sheet.records, _SAMPLE_ROWS))
        body = [cells for number, cells, _text, problem in sample if number > header.number and not problem]
        self.decimal_comma = shows_decimal_comma(
            cells[position] for cells in body for position in header.positions.values() if position < len(cells)
        )
        """Whether the first rows write amounts with a decimal comma or a point; None if they show neither, or both."""
        # Empty cells beyond the header are padding only if the rows agree on them. In a single row they come from a
        # separator inside a value, as in 0,50, which has moved every later cell.
        lengths = [len(cells) for cells in body if len(cells) >= header.width]
        self._padded_width = min(lengths) if len(lengths) > 1 else 0
        self._sampled_to = sample[-1][0] if sample else 0
        self._plain_rows, self._is_in_bulk = sheet.plain_rows, False
        self._rows = self._read(header, chain(sample, sheet.records))

    def __iter__(self) -> Iterator[Row]:
        return cast("Iterator[Row]", self._rows)

    def in_bulk(self) -> Iterator[Row | PlainRows]:
        """In place of iterating: the same rows, of which plain ones come many at a time."""
        self._is_in_bulk = True
        return self._rows

    def progress(self) -> float:
        """The share of the file that has been read, from 0 to 1."""
        if not self._stream.closed:
            self._progress = max(self._progress, min(self._stream.tell() / self._size, 1.0))
        return self._progress

    def _read(self, header: Header, records: Iterator[Record]) -> Iterator[Row | PlainRows]:
        with _naming(self._path):
            if header.is_implied:
                records = dropwhile(_is_title, records)
            else:
                yield from self._above(header, records)
            current: Header | None = header
            while current:
                current.check()
                current = yield from self._below(current, records)
        self._progress = 1.0

    def _above(self, header: Header, records: Iterator[Record]) -> Iterator[Row]:
        """Passes over titles, but not over data: sorting a sheet can move its header down."""
        required = [header.positions[name] for name in self._known.required]
        for number, cells, text, _problem in records:
            if number >= header.number:
                return
            filled = sum(position < len(cells) and cells[position] != "" for position in required)
            if filled > max(len(required) / 2, 2):
                yield Row(number, dict.fromkeys(self._known.names, ""), _ABOVE_HEADER, text[:MAX_TEXT_LENGTH])

    def _below(self, header: Header, records: Iterator[Record]) -> Generator[Row | PlainRows, None, Header | None]:
        """Reads up to the next header and returns it: files that were joined may order their columns differently."""
        width, positions = header.width, tuple(header.positions.items())
        blank = dict.fromkeys(self._known.names, "")
        all_positions = tuple((name, header.positions.get(name)) for name in self._known.names)
        spellings = {
            spelling
            for name, position in positions
            for spelling in (name, name.upper(), name.title(), header.cells[position])
        }
        for number, cells, text, damage in records:
            if not spellings.isdisjoint(cells) and not (again := self._known.read_header(number, cells)).missing:
                return again
            problem = damage
            if len(cells) != width:
                problem = problem or self._width_problem(header, width, cells)
                cells.extend([""] * (width - len(cells)))
            named = blank.copy()
            for name, position in positions:
                named[name] = cells[position]
            yield Row(number, named, problem, text[:MAX_TEXT_LENGTH])
            if self._is_in_bulk and self._plain_rows and number >= self._sampled_to:
                yield from self._plain_rows(width, all_positions, self._known.header_word)
        return None

    def _width_problem(self, header: Header, width: int, cells: list[str]) -> str:
        if header.is_implied and len(cells) > width:
            return ""
        fits = self._omits_empty_cells or width <= len(cells) <= max(len(header.cells), self._padded_width)
        if fits and not any(cells[width:]):
            return ""
        if len(cells) < width:
            return f"The row has only {len(cells)} of the header's {width} cells, so it may be cut off. Complete it."
        return (
            f"The row has {len(cells)} cells but the header names {width}. "
            "Remove the extra cells, or put quotes around a value that contains the separator."
        )


@contextmanager
def open_table(
    path: Path, *, required: Sequence[str], optional: Sequence[str] = (), layout: Sequence[str] = ()
) -> Iterator[Table]:
    """Raises UnreadableFile before the first row, except for a workbook's bad XML or a bad header further down.

    With a `layout`, the file needs no header: its rows begin with those columns, and may have more.
    """
    columns = Columns(required, optional, layout)
    with ExitStack() as stack:
        with _naming(path):
            stream = stack.enter_context(open_bytes(path))
            if is_zip(stream):
                from takt.files.workbook import open_workbook as open_format  # openpyxl is slow to import
            else:
                open_format = open_delimited
            header, sheet = stack.enter_context(open_format(stream, columns))
            if header is None:
                raise UnreadableFile(f"The file is empty. It needs a header with the columns {', '.join(required)}.")
            if layout and not header.positions:
                raise UnreadableFile(f"No row has the {len(layout)} columns {', '.join(layout)}.")
            header.check()
            table = Table(path, stream, columns, header, sheet)
        yield table


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except UnreadableFile as error:
        raise UnreadableFile(f"{path}: {error}") from error


def _is_title(record: Record) -> bool:
    _number, cells, _text, problem = record
    return not problem and not any(cells[1:])
