"""Sorting a file's rows by line, on disk, so that each line is fetched, debited and saved once and not for each row."""

import heapq
import re
from array import array
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, count, islice, repeat
from operator import itemgetter
from typing import IO, Any, NamedTuple

from takt.billing.usage.packing import END_DIGITS, FIRST_PLACE, PLACE_DIGITS, ROWS, Packer, plain_row, unpack
from takt.files.plain import PlainRows
from takt.files.tables import Row

__all__ = ["LANES", "Packed", "Split", "unpack"]

_ENDS = 100_000
"""Every spelling of a number ends in the same five digits, so those stand for it."""
LANES = 250
"""Rows wait in so many piles, each for a stretch of ends. Neighbours are booked together, as they share index pages."""
_ENDS_A_PILE = _ENDS // LANES
_ID_PILES = 64
_ROWS_IN_MEMORY = 20_000
_FILE_ORDER = _ENDS
"""The lane of batches that keep the order of the file, as they may hold one id under several numbers."""
_LAST_FIVE = itemgetter(slice(-5, None))
_NOT_A_DIGIT = re.compile("[^0-9]")
_AROUND_AN_ID = "='\" \u200b\u200e\u200f\ufeff"
"""What spreadsheets and pasting add, and reading takes off again."""


class Packed(NamedTuple):
    lane: int
    """Batches of one lane share lines, and must be booked in their order."""
    rows: bytes


class _Piles:
    """Growing heaps in one file, with only the top of each in memory."""

    def __init__(self, file: IO[bytes], count: int, encode: Callable[[list[Any]], bytes]) -> None:
        self._file, self._encode = file, encode
        self.tops: list[list[Any]] = [[] for _pile in range(count)]
        self.sizes = [0] * count
        self._chunks = [array("q") for _pile in range(count)]

    def put_away(self) -> None:
        offset = self._file.seek(0, 2)
        for pile, top in enumerate(self.tops):
            if top:
                size = self._file.write(self._encode(top))
                self._chunks[pile].extend((offset, size))
                self.sizes[pile], offset = self.sizes[pile] + len(top), offset + size
                top.clear()

    def read(self, pile: int) -> Iterator[bytes]:
        for offset, size in zip(self._chunks[pile][::2], self._chunks[pile][1::2], strict=True):
            self._file.seek(offset)
            yield self._file.read(size)


