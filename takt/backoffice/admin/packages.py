"""Packages that staff order or stop for a customer."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from takt.accounts.models import Line, LineState
from takt.backoffice.kit.columns import Visit
from takt.backoffice.kit.fields import Checkbox, ChoiceField
from takt.backoffice.kit.recorded import Recorded
from takt.backoffice.models import Right
from takt.billing.models import Holding
from takt.billing.packages import purchases
from takt.billing.packages.offers import Shop
from takt.billing.receipts import Receipt
from takt.core import formats
from takt.tariffs.labels import localised
from takt.tariffs.schema import Package


class BuyPackage(Recorded[Line]):
    slug = "buy-package"
    title = _("Buy a package")
    icon = "shopping_bag"
    right = Right.SERVE_CUSTOMERS
    explanation = _("It starts at once, and the customer pays its price.")

    package = ChoiceField(label=_("Package"))
    renew = Checkbox(_("Let it renew, if it is a subscription"), initial=True)

    @classmethod
    def is_offered(cls, target: Line, visit: Visit) -> bool:
        return target.state == LineState.ACTIVE

    def set_up(self) -> None:
        offers = Shop(self.target, self.at).offers()
        self.offer("package", ((o.key, f"{localised(o.package.name)} ({formats.euros(o.price)})") for o in offers))

    def carry_out(self, package: str, renew: bool) -> Receipt:
        offer = Shop(self.target, self.at).offer(package)
        holding = purchases.buy(self.target, package, renew=renew, request_key=self.request_key, **self.stamp)
        return Receipt(self.visit.today, holding.price.amount, notes=[*_last_day(holding), *offer.warnings])


class _RunningPackageAction(Recorded[Line]):
    is_base = True
    right = Right.SERVE_CUSTOMERS

    package = ChoiceField(label=_("Package"))

    @staticmethod
    def fits(holding: Holding, package: Package) -> bool:
        raise NotImplementedError

    @classmethod
    def candidates(cls, line: Line, visit: Visit) -> dict[str, str]:
        packages = visit.catalogue(line.brand).packages
        held = [holding for holding in visit.holdings(line) if holding.package in packages]
        return {h.package: localised(packages[h.package].name) for h in held if cls.fits(h, packages[h.package])}

    @classmethod
    def is_offered(cls, target: Line, visit: Visit) -> bool:
        return bool(cls.candidates(target, visit))

    def set_up(self) -> None:
        self.offer("package", self.candidates(self.target, self.visit).items())


class StopPackage(_RunningPackageAction):
    slug = "stop-package"
    title = _("Stop a package")
    icon = "stop_circle"
    explanation = _("It does not renew. The running period stays as it is.")

    fits = staticmethod(purchases.can_stop)

    def carry_out(self, package: str) -> Receipt:
        return Receipt(self.visit.today, notes=_last_day(purchases.stop(self.target, package, **self.stamp)))


class ResumePackage(_RunningPackageAction):
    slug = "resume-package"
    title = _("Let a package renew again")
    icon = "autorenew"
    explanation = _("The subscription renews at the end of its period, at its price.")

    fits = staticmethod(purchases.can_resume)

    def carry_out(self, package: str) -> Receipt:
        return Receipt(self.visit.today, notes=_last_day(purchases.resume(self.target, package, **self.stamp)))


def _last_day(holding: Holding) -> list[str]:
    day = holding.last_day
    return [gettext("Its period runs until %(day)s.") % {"day": formats.day(day)}] if day else []
