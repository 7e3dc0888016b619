"""What a minute or a message costs when no allowance pays for it (rules N3 to N6, A1 to A7, R5, R6)."""

from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from takt.core.money import round_half_up
from takt.core.tuples import made
from takt.tariffs.numbers import Destination
from takt.tariffs.rating.case import Case
from takt.tariffs.rating.law import CallCap
from takt.tariffs.rating.rates import SetupFees
from takt.tariffs.rating.values import NoPrice, Part, PartKind
from takt.tariffs.schema import EU, HOME, Increment, NumberClass, Package, Source

_ORDINARY = NumberClass.ORDINARY


class MinutePrice(NamedTuple):
    kind: PartKind
    price: Decimal
    source: Source
    name: str = ""
    group: str = ""
    setup_fee: Part | None = None

    def for_seconds(self, billed: int, increment: Increment) -> Part:
        return _for_seconds(self, billed, increment)


@lru_cache(maxsize=5000)
def _for_seconds(minute: MinutePrice, billed: int, increment: Increment) -> Part:
    kind, price, source, name, group, _setup_fee = minute
    return Part(kind, source, round_half_up(price * billed / 60), billed, str(increment), price, name, group)


def standard_price(case: Case, destination: Destination) -> MinutePrice:
    fees = case.rates.domestic_setup_fees
    fee = _tariff_setup_fee(case, fees) if fees and destination.number_class is _ORDINARY else None
    return made(MinutePrice, (*case.rates.minute, fee))


def foreign_price(case: Case, destination: Destination) -> MinutePrice:
    """For a call from Austria."""
    tariff, catalogue = case.tariff, case.catalogue
    fee = _tariff_setup_fee(case, case.rates.foreign_setup_fees)
    if destination.number_class is NumberClass.SATELLITE:
        return MinutePrice(PartKind.TABLE, tariff.satellite.amount, tariff.satellite.source(), setup_fee=fee)
    for held in case.holdings.values():
        package = catalogue.packages.get(held.package)
        if package is None or package.call_prices is None:
            continue
        if entry := catalogue.tables[package.call_prices].look_up(destination.country, destination.kind):
            fee = package_setup_fee(held.package, package)
            return MinutePrice(PartKind.TABLE, entry.figure, entry.source, package.call_prices, entry.group, fee)
    for choice in tariff.foreign_prices:
        if not choice.applies_to(case.line.customer_since):
            continue
        if entry := catalogue.tables[choice.table].look_up(destination.country, destination.kind):
            source = Source(entry.source.clause, entry.source.assumed or bool(choice.assumed))
            return MinutePrice(PartKind.TABLE, entry.figure, source, choice.table, entry.group, fee)
    raise NoPrice(f"the tariff has no price for calls to {destination.country}")


def roaming_price(case: Case, destination: Destination) -> MinutePrice:
    """The outgoing price of the dearer of the visited zone and the called one (rule R5)."""
    roaming = case.roaming
    called = case.law.zone_of(destination.country, case.catalogue)
    names = [name for name in (case.zone, called or roaming.unlisted_destination_zone) if name not in (HOME, EU)]
    name = max(map(str, names), key=lambda name: roaming.zones[name].call)
    source = roaming.zones[name].source("call")
    if called is None and name != case.zone:
        source = Source(source.clause, source.assumed or roaming.source("unlisted_destination_zone").assumed)
    return MinutePrice(PartKind.ZONE, roaming.zones[name].call, source, name)


def provider_price(case: Case, destination: Destination) -> tuple[Decimal, Source]:
    """What a service or premium number's provider asks, within the cap (rule N5)."""
    listed, number = destination.range, case.usage.other_party
    if listed is not None and listed.price is not None:
        return listed.price, listed.source()
    if listed is None or listed.cap is None:
        raise NoPrice(f"the price list has no price for the number {number}")
    if case.usage.price is None:
        raise NoPrice(f"neither the record nor the directory of service numbers gives the price of {number}")
    return min(case.usage.price, listed.cap), listed.source()


def call_cap(case: Case, destination: Destination) -> CallCap | None:
    cap = case.law.call_cap
    return (
        cap
        if cap is not None and destination.country in cap.countries and case.at_home and case.line.is_consumer
        else None
    )


def package_setup_fee(key: str, package: Package) -> Part | None:
    fee = package.setup_fee
    return Part(PartKind.SETUP_FEE, package.source("setup_fee"), fee, name=key) if fee else None


def _tariff_setup_fee(case: Case, fees: SetupFees) -> Part | None:
    for fee, part in fees:
        if fee.applies_to(case.line.customer_since):
            return part
    return None
