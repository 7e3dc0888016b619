"""All that the calendar does, and how it finds when each is next due."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, datetime
from functools import lru_cache
from typing import NamedTuple

from takt.accounts.models import Line
from takt.billing.contracts.effects import due, ending
from takt.billing.invoices import index_linking, issuing
from takt.billing.online import settling
from takt.billing.packages import renewals, warnings
from takt.billing.payments import dunning
from takt.billing.topups import requests
from takt.billing.usage import surcharges
from takt.core.dates import start_of
from takt.core.statements import Statement, as_array


class Duty(NamedTuple):
    run: Callable[[Line, datetime], None]
    due: str
    """SQL for the instant, or the day at whose start, it is next due on the line `l`."""

    def run_all(self, lines: Sequence[Line], at: datetime) -> None:
        """For locked lines, no two of which have the same billing account."""
        if together := _TOGETHER.get(self.run):
            together(lines, at)
        else:
            for line in lines:
                self.run(line, at)


_TOGETHER: dict[Callable[[Line, datetime], None], Callable[[Sequence[Line], datetime], None]] = {
    renewals.end_periods: renewals.end_all_periods,
    surcharges.check_fair_use: surcharges.check_all_fair_use,
    warnings.warn_of_renewals: warnings.warn_of_all_renewals,
    issuing.issue_due: issuing.issue_all_due,
}
"""What falls due on many lines at a time shares its queries."""

DUTIES = (
    Duty(
        settling.close_silent,
        "SELECT min(expires_at) FROM billing_chargingsession WHERE line_id = l.id AND closed_at IS NULL",
    ),
    Duty(ending.expire, "SELECT l.valid_until + 1 WHERE l.state = 'active'"),
    Duty(due.carry_out_due, "SELECT min(due_at) FROM billing_order WHERE line_id = l.id AND state = 'scheduled'"),
    Duty(ending.lapse, "SELECT l.passive_until + 1 WHERE l.state = 'passive'"),
    Duty(ending.remind, "SELECT l.reminders_on[1]"),
    Duty(requests.ask_at_interval, "SELECT next_on FROM billing_autotopup WHERE line_id = l.id AND is_active"),
    Duty(renewals.end_periods, "SELECT min(ends_at) FROM billing_holding WHERE line_id = l.id AND outcome = 'open'"),
    Duty(surcharges.check_fair_use, "SELECT check_on FROM roaming_traveller WHERE line_id = l.id"),
    Duty(warnings.warn_of_renewals, "SELECT min(warning_due_at) FROM billing_holding WHERE line_id = l.id"),
    Duty(index_linking.review, "SELECT review_on FROM billing_indexlink WHERE line_id = l.id"),
    Duty(
        issuing.issue_due, "SELECT next_invoice_on FROM accounts_billingaccount WHERE id = l.account_id AND parked = ''"
    ),
    Duty(dunning.take_steps, "SELECT min(next_step_on) FROM billing_openitem WHERE account_id = l.account_id"),
)
"""What falls due at one instant happens in this order, on all lines of a billing account."""

_NEXT = ", ".join(f"({duty.due})" for duty in DUTIES)
_QUERY = Statement(f"SELECT l.id, {_NEXT} FROM accounts_line l WHERE l.id = ANY($1::bigint[])")  # noqa: S608


class Due(NamedTuple):
    at: datetime
    duty: int
    """Its place in `DUTIES`."""
    line_id: int


def whats_due(line_ids: Iterable[int]) -> list[Due]:
    """The next moment of each duty on each line, the earliest first."""
    ids = list(line_ids)
    rows = _QUERY.rows(as_array(ids)) if ids else []
    return sorted(
        Due(_instant(moment), duty, line_id)
        for line_id, *moments in rows
        for duty, moment in enumerate(moments)
        if moment is not None
    )


@lru_cache(maxsize=4096)
def _instant(moment: date | datetime) -> datetime:
    return moment if isinstance(moment, datetime) else start_of(moment)
