"""Outgoing and incoming calls."""

from functools import lru_cache

from takt.core.money import ZERO, round_down, round_half_up
from takt.tariffs.numbers import Destination
from takt.tariffs.rating import prices
from takt.tariffs.rating.allowances import payers
from takt.tariffs.rating.case import Case
from takt.tariffs.rating.law import Surcharge
from takt.tariffs.rating.prices import MinutePrice
from takt.tariffs.rating.values import NoPrice, Part, PartKind
from takt.tariffs.schema import Increment, NumberClass
from takt.tariffs.schema.tables import PRICED_BY_PROVIDER

_BEYOND_AUSTRIA = frozenset({NumberClass.FOREIGN, NumberClass.SATELLITE})
_UNKNOWN, _FREE, _ORDINARY = NumberClass.UNKNOWN, NumberClass.FREE, NumberClass.ORDINARY
_written = lru_cache(maxsize=100)(Increment.__str__)


def rate_call(case: Case, destination: Destination) -> None:
    seconds, number_class = case.usage.seconds, destination.number_class
    provider: list[Part] = []
    if number_class in PRICED_BY_PROVIDER:
        seconds, provider = _provider_parts(case, destination)
    if not case.like_home or (case.in_eu and number_class in _BEYOND_AUSTRIA):
        _timed(case, destination, seconds, prices.roaming_price(case, destination), case.roaming.increment)
    elif number_class in _BEYOND_AUSTRIA:
        _timed(case, destination, seconds, prices.foreign_price(case, destination), case.tariff.increment)
    elif number_class is _UNKNOWN:
        raise NoPrice(f"the price list has no price for the number {case.usage.other_party}")
    elif number_class is _FREE and destination.range:
        case.parts.append(Part(PartKind.FREE, destination.range.source()))
    elif not provider:
        _timed(case, destination, seconds, prices.standard_price(case, destination), case.rates.increment)
        if case.in_eu and number_class is _ORDINARY:
            _surcharge(case, case.law.call_surcharge)
    case.parts += provider


def rate_incoming(case: Case) -> None:
    if case.at_home:
        case.parts.append(case.rates.free)
    elif case.in_eu:
        case.parts.append(Part(PartKind.FREE, case.roaming.source()))
        _surcharge(case, case.law.incoming_surcharge)
    else:
        name, zone = case.visited_zone
        price = MinutePrice(PartKind.ZONE, zone.incoming, zone.source("incoming"), name)
        _timed(case, None, case.usage.seconds, price, case.roaming.increment)


def _timed(case: Case, destination: Destination | None, seconds: int, price: MinutePrice, increment: Increment) -> None:
    """Allowances pay for whole minutes, the price for the rest, and the first of them names the set-up fee (P4)."""
    unpaid = increment.billed(seconds)
    covered, setup_fee = False, price.setup_fee
    for payer in payers(case, destination) if case.holdings else ():
        minutes, left, weight = -(-unpaid // 60), payer.left, payer.fit.weight
        if left is not None and left < minutes * weight:
            minutes = int(left // weight)
        if not minutes:
            continue
        payer.pay(case, quantity=minutes * 60, step=_written(increment), drawn=minutes * weight)
        if not covered:
            covered, setup_fee = True, prices.package_setup_fee(payer.held.package, payer.package)
        unpaid = max(0, unpaid - minutes * 60)
        if not unpaid:
            break
    capped = ZERO
    if unpaid:
        case.parts.append(part := price.for_seconds(unpaid, increment))
        capped = part.amount
    if setup_fee:
        case.parts.append(setup_fee)
        capped += ZERO if covered else setup_fee.amount
    if destination and (cap := prices.call_cap(case, destination)):
        most = round_half_up(cap.minute * unpaid / 60)
        if capped > most:
            case.parts.append(Part(PartKind.CAP, cap.source, most - capped, unpaid, str(increment), cap.minute))


def _provider_parts(case: Case, destination: Destination) -> tuple[int, list[Part]]:
    """The seconds that may be charged at all (rule N6), and the provider's share of the charge."""
    price, source = prices.provider_price(case, destination)
    seconds = case.usage.seconds
    increment = destination.range.increment if destination.range else None
    if increment is None:
        return seconds, [Part(PartKind.PROVIDER, source, price, 1, price=price)]
    cut_off = []
    if destination.number_class is NumberClass.PREMIUM and seconds > (most := case.law.cut_off.seconds_at(price)):
        seconds, cut_off = most, [Part(PartKind.CUT_OFF, case.law.cut_off.source, quantity=most)]
    part = MinutePrice(PartKind.PROVIDER, price, source).for_seconds(increment.billed(seconds), increment)
    return seconds, [part, *cut_off]


def _surcharge(case: Case, surcharge: Surcharge) -> None:
    if case.in_eu and case.line.surcharged:
        billed = surcharge.increment.billed(case.usage.seconds)
        amount = round_down(surcharge.price * billed / 60)
        step = str(surcharge.increment)
        case.parts.append(Part(PartKind.FAIR_USE, surcharge.source, amount, billed, step, surcharge.price))
