"""Answering the network's requests: reserve, update, settle."""

import math
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal

from django.utils.translation import gettext as _

from takt.accounts.messages import Kind, notify
from takt.accounts.models import Line
from takt.billing import calendar
from takt.billing.models import ChargingSession
from takt.billing.online import desk, settling
from takt.billing.online.answers import KeptAnswer
from takt.billing.online.finding import Found, find
from takt.billing.online.granting import Grant, grant
from takt.billing.online.reading import check, other_party_of, place_of, visited_in
from takt.billing.online.values import Answer, Request, Step
from takt.billing.usage.book import LineBook
from takt.billing.usage.records import LONGEST_CALL_SECONDS
from takt.core.dates import day_of, end_of
from takt.core.refusals import Refusal, Refused
from takt.core.rounds import stepwise, undoable
from takt.core.rows import Shape, stored
from takt.core.statements import Statement
from takt.tariffs.rating import Usage
from takt.tariffs.schema import Service

DATA_VALID_SECONDS = 600
MESSAGE_VALID_SECONDS = 60
PATIENCE = timedelta(minutes=3)
"""How long after its grant has run out a silent session is settled. It covers the ringing before a call."""

_SESSION = Shape(ChargingSession)
_DEFAULTS = {field.attname: field.get_default() for field in ChargingSession._meta.concrete_fields}
_NAMED = Statement(f"""
    SELECT {_SESSION.columns("s")} FROM billing_chargingsession s
    WHERE name = $1::text AND peer = $2::text AND "group" = $3::text
""")  # noqa: S608 - no input reaches this text


@stepwise
async def charge(request: Request, *, at: datetime) -> Answer:
    """Never raises `Refused`: a refusal is an answer. A retransmission gets the first answer and books nothing."""
    try:
        check(request)
        with undoable():
            return await _charge(await find.steps(request), request, at)
    except Refused as refused:
        return _refusal(refused)


def ask(line: Line, usage: Usage, *, at: datetime) -> int:
    """How much of the usage would be granted now. It reserves nothing, and raises `Refused`."""
    with calendar.acting_on(line, at) as (line, at):
        quantity = 1 if usage.service is Service.SMS else usage.seconds + usage.size_bytes
        granted = grant(line, usage._replace(started_at=at), unbooked=0, requested=quantity)
    if granted.refusal:
        raise granted.refusal
    return granted.quantity


async def _charge(found: Found, request: Request, at: datetime) -> Answer:
    book, kept = await desk.open_for(request, found, at)
    if first := kept.first():
        return first
    at = book.line.advanced_to
    try:
        session = _session_for(request, book.line, book.released or _other_session(request, kept))
    except Refused as refused:  # There is nothing to undo, which in company would spoil the round.
        return _refusal(refused)
    answer = await _answer(book, session, request, at, has_records=kept.has_records())
    await desk.leave((book, bool(answer.charged)))
    kept.keep(answer, at)
    return answer


def _other_session(request: Request, kept: KeptAnswer) -> ChargingSession | None:
    """One that has ended, or that has the name which this request would begin."""
    rows = _NAMED.rows(request.session, request.peer, request.group) if kept.has_session() else []
    return _SESSION.read(rows[0]) if rows else None


def _session_for(request: Request, line: Line, named: ChargingSession | None) -> ChargingSession:
    """A new one is not saved yet. Raises `Refused` if the request does not fit it."""
    if request.step not in (Step.START, Step.EVENT):
        assert named, "its line was found through it"
        if request.step is Step.REFUND and (named.service != Service.SMS or not named.closed_at):
            raise Refused(Refusal.INVALID, _("Only a message that has been charged can be refunded."))
        return named
    if named:
        raise Refused(Refusal.INVALID, _("This session has already begun."))
    if request.step is Step.EVENT and request.service is not Service.SMS:
        raise Refused(Refusal.INVALID, _("Only an SMS is a single event."))
    at = line.advanced_to
    country, network = place_of(line, request, at)
    return stored(
        ChargingSession,
        _DEFAULTS,
        line_id=line.id,
        peer=request.peer,
        name=request.session,
        group=request.group,
        msisdn=line.msisdn,
        service=request.service,
        other_party=other_party_of(request),
        country=country,
        network=network,
        price=request.price,
        started_at=at,
        granted_at=at,
    )


