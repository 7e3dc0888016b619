"""Charging the fair-use surcharge back to its warning (rule F3)."""

from collections.abc import Sequence
from datetime import datetime

from takt.accounts.models import Line
from takt.billing.ledger.posting import Booking
from takt.billing.models import EntryKind
from takt.billing.usage.replay import replay
from takt.core.dates import day_of, start_of
from takt.roaming import fair_use


def check_fair_use(line: Line, at: datetime) -> None:
    check_all_fair_use([line], at)


def check_all_fair_use(lines: Sequence[Line], at: datetime) -> None:
    by_id = {line.pk: line for line in lines}
    for line_id, warned_on in fair_use.check_all(lines, at).items():
        line = by_id[line_id]
        booking = Booking(f"surcharge:{line.pk}:{day_of(at)}", EntryKind.SURCHARGE, line.pk, at)
        replay(line, booking, since=start_of(warned_on))
