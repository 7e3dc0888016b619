"""Vienna's calendar (rule G2). Instants are UTC, so that arithmetic on them never meets a clock change."""

import calendar
from bisect import bisect_right
from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache, partial
from zoneinfo import ZoneInfo

VIENNA = ZoneInfo("Europe/Vienna")
DAY = timedelta(days=1)


def day_of(at: datetime) -> date:
    return at.astimezone(VIENNA).date()


def days_of(instants: Sequence[datetime]) -> list[date]:
    """`day_of` each. Where many share a day, looking that up among the midnights is quicker."""
    if len(instants) > 100:
        first = day_of(min(instants))
        if (count := (day_of(max(instants)) - first).days + 1) < len(instants) // 10:
            days = [first + DAY * number for number in range(count)]
            return list(map(days.__getitem__, map(partial(bisect_right, list(map(start_of, days[1:]))), instants)))
    return list(map(day_of, instants))


def at_time(day: date, clock: time) -> datetime:
    return datetime.combine(day, clock, VIENNA).astimezone(UTC)


def start_of(day: date) -> datetime:
    return at_time(day, time.min)


def end_of(day: date) -> datetime:
    """The first instant after the day: periods exclude their end."""
    return start_of(day + DAY)


def last_day_before(ends_at: datetime) -> date:
    """The last day of a period that ends at this instant."""
    return day_of(ends_at - timedelta(microseconds=1))


def add_months(day: date, months: int) -> date:
    """The day with the same number, or the month's last day if it has none."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def end_of_month(day: date) -> date:
    return day.replace(day=calendar.monthrange(day.year, day.month)[1])


BILLING_DAY = 26


@lru_cache(maxsize=1000)
def billing_period(day: date) -> tuple[date, date]:
    """The first day of the postpaid period that holds the day, and the first of the next (rule I1)."""
    first = day.replace(day=BILLING_DAY)
    if day < first:
        first = add_months(first, -1)
    return first, add_months(first, 1)
