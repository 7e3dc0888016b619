"""Answering a Credit-Control-Request exactly once."""

from datetime import datetime

from django.utils import translation

from takt.core.rounds import alone, undoable
from takt.core.statements import short_transaction
from takt.diameter import events, sessions, store
from takt.diameter.avps import avp
from takt.diameter.models import Session
from takt.diameter.reading import CreditRequest, Kind
from takt.diameter.results import Rejected, Result
from takt.diameter.verdicts import Verdict, rejection

FAILOVER_SUPPORTED = 1
LANGUAGE = "en"


def answer(request: CreditRequest, *, via: str, at: datetime) -> Verdict:
    """All of its groups and its reply are one transaction. A retransmission waits for it, on whichever server."""
    with translation.override(LANGUAGE), short_transaction():
        return alone(answering(request, via, at))


async def answering(request: CreditRequest, via: str, at: datetime) -> Verdict:
    """`answer`, as a job for a transaction that is open."""
    first, session = await store.take_turn(request)
    if first:
        return first
    try:
        with undoable():
            verdict = await _decide(request, session, via, at)
    except Rejected as rejected:
        verdict = rejection(rejected)
    store.keep_reply(request, verdict, at)
    return verdict


async def _decide(request: CreditRequest, session: Session | None, via: str, at: datetime) -> Verdict:
    if request.kind is Kind.EVENT:
        return events.refund(request, at) if request.is_refund else await events.debit.steps(request, at)
    if request.kind is not Kind.INITIAL:
        return await sessions.proceeding(request, session, via, at)
    verdict = await sessions.beginning(request, session, via, at)
    if verdict.result is Result.SUCCESS:
        verdict.avps.insert(0, avp("CC-Session-Failover", FAILOVER_SUPPORTED))
    return verdict
