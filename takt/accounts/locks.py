"""Row locks on lines."""

# ruff: noqa: S608 - the statements are put together from the names of models

from collections import defaultdict
from collections.abc import Iterable

from django.db import connection
from django.db.transaction import TransactionManagementError

from takt.accounts.models import BillingAccount, Customer, Line
from takt.core.rows import Shape
from takt.core.statements import Statement, as_array

_LINE, _CUSTOMER, _ACCOUNT = Shape(Line), Shape(Customer), Shape(BillingAccount)
_WITH_CUSTOMER = f"""
    SELECT {_LINE.columns("l")}, {_CUSTOMER.columns("c")}
    FROM (SELECT {_LINE.columns("a")} FROM accounts_line a WHERE {{}} FOR NO KEY UPDATE) l
    LEFT JOIN LATERAL (SELECT * FROM accounts_customer WHERE id = l.customer_id OFFSET 0) c ON true
"""
_LOCK_LONER = Statement(_WITH_CUSTOMER.format("id = $1::bigint AND account_id + 0 IS NULL"))
_LOCK = Statement(
    _WITH_CUSTOMER.format("""
        id = ANY($1::bigint[] || ARRAY(
            SELECT id FROM accounts_line WHERE account_id = ANY(ARRAY(
                SELECT account_id FROM accounts_line WHERE id = ANY($1::bigint[]) AND account_id + 0 IS NOT NULL))))
        ORDER BY id
    """)
)
_ACCOUNTS = Statement(f"SELECT {_ACCOUNT.columns('a')} FROM accounts_billingaccount a WHERE id = ANY($1::bigint[])")


def lock_lines(line_ids: Iterable[int]) -> dict[int, Line]:
    """Fresh copies of these lines and of the others of their billing accounts, each knowing its `group`.

    They are locked in the order of their ids, so that two transactions never wait for each other.
    """
    if connection.get_autocommit():
        raise TransactionManagementError("Lines can be locked only inside a transaction.")
    lines: dict[int, Line] = {}
    groups: dict[int, list[Line]] = defaultdict(list)
    ids, width = list(line_ids), len(_LINE.names)
    for row in (len(ids) == 1 and _LOCK_LONER.rows(*ids)) or _LOCK.rows(as_array(ids)):
        line = lines[row[0]] = _LINE.read(row)
        if row[width] is not None:  # A customer who took the line over during the wait is fetched when needed.
            line._state.fields_cache["customer"] = _CUSTOMER.read(row[width:])
        line.group = groups[line.account_id] if line.account_id else []
        line.group.append(line)
    # Read only now: a row that was joined to the locking query could be from before the wait.
    for account in map(_ACCOUNT.read, _ACCOUNTS.rows(as_array(groups)) if groups else ()):
        for line in groups[account.pk]:
            line._state.fields_cache["account"] = account
    return lines


def lock_line(line: Line) -> Line:
    return lock_lines([line.pk])[line.pk]
