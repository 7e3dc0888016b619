"""A request's line: taking it, opening its book, and leaving it. Requests that share a transaction share these."""

from datetime import datetime
from typing import NamedTuple

from takt.accounts.locks import lock_free_lines
from takt.accounts.models import Line
from takt.billing import calendar
from takt.billing.online.answers import KeptAnswer
from takt.billing.online.finding import Found
from takt.billing.online.settling import rounding_id_of
from takt.billing.online.values import Request, Stage
from takt.billing.usage.book import LineBook, open_books
from takt.core import rounds
from takt.core.grouping import grouped
from takt.core.statements import ByIds, Statement, as_json

_MOVE_CALENDAR = ByIds("""
    UPDATE accounts_line SET advanced_to = $2::timestamptz, due_at = least(due_at, $3::timestamptz)
    WHERE id = ANY($1::bigint[])
""")
_MOVE_CALENDARS = Statement("""
    UPDATE accounts_line SET advanced_to = (r->>1)::timestamptz, due_at = least(due_at, (r->>2)::timestamptz)
    FROM jsonb_array_elements($1::jsonb) r
    WHERE id = (r->0)::bigint AND id = ANY(ARRAY(SELECT (r->0)::bigint FROM jsonb_array_elements($1::jsonb) r))
""")


class Taken(NamedTuple):
    line: Line
    found: Found
    request: Request


async def open_for(request: Request, found: Found, at: datetime) -> tuple[LineBook, KeptAnswer]:
    """The line is locked and up to date. Its `advanced_to` is the moment to act at."""
    if not rounds.in_company():
        line = calendar.take_line(found.line_id, at)
    else:
        line = _claimed(await _lock_unless_busy(found.line_id), request, at)
    return await _open(Taken(line, found, request))


def _claimed(line: Line | None, request: Request, at: datetime) -> Line:
    """What the calendar has due, such as an invoice, takes long and may wait for a lock. So it is done apart."""
    if line is None or (line.due_at and line.due_at <= at):
        raise rounds.Apart
    rounds.claim(line.group[0].id, (request.peer, request.session))
    line.advanced_to = max(at, line.advanced_to)
    return line


@rounds.shared(stage=Stage.LOCK)
def _lock_unless_busy(line_ids: list[int]) -> list[Line | None]:
    return list(map(lock_free_lines(line_ids).get, line_ids))


@rounds.shared(stage=Stage.OPEN)
def _open(taken: list[Taken]) -> list[tuple[LineBook, KeptAnswer]]:
    kept, found = KeptAnswer.of_all([each.request for each in taken]), [each.found for each in taken]
    books = open_books(
        [each.line for each in taken],
        since=min([each.line.advanced_to for each in taken] + [each.since for each in found if each.since]),
        releasing={each.session_id for each in found if each.session_id},
        session_ids={rounding_id_of(each.session_id) for each in found if each.is_data},
    )
    return [(books[each.line.id], answer) for each, answer in zip(taken, kept, strict=True)]


@rounds.shared(stage=Stage.FINISH)
def leave(done: list[tuple[LineBook, bool]]) -> list[None]:
    """The end of `calendar.acting_on`. Each book, and whether it was charged, tell if there is anything to watch."""
    watched = [
        book.line
        for book, was_charged in done
        if book.has_own_limits or book.has_automatic_top_up or (book.line.account_id and was_charged)
    ]
    for at, lines in grouped(watched, lambda line: line.advanced_to).items():
        calendar.watch_balances(lines, at)
    rows = [(member.id, book.line.advanced_to, book.line.due_at) for book, _ in done for member in book.line.group]
    if len(done) == 1:
        _MOVE_CALENDAR.call([row[0] for row in rows], *rows[0][1:])
    else:
        _MOVE_CALENDARS.write(as_json(rows))
    return [None] * len(done)
