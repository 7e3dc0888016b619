"""Ending a contract by notice (rules V1, V10, C1, C4 to C6, C8), and reactivating it (V4)."""

from dataclasses import replace
from datetime import date, datetime

from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from takt.accounts import deadlines, states, trail
from takt.accounts.messages import Kind, notify
from takt.accounts.models import Block, Line, LineState
from takt.accounts.transitions import Change
from takt.billing.calendar import acting_on
from takt.billing.contracts.effects import due, ending, orders
from takt.billing.contracts.effects.tariffs import set_last_day
from takt.billing.invoices.monthly_fees import residual_fee
from takt.billing.ledger.charges import charge_postpaid
from takt.billing.models import Account, EntryKind, Notice, Order
from takt.billing.receipts import Receipt
from takt.core import formats
from takt.core.dates import add_months, day_of, end_of, end_of_month
from takt.core.money import ZERO
from takt.core.queries import Query
from takt.core.refusals import Refusal, Refused
from takt.tariffs.catalogue.shelf import Shelf
from takt.tariffs.numbers import display
from takt.tariffs.schema import Fee

Reason = Block.Reason
OPERATORS_CAUSES = (
    *(Reason.NON_PAYMENT, Reason.LEGAL_CAPACITY, Reason.NO_GUARDIAN, Reason.NO_MANDATE),
    *(Reason.NO_BANK_ACCOUNT, Reason.MISUSE, Reason.BREACH),
)
"""AGB § 34.2 names those of § 19.1 a to d and f to h."""

_ORDERED_ONLINE = Query(
    lambda line: Order.objects.filter(
        line=line,
        kind__in=(Order.Kind.APPLICATION, Order.Kind.CONVERSION),
        state=Order.State.DONE,
        ordered_by=trail.CUSTOMER,
    ).order_by("-pk")
)
_COMING_CHANGES = Query(
    lambda brand, day: Notice.objects.filter(brand=brand, kind=Notice.Kind.CHANGE, effective_on__gt=day).order_by(
        "effective_on"
    )
)


class Cause(models.TextChoices):
    """The customer's grounds for extraordinary termination (AGB § 34.3)."""

    SERVICE_FAILURE = (
        "service_failure",
        gettext_lazy("An essential service has failed for two weeks despite my complaint"),
    )
    TERMS_CHANGE = "terms_change", gettext_lazy("The announced change of terms")
    UNREASONABLE = "unreasonable", gettext_lazy("Going on is unreasonable for another reason that is the operator's")


def terminate(
    line: Line, *, not_before: date | None = None, on_request: bool = False, at: datetime, by: str
) -> Receipt:
    """Ordinary notice. One that staff enter is the operator's, unless it is `on_request` of the customer."""
    with acting_on(line, at) as (line, at):
        states.require_active(line)
        if line.is_prepaid:
            message = _("A prepaid contract has a fixed term. Without a top-up it ends by itself with %(day)s.")
            raise Refused(Refusal.FIXED_TERM, message % {"day": formats.day(line.valid_until or day_of(at))})
        orders.require_none_pending(line, Order.Kind.TERMINATION)
        dropped = drop_binding_switch(line, at)
        last_day = deadlines.ordinary_end(day_of(at), line.minimum_term_until)
        last_day = max(last_day, end_of_month(_named(not_before, at)))
        details: dict[str, object] = {"on_request": True} if on_request else {}
        receipt = schedule_end(line, _place(line, Change.TERMINATED, last_day, at=at, by=by, details=details), at)
        return replace(receipt, notes=[*receipt.notes, *dropped])


