"""Event requests: an SMS is debited at once, and refunded if it cannot be delivered."""

from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from takt.billing.models import ChargingSession
from takt.billing.online.charging import charge
from takt.billing.online.values import Answer, Request, Step
from takt.core.rounds import stepwise, undoable
from takt.diameter.reading import CreditRequest, Quota, Subject
from takt.diameter.results import Rejected, Result
from takt.diameter.verdicts import Verdict, verdict_on
from takt.tariffs.schema import Service

MOST_PARTS = 32


class _RefusedPartWay(Exception):
    pass


@stepwise
async def debit(request: CreditRequest, at: datetime) -> Verdict:
    subject = request.subject()
    if subject.service is not Service.SMS:
        raise Rejected(Result.RATING_FAILED, "Only an SMS is a single event.")
    quota = _only_quota(request)
    answer = await _debit_parts(request, subject, quota, at)
    return verdict_on([(quota, answer)], Service.SMS, receipt=request.session)


def refund(request: CreditRequest, at: datetime) -> Verdict:
    """As many parts as the request names, or else all. What has come back already does not come back again."""
    quota = _only_quota(request)
    name = quota.refunds or request.session
    parts = ChargingSession.objects.filter(peer=request.origin, name=name, service=Service.SMS).exclude(closed_at=None)
    if not parts.exists():
        raise Rejected(Result.UNKNOWN_SESSION, "No message was charged in this session.")
    for part in parts.filter(used=1).order_by("pk")[: min(quota.requested or MOST_PARTS, MOST_PARTS)]:
        answer = charge(Request(request.origin, name, request.number, Step.REFUND, part.group), at=at)
        if answer.refusal:
            raise Rejected(Result.UNABLE_TO_COMPLY, answer.message)
    return verdict_on([(quota, Answer())], Service.SMS)


def _only_quota(request: CreditRequest) -> Quota:
    quota, *others = request.quotas(Service.SMS)
    if others:
        raise Rejected(Result.RATING_FAILED, "An event has one rating group.")
    return quota


async def _debit_parts(request: CreditRequest, subject: Subject, quota: Quota, at: datetime) -> Answer:
    """A long message is charged in all of its parts or in none."""
    if (parts := request.size_of(quota, Service.SMS)) > MOST_PARTS:
        raise Rejected(Result.RATING_FAILED, f"A message can have at most {MOST_PARTS} parts.")
    message = Request(
        request.origin,
        request.session,
        request.number,
        Step.EVENT,
        country=request.network,
        is_new=True,
        **vars(subject),
    )
    answer = Answer()
    with suppress(_RefusedPartWay), undoable():
        for part in range(parts):
            answer = await charge.steps(replace(message, group=f"{quota.key}#{part}" if part else quota.key), at=at)
            if answer.refusal and part:
                raise _RefusedPartWay
            if answer.refusal:
                break
    return answer if answer.refusal else Answer(granted=parts)
