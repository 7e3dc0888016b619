"""Approving, refusing and withdrawing orders of every kind."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from takt.accounts import states, trail
from takt.accounts.messages import Kind, notify
from takt.accounts.models import Line, LineState
from takt.billing.calendar import acting_on
from takt.billing.contracts import applications, payouts, porting, succession, support, switching, termination
from takt.billing.contracts.applications import Ground
from takt.billing.contracts.effects import orders
from takt.billing.models import Order
from takt.billing.receipts import Receipt
from takt.core.dates import day_of
from takt.core.queries import Query
from takt.core.refusals import Refusal, Refused

State = Order.State
FOR_STAFF_ONLY = (Order.Kind.GOODWILL,)
"""Customers do not see these."""
_NEED_A_SECOND_PERSON = (Order.Kind.PAYOUT, Order.Kind.GOODWILL)
_APPLICATIONS = (Order.Kind.APPLICATION, Order.Kind.CONVERSION)

_PENDING = Query(lambda line: _for_customers(Order.objects.filter(line=line).pending()))


def _confirm_termination(line: Line, order: Order, *, at: datetime, by: str) -> Receipt:
    states.require_active(line)
    return termination.schedule_end(line, order, at)


def _forget_termination(line: Line, _order: Order, *, at: datetime, by: str) -> None:
    if line.state == LineState.ACTIVE:
        termination.note_earliest_end(line)


_CARRY_OUT: dict[str, Callable[..., Receipt]] = {
    Order.Kind.APPLICATION: applications.accept_application,
    Order.Kind.CONVERSION: applications.accept_conversion,
    Order.Kind.PORT_IN: porting.carry_out_port_in,
    Order.Kind.PORT_OUT: porting.carry_out_port_out,
    Order.Kind.TERMINATION: _confirm_termination,
    Order.Kind.HANDOVER: succession.carry_out_handover,
    Order.Kind.PAYOUT: payouts.carry_out_payout,
    Order.Kind.GOODWILL: support.carry_out_goodwill,
    Order.Kind.INVOICE_COPY: support.post_invoice_copy,
    Order.Kind.FAULT: support.answer_fault,
}
_UNDO: dict[str, Callable[..., None]] = {
    Order.Kind.REGISTRATION: applications.undo_joining,
    Order.Kind.APPLICATION: applications.undo_joining,
    Order.Kind.CONVERSION: applications.undo_conversion,
    Order.Kind.SWITCH: switching.undo_switch,
    Order.Kind.TERMINATION: _forget_termination,
    Order.Kind.HANDOVER: succession.undo_handover,
}


def orders_of(line: Line) -> QuerySet[Order]:
    """As the customer sees them, the latest first."""
    return _for_customers(line.orders.all())


def pending_orders_of(line: Line) -> list[Order]:
    """Of `orders_of`, those that wait or are scheduled."""
    return _PENDING.all(line)


def _for_customers(orders: QuerySet[Order]) -> QuerySet[Order]:
    return orders.exclude(kind__in=FOR_STAFF_ONLY).order_by("-pk")


def customer_can_withdraw(order: Order) -> bool:
    """What they asked for, themselves or through staff; not what the operator has set in motion."""
    is_pending = order.state in (State.WAITING, State.SCHEDULED)
    if order.kind == Order.Kind.TERMINATION:
        return is_pending and termination.is_customers(order)
    return is_pending and order.kind not in (
        *FOR_STAFF_ONLY,
        Order.Kind.DOCUMENTS,
        Order.Kind.DEATH,
        Order.Kind.INSOLVENCY,
    )


def approve(order: Order, *, at: datetime, by: str, **choices: Any) -> Receipt:
    """Carry out an order that waits for staff. `choices` are those of its kind's function in `_CARRY_OUT`."""
    with _pending(order, at, State.WAITING) as (line, order, at):
        if order.kind not in _CARRY_OUT:
            raise Refused(
                Refusal.NOT_IDENTIFIED, _("This line becomes active by itself once its customer is identified.")
            )
        if order.kind in _NEED_A_SECOND_PERSON and by == order.ordered_by:
            raise Refused(Refusal.SECOND_PERSON, _("Someone other than who entered this has to approve it."))
        order.decided_by = by
        receipt = _CARRY_OUT[order.kind](line, order, at=at, by=by, **choices)
        order.effective_on = receipt.effective_on
        if order.state == State.WAITING:
            order.cost = max(receipt.cost, Decimal(0))
            orders.close(order, State.DONE, at=at, by=by)
        order.save()
        return replace(receipt, order=order)


def ask_for_security(order: Order, amount: Decimal, ground: Ground, *, at: datetime, by: str) -> Receipt:
    with _pending(order, at, State.WAITING) as (line, order, at):
        if order.kind not in _APPLICATIONS:
            raise Refused(Refusal.INVALID, _("A security can be asked for only on an application."))
        return applications.ask_for_security(line, order, amount=amount, ground=ground, at=at, by=by)


def refuse(order: Order, *, answer: str, ground: Ground | None = None, at: datetime, by: str) -> Receipt:
    """The customer reads the answer. An application needs a ground of AGB § 2.4."""
    with _pending(order, at, State.WAITING) as (line, order, at):
        if not answer.strip() or (order.kind in _APPLICATIONS and ground is None):
            raise Refused(Refusal.INVALID, _("Please give a reason."))
        order.details |= {"ground": ground} if ground else {}
        if order.kind not in FOR_STAFF_ONLY:
            notify(line, Kind.ORDER_REFUSED, at=at, order=Order.Kind(order.kind), reason=answer)
        return _undo(line, order, State.REFUSED, answer, at=at, by=by)


def withdraw(order: Order, *, reason: str = "", at: datetime, by: str) -> Receipt:
    """Free of charge, until it takes effect."""
    with _pending(order, at, State.WAITING, State.SCHEDULED) as (line, order, at):
        if by == trail.CUSTOMER and not customer_can_withdraw(order):
            raise Refused(Refusal.INVALID, _("Only customer service can withdraw this order."))
        if order.kind not in FOR_STAFF_ONLY:
            notify(line, Kind.ORDER_WITHDRAWN, at=at, order=Order.Kind(order.kind))
        return _undo(line, order, State.WITHDRAWN, reason, at=at, by=by)


@contextmanager
def _pending(order: Order, at: datetime, *expected: Order.State) -> Iterator[tuple[Line, Order, datetime]]:
    with acting_on(order.line, at) as (line, at):
        order = line.orders.get(pk=order.pk)
        if order.state not in expected:
            raise Refused(
                Refusal.DEADLINE_PASSED, _("This order is already %(state)s.") % {"state": order.get_state_display()}
            )
        yield line, order, at


def _undo(line: Line, order: Order, state: Order.State, answer: str, *, at: datetime, by: str) -> Receipt:
    orders.close(order, state, at=at, by=by, answer=answer)
    if undo := _UNDO.get(order.kind):
        undo(line, order, at=at, by=by)
    return Receipt(day_of(at), order=order)
