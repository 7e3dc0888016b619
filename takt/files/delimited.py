"""Reads CSV line by line, so that damage to one row stays in that row."""

import csv
import io
import re
import unicodedata
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain, islice, repeat
from typing import IO

from takt.files.encoding import detect_encoding, encoding_problem
from takt.files.errors import UnreadableFile
from takt.files.header import Columns, Header, nearest
from takt.files.limits import MAX_LINES_PER_ROW, MAX_ROW_LENGTH
from takt.files.plain import Layout, PlainRows, Positions
from takt.files.records import TOO_LONG, Record, Sheet

_Line = tuple[int, str, str]
"""Number, text and problem."""

_DELIMITERS = ",;\t|"
_LINES_AT_ONCE = 500
_DECLARED_DELIMITER = re.compile(r'"?sep=(.)', re.IGNORECASE)
_CONTROL_CHARACTERS = re.compile("[\x00-\x08\x0e-\x1f\ufffd]")
_DOS_END_OF_FILE = "\x1a"
_NUL = "The row has NUL bytes (shown as ␀), so the file was damaged there. Export it again."
_BAD_QUOTES = "The row has a quotation mark that is not closed, or text after a closing one. Correct the quotes."


@contextmanager
def open_delimited(stream: IO[bytes], columns: Columns) -> Iterator[tuple[Header | None, Sheet]]:
    with io.TextIOWrapper(stream, detect_encoding(stream), errors="replace") as text:
        start = text.read(1024)
        headers = {
            delimiter: columns.find_header(_Splitter(text, delimiter, len(columns.required)))
            for delimiter in _delimiters(start)
        }
        header = nearest(headers.values())
        if header and not header.positions and len(_CONTROL_CHARACTERS.findall(start)) > len(start) / 20:
            raise UnreadableFile("This is a binary file, not a table. Export the table as CSV or XLSX.")
        delimiter = next(delimiter for delimiter, found in headers.items() if found is header)
        splitter = _Splitter(text, delimiter, header.width if header else 0)
        yield header, Sheet(iter(splitter), plain_rows=splitter.plain_rows if delimiter in _DELIMITERS else None)


def _delimiters(start: str) -> str:
    declared = _DECLARED_DELIMITER.match(start)
    return (declared[1].strip('"') if declared else "") + _DELIMITERS


class _Lines:
    def __init__(self, text: io.TextIOWrapper) -> None:
        text.seek(0)
        self.number, self._encoding = 0, text.encoding
        self._unread = iter(partial(text.readline, MAX_ROW_LENGTH + 1), "")
        self._put_back: deque[str] = deque()

    def __iter__(self) -> Iterator[_Line]:
        while line := self._read():
            self.number += 1
            problem = ""
            if not line.isascii():
                problem = encoding_problem(line, self._encoding)
            if len(line) > MAX_ROW_LENGTH and not line.endswith("\n"):
                problem = TOO_LONG
                while (rest := self._read()) and not rest.endswith("\n"):
                    pass
            if "\0" in line:
                line, problem = line.replace("\0", "␀"), _NUL
            if not line.isascii():
                # Files that were joined together have a byte-order mark at each seam.
                line = unicodedata.normalize("NFC", line.lstrip("\ufeff"))
            if line != _DOS_END_OF_FILE:
                yield self.number, line.rstrip("\n"), problem

    def _read(self) -> str:
        return self._put_back.popleft() if self._put_back else next(self._unread, "")

    def take_while(self, all_fit: Callable[[list[str]], bool]) -> list[str]:
        """Some of the lines that come next, as they are but for their ends."""
        waiting = self._put_back
        taken = [] if waiting else list(islice(self._unread, _LINES_AT_ONCE))
        if not (taken and all_fit(taken)):
            waiting += taken
            taken = []
            while waiting and all_fit([waiting[0]]):
                taken.append(waiting.popleft())
        self.number += len(taken)
        return list(map(str.removesuffix, taken, repeat("\n")))


class _Splitter:
    """Splits a text's lines into records, of which a whole one has at least `width` cells."""

    def __init__(self, text: io.TextIOWrapper, delimiter: str, width: int) -> None:
        self._source = _Lines(text)
        self._lines = iter(self._source)
        self._ahead: deque[_Line] = deque()
        self._delimiter = delimiter
        self._width = width
        self._dialect = csv.reader((), delimiter=delimiter, skipinitialspace=delimiter != " ", strict=True).dialect
        self._padding = re.compile(f'" +(?={re.escape(delimiter)}|$)')

    def __iter__(self) -> Iterator[Record]:
        ahead, lines, delimiter = self._ahead, self._lines, self._delimiter
        while line := ahead.popleft() if ahead else next(lines, None):
            number, text, problem = line
            if '"' in text:
                cells, text, problem = self._split_quoted(text, problem)
            else:
                cells = text.split(delimiter)
            cells = list(map(str.strip, cells))
            if problem or any(cells):
                yield number, cells, text, problem

    def plain_rows(self, width: int, positions: Positions, header_word: str) -> Iterator[PlainRows]:
        layout = Layout(self._delimiter, width, positions)
        while not self._ahead and (lines := self._source.take_while(lambda some: layout.is_plain(some, header_word))):
            yield PlainRows(self._source.number + 1 - len(lines), lines, layout)

    def _split_quoted(self, text: str, problem: str) -> tuple[list[str], str, str]:
        cells = self._parse(text) or self._parse(self._padding.sub('"', text))
        if cells:
            return cells, text, problem
        joined = None if problem else self._join_following(text)
        return joined or (text.split(self._delimiter), text, problem or _BAD_QUOTES)

    def _parse(self, text: str) -> list[str] | None:
        try:
            return next(csv.reader((text,), self._dialect))
        except csv.Error:
            return None

    def _join_following(self, first: str) -> tuple[list[str], str, str] | None:
        """Reads on through a cell with line breaks, unless the lines look like rows of their own."""
        following = (f"\n{text}" for _number, text, _problem in self._look_ahead())
        reader = csv.reader(chain([first], following), self._dialect)
        try:
            cells = next(reader)
        except csv.Error:
            return None
        taken = list(islice(self._ahead, reader.line_num - 1))
        texts = [first, *(text for _number, text, _problem in taken)]
        whole_rows = sum(text.count(self._delimiter) + 1 >= self._width for text in texts)
        if len(cells) < self._width or whole_rows > 1 or sum(map(len, texts)) > MAX_ROW_LENGTH:
            return None
        for _ in taken:
            self._ahead.popleft()
        return cells, "\n".join(texts), next((problem for _number, _text, problem in taken if problem), "")

    def _look_ahead(self) -> Iterator[_Line]:
        yield from tuple(self._ahead)
        for line in islice(self._lines, MAX_LINES_PER_ROW - 1 - len(self._ahead)):
            self._ahead.append(line)
            yield line
