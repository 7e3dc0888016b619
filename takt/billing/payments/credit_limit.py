"""The limit on unpaid and running charges of a locked account (rule I8)."""

from datetime import datetime
from decimal import Decimal

from django.db.models import Sum

from takt.accounts import blocks, trail
from takt.accounts.messages import Kind, notify
from takt.accounts.models import BillingAccount, Block, Line, LineState
from takt.billing.invoices.items import uninvoiced
from takt.billing.models import Account, Posting
from takt.billing.models.ledger import LINE_ACCOUNTS
from takt.billing.payments.accounts import account_of, balance_of, main_line
from takt.billing.payments.settling import surplus
from takt.core.dates import billing_period, day_of
from takt.core.money import CENT, ZERO, round_half_up
from takt.core.statements import Statement, as_array

LIMIT = Decimal(400)
WARNING = LIMIT * Decimal("0.8")
BELOW, WARNED, REACHED = range(3)
_NOT_COUNTED = (*LINE_ACCOUNTS, Account.INTEREST, Account.RESIDUAL_FEES, Account.THIRD_PARTIES)
_OWING = Statement("""
    SELECT account_id FROM accounts_line l WHERE account_id = ANY($1::bigint[])
    GROUP BY account_id HAVING -sum((SELECT postpaid FROM billing_balance WHERE line_id = l.id)) >= $2::numeric
""")


def exposure(line: Line) -> Decimal:
    """Charges for communication services alone."""
    account = account_of(line)
    running = Posting.objects.filter(entry__in=uninvoiced(line.group)).exclude(account__in=_NOT_COUNTED)
    unpaid = (max(ZERO, i.collectable - i.third_party - i.uncounted) for i in account.items.filter(open__gt=0))
    return Decimal(running.aggregate(sum=Sum("amount", default=ZERO))["sum"] + sum(unpaid) - surplus(account))


def worth_a_review(accounts: list[BillingAccount]) -> set[int]:
    ids = as_array([account.pk for account in accounts])
    high = {account_id for (account_id,) in _OWING.rows(ids, WARNING)} if accounts else set()
    return high | {account.pk for account in accounts if account.limit_level or account.next_invoice_on is None}


def review(line: Line, at: datetime) -> None:
    account = account_of(line)
    if account.next_invoice_on is None and _has_something_to_bill(line):  # a late charge after the last invoice
        account.next_invoice_on = billing_period(day_of(at))[1]
        account.save(update_fields=["next_invoice_on"])
    if account.limit_level == BELOW and -balance_of(account.pk) < WARNING:
        return
    amount = exposure(line)
    level = REACHED if amount >= LIMIT else WARNED if amount >= WARNING else BELOW
    if level == account.limit_level:
        return
    if account.limit_level == BELOW:
        notify(main_line(line), Kind.CREDIT_LIMIT_WARNING, at=at, amount=amount, limit=LIMIT)
    for member in line.group:
        if level < REACHED:
            blocks.lift(member, Block.Reason.CREDIT_LIMIT, at=at, by=trail.SYSTEM)
        elif member.state == LineState.ACTIVE and not member.is_prepaid:
            blocks.impose(member, Block.Reason.CREDIT_LIMIT, at=at, by=trail.SYSTEM)
    account.limit_level = level
    account.save(update_fields=["limit_level"])


def _has_something_to_bill(line: Line) -> bool:
    postings = Posting.objects.filter(entry__in=uninvoiced(line.group), account=Account.POSTPAID)
    return bool(round_half_up(postings.aggregate(sum=Sum("amount", default=ZERO))["sum"], CENT))
