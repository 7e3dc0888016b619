"""Which line a request is about, before that is locked."""

from datetime import datetime
from typing import NamedTuple

from django.utils.translation import gettext as _

from takt.billing.online.values import Request, Step
from takt.core.refusals import Refusal, Refused
from takt.core.statements import Statement
from takt.tariffs.numbers import BadNumber, normalise_msisdn

_BY_SESSION = Statement("""
    SELECT line_id, id, CASE service WHEN 'data' THEN granted_at ELSE started_at END, service = 'data'
    FROM billing_chargingsession WHERE name = $1::text AND peer = $2::text AND "group" = $3::text
""")
_BY_NUMBER = Statement("SELECT id FROM accounts_line WHERE msisdn = $1::text")
_BY_IMSI = Statement("""
    SELECT line_id FROM accounts_sim
    WHERE imsi = $1::text AND imsi <> '' AND state IN ('active', 'deactivated') AND line_id IS NOT NULL
""")


class Found(NamedTuple):
    line_id: int
    session_id: int | None = None
    since: datetime | None = None
    """No usage that the session has yet to book began earlier."""
    is_data: bool = False


def find(request: Request) -> Found:
    if request.step not in (Step.START, Step.EVENT):
        if rows := _BY_SESSION.rows(request.session, request.peer, request.group):
            return Found(*rows[0])
        raise Refused(Refusal.UNKNOWN_SESSION, _("There is no such session."))
    try:
        by_imsi = request.imsi and not request.msisdn
        rows = _BY_IMSI.rows(request.imsi) if by_imsi else _BY_NUMBER.rows(normalise_msisdn(request.msisdn))
    except BadNumber:
        rows = []
    if not rows:
        raise Refused(Refusal.UNKNOWN_LINE, _("There is no such line."))
    return Found(max(rows)[0])
