"""Reserving for a session on a locked line, and booking what it has used.

A caller that has the line's `book` open, without this session's reservation, passes it.
"""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import QuerySet

from takt.accounts.models import Line
from takt.billing.ledger.charges import booking_for
from takt.billing.models import ChargingSession, EntryKind, HeldRecord, UsageRecord
from takt.billing.online.granting import most_it_can_cost
from takt.billing.online.values import Stage
from takt.billing.usage.batch import Batch, Outcome
from takt.billing.usage.book import LineBook, open_books
from takt.billing.usage.holds import keep_holds
from takt.billing.usage.records import Record, cells_of
from takt.billing.usage.replay import replay
from takt.core.grouping import grouped
from takt.core.money import ZERO
from takt.core.rounds import alone, shared, stepwise
from takt.core.rows import Shape, insert_rows, update_rows
from takt.core.statements import Call, Statement, write_merged
from takt.files.tables import Row
from takt.tariffs.catalogue.shelf import Shelf
from takt.tariffs.rating import NoPrice, PartKind, Rating, Usage
from takt.tariffs.rating.storage import encode_parts
from takt.tariffs.schema import Service

SOURCE = "online"

_NEW = tuple(name for name in Shape(ChargingSession).names if name != "id")
_CHANGING = (
    *("country", "network", "price", "granted_at", "used", "reported_by_file", "reserved", "reserved_parts"),
    *("reserved_additions", "cut_at", "expires_at", "closed_at", "went_silent"),
)
_RECORD = Statement("""
    SELECT id, started_at, is_anonymised, is_void, seconds, provider_price FROM billing_usagerecord
    WHERE external_id = $1::text AND source = 'online'
""")
_EXCESS = Statement("""
    SELECT sum(coalesce(reported_by_file, 0) - used) FROM billing_chargingsession
    WHERE name = $1::text AND peer = $2::text AND line_id + 0 = $3::bigint AND service = 'data'
    HAVING bool_and(closed_at IS NOT NULL)
""")


def rounding_id(session: ChargingSession) -> str:
    """The session id of a data session's records, by which they are rounded together."""
    return rounding_id_of(session.pk) if session.service == Service.DATA else ""


def rounding_id_of(session_id: int | None) -> str:
    return f"{SOURCE}:{session_id}"


def usage_of(session: ChargingSession) -> Usage:
    """Without a quantity. A call is priced at its start, and data at the start of each grant."""
    service = Service(session.service)
    started_at = session.granted_at if service is Service.DATA else session.started_at
    return Usage(service, started_at, session.other_party, country=session.country, price=session.price)


def reserve(session: ChargingSession, rating: Rating | None) -> None:
    """Save the session with this reservation in place of its last."""
    parts = rating.parts if rating else ()
    bought = {part.holding for part in parts if part.kind is PartKind.ADDITION}
    session.reserved = rating.charge if rating else ZERO
    session.reserved_parts = encode_parts(part for part in parts if part.holding not in bought)
    session.reserved_additions = [
        [h.parent, h.package] for h in (rating.holdings if rating else ()) if h.number in bought
    ]
    _save(session)


def _save(session: ChargingSession) -> None:
    """A new session gets its key only once it has something to book."""
    values = vars(session)
    if session.id:
        write_merged(_update, session.id, [session.id, *[values[name] for name in _CHANGING]])
    elif session.closed_at:
        ((session.id,),) = _insert([[values[name] for name in _NEW]]).rows
    else:
        write_merged(_insert, object(), [values[name] for name in _NEW])


def _update(rows: list[list[object]]) -> None:
    update_rows(ChargingSession, _CHANGING, rows)


def _insert(rows: list[list[object]]) -> Call:
    return insert_rows(ChargingSession, _NEW, rows)


@stepwise
async def book_data(
    line: Line, session: ChargingSession, size: int, sent: int, at: datetime, book: LineBook | None = None
) -> Decimal:
    if not size:
        return ZERO
    usage = usage_of(session)._replace(size_bytes=size)
    if session.cut_at:
        reserve(session, None)
        # Nobody knows how much of it came before the purchase, so the customer gets the better terms for all of it.
        usage = min(
            usage, usage._replace(started_at=session.cut_at), key=lambda candidate: _would_cost(line, candidate)
        )
    record = Record(
        f"{session.pk}:{session.used}", session.msisdn, usage, min(sent, size), session.network, rounding_id(session)
    )
    session.used += size
    return (await _book(line, record, at, book)).charge


@stepwise
async def close(
    line: Line, session: ChargingSession, at: datetime, book: LineBook | None = None, *, has_records: bool = True
) -> Decimal:
    """Release the reservation, and book what is not booked yet. Without records in a file there is no excess."""
    was_open, is_data = session.closed_at is None, session.service == Service.DATA
    session.closed_at, session.expires_at = at, None
    if not is_data and session.reported_by_file is not None:
        session.used = session.reported_by_file
    reserve(session, None)
    if is_data:
        return book_excess(line, session, at) if has_records else ZERO
    return await _book_first(line, session, at, book) if was_open else book_whole(line, session, session.used, at)


