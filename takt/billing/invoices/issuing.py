"""Issuing the invoices of locked accounts on the 26th (rules I1 to I4). Each line stands for its account."""

import logging
from collections.abc import Sequence
from datetime import datetime

from django.db import OperationalError, transaction
from django.db.models.functions import Coalesce

from takt.accounts.messages import Kind, compose
from takt.accounts.models import BillingAccount, Line, Message
from takt.billing.invoices import documents
from takt.billing.invoices.drafting import Draft, draft_all, next_invoice_on
from takt.billing.invoices.snapshot import Snapshot
from takt.billing.ledger.charges import booking_for
from takt.billing.ledger.posting import Booking, post
from takt.billing.models import (
    Account,
    Debit,
    Dispute,
    Entry,
    EntryKind,
    FeePeriod,
    Invoice,
    InvoicedEntry,
    OpenItem,
    Payment,
)
from takt.billing.payments import collection, securities, settling
from takt.billing.payments.accounts import account_of, main_line
from takt.core.dates import day_of
from takt.core.db import copy_rows, update_rows
from takt.core.money import CENT, ZERO, round_up

logger = logging.getLogger(__name__)

Issued = list[tuple[Draft, Invoice]]


def issue_due(line: Line, at: datetime) -> None:
    issue_all_due([line], at)


def issue_all_due(lines: Sequence[Line], at: datetime) -> None:
    """A failure parks its account for staff. That account's lines, and every other customer, go on."""
    try:
        with transaction.atomic():
            _issue(lines, at)
    except OperationalError:  # The database's trouble, not a customer's: the next run tries again.
        raise
    except Exception as error:
        for line in lines:
            account_of(line).refresh_from_db()
        if half := len(lines) // 2:
            issue_all_due(lines[:half], at)
            issue_all_due(lines[half:], at)
        else:
            logger.exception("The invoice of account %s is parked", lines[0].account_id)
            _park(account_of(lines[0]), error)


def _park(account: BillingAccount, error: Exception) -> None:
    account.parked = f"{type(error).__name__}: {error}"[:2000]
    account.save(update_fields=["parked"])


def prepare(line: Line, at: datetime) -> tuple[Snapshot, list[Entry]]:
    """The next invoice and its entries, for a preview. The monthly fees are booked."""
    [draft] = draft_all([line], at)
    return draft.snapshot, list(Entry.objects.filter(pk__in=draft.entry_ids).order_by("pk"))


def _issue(lines: Sequence[Line], at: datetime) -> None:
    """The numbers are taken as late as can be, since other workers wait for theirs from then on."""
    drafts = [draft for draft in draft_all(lines, at) if draft.snapshot.total]
    for draft, rounding in zip(drafts, post([_rounding(draft, at) for draft in drafts]), strict=True):
        draft.entry_ids.extend([rounding.pk] if rounding else [])
    ended = _plan_next_invoices(lines, at)
    invoices = documents.store_all([(account_of(draft.line), draft.snapshot) for draft in drafts])
    issued = list(zip(drafts, invoices, strict=True))
    rows = ((entry_id, invoice.pk) for draft, invoice in issued for entry_id in draft.entry_ids)
    copy_rows(InvoicedEntry, ("entry_id", "invoice_id"), rows)
    Message.objects.bulk_create(_notice(draft, invoice, at) for draft, invoice in issued)
    _claim([(draft, invoice) for draft, invoice in issued if draft.snapshot.total > 0], at)
    for draft, invoice in issued:
        if (amount := -draft.snapshot.total) > 0:
            key = f"invoice:{invoice.pk}"
            settling.credit(draft.line, amount, Payment.Kind.SURPLUS, key=key, paid_on=day_of(at), at=at)
    for line in ended:
        securities.return_all(line, at)


def _rounding(draft: Draft, at: datetime) -> Booking:
    booking = booking_for(main_line(draft.line), EntryKind.ROUNDING, at)
    return booking.move(draft.snapshot.rounding, source=Account.POSTPAID, target=Account.ROUNDING)


def _plan_next_invoices(lines: Sequence[Line], at: datetime) -> list[Line]:
    """Returns those whose account has no contract left."""
    fee_periods = FeePeriod.objects.filter(line__in=[member for line in lines for member in line.group])
    running = set(fee_periods.exclude(last_day__lt=day_of(at)).values_list("line", flat=True))
    for line in lines:
        is_running = any(member.pk in running for member in line.group)
        account_of(line).next_invoice_on = next_invoice_on(line, at) if is_running else None
    rows = [(line.account_id, account_of(line).next_invoice_on) for line in lines]
    update_rows(BillingAccount, ["next_invoice_on"], rows)
    return [line for line in lines if account_of(line).next_invoice_on is None]


def _notice(draft: Draft, invoice: Invoice, at: datetime) -> Message:
    snapshot = draft.snapshot
    values = {"number": invoice.number, "total": snapshot.total, "amount": snapshot.amount_due, "due": invoice.due_on}
    return compose(main_line(draft.line), Kind.INVOICE_ISSUED, at=at, **values)


def _claim(issued: Issued, at: datetime) -> None:
    items = OpenItem.objects.bulk_create(_open_item(draft.snapshot, invoice) for draft, invoice in issued)
    lines = [draft.line for draft, _invoice in issued]
    _defer_what_is_in_conciliation({item.pk: item for item in items})
    debits = [
        collection.draft_debit(line, mandate, snapshot.amount_due, invoice=invoice, collect_on=invoice.due_on, at=at)
        for (line, snapshot, _entry_ids, mandate), invoice in issued
        if mandate and snapshot.collection
    ]
    Message.objects.bulk_create(notice for _debit, notice in debits)
    Debit.objects.bulk_create(debit for debit, _notice in debits)
    settling.apply_surpluses(lines, at)


def _open_item(snapshot: Snapshot, invoice: Invoice) -> OpenItem:
    uncounted = sum((i.amount for i in snapshot.items if i.account in (Account.INTEREST, Account.RESIDUAL_FEES)), ZERO)
    return OpenItem(
        invoice=invoice,
        account=invoice.account,
        open=snapshot.total,
        third_party=max(ZERO, snapshot.third_party),
        uncounted=max(ZERO, uncounted),
    )


def _defer_what_is_in_conciliation(items: dict[int, OpenItem]) -> None:
    """A charge may have gone to the regulator before it had an invoice (rule I9)."""
    conciliating = Dispute.objects.filter(state=Dispute.State.CONCILIATING)
    its_invoice = Coalesce("entry__invoiced__invoice", "record__entry__invoiced__invoice")
    for dispute in conciliating.annotate(item_id=its_invoice).filter(item_id__in=items).order_by("pk"):
        item = items[dispute.item_id]
        dispute.invoice, dispute.deferred = item.invoice, min(round_up(dispute.amount.amount, CENT), item.collectable)
        dispute.save()
        item.deferred += dispute.deferred
        item.save()
