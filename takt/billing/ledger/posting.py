"""The only way in which money moves."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

from django.db import connection

from takt.accounts.models import Line
from takt.accounts.trail import SYSTEM
from takt.billing.models import Account, Entry, EntryKind, Posting
from takt.billing.models.ledger import LINE_ACCOUNTS
from takt.core.money import CURRENCY, ZERO, round_half_up
from takt.core.rows import add_rows, insert_rows, stored
from takt.core.statements import ByIds, Statement, as_array, as_json, sent_together

_FUNDS = ByIds("""
    SELECT line_id, paid, bonus,
           (SELECT coalesce(sum(reserved), 0) FROM billing_chargingsession
            WHERE line_id = b.line_id AND closed_at IS NULL)
           + (SELECT coalesce(sum(reserved), 0) FROM billing_heldrecord
              WHERE reserved_on_id = b.line_id AND state = 'waiting')
    FROM billing_balance b WHERE line_id = ANY($1::bigint[])
""")
_MOVE_BALANCES = Statement("""
    UPDATE billing_balance b
    SET paid = paid + (r->>1)::numeric, bonus = bonus + (r->>2)::numeric, postpaid = postpaid + (r->>3)::numeric
    FROM jsonb_array_elements($1::jsonb) r WHERE line_id = (r->>0)::bigint AND line_id = ANY($2::bigint[])
""")
_ENTRY = ("key", "kind", "line_id", "at", "by", "subject", "reason", "legs")
_POSTING = ("entry_id", "account", "amount", "amount_currency")
_PAID, _BONUS, _POSTPAID = LINE_ACCOUNTS


@dataclass
class Booking:
    """An entry in the making. Its key is unique for ever, so nothing can be booked twice."""

    key: str
    kind: EntryKind
    line_id: int | None
    at: datetime
    by: str = SYSTEM
    subject: str = ""
    reason: str = ""
    legs: dict[Account, Decimal] = field(default_factory=dict)

    def add(self, account: Account, amount: Decimal) -> "Booking":
        if amount:
            self.legs[account] = self.legs.get(account, ZERO) + amount
        return self

    def move(self, amount: Decimal, *, source: Account, target: Account) -> "Booking":
        return self.add(source, -amount).add(target, amount)


@dataclass
class Funds:
    """A locked line's balance while charges are worked out. `post` is what makes them real."""

    is_prepaid: bool
    paid: Decimal
    bonus: Decimal
    reserved: Decimal = ZERO
    """By online sessions."""

    @classmethod
    def of_lines(cls, lines: Iterable[Line]) -> dict[int, "Funds"]:
        prepaid = {line.pk: line.is_prepaid for line in lines}
        return {line_id: cls(prepaid[line_id], *amounts) for line_id, *amounts in _FUNDS.call(prepaid).rows}

    @classmethod
    def of(cls, line: Line) -> "Funds":
        return cls.of_lines([line])[line.pk]

    @property
    def credit(self) -> Decimal | None:
        """What may be spent. None on a postpaid line."""
        if not self.is_prepaid:
            return None
        return self.paid + self.bonus - self.reserved if self.bonus or self.reserved else self.paid

    def covers(self, price: Decimal) -> bool:
        return not price or self.credit is None or self.credit >= price

    def take(self, amount: Decimal, booking: Booking, *, on_invoice: bool = False) -> Decimal:
        """Debit the line, bonus first (rule V5) and below zero if need be (G7). Returns the part that bonus paid."""
        if on_invoice or not self.is_prepaid:
            booking.add(_POSTPAID, -amount)
            return ZERO
        if not self.bonus:
            self.paid -= amount
            booking.add(_PAID, -amount)
            return ZERO
        from_bonus = min(self.bonus, amount)
        self._change(booking, paid=from_bonus - amount, bonus=-from_bonus)
        return from_bonus

    def give_back(self, amount: Decimal, booking: Booking, *, charged: Decimal, from_bonus: Decimal) -> Decimal:
        """Return part of a charge the way it came, so that bonus never turns into cash. Returns the bonus part."""
        if not self.is_prepaid:
            booking.add(Account.POSTPAID, amount)
            return max(ZERO, amount - (charged - from_bonus))
        to_paid = min(amount, charged - from_bonus)
        self._change(booking, paid=to_paid, bonus=amount - to_paid)
        return amount - to_paid

    def keep_back(self, amount: Decimal, booking: Booking, *, given_as_paid: Decimal) -> None:
        """Undo part of what `give_back` has just returned."""
        if self.is_prepaid:
            paid = min(amount, given_as_paid)
            self._change(booking, paid=-paid, bonus=paid - amount)
        else:
            booking.add(Account.POSTPAID, -amount)

    def _change(self, booking: Booking, *, paid: Decimal, bonus: Decimal) -> None:
        self.paid += paid
        self.bonus += bonus
        booking.add(_PAID, paid).add(_BONUS, bonus)


def post(bookings: Sequence[Booking]) -> list[Entry | None]:
    """Book entries and move their lines' balances, under those lines' locks. A booking of nothing gives no entry."""
    assert connection.in_atomic_block, "money is booked in the transaction of its cause"
    legs = [_checked_legs(booking) for booking in bookings]
    booked = [(booking, own) for booking, own in zip(bookings, legs, strict=True) if own]
    if not booked:
        return [None] * len(bookings)
    rows = [(b.key, b.kind, b.line_id, b.at, b.by, str(b.subject), str(b.reason), len(own)) for b, own in booked]
    with sent_together():
        _move_balances(booked)
        ids = [entry_id for (entry_id,) in insert_rows(Entry, _ENTRY, rows).rows]
        postings = [
            (entry_id, account, amount, CURRENCY)
            for entry_id, (_booking, own) in zip(ids, booked, strict=True)
            for account, amount in own.items()
        ]
        add_rows(Posting, _POSTING, postings)
    entries = (stored(Entry, zip(("id", *_ENTRY), (pk, *row), strict=True)) for pk, row in zip(ids, rows, strict=True))
    return [next(entries) if own else None for own in legs]


def post_one(booking: Booking) -> Entry | None:
    return post([booking])[0]


def _checked_legs(booking: Booking) -> dict[Account, Decimal]:
    legs = {account: amount for account, amount in booking.legs.items() if amount}
    if sum(legs.values()) or any(amount != round_half_up(amount) for amount in legs.values()):
        raise ValueError(f"{booking.key} does not balance in four places: {legs}")
    if booking.line_id is None and any(account in LINE_ACCOUNTS for account in legs):
        raise ValueError(f"{booking.key} posts to a line's account but names no line")
    return legs


def _move_balances(booked: list[tuple[Booking, dict[Account, Decimal]]]) -> None:
    changes: dict[int, tuple[int, Decimal, Decimal, Decimal]] = {}
    for booking, legs in booked:
        if (line_id := booking.line_id) is not None:
            _line, paid, bonus, postpaid = changes.get(line_id) or (line_id, ZERO, ZERO, ZERO)
            paid, bonus = paid + legs.get(_PAID, ZERO), bonus + legs.get(_BONUS, ZERO)
            changes[line_id] = (line_id, paid, bonus, postpaid + legs.get(_POSTPAID, ZERO))
    if changes:
        _MOVE_BALANCES.write(as_json(list(changes.values())), as_array(changes))
