"""Taking in a batch of records, in one transaction."""

from collections.abc import Sequence
from datetime import datetime

from django.db import transaction

from takt.accounts.locks import lock_lines
from takt.accounts.models import Line
from takt.billing import calendar
from takt.billing.usage.batch import Batch, Outcome
from takt.billing.usage.records import MSISDN, Record
from takt.core.statements import Statement, as_json

__all__ = ["Outcome", "book_records", "take_holders"]

_HOLDERS = Statement(
    "SELECT line_id FROM accounts_tenure WHERE msisdn = ANY(ARRAY(SELECT jsonb_array_elements_text($1::jsonb)))"
)


def take_holders(records: Sequence[Record], at: datetime) -> tuple[dict[int, Line], datetime]:
    """Every line that has ever held one of the records' numbers, locked and up to date, and the moment to act at."""
    lines = lock_lines(line_id for (line_id,) in _HOLDERS.rows(as_json(list(set(map(MSISDN, records))))))
    at = max([at, *(line.advanced_to for line in lines.values())])
    calendar.advance_all(lines.values(), at)
    return lines, at


@transaction.atomic
def book_records(records: Sequence[Record], *, source: str, at: datetime, despite_loss: bool = False) -> list[Outcome]:
    """One outcome for each record. Keeping those that are held is the caller's job."""
    if not records:
        return []
    lines, at = take_holders(records, at)
    batch = Batch(lines, records, source, at, despite_loss=despite_loss)
    outcomes = batch.book()
    calendar.watch_balances(batch.charged_lines(), at)
    return outcomes
