"""The monthly cost limits on data (rule R11)."""

from datetime import date, datetime
from functools import lru_cache

from takt.accounts.models import Line
from takt.billing.models import DataSpend
from takt.core.dates import billing_period, day_of
from takt.core.queries import Query
from takt.roaming.regulation import CostLimit, in_force, regulation
from takt.tariffs.rating import DataLimit

Scope = DataSpend.Scope
_SPEND = Query(lambda line, scope, day: DataSpend.objects.filter(line=line, scope=scope, first_day=day))
_HOME, _ABROAD = Scope.HOME, Scope.ABROAD


def scopes_of(line: Line) -> list[DataSpend.Scope]:
    return [_ABROAD] if line.is_prepaid or line.customer.is_business else [_ABROAD, _HOME]


def first_day_of(line: Line, day: date) -> date:
    return day.replace(day=1) if line.is_prepaid else billing_period(day)[0]


@lru_cache(maxsize=1000)
def rule_for(scope: str, day: date) -> CostLimit:
    rules = regulation()
    return in_force(rules.roaming_data_limit if scope == Scope.ABROAD else rules.home_data_limit, day)


def limit_at(spend: DataSpend, at: datetime) -> DataLimit | None:
    """None once the customer has gone beyond the last ceiling."""
    rule = rule_for(spend.scope, day_of(at))
    lifts = sum(lifted_at <= at for lifted_at in spend.lifted_at) if spend.lifted_at else 0
    return DataLimit(rule.ceilings[lifts], spend.spent, rule.source()) if lifts < len(rule.ceilings) else None


def can_be_lifted(spend: DataSpend, at: datetime) -> bool:
    """From the warning on. Online, data stops at the last whole block, which can be short of the limit."""
    limit = limit_at(spend, at)
    return limit is not None and limit.spent * 100 >= limit.ceiling * rule_for(spend.scope, day_of(at)).warn_at_percent


def current_spend(line: Line, scope: DataSpend.Scope, at: datetime) -> DataSpend:
    """Unsaved if the line has spent nothing yet."""
    first_day = first_day_of(line, day_of(at))
    return _SPEND.first(line, scope, first_day) or DataSpend(line=line, scope=scope, first_day=first_day)
