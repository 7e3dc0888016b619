"""Whether a line may buy a package, and what the customer should know first (rules P1, P7, P9, R8)."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext as _

from takt.accounts import states
from takt.accounts.models import Line
from takt.billing.contracts.effects import orders
from takt.billing.ledger.posting import Funds
from takt.billing.models import Holding, Notice, Order
from takt.billing.packages.holdings import period_end
from takt.core import formats
from takt.core.dates import day_of, last_day_before
from takt.core.money import CENT, round_up
from takt.core.queries import Query
from takt.core.refusals import Refusal, Refused, refusal_of
from takt.tariffs.catalogue.shelf import Shelf
from takt.tariffs.labels import localised, package_name
from takt.tariffs.schema import Catalogue, Package, PackageKind

_WITHDRAWALS = Query(
    lambda brand, day: Notice.objects.filter(brand=brand, kind=Notice.Kind.WITHDRAWAL, effective_on__lte=day)
)
_RUNNING = Query(lambda line, at: Holding.objects.filter(line=line).running_at(at))


@dataclass(frozen=True)
class Offer:
    key: str
    package: Package
    price: Decimal
    """What is taken now."""
    last_day: date | None
    replaces: Holding | None
    warnings: list[str]
    refusal: Refused | None
    """Why it cannot be bought right now."""


def withdrawn_packages(brand: str, day: date) -> set[str]:
    """Those that staff have withdrawn with notice (rule C8). They are neither sold nor renewed."""
    return {notice.package for notice in _WITHDRAWALS.all(brand, day)}


class Shop:
    """The offers to one line at one moment."""

    def __init__(self, line: Line, at: datetime) -> None:
        self.line, self.at = line, at
        self.catalogue: Catalogue = Shelf().catalogue(line.brand, at)
        self._funds, self._withdrawn = Funds.of(line), withdrawn_packages(line.brand, day_of(at))
        self._unusable = refusal_of(lambda: states.require_usable(line))
        self._running = [holding for holding in _RUNNING.all(line, at) if not holding.is_addition]

    def offers(self) -> list[Offer]:
        """All that is on sale, by kind and price, with those that the line cannot buy right now."""
        on_sale = [self.offer(key) for key in self.catalogue.packages if self.sells(key)]
        return sorted(on_sale, key=lambda o: (list(PackageKind).index(o.package.kind), o.package.price, o.key))

    def offer(self, key: str) -> Offer:
        """Raises `Refused` only if there is no such package."""
        package = self.catalogue.packages.get(key)
        if package is None:
            states.require_usable(self.line)
            raise Refused(Refusal.NOT_ON_SALE, _("%(brand)s has no such package.") % {"brand": self.catalogue.name})
        parents = [holding for holding in self._running if holding.package in package.needs]
        parent = max(parents, key=lambda holding: holding.ends_at or self.at, default=None)
        ends_at = period_end(package, self.at, bought_on=day_of(self.at), parent=parent)
        last_day = last_day_before(ends_at) if ends_at else None
        rival = self._rival(key, package)
        replaces = rival if self._replaces(package) else None
        conflict = None if replaces else rival
        refusal = self._unusable or refusal_of(lambda: self._check(key, has_parent=bool(parent), conflict=conflict))
        warnings = self._warnings(package, last_day, replaces)
        return Offer(key, package, package.price_to_order, last_day, replaces, warnings, refusal)

    def sells(self, key: str) -> bool:
        package = self.catalogue.packages.get(key)
        if package is None or key in self._withdrawn:
            return False
        return package.for_sale and package.on_sale(day_of(self.at)) and self.line.payment in package.payment

    @cached_property
    def _is_switch_pending(self) -> bool:
        return orders.pending(self.line, Order.Kind.SWITCH) is not None

    def _replaces(self, package: Package) -> bool:
        return package.kind is not PackageKind.ADD_ON and self.catalogue.policies.second_package == "replace"

    def _rival(self, key: str, package: Package) -> Holding | None:
        for holding in self._running:
            if package.kind is not PackageKind.ADD_ON:
                if self.catalogue.holdable[holding.package].kind is package.kind:
                    return holding
            elif holding.package == key and not package.stacks and not (package.standby and holding.stopped_at):
                return holding
        return None

    def _check(self, key: str, *, has_parent: bool, conflict: Holding | None) -> None:
        package = self.catalogue.packages[key]
        name = localised(package.name)
        if not self.sells(key):
            raise Refused(Refusal.NOT_ON_SALE, _("%(package)s is not on sale for this line.") % {"package": name})
        if package.needs and not has_parent:
            needed = ", ".join(sorted(package_name(key, self.catalogue) for key in package.needs))
            message = _("%(package)s needs one of these packages: %(needed)s.")
            raise Refused(Refusal.NEEDS_PACKAGE, message % {"package": name, "needed": needed})
        if conflict:
            message = _("%(running)s is running, and a line holds one package of this kind at a time.")
            raise Refused(
                Refusal.PACKAGE_CONFLICT, message % {"running": package_name(conflict.package, self.catalogue)}
            )
        if not self._funds.covers(package.price_to_order):
            message = _("%(package)s costs %(price)s. Please top up at least %(missing)s first.")
            missing = round_up(package.price - (self._funds.credit or 0), CENT)
            values = {"package": name, "price": formats.euros(package.price), "missing": formats.euros(missing)}
            raise Refused(Refusal.INSUFFICIENT_CREDIT, message % values)

    def _warnings(self, package: Package, last_day: date | None, replaces: Holding | None) -> list[str]:
        warnings = []
        if replaces:
            text = _("It replaces %(running)s. What is left of that is forfeited.")
            warnings.append(text % {"running": package_name(replaces.package, self.catalogue)})
        if package.kind is PackageKind.BUNDLE and self._is_switch_pending:
            warnings.append(_("Buying it withdraws the switch that you ordered, free of charge."))
        if last_day and self.line.valid_until and last_day > self.line.valid_until:
            text = _("Your SIM card is valid only until %(day)s. Top up by then to use the package to its end.")
            warnings.append(text % {"day": formats.day(self.line.valid_until)})
        if package.roaming == "barred":
            warnings.append(_("It is valid in Austria only. Abroad you pay as if you did not have it."))
        return warnings
