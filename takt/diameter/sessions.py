"""Initial, update and termination requests, as steps of one charging session for each rating group."""

from datetime import datetime
from typing import Any

from django.db import transaction

from takt.billing.online.charging import charge
from takt.billing.online.values import Answer, Request, Step
from takt.core.refusals import Refusal
from takt.core.rounds import alone
from takt.diameter import store
from takt.diameter.models import Session
from takt.diameter.reading import CreditRequest, Kind, Quota
from takt.diameter.results import Rejected, Result
from takt.diameter.verdicts import Verdict, verdict_on
from takt.tariffs.networks import UnknownCountry, visited
from takt.tariffs.schema import Service


def begin(request: CreditRequest, via: str, at: datetime) -> Verdict:
    return alone(beginning(request, alone(store.take_turn(request)).session, via, at))


def proceed(request: CreditRequest, via: str, at: datetime) -> Verdict:
    return alone(proceeding(request, alone(store.take_turn(request)).session, via, at))


async def beginning(request: CreditRequest, namesake: Session | None, via: str, at: datetime) -> Verdict:
    if namesake:
        raise Rejected(Result.UNABLE_TO_COMPLY, "This session has already begun.")
    subject = request.subject()
    session = store.new_session(
        request,
        has_independent_groups=request.has_multiple_services and subject.service is Service.DATA,
        **vars(subject),
    )
    exchange = _Exchange(session, request, via, at)
    if not exchange.quotas:
        exchange.require_known_subscriber()
    verdict = await exchange.verdict()
    if verdict.result is Result.SUCCESS:
        store.save(session)
    return verdict


async def proceeding(request: CreditRequest, session: Session | None, via: str, at: datetime) -> Verdict:
    """A refused update leaves the session open, since its last seconds or bytes are still to be reported."""
    if session is None:
        raise Rejected(Result.UNKNOWN_SESSION, "There is no such session.")
    exchange = _Exchange(session, request, via, at)
    verdict = await exchange.verdict()
    if request.kind is Kind.TERMINATION:
        await exchange.end_unreported_groups()
        store.delete(session)
    else:
        store.save(session)
    return verdict


class _Exchange:
    def __init__(self, session: Session, request: CreditRequest, via: str, at: datetime) -> None:
        self.session, self.request, self.at = session, request, at
        self.service = Service(session.service)
        self.quotas = request.quotas(self.service)
        self.earlier_network = session.network
        session.via, session.heard_at = via, at
        # A call is priced where it began.
        if request.network and (self.service is Service.DATA or request.kind is Kind.INITIAL):
            session.network = request.network

    async def verdict(self) -> Verdict:
        answer = self._end if self.request.kind is Kind.TERMINATION else self._renew
        answers = [(quota, await answer(quota)) for quota in self.quotas]
        return verdict_on(answers, self.service, are_independent=self.session.has_independent_groups)

    async def end_unreported_groups(self) -> None:
        for key in self.session.groups.keys() - {quota.key for quota in self.quotas}:
            await charge.steps(self._step(Step.END, key), at=self.at)

    def require_known_subscriber(self) -> None:
        with transaction.atomic():
            answer = charge(self._step(Step.START, ""), at=self.at)
            transaction.set_rollback(True)
        if answer.refusal is Refusal.UNKNOWN_LINE:
            raise Rejected(Result.USER_UNKNOWN, answer.message)

    async def _renew(self, quota: Quota) -> Answer:
        wanted = self.request.size_of(quota, self.service)
        if quota.key not in self.session.groups and not quota.used:
            return await self._start(quota.key, wanted, self.session.network) if wanted else Answer()
        if refusal := await self._start_late(quota):
            return refusal
        unknown = _unknown_network(self.session.network)
        wish = {} if unknown else {"requested": wanted, "country": self.session.network}
        answer = await charge.steps(self._report(Step.UPDATE, quota, **wish), at=self.at)
        if answer.refusal is Refusal.UNKNOWN_SESSION:
            # It was settled as silent. Its late report counts, and data may go on, as a group may well lie idle.
            await charge.steps(self._report(Step.END, quota), at=self.at)
            if self.service is not Service.DATA:
                return answer
            return await self._start(quota.key, wanted, self.session.network) if wanted else Answer()
        return (unknown or answer) if wanted or answer.refusal is Refusal.INVALID else Answer()

    async def _end(self, quota: Quota) -> Answer:
        if quota.key not in self.session.groups and not quota.used:
            return Answer()
        answer = await self._start_late(quota) or await charge.steps(self._report(Step.END, quota), at=self.at)
        # Its record may have arrived first, and settled it.
        return Answer() if answer.refusal is Refusal.UNKNOWN_SESSION else answer

    async def _start_late(self, quota: Quota) -> Answer | None:
        """For a group that reports use without having asked. Returns the refusal, if it cannot be started."""
        if quota.key in self.session.groups:
            return None
        answer = await self._start(quota.key, 0, self.earlier_network or self.session.network)
        return answer if answer.refusal else None

    async def _start(self, key: str, wanted: int, network: str) -> Answer:
        count = self.session.groups.get(key, 0) + 1
        start = self._step(Step.START, key, count, requested=wanted, country=network)
        answer = await charge.steps(start, at=self.at)
        if not answer.refusal:
            self.session.groups[key] = count
        return answer

    def _report(self, step: Step, quota: Quota, **values: Any) -> Request:
        return self._step(step, quota.key, used=quota.used, used_up=quota.used_up, **values)

    def _step(self, step: Step, key: str, count: int = 0, **values: Any) -> Request:
        session = self.session
        return Request(
            peer=session.origin,
            session=session.name,
            number=self.request.number,
            step=step,
            group=_group_name(key, count or session.groups.get(key, 1)),
            msisdn=session.msisdn,
            imsi=session.imsi,
            service=self.service,
            other_party=session.other_party,
            is_new=True,
            **values,
        )


def _group_name(key: str, count: int) -> str:
    return key if count == 1 else f"{key}/{count}"


def _unknown_network(network: str) -> Answer | None:
    """Found out beforehand, so that what was used in the last network is counted all the same."""
    try:
        visited(network)
    except UnknownCountry as error:
        return Answer(refusal=Refusal.NO_PRICE, message=str(error))
    return None
