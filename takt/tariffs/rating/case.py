"""The working state of one rating: the record, all that bears on it, and the parts found so far."""

from decimal import Decimal

from takt.core.money import ZERO
from takt.tariffs.rating.law import Law
from takt.tariffs.rating.rates import Rates
from takt.tariffs.rating.values import Held, NoPrice, Part, Subscriber, Usage
from takt.tariffs.schema import EU, HOME, Catalogue, Roaming, RoamingZone


class Case:
    __slots__ = (
        *("at_home", "catalogue", "changed", "holdings", "in_eu", "known", "law", "like_home", "line", "parts"),
        *("rates", "tariff", "usage", "zone"),
    )

    def __init__(self, usage: Usage, line: Subscriber, catalogue: Catalogue, law: Law) -> None:
        self.usage = usage
        self.line = line
        self.catalogue = catalogue
        self.law = law
        self.known = known = catalogue.worked_out
        self.rates: Rates = known.get(line.tariff) or self._new_rates()
        self.tariff = self.rates.tariff
        if usage.country == HOME:
            self.zone: str | None = HOME
            self.at_home = self.like_home = True
            self.in_eu = False
        else:
            self.zone = zone = law.zone_of(usage.country, catalogue)
            self.at_home, self.in_eu, self.like_home = zone == HOME, zone == EU, zone in (HOME, EU)
        self.holdings: dict[int, Held] = {}
        for held in line.holdings:
            self.holdings[held.number] = held
        self.changed: dict[int, Held] = {}
        self.parts: list[Part] = []

    def _new_rates(self) -> Rates:
        key = self.line.tariff
        if key not in self.catalogue.tariffs:
            raise NoPrice(f"the catalogue of that day has no tariff {key!r}")
        rates = self.known[key] = Rates(self.catalogue.tariffs[key])
        return rates

    @property
    def roaming(self) -> Roaming:
        if (roaming := self.catalogue.roaming) is None or self.zone is None:
            raise NoPrice(f"the country {self.usage.country} is in no roaming zone")
        return roaming

    @property
    def visited_zone(self) -> tuple[str, RoamingZone]:
        name = str(self.zone)
        return name, self.roaming.zones[name]

    @property
    def charge(self) -> Decimal:
        return sum((part.amount for part in self.parts), ZERO)

    def keep(self, held: Held) -> None:
        self.holdings[held.number] = self.changed[held.number] = held
