"""Rows as machines write them, which can be cut into cells many at a time."""

from collections.abc import Iterable, Sequence
from itertools import repeat
from string import ascii_letters, digits
from typing import NamedTuple

from takt.files.limits import MAX_TEXT_LENGTH

Positions = tuple[tuple[str, int | None], ...]
"""Of every column that the import knows. None where the file has no such column."""

_SPACES = " \t\v\f\x1c\x1d\x1e\x1f"
"""What `str.strip` takes off a line of ASCII."""
_SIGNS = bytes(code for code in range(128) if chr(code) not in f"{ascii_letters}{digits}\n")


class Layout(NamedTuple):
    delimiter: str
    width: int
    positions: Positions

    def is_plain(self, lines: Sequence[str], header_word: str) -> bool:
        """Whether each is a whole, short row of ASCII without quotes, and neither empty nor a header.

        Every header has the `header_word` among its letters.
        """
        text = "".join(lines)
        if '"' in text or "\0" in text or not text.isascii() or not text.endswith("\n"):
            return False
        letters = b"\n" + text.encode().translate(None, _SIGNS).lower()
        return (
            max(map(len, lines)) <= MAX_TEXT_LENGTH
            and set(map(str.count, lines, repeat(self.delimiter))) == {self.width - 1}
            and b"\n\n" not in letters
            and header_word.encode() not in letters
        )

    def columns(self, lines: Iterable[str]) -> dict[str, list[str]]:
        """The trimmed cells of plain lines, which come without their line ends."""
        delimiter, width, positions = self
        text = delimiter.join(lines)
        cells = text.split(delimiter)
        if any(space in text for space in _SPACES if space != delimiter):
            cells = list(map(str.strip, cells))
        return {name: [""] * (len(cells) // width) if at is None else cells[at::width] for name, at in positions}


class PlainRows(NamedTuple):
    """Rows that follow each other in the file, not yet cut into cells."""

    first_number: int
    lines: list[str]
    layout: Layout
