"""SIM cards: their numbers, their PUKs, and putting one to use."""

import re
from datetime import datetime

from django.conf import settings
from django.db import transaction
from django.utils.crypto import constant_time_compare, salted_hmac
from django.utils.translation import gettext as _
from stdnum import luhn

from takt.accounts import attempts
from takt.accounts.models import Line, Sim
from takt.accounts.transitions import SIM_TRANSITIONS, change_sim
from takt.core.dates import day_of
from takt.core.queries import Query
from takt.core.refusals import Refusal, Refused
from takt.files.errors import BadValue
from takt.files.values import parse_identifier

_CURRENT = Query(
    lambda line: Sim.objects.filter(line=line, state__in=[Sim.State.ACTIVE, Sim.State.SOLD]).order_by("pk")
)


def parse_iccid(text: str, *, check_digit: bool = True) -> str:
    """Other systems often keep an ICCID without its check digit, so a takeover does not insist on one."""
    digits = re.sub(r"[\s-]", "", parse_identifier(text)).upper().removesuffix("F")
    if not re.fullmatch(r"89[0-9]{16,20}", digits):
        raise BadValue(f"{text!r} is not a SIM number, which starts with 89 and has 18 to 22 digits")
    if check_digit and not luhn.is_valid(digits):
        raise BadValue(f"{text!r} has a wrong check digit")
    return digits


def parse_imsi(text: str) -> str:
    if not re.fullmatch(r"[0-9]{14,15}", digits := parse_identifier(text)):
        raise BadValue(f"{text!r} is not an IMSI, which has 14 or 15 digits")
    return digits


def parse_puk(text: str) -> str:
    if not re.fullmatch(r"[0-9]{8}", digits := parse_identifier(text)):
        raise BadValue("is not 8 digits; a spreadsheet may have dropped a leading zero")
    return digits


def hash_puk(iccid: str, puk: str, secret: str | bytes | None = None) -> str:
    """Keyed, because eight digits could be searched in moments."""
    return salted_hmac("takt.puk", f"{iccid}:{puk}", secret, algorithm="sha256").hexdigest()


def verify(iccid: str, puk: str, *, at: datetime) -> Sim:
    """The card, if the PUK is its own. Call it outside a transaction, so that a wrong guess stays counted."""
    iccid, puk = re.sub(r"[^0-9]", "", iccid)[:22], re.sub(r"[^0-9]", "", puk)

    def check() -> Sim | None:
        sim = Sim.objects.filter(iccid=iccid).first()
        hashes = [hash_puk(iccid, puk, key) for key in (settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS)]
        return sim if sim and any(constant_time_compare(sim.puk, hashed) for hashed in hashes) else None

    if sim := attempts.guess(f"puk:{iccid}", at, check):
        return sim
    raise Refused(Refusal.WRONG_PUK, _("SIM number and PUK do not match. Both are printed on the card's holder."))


def current(line: Line) -> Sim | None:
    """The card in use, or the one that waits for the line's activation."""
    return _CURRENT.first(line)


def require_own(line: Line, sim: Sim) -> None:
    """The line's latest card: one that was reported lost and replaced proves nothing."""
    if sim.line_id != line.pk or sim.state == Sim.State.REPLACED:
        raise Refused(Refusal.WRONG_PUK, _("This is not the SIM card of this line."))


def assign(sim: Sim | None, line: Line, *, at: datetime, by: str) -> Sim:
    """Sell an unused card to a locked line. Without one, the next from stock that carries no start credit."""
    unused = Sim.objects.filter(line=None, state__in=[Sim.State.STOCK, Sim.State.SOLD])
    if sim is None:
        plain = unused.filter(state=Sim.State.STOCK, is_free=False, start_credit=0).order_by("pk")
        sim = plain.select_for_update(skip_locked=True).first()
        if sim is None:
            raise Refused(Refusal.OUT_OF_STOCK, _("There is no SIM card in stock."))
    elif (sim := unused.filter(pk=sim.pk).select_for_update().first()) is None:
        raise Refused(Refusal.INVALID, _("This SIM card has already been used. Please take a new one."))
    sim.line, sim.sold_on = line, sim.sold_on or day_of(at)
    sim.save()
    if sim.state == Sim.State.STOCK:
        change_sim(sim, Sim.State.SOLD, at=at, by=by)
    return sim


@transaction.atomic
def take_off_stock(sim: Sim, target: Sim.State, *, at: datetime, by: str) -> None:
    """Staff mark an unused card as sold in a shop, from which day its validity counts, or as scrapped."""
    sim = Sim.objects.select_for_update().get(pk=sim.pk)
    if sim.line_id or target is Sim.State.ACTIVE or target not in SIM_TRANSITIONS.get(Sim.State(sim.state), ()):
        raise Refused(Refusal.INVALID, _("This SIM card is no longer in stock."))
    sim.sold_on = day_of(at) if target is Sim.State.SOLD else sim.sold_on
    change_sim(sim, target, at=at, by=by)
