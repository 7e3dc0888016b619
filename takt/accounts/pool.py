"""The operator's numbers, and who holds which."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime

from django.db import transaction
from django.utils.translation import gettext as _

from takt.accounts.models import Line, NetworkOrder, PoolNumber, Tenure
from takt.core.dates import add_months, day_of
from takt.core.refusals import Refusal, Refused
from takt.core.statements import Statement, as_array, as_json
from takt.tariffs.numbers import BadNumber, display, normalise_msisdn

QUARANTINE_MONTHS = 6
"""Assumed: how long a number rests before it is given out again."""
LARGEST_RANGE = 1_000_000
_HOLDERS = Statement("SELECT line_id FROM accounts_tenure WHERE line_id = ANY($1::bigint[]) AND ends_at IS NULL")
_BEGIN_TENURES = Statement("""
    INSERT INTO accounts_tenure (line_id, msisdn, starts_at)
    SELECT * FROM json_to_recordset($1::json) AS new (line_id bigint, msisdn text, starts_at timestamptz)
    ON CONFLICT DO NOTHING RETURNING line_id
""")


def checked_number(text: str) -> str:
    try:
        return normalise_msisdn(text)
    except BadNumber:
        raise Refused(Refusal.INVALID, _("This is not an Austrian phone number. Write it like 0664 1234567.")) from None


@transaction.atomic
def add_range(first: str, last: str, *, today: date) -> int:
    """Returns how many were new. A held or ported number joins as in use, and one that was given up rests first."""
    first, last = checked_number(first), checked_number(last)
    if len(first) != len(last) or not 0 <= int(last) - int(first) < LARGEST_RANGE:
        raise Refused(
            Refusal.INVALID, _("A range runs upwards, between numbers of one length, over at most a million.")
        )
    within = {"msisdn__range": (first, last)}
    known = set(PoolNumber.objects.filter(**within).values_list("msisdn", flat=True))
    free_from = {
        tenure.msisdn: _rested_on(tenure.ends_at) if tenure.ends_at else None
        for tenure in Tenure.objects.filter(**within).order_by("starts_at")
    }
    free_from |= dict.fromkeys(
        NetworkOrder.objects.filter(action="port_out", **within).values_list("msisdn", flat=True)
    )
    new = [msisdn for number in range(int(first), int(last) + 1) if (msisdn := f"+{number}") not in known]
    numbers = (PoolNumber(msisdn=msisdn, free_from=free_from.get(msisdn, today)) for msisdn in new)
    PoolNumber.objects.bulk_create(numbers, batch_size=10_000, ignore_conflicts=True)
    return len(new)


def free_number(at: datetime) -> str:
    """The one that has rested longest. It stays locked until `take` gives it to a line."""
    free = PoolNumber.objects.filter(free_from__lte=day_of(at)).order_by("free_from", "msisdn")
    if number := free.select_for_update(skip_locked=True).first():
        return number.msisdn
    raise Refused(Refusal.OUT_OF_STOCK, _("We have no free phone number just now. Please try again later."))


def take(line: Line, *, since: datetime) -> None:
    take_all({line: since})


def take_all(since: Mapping[Line, datetime]) -> None:
    tenures = [{"line_id": line.pk, "msisdn": line.msisdn, "starts_at": at.isoformat()} for line, at in since.items()]
    begun = {line_id for (line_id,) in _BEGIN_TENURES.rows(as_json(tenures))}
    for line in since:
        if line.pk not in begun:
            message = _("The number %(number)s belongs to another line.")
            raise Refused(Refusal.NUMBER_TAKEN, message % {"number": display(line.msisdn)})
    PoolNumber.objects.filter(msisdn__in=[line.msisdn for line in since]).update(free_from=None)


def release(line: Line, at: datetime, *, to_pool: bool = True) -> None:
    """A number that is ported out, or passes to another holder, does not return to the pool."""
    if line.tenures.filter(ends_at=None).update(ends_at=at) and to_pool:
        PoolNumber.objects.filter(msisdn=line.msisdn).update(free_from=_rested_on(at))


def _rested_on(released_at: datetime) -> date:
    return add_months(day_of(released_at), QUARANTINE_MONTHS)


def holds_its_number(line: Line) -> bool:
    return bool(holding_their_numbers([line]))


def holding_their_numbers(lines: Sequence[Line]) -> set[int]:
    return {line_id for (line_id,) in _HOLDERS.rows(as_array([line.pk for line in lines]))}
