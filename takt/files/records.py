"""What the readers of each format hand over, before columns have names."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from takt.files.limits import MAX_ROW_LENGTH
from takt.files.plain import PlainRows, Positions

Record = tuple[int, list[str], str, str]
"""A non-empty row's number, trimmed cells, text and problem. It is a plain tuple because there are millions."""

TOO_LONG = f"The row is longer than the limit of {MAX_ROW_LENGTH} characters. Check it for missing line breaks."


@dataclass(frozen=True, slots=True)
class Sheet:
    """The part of a file that holds the table."""

    records: Iterator[Record]
    omits_empty_cells: bool = False
    ignored_sheets: tuple[str, ...] = ()
    plain_rows: Callable[[int, Positions, str], Iterator[PlainRows]] | None = None
    """Takes the plain rows that come next out of `records`, given their width, positions and a header's word."""
