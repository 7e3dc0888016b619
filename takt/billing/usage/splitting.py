"""Sorting a file's rows by line, on disk, so that each line is fetched, debited and saved once and not for each row."""

import heapq
import re
import zlib
from array import array
from collections.abc import Iterable, Iterator
from itertools import islice
from operator import itemgetter
from struct import Struct
from typing import IO, NamedTuple

import orjson

from takt.files.tables import Row

LANES = 499
"""A prime, so that numbers in steps of ten or a hundred spread too."""
_ID_PILES = 64
_CHUNK_BYTES = 8192
_ENDS = 100_000
"""Every spelling of a number ends in the same five digits, so those stand for it."""
_SIGHTING = Struct("qq")
"""The hash of an id, then the row's number times `_ENDS` plus its end."""
_END_OF_LINE = itemgetter(slice(7))
_NOT_A_DIGIT = re.compile("[^0-9]")
_AROUND_AN_ID = "='\" \u200b\u200e\u200f\ufeff"
"""What spreadsheets and pasting add, and reading takes off again."""
_FILE_ORDER = 3 * LANES
"""The lane of batches that keep the order of the file, as they may hold one id under several numbers."""


class Packed(NamedTuple):
    lane: int
    """Batches of one lane share lines, and must be booked in their order."""
    rows: bytes


class _Piles:
    """Growing heaps of bytes in one file, with only the top of each in memory."""

    def __init__(self, file: IO[bytes], count: int) -> None:
        self._file = file
        self.tops = [bytearray() for _pile in range(count)]
        self._chunks = [array("q") for _pile in range(count)]

    def put_away(self, pile: int) -> None:
        top = self.tops[pile]
        self._chunks[pile].extend((self._file.seek(0, 2), len(top)))
        self._file.write(top)
        top.clear()

    def read(self, pile: int) -> Iterator[bytes]:
        for offset, size in zip(self._chunks[pile][::2], self._chunks[pile][1::2], strict=True):
            self._file.seek(offset)
            yield self._file.read(size)
        yield bytes(self.tops[pile])


class Split:
    """All rows of a number go to one lane, in the order of the file."""

    def __init__(self, spool: IO[bytes]) -> None:
        self.count = 0
        self._rows, self._ids = _Piles(spool, LANES), _Piles(spool, _ID_PILES)
        self._sizes = [0] * LANES
        self._columns: tuple[str, ...] = ()
        self._latecomers: set[int] = set()

    def take(self, rows: Iterable[Row]) -> None:
        """They all have the same columns."""
        lanes, ids, sizes, cells = self._rows.tops, self._ids.tops, self._sizes, {}
        dumps, as_line = orjson.dumps, orjson.OPT_APPEND_NEWLINE
        try:
            for row in rows:
                cells = row.cells
                digits = cells["msisdn"][-5:]
                end = int(digits if digits.isdecimal() else _NOT_A_DIGIT.sub("", cells["msisdn"])[-5:] or 0)
                lane = end % LANES
                sizes[lane] += 1
                top = lanes[lane]
                top += dumps((_ENDS + end, row.number, row.problem, row.text, *cells.values()), option=as_line)
                if len(top) > _CHUNK_BYTES:
                    self._rows.put_away(lane)
                code = hash(cells["id"].strip(_AROUND_AN_ID))
                top = ids[code % _ID_PILES]
                top += _SIGHTING.pack(code, row.number * _ENDS + end)
                if len(top) > _CHUNK_BYTES:
                    self._ids.put_away(code % _ID_PILES)
        finally:
            self._columns, self.count = tuple(cells), sum(sizes)
            self._latecomers = set(self._find_latecomers())

    def batches(self, size: int) -> Iterator[Packed]:
        """Small lanes are joined, and a large one is cut."""
        if self.count <= size:
            self._latecomers.clear()
            yield from self._in_file_order(range(LANES), size, late=False)
            return
        joined: list[bytes] = []
        for lane in range(LANES):
            lines = self._lines_of(lane, late=False)
            if self._sizes[lane] > size:
                yield from self._cut(lane, lines, size)
                continue
            if len(joined) + self._sizes[lane] > size:
                yield self._packed(LANES + lane, joined)
                joined = []
            joined += lines
        if joined:
            yield self._packed(2 * LANES, joined)

    def late_batches(self, size: int) -> Iterator[Packed]:
        """Rows whose id came earlier with another number. They go last, so that the first in the file wins."""
        lanes = sorted({place % _ENDS % LANES for place in self._latecomers})
        yield from self._in_file_order(lanes, size, late=True)

    def _in_file_order(self, lanes: Iterable[int], size: int, *, late: bool) -> Iterator[Packed]:
        lines = heapq.merge(*[self._lines_of(lane, late=late) for lane in lanes], key=lambda row: orjson.loads(row)[1])
        return self._cut(_FILE_ORDER, iter(lines), size)

    def _find_latecomers(self) -> Iterator[int]:
        for pile in range(_ID_PILES):
            sightings = array("q", b"".join(self._ids.read(pile)))
            codes, first_ends = sightings[::2], dict[int, int]()
            if len(set(codes)) < len(codes):
                for code, place in zip(codes, sightings[1::2], strict=True):
                    if first_ends.setdefault(code, place % _ENDS) != place % _ENDS:
                        first_ends[code] = -1  # Nor may a later row of the first number overtake this one.
                        yield place

    def _lines_of(self, lane: int, *, late: bool) -> Iterator[bytes]:
        for chunk in self._rows.read(lane):
            lines = chunk.splitlines()
            if self._latecomers:
                lines = [line for line in lines if self._is_late(line) == late]
            yield from lines

    def _is_late(self, line: bytes) -> bool:
        end, number, *_rest = orjson.loads(line)
        return number * _ENDS + end - _ENDS in self._latecomers

    def _cut(self, lane: int, lines: Iterator[bytes], size: int) -> Iterator[Packed]:
        while some := list(islice(lines, size)):
            yield self._packed(lane, some)

    def _packed(self, lane: int, lines: list[bytes]) -> Packed:
        if lane != _FILE_ORDER:
            lines.sort(key=_END_OF_LINE)  # A line's rows are then at hand together, in memory and in the table.
        return Packed(lane, zlib.compress(b"[%b,%b]" % (orjson.dumps(self._columns), b",".join(lines)), 1))


def unpack(packed: bytes) -> list[Row]:
    columns, *rows = orjson.loads(zlib.decompress(packed))
    return [Row(row[1], dict(zip(columns, row[4:], strict=True)), row[2], row[3]) for row in rows]