def terminate_for_cause(
    line: Line, cause: Cause, *, text: str = "", not_before: date | None = None, at: datetime, by: str
) -> Receipt:
    """The customer's extraordinary notice. Staff confirm that it is justified, except over a change of terms."""
    with acting_on(line, at) as (line, at):
        states.require_active(line)
        today, named = day_of(at), _named(not_before, at)
        if cause == Cause.TERMS_CHANGE:
            if pending_change(line, today) is None:
                raise Refused(
                    Refusal.DEADLINE_PASSED, _("No change of terms is pending that would let you leave at once.")
                )
            return schedule_end(
                line, _place(line, Change.LEFT_OVER_CHANGE, named, at=at, by=by, at_once=named == today), at
            )
        if line.orders.filter(kind=Order.Kind.TERMINATION, state=Order.State.WAITING).exists():
            orders.require_none_pending(line, Order.Kind.TERMINATION)
        last_day = max(deadlines.extraordinary_end(today), named)
        details = {"change": Change.TERMINATED_FOR_CAUSE, "cause": cause, "text": text}
        order = orders.place(
            line, Order.Kind.TERMINATION, at=at, by=by, effective_on=last_day, answer_by=last_day, details=details
        )
        notes = [_("We check your reason. If it holds there is no residual fee; if not, the contract simply goes on.")]
        return Receipt(last_day, notes=[*notes, *_about_overtaken_switch(line, last_day)], order=order)


def terminate_by_operator(
    line: Line, cause: Block.Reason, *, reason: str, not_before: date | None = None, at: datetime, by: str
) -> Receipt:
    with acting_on(line, at) as (line, at):
        states.require_active(line)
        if cause not in OPERATORS_CAUSES:
            raise Refused(Refusal.INVALID, _("The terms do not allow an extraordinary termination for this reason."))
        last_day = max(deadlines.extraordinary_end(day_of(at)), _named(not_before, at))
        details = {"cause": cause, "text": reason, "with_residual_fee": True}
        return schedule_end(
            line, _place(line, Change.TERMINATED_FOR_CAUSE, last_day, at=at, by=by, details=details), at
        )


def is_customers(order: Order) -> bool:
    """Whether the customer gave this notice, themselves or through staff."""
    if order.details["change"] == Change.TERMINATED:
        return order.ordered_by == trail.CUSTOMER or "on_request" in order.details
    return not order.details.get("with_residual_fee")


def withdrawal_until(line: Line) -> date | None:
    """The last day on which a consumer who ordered online may withdraw (assumed from FAGG § 11)."""
    if line.is_prepaid or line.customer.is_business:
        return None
    order = _ORDERED_ONLINE.first(line)
    if order is None or order.closed_at is None:
        return None
    return day_of(order.closed_at) + deadlines.WITHDRAWAL


def withdraw_from_contract(line: Line, *, at: datetime, by: str) -> Receipt:
    """It ends at once, and the sign-up fee comes back. What was used until then is still billed."""
    with acting_on(line, at) as (line, at):
        states.require_active(line)
        if day_of(at) > (withdrawal_until(line) or date.min):
            message = _("Only a consumer who ordered online can withdraw, within 14 days. You can give notice instead.")
            raise Refused(Refusal.DEADLINE_PASSED, message)
        paid = line.orders.filter(kind__in=(Order.Kind.APPLICATION, Order.Kind.CONVERSION), state=Order.State.DONE)
        refund = paid.latest("pk").cost.amount
        charge_postpaid(line, EntryKind.FEE, -refund, Account.FEES, at=at, subject=Fee.SIGN_UP)
        receipt = schedule_end(line, _place(line, Change.WITHDRAWN, day_of(at), at=at, by=by, at_once=True), at)
        note = _("The sign-up fee of %(amount)s is credited to your account.") % {"amount": formats.euros(refund)}
        return replace(receipt, notes=[note, *receipt.notes]) if refund else receipt


def give_notice_of_no_extension(line: Line, *, reason: str, at: datetime, by: str) -> Receipt:
    """From now on a top-up no longer prolongs the prepaid contract (AGB § 3.2)."""
    with acting_on(line, at) as (line, at):
        states.require_active(line)
        states.require_prepaid(line)
        if not line.is_final:
            line.change(is_final=True)
            trail.record(line, "not_extended", at=at, by=by, clause="AGB § 3.2", reason=reason)
            notify(line, Kind.NOT_EXTENDED, at=at, until=line.valid_until)
        return Receipt(line.valid_until)


