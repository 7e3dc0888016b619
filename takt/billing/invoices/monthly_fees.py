"""Monthly fees: work out what each billing period should have cost, and book the difference (rules I1, I2, I10, C6)."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from django.db.models import Q, QuerySet

from takt.accounts.messages import Kind, notify
from takt.accounts.models import Block, Line
from takt.billing.ledger.charges import booking_for
from takt.billing.ledger.posting import Booking, post
from takt.billing.models import Account, EntryKind, FeePeriod, MonthlyFee, Outage
from takt.core.dates import DAY, add_months, billing_period, day_of, start_of
from takt.core.grouping import grouped
from takt.core.money import ZERO, round_half_up
from takt.tariffs.catalogue.shelf import Shelf
from takt.tariffs.schema import Catalogue

LOOK_BACK_MONTHS = 36
"""How far back an outage or a back-dated end still changes what was billed."""


class Owed(NamedTuple):
    amount: Decimal
    days: int
    tariff: str


def days_from(first_day: date, end_day: date) -> Iterator[date]:
    return (first_day + timedelta(days=offset) for offset in range((end_day - first_day).days))


def periods(first_day: date, end_day: date) -> Iterator[tuple[date, date]]:
    """The billing periods that have a day from `first_day` up to but excluding `end_day`."""
    while first_day < end_day:
        period = billing_period(first_day)
        yield period
        first_day = period[1]


def fee_in(fee_period: FeePeriod, catalogue: Catalogue) -> Decimal:
    listed = catalogue.tariffs[fee_period.tariff].monthly_fee
    return fee_period.indexed_fee if fee_period.indexed_fee is not None else listed.amount if listed else ZERO


def owed(period: tuple[date, date], fee_periods: list[FeePeriod], free: set[date], catalogue: Catalogue) -> Owed:
    """A part period is billed by its days over that period's days, to four places."""
    total, count, tariff = ZERO, 0, ""
    for fee_period in fee_periods:
        first_day = max(period[0], fee_period.first_day)
        end_day = min(period[1], fee_period.last_day + DAY) if fee_period.last_day else period[1]
        if first_day < end_day:
            days = (end_day - first_day).days - sum(first_day <= day < end_day for day in free)
            total, count, tariff = total + fee_in(fee_period, catalogue) * days, count + days, fee_period.tariff
    return Owed(round_half_up(total / (period[1] - period[0]).days), count, tariff)


def residual_fee(line: Line, last_day: date, at: datetime) -> Decimal:
    """The monthly fees from the contract's end through its minimum term."""
    latest = line.fee_periods.order_by("pk").last()
    if line.is_prepaid or latest is None or not line.minimum_term_until:
        return ZERO
    latest.first_day, latest.last_day = last_day + DAY, line.minimum_term_until
    catalogue = Shelf().catalogue(line.brand, at)
    rest = periods(latest.first_day, line.minimum_term_until + DAY)
    return sum((owed(period, [latest], set(), catalogue).amount for period in rest), ZERO)


def book_fees(line: Line, *, until: date, at: datetime) -> None:
    """Bring a locked line's fees up to date for every billing period that begins before `until`."""
    book_all_fees({line: until}, Shelf(), at)


def book_all_fees(until: Mapping[Line, date], shelf: Shelf, at: datetime) -> None:
    past = _Past(list(until), at)
    differences = [difference for line, day in until.items() for difference in _differences(line, day, past, shelf, at)]
    for (fee, _booking), entry in zip(differences, post([booking for _fee, booking in differences]), strict=True):
        assert entry
        fee.entry = entry
    MonthlyFee.objects.bulk_create(fee for fee, _booking in differences)


class _Booked(NamedTuple):
    line_id: int
    period: date
    version_id: int
    outage_days: int
    amount: Decimal


class _Past:
    """All that these lines' fees depend on."""

    def __init__(self, lines: Sequence[Line], at: datetime) -> None:
        self.since = billing_period(add_months(day_of(at), -LOOK_BACK_MONTHS))[0]
        fee_periods = FeePeriod.objects.filter(line__in=lines).order_by("first_day", "pk")
        booked = MonthlyFee.objects.filter(line__in=lines, period__gte=self.since).order_by("pk")
        # Fees go on only during a block that the customer is responsible for (AGB § 19.3).
        blocks = Block.objects.filter(line__in=lines, fees_go_on=False, only=[])
        outages = Outage.objects.filter(Q(line__in=lines) | Q(line=None), last_day__gte=self.since)
        self.fee_periods = grouped(fee_periods, lambda row: row.line_id)
        self.booked = grouped(map(_Booked._make, booked.values_list(*_Booked._fields)), lambda row: row.line_id)
        self._blocks = grouped(blocks, lambda row: row.line_id)
        self._outages = grouped(outages, lambda row: row.line_id or row.brand)

    def outage_days(self, line: Line) -> set[date]:
        outages = (*self._outages[line.pk], *self._outages[line.brand], *self._outages[""])
        return {day for outage in outages for day in days_from(outage.first_day, outage.last_day + DAY)}

    def days_blocked_without_fault(self, line: Line, at: datetime) -> set[date]:
        blocks = self._blocks[line.pk]
        return {day for block in blocks for day in days_from(day_of(block.starts_at), day_of(block.ends_at or at))}


def _differences(
    line: Line, until: date, past: _Past, shelf: Shelf, at: datetime
) -> Iterator[tuple[MonthlyFee, Booking]]:
    fee_periods = past.fee_periods[line.pk]
    if not fee_periods:
        return
    since = max(billing_period(fee_periods[0].first_day)[0], past.since)
    booked = grouped((row for row in past.booked[line.pk] if row.period >= since), lambda row: row.period)
    outage_days = past.outage_days(line)
    free = outage_days | past.days_blocked_without_fault(line, at)
    for period in periods(since, max([until, *(first_day + DAY for first_day in booked)])):
        before = booked[period[0]]
        # A period keeps the price with which it was first billed.
        version = shelf.version(before[0].version_id) if before else shelf.version_at(line.brand, start_of(period[0]))
        now = owed(period, fee_periods, free, version.catalogue)
        if difference := now.amount - sum(row.amount for row in before):
            lost = sorted(day for day in outage_days if period[0] <= day < period[1])
            if before and len(lost) > before[-1].outage_days and difference < 0:
                notify(line, Kind.OUTAGE_CREDITED, at=at, since=lost[0], until=lost[-1], amount=-difference)
            fee = MonthlyFee(
                line=line,
                period=period[0],
                version_id=version.id,
                days=now.days,
                outage_days=len(lost),
                is_adjustment=bool(before),
                amount=difference,
            )
            booking = booking_for(line, EntryKind.MONTHLY_FEE, at, subject=now.tariff or line.tariff)
            yield fee, booking.move(difference, source=Account.POSTPAID, target=Account.MONTHLY_FEES)


def outages_of(line: Line, since: date) -> QuerySet[Outage]:
    return Outage.objects.filter(Q(line=line) | Q(line=None, brand__in=["", line.brand]), last_day__gte=since)
