"""How much can be granted: the most for which the rating function finds a charge that the line can bear (rule G7)."""

from decimal import Decimal
from typing import NamedTuple

from django.utils.translation import gettext as _

from takt.accounts.models import Line
from takt.billing.models import ChargingSession
from takt.billing.online.permission import require_allowed
from takt.billing.usage import spending
from takt.billing.usage.book import LineBook, load_sessions, open_books
from takt.core.dates import day_of
from takt.core.money import ZERO
from takt.core.refusals import Refusal, Refused, refusal_of
from takt.core.statements import Statement, as_array
from takt.roaming.regulation import law_on
from takt.tariffs.directory import Directory
from takt.tariffs.numbers import classify
from takt.tariffs.rating import Held, NoPrice, PartKind, Rating, Subscriber, Usage, rate
from takt.tariffs.rating.data import counted_towards_limit
from takt.tariffs.rating.storage import decode_parts
from takt.tariffs.schema import HOME, Catalogue, NumberClass, Service

_NOT_ACCEPTED = Statement("""
    SELECT number FROM billing_holding
    WHERE line_id = $1::bigint AND number = ANY($2::bigint[]) AND NOT price_accepted ORDER BY number
""")


class Grant(NamedTuple):
    quantity: int
    is_final: bool
    rating: Rating | None
    """Of what is used and not yet booked, together with the grant: what to reserve."""
    refusal: Refused | None = None


def with_quantity(usage: Usage, quantity: int) -> Usage:
    if usage.service is Service.SMS:
        return usage
    return usage._replace(size_bytes=quantity) if usage.service is Service.DATA else usage._replace(seconds=quantity)


def grant(
    line: Line, usage: Usage, *, unbooked: int, requested: int, session_id: str = "", book: LineBook | None = None
) -> Grant:
    """For a locked line whose own session reserves nothing at the moment. It changes nothing."""
    try:
        pricer = _Pricer(book or _open_book(line, usage, session_id), usage, session_id)
    except NoPrice as error:
        return Grant(0, True, None, Refused(Refusal.NO_PRICE, str(error)))
    # Charges never fall as usage grows. So where more than was asked for is possible, all that is less is too.
    is_final = usage.service is Service.SMS or bool(pricer.forbidden or pricer.obstacle(unbooked + requested + 1))
    if is_final and (refusal := pricer.forbidden or pricer.obstacle(unbooked + 1)):
        return Grant(0, True, pricer.rating_if_any(unbooked), refusal)
    if usage.service is Service.SMS:
        quantity = min(1 - unbooked, requested)  # A session carries one message.
        return Grant(quantity, bool(unbooked), pricer.rating_if_any(unbooked + quantity))
    # The limit can be found by halving. It lands on a whole billing step.
    possible, too_much = 1, requested + 1
    while is_final and too_much - possible > 1:
        middle = (possible + too_much) // 2
        possible, too_much = (possible, middle) if pricer.obstacle(unbooked + middle) else (middle, too_much)
    quantity = min(possible, requested) if is_final else requested
    return Grant(quantity, is_final, pricer.rating_if_any(unbooked + quantity))


def most_it_can_cost(line: Line, usage: Usage) -> Decimal:
    """For a call or message whose provider's price is unknown: its charge at the range's cap (rule N5)."""
    try:
        pricer = _Pricer(_open_book(line, usage, ""), usage, "")
        rating = pricer.rating_if_any(1 if usage.service is Service.SMS else usage.seconds)
    except NoPrice:
        return ZERO
    return rating.charge if rating else ZERO


def packages_that_fall(
    line: Line, held: tuple[Held, ...], catalogue: Catalogue, country: str | None = None
) -> list[int]:
    """The holdings from which data abroad would fall to a price that the customer has yet to accept (rule R8)."""
    numbers = []
    for holding in held:
        package = catalogue.holdable[holding.package]
        pays_data = any(Service.DATA in allowance.pays for allowance in package.allowances.values())
        is_travel = bool(package.only_in) and country in (None, *package.only_in)
        if pays_data and not holding.is_addition and (package.roaming == "barred" or is_travel):
            numbers.append(holding.number)
    return [number for (number,) in _NOT_ACCEPTED.rows(line.pk, as_array(numbers))] if numbers else []


def _open_book(line: Line, usage: Usage, session_id: str) -> LineBook:
    books = open_books([line], since=usage.started_at)
    load_sessions(books, {session_id} - {""})
    return books[line.pk]


