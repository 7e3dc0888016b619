"""A locked line's running costs, against the limits that its customer has chosen.

A limit refuses usage that asks first. What has happened all the same is still charged (rule G7).
"""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from takt.accounts.messages import Kind, notify
from takt.accounts.models import Line
from takt.billing.models import DataSpend, SpendingLimit
from takt.billing.usage.limits import first_day_of
from takt.core.dates import day_of, start_of
from takt.core.queries import Query
from takt.core.statements import Statement
from takt.tariffs.schema import HOME

Scope = DataSpend.Scope
DEFAULT_WARNING = Decimal("0.8")
_CHOSEN = Query(lambda line: SpendingLimit.objects.filter(line=line))
_SPENT = Statement("""
    SELECT coalesce(sum(charge) FILTER (WHERE country = $3::text), 0),
           coalesce(sum(charge) FILTER (WHERE country <> $3::text), 0)
    FROM billing_usagerecord WHERE line_id = $1::bigint AND started_at >= $2::timestamptz
""")


@dataclass(frozen=True)
class Spending:
    """In the calendar month for prepaid, and the billing period for postpaid. Packages bought by hand do not count."""

    scope: DataSpend.Scope
    first_day: date
    spent: Decimal
    limit: Decimal | None
    warn_at: Decimal | None

    @property
    def is_reached(self) -> bool:
        return self.limit is not None and self.spent >= self.limit


def scope_of(country: str) -> DataSpend.Scope:
    return Scope.HOME if country == HOME else Scope.ABROAD


def spending(line: Line, at: datetime) -> dict[DataSpend.Scope, Spending]:
    first_day, chosen = first_day_of(line, day_of(at)), {row.scope: row for row in _CHOSEN.all(line)}
    sums = dict(zip((Scope.HOME, Scope.ABROAD), _SPENT.rows(line.pk, start_of(first_day), HOME)[0], strict=True))
    return {
        scope: Spending(
            scope, first_day, sums[scope], *((row.limit, row.warn_at) if (row := chosen.get(scope)) else (None, None))
        )
        for scope in (Scope.HOME, Scope.ABROAD)
    }


def warn_of_spending(line: Line, at: datetime) -> None:
    """Each message once a month, and again after the customer has changed the figures."""
    rows = _CHOSEN.all(line)
    standing = spending(line, at) if rows else {}
    for row in rows:
        now = standing[Scope(row.scope)]
        warn_at = now.warn_at if now.warn_at is not None or now.limit is None else now.limit * DEFAULT_WARNING
        if now.spent and now.is_reached and row.reached_for != now.first_day:
            row.reached_for = row.warned_for = now.first_day
            notify(line, Kind.OWN_LIMIT_REACHED, at=at, where=now.scope, limit=now.limit)
        elif now.spent and warn_at is not None and now.spent >= warn_at and row.warned_for != now.first_day:
            row.warned_for = now.first_day
            notify(line, Kind.COST_WARNING, at=at, where=now.scope, spent=now.spent)
        else:
            continue
        row.save()
