"""One line in memory, as its records change it one by one."""

from datetime import date, datetime
from decimal import Decimal

from takt.accounts.models import Block, FormerTariff, Line, Tenure
from takt.accounts.transitions import Change
from takt.billing.ledger.posting import Funds
from takt.billing.models import ChargingSession, DataSpend
from takt.billing.packages.holdings import tariff_allowance
from takt.billing.usage import limits
from takt.core.dates import day_of
from takt.core.money import ZERO
from takt.core.rows import stored
from takt.core.tuples import made
from takt.roaming.fair_use import Surcharged
from takt.roaming.models import Traveller
from takt.roaming.regulation import law_on
from takt.tariffs.catalogue.shelf import Shelf
from takt.tariffs.rating import Held, Part, PartKind, Rating, Subscriber, Usage, rate
from takt.tariffs.rating.data import counted_towards_limit
from takt.tariffs.schema import HOME, Catalogue, Measure, Service

_DATA, _AT_HOME, _ABROAD = Service.DATA, limits.Scope.HOME, limits.Scope.ABROAD


class LineBook:
    shelf: Shelf
    """The versions that were published when it was opened."""
    _last_asked: tuple[Usage | None, date] = (None, date.min)

    def __init__(self, line: Line, funds: Funds, highest_holding: int, surcharged: list[Surcharged]) -> None:
        self.line, self.funds, self.highest_holding, self.surcharged = line, funds, highest_holding, surcharged
        self.is_consumer = not line.customer.is_business
        self.limited_scopes = limits.scopes_of(line)
        self.tenures: list[Tenure] = []
        self.former_tariffs: list[FormerTariff] = []
        self.blocks: list[Block] = []
        self.traveller: Traveller | None = None
        self.has_own_limits = self.has_automatic_top_up = False
        self.reserving: list[ChargingSession] = []
        self.released: ChargingSession | None = None
        self.holdings: dict[int, Held] = {}
        self.holding_ids: dict[int, int] = {}
        self.changed_holdings: set[int] = set()
        self.sessions: dict[str, tuple[Part, ...]] = {}
        self.spends: dict[tuple[str, date], DataSpend] = {}
        self.changed_spends: set[tuple[str, date]] = set()

    def subscriber(self, usage: Usage, catalogue: Catalogue, session_id: str = "") -> Subscriber:
        """The line as it stood at the record's start (rule G2), with today's credit."""
        service, at = usage.service, usage.started_at
        tariff = (self.tariff_at(at) if self.former_tariffs else self.line).tariff
        if tariff in catalogue.holdable:
            self._ensure_tariff_allowance(tariff, catalogue, at)
        spend = self.spend_for(usage) if service is _DATA else None
        fields = (
            tariff,
            self.line.customer_since,
            self.is_consumer,
            self.funds.credit,
            self.running_at(at) if self.holdings else (),
            self.highest_holding + 1,
            (),
            any(period.covers(service, at) for period in self.surcharged) if self.surcharged else False,
            None if spend is None else limits.limit_at(spend, at),
            self.sessions.get(session_id, ()),
        )
        return made(Subscriber, fields)

    def rate(self, usage: Usage, catalogue: Catalogue, session_id: str = "") -> Rating:
        return rate(usage, self.subscriber(usage, catalogue, session_id), catalogue, law_on(day_of(usage.started_at)))

    def tariff_at(self, at: datetime) -> Line | FormerTariff:
        """Either has the `tariff` and the `payment` of that moment."""
        for former in self.former_tariffs:
            if at < former.ended_at:
                return former
        return self.line

    def running_at(self, at: datetime) -> tuple[Held, ...]:
        running: tuple[Held, ...] = ()
        for held in self.holdings.values():
            if held.runs_at(at):
                running += (held,)
        return running

    def apply(self, usage: Usage, rating: Rating, catalogue: Catalogue, session_id: str = "") -> None:
        """Take a rating's draws and additions into the book. Its money is the caller's to book."""
        for held in rating.holdings:
            self.keep(held if held.number in self.holdings else self._carried_over(held, catalogue))
        if usage.service is _DATA:
            if session_id:
                self.sessions[session_id] = (*self.sessions.get(session_id, ()), *rating.parts)
            if spend := self.spend_for(usage):
                self._spend(spend, counted_towards_limit(rating.parts))

    def take_back(self, usage: Usage, parts: tuple[Part, ...]) -> None:
        """Undo `apply`, for a record that is about to be priced again."""
        for part in reversed(parts):
            if part.kind is PartKind.ALLOWANCE:
                self.keep(self.holdings[part.holding].after(part, sign=-1))
            elif part.kind is PartKind.ADDITION:
                del self.holdings[part.holding]
        if spend := self.spend_for(usage):
            self._spend(spend, -counted_towards_limit(parts))

    def set_aside(self, parts: tuple[Part, ...]) -> None:
        """What an online session has reserved of the allowances."""
        for part in parts:
            if part.kind is PartKind.ALLOWANCE and (held := self.holdings.get(part.holding)):
                measure = Measure(part.measure)
                reserved = {**held.reserved, measure: held.reserved.get(measure, 0) + part.drawn}
                self.holdings[held.number] = held._replace(reserved=reserved)

    def keep(self, held: Held) -> None:
        number = held.number
        self.holdings[number] = held
        self.changed_holdings.add(number)
        if number > self.highest_holding:
            self.highest_holding = number

    def spend_for(self, usage: Usage) -> DataSpend | None:
        scope = _AT_HOME if usage.country == HOME else _ABROAD
        if usage.service is not _DATA or scope not in self.limited_scopes:
            return None
        if usage is not self._last_asked[0]:  # Pricing, applying and notices each ask.
            self._last_asked = usage, limits.first_day_of(self.line, day_of(usage.started_at))
        first_day = self._last_asked[1]
        if (spend := self.spends.get((scope, first_day))) is None:
            values = {"id": None, "line_id": self.line.id, "scope": scope, "first_day": first_day}
            spend = self.spends[scope, first_day] = stored(DataSpend, values, spent=ZERO, lifted_at=[])
        return spend

    def _spend(self, spend: DataSpend, amount: Decimal) -> None:
        if amount:
            spend.spent += amount
            self.changed_spends.add((spend.scope, spend.first_day))

    def _carried_over(self, addition: Held, catalogue: Catalogue) -> Held:
        """An addition that a late record bought carries over just as if it had come in time (rule P8)."""
        if addition.parent is None or not catalogue.packages[addition.package].carries_over:
            return addition
        parent = self.holdings[addition.parent]
        for held in self.holdings.values():
            if (held.package, held.starts_at) == (parent.package, parent.period_ends_at):
                return addition._replace(ends_at=held.ends_at)
        return addition

    def _ensure_tariff_allowance(self, tariff: str, catalogue: Catalogue, at: datetime) -> None:
        """A line that was taken over has no holdings for the periods before that."""
        for held in self.holdings.values():
            if held.package == tariff and held.runs_at(at):
                return
        if not self.line.events.filter(action=Change.TAKEN_OVER, at__gt=at).exists():
            return
        since = self.line.activated_at
        self.keep(tariff_allowance(tariff, catalogue, number=self.highest_holding + 1, since=since, at=at))
