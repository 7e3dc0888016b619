"""The nightly fair-use check, and which of its usage is surcharged (rules F2 to F6)."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from takt.accounts import trail
from takt.accounts.messages import Kind, notify
from takt.accounts.models import Line
from takt.core.dates import DAY, day_of, start_of
from takt.core.grouping import grouped
from takt.core.refusals import Refusal, Refused
from takt.core.statements import Statement, as_array
from takt.roaming import indicators
from takt.roaming.day_counts import count_days
from takt.roaming.indicators import (
    OBSERVATION_DAYS,
    SERVICES,
    SHORTEST_TURN_DAYS,
    Days,
    Presence,
    presence,
    window_start,
)
from takt.roaming.models import FairUseCase, Flag, ProofRequest
from takt.roaming.totals import days_since
from takt.tariffs.schema import Service

CLAUSE = "EU 2016/2286 Art. 4, 5"
State = FairUseCase.State
_CHECK_AGAIN = Statement("""
    UPDATE roaming_traveller SET check_on = CASE WHEN line_id = ANY($2::bigint[]) THEN $3::date END
    WHERE line_id = ANY($1::bigint[])
""")


class Surcharged(NamedTuple):
    service: Service
    starts_at: datetime
    ends_at: datetime | None

    def covers(self, service: Service, at: datetime) -> bool:
        counted_as = Service.CALL if service is Service.INCOMING else service
        return counted_as is self.service and self.starts_at <= at and (self.ends_at is None or at < self.ends_at)


def surcharged_periods(line_ids: Iterable[int]) -> dict[int, list[Surcharged]]:
    ids, periods = list(line_ids), defaultdict(list)
    for case in FairUseCase.objects.filter(line__in=ids, state__in=[State.SURCHARGED, State.ENDED]):
        ends_at = start_of(case.closed_on) if case.closed_on else None
        periods[case.line_id].append(Surcharged(Service(case.service), start_of(case.warned_on), ends_at))
    for request in ProofRequest.objects.filter(line__in=ids, surcharged=True):
        periods[request.line_id] += [Surcharged(s, request.requested_at, request.accepted_at) for s in SERVICES]
    return periods


def check(line: Line, at: datetime) -> date | None:
    """Run the day's check under the line's lock. If a surcharge begins, returns the day back to which it applies."""
    return check_all([line], at).get(line.pk)


def check_all(lines: Sequence[Line], at: datetime) -> dict[int, date]:
    """The same for many. The counts of their days show the few whose daily totals need a closer look."""
    today, ids = day_of(at), [line.pk for line in lines]
    counts = count_days([line.customer_id for line in lines], today)
    cases = grouped(FairUseCase.objects.filter(line__in=ids).order_by("warned_on"), lambda case: case.line_id)
    long_abroad = grouped((c for c in counts.values() if c.roaming_days >= SHORTEST_TURN_DAYS), lambda c: c.customer_id)
    turns = {customer: [count.line_id for count in own] for customer, own in long_abroad.items() if len(own) > 1}
    notable = [
        line
        for line in lines
        if indicators.is_mostly_abroad(counts[line.pk].home_days, counts[line.pk].roaming_days)
        or _any_open(cases[line.pk])
        or line.customer_id in turns
    ]
    needed = {line_id for line in notable for line_id in (line.pk, *turns.get(line.customer_id, ()))}
    days, began = days_since(needed, window_start(today)) if needed else {}, {}
    for line in notable:
        if since := _check_services(line, cases[line.pk], days[line.pk], at):
            began[line.pk] = since
        _check_patterns(line, days[line.pk], [days[line_id] for line_id in turns.get(line.customer_id, ())], today)
    # Without a roaming day in the window, nothing can change until the next record from Zone EU.
    watched = [line_id for line_id in ids if counts[line_id].has_roamed or _any_open(cases[line_id])]
    _CHECK_AGAIN.rows(as_array(ids), as_array(watched), today + DAY)
    return began


def _any_open(cases: list[FairUseCase]) -> bool:
    return any(case.closed_on is None for case in cases)


def _check_services(line: Line, cases: list[FairUseCase], days: Days, at: datetime) -> date | None:
    for case in cases:
        case.line = line
    latest, seen = {case.service: case for case in cases}, presence(days, window_start(day_of(at)), day_of(at))
    began = [_check_service(line, service, latest.get(service), days, seen, at) for service in SERVICES]
    return min(filter(None, began), default=None)


def _check_patterns(line: Line, days: Days, turns: list[Days], today: date) -> None:
    if day_of(line.activated_at) <= window_start(today) and indicators.woke_up_abroad(days, today):
        raise_flag(line, Flag.Kind.DORMANT, today)
    if indicators.roam_in_turn(turns, today):
        raise_flag(line, Flag.Kind.IN_TURN, today)


def last_observed_day(case: FairUseCase) -> date:
    return case.warned_on + timedelta(days=OBSERVATION_DAYS - 1)


def _check_service(
    line: Line, service: Service, case: FairUseCase | None, days: Days, seen: Presence, at: datetime
) -> date | None:
    today, first_day, misused = seen.end_day, seen.first_day, seen.shows_misuse(service)
    if case is None or case.closed_on:
        fresh_from = case.closed_on if case and case.closed_on and case.state == State.CLEARED else date.min
        if misused and max(day_of(line.activated_at), fresh_from) <= first_day:
            case = FairUseCase.objects.create(line=line, service=service, warned_on=today)
            _announce(case, Kind.FAIR_USE_WARNING, at, until=last_observed_day(case))
        return None
    began = None
    if case.state == State.OBSERVED and today > last_observed_day(case):
        if presence(days, case.warned_on, last_observed_day(case) + DAY).shows_misuse(service):
            case.state, began = State.SURCHARGED, case.warned_on
            _announce(case, Kind.FAIR_USE_SURCHARGE, at, since=began)
        else:
            case.state, case.closed_on = State.CLEARED, today
            _announce(case, Kind.FAIR_USE_CLEARED, at)
    if case.state == State.SURCHARGED and not misused:
        case.state, case.closed_on = State.ENDED, today
        _announce(case, Kind.FAIR_USE_ENDED, at)
    return began


def _announce(case: FairUseCase, kind: Kind, at: datetime, **values: object) -> None:
    case.save()
    notify(case.line, kind, at=at, service=Service(case.service), **values)
    trail.record(case.line, kind, at=at, by=trail.SYSTEM, clause=CLAUSE, service=case.service)


def raise_flag(line: Line, kind: Flag.Kind, today: date) -> None:
    """Unless staff already have it, or closed it within the four months that it rests on."""
    if not line.flags.filter(kind=kind).exclude(closed_on__lt=window_start(today)).exists():
        Flag.objects.create(line=line, kind=kind, raised_on=today)


def close_flag(flag: Flag, *, note: str, at: datetime, by: str) -> None:
    with transaction.atomic():
        if not Flag.objects.filter(pk=flag.pk, closed_on=None).update(closed_on=day_of(at), note=note):
            raise Refused(Refusal.INVALID, _("This flag is already closed."))
        trail.record(flag.line, "flag_closed", at=at, by=by, reason=note, kind=flag.kind)
