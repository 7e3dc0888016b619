"""The business by month, for the start page.

A series reads months of the ledger, which takes seconds. A task therefore sums it ahead, and the page reads the result.
"""

from collections.abc import Callable, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db.models import Count, DateField, Q, QuerySet, Sum
from django.db.models.functions import TruncMonth

from takt.accounts.models import Event, Line, LineState
from takt.accounts.transitions import Change
from takt.backoffice.models import Figures
from takt.billing.models import Posting, TopUp
from takt.billing.models.ledger import CHARGE_ACCOUNTS, Account
from takt.core.dates import VIENNA, add_months, day_of, start_of

MONTHS = 6
KEPT_FOR = timedelta(hours=2)
"""Older figures mean that the task is not running, and the page sums them itself."""
_REVENUE = sorted({*CHARGE_ACCOUNTS, Account.REFUNDS} - {Account.THIRD_PARTIES})

Series = Callable[[Sequence[date]], list[Decimal]]
"""A value for each month, given their first days in order. The last is the current month."""


def last_months(today: date, count: int) -> list[date]:
    return [add_months(today.replace(day=1), -back) for back in reversed(range(count))]


def active_lines(months: Sequence[date]) -> list[Decimal]:
    """At each month's end: today's count, less what the audit trail has seen come and go since."""
    net = Count("pk", filter=Q(details__after=LineState.ACTIVE)) - Count(
        "pk", filter=Q(details__before=LineState.ACTIVE)
    )
    gains = _by_month(Event.objects.filter(action__in=list(Change)), "at", net, months)
    now = Line.objects.filter(state=LineState.ACTIVE).count()
    return [now - sum(gains[position + 1 :], Decimal(0)) for position in range(len(months))]


def top_ups(months: Sequence[date]) -> list[Decimal]:
    return _by_month(TopUp.objects.all(), "at", Sum("amount"), months)


def revenue(months: Sequence[date]) -> list[Decimal]:
    """What customers were charged, with VAT, less refunds and what is collected for service providers."""
    return _by_month(Posting.objects.filter(account__in=_REVENUE), "entry__at", Sum("amount"), months)


ALL = (active_lines, top_ups, revenue)


def latest(series: Series, at: datetime) -> Figures:
    """For the `MONTHS` up to the one in which they were summed."""
    kept = Figures.objects.filter(series=series.__name__, summed_at__range=(at - KEPT_FOR, at)).first()
    return kept or sum_up(series, at)


def sum_up(series: Series, at: datetime) -> Figures:
    summed = {"summed_at": at, "values": series(last_months(day_of(at), MONTHS))}
    return Figures.objects.update_or_create(series=series.__name__, defaults=summed)[0]


def _by_month(rows: QuerySet[Any], time: str, total: Any, months: Sequence[date]) -> list[Decimal]:
    month = TruncMonth(time, tzinfo=VIENNA, output_field=DateField())
    recent = rows.filter(**{f"{time}__gte": start_of(months[0])}).order_by()
    sums = dict(recent.values_list(month).annotate(total=total))
    return [Decimal(sums.get(first_day, 0)) for first_day in months]
