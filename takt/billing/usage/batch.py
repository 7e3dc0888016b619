"""Pricing and booking records on lines that are locked and up to date, each exactly once."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import repeat
from operator import attrgetter, itemgetter
from typing import NamedTuple
from uuid import uuid4

from takt.accounts.messages import Kind
from takt.accounts.models import Block, Line, LineState, Message, Tenure
from takt.billing.ledger.posting import Booking, post
from takt.billing.models import EntryKind, HeldRecord
from takt.billing.packages.holdings import provision_speed
from takt.billing.usage.book import LineBook, open_books, save_books
from takt.billing.usage.notices import is_uneventful, notices
from takt.billing.usage.records import ID, MSISDN, STARTED_AT, Hold, Record, fingerprints
from takt.billing.usage.revenue import credit_parts
from takt.billing.usage.storing import Payer, Priced, store
from takt.billing.usage.travel import Travel
from takt.core.dates import day_of, days_of
from takt.core.grouping import grouped
from takt.core.money import ZERO
from takt.core.rows import add_rows
from takt.core.statements import Statement, as_json, sent_together
from takt.core.tuples import made
from takt.roaming.regulation import law_on
from takt.roaming.totals import Tally
from takt.tariffs.directory import Directory
from takt.tariffs.rating import Law, NoPrice, Rating, Usage, rate
from takt.tariffs.schema import HOME, Catalogue, NumberClass, Payment

Code = HeldRecord.Code
_MESSAGE = ("line_id", "at", "kind", "values", "is_dispatched")
_BOOKED = Statement("""
    SELECT external_id, fingerprint FROM billing_usagerecord
    WHERE external_id = ANY(ARRAY(SELECT jsonb_array_elements_text($1::jsonb))) AND source = $2::text
