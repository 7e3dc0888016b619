"""Whose money each part of a charge is."""

from collections.abc import Iterable

from takt.billing.ledger.posting import Booking
from takt.billing.models import Account
from takt.tariffs.rating import Part, PartKind

_ACCOUNTS = {PartKind.ADDITION: Account.PACKAGES, PartKind.PROVIDER: Account.THIRD_PARTIES}
_USAGE = Account.USAGE


def credit_parts(booking: Booking, parts: Iterable[Part], *, sign: int = 1) -> None:
    for part in parts:
        if part.amount:
            booking.add(_ACCOUNTS.get(part.kind, _USAGE), part.amount if sign == 1 else sign * part.amount)
