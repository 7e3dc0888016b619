"""Pricing and booking records on lines that are locked and up to date, each exactly once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from operator import attrgetter
from typing import Any, NamedTuple
from uuid import uuid4

from takt.accounts.messages import Kind
from takt.accounts.models import Block, Line, LineState, Message, Tenure
from takt.billing.ledger.posting import Booking, post
from takt.billing.models import EntryKind, HeldRecord, UsageRecord
from takt.billing.packages.holdings import provision_speed
from takt.billing.usage.book import LineBook, open_books, save_books
from takt.billing.usage.notices import notices
from takt.billing.usage.records import Hold, Record
from takt.billing.usage.revenue import credit_parts
from takt.billing.usage.travel import Travel
from takt.core.dates import day_of
from takt.core.money import CURRENCY, ZERO
from takt.core.rows import add_rows
from takt.core.statements import Statement, as_json, sent_together
from takt.roaming.regulation import law_on
from takt.roaming.totals import Tally
from takt.tariffs.directory import Directory
from takt.tariffs.rating import Law, NoPrice, Rating, Usage, rate
from takt.tariffs.rating.storage import encode_parts
from takt.tariffs.schema import HOME, Catalogue, NumberClass, Payment

Code = HeldRecord.Code
Payer = tuple[int, bool]
"""A line, and whether it pays on invoice."""
_Priced = tuple[Payer, Record, Usage, date, Rating, int, int, Decimal, Decimal]
"""With the catalogue version, the line's highest holding, the charge, and what bonus paid of it."""

_COLUMNS = (
    *("entry_id", "line_id", "external_id", "fingerprint", "started_at", "service", "other_party", "seconds"),
    *("bytes_up", "bytes_down", "country", "network", "provider_price", "session_id", "version_id", "holdings_known"),
    *("zone", "number_class", "destination", "explanation", "charge", "from_bonus"),
    *("source", "received_at", "charge_currency"),
)
_MESSAGE = ("line_id", "at", "kind", "values", "is_dispatched")
_BOOKED = Statement("""
    SELECT external_id, fingerprint FROM billing_usagerecord
    WHERE external_id = ANY(ARRAY(SELECT jsonb_array_elements_text($1::jsonb))) AND source = $2::text
""")
_PENDING, _POSTPAID = LineState.PENDING, Payment.POSTPAID


class Outcome(NamedTuple):
    """Rated, unless it is a duplicate or has a hold."""

    charge: Decimal = ZERO
    is_duplicate: bool = False
    hold: Hold | None = None


_FREE, _DUPLICATE = Outcome(), Outcome(is_duplicate=True)


