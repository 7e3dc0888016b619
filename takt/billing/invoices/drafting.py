"""What the invoices of locked accounts will say (rules I1 to I4)."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.utils import translation

from takt.accounts.models import Line
from takt.billing.invoices import documents
from takt.billing.invoices.items import Charge, charges_of, items_from, uninvoiced, with_creditable
from takt.billing.invoices.monthly_fees import book_all_fees
from takt.billing.invoices.snapshot import Collection, Snapshot
from takt.billing.models import Invoice, Mandate
from takt.billing.payments import collection, settling
from takt.billing.payments.accounts import account_of
from takt.core.dates import DAY, add_months, billing_period, day_of
from takt.core.grouping import grouped
from takt.core.iban import masked
from takt.core.money import CENT, ZERO, round_down
from takt.tariffs.catalogue.shelf import Shelf


class Draft(NamedTuple):
    line: Line
    """Any of the account's."""
    snapshot: Snapshot
    entry_ids: list[int]
    mandate: Mandate | None


def draft_all(lines: Sequence[Line], at: datetime) -> list[Draft]:
    """Book the monthly fees in advance, and draft for each line's account the invoice of all that no other has."""
    shelf, accounts = Shelf(), [account_of(line) for line in lines]
    book_all_fees({member: next_invoice_on(line, at) for line in lines for member in line.group}, shelf, at)
    owners = {member.pk: line for line in lines for member in line.group}
    found = list(uninvoiced([member for line in lines for member in line.group]).values_list("line", "pk"))
    entries = grouped(found, lambda row: owners[row[0]].pk)
    charges = grouped(charges_of([entry_id for _line_id, entry_id in found]), lambda row: owners[row.line_id].pk)
    latest = Invoice.objects.filter(account__in=accounts, corrects=None).order_by("account", "-pk").distinct("account")
    last_issued_on: dict[int, date] = dict(list(latest.values_list("account", "issued_on")))
    surpluses, mandates, drafts = settling.surpluses(accounts), collection.mandates_to_use(accounts), []
    for line, account in zip(lines, accounts, strict=True):
        # The period follows on from the last invoice, whatever the interval was then.
        first_day, mandate = last_issued_on.get(account.pk) or _first_day(line, at), mandates.get(account.pk)
        snapshot = _with_payment(
            _snapshot(line, charges[line.pk], first_day, shelf, at), surpluses[account.pk], mandate
        )
        drafts.append(Draft(line, snapshot, [entry_id for _line_id, entry_id in entries[line.pk]], mandate))
    return drafts


def next_invoice_on(line: Line, at: datetime) -> date:
    return add_months(billing_period(day_of(at))[0], account_of(line).interval_months)


def _first_day(line: Line, at: datetime) -> date:
    first_day = add_months(billing_period(day_of(at))[0], -account_of(line).interval_months)
    return max(first_day, min(day_of(member.activated_at) for member in line.group))


def _snapshot(line: Line, charges: list[Charge], first_day: date, shelf: Shelf, at: datetime) -> Snapshot:
    with translation.override(line.customer.language):
        items = items_from(charges, line.group, shelf.catalogue(line.brand, at))
    period = (first_day, max(first_day, day_of(at) - DAY))
    snapshot = documents.draft(account_of(line), line.customer, items, period=period, at=at, shelf=shelf)
    sums = {"taxed": snapshot.net + snapshot.vat, "untaxed": snapshot.untaxed, "third_party": snapshot.third_party}
    return snapshot.model_copy(update={"items": with_creditable(items, sums)})


def _with_payment(snapshot: Snapshot, surplus: Decimal, mandate: Mandate | None) -> Snapshot:
    snapshot = snapshot.model_copy(update={"offset": round_down(min(surplus, max(ZERO, snapshot.total)), CENT)})
    if snapshot.amount_due and mandate:
        planned = Collection(iban=masked(mandate.iban), mandate=mandate.reference, day=snapshot.due_on)
        return snapshot.model_copy(update={"collection": planned})
    return snapshot
