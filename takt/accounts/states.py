"""What a line's state allows."""

from django.utils.translation import gettext as _

from takt.accounts.models import Block, Line, LineState
from takt.core.queries import Query
from takt.core.refusals import Refusal, Refused

_WHOLE_BLOCKS = Query(lambda line: Block.objects.filter(line=line, ends_at=None, only=[]))


def require_usable(line: Line) -> None:
    """Active, and not blocked as a whole."""
    require_active(line)
    if block := min(_WHOLE_BLOCKS.all(line), key=lambda block: block.pk, default=None):
        message = _("This line is blocked: %(reason)s. You can go on once the block is lifted.")
        raise Refused(Refusal.BLOCKED, message % {"reason": block.get_reason_display()})


def require_active(line: Line) -> None:
    require_way_back(line)
    if line.state == LineState.PASSIVE:
        raise Refused(Refusal.LINE_PASSIVE, _("This line's contract has ended. A top-up makes it active again."))


def require_way_back(line: Line) -> None:
    """Active, or passive and able to become so."""
    require_not_deactivated(line)
    if line.state == LineState.PASSIVE and line.is_final:
        message = _("This line's contract has ended for good. You can ask for what is left to be paid out.")
        raise Refused(Refusal.LINE_PASSIVE, message)


def require_not_deactivated(line: Line) -> None:
    if line.state == LineState.PENDING:
        raise Refused(Refusal.LINE_PENDING, _("This line is not active yet. We will tell you as soon as it is."))
    if line.state == LineState.DEACTIVATED:
        raise Refused(
            Refusal.LINE_DEACTIVATED, _("This line is deactivated for good. You can register a new SIM card.")
        )


def require_prepaid(line: Line) -> None:
    if not line.is_prepaid:
        raise Refused(Refusal.NOT_PREPAID, _("This line is paid by invoice and has no prepaid credit."))


def require_postpaid(line: Line) -> None:
    if line.is_prepaid:
        raise Refused(Refusal.NOT_POSTPAID, _("This is for lines that are paid by invoice. This one is prepaid."))
