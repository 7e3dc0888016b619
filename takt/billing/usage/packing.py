"""A row as one line of text, which sorts by its place, and a batch of such lines as bytes.

After the place comes a letter for the layout and the row as the file has it, or else a JSON array.
"""

import zlib
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter
from string import ascii_lowercase

import orjson

from takt.files.grid import Grid
from takt.files.plain import Layout
from takt.files.tables import Row

ROWS = 10**10
FIRST_PLACE = 10**15
"""A row's place is this, plus the last five digits of its phone number times `ROWS`, plus its number in the file."""
PLACE_DIGITS, END_DIGITS = 16, 6
_AS_JSON = "["
_MARK, _TEXT = itemgetter(PLACE_DIGITS), itemgetter(slice(PLACE_DIGITS + 1, None))


class Packer:
    """For rows that all have the same columns."""

    def __init__(self) -> None:
        self._names: tuple[str, ...] = ()
        self._marks: dict[Layout, str] = {}

    def mark_of(self, layout: Layout) -> str:
        """Empty once the letters have run out."""
        if layout not in self._marks and len(self._marks) < len(ascii_lowercase):
            self._marks[layout] = ascii_lowercase[len(self._marks)]
        return self._marks.get(layout, "")

    def text_of(self, row: Row) -> str:
        self._names = self._names or tuple(row.cells)
        return orjson.dumps((row.problem, row.text, *row.cells.values())).decode()

    def pack(self, lines: list[str]) -> bytes:
        head = orjson.dumps((self._names, {mark: tuple(layout) for layout, mark in self._marks.items()}))
        return zlib.compress("\n".join([head.decode(), *lines]).encode(), 1)


def unpack(packed: bytes) -> Grid:
    head, *lines = zlib.decompress(packed).decode().split("\n")
    names, marked = orjson.loads(head)
    layouts = {mark: Layout(*layout) for mark, layout in marked.items()}

    def row_at(place: int) -> Row:
        line = lines[place]
        number = int(line[END_DIGITS:PLACE_DIGITS])
        if layout := layouts.get(_MARK(line)):
            return plain_row(number, _TEXT(line), layout)
        problem, text, *cells = orjson.loads(line[PLACE_DIGITS:])
        return Row(number, dict(zip(names, cells, strict=True)), problem, text)

    columns: dict[str, list[str]] = defaultdict(list)
    problems: list[str] = []
    for mark, run in groupby(lines, _MARK):
        texts = list(map(_TEXT, run))
        found, own_problems = _from_json(texts, names) if mark == _AS_JSON else (layouts[mark].columns(texts), ())
        for name, cells in found.items():
            columns[name] += cells
        problems += own_problems or [""] * len(texts)
    damaged = [place for place, problem in enumerate(problems) if problem] if any(problems) else []
    return Grid(len(lines), dict(columns), damaged, row_at)


def plain_row(number: int, text: str, layout: Layout) -> Row:
    return Row(number, {name: cell for name, (cell,) in layout.columns([text]).items()}, "", text)


def _from_json(texts: list[str], names: list[str]) -> tuple[dict[str, list[str]], Sequence[str]]:
    problems, _texts, *columns = zip(*orjson.loads(f"[[{',['.join(texts)}]"), strict=True)
    return dict(zip(names, map(list, columns), strict=True)), problems
