"""Which allowances pay for a record, in which order, and when more is bought (rules P3, P8, P9, R7, R8)."""

from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from decimal import Decimal
from typing import NamedTuple

from takt.core.money import ZERO
from takt.core.tuples import made
from takt.tariffs.numbers import Destination
from takt.tariffs.rating.case import Case
from takt.tariffs.rating.values import Held, Part, PartKind
from takt.tariffs.schema import HOME, Allowance, Measure, NumberClass, Package, Service, Source

ONE = Decimal(1)
NEVER = datetime.max.replace(tzinfo=UTC)
_ALLOWANCE, _CALL = PartKind.ALLOWANCE, Service.CALL


class Fit(NamedTuple):
    measure: Measure
    allowance: Allowance
    weight: Decimal
    source: Source


class Payer(NamedTuple):
    held: Held
    package: Package
    fit: Fit

    @property
    def left(self) -> Decimal | None:
        fit = self.fit
        return fit.allowance.size if fit.allowance.per_call else self.held.left(fit.measure)

    def pay(self, case: Case, *, quantity: int, step: str, drawn: Decimal, size_bytes: int = 0, eu_kb: int = 0) -> None:
        held, fit = self.held, self.fit
        number, measure = held.number, fit.measure
        part = (_ALLOWANCE, fit.source, ZERO, quantity, step, fit.weight, held.package, "", number, measure, drawn,
                size_bytes, eu_kb)  # fmt: skip
        case.parts.append(made(Part, part))
        case.holdings[number] = case.changed[number] = case.holdings[number].drawn_on(measure, drawn, eu_kb)


def payers(
    case: Case, destination: Destination | None = None, *, may_buy: Callable[[], bool] = lambda: True
) -> Iterator[Payer]:
    """The allowances that fit, best first. An addition is bought only when the caller asks for yet another."""
    running = _running(case)
    if len(running) > 1:
        running.sort(key=lambda pair: _rank(case, *pair))
    for held, package in running:
        for fit in _known_fits(case, held.package, package, destination):
            yield made(Payer, (held, package, fit))
    for held, package in running:
        while package.additions and may_buy() and (payer := _buy_addition(case, held, package, destination)):
            yield payer


def stopping_package(case: Case) -> tuple[str, Package] | None:
    """The package under which the service has stopped because all of its additions are spent (rule P8)."""
    for held, package in _running(case):
        additions = package.additions
        if additions is None or additions.then != "stop" or held.is_addition:
            continue
        if _all_bought(case, held, additions.at_most) and _fits(case, case.catalogue.packages[additions.package], None):
            return held.package, package
    return None


def _running(case: Case) -> list[tuple[Held, Package]]:
    packages, running = case.catalogue.holdable, []
    for held in case.holdings.values():
        if (package := packages.get(held.package)) is not None:
            running.append((held, package))  # noqa: PERF401 - a comprehension costs a call
    return running


def _rank(case: Case, held: Held, package: Package) -> tuple[Decimal, bool, datetime, datetime, int]:
    setup_fee = package.setup_fee if case.usage.service is _CALL else ZERO
    period_ends_at = held.period_ends_at or NEVER
    carried_over = period_ends_at <= case.usage.started_at
    return setup_fee, not carried_over, period_ends_at, held.starts_at, held.number


def _known_fits(case: Case, key: str, package: Package, destination: Destination | None) -> list[Fit]:
    """Unless the package yields to another, what fits does not depend on the line, and is worked out once."""
    usage = case.usage
    situation = (key, usage.service, usage.country, case.zone, destination and destination[:3])
    if (fits := case.known.get(situation)) is None:
        fits = _fits(case, package, destination)
        if not package.yields_to:
            case.known[situation] = fits
    return fits


def _fits(case: Case, package: Package, destination: Destination | None) -> list[Fit]:
    if not _is_valid_here(case, package):
        return []
    fits = []
    for measure, allowance in package.allowances.items():
        if case.usage.service in allowance.pays and (found := _weight(case, package, allowance, destination)):
            fits.append(Fit(measure, allowance, *found))
    # An allowance for this service alone goes before a pool that could pay for something else.
    return sorted(fits, key=lambda fit: len(fit.allowance.pays))


def _is_valid_here(case: Case, package: Package) -> bool:
    if package.only_in:
        return case.usage.country in package.only_in
    return case.at_home or (case.in_eu and package.roaming == "like home")


def _weight(
    case: Case, package: Package, allowance: Allowance, destination: Destination | None
) -> tuple[Decimal, Source] | None:
    """How many units one minute or message takes, if the allowance covers the destination."""
    source = package.source("allowances")
    if destination is None:
        return ONE, source
    if destination.number_class not in (NumberClass.ORDINARY, NumberClass.FOREIGN):
        return None
    if package.only_in or not allowance.weights or case.usage.service is not Service.CALL:
        return (ONE, source) if destination.country == HOME or destination.country in package.only_in else None
    if _yields(case, package, destination):
        return None
    entry = case.catalogue.tables[allowance.weights].look_up(destination.country, destination.kind)
    return (entry.figure, Source(entry.source.clause, entry.source.assumed or source.assumed)) if entry else None


def _yields(case: Case, package: Package, destination: Destination) -> bool:
    return bool(package.yields_to) and any(
        held.package in package.yields_to and _fits(case, other, destination) for held, other in _running(case)
    )


def _all_bought(case: Case, parent: Held, at_most: int | None) -> bool:
    bought = sum(held.is_addition and held.parent == parent.number for held in case.holdings.values())
    return at_most is not None and bought >= at_most


def _buy_addition(case: Case, parent: Held, package: Package, destination: Destination | None) -> Payer | None:
    additions, line, at = package.additions, case.line, case.usage.started_at
    if additions is None or parent.is_addition:
        return None
    if additions.optional and parent.stopped_at is not None and parent.stopped_at <= at:
        return None
    extra = case.catalogue.packages[additions.package]
    fits = _fits(case, extra, destination)
    if not fits or _all_bought(case, parent, additions.at_most):
        return None
    if (size := fits[0].allowance.size) is not None and size < fits[0].weight:
        return None  # It would not pay for a single minute.
    bought, reusable = sum(part.kind is PartKind.ADDITION for part in case.parts), line.reusable_holdings
    # What the credit covered when the record first came, it still covers when the record is priced again.
    if bought >= len(reusable) and line.credit is not None and line.credit - case.charge < extra.price:
        case.parts.append(Part(PartKind.UNAFFORDABLE, package.source(), price=extra.price, name=additions.package))
        return None
    number = reusable[bought] if bought < len(reusable) else line.next_holding + bought - len(reusable)
    held = Held(
        number=number,
        package=additions.package,
        starts_at=parent.starts_at,  # so that a record which arrives out of order finds it, and buys no second one
        ends_at=parent.ends_at,
        period_ends_at=parent.period_ends_at,
        granted=extra.grant(),
        used={},
        parent=parent.number,
        is_addition=True,
    )
    case.keep(held)
    case.parts.append(Part(PartKind.ADDITION, extra.source("price"), extra.price, name=held.package, holding=number))
    return Payer(held, extra, fits[0])
