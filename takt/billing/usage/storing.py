"""Writing priced records to their table: a few as one statement, and many by COPY."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from struct import Struct
from typing import Any

import orjson

from takt.billing.models import UsageRecord
from takt.billing.usage.records import Record
from takt.core import rows
from takt.core.binary_copy import EPOCH, MICROSECOND, NULL, copy_encoded, encoder, length, row_start
from takt.core.money import CURRENCY, ZERO
from takt.tariffs.rating import Part, Rating, Usage
from takt.tariffs.rating.storage import encode_parts

Payer = tuple[int, bool]
"""A line, and whether it pays on invoice."""
Priced = tuple[Payer, Record, Usage, date, Rating, int, int, Decimal, Decimal, int]
"""With the catalogue version, the line's highest holding, the charge, what bonus paid of it, and the fingerprint."""

_COLUMNS = (
    *("entry_id", "line_id", "fingerprint", "started_at", "seconds", "bytes_up", "bytes_down", "version_id"),
    *("holdings_known", "external_id", "other_party", "session_id", "explanation", "charge", "from_bonus"),
    *("provider_price", "service", "country", "network", "zone", "number_class", "destination"),
    *("source", "received_at", "charge_currency"),
)


def store(priced: Sequence[Priced], entries: Mapping[Payer, int], source: str, at: datetime) -> None:
    if len(priced) >= rows.COPY_FROM_ROWS:
        copy_encoded(UsageRecord, _COLUMNS, _encoded_rows(priced, entries, source, at))
    elif priced:
        rows.insert_rows(UsageRecord, _COLUMNS, [(*_values(one, entries), source, at, CURRENCY) for one in priced])


def _values(priced: Priced, entries: Mapping[Payer, int]) -> tuple[Any, ...]:
    payer, record, usage, _day, rating, version_id, highest_holding, charge, from_bonus, fingerprint = priced
    external_id, _msisdn, _usage, bytes_up, network, session_id = record
    service, started_at, other_party, seconds, size_bytes, country, price = usage
    parts, zone, destination, _holdings = rating
    return (
        entries.get(payer), payer[0], fingerprint, started_at, seconds, bytes_up, size_bytes - bytes_up, version_id,
        highest_holding, external_id, other_party, session_id, encode_parts(parts), charge, from_bonus,
        price, service, country, network, zone, *(destination[:2] if destination else ("", "")),
    )  # fmt: skip


_NUMBERS = Struct("!iq iq iq ii iq iq iq ii i").pack
"""From `line_id` to `holdings_known`, each behind its length, and the length of the id."""
_ENTRY = Struct("!iq").pack
_EMPTY = length(0)


def _encoded_rows(priced: Sequence[Priced], entries: Mapping[Payer, int], source: str, at: datetime) -> Iterator[bytes]:
    """What `_values` gives, in a third of the time that psycopg takes, as most fields repeat from row to row."""
    start, end = row_start(_COLUMNS), encoder("text", "timestamptz", "text")(source, at, CURRENCY)
    starts, no_entry = {payer: start + _ENTRY(8, entry_id) for payer, entry_id in entries.items()}, start + NULL
    no_bonus, join = _amount(str(ZERO)), b"".join
    for payer, record, usage, _day, rating, version_id, highest, charge, from_bonus, fingerprint in priced:
        external_id, _msisdn, _usage, up, network, session_id = record
        service, started_at, other_party, seconds, size_bytes, country, price = usage
        parts, zone, destination, _holdings = rating
        key, party = external_id.encode(), other_party.encode()
        yield join((
            starts.get(payer, no_entry),
            _NUMBERS(
                8, payer[0], 8, fingerprint, 8, (started_at - EPOCH) // MICROSECOND, 4, seconds,
                8, up, 8, size_bytes - up, 8, version_id, 4, highest, len(key),
            ),
            key, length(len(party)), party, _text(session_id) if session_id else _EMPTY,
            _explanation(parts) if size_bytes else _recurring_explanation(parts),
            _amount(str(charge)) if charge else no_bonus,
            _amount(str(from_bonus)) if from_bonus else no_bonus,
            NULL if price is None else _amount(str(price)),
            _texts(service, country, network, zone, destination[0], destination[1]) if destination
            else _texts(service, country, network, zone, "", ""),
            end,
        ))  # fmt: skip


def _text(text: str) -> bytes:
    return length(len(data := text.encode())) + data


@lru_cache(maxsize=5000)
def _texts(*texts: str) -> bytes:
    return b"".join(map(_text, texts))


_numeric = encoder("numeric")


@lru_cache(maxsize=10_000)
def _amount(text: str) -> bytes:
    """By its text, which is quicker to make and look up than a new Decimal's hash."""
    return _numeric(Decimal(text))


def _explanation(parts: tuple[Part, ...]) -> bytes:
    text = orjson.dumps(encode_parts(parts))
    return length(len(text) + 1) + b"\1" + text  # jsonb's version, then its text


_recurring_explanation = lru_cache(maxsize=5000)(_explanation)
