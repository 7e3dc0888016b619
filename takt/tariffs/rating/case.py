"""The working state of one rating: the record, all that bears on it, and the parts found so far."""

from decimal import Decimal

from takt.core.money import ZERO
from takt.tariffs.rating.law import Law
from takt.tariffs.rating.values import Held, NoPrice, Part, Subscriber, Usage
from takt.tariffs.schema import EU, HOME, Catalogue, Roaming, RoamingZone


class Case:
    __slots__ = (
        *("at_home", "catalogue", "changed", "holdings", "in_eu", "law", "like_home", "line", "parts", "tariff"),
        *("usage", "zone"),
    )

    def __init__(self, usage: Usage, line: Subscriber, catalogue: Catalogue, law: Law) -> None:
        self.usage, self.line, self.catalogue, self.law = usage, line, catalogue, law
        try:
            self.tariff = catalogue.tariffs[line.tariff]
        except KeyError:
            raise NoPrice(f"the catalogue of that day has no tariff {line.tariff!r}") from None
        self.zone = zone = law.zone_of(usage.country, catalogue)
        self.at_home, self.in_eu, self.like_home = zone == HOME, zone == EU, zone in (HOME, EU)
        self.holdings = {held.number: held for held in line.holdings} if line.holdings else {}
        self.changed: dict[int, Held] = {}
        self.parts: list[Part] = []

    @property
    def roaming(self) -> Roaming:
        if self.catalogue.roaming is None or self.zone is None:
            raise NoPrice(f"the country {self.usage.country} is in no roaming zone")
        return self.catalogue.roaming

    @property
    def visited_zone(self) -> tuple[str, RoamingZone]:
        name = str(self.zone)
        return name, self.roaming.zones[name]

    @property
    def charge(self) -> Decimal:
        return sum((part.amount for part in self.parts), ZERO)

    def keep(self, held: Held) -> None:
        self.holdings[held.number] = self.changed[held.number] = held
