"""When a locked line's automatic top-up asks for money (rule V8)."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal

from django.db.models import Sum

from takt.accounts import blocks
from takt.accounts.messages import Kind, notify
from takt.accounts.models import Block, Line
from takt.billing.ledger.posting import Funds
from takt.billing.models import AutoTopUp, TopUpRequest
from takt.core.dates import day_of, start_of
from takt.core.money import ZERO

DAILY_CEILING = Decimal(100)
"""Assumed, as are the two below: the terms speak only of set maximums."""
MOST_FAILURES = 3
PAUSE_AFTER_FAILURE = timedelta(hours=12)


def is_automatic(line: Line) -> bool:
    return bool(automatic_among([line]))


def automatic_among(lines: Sequence[Line]) -> set[int]:
    working = AutoTopUp.objects.filter(line__in=lines, is_active=True, failures=0, threshold__isnull=False)
    return set(working.values_list("line", flat=True))


def is_pending(line: Line) -> bool:
    return line.top_up_requests.filter(state=TopUpRequest.State.PENDING).exists()


def ask(line: Line, at: datetime, *, before_paying: Decimal = ZERO) -> bool:
    """Ask for a top-up if the credit is, or is about to fall, below the threshold. True if one is on its way."""
    setting = AutoTopUp.objects.filter(line=line, is_active=True).first()
    if setting is None:
        return False
    if is_pending(line):
        return True
    credit = Funds.of(line).credit
    is_low = setting.threshold is not None and credit is not None and credit - before_paying < setting.threshold
    return is_low and _request(line, setting, at)


def ask_at_interval(line: Line, at: datetime) -> None:
    setting = AutoTopUp.objects.get(line=line)
    setting.next_on = day_of(at) + timedelta(days=setting.every_days or 1)
    setting.save(update_fields=["next_on"])
    if not is_pending(line):
        _request(line, setting, at)


def switch_off(line: Line, at: datetime) -> None:
    if AutoTopUp.objects.filter(line=line, is_active=True).update(is_active=False):
        notify(line, Kind.AUTO_TOP_UP_STOPPED, at=at)


def _request(line: Line, setting: AutoTopUp, at: datetime) -> bool:
    failed = line.top_up_requests.filter(state=TopUpRequest.State.FAILED, at__gt=at - PAUSE_AFTER_FAILURE)
    today = line.top_up_requests.filter(at__gte=start_of(day_of(at))).exclude(state=TopUpRequest.State.FAILED)
    if (setting.failures and failed.exists()) or blocks.is_blocked(line, Block.Reason.LOSS):
        return False
    if today.aggregate(total=Sum("amount", default=ZERO))["total"] + setting.amount.amount > DAILY_CEILING:
        return False
    TopUpRequest.objects.create(line=line, at=at, amount=setting.amount, method=setting.method)
    return True