def booked_fingerprints(external_ids: list[str], source: str) -> dict[str, int]:
    return dict(_BOOKED.rows(as_json(external_ids), source))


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
        tenures = [tenure for book in self.books.values() for tenure in book.tenures]
        self.tenures: dict[str, list[Tenure]] = defaultdict(list)
        for tenure in sorted(tenures, key=attrgetter("starts_at"), reverse=True):
            self.tenures[tenure.msisdn].append(tenure)
        self.travel, self.tally = Travel(self.books, at, books=self.books), Tally()
        self.directory = Directory(record.usage.other_party for record in records if record.usage.price is None)
        self.terms: dict[tuple[str, date], tuple[int, Catalogue, Law]] = {}
        self.key = ""
        self.bookings: dict[Payer, Booking] = {}
        self.priced: list[_Priced] = []
        self.messages: list[Message] = []

    def _open_books(self) -> dict[int, LineBook]:
        records = self.records
        # Only now, with the locks held, is what another import booked on these lines certain to be visible.
        self.known = booked_fingerprints([record.external_id for record in records], self.source)
        since, session_ids = min(r.usage.started_at for r in records), {r.session_id for r in records} - {""}
        return open_books(self.lines.values(), since=since, session_ids=session_ids)

    def book(self) -> list[Outcome]:
        outcomes, records = [_FREE] * len(self.records), self.records
        # What needs no book is done in loops of its own, here and in `_save`. Short loops run much faster.
        fingerprints = [record.fingerprint() for record in records]
        days = [day_of(record.usage.started_at) for record in records]
        for index in self._in_order():
            try:
                outcomes[index] = self._book_one(records[index], fingerprints[index], days[index])
            except Hold as hold:
                outcomes[index] = Outcome(hold=hold)
            except NoPrice as error:
                outcomes[index] = Outcome(hold=Hold(Code.NO_PRICE, str(error)))
        with sent_together():
            self._save()
        return outcomes

    def _in_order(self) -> list[int]:
        """Line by line and by time, as allowances were used; but of two rows with one id, the first goes first."""
        places, holders = range(len(self.records)), {number: held[0].line_id for number, held in self.tenures.items()}
        keys = [(holders.get(record.msisdn, 0), record.usage.started_at) for record in self.records]
        order = sorted(places, key=keys.__getitem__)
        firsts = {self.records[place].external_id: place for place in reversed(places)}
        if len(firsts) < len(order):
            order.sort(key=lambda place: firsts[self.records[place].external_id] != place)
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
        charge = self._price(record, day, self._book_of(record.msisdn, started_at))
        self.known[record.external_id] = fingerprint
        return Outcome(charge) if charge else _FREE

    def _book_of(self, msisdn: str, started_at: datetime) -> LineBook:
        """Of whoever held the number at the time."""
        for tenure in self.tenures.get(msisdn, ()):
            if tenure.starts_at <= started_at:
                book = self.books[tenure.line_id]
                if book.line.state == _PENDING or started_at < book.line.activated_at:
                    break
                if tenure.ends_at and tenure.ends_at <= started_at:
                    raise Hold(Code.LINE_DEACTIVATED, f"the number {msisdn} had left its line by then")
                return book
        when = f" on {day_of(started_at).isoformat()}" if msisdn in self.tenures else ""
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

    def _price(self, record: Record, day: date, book: LineBook) -> Decimal:
        usage, session_id, line = record.usage, record.session_id, book.line
        version_id, catalogue, law = self.terms.get((line.brand, day)) or self._terms_of(book, day)
        if (
            self.directory
            and usage.price is None
            and (price := self.directory.price(usage.other_party, day)) is not None
        ):
            usage = usage._replace(price=price)
        subscriber = book.subscriber(usage, catalogue, session_id)
        rating = rate(usage, subscriber, catalogue, law)
        parts, zone, _destination, holdings = rating
        if book.blocks:
            self._require_not_lost(book.blocks, usage, rating)
        book.apply(usage, rating, catalogue, session_id)
        # What was used on invoice is invoiced, even if the line has become prepaid since (rule I2).
        payer = (line.id, book.tariff_at(usage.started_at).payment == _POSTPAID)
        charge, from_bonus = rating.charge, ZERO
        if charge:
            booking = self.bookings.get(payer) or self._new_booking(payer)
            from_bonus = book.funds.take(charge, booking, on_invoice=payer[1])
            credit_parts(booking, parts)
        if (book.traveller or zone != HOME) and (welcome := self.travel.note(line, usage, zone, catalogue)):
            self.messages.append(welcome)
        if holdings or subscriber.data_limit:
            self.messages += notices(book, usage, subscriber, rating, catalogue, self.at)
        self.priced.append((payer, record, usage, day, rating, version_id, book.highest_holding, charge, from_bonus))
        return charge

    def _new_booking(self, payer: Payer) -> Booking:
        """One entry for all of a line's records in the batch. Their ids are what makes it unique."""
        self.key = self.key or uuid4().hex
        key = f"usage:{self.key}:{len(self.bookings)}"
        booking = self.bookings[payer] = Booking(key, EntryKind.USAGE, payer[0], self.at)
        return booking

    def _save(self) -> None:
        save_books(self.books.values(), self.at)
        for payer, _record, usage, day, rating, _version, _highest, _charge, _bonus in self.priced:
            self.tally.count(payer[0], day, usage, rating.zone)
        self.tally.save()
        self.travel.save()
        add_rows(Message, _MESSAGE, [(m.line_id, m.at, m.kind, m.values, m.is_dispatched) for m in self.messages])
        posted = zip(self.bookings, post(list(self.bookings.values())), strict=True)
        entries = {payer: entry.id for payer, entry in posted if entry}
        add_rows(UsageRecord, _COLUMNS, list(self._rows(entries)))
        for message in self.messages:
            if message.kind == Kind.THROTTLED:
                catalogue = self.books[message.line_id].shelf.catalogue(message.line.brand, self.at)
                provision_speed(message.line, catalogue, self.at)

    def _rows(self, entries: dict[Payer, int]) -> Iterator[tuple[Any, ...]]:
        source, at, fingerprints = self.source, self.at, self.known
        for payer, record, usage, _day, rating, version_id, highest_holding, charge, from_bonus in self.priced:
            external_id, _msisdn, _usage, bytes_up, network, session_id = record
            service, started_at, other_party, seconds, size_bytes, country, price = usage
            parts, zone, destination, _holdings = rating
            number_class, called = destination[:2] if destination else ("", "")
            yield (
                entries.get(payer), payer[0], external_id, fingerprints[external_id], started_at, service, other_party,
                seconds, bytes_up, size_bytes - bytes_up, country, network, price, session_id, version_id,
                highest_holding, zone, number_class, called, encode_parts(parts), charge, from_bonus,
                source, at, CURRENCY,
            )  # fmt: skip

    def charged_lines(self) -> list[Line]:
        return [self.lines[line_id] for line_id, _on_invoice in self.bookings]
