"""Which lines the calendar takes in one transaction, and how workers keep out of each other's way."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from takt.accounts.models import Line
from takt.core.grouping import grouped
from takt.core.statements import Statement, as_array

# Online charging waits for these lines meanwhile, so a batch has to be done in a fraction of a second.
MOST_LINES = 200
MOST_ACCOUNTS = 40

_STILL_DUE = Statement("""
    SELECT l.id, l.account_id
    FROM unnest($1::bigint[]) WITH ORDINALITY given (id, place),
         LATERAL (SELECT id, account_id, due_at FROM accounts_line WHERE id = given.id OFFSET 0) l
    WHERE l.due_at <= $2::timestamptz ORDER BY place
""")
_LOCK_FREE = Statement("""
    WITH given AS MATERIALIZED (SELECT id, account_id, due_at FROM accounts_line WHERE id = ANY($1::bigint[])),
    due AS (SELECT id, account_id FROM given WHERE due_at <= $2::timestamptz),
    members AS (
        SELECT id, account_id FROM due
        UNION SELECT id, account_id FROM accounts_line WHERE account_id = ANY(ARRAY(SELECT account_id FROM due))
    ),
    locked AS (
        SELECT id FROM accounts_line WHERE id = ANY(ARRAY(SELECT id FROM members)) FOR NO KEY UPDATE SKIP LOCKED
    ),
    busy AS (SELECT id, account_id FROM members WHERE id NOT IN (SELECT id FROM locked))
    SELECT id FROM due WHERE NOT EXISTS (SELECT FROM busy WHERE busy.id = due.id OR busy.account_id = due.account_id)
""")


def due_batches(at: datetime, line_ids: Iterable[int] | None = None) -> list[list[int]]:
    """Those of these lines, or of all, that have something due. An account's lines are in one batch."""
    if line_ids is None:
        due = Line.objects.filter(due_at__lte=at).order_by("due_at", "account", "pk")
        return list(_cut(due.values_list("pk", "account")))
    return list(_cut(_STILL_DUE.rows(as_array(list(line_ids)), at)))


def _cut(rows: Iterable[tuple[int, int | None]]) -> Iterator[list[int]]:
    batch: list[int] = []
    accounts = 0
    for group in grouped(rows, lambda row: row[1] or -row[0]).values():
        batch += [line_id for line_id, _account_id in group]
        accounts += group[0][1] is not None
        if len(batch) >= MOST_LINES or accounts >= MOST_ACCOUNTS:
            yield batch
            batch, accounts = [], 0
    if batch:
        yield batch


def lock_free(line_ids: list[int], at: datetime) -> list[int]:
    """Lock those that are still due, with their accounts' other lines, unless someone else holds any of them.

    It never waits, so the order in which it locks them cannot lead to a deadlock.
    """
    return [line_id for (line_id,) in _LOCK_FREE.rows(as_array(line_ids), at)]
