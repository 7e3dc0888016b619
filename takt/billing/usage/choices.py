"""What the customer decides about what usage may cost (rules R8, R11, R12)."""

from datetime import datetime
from decimal import Decimal

from django.utils.translation import gettext as _

from takt.accounts import states, trail
from takt.accounts.models import Line
from takt.billing.calendar import acting_on
from takt.billing.models import Holding
from takt.billing.online.granting import packages_that_fall
from takt.billing.usage import limits
from takt.core.money import CENT
from takt.core.queries import Query
from takt.core.refusals import Refusal, Refused
from takt.tariffs.catalogue.shelf import Shelf

HIGHEST_LIMIT = Decimal(10_000)
_RUNNING = Query(lambda line, at: Holding.objects.filter(line=line).running_at(at))


def lift_limit(line: Line, *, scope: limits.Scope | None = None, at: datetime, by: str) -> None:
    """Go on beyond the cost limit that has stopped data. A second click cannot lift the next one too."""
    with acting_on(line, at) as (line, at):
        for candidate in [scope] if scope else limits.scopes_of(line):
            spend = limits.current_spend(line, candidate, at)
            if (limit := limits.limit_at(spend, at)) and limits.can_be_lifted(spend, at):
                spend.lifted_at.append(at)
                spend.save()
                trail.record(line, "limit_lifted", at=at, by=by, clause=limit.source.clause, limit=limit.ceiling)
                return
        raise Refused(Refusal.INVALID, _("No cost limit has stopped your data, so there is nothing to lift."))


def set_roaming_welcome(line: Line, *, wanted: bool, at: datetime, by: str) -> None:
    with acting_on(line, at) as (line, at):
        if line.wants_roaming_welcome != wanted:
            line.wants_roaming_welcome = wanted
            line.save(update_fields=["wants_roaming_welcome"])
            trail.record(line, "roaming_welcome_set", at=at, by=by, clause="EU 2022/612 Art. 13", wanted=wanted)


def accept_price_abroad(line: Line, *, at: datetime, by: str) -> None:
    """For data that the running packages do not cover abroad, until they end."""
    with acting_on(line, at) as (line, at):
        numbers = awaiting_acceptance(line, at)
        if not line.holdings.filter(number__in=numbers).update(price_accepted=True):
            raise Refused(Refusal.INVALID, _("None of your packages holds back data abroad."))
        trail.record(line, "price_abroad_accepted", at=at, by=by, clause="EU 2022/612 Art. 14", holdings=numbers)


def awaiting_acceptance(line: Line, at: datetime) -> list[int]:
    running = tuple(holding.as_held() for holding in _RUNNING.all(line, at))
    return packages_that_fall(line, running, Shelf().catalogue(line.brand, at))


def set_spending_limit(
    line: Line, scope: limits.Scope, *, limit: Decimal | None, warn_at: Decimal | None = None, at: datetime, by: str
) -> None:
    """A limit of 0 allows only what is free or included; None allows anything. The warning defaults to 80 % of it."""
    if any(not 0 <= amount <= HIGHEST_LIMIT or amount % CENT for amount in (limit, warn_at) if amount is not None):
        raise Refused(Refusal.INVALID, _("Please give an amount from 0 to 10,000 euros in whole cents, or none."))
    with acting_on(line, at) as (line, at):
        states.require_not_deactivated(line)
        before = line.spending_limits.filter(scope=scope).values_list("limit", "warn_at").first() or (None, None)
        if before == (limit, warn_at):
            return
        line.spending_limits.filter(scope=scope).delete()
        if (limit, warn_at) != (None, None):
            line.spending_limits.create(scope=scope, limit=limit, warn_at=warn_at)
        trail.record(line, "spending_limit_set", at=at, by=by, scope=scope, limit=limit, warn_at=warn_at)
