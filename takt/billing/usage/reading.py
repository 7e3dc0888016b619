"""Reading a batch of rows. What is spelled as machines spell it is read by column, and the rest by `read_record`."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from itertools import repeat
from typing import TypeVar

from takt.billing.models import HeldRecord
from takt.billing.usage import records
from takt.billing.usage.records import LARGEST_BYTES, LONGEST_CALL_SECONDS, LONGEST_ID, Hold, Record, read_record
from takt.core.tuples import made
from takt.files.grid import Grid
from takt.files.moments import WITH_OFFSET
from takt.files.tables import Row
from takt.files.values import parse_count, parse_identifier, parse_moment
from takt.tariffs.networks import visited
from takt.tariffs.numbers import USUAL, normalise
from takt.tariffs.rating import Usage
from takt.tariffs.schema import Service

T = TypeVar("T")

_CALL, _INCOMING, _SMS, _DATA = Service.CALL, Service.INCOMING, Service.SMS, Service.DATA


def _each(pattern: str) -> re.Pattern[str]:
    return re.compile(f"(?:(?:{pattern})\n)*", re.ASCII)


_IDS = _each(rf"[-\w:/|;@]{{0,{LONGEST_ID}}}")
_MOMENTS, _NUMBERS, _COUNTS = _each(WITH_OFFSET), _each(f"|{USUAL}"), _each(r"\d{0,15}")


def read_rows(rows: Sequence[Row], decimal_comma: bool | None) -> list[Record | Hold]:
    if not isinstance(rows, Grid):
        return [_read(row, decimal_comma) for row in rows]
    found = _read_columns(rows)
    for place in rows.damaged:
        found[place] = None
    return [record or _read(rows[place], decimal_comma) for place, record in enumerate(found)]


def _read(row: Row, decimal_comma: bool | None) -> Record | Hold:
    if row.problem:
        return Hold(HeldRecord.Code.UNREADABLE, row.problem)
    try:
        return read_record(row.cells, decimal_comma=decimal_comma)
    except Hold as hold:
        return hold


def _read_columns(rows: Grid) -> list[Record | None]:
    """None for each row that is rare, as one with a price is, or has a cell that is missing or cannot be read."""
    cells = dict.fromkeys(records.REQUIRED_COLUMNS + records.OPTIONAL_COLUMNS, [""] * len(rows)) | rows.columns
    columns = (
        _identifiers(cells["id"]),
        _one_by_one(records.read_msisdn, cells["msisdn"]),
        _moments(cells["started_at"]),
        _one_by_one(records.read_service, cells["service"]),
        _one_by_one(visited, cells["country"]),
        _numbers(cells["other_party"]),
        *(_counts(cells[name]) for name in ("seconds", "bytes_up", "bytes_down")),
        cells["price"],
        _identifiers(cells["session_id"]),
    )
    found: list[Record | None] = []
    for key, msisdn, at, service, where, number, length, sent, received, price, session in zip(*columns, strict=True):
        party, seconds, up, size = number, 0, 0, 0
        if service is _DATA and sent is not None and received is not None and (sent or received):
            party, up = "", int(sent or 0)
            size = up + int(received or 0)
            is_whole = size <= LARGEST_BYTES
        elif length and (number if service is _CALL else service is _INCOMING and number is not None):
            seconds = int(length)
            is_whole = seconds <= LONGEST_CALL_SECONDS
        else:
            is_whole = service is _SMS and bool(number)
        if is_whole and key and msisdn and at and where and not price and session is not None:
            usage = made(Usage, (service, at, party, seconds, size, where[0], None))
            found.append(made(Record, (key, msisdn, usage, up, where[1], session)))
        else:
            found.append(None)
    return found


def _one_by_one(read: Callable[[str], T], texts: list[str], empty: T | None = None) -> Iterable[T | None]:
    """Each different text is read once. None for those that cannot be read."""
    values: dict[str, T] = {}
    for text in set(texts):
        try:  # noqa: SIM105 - `suppress` would take longer than the reading
            values[text] = read(text) if text or empty is None else empty
        except ValueError:
            pass
    return map(values.get, texts)


def _all_match(pattern: re.Pattern[str], texts: list[str]) -> bool:
    column = "\n".join(texts) + "\n"
    return column.count("\n") == len(texts) and bool(pattern.fullmatch(column))


def _identifiers(texts: list[str]) -> Iterable[str | None]:
    return texts if not any(texts) or _all_match(_IDS, texts) else _one_by_one(records.read_identifier, texts, "")


def _moments(texts: list[str]) -> Iterable[datetime | None]:
    if _all_match(_MOMENTS, texts):
        with suppress(ValueError):
            return list(map(datetime.astimezone, map(datetime.fromisoformat, texts), repeat(UTC)))
    return _one_by_one(parse_moment, texts)


def _numbers(texts: list[str]) -> Iterable[str | None]:
    if _all_match(_NUMBERS, texts):
        return "\n".join(["", *texts]).replace("\n0", "\n+43").split("\n")[1:]
    return _one_by_one(lambda text: normalise(parse_identifier(text)), texts, "")


def _counts(texts: list[str]) -> Iterable[str | None]:
    """As bare digits."""
    return texts if _all_match(_COUNTS, texts) else _one_by_one(lambda text: str(parse_count(text)), texts, "")