def close_silent(line: Line, at: datetime) -> None:
    """A session that has stopped reporting is settled for what it did report."""
    for session in line.sessions.filter(closed_at=None, expires_at__lte=at).order_by("pk"):
        session.went_silent = True
        close(line, session, at)


def book_excess(line: Line, session: ChargingSession, at: datetime) -> Decimal:
    """What a data session's records show beyond what was reported online, once all its rating groups have ended."""
    excess = max((int(total) for (total,) in _EXCESS.rows(session.name, session.peer, line.pk)), default=0)
    if excess <= 0:
        return ZERO
    session.went_silent = False
    charge = book_data(line, session, excess, 0, at)
    _save(session)
    # A late end would report these bytes again.
    line.sessions.filter(peer=session.peer, name=session.name, service=Service.DATA).update(went_silent=False)
    return charge


def book_whole(line: Line, session: ChargingSession, quantity: int, at: datetime) -> Decimal:
    """A call or message as one record. If it is booked already, only a difference is; with 0 a message comes back."""
    if session.used != quantity:
        session.used = quantity
        _save(session)
    if not (found := _RECORD.rows(session.id)):
        # Staff must not find, and charge, an earlier version of it or a message that failed.
        held = _held_of(session)
        (held.exclude(cells=cells_of(_whole(session))) if quantity else held).delete()
        return alone(_book_first(line, session, at, None))
    ((pk, started_at, is_anonymised, is_void, seconds, price),) = found
    was = {"is_void": is_void, "seconds": seconds, "provider_price": price}
    now = was | ({"is_void": not quantity} if session.service == Service.SMS else {"seconds": quantity})
    now["provider_price"] = price if session.price is None else session.price
    if is_anonymised or now == was:
        return ZERO
    return replay(line, booking_for(line, EntryKind.CORRECTION, at), since=started_at, amended={pk: now}).amount


def record_of(session: ChargingSession) -> UsageRecord | None:
    return UsageRecord.objects.filter(source=SOURCE, external_id=str(session.pk)).first()


def _whole(session: ChargingSession) -> Record:
    usage = usage_of(session)
    usage = usage if usage.service is Service.SMS else usage._replace(seconds=session.used)
    return Record(str(session.pk), session.msisdn, usage, network=session.network)


def _held_of(session: ChargingSession) -> QuerySet[HeldRecord]:
    return HeldRecord.objects.filter(source=SOURCE, external_id=str(session.pk), state=HeldRecord.State.WAITING)


async def _book_first(line: Line, session: ChargingSession, at: datetime, book: LineBook | None) -> Decimal:
    """A call or message that has no record yet."""
    if not session.used:
        return ZERO
    whole = _whole(session)
    outcome = await _book(line, whole, at, book)
    if outcome.hold:
        _held_of(session).update(reserved=most_it_can_cost(line, whole.usage), reserved_on=line)
    return outcome.charge


async def _book(line: Line, record: Record, at: datetime, book: LineBook | None) -> Outcome:
    """What cannot be priced, such as a service number whose provider's price is unknown, is held like any record."""
    if book and any(tenure.msisdn == record.msisdn and tenure.ends_at is None for tenure in book.tenures):
        outcome = await _book_together(_Due(book, record, at))
    else:  # In company, a number that has left its line might be found on another.
        (outcome,) = Batch({line.id: line}, [record], SOURCE, at, books={line.id: book} if book else None).book()
    held = [(Row(0, cells_of(record), "", ""), outcome.hold)] if outcome.hold else []
    keep_holds(held, booked=[] if held or book else [record.external_id], source=SOURCE, at=at)
    return outcome


class _Due(NamedTuple):
    book: LineBook
    record: Record
    at: datetime


@shared(stage=Stage.BOOK)
def _book_together(dues: list[_Due]) -> list[Outcome]:
    outcomes: dict[int, Outcome] = {}
    for at, some in grouped(dues, lambda due: due.at).items():
        books = {due.book.line.id: due.book for due in some}
        lines = {pk: book.line for pk, book in books.items()}
        outcomes |= zip(books, Batch(lines, [due.record for due in some], SOURCE, at, books=books).book(), strict=True)
    return [outcomes[due.book.line.id] for due in dues]


def _would_cost(line: Line, usage: Usage) -> Decimal:
    try:
        book = open_books([line], since=usage.started_at)[line.pk]
        return book.rate(usage, Shelf().catalogue(line.brand, usage.started_at)).charge
    except NoPrice:
        return ZERO
