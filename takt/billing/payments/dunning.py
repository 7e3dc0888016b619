"""Reminding and blocking a locked account (rule I7)."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta

from django.db.models import F, QuerySet

from takt.accounts import blocks, trail
from takt.accounts.messages import Kind, notify
from takt.accounts.models import Block, Line, LineState
from takt.billing.ledger.charges import charge_postpaid, fee_of
from takt.billing.models import Account, EntryKind, OpenItem
from takt.billing.payments import collection
from takt.billing.payments.accounts import account_of, main_line
from takt.core.dates import DAY, day_of
from takt.core.db import update_rows
from takt.tariffs.schema import Fee

REMINDER_AFTER = timedelta(days=7)
"""Assumed."""
GRACE = timedelta(days=14)
_CHANGING = [field.name for field in OpenItem._meta.fields if not field.is_relation]


def plan(item: OpenItem, today: date) -> None:
    """Save an item after any change to it, with its next step. Nobody is dunned for what we have yet to collect."""
    plan_all([item], today)


def plan_all(items: Sequence[OpenItem], today: date) -> None:
    collected = collection.trim_all_debits(items)
    for item in items:
        _set_next_step(item, today, is_being_collected=item.pk in collected)
    update_rows(OpenItem, _CHANGING, [(item.pk, *(getattr(item, name) for name in _CHANGING)) for item in items])


def _set_next_step(item: OpenItem, today: date, *, is_being_collected: bool) -> None:
    if not item.collectable:
        item.reminded_on, item.is_enforced = None, False
    if not item.collectable or is_being_collected or item.is_enforced:
        item.next_step_on = None
    else:
        step_on = item.reminded_on + GRACE + DAY if item.reminded_on else item.invoice.due_on + REMINDER_AFTER
        item.next_step_on = max(step_on, today + DAY)
    item.settled_on = None if item.open else item.settled_on or today


def take_steps(line: Line, at: datetime) -> None:
    today = day_of(at)
    for item in account_of(line).items.filter(next_step_on__lte=today).select_related("invoice").order_by("pk"):
        if item.reminded_on is None:
            item.reminded_on = today
            values = {"amount": item.collectable, "number": item.invoice.number, "until": today + GRACE}
            notify(main_line(line), Kind.PAYMENT_REMINDER, at=at, **values)
            trail.record(
                main_line(line), "reminded", at=at, by=trail.SYSTEM, clause="AGB § 19.1 a", invoice=item.invoice.number
            )
        else:
            item.is_enforced = True
            for member in line.group:
                if member.state == LineState.ACTIVE and not member.is_prepaid:
                    blocks.impose(member, Block.Reason.NON_PAYMENT, at=at, by=trail.SYSTEM)
        plan(item, today)


def overdue(line: Line, today: date) -> QuerySet[OpenItem]:
    items = account_of(line).items.filter(open__gt=F("deferred"), invoice__due_on__lt=today)
    return items.exclude(invoice__debits__state__in=collection.UNDER_WAY)


def lift_if_paid(line: Line, at: datetime, *, paid_on: date | None) -> None:
    """The fee is due only if the block ends by a payment that was made after it began."""
    blocked = list(Block.objects.filter(line__in=line.group, reason=Block.Reason.NON_PAYMENT, ends_at=None))
    if not blocked or overdue(line, day_of(at)).exists():
        return
    for member in line.group:
        blocks.lift(member, Block.Reason.NON_PAYMENT, at=at, by=trail.SYSTEM)
    main = main_line(line)
    if paid_on and paid_on >= min(day_of(block.starts_at) for block in blocked) and main.state == LineState.ACTIVE:
        charge_postpaid(main, EntryKind.FEE, fee_of(main, at, Fee.UNBLOCK), Account.FEES, at=at, subject=Fee.UNBLOCK)
