"""Recognises the header row, however its names are spelled."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from takt.files.errors import UnreadableFile, quoted
from takt.files.limits import MAX_ROWS_ABOVE_HEADER
from takt.files.records import Record

_NOT_ALPHANUMERIC = re.compile(r"[\W_]+")


@dataclass(frozen=True, slots=True)
class Header:
    """A row read as a header. It is a usable one if no column is missing."""

    number: int
    cells: list[str]
    positions: dict[str, int]
    missing: tuple[str, ...]
    duplicates: tuple[str, ...]
    ignored: tuple[str, ...]

    @property
    def is_implied(self) -> bool:
        """Whether it is a known layout's, and stands in no row of the file."""
        return self.number == 0

    @property
    def width(self) -> int:
        """The number of columns up to the last that has a name."""
        return max(position for position, cell in enumerate(self.cells, 1) if cell)

    def check(self) -> None:
        if self.missing and not self.positions:
            raise UnreadableFile(
                f"No header was found; the file begins with {quoted(', '.join(self.cells))}. "
                f"Add a first row that names the columns {', '.join(self.missing)}."
            )
        if self.missing:
            raise UnreadableFile(
                f"The header in row {self.number} lacks {', '.join(self.missing)}. It has "
                f"{', '.join(quoted(cell) for cell in self.cells[:30] if cell)}. Add or rename columns."
            )
        if self.duplicates:
            raise UnreadableFile(
                f"The header in row {self.number} has {', '.join(self.duplicates)} more than once. "
                "Remove or rename the extra column."
            )


class Columns:
    """The columns that an import knows. `layout` names all columns, in order, of a file that may have no header."""

    def __init__(self, required: Sequence[str], optional: Sequence[str], layout: Sequence[str] = ()) -> None:
        self.layout = list(layout)
        self.required = tuple(required)
        self.names = (*required, *optional)
        self._by_key = {_key(name): name for name in self.names}
        self.header_word = max(map(_key, required), key=len, default="")
        """What every header has among its letters, however it is spelled."""

    def read_header(self, number: int, cells: list[str]) -> Header:
        names = [self._by_key.get(_key(cell)) for cell in cells]
        positions = {name: position for position, name in enumerate(names) if name}
        return Header(
            number=number,
            cells=cells,
            positions=positions,
            missing=tuple(name for name in self.required if name not in positions),
            duplicates=tuple(name for name in positions if names.count(name) > 1),
            ignored=tuple(cell for cell, name in zip(cells, names, strict=True) if cell and not name),
        )

    def find_header(self, records: Iterable[Record]) -> Header | None:
        """The first row with every required column, or else the nearest miss. None if there are no rows."""
        misses = []
        for number, cells, _text, _problem in islice(records, MAX_ROWS_ABOVE_HEADER + 1):
            header = self.read_header(number, cells)
            if not header.missing:
                return header
            misses.append(header)
        if self.layout and misses and not any(len(miss.positions) > 1 for miss in misses):
            implied = self.read_header(0, self.layout)
            if any(len(miss.cells) > max(implied.positions.values()) for miss in misses):
                return implied
        return nearest(misses)


def nearest(headers: Iterable[Header | None]) -> Header | None:
    """The first complete header, or else the one with most known columns."""
    found = [header for header in headers if header]
    complete = (header for header in found if not header.missing)
    return next(complete, None) or max(found, key=lambda header: len(header.positions), default=None)


def _key(name: str) -> str:
    return _NOT_ALPHANUMERIC.sub("", unicodedata.normalize("NFKC", name).casefold())