async def _answer(
    book: LineBook, session: ChargingSession, request: Request, at: datetime, *, has_records: bool
) -> Answer:
    line = book.line
    if request.step in (Step.START, Step.EVENT):
        return await _begin(book, session, request, at)
    if request.step is Step.REFUND:
        session.went_silent = False
        return Answer(charged=settling.book_whole(line, session, 0, at))
    if session.closed_at and not (session.went_silent and request.step is Step.END):
        return _refusal(Refused(Refusal.UNKNOWN_SESSION, _("This session has ended.")))
    if session.closed_at:
        return Answer(charged=await _end_late(line, session, request, at))
    charged = await _count(line, session, request, at, book)
    if request.step is Step.END:
        charged += await settling.close.steps(line, session, at, book, has_records=has_records)
        return Answer(charged=charged)
    if request.country is not None and session.service == Service.DATA:
        try:
            session.country, session.network = visited_in(request.country)
        except Refused as refused:
            settling.reserve(session, None)
            return replace(_refusal(refused), charged=charged)
    return replace(_grant(book, session, request.requested, at), charged=charged)


async def _end_late(line: Line, session: ChargingSession, request: Request, at: datetime) -> Decimal:
    charged, session.went_silent = await _count(line, session, request, at, None), False
    return charged + settling.close(line, session, at)


async def _begin(book: LineBook, session: ChargingSession, request: Request, at: datetime) -> Answer:
    line = book.line
    granted = _find_grant(book, session, 1 if request.step is Step.EVENT else request.requested, at)
    if granted.refusal is None and request.step is Step.EVENT:
        session.used = 1
        return Answer(granted=1, charged=await settling.close.steps(line, session, at, book))
    if granted.refusal is None:
        _reserve(book.line, session, granted, at)
    return _tell(line, session, granted, at)


async def _count(
    line: Line, session: ChargingSession, request: Request, at: datetime, book: LineBook | None
) -> Decimal:
    """Take in what was used of the last grant. Data is booked at once."""
    session.price = session.price if request.price is None else request.price
    if session.service == Service.DATA:
        return await settling.book_data.steps(line, session, request.used, request.used_up, at, book)
    session.used = min(session.used + request.used, 1 if session.service == Service.SMS else LONGEST_CALL_SECONDS)
    return Decimal(0)


def _grant(book: LineBook, session: ChargingSession, requested: int, at: datetime) -> Answer:
    granted = _find_grant(book, session, requested, at)
    _reserve(book.line, session, granted, at)
    return _tell(book.line, session, granted, at)


def _find_grant(book: LineBook, session: ChargingSession, requested: int, at: datetime) -> Grant:
    is_data = session.service == Service.DATA
    session.granted_at, session.cut_at = at, None
    usage, unbooked = settling.usage_of(session), 0 if is_data else session.used
    requested = requested if is_data else min(requested, LONGEST_CALL_SECONDS - unbooked)
    session_id = settling.rounding_id(session)
    return grant(book.line, usage, unbooked=unbooked, requested=requested, session_id=session_id, book=book)


def _reserve(line: Line, session: ChargingSession, granted: Grant, at: datetime) -> None:
    session.expires_at = at + timedelta(seconds=_valid_seconds(Service(session.service), granted, at)) + PATIENCE
    settling.reserve(session, granted.rating)
    # It stays when the session ends in time. That costs the calendar one look, which is less than one at each request.
    line.due_at = min(line.due_at or session.expires_at, session.expires_at)


def _tell(line: Line, session: ChargingSession, granted: Grant, at: datetime) -> Answer:
    if granted.refusal is None:
        return Answer(granted.quantity, granted.is_final, _valid_seconds(Service(session.service), granted, at))
    if session.service == Service.DATA:
        _tell_why_data_stops(line, granted.refusal, at)
    return _refusal(granted.refusal)


def _valid_seconds(service: Service, granted: Grant, at: datetime) -> int:
    """Packages end and renew, and prices change, only at midnight. So no grant of data reaches beyond it."""
    if service is Service.DATA:
        return max(1, min(DATA_VALID_SECONDS, math.ceil((end_of(day_of(at)) - at).total_seconds())))
    return MESSAGE_VALID_SECONDS if service is Service.SMS else granted.quantity


def _tell_why_data_stops(line: Line, refusal: Refused, at: datetime) -> None:
    """A phone shows only that there is no connection. At most one such message a day."""
    if refusal.code not in (Refusal.DATA_STOPPED, Refusal.LIMIT_REACHED):
        return
    if not line.messages.filter(kind=Kind.DATA_REFUSED, at__gt=at - timedelta(days=1)).exists():
        notify(line, Kind.DATA_REFUSED, at=at)


def _refusal(refused: Refused) -> Answer:
    return Answer(refusal=refused.code, message=refused.message)
