"""Checking a request's values, and reading its place and its other party."""

from datetime import datetime
from decimal import Decimal

from django.utils.translation import gettext as _

from takt.accounts.models import Line
from takt.billing.online.values import Request
from takt.billing.usage.records import HIGHEST_PRICE, LARGEST_BYTES, LONGEST_CALL_SECONDS, LONGEST_ID
from takt.core.money import SMALLEST
from takt.core.refusals import Refusal, Refused
from takt.tariffs.catalogue.shelf import Shelf
from takt.tariffs.networks import UnknownCountry, visited
from takt.tariffs.numbers import BadNumber, classify, normalise
from takt.tariffs.schema import HOME, NumberClass, Service


def check(request: Request) -> None:
    names = ((request.session, LONGEST_ID), (request.peer, 255), (request.group or "-", 20), (request.imsi or "-", 20))
    most = LARGEST_BYTES if request.service is Service.DATA else LONGEST_CALL_SECONDS
    price = request.price or Decimal(0)
    if not (
        all(0 < len(name) <= longest and name.isprintable() for name, longest in names)
        and request.service is not Service.ATTACH
        and 0 <= request.requested <= most
        and 0 <= request.used_up <= request.used <= LARGEST_BYTES
        and price.is_finite()
        and 0 <= price <= HIGHEST_PRICE
        and not price % SMALLEST
    ):
        raise Refused(Refusal.INVALID, _("The request's session, service, quantity or price is out of range."))


def visited_in(text: str) -> tuple[str, str]:
    try:
        return visited(text)
    except UnknownCountry as error:
        raise Refused(Refusal.NO_PRICE, str(error)) from None


def place_of(line: Line, request: Request, at: datetime) -> tuple[str, str]:
    """An emergency call is granted even from a network that nobody knows (rule G7)."""
    try:
        return visited_in(request.country or "")
    except Refused:
        numbers = Shelf().catalogue(line.brand, at).numbers
        dialled = classify(other_party_of(request), numbers, visited=HOME) if request.service is Service.CALL else None
        if dialled and dialled.number_class is NumberClass.EMERGENCY:
            return HOME, ""
        raise


def other_party_of(request: Request) -> str:
    try:
        return normalise(request.other_party) if request.service is not Service.DATA else ""
    except BadNumber as error:
        if request.service is Service.INCOMING:
            return ""
        raise Refused(Refusal.NO_PRICE, str(error)) from None
