"""A billing account, seen from one of its lines."""

from decimal import Decimal

from takt.accounts.models import BillingAccount, Line, LineState
from takt.billing.models import Balance
from takt.core.money import ZERO
from takt.core.queries import Query

_BALANCES = Query(lambda account: Balance.objects.filter(line__account=account).values_list("postpaid", flat=True))


def account_of(line: Line) -> BillingAccount:
    assert line.account, "only a line that is or was postpaid has an account"
    return line.account


def main_line(line: Line) -> Line:
    """The line on which what concerns the whole account is booked and told."""
    return min(line.group, key=lambda member: (member.state != LineState.ACTIVE, member.is_prepaid, member.pk))


def any_line(account: BillingAccount) -> Line:
    """To lock the account by."""
    return account.lines.earliest("pk")


def balance_of(account_id: int) -> Decimal:
    """Payments less all that is booked, invoiced or not."""
    return sum(_BALANCES.all(account_id), ZERO)
