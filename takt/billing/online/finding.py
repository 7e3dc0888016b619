"""Which line a request is about, before that is locked."""

from datetime import datetime
from typing import NamedTuple

from django.utils.translation import gettext as _

from takt.billing.online.values import Request, Stage, Step
from takt.core.grouping import grouped
from takt.core.refusals import Refusal, Refused
from takt.core.rounds import shared, stepwise
from takt.core.statements import ForEach, Rows, sent_together
from takt.tariffs.numbers import BadNumber, normalise_msisdn

_BY_SESSION = ForEach("""
    SELECT line_id, id, CASE service WHEN 'data' THEN granted_at ELSE started_at END, service = 'data'
    FROM billing_chargingsession WHERE name = $1::text AND peer = $2::text AND "group" = $3::text
""")
_BY_NUMBER = ForEach("SELECT id FROM accounts_line WHERE msisdn = $1::text")
_BY_IMSI = ForEach("""
    SELECT line_id FROM accounts_sim
    WHERE imsi = $1::text AND imsi <> '' AND state IN ('active', 'deactivated') AND line_id IS NOT NULL
""")


class Found(NamedTuple):
    line_id: int
    session_id: int | None = None
    since: datetime | None = None
    """No usage that the session has yet to book began earlier."""
    is_data: bool = False


@stepwise
async def find(request: Request) -> Found:
    if request.step not in (Step.START, Step.EVENT):
        if rows := await _look_up((_BY_SESSION, (request.session, request.peer, request.group))):
            return Found(*rows[0])
        raise Refused(Refusal.UNKNOWN_SESSION, _("There is no such session."))
    try:
        by_imsi = request.imsi and not request.msisdn
        query = (_BY_IMSI, (request.imsi,)) if by_imsi else (_BY_NUMBER, (normalise_msisdn(request.msisdn),))
    except BadNumber:
        query = None
    if not query or not (rows := await _look_up(query)):
        raise Refused(Refusal.UNKNOWN_LINE, _("There is no such line."))
    return Found(max(rows)[0])


@shared(stage=Stage.FIND)
def _look_up(queries: list[tuple[ForEach, tuple[str, ...]]]) -> list[Rows]:
    with sent_together():
        alike = grouped(queries, lambda query: query[0])
        calls = {statement: iter(statement.call([values for _, values in same])) for statement, same in alike.items()}
    return [next(calls[statement]).rows for statement, _values in queries]
