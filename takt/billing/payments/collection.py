"""Planning direct debits on a locked account (rule I4)."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal

from django.conf import settings

from takt.accounts.messages import Kind, compose
from takt.accounts.models import BillingAccount, Line, Message
from takt.billing.models import Debit, Invoice, Mandate, OpenItem
from takt.billing.payments.accounts import account_of, main_line
from takt.core.iban import masked
from takt.core.money import CENT, round_down

UNDER_WAY = (Debit.State.PLANNED, Debit.State.SUBMITTED)


def mandate_in_force(account: BillingAccount) -> Mandate | None:
    return account.mandates.filter(revoked_at=None).first()


def mandate_to_use(account: BillingAccount) -> Mandate | None:
    return mandates_to_use([account]).get(account.pk)


def mandates_to_use(accounts: Sequence[BillingAccount]) -> dict[int, Mandate]:
    debited = [account for account in accounts if account.pays_by == BillingAccount.PaysBy.DEBIT]
    return {mandate.account_id: mandate for mandate in Mandate.objects.filter(account__in=debited, revoked_at=None)}


def plan_debit(line: Line, amount: Decimal, *, invoice: Invoice | None, collect_on: date, at: datetime) -> Debit:
    """With its pre-notification."""
    mandate = mandate_in_force(account_of(line))
    assert mandate
    debit, notice = draft_debit(line, mandate, amount, invoice=invoice, collect_on=collect_on, at=at)
    notice.save()
    debit.save()
    return debit


def draft_debit(
    line: Line, mandate: Mandate, amount: Decimal, *, invoice: Invoice | None, collect_on: date, at: datetime
) -> tuple[Debit, Message]:
    """Neither is saved."""
    values = {"iban": masked(mandate.iban), "mandate": mandate.reference, "creditor": settings.OPERATOR["creditor_id"]}
    return (
        Debit(account_id=mandate.account_id, invoice=invoice, mandate=mandate, amount=amount, collect_on=collect_on),
        compose(main_line(line), Kind.DEBIT_ANNOUNCED, at=at, amount=amount, day=collect_on, **values),
    )


def trim_debits(item: OpenItem) -> None:
    """Never collect more than is still due. A debit that has gone to the bank is beyond reach."""
    trim_all_debits([item])


def trim_all_debits(items: Sequence[OpenItem]) -> set[int]:
    """Returns the ids of the items that are still being collected."""
    most, collected = {item.pk: round_down(item.collectable, CENT) for item in items}, set()
    debits = Debit.objects.filter(invoice__in=most, state__in=UNDER_WAY)
    for debit_id, item_id, state, amount in debits.values_list("pk", "invoice", "state", "amount"):
        if state == Debit.State.PLANNED and (amount > most[item_id] or not most[item_id]):
            planned = Debit.objects.filter(pk=debit_id, state=Debit.State.PLANNED)
            if most[item_id]:
                planned.update(amount=most[item_id])
            elif planned.update(state=Debit.State.CANCELLED):
                continue
        collected.add(item_id)
    return collected
