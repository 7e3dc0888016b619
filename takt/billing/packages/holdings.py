"""Putting a package on a locked line."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db.models import Q

from takt.accounts import network, trail
from takt.accounts.models import Line
from takt.billing.ledger.posting import Booking, Funds, post_one
from takt.billing.models import Account, EntryKind, Holding
from takt.billing.models.packages import HoldingQuerySet
from takt.core.dates import billing_period, day_of, end_of, start_of
from takt.core.grouping import grouped
from takt.core.money import plain
from takt.core.queries import Query
from takt.core.statements import Statement, as_array
from takt.tariffs.rating import Held
from takt.tariffs.rating.states import speed_kbit
from takt.tariffs.schema import Catalogue, Measure, Package, PackageKind, Service

DORMANT = (Holding.Outcome.WAITING, Holding.Outcome.PAUSED, Holding.Outcome.AWAITING)
"""Subscriptions that have not renewed, and still may."""


_NEXT_NUMBERS = Statement("""
    SELECT l.id, 1 + coalesce((SELECT max(number) FROM billing_holding WHERE line_id = l.id), 0)
    FROM unnest($1::bigint[]) l (id)
""")
_TARIFFS_ENDED = Statement("""
    SELECT line_id, max(ended_at) FROM accounts_formertariff WHERE line_id = ANY($1::bigint[]) GROUP BY line_id
""")
_LAST_SPEEDS = Statement("""
    SELECT DISTINCT ON (line_id) line_id, "values"::json FROM accounts_networkorder
    WHERE line_id = ANY($1::bigint[]) AND action IN ('speed', 'throttle') ORDER BY line_id, id DESC
""")

_CURRENT = Query(
    lambda line: Holding.objects.filter(line=line, outcome__in=[Holding.Outcome.OPEN, *DORMANT]).order_by(
        "package", "number"
    )
)


def next_number(line: Line) -> int:
    return _next_numbers([line])[line.pk]


def _next_numbers(lines: Sequence[Line]) -> dict[int, int]:
    return dict(_NEXT_NUMBERS.rows(as_array([line.pk for line in lines])))


def period_end(package: Package, at: datetime, *, bought_on: date, parent: Holding | None) -> datetime | None:
    if parent is not None:
        return parent.ends_at
    last_day = package.period.last_day(day_of(at), bought_on=bought_on)
    return end_of(last_day) if last_day else None


def find_parent(line: Line, package: Package, at: datetime) -> Holding | None:
    """Of the running packages that it needs, the one that lasts longest (rule P9)."""
    if not package.needs:
        return None
    return line.holdings.running_at(at).filter(package__in=package.needs).order_by("-ends_at", "number").first()


def hold(
    line: Line,
    key: str,
    *,
    starts_at: datetime,
    ends_at: datetime | None,
    granted: Mapping[Measure, Decimal | None],
    parent: Holding | None = None,
    bought_on: date | None = None,
) -> Holding:
    """An unsaved holding that nothing was paid for."""
    held = Held(
        next_number(line), key, starts_at, ends_at, ends_at, granted, {}, parent=parent.number if parent else None
    )
    return Holding(line=line, bought_on=bought_on or day_of(starts_at), **Holding.columns_of(held))


def sell(
    line: Line,
    key: str,
    catalogue: Catalogue,
    *,
    at: datetime,
    by: str = trail.SYSTEM,
    renews: bool,
    bought_on: date | None = None,
    request_key: str = "",
    booked_at: datetime | None = None,
    voucher_value: Decimal | None = None,
) -> Holding:
    """Start a period and book its price. The caller has checked that it may."""
    package, is_new, bought_on = catalogue.packages[key], bought_on is None, bought_on or day_of(at)
    parent = find_parent(line, package, at)
    holding = hold(
        line,
        key,
        starts_at=at,
        ends_at=period_end(package, at, bought_on=bought_on, parent=parent),
        granted={} if package.standby else package.grant(),
        parent=parent,
        bought_on=bought_on,
    )
    price = voucher_value or package.price_to_order
    booking = Booking(
        f"package:{line.pk}:{holding.number}", EntryKind.PACKAGE, line.pk, booked_at or at, by, subject=key
    )
    if voucher_value:
        booking.move(price, source=Account.PAID, target=Account.PACKAGES)
    elif price:
        holding.from_bonus = Funds.of(line).take(price, booking.add(Account.PACKAGES, price))
    holding.entry, holding.price, holding.was_sold = post_one(booking), price, not voucher_value
    holding.renews, holding.request_key = renews and package.subscription, request_key
    holding.warning_due_at = next_warning_at(holding, catalogue, after=at)
    holding.save()
    if is_new:  # A renewal falls at midnight, where every grant of data ends anyway.
        line.sessions.filter(closed_at=None, service=Service.DATA, cut_at=None).update(cut_at=at)
    return holding


def next_warning_at(holding: Holding, catalogue: Catalogue, *, after: datetime) -> datetime | None:
    """When to look next whether the credit will cover the renewal (rule P15)."""
    if not holding.renews or holding.ends_at is None or not catalogue.packages[holding.package].price_to_order:
        return None
    renewal_day = day_of(holding.ends_at)
    moments = (start_of(renewal_day - timedelta(days=days)) for days in catalogue.policies.renewal_warning_days)
    return min((moment for moment in moments if moment > after), default=None)


def end_early(holding: Holding, at: datetime, outcome: Holding.Outcome) -> None:
    """End a holding now, with all that hangs on it. What is left of them is forfeited."""
    family = [holding.number, *holding.line.holdings.filter(parent=holding.number).values_list("number", flat=True)]
    ending = holding.line.holdings.open().filter(Q(number__in=family) | Q(parent__in=family))
    ending.update(ends_at=at, outcome=outcome, warning_due_at=None)


def end_all(line: Line, at: datetime) -> None:
    line.holdings.filter(outcome__in=DORMANT).update(outcome=Holding.Outcome.LAPSED)
    running = line.holdings.open()
    running.exclude(ends_at__lte=at).update(ends_at=at)
    running.update(outcome=Holding.Outcome.ENDED, warning_due_at=None)


def current(line: Line) -> list[Holding]:
    """Those that run or wait to start again, by package."""
    return _CURRENT.all(line)


def bundles(line: Line, catalogue: Catalogue) -> HoldingQuerySet:
    keys = [key for key, package in catalogue.packages.items() if package.kind is PackageKind.BUNDLE]
    return line.holdings.filter(package__in=keys)


def let_bundle_end(line: Line, catalogue: Catalogue) -> None:
    """The running bundle does not renew, and none that has lapsed starts again."""
    bundles(line, catalogue).open().update(renews=False, warning_due_at=None)
    bundles(line, catalogue).filter(outcome__in=DORMANT).update(outcome=Holding.Outcome.LAPSED)


def tariff_allowance(tariff: str, catalogue: Catalogue, *, number: int, since: datetime, at: datetime) -> Held:
    """A postpaid tariff's own allowance for the billing period that holds `at`; in full for a part of one (I2)."""
    first_day, next_first_day = billing_period(day_of(at))
    ends_at = start_of(next_first_day)
    return Held(
        number, tariff, max(start_of(first_day), since), ends_at, ends_at, catalogue.holdable[tariff].grant(), {}
    )


