"""Records that arrive for usage which was charged online. They charge nothing again, and correct a difference."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal

from django.db import transaction

from takt.accounts.models import Line
from takt.billing import calendar
from takt.billing.models import ChargingSession, HeldRecord, MatchedRecord
from takt.billing.online import settling
from takt.billing.usage.batch import booked_fingerprints
from takt.billing.usage.intake import Outcome, book_records, take_holders
from takt.billing.usage.records import ID, MSISDN, STARTED_AT, Hold, Record
from takt.core.rows import Shape, add_rows, update_rows
from takt.core.statements import Statement, as_json, sent_together
from takt.tariffs.rating import Usage
from takt.tariffs.schema import Service

CLOCKS_DIFFER = timedelta(seconds=10)
RINGING = timedelta(minutes=2)
LONGEST_SESSION = timedelta(days=31)
_SESSION = Shape(ChargingSession)
_OF_THE_NUMBERS = """
    FROM billing_chargingsession s WHERE msisdn = ANY(ARRAY(SELECT jsonb_array_elements_text($1::jsonb)))
                                     AND started_at BETWEEN $2::timestamptz AND $3::timestamptz
"""
_WAS_ONLINE = Statement(
    f"SELECT EXISTS (SELECT {_OF_THE_NUMBERS}), EXISTS (SELECT FROM billing_matchedrecord)"  # noqa: S608 - constants
)
_NEAR = Statement(f"""
    SELECT {_SESSION.columns("s")} {_OF_THE_NUMBERS}
      AND ((closed_at IS NULL OR closed_at >= $4::timestamptz) AND started_at <= $5::timestamptz
           OR name IN (SELECT jsonb_array_elements_text($6::jsonb)))
    ORDER BY id
""")
_MATCHED = Statement("""
    SELECT external_id, fingerprint FROM billing_matchedrecord
    WHERE external_id = ANY(ARRAY(SELECT jsonb_array_elements_text($1::jsonb))) AND source = $2::text
""")


@transaction.atomic
def book_arrivals(records: Sequence[Record], *, source: str, at: datetime, despite_loss: bool = False) -> list[Outcome]:
    """`book_records`, for records that the network may have asked about first."""
    matched = _reconcile(records, source, at) if records and source != settling.SOURCE else {}
    if not matched:
        return book_records(records, source=source, at=at, despite_loss=despite_loss)
    rest = [record for index, record in enumerate(records) if index not in matched]
    booked = iter(book_records(rest, source=source, at=at, despite_loss=despite_loss))
    return [matched[index] if index in matched else next(booked) for index in range(len(records))]


def _reconcile(records: Sequence[Record], source: str, at: datetime) -> dict[int, Outcome]:
    ids, numbers = list(map(ID, records)), set(map(MSISDN, records))
    times = list(map(STARTED_AT, records))
    span = (min(times) - LONGEST_SESSION, max(times) + LONGEST_SESSION)
    ((was_online, any_matched),) = _WAS_ONLINE.rows(as_json(list(numbers)), *span)
    if not was_online and not (any_matched and _MATCHED.rows(as_json(ids), source)):
        return {}
    # Every line of the batch is locked here, so that booking the rest cannot take locks out of order.
    lines, at = take_holders(records, at)
    names = as_json(list({*ids, *(record.session_id for record in records)}))
    sessions = defaultdict(list)
    during = (min(times) - RINGING, max(times) + CLOCKS_DIFFER)
    for session in map(_SESSION.read, _NEAR.rows(as_json(list(numbers)), *span, *during, names)):
        if session.line_id in lines:
            sessions[session.msisdn].append(session)
    known: dict[str, int] = dict(_MATCHED.rows(as_json(ids), source))
    booked, outcomes, matches, concerned = booked_fingerprints(ids, source), {}, [], {}
    with sent_together():
        for index, record in enumerate(records):
            if record.external_id in known:
                outcomes[index] = _again(record, known[record.external_id])
            elif record.external_id not in booked and (found := _sessions_of(record, sessions[record.msisdn])):
                line = concerned[found[0].line_id] = lines[found[0].line_id]
                take_in = _take_in_data if record.usage.service is Service.DATA else _take_in_whole
                outcomes[index] = Outcome(take_in(line, found, record, at), is_duplicate=True)
                known[record.external_id] = record.fingerprint()
                matches.append((source, record.external_id, known[record.external_id]))
    add_rows(MatchedRecord, ("source", "external_id", "fingerprint"), matches)
    for line in concerned.values():
        line.advanced_to = at
    calendar.watch_balances(list(concerned.values()), at)
    calendar.reschedule_all(list(concerned.values()))
    return outcomes


def _again(record: Record, fingerprint: int) -> Outcome:
    if fingerprint == record.fingerprint():
        return Outcome(is_duplicate=True)
    cause = f"a record with the id {record.external_id!r} and other content is already booked"
    return Outcome(hold=Hold(HeldRecord.Code.CONFLICT, cause))


def _sessions_of(record: Record, sessions: list[ChargingSession]) -> list[ChargingSession]:
    """Those that it names; else those that it is like. The likeliest comes first."""
    usage = record.usage
    same = [session for session in sessions if session.service == usage.service]
    free = [session for session in same if usage.service is Service.DATA or session.reported_by_file is None]
    named = [session for session in free if session.name in (record.session_id, record.external_id)]
    return sorted(
        named or [session for session in free if _is_like(usage, session)],
        key=lambda s: (s.used != (usage.seconds or s.used), abs(s.started_at - usage.started_at)),
    )


def _is_like(usage: Usage, session: ChargingSession) -> bool:
    """It began while the session ran and, unless it is data, at the session's start and with the same party."""
    later_by, ended_at = usage.started_at - session.started_at, session.closed_at or usage.started_at
    if usage.service is Service.DATA:
        return later_by >= -CLOCKS_DIFFER and usage.started_at <= ended_at
    return (
        (session.other_party == usage.other_party or usage.service is Service.INCOMING)
        and -CLOCKS_DIFFER <= later_by <= RINGING
        and (usage.service is Service.SMS or usage.started_at <= ended_at + CLOCKS_DIFFER)
    )


def _take_in_data(line: Line, sessions: list[ChargingSession], record: Record, at: datetime) -> Decimal:
    """Partial records may be yet to come, so only more data than all the sessions reported is a difference."""
    rest = record.usage.size_bytes
    for session in sessions:
        share = min(rest, max(0, session.used - (session.reported_by_file or 0)))
        session.reported_by_file, rest = (session.reported_by_file or 0) + share, rest - share
    taker = min(sessions, key=lambda session: session.closed_at is not None)
    taker.reported_by_file = (taker.reported_by_file or 0) + rest
    update_rows(ChargingSession, ["reported_by_file"], [(each.id, each.reported_by_file) for each in sessions])
    return settling.book_excess(line, taker, at)


def _take_in_whole(line: Line, sessions: list[ChargingSession], record: Record, at: datetime) -> Decimal:
    """The record of a call or message is final."""
    session, usage = sessions[0], record.usage
    has_failed = session.closed_at and not session.used and not session.went_silent
    session.reported_by_file = int(not has_failed) if usage.service is Service.SMS else usage.seconds
    session.price = session.price if usage.price is None else usage.price
    return settling.close(line, session, at)
