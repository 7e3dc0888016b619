"""Whether a line may use a service at all, whatever it costs (rules G7, N7, S3, S5, V4)."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from takt.accounts import blocks, pool, states
from takt.accounts.models import Block, Line, LineState
from takt.accounts.models.line import Barring
from takt.core.refusals import Refusal, Refused
from takt.tariffs.numbers import Destination
from takt.tariffs.rating import Usage
from takt.tariffs.schema import EU, HOME, NumberClass, Service

_PREMIUM_RANGES = {"+4390": Barring.PREMIUM_090, "+4393": Barring.PREMIUM_093, "118": Barring.PREMIUM_118}


def require_allowed(
    line: Line, usage: Usage, zone: str | None, destination: Destination | None, known: list[Block] | None = None
) -> None:
    """The caller has let emergency calls pass. It may have the line's blocks at hand, as `known`."""
    states.require_not_deactivated(line)
    if line.state == LineState.PASSIVE and not (
        usage.service is Service.INCOMING and zone == HOME and pool.holds_its_number(line)
    ):
        states.require_active(line)
    in_force = blocks.in_force(line) if known is None else [block for block in known if block.ends_at is None]
    touched = set(_barrings_that_cover(usage, zone, destination)) if in_force or line.barrings else set()
    for block in in_force:
        if not block.only or touched & set(block.only):
            message = _("This line is blocked: %(reason)s. You can go on once the block is lifted.")
            raise Refused(Refusal.BLOCKED, message % {"reason": block.get_reason_display()})
    if barred := sorted(touched & set(line.barrings)):
        message = _("This is barred on your line: %(barring)s. You can lift that in the portal, free of charge.")
        raise Refused(Refusal.BARRED, message % {"barring": Barring(barred[0]).label})


def _barrings_that_cover(usage: Usage, zone: str | None, destination: Destination | None) -> Iterator[str]:
    abroad, outside_eu = zone != HOME, zone not in (HOME, EU)
    number_class = destination.number_class if destination else None
    covering = {
        Barring.ROAMING: abroad,
        Barring.ROAMING_OUTSIDE_EU: outside_eu,
        Barring.INCOMING_ROAMING: outside_eu and usage.service is Service.INCOMING,
        Barring.DATA: usage.service is Service.DATA,
        Barring.DATA_ROAMING: abroad and usage.service is Service.DATA,
        Barring.INTERNATIONAL: not abroad
        and usage.service is Service.CALL
        and number_class in (NumberClass.FOREIGN, NumberClass.SATELLITE),
        Barring.PREMIUM: number_class is NumberClass.PREMIUM,
    }
    yield from (barring for barring, covers in covering.items() if covers)
    if number_class is NumberClass.PREMIUM:
        yield from (barring for prefix, barring in _PREMIUM_RANGES.items() if usage.other_party.startswith(prefix))
