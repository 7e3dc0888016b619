"""Outgoing SMS."""

from decimal import Decimal

from takt.core.money import round_down
from takt.tariffs.numbers import Destination
from takt.tariffs.rating import prices
from takt.tariffs.rating.allowances import payers
from takt.tariffs.rating.case import Case
from takt.tariffs.rating.values import NoPrice, Part, PartKind
from takt.tariffs.schema import NumberClass, Source
from takt.tariffs.schema.tables import PRICED_BY_PROVIDER

_UNKNOWN, _FREE = NumberClass.UNKNOWN, NumberClass.FREE


def rate_sms(case: Case, destination: Destination) -> None:
    number_class = destination.number_class
    if not (case.holdings and _draw(case, destination)):
        if not case.like_home:
            name, zone = case.visited_zone
            _one(case, PartKind.ZONE, zone.sms, zone.source("sms"), name)
        elif number_class is _UNKNOWN:
            raise NoPrice(f"the price list has no price for the number {case.usage.other_party}")
        elif number_class is _FREE and destination.range:
            case.parts.append(Part(PartKind.FREE, destination.range.source()))
        elif number_class not in PRICED_BY_PROVIDER:
            _standard(case, destination)
    if number_class in PRICED_BY_PROVIDER:
        _one(case, PartKind.PROVIDER, *prices.provider_price(case, destination))
    if case.in_eu and case.line.surcharged and number_class is NumberClass.ORDINARY:
        surcharge = case.law.sms_surcharge
        _one(case, PartKind.FAIR_USE, round_down(surcharge.price), surcharge.source)


def _draw(case: Case, destination: Destination) -> bool:
    for payer in payers(case, destination):
        if (left := payer.left) is None or left >= payer.fit.weight:
            payer.pay(case, quantity=1, step="", drawn=payer.fit.weight)
            return True
    return False


def _standard(case: Case, destination: Destination) -> None:
    case.parts.append(part := case.rates.sms)
    if (cap := prices.call_cap(case, destination)) and (price := part.price) > cap.sms:
        case.parts.append(Part(PartKind.CAP, cap.source, cap.sms - price, 1, price=cap.sms))


def _one(case: Case, kind: PartKind, price: Decimal, source: Source, name: str = "") -> None:
    case.parts.append(Part(kind, source, price, 1, "", price, name))