def tariff_since(line: Line) -> datetime:
    return _tariffs_since([line])[line.pk]


def _tariffs_since(lines: Sequence[Line]) -> dict[int, datetime]:
    activated = {line.pk: line.activated_at for line in lines}
    return activated | dict(_TARIFFS_ENDED.rows(as_array(list(activated))))


def start_tariff_allowance(line: Line, catalogue: Catalogue, at: datetime) -> None:
    start_tariff_allowances([line], catalogue, at)


def start_tariff_allowances(lines: Sequence[Line], catalogue: Catalogue, at: datetime) -> None:
    if lines := [line for line in lines if line.tariff in catalogue.holdable]:
        numbers, since, new = _next_numbers(lines), _tariffs_since(lines), []
        for line in lines:
            held = tariff_allowance(line.tariff, catalogue, number=numbers[line.pk], since=since[line.pk], at=at)
            new.append(Holding(line=line, bought_on=day_of(at), **Holding.columns_of(held)))
        Holding.objects.bulk_create(new)


def provision_speed(line: Line, catalogue: Catalogue, at: datetime) -> None:
    provision_speeds([line], catalogue, at)


def provision_speeds(lines: Sequence[Line], catalogue: Catalogue, at: datetime) -> None:
    """Tell the network each line's speed if it has changed (rules P1, P12). Null is the tariff's own."""
    running = grouped(Holding.objects.filter(line__in=lines).running_at(at), lambda holding: holding.line_id)
    last: dict[int, Any] = dict(_LAST_SPEEDS.rows(as_array([line.pk for line in lines])))
    orders = []
    for line in lines:
        speed = speed_kbit([holding.as_held() for holding in running[line.pk]], catalogue)
        down, up = (plain(speed.down), plain(speed.up)) if speed else (None, None)
        values = {"down_kbit": down, "up_kbit": up}
        if values != last.get(line.pk, dict.fromkeys(values)):
            orders.append((line, "throttle" if speed and speed.is_throttled else "speed", values))
    network.provision_all(orders, at)
