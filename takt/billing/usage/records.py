"""A usage record as it arrives, read from the cells of a row."""

import hashlib
import struct
from collections.abc import Mapping, Sequence
from datetime import UTC
from decimal import Decimal
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

import orjson

from takt.billing.models import HeldRecord
from takt.core.money import ZERO, plain, round_half_up
from takt.files.errors import BadValue
from takt.files.values import parse_amount, parse_count, parse_identifier, parse_moment
from takt.tariffs.networks import visited
from takt.tariffs.numbers import BadNumber, normalise, normalise_msisdn
from takt.tariffs.rating import Usage
from takt.tariffs.schema import Service

REQUIRED_COLUMNS = ("id", "msisdn", "started_at", "service")
OPTIONAL_COLUMNS = ("other_party", "seconds", "bytes_up", "bytes_down", "country", "price", "session_id")

LONGEST_ID = 200
LONGEST_CALL_SECONDS = 31 * 24 * 3600
LARGEST_BYTES = 1 << 44
HIGHEST_PRICE = Decimal(10_000)
_SERVICES = {service.value: service for service in Service}
_NAMES = {service: service.value for service in Service}
_BLAKE = hashlib.blake2b(digest_size=8)
_DIALLED, _TIMED = {Service.CALL, Service.SMS}, {Service.CALL, Service.INCOMING}


class Hold(Exception):
    """The record waits for staff (rule G3)."""

    def __init__(self, code: HeldRecord.Code, cause: str) -> None:
        super().__init__(code, cause)
        self.code, self.cause = code, cause


class Record(NamedTuple):
    external_id: str
    msisdn: str
    usage: Usage
    bytes_up: int = 0
    network: str = ""
    session_id: str = ""

    def fingerprint(self) -> int:
        """The same for every spelling of the same content."""
        return fingerprints([self])[0]


ID, MSISDN, STARTED_AT = map(attrgetter, ("external_id", "msisdn", "usage.started_at"))
"""Of a record, for `map`."""


def fingerprints(records: Sequence[Record]) -> tuple[int, ...]:
    """They are stored with the records, so the recipe must not change."""
    # orjson writes an instant as `isoformat` does, in a fifth of the time.
    instants = orjson.loads(orjson.dumps([record.usage.started_at.astimezone(UTC) for record in records]))
    digests = []
    for (_id, msisdn, usage, up, _network, session_id), at in zip(records, instants, strict=True):
        service, _at, other_party, seconds, size_bytes, country, price = usage
        digest = _BLAKE.copy()
        digest.update(
            f"{msisdn}|{at}|{_NAMES[service]}|{other_party}|{seconds}|{up}|{size_bytes}|"
            f"{country}|{'' if price is None else plain(price)}|{session_id}".encode()
        )
        digests.append(digest.digest())
    return struct.unpack(f">{len(digests)}q", b"".join(digests))


def read_record(cells: Mapping[str, str], *, decimal_comma: bool | None = None) -> Record:
    """Cells that the service does not need are ignored. Raises `Hold` naming the column and the cause."""
    get, column = cells.get, "id"
    try:
        external_id = read_identifier(get(column) or _missing())
        msisdn = read_msisdn(get(column := "msisdn") or _missing())
        started_at = parse_moment(get(column := "started_at") or _missing())
        service = read_service(get(column := "service") or _missing())
        country, network = visited(get(column := "country") or "")
        other_party, seconds, up, down, price, session_id = "", 0, 0, 0, None, ""
        if service in _DIALLED:
            other_party = normalise(parse_identifier(get(column := "other_party") or _missing()))
            price = _price(text, decimal_comma) if (text := get(column := "price")) else None
        elif service == "incoming":
            other_party = _caller(get("other_party") or "")
        if service in _TIMED:
            seconds = _seconds(get(column := "seconds") or _missing())
        elif service == "data":
            up = _bytes(sent) if (sent := get(column := "bytes_up")) else 0
            down = _bytes(text) if (text := get(column := "bytes_down")) else 0
            if not (sent or text):
                column = "bytes_up and bytes_down"
                raise BadValue("are both empty")
        if (text := get(column := "session_id")) and service != "attach":
            session_id = read_identifier(text)
    except ValueError as error:
        raise Hold(HeldRecord.Code.UNREADABLE, f"{column}: {error}") from None
    usage = Usage(service, started_at, other_party, seconds, up + down, country, price)
    return Record(external_id, msisdn, usage, up, network, session_id)


def cells_of(record: Record) -> dict[str, str]:
    """The row from which `read_record` would read it."""
    usage = record.usage
    return {
        "id": record.external_id,
        "msisdn": record.msisdn,
        "started_at": usage.started_at.isoformat(),
        "service": usage.service.value,
        "other_party": usage.other_party,
        "seconds": str(usage.seconds),
        "bytes_up": str(record.bytes_up),
        "bytes_down": str(usage.size_bytes - record.bytes_up),
        "country": record.network or usage.country,
        "price": "" if usage.price is None else plain(usage.price),
        "session_id": record.session_id,
    }


def _missing() -> str:
    raise BadValue("is empty")


def read_identifier(text: str) -> str:
    identifier = parse_identifier(text)
    if not 0 < len(identifier) <= LONGEST_ID:
        raise BadValue(f"must have 1 to {LONGEST_ID} characters")
    return identifier


@lru_cache(maxsize=10_000)
def read_msisdn(text: str) -> str:
    return normalise_msisdn(parse_identifier(text))


@lru_cache(maxsize=100)
def read_service(text: str) -> Service:
    if service := _SERVICES.get(text.lower()):
        return service
    raise BadValue(f"{text[:40]!r} is none of {', '.join(Service)}")


def _caller(text: str) -> str:
    """An incoming call's price does not depend on it, and networks write "anonymous" and the like."""
    try:
        return normalise(parse_identifier(text))
    except (BadNumber, BadValue):
        return ""


def _seconds(text: str) -> int:
    if (seconds := parse_count(text)) > LONGEST_CALL_SECONDS:
        raise BadValue(f"{seconds} seconds are more than a month, which no call lasts")
    return seconds


def _bytes(text: str) -> int:
    if (size := parse_count(text)) > LARGEST_BYTES:
        raise BadValue(f"{size} bytes are more than 16 TB, which no session carries")
    return size


def _price(text: str, decimal_comma: bool | None) -> Decimal:
    price = parse_amount(text, decimal_comma=decimal_comma)
    if not ZERO <= price <= HIGHEST_PRICE or price != round_half_up(price):
        raise BadValue(f"{text!r} is not a price from 0 to {HIGHEST_PRICE} with at most four decimal places")
    return abs(price)