""")
_PENDING, _POSTPAID = LineState.PENDING, Payment.POSTPAID
_USAGE, _SESSION_ID = attrgetter("usage"), attrgetter("session_id")
_Holder = tuple[datetime, datetime | None, datetime | None, LineBook]
"""When a line got a number, when it became active, and when the number left it."""


class Outcome(NamedTuple):
    """Rated, unless it is a duplicate or has a hold."""

    charge: Decimal = ZERO
    is_duplicate: bool = False
    hold: Hold | None = None


_FREE, _DUPLICATE = Outcome(), Outcome(is_duplicate=True)


def booked_fingerprints(external_ids: list[str], source: str) -> dict[str, int]:
    # PostgreSQL would sort them itself, but more slowly.
    return dict(_BOOKED.rows(as_json(sorted(external_ids)), source))


def _holders(books: Iterable[LineBook]) -> dict[str, list[_Holder]]:
    """Of each number, the latest first."""
    holders: dict[str, list[_Holder]] = defaultdict(list)
    for book in books:
        active_from = None if book.line.state == _PENDING else book.line.activated_at
        for tenure in book.tenures:
            holders[tenure.msisdn].append((tenure.starts_at, active_from, tenure.ends_at, book))
    for own in holders.values():
        own.sort(key=itemgetter(0), reverse=True)
    return holders


class Batch:
    def __init__(
        self,
        lines: dict[int, Line],
        records: Sequence[Record],
        source: str,
        at: datetime,
        *,
        despite_loss: bool = False,
        books: dict[int, LineBook] | None = None,
    ) -> None:
        """A caller that has the lines' books open passes them, and with that vouches that the records' ids are new."""
        self.lines, self.records, self.source, self.at, self.despite_loss = lines, records, source, at, despite_loss
        self.known: dict[str, int] = {}
        self.books = books or self._open_books()
        self._holders = _holders(self.books.values())
        self.travel, self.tally = Travel(self.books, at, books=self.books), Tally()
        self.directory = Directory(usage.other_party for usage in map(_USAGE, records) if usage.price is None)
        self._has_directory = bool(self.directory)
        self.terms: dict[tuple[str, date], tuple[int, Catalogue, Law]] = {}
        self.key = ""
        self.bookings: dict[Payer, Booking] = {}
        self.priced: list[Priced] = []
        self.messages: list[Message] = []

    @property
    def tenures(self) -> dict[str, list[Tenure]]:
        """Of each number, the latest first."""
        held = [tenure for book in self.books.values() for tenure in book.tenures]
        return grouped(sorted(held, key=attrgetter("starts_at"), reverse=True), attrgetter("msisdn"))

    def _open_books(self) -> dict[int, LineBook]:
        records = self.records
        # Only now, with the locks held, is what another import booked on these lines certain to be visible.
        self.known = booked_fingerprints(list(map(ID, records)), self.source)
        since, session_ids = min(map(STARTED_AT, records)), set(map(_SESSION_ID, records)) - {""}
        return open_books(self.lines.values(), since=since, session_ids=session_ids)

    def book(self) -> list[Outcome]:
        outcomes, records = [_FREE] * len(self.records), self.records
        # What needs no book is done in loops of its own, here and in `_save`. Short loops run much faster.
        instants = list(map(STARTED_AT, records))
        prints, days = fingerprints(records), days_of(instants)
        for index in self._in_order(instants):
            try:
                outcomes[index] = self._book_one(records[index], prints[index], days[index])
            except Hold as hold:
                outcomes[index] = Outcome(hold=hold)
            except NoPrice as error:
                outcomes[index] = Outcome(hold=Hold(Code.NO_PRICE, str(error)))
        with sent_together():
            self._save()
        return outcomes

    def _in_order(self, instants: list[datetime]) -> list[int]:
        """Line by line and by time, as allowances were used; but of two rows with one id, the first goes first."""
        if len(instants) == 1:
            return [0]
        places, holders = range(len(instants)), {number: held[0][3].line.id for number, held in self._holders.items()}
        order = sorted(places, key=instants.__getitem__)
        order.sort(key=list(map(holders.get, map(MSISDN, self.records), repeat(0))).__getitem__)
        if len(set(ids := list(map(ID, self.records)))) < len(ids):
            firsts = {ids[place]: place for place in reversed(places)}
            order.sort(key=lambda place: firsts[ids[place]] != place)
        return order

    def _book_one(self, record: Record, fingerprint: int, day: date) -> Outcome:
        if (known := self.known.get(record.external_id)) is not None:
            if known == fingerprint:
                return _DUPLICATE
            raise Hold(
                Code.CONFLICT, f"a record with the id {record.external_id!r} and other content is already booked"
            )
        started_at = record.usage.started_at
        if started_at > self.at:
            raise Hold(Code.IN_FUTURE, f"started_at: {started_at.isoformat()} lies in the future")
        charge = self._price(record, fingerprint, day, self._book_of(record.msisdn, started_at))
        self.known[record.external_id] = fingerprint
        return made(Outcome, (charge, False, None)) if charge else _FREE

    def _book_of(self, msisdn: str, started_at: datetime) -> LineBook:
        """Of whoever held the number at the time."""
        for starts_at, active_from, ends_at, book in self._holders.get(msisdn, ()):
            if starts_at <= started_at:
                if active_from is None or started_at < active_from:
                    break
                if ends_at and ends_at <= started_at:
                    raise Hold(Code.LINE_DEACTIVATED, f"the number {msisdn} had left its line by then")
                return book
        when = f" on {day_of(started_at).isoformat()}" if msisdn in self._holders else ""
        raise Hold(Code.UNKNOWN_LINE, f"msisdn: there is no line {msisdn}{when}")

    def _require_not_lost(self, blocks: list[Block], usage: Usage, rating: Rating) -> None:
        """After the report of a loss, staff decide who pays (rule S4). Emergency calls are free for anyone."""
        if self.despite_loss or (rating.destination and rating.destination.number_class is NumberClass.EMERGENCY):
            return
        for block in blocks:
            covers = block.starts_at <= usage.started_at and (block.ends_at is None or usage.started_at < block.ends_at)
            if covers and block.reason == Block.Reason.LOSS:
                raise Hold(Code.BLOCKED, f"the SIM card was reported lost on {day_of(block.starts_at).isoformat()}")

    def _terms_of(self, book: LineBook, day: date) -> tuple[int, Catalogue, Law]:
        version = book.shelf.in_force(book.line.brand, day)
        terms = self.terms[book.line.brand, day] = (version.id, version.catalogue, law_on(day))
        return terms

    def _price(self, record: Record, fingerprint: int, day: date, book: LineBook) -> Decimal:
        usage, session_id, line = record.usage, record.session_id, book.line
        version_id, catalogue, law = self.terms.get((line.brand, day)) or self._terms_of(book, day)
        if (
            self._has_directory
            and usage.price is None
            and (price := self.directory.price(usage.other_party, day)) is not None
        ):
            usage = usage._replace(price=price)
        subscriber = book.subscriber(usage, catalogue, session_id)
        rating = rate(usage, subscriber, catalogue, law)
        zone, holdings = rating.zone, rating.holdings
        if book.blocks:
            self._require_not_lost(book.blocks, usage, rating)
        book.apply(usage, rating, catalogue, session_id)
        # What was used on invoice is invoiced, even if the line has become prepaid since (rule I2).
        payer = (line.id, (book.tariff_at(usage.started_at) if book.former_tariffs else line).payment == _POSTPAID)
        charge, from_bonus = rating.charge, ZERO
        if charge:
            booking = self.bookings.get(payer) or self._new_booking(payer)
            from_bonus = book.funds.take(charge, booking, on_invoice=payer[1])
            credit_parts(booking, rating.parts)
        if (book.traveller or zone != HOME) and (welcome := self.travel.note(line, usage, zone, catalogue)):
            self.messages.append(welcome)
        if (holdings or subscriber.data_limit) and not is_uneventful(book, rating, catalogue, self.at):
            self.messages += notices(book, usage, subscriber, rating, catalogue, self.at)
        highest = book.highest_holding
        self.priced.append((payer, record, usage, day, rating, version_id, highest, charge, from_bonus, fingerprint))
        return charge

    def _new_booking(self, payer: Payer) -> Booking:
        """One entry for all of a line's records in the batch. Their ids are what makes it unique."""
        self.key = self.key or uuid4().hex
        key = f"usage:{self.key}:{len(self.bookings)}"
        booking = self.bookings[payer] = Booking(key, EntryKind.USAGE, payer[0], self.at)
        return booking

    def _save(self) -> None:
        save_books(self.books.values(), self.at)
        for payer, _record, usage, day, rating, _version, _highest, _charge, _bonus, _fingerprint in self.priced:
            self.tally.count(payer[0], day, usage, rating.zone)
        self.tally.save()
        self.travel.save()
        add_rows(Message, _MESSAGE, [(m.line_id, m.at, m.kind, m.values, m.is_dispatched) for m in self.messages])
        posted = zip(self.bookings, post(list(self.bookings.values())), strict=True)
        entries = {payer: entry.id for payer, entry in posted if entry}
        store(self.priced, entries, self.source, self.at)
        for message in self.messages:
            if message.kind == Kind.THROTTLED:
                catalogue = self.books[message.line_id].shelf.catalogue(message.line.brand, self.at)
                provision_speed(message.line, catalogue, self.at)

    def charged_lines(self) -> list[Line]:
        return [self.lines[line_id] for line_id, _on_invoice in self.bookings]