class Split:
    """All rows of a number go to one lane, in the order of the file."""

    def __init__(self, spool: IO[bytes]) -> None:
        self.count = 0
        self._spool, self._packer = spool, Packer()
        self._rows = _Piles(spool, LANES, _joined)
        self._ids = _Piles(spool, _ID_PILES, lambda sightings: array("q", sightings).tobytes())
        self._latecomers: set[int] = set()
        self._in_memory = 0

    def take(self, rows: Iterable[Row | PlainRows]) -> None:
        """They all have the same columns."""
        try:
            for some in rows:
                if isinstance(some, Row):
                    self._take_one(some)
                else:
                    self._take_plain(some)
        finally:
            self._put_away()
            self._latecomers = set(self._find_latecomers())

    def _take_one(self, row: Row) -> None:
        self._pile_up(row.number, "", [self._packer.text_of(row)], [row.cells["id"]], [_end_of(row.cells["msisdn"])])

    def _take_plain(self, rows: PlainRows) -> None:
        first_number, lines, layout = rows
        if mark := self._packer.mark_of(layout):
            columns = layout.columns(lines)
            self._pile_up(first_number, mark, lines, columns["id"], _ends_of(columns["msisdn"]))
        else:
            for number, line in enumerate(lines, first_number):
                self._take_one(plain_row(number, line, layout))

    def _pile_up(self, first_number: int, mark: str, texts: list[str], ids: list[str], ends: Iterable[int]) -> None:
        rows, sightings = self._rows.tops, self._ids.tops
        codes = map(hash, map(str.strip, ids, repeat(_AROUND_AN_ID)))
        for number, text, code, end in zip(count(FIRST_PLACE + first_number), texts, codes, ends):
            place = end * ROWS + number
            rows[end // _ENDS_A_PILE].append(f"{place}{mark}{text}")
            sightings[code % _ID_PILES] += code, place
        self._in_memory += len(texts)
        if self._in_memory >= _ROWS_IN_MEMORY:
            self._put_away()

    def _put_away(self) -> None:
        self._rows.put_away()
        self._ids.put_away()
        self.count, self._in_memory = self.count + self._in_memory, 0

    def batches(self, size: int) -> Iterator[Packed]:
        """A batch ends between two numbers, unless one of them fills it. Its lane is its first number's end."""
        if self.count <= size:
            self._latecomers.clear()
            yield from self._in_file_order(range(LANES), size, late=False)
            return
        lines = chain.from_iterable(map(self._sorted, range(LANES)))
        waiting: list[str] = []
        while waiting := waiting + list(islice(lines, size + 1 - len(waiting))):
            cut = (bisect_left(waiting, waiting[size][:END_DIGITS]) if len(waiting) > size else 0) or size
            yield Packed(int(waiting[0][1:END_DIGITS]), self._packer.pack(waiting[:cut]))
            del waiting[:cut]

    def late_batches(self, size: int) -> Iterator[Packed]:
        """Rows whose id came earlier with another number. They go last, so that the first in the file wins."""
        piles = sorted({place // ROWS % _ENDS // _ENDS_A_PILE for place in self._latecomers})
        yield from self._in_file_order(piles, size, late=True)

    def _in_file_order(self, piles: Iterable[int], size: int, *, late: bool) -> Iterator[Packed]:
        each = [chain.from_iterable(self._chunks_of(pile, late=late)) for pile in piles]
        lines = heapq.merge(*each, key=itemgetter(slice(END_DIGITS, PLACE_DIGITS)))
        while some := list(islice(lines, size)):
            yield Packed(_FILE_ORDER, self._packer.pack(some))

    def _sorted(self, pile: int) -> Iterable[str]:
        lines = chain.from_iterable(self._chunks_of(pile, late=False))
        if self._rows.sizes[pile] <= _ROWS_IN_MEMORY:
            return sorted(lines)
        by_end = _Piles(self._spool, _ENDS_A_PILE, _joined)
        while some := list(islice(lines, _ROWS_IN_MEMORY)):
            for line in some:
                by_end.tops[int(line[:END_DIGITS]) % _ENDS_A_PILE].append(line)
            by_end.put_away()
        return (line for end in range(_ENDS_A_PILE) for chunk in by_end.read(end) for line in _lines(chunk))

    def _chunks_of(self, pile: int, *, late: bool) -> Iterator[list[str]]:
        for lines in map(_lines, self._rows.read(pile)):
            if self._latecomers:
                yield [line for line in lines if (int(line[:PLACE_DIGITS]) in self._latecomers) == late]
            else:
                yield lines

    def _find_latecomers(self) -> Iterator[int]:
        for pile in range(_ID_PILES):
            sightings = array("q", b"".join(self._ids.read(pile)))
            codes, first_ends = sightings[::2], dict[int, int]()
            if len(set(codes)) < len(codes):
                for code, place in zip(codes, sightings[1::2], strict=True):
                    if first_ends.setdefault(code, place // ROWS) != place // ROWS:
                        first_ends[code] = -1  # Nor may a later row of the first number overtake this one.
                        yield place


def _end_of(msisdn: str) -> int:
    digits = msisdn[-5:]
    return int(digits if digits.isdecimal() else _NOT_A_DIGIT.sub("", msisdn)[-5:] or 0)


def _ends_of(msisdns: list[str]) -> Iterator[int]:
    ends = list(map(_LAST_FIVE, msisdns))
    return map(int, ends) if all(map(str.isdecimal, ends)) else map(_end_of, msisdns)


def _joined(lines: list[str]) -> bytes:
    return "\n".join(lines).encode()


def _lines(chunk: bytes) -> list[str]:
    return chunk.decode().split("\n")
