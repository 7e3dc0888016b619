"""A selection of usage, summed by day and by kind."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Count, F, QuerySet, Sum
from django.db.models.functions import TruncDate

from takt.billing.models import UsageRecord
from takt.billing.usage.history import Usage
from takt.core.dates import VIENNA
from takt.tariffs.schema import Service


@dataclass(frozen=True)
class DayTotal:
    day: date
    service: Service
    quantity: int
    """Seconds, messages or bytes."""
    charge: Decimal


def daily_totals(records: QuerySet[UsageRecord] | Usage) -> list[DayTotal]:
    """One query. Days on which a service was not used are absent."""
    rows = records.summed(_by_day) if isinstance(records, Usage) else _by_day(records)
    return [
        DayTotal(day, Service(service), count if service == Service.SMS else size, cost)
        for day, service, count, size, cost in rows
    ]


def _by_day(records: QuerySet[UsageRecord]) -> QuerySet[Any, Any]:
    days = (
        records.prefetch_related(None)
        .annotate(day=TruncDate("started_at", tzinfo=VIENNA))
        .values_list("day", "service")
    )
    rows = days.annotate(
        count=Count("pk"), size=Sum(F("seconds") + F("bytes_up") + F("bytes_down")), cost=Sum("charge")
    )
    return rows.order_by("day", "service")
