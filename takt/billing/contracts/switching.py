"""Switching tariff or bundle (rules V9, C3)."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from django.utils.translation import gettext as _

from takt.accounts import deadlines, states, trail
from takt.accounts.messages import Kind, notify
from takt.accounts.models import Line
from takt.billing.calendar import acting_on
from takt.billing.contracts.effects import due, ending, orders
from takt.billing.ledger.charges import fee_of, require_credit
from takt.billing.models import Holding, Order
from takt.billing.packages import holdings
from takt.billing.packages.offers import Shop
from takt.billing.receipts import Receipt
from takt.core import formats
from takt.core.dates import add_months, day_of, start_of
from takt.core.money import ZERO
from takt.core.refusals import Refusal, Refused
from takt.tariffs.labels import localised
from takt.tariffs.schema import Fee, PackageKind, Text


@dataclass(frozen=True)
class Way:
    """One way to a prepaid bundle."""

    key: str
    """`switch`, `buy` (now), or `stop` (the running bundle's renewal, and buy after it ends)."""
    text: str
    starts_on: date
    cost: Decimal


def choices(line: Line, at: datetime) -> dict[str, Text]:
    """What the line can switch to, by key."""
    shop = Shop(line, at)
    running = _running_bundle(line, shop)
    tariffs = {
        key: tariff.name
        for key, tariff in shop.catalogue.tariffs.items()
        if tariff.payment == line.payment
        and ((key != line.tariff and tariff.on_sale(day_of(at))) or (key == line.tariff and running))
    }
    packages = shop.catalogue.packages.items()
    bundles = {
        key: p.name for key, p in packages if p.kind is PackageKind.BUNDLE and line.is_prepaid and shop.sells(key)
    }
    return {key: name for key, name in (bundles | tariffs).items() if not running or key != running.package}


def ways_to(line: Line, key: str, at: datetime) -> list[Way]:
    """The cheapest first; of equally cheap ones, the one that forfeits nothing."""
    shop = Shop(line, at)
    bundle, running, today = shop.catalogue.packages.get(key), _running_bundle(line, shop), day_of(at)
    if bundle is None or key not in choices(line, at):
        return []
    if running is None or running.ends_at is None:
        return [Way("buy", _("Buy it now. There is no fee while no bundle runs."), today, bundle.price)]
    day = day_of(running.ends_at)
    values = {"day": formats.day(day), "fee": formats.euros(fee := fee_of(line, at, Fee.SWITCH))}
    ways = [
        Way(
            "stop",
            _("Let your bundle end, and buy the new one yourself on %(day)s. No fee.") % values,
            day,
            bundle.price,
        ),
        Way("switch", _("Have us switch on %(day)s, for a fee of %(fee)s.") % values, day, bundle.price + fee),
    ]
    if shop.offer(key).replaces:
        ways.append(
            Way("buy", _("Buy it now. No fee, but what is left of your bundle is forfeited."), today, bundle.price)
        )
    return sorted(ways, key=lambda way: way.cost)


def switch(line: Line, key: str, *, at: datetime, by: str, despite_minimum_term: bool = False) -> Receipt:
    """A later order replaces a pending one. Only staff may agree to a switch within the minimum term."""
    with acting_on(line, at) as (line, at):
        states.require_usable(line)
        shop = Shop(line, at)
        running, possible = _running_bundle(line, shop), choices(line, at)
        if key not in possible:
            if key == (running.package if running else line.tariff):
                raise Refused(Refusal.PACKAGE_CONFLICT, _("You already have this. Please choose something else."))
            message = _("This line cannot switch to that. It can switch to: %(known)s.")
            raise Refused(Refusal.NOT_ON_SALE, message % {"known": ", ".join(map(localised, possible.values())) or "–"})
        earlier = orders.pending(line, Order.Kind.SWITCH)
        if line.is_prepaid:
            was_renewing = bool(earlier.details["was_renewing"] if earlier else running and running.renews)
            receipt = _switch_prepaid(line, key, shop, running, was_renewing=was_renewing, at=at, by=by)
        else:
            receipt = _switch_postpaid(line, key, shop, despite_minimum_term and by != trail.CUSTOMER, at=at, by=by)
        if receipt.effective_on != day_of(at):
            notify(line, Kind.SWITCH_ORDERED, at=at, tariff=possible[key], day=receipt.effective_on)
        return receipt


def undo_switch(line: Line, order: Order, *, at: datetime, by: str) -> None:
    if not order.details.get("was_renewing"):
        return
    shop = Shop(line, at)
    if order.due_at is None:  # A loss block holds it up, so the bundle that it ended is paused instead.
        ended = holdings.bundles(line, shop.catalogue).latest("number")
        ended.renews, ended.outcome = True, Holding.Outcome.PAUSED
        ended.save()
    elif running := _running_bundle(line, shop):
        running.renews = True
        running.warning_due_at = holdings.next_warning_at(running, shop.catalogue, after=at)
        running.save()


def _running_bundle(line: Line, shop: Shop) -> Holding | None:
    bundles = {key for key, package in shop.catalogue.packages.items() if package.kind is PackageKind.BUNDLE}
    running = [h for h in holdings.current(line) if h.outcome == Holding.Outcome.OPEN and h.package in bundles]
    return min(running, key=lambda holding: holding.pk, default=None)


def _is_about_to_end(line: Line) -> bool:
    port_out = orders.pending(line, Order.Kind.PORT_OUT)
    if port_out and not port_out.details["keep_contract"]:
        return True
    return line.orders.filter(kind__in=ending.ENDING_ORDERS, state=Order.State.SCHEDULED).exists()


def _switch_prepaid(
    line: Line, key: str, shop: Shop, running: Holding | None, *, was_renewing: bool, at: datetime, by: str
) -> Receipt:
    bundle, with_fee = shop.catalogue.packages.get(key), running is not None and key != shop.catalogue.standard_tariff
    cost = (bundle.price if bundle else ZERO) + (fee_of(line, at, Fee.SWITCH) if with_fee else ZERO)
    due_at = running.ends_at if running and running.ends_at else at
    orders.drop(line, Order.Kind.SWITCH, at=at)
    notes = shop.offer(key).warnings if bundle and not running else []
    details = {"to": key, "with_fee": with_fee, "was_renewing": was_renewing}
    order = orders.place(
        line, Order.Kind.SWITCH, at=at, by=by, due_at=due_at, effective_on=day_of(due_at), cost=cost, details=details
    )
    if running is None:
        require_credit(line, cost)
        due.switch(line, order, at)
    else:
        holdings.let_bundle_end(line, shop.catalogue)
        if cost:
            notes.append(
                _("It is taken on that day. If your credit does not cover it, nothing is taken and your bundle ends.")
            )
        notes += [way.text for way in ways_to(line, key, at) if way.cost < cost]
    return Receipt(order.effective_on, cost, notes=notes, order=order)


def _switch_postpaid(line: Line, key: str, shop: Shop, despite_minimum_term: bool, *, at: datetime, by: str) -> Receipt:
    day, tariff = deadlines.switch_day(day_of(at)), shop.catalogue.tariffs[key]
    if line.minimum_term_until and day <= line.minimum_term_until and not despite_minimum_term:
        message = _("Your minimum term runs until %(day)s. You can switch after that, or ask customer service.")
        raise Refused(Refusal.MINIMUM_TERM, message % {"day": formats.day(line.minimum_term_until)})
    if line.ends_on and (day > line.ends_on or tariff.minimum_term_months):
        raise Refused(Refusal.ORDER_PENDING, _("Your contract ends too soon for this. Withdraw the termination first."))
    if tariff.minimum_term_months and _is_about_to_end(line):
        raise Refused(Refusal.ORDER_PENDING, _("Your contract is about to end, so no new minimum term can begin."))
    orders.drop(line, Order.Kind.SWITCH, at=at)
    cost, details = fee_of(line, start_of(day), Fee.SWITCH), {"to": key, "with_fee": True}
    order = orders.place(
        line, Order.Kind.SWITCH, at=at, by=by, due_at=start_of(day), effective_on=day, cost=cost, details=details
    )
    notes = [
        _("The fee is on that day's invoice. From then the monthly fee is %(fee)s.")
        % {"fee": formats.euros(tariff.as_package().price)}
    ]
    if tariff.minimum_term_months:
        until = formats.day(add_months(day, tariff.minimum_term_months))
        notes.append(_("A minimum term begins, and runs until %(day)s.") % {"day": until})
    return Receipt(day, cost, notes=notes, order=order)