def reactivate(line: Line, *, at: datetime, by: str) -> Receipt:
    with acting_on(line, at) as (line, at):
        states.require_way_back(line)
        if line.state == LineState.ACTIVE:
            raise Refused(Refusal.CONTRACT_RUNNING, _("This line is active. A top-up makes it valid for 12 months."))
        if not line.is_prepaid:
            raise Refused(
                Refusal.LINE_PASSIVE, _("After a contract on invoice, a top-up makes the line active as prepaid.")
            )
        dropped = [_("This withdraws your request for a payout.")] if orders.pending(line, Order.Kind.PAYOUT) else []
        ending.extend(line, at, by)
        assert line.valid_until
        note = _("It keeps its credit and is valid until %(day)s.") % {"day": formats.day(line.valid_until)}
        return Receipt(day_of(at), notes=[note, *dropped])


def pending_change(line: Line, today: date) -> Notice | None:
    """A change of terms over which the customer may still leave at once and free."""
    return _COMING_CHANGES.first(line.brand, today)


def schedule_end(line: Line, order: Order, at: datetime, *, on_hold: bool = False) -> Receipt:
    """Put an order that ends the contract on the calendar, and confirm it in writing. On hold, it is not yet due."""
    assert order.effective_on
    change = order.details["change"]
    with_fee = order.details.get("with_residual_fee") or change in ending.WITH_RESIDUAL_FEE
    order.cost = cost = residual_fee(line, order.effective_on, at) if with_fee else ZERO
    order.state = Order.State.SCHEDULED
    order.due_at = None if on_hold else max(at, order.due_at or end_of(order.effective_on))
    order.save()
    note_earliest_end(line)
    if order.kind == Order.Kind.TERMINATION:
        dates = {"received": day_of(order.ordered_at), "day": order.effective_on}
        notify(line, Kind.TERMINATION_CONFIRMED, at=at, number=display(line.msisdn), residual=cost, **dates)
    else:
        notify(line, Kind.END_ANNOUNCED, at=at, order=Order.Kind(order.kind), day=order.effective_on)
    notes = [_("This is the residual fee: the monthly fees until the minimum term ends.")] if cost else []
    if with_fee:
        notes += drop_binding_switch(line, at, before=order.due_at)
    notes += _about_overtaken_switch(line, order.effective_on)
    if order.due_at == at:
        due.end(line, order, at)
    notes.append(
        _("For six months after the last day you can take calls in Austria and keep the number by topping up.")
    )
    return Receipt(order.effective_on, cost, notes=notes if change not in ending.FOR_GOOD else notes[:-1], order=order)


def note_earliest_end(line: Line) -> None:
    """Only a termination is certain enough to stop monthly fees being billed in advance."""
    scheduled = line.orders.filter(kind=Order.Kind.TERMINATION, state=Order.State.SCHEDULED).order_by("effective_on")
    set_last_day(line, scheduled.values_list("effective_on", flat=True).first())


def _place(
    line: Line,
    change: Change,
    last_day: date,
    *,
    at: datetime,
    by: str,
    at_once: bool = False,
    details: dict[str, object] | None = None,
) -> Order:
    due_at, details = at if at_once else end_of(last_day), {"change": change, **(details or {})}
    return orders.place(
        line, Order.Kind.TERMINATION, at=at, by=by, due_at=due_at, effective_on=last_day, details=details
    )


def _named(day: date | None, at: datetime) -> date:
    if day and day > add_months(day_of(at), 36):
        raise Refused(Refusal.INVALID, _("Please name a day within the next three years."))
    return max(day or date.min, day_of(at))


def drop_binding_switch(line: Line, at: datetime, *, before: datetime | None = None) -> list[str]:
    """A pending switch must not start a minimum term that outlasts the notice, or adds to the residual fee shown."""
    order = None if line.is_prepaid else orders.pending(line, Order.Kind.SWITCH)
    if not order or (before and order.due_at and order.due_at >= before):
        return []
    if not Shelf().catalogue(line.brand, at).tariffs[order.details["to"]].minimum_term_months:
        return []
    orders.drop_and_tell(line, Order.Kind.SWITCH, at=at)
    return [_("This withdraws the switch that you ordered, free of charge, as it would begin a minimum term.")]


def _about_overtaken_switch(line: Line, last_day: date) -> list[str]:
    if line.orders.pending().filter(kind=Order.Kind.SWITCH).exclude(effective_on__lte=last_day).exists():
        return [_("If the contract ends then, the switch that you ordered does not take place, and costs nothing.")]
    return []
