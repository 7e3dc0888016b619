"""The one rating function."""

from takt.core.tuples import made
from takt.tariffs.numbers import Destination, classify
from takt.tariffs.rating.calls import rate_call, rate_incoming
from takt.tariffs.rating.case import Case
from takt.tariffs.rating.data import rate_data
from takt.tariffs.rating.law import Law
from takt.tariffs.rating.messages import rate_sms
from takt.tariffs.rating.values import NoPrice, Part, PartKind, Rating, Subscriber, Usage
from takt.tariffs.schema import EU, HOME, Catalogue, NumberClass, Service

# Reading an enum's member from its class is slow, and this runs for every record.
_CALL, _SMS, _DATA, _ATTACH = Service.CALL, Service.SMS, Service.DATA, Service.ATTACH
_EMERGENCY = NumberClass.EMERGENCY


def rate(usage: Usage, line: Subscriber, catalogue: Catalogue, law: Law) -> Rating:
    """Price a record by the catalogue and the law in force at its start. Raises `NoPrice` if they give none."""
    case, service, destination = Case(usage, line, catalogue, law), usage.service, None
    if service is _CALL or service is _SMS:
        destination = classify(usage.other_party, catalogue.numbers, visited=usage.country)
        _rate_dialled(case, destination)
    elif service is _ATTACH:
        pass
    elif case.zone is None:
        raise _no_zone(usage)
    elif not (usage.size_bytes if service is _DATA else usage.seconds):
        case.parts.append(case.rates.free)  # G5, G6
    elif service is _DATA:
        rate_data(case)
    else:
        rate_incoming(case)
    changed = tuple(case.changed.values()) if case.changed else ()
    return made(Rating, (tuple(case.parts), case.zone or "", destination, changed))


def _rate_dialled(case: Case, destination: Destination) -> None:
    usage = case.usage
    if destination.number_class is _EMERGENCY:
        case.parts.append(Part(PartKind.FREE, (destination.range or case.tariff).source()))
    elif case.zone is None:
        raise _no_zone(usage)
    elif not destination.country:
        raise NoPrice(f"the number {usage.other_party} belongs to no country and to no range with a price")
    elif usage.service is _SMS:
        rate_sms(case, _as_seen_from(case, destination) if case.in_eu else destination)
    elif usage.seconds:
        rate_call(case, _as_seen_from(case, destination) if case.in_eu else destination)
    else:
        case.parts.append(case.rates.free)  # G5


def _no_zone(usage: Usage) -> NoPrice:
    return NoPrice(f"the country {usage.country} is in no roaming zone")


def _as_seen_from(case: Case, destination: Destination) -> Destination:
    """In Zone EU, a number of that zone counts as an ordinary Austrian one (rule R3)."""
    if case.law.zone_of(destination.country, case.catalogue) == EU:
        return Destination(NumberClass.ORDINARY, HOME, destination.kind)
    return destination