class _Pricer:
    def __init__(self, book: LineBook, usage: Usage, session_id: str) -> None:
        line, at = book.line, usage.started_at
        self.catalogue, self.law = book.shelf.in_force(line.brand, day_of(at)).catalogue, law_on(day_of(at))
        destination = (
            classify(usage.other_party, self.catalogue.numbers, visited=usage.country) if usage.other_party else None
        )
        if usage.service is Service.INCOMING:
            destination = None
        if usage.price is None and destination and destination.range and destination.range.cap is not None:
            listed = Directory([usage.other_party]).price(usage.other_party, day_of(at))
            usage = usage._replace(price=destination.range.cap if listed is None else listed)  # N5
        self.usage, self.forbidden = usage, None
        if not (destination and destination.number_class is NumberClass.EMERGENCY):
            zone = self.law.zone_of(usage.country, self.catalogue)
            self.forbidden = refusal_of(lambda: require_allowed(line, usage, zone, destination, book.blocks))
        self.subscriber = _beside(book.subscriber(usage, self.catalogue, session_id), book.reserving, usage)
        self.room = _own_room(line, usage, book.reserving) if book.has_own_limits else None
        is_data_abroad = usage.service is Service.DATA and usage.country != HOME
        self.may_not_fall = is_data_abroad and bool(
            packages_that_fall(line, self.subscriber.holdings, self.catalogue, usage.country)
        )

    def _rate(self, quantity: int) -> Rating:
        return rate(with_quantity(self.usage, quantity), self.subscriber, self.catalogue, self.law)

    def rating_if_any(self, quantity: int) -> Rating | None:
        try:
            return self._rate(quantity) if quantity else None
        except NoPrice:
            return None

    def obstacle(self, quantity: int) -> Refused | None:
        try:
            rating = self._rate(quantity)
        except NoPrice as error:
            return Refused(Refusal.NO_PRICE, str(error))
        kinds, charge, credit = {part.kind for part in rating.parts}, rating.charge, self.subscriber.credit
        if PartKind.STOPPED in kinds:
            return Refused(Refusal.DATA_STOPPED, _("Your data is used up and stopped. Buy a data package to go on."))
        if self.may_not_fall and kinds & {PartKind.STANDARD, PartKind.ZONE}:
            return Refused(
                Refusal.DATA_STOPPED,
                _("Your package does not cover this. Accept the price abroad in the portal to go on."),
            )
        if PartKind.CUT_OFF in kinds:
            return Refused(Refusal.LIMIT_REACHED, _("A call to a premium number may not last any longer."))
        if PartKind.LIMIT in kinds:
            return Refused(
                Refusal.LIMIT_REACHED, _("Data has reached its cost limit. You can choose to go on in the portal.")
            )
        if self.room is not None and charge > max(ZERO, self.room):
            return Refused(
                Refusal.LIMIT_REACHED,
                _("This would pass the spending limit that you have set. You can change it in the portal."),
            )
        if credit is not None and charge > max(ZERO, credit):
            return Refused(Refusal.INSUFFICIENT_CREDIT, _("Your credit does not cover this. Please top up."))
        return None


def _beside(subscriber: Subscriber, others: list[ChargingSession], usage: Usage) -> Subscriber:
    """What other sessions may yet take of the EU share, the cost limit and the number of additions.

    Their credit and allowances are already set aside by the book.
    """
    if not others:
        return subscriber
    holdings, limit, number = (
        {held.number: held for held in subscriber.holdings},
        subscriber.data_limit,
        subscriber.next_holding,
    )
    for other in others:
        parts = decode_parts(other.reserved_parts)
        for part in parts:
            if part.kind is PartKind.ALLOWANCE and (held := holdings.get(part.holding)):
                holdings[part.holding] = held._replace(eu_used_kb=held.eu_used_kb + part.eu_kb)
        for parent, package in other.reserved_additions:
            if parent in holdings:
                holdings[number] = holdings[parent]._replace(
                    number=number, package=package, parent=parent, is_addition=True, granted={}, used={}, reserved={}
                )
                number += 1
        if limit and other.service == Service.DATA and (other.country == HOME) == (usage.country == HOME):
            limit = limit._replace(spent=limit.spent + counted_towards_limit(parts))
    return subscriber._replace(holdings=tuple(holdings.values()), data_limit=limit, next_holding=number)


def _own_room(line: Line, usage: Usage, others: list[ChargingSession]) -> Decimal | None:
    scope = spending.scope_of(usage.country)
    if not line.spending_limits.filter(scope=scope, limit__isnull=False).exists():
        return None
    now = spending.spending(line, usage.started_at)[scope]
    reserved = sum((other.reserved for other in others if spending.scope_of(other.country) == scope), ZERO)
    return (now.limit or ZERO) - now.spent - reserved
