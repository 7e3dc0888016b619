"""Whether an allowance will last at the present pace, and what happens next on a line."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.utils.translation import gettext as _

from takt.accounts.models import LineState
from takt.billing.contracts.decisions import pending_orders_of
from takt.billing.models import AutoTopUp, Debit, OpenItem, Order
from takt.billing.overview import AllowanceLeft, Overview, RunningPackage
from takt.billing.payments.collection import UNDER_WAY
from takt.core.dates import DAY, day_of, end_of
from takt.core.queries import Query
from takt.tariffs.labels import localised
from takt.tariffs.schema import PackageKind

ENOUGH_TO_JUDGE = timedelta(days=2)

_TIMED_TOP_UPS = Query(
    lambda line: AutoTopUp.objects.filter(line=line, is_active=True).exclude(next_on=None).order_by("pk")
)


@dataclass(frozen=True)
class Pace:
    runs_out_on: date | None
    """None if it lasts to the period's end."""


@dataclass(frozen=True)
class Upcoming:
    day: date
    kind: str
    """`renewal`, `end`, `order`, `expiry`, `deactivation`, `invoice`, `payment` or `top_up`."""
    text: str
    amount: Decimal | None = None
    needs_attention: bool = False


def pace(package: RunningPackage, allowance: AllowanceLeft, at: datetime) -> Pace | None:
    """None where there is nothing to say: it is unlimited or used up, or the period has only just begun."""
    elapsed = at - package.starts_at
    if not allowance.left or package.last_day is None or elapsed < ENOUGH_TO_JUDGE:
        return None
    to_go = end_of(package.last_day) - at
    if allowance.used * int(to_go.total_seconds()) <= allowance.left * int(elapsed.total_seconds()):
        return Pace(None)
    return Pace(day_of(at + timedelta(seconds=int(allowance.left * int(elapsed.total_seconds()) / allowance.used))))


def upcoming(seen: Overview) -> list[Upcoming]:
    """The earliest first."""
    line = seen.line
    found = [event for package in seen.packages if (event := _about_package(package))]
    found += [
        Upcoming(order.effective_on, "order", _about_order(order, seen), order.cost.amount or None)
        for order in pending_orders_of(line)
        if order.state == Order.State.SCHEDULED and order.effective_on
    ]
    if line.state == LineState.ACTIVE and line.valid_until:
        found.append(Upcoming(line.valid_until, "expiry", _("Last valid day of your SIM card, unless you top up")))
    if line.state == LineState.PASSIVE and line.passive_until:
        found.append(
            Upcoming(line.passive_until + DAY, "deactivation", _("Your line is deactivated"), needs_attention=True)
        )
    if automatic := _TIMED_TOP_UPS.first(line):
        found.append(Upcoming(automatic.next_on or date.max, "top_up", _("Automatic top-up"), automatic.amount.amount))
    return sorted([*found, *_about_invoices(seen)], key=lambda event: event.day)


def _about_package(running: RunningPackage) -> Upcoming | None:
    if running.last_day is None or running.package.period.with_parent or running.package.kind is PackageKind.TARIFF:
        return None
    name = {"package": localised(running.package.name)}
    if running.renews:
        price = running.package.price
        return Upcoming(
            running.last_day + DAY, "renewal", _("%(package)s renews") % name, price, running.renewal_at_risk
        )
    return Upcoming(running.last_day, "end", _("Last day of %(package)s") % name)


def _about_order(order: Order, seen: Overview) -> str:
    if order.kind != Order.Kind.SWITCH:
        return _("Last day of your contract")
    key = order.details["to"]
    target = seen.catalogue.packages.get(key) or seen.catalogue.tariffs[key]
    return _("Switch to %(tariff)s") % {"tariff": localised(target.name)}


def _about_invoices(seen: Overview) -> list[Upcoming]:
    account = seen.line.account
    if account is None:
        return []
    found = [Upcoming(account.next_invoice_on, "invoice", _("Next invoice"))] if account.next_invoice_on else []
    collected = set(Debit.objects.filter(account=account, state__in=UNDER_WAY).values_list("invoice", flat=True))
    for item in OpenItem.objects.filter(account=account, open__gt=0).select_related("invoice"):
        if item.collectable:
            text = _("Direct debit for invoice %(number)s") if item.pk in collected else _("Invoice %(number)s is due")
            shown = text % {"number": item.invoice.number}
            found.append(Upcoming(item.invoice.due_on, "payment", shown, item.collectable, item.pk not in collected))
    return found
