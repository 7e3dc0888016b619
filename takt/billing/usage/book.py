"""Fetching the books of many lines together, and saving them together."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import datetime

import orjson

from takt.accounts.models import Block, FormerTariff, Line
from takt.billing.ledger.posting import Funds
from takt.billing.models import DataSpend, Holding
from takt.billing.usage.facts import Facts
from takt.billing.usage.line_book import LineBook
from takt.core.dates import day_of
from takt.core.money import ZERO
from takt.core.rows import insert_rows, update_rows
from takt.core.statements import ByIds, Call, as_json, sent_together
from takt.roaming.fair_use import surcharged_periods
from takt.tariffs.rating import Part
from takt.tariffs.rating.storage import decode_parts
from takt.tariffs.schema import Measure

__all__ = ["LineBook", "load_sessions", "open_books", "save_books"]

_MEASURES = tuple(Measure)
_USED = (*(f"used_{measure}" for measure in _MEASURES), "eu_used_kb")
_SPEND = ("line_id", "scope", "first_day", "spent", "lifted_at")
_SESSION_PARTS = ByIds("""
    SELECT line_id, session_id, explanation::text FROM billing_usagerecord
    WHERE line_id = ANY($1::bigint[]) AND session_id = ANY(ARRAY(SELECT jsonb_array_elements_text($2::jsonb)))
      AND session_id <> '' AND service = 'data' AND ($3::bigint IS NULL OR id < $3::bigint)
""")


def open_books(
    lines: Iterable[Line],
    *,
    since: datetime,
    with_reservations: bool = True,
    releasing: int | Collection[int] | None = None,
    session_ids: Collection[str] = (),
) -> dict[int, LineBook]:
    """With all that bears on records that began at `since` or later.

    The online sessions `releasing` reserve nothing. The data sessions `session_ids` continue their rounding.
    """
    by_id = {line.id: line for line in lines}
    with sent_together():
        earlier = _ask_for_sessions(by_id, session_ids, None)
        facts, funds = Facts(by_id, since), Funds.of_lines(by_id.values())
    highest, shelf = facts.highest_holdings(), facts.shelf()
    surcharged = surcharged_periods(ids) if (ids := facts.lines_with("fair use")) else {}
    books = {pk: LineBook(line, funds[pk], highest.get(pk, 0), surcharged.get(pk, [])) for pk, line in by_id.items()}
    for book in books.values():
        book.shelf = shelf
    for line_id, pk, held in facts.holdings():
        books[line_id].holdings[held.number], books[line_id].holding_ids[held.number] = held, pk
    released = (releasing,) if isinstance(releasing, int) else releasing or ()
    for session in facts.open_sessions():
        book = books[session.line_id]
        if session.id in released:
            book.released = session
            book.funds.reserved -= session.reserved
        elif with_reservations:
            book.reserving.append(session)
            book.set_aside(decode_parts(session.reserved_parts))
    for spend in facts.spends():
        books[spend.line_id].spends[spend.scope, spend.first_day] = spend
    for tenure in facts.tenures():
        books[tenure.line_id].tenures.append(tenure)
    for traveller in facts.travellers():
        books[traveller.line_id].traveller = traveller
    _add_what_few_have(books, facts, since)
    _add_sessions(books, earlier)
    return books


def _add_what_few_have(books: Mapping[int, LineBook], facts: Facts, since: datetime) -> None:
    if ids := facts.lines_with("former tariff"):
        for former in FormerTariff.objects.filter(line__in=ids, ended_at__gt=since).order_by("ended_at"):
            books[former.line_id].former_tariffs.append(former)
    if ids := facts.lines_with("block"):
        for block in Block.objects.filter(line__in=ids).order_by("pk"):
            books[block.line_id].blocks.append(block)
    for line_id in facts.lines_with("own limit"):
        books[line_id].has_own_limits = True
    for line_id in facts.lines_with("automatic top-up"):
        books[line_id].has_automatic_top_up = True


def load_sessions(books: Mapping[int, LineBook], session_ids: set[str], *, before_id: int | None = None) -> None:
    _add_sessions(books, _ask_for_sessions(books, session_ids, before_id))


def _ask_for_sessions(line_ids: Collection[int], session_ids: Collection[str], before_id: int | None) -> Call | None:
    return _SESSION_PARTS.call(line_ids, as_json(list(session_ids)), before_id) if session_ids else None


def _add_sessions(books: Mapping[int, LineBook], earlier: Call | None) -> None:
    found: dict[tuple[int, str], list[Part]] = defaultdict(list)
    for line_id, session_id, text in earlier.rows if earlier else ():
        found[line_id, session_id] += decode_parts(orjson.loads(text))
    for (line_id, session_id), parts in found.items():
        books[line_id].sessions[session_id] = tuple(parts)


def save_books(books: Iterable[LineBook], at: datetime) -> None:
    """The books stay good for further records."""
    created: list[tuple[LineBook, Holding]] = []
    updated, spends = [], []
    for book in books:
        spends += [book.spends[key] for key in book.changed_spends]
        for number in book.changed_holdings:
            held = book.holdings[number]
            if pk := book.holding_ids.get(number):
                updated.append((pk, *[held.used.get(measure, ZERO) for measure in _MEASURES], held.eu_used_kb))
            else:
                outcome = Holding.Outcome.OPEN if held.runs_at(at) else Holding.Outcome.ENDED
                columns = Holding.columns_of(held) | {"bought_on": day_of(held.starts_at), "outcome": outcome}
                created.append((book, Holding(line=book.line, **columns)))
        book.changed_holdings, book.changed_spends = set(), set()
    update_rows(Holding, _USED, updated)
    if created:
        Holding.objects.bulk_create(holding for _book, holding in created)
    for book, holding in created:
        book.holding_ids[holding.number] = holding.pk
    _save_spends(spends)


def _save_spends(spends: list[DataSpend]) -> None:
    update_rows(DataSpend, ["spent"], [(spend.id, spend.spent) for spend in spends if spend.id])
    if new := [spend for spend in spends if not spend.id]:
        rows = [(spend.line_id, spend.scope, spend.first_day, spend.spent, "{}") for spend in new]
        for spend, (pk,) in zip(new, insert_rows(DataSpend, _SPEND, rows).rows, strict=True):
            spend.id = pk
