"""What happens when a package's period ends, and what a top-up sets off (rules P6, P8, P9, P14)."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from itertools import zip_longest

from django.db.models import F

from takt.accounts import blocks
from takt.accounts.messages import Kind, notify
from takt.accounts.models import Block, Line, LineState
from takt.billing.ledger.posting import Funds
from takt.billing.models import Holding
from takt.billing.packages import holdings
from takt.billing.packages.offers import withdrawn_packages
from takt.billing.topups import requests
from takt.core.dates import day_of
from takt.core.db import update_rows
from takt.core.grouping import grouped
from takt.core.statements import Statement
from takt.tariffs.catalogue.shelf import Shelf
from takt.tariffs.schema import Catalogue, Measure, Package, PackageKind

Outcome = Holding.Outcome
_OTHERS = Statement("""
    SELECT bool_or(outcome = 'awaiting'), bool_or(parent = $2::int)
    FROM billing_holding WHERE line_id = $1::bigint AND number <> $2::int
""")


def in_renewal_order(ending: list[Holding], catalogue: Catalogue) -> list[Holding]:
    order = [PackageKind.TARIFF, *catalogue.policies.renewal_order]

    def rank(holding: Holding) -> tuple[bool, int, int]:
        return holding.parent is not None, order.index(catalogue.holdable[holding.package].kind), holding.number

    return sorted(ending, key=rank)


def end_periods(line: Line, at: datetime) -> None:
    end_all_periods([line], at)


def end_all_periods(lines: Sequence[Line], at: datetime) -> None:
    shelf = Shelf()
    for brand, own in grouped(lines, lambda line: line.brand).items():
        _end_periods(own, shelf.catalogue(brand, at), at)


def _end_periods(lines: list[Line], catalogue: Catalogue, at: datetime) -> None:
    """Each line's first renewal, then each one's second, as that depends on what became of the first."""
    by_id, ending = {line.pk: line for line in lines}, Holding.objects.open().filter(line__in=lines, ends_at__lte=at)
    own = grouped((holding for holding in ending if not holding.is_addition), lambda holding: holding.line_id)
    for turn in zip_longest(*(in_renewal_order(periods, catalogue) for periods in own.values())):
        _renew_all([(by_id[holding.line_id], holding) for holding in turn if holding], catalogue, at)
    ending.update(outcome=Outcome.ENDED)
    holdings.provision_speeds(lines, catalogue, at)


def _renew_all(turn: list[tuple[Line, Holding]], catalogue: Catalogue, at: datetime) -> None:
    outcomes = {holding.pk: Outcome.ENDED for _line, holding in turn}
    active = [(line, holding) for line, holding in turn if line.state == LineState.ACTIVE]
    allowances = {holding.pk: line for line, holding in active if holding.package == line.tariff}
    holdings.start_tariff_allowances(list(allowances.values()), catalogue, at)
    outcomes |= dict.fromkeys(allowances, Outcome.RENEWED)
    if renewing := [(line, holding) for line, holding in active if holding.renews and holding.pk not in allowances]:
        withdrawn = withdrawn_packages(catalogue.brand, day_of(at))
        paused = blocks.blocked_among([line for line, _holding in renewing if line.is_prepaid], Block.Reason.LOSS)
        for line, holding in renewing:
            if holding.package in withdrawn:
                continue
            package = catalogue.holdable[holding.package]
            outcomes[holding.pk] = (
                Outcome.PAUSED
                if line.pk in paused
                else _renew_if_covered(line, holding, package, catalogue, starts_at=at, at=at)
            )
    update_rows(Holding, ["outcome", "warning_due_at"], [(pk, outcome.value, None) for pk, outcome in outcomes.items()])


def _renew_if_covered(
    line: Line, holding: Holding, package: Package, catalogue: Catalogue, *, starts_at: datetime, at: datetime
) -> Holding.Outcome:
    """Automatic top-up goes first (rule P6). While its payment is collected, the renewal waits and keeps its day."""
    has_parent = not package.needs or holdings.find_parent(line, package, starts_at)
    [(is_another_awaited, has_children)] = _OTHERS.rows(line.pk, holding.number)
    if is_another_awaited and requests.is_pending(line):
        return Outcome.AWAITING
    if not has_parent:
        return Outcome.ENDED
    if not Funds.of(line).covers(package.price_to_order):
        if requests.ask(line, at, before_paying=package.price_to_order):
            return Outcome.AWAITING
        notify(line, Kind.PACKAGE_LAPSED, at=at, package=package.name, price=package.price)
        return Outcome.WAITING if package.restarts else Outcome.LAPSED
    successor = holdings.sell(
        line, holding.package, catalogue, at=starts_at, booked_at=at, renews=True, bought_on=holding.bought_on
    )
    if has_children:
        _carry_over(line, holding, successor, catalogue)
    if package.price_to_order:
        notify(line, Kind.PACKAGE_RENEWED, at=at, package=package.name, price=package.price, until=successor.last_day)
    return Outcome.RENEWED


def _carry_over(line: Line, holding: Holding, successor: Holding, catalogue: Catalogue) -> None:
    carried = [key for key, extra in catalogue.packages.items() if extra.carries_over]
    for addition in line.holdings.filter(parent=holding.number, package__in=carried, ends_at=F("period_ends_at")):
        if any(addition.as_held().left(measure) != 0 for measure in Measure):
            line.holdings.filter(pk=addition.pk).update(ends_at=successor.ends_at, outcome=Outcome.OPEN)


def after_top_up(line: Line, amount: Decimal, at: datetime) -> None:
    catalogue = Shelf().catalogue(line.brand, at)
    finish_awaited(line, at)
    if not blocks.is_blocked(line, Block.Reason.LOSS):
        restart(line, at, Outcome.WAITING)
    today = day_of(at)
    for key, package in catalogue.packages.items():
        trigger = package.granted_by
        if trigger and package.on_sale(today) and trigger.weekday == today.weekday() and amount in trigger.units:
            ends_at = holdings.period_end(package, at, bought_on=today, parent=None)
            granted = package.grant() | {Measure.UNITS: trigger.units[amount]}
            holdings.hold(line, key, starts_at=at, ends_at=ends_at, granted=granted).save()
            notify(line, Kind.PACKAGE_STARTED, at=at, package=package.name, price=Decimal(0))


def finish_awaited(line: Line, at: datetime) -> None:
    """Once an automatic top-up is paid or has failed."""
    catalogue = Shelf().catalogue(line.brand, at)
    for holding in in_renewal_order(list(line.holdings.filter(outcome=Outcome.AWAITING)), catalogue):
        package, starts_at = catalogue.packages[holding.package], holding.ends_at or at
        outcome = _renew_if_covered(line, holding, package, catalogue, starts_at=starts_at, at=at)
        line.holdings.filter(pk=holding.pk).update(outcome=outcome)
        holdings.provision_speed(line, catalogue, at)


def restart(line: Line, at: datetime, *outcomes: Holding.Outcome) -> None:
    """Start dormant subscriptions again, with a new period from today, as far as the credit reaches."""
    catalogue = Shelf().catalogue(line.brand, at)
    for holding in in_renewal_order(list(line.holdings.filter(outcome__in=outcomes)), catalogue):
        package, outcome = catalogue.packages[holding.package], Outcome.LAPSED
        is_possible = not package.needs or holdings.find_parent(line, package, at)
        if not is_possible or holding.package in withdrawn_packages(line.brand, day_of(at)):
            outcome = Outcome.ENDED
        elif Funds.of(line).covers(package.price_to_order):
            holdings.sell(line, holding.package, catalogue, at=at, renews=True)
            holdings.provision_speed(line, catalogue, at)
            notify(line, Kind.PACKAGE_STARTED, at=at, package=package.name, price=package.price_to_order)
        else:
            outcome = Outcome.WAITING if package.restarts else Outcome.LAPSED
            if holding.outcome != Outcome.WAITING:
                notify(line, Kind.PACKAGE_LAPSED, at=at, package=package.name, price=package.price)
        line.holdings.filter(pk=holding.pk).update(outcome=outcome)
