"""Usage on the model lines, before they are multiplied."""

from collections.abc import Iterable
from datetime import datetime

from takt.billing.usage.intake import book_records
from takt.billing.usage.records import Record
from takt.tariffs.rating import Usage

OWN_VALUES = {"external_id": "t.external_id || ':' || copy"}


def book(usages: Iterable[tuple[str, Usage]], at: datetime) -> None:
    """Each is a line's number and what it used. Like an import, this makes one ledger entry for each line."""
    records = [Record(f"{at:%y%m%d}-{n}", msisdn, usage) for n, (msisdn, usage) in enumerate(usages)]
    book_records(records, source="network", at=at)
