"""What goes into the engine and what comes out."""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from types import MappingProxyType
from typing import NamedTuple

from takt.core.money import ZERO
from takt.core.tuples import made
from takt.tariffs.numbers import Destination
from takt.tariffs.schema import HOME, Measure, Service, Source

_MEASURES = {measure.value: measure for measure in Measure}


class NoPrice(Exception):
    """The catalogue has no price for the record, which must be held rather than priced at zero (rule G3)."""


class Usage(NamedTuple):
    service: Service
    started_at: datetime
    other_party: str = ""
    """Normalised, for a call or SMS."""
    seconds: int = 0
    size_bytes: int = 0
    country: str = HOME
    price: Decimal | None = None
    """The provider's price for a service number."""


class Held(NamedTuple):
    """One period of a package on a line."""

    number: int
    """Counts up on each line, so the engine can name a holding that it has only just bought."""
    package: str
    starts_at: datetime
    ends_at: datetime | None
    period_ends_at: datetime | None
    """The end for which it was bought. `ends_at` is earlier if it was replaced, and later if it carried over."""
    granted: Mapping[Measure, Decimal | None]
    used: Mapping[Measure, Decimal]
    eu_used_kb: int = 0
    parent: int | None = None
    is_addition: bool = False
    stopped_at: datetime | None = None
    reserved: Mapping[Measure, Decimal] = MappingProxyType({})
    """By online sessions."""

    def runs_at(self, at: datetime) -> bool:
        return self.starts_at <= at and (self.ends_at is None or at < self.ends_at)

    def left(self, measure: Measure) -> Decimal | None:
        granted = self.granted.get(measure, ZERO)
        if granted is None:
            return None
        left = granted - self.used.get(measure, ZERO)
        if reserved := self.reserved:
            left -= reserved.get(measure, ZERO)
        return max(ZERO, left)

    def after(self, part: "Part", *, sign: int = 1) -> "Held":
        """With what the part drew taken out, or with `sign=-1` put back."""
        return self.drawn_on(_MEASURES[part.measure], sign * part.drawn, sign * part.eu_kb)

    def drawn_on(self, measure: Measure, drawn: Decimal, eu_kb: int) -> "Held":
        used = {**self.used, measure: self.used.get(measure, ZERO) + drawn}
        return made(Held, self[:6] + (used, self.eu_used_kb + eu_kb) + self[8:])  # noqa: RUF005 - `*` is slower


class PartKind(StrEnum):
    FREE = "free"
    ALLOWANCE = "allowance"
    ADDITION = "addition"
    UNAFFORDABLE = "unaffordable"
    STANDARD = "standard"
    TABLE = "table"
    ZONE = "zone"
    PROVIDER = "provider"
    SETUP_FEE = "setup_fee"
    CAP = "cap"
    CUT_OFF = "cut_off"
    FAIR_USE = "fair_use"
    BEYOND_SHARE = "beyond_share"
    STOPPED = "stopped"
    LIMIT = "limit"
    UNDELIVERED = "undelivered"


class Part(NamedTuple):
    """One line of an explanation (rule G8). A record's charge is the sum of its parts and nothing else."""

    kind: PartKind
    source: Source
    amount: Decimal = ZERO
    quantity: int = 0
    """What was billed: seconds, messages or blocks."""
    step: str = ""
    """The increment of a call, or the block of data. Empty for what is priced as a whole."""
    price: Decimal = ZERO
    """Per minute, message, MB, or whatever the kind of part is priced by. For an allowance, a minute's weight."""
    name: str = ""
    """The key of the package or table, or the roaming zone."""
    group: str = ""
    holding: int = 0
    measure: str = ""
    drawn: Decimal = ZERO
    size_bytes: int = 0
    """The bytes really used, from which a session's later records continue."""
    eu_kb: int = 0


class DataLimit(NamedTuple):
    """A ceiling on what data may cost in a month (rule R11)."""

    ceiling: Decimal
    spent: Decimal
    source: Source


class Subscriber(NamedTuple):
    """A line as it stood when the record began."""

    tariff: str
    customer_since: date
    is_consumer: bool = True
    credit: Decimal | None = None
    """What may be spent on additions. None is unlimited."""
    holdings: tuple[Held, ...] = ()
    """Those that were running."""
    next_holding: int = 1
    """The number for an addition."""
    reusable_holdings: tuple[int, ...] = ()
    """When a record is priced again: the numbers that its additions had, which go before `next_holding`."""
    surcharged: bool = False
    """Whether fair use surcharges the record's service."""
    data_limit: DataLimit | None = None
    session: tuple[Part, ...] = ()
    """The parts of the data session's earlier records (rule G6)."""


class Rating(NamedTuple):
    parts: tuple[Part, ...]
    zone: str
    destination: Destination | None = None
    holdings: tuple[Held, ...] = ()
    """Those that the record drew on or bought, as they are afterwards."""

    @property
    def charge(self) -> Decimal:
        total = ZERO
        for part in self.parts:
            total += part.amount
        return total
