"""Row locks on lines."""

# ruff: noqa: S608 - the statements are put together from the names of models

from collections import defaultdict
from collections.abc import Iterable

from django.db import connection
from django.db.transaction import TransactionManagementError

from takt.accounts.models import BillingAccount, Customer, Line
from takt.core.rows import Shape
from takt.core.statements import Rows, Statement, as_array

_LINE, _CUSTOMER, _ACCOUNT = Shape(Line), Shape(Customer), Shape(BillingAccount)
_WITH_CUSTOMER = f"""
    SELECT {_LINE.columns("l")}, {_CUSTOMER.columns("c")}
    FROM (SELECT {_LINE.columns("a")} FROM accounts_line a WHERE {{}} FOR NO KEY UPDATE {{}}) l
    LEFT JOIN LATERAL (SELECT * FROM accounts_customer WHERE id = l.customer_id OFFSET 0) c ON true
"""
_LOCK_LONER = Statement(_WITH_CUSTOMER.format("id = $1::bigint AND account_id + 0 IS NULL", ""))
_WITH_THEIR_ACCOUNTS = """
    id = ANY($1::bigint[] || ARRAY(
        SELECT id FROM accounts_line WHERE account_id = ANY(ARRAY(
            SELECT account_id FROM accounts_line WHERE id = ANY($1::bigint[]) AND account_id + 0 IS NOT NULL))))
"""
_LOCK = Statement(_WITH_CUSTOMER.format(f"{_WITH_THEIR_ACCOUNTS} ORDER BY id", ""))
_LOCK_FREE = Statement(_WITH_CUSTOMER.format(f"{_WITH_THEIR_ACCOUNTS} ORDER BY id", "SKIP LOCKED"))
_ACCOUNTS = Statement(f"SELECT {_ACCOUNT.columns('a')} FROM accounts_billingaccount a WHERE id = ANY($1::bigint[])")
_ACCOUNTS_WITH_SIZES = Statement(f"""
    SELECT {_ACCOUNT.columns("a")}, (SELECT count(*) FROM accounts_line WHERE account_id = a.id)
    FROM accounts_billingaccount a WHERE id = ANY($1::bigint[])
""")


def lock_lines(line_ids: Iterable[int]) -> dict[int, Line]:
    """Fresh copies of these lines and of the others of their billing accounts, each knowing its `group`.

    They are locked in the order of their ids, so that two transactions never wait for each other.
    """
    _require_transaction()
    ids = list(line_ids)
    lines, groups = _read((len(ids) == 1 and _LOCK_LONER.rows(*ids)) or _LOCK.rows(as_array(ids)))
    # Read only now: a row that was joined to the locking query could be from before the wait.
    for row in _ACCOUNTS.rows(as_array(groups)) if groups else ():
        _give_account(groups[row[0]], row)
    return lines


def lock_free_lines(line_ids: Iterable[int]) -> dict[int, Line]:
    """As `lock_lines`, but it never waits. A line is left out if someone else holds it or another of its account."""
    _require_transaction()
    lines, groups = _read(_LOCK_FREE.rows(as_array(line_ids)))
    for row in _ACCOUNTS_WITH_SIZES.rows(as_array(groups)) if groups else ():
        _give_account(group := groups[row[0]], row)
        for line in group if len(group) != row[-1] else ():
            del lines[line.id]
    return lines


def lock_line(line: Line) -> Line:
    return lock_lines([line.pk])[line.pk]


def _require_transaction() -> None:
    if connection.get_autocommit():
        raise TransactionManagementError("Lines can be locked only inside a transaction.")


def _read(rows: Rows) -> tuple[dict[int, Line], dict[int, list[Line]]]:
    """The lines by their ids, and by their accounts."""
    lines: dict[int, Line] = {}
    groups: dict[int, list[Line]] = defaultdict(list)
    width = len(_LINE.names)
    for row in rows:
        line = lines[row[0]] = _LINE.read(row)
        if row[width] is not None:  # A customer who took the line over during the wait is fetched when needed.
            line._state.fields_cache["customer"] = _CUSTOMER.read(row[width:])
        line.group = groups[line.account_id] if line.account_id else []
        line.group.append(line)
    return lines, groups


def _give_account(group: list[Line], row: Iterable[object]) -> None:
    account = _ACCOUNT.read(row)
    for line in group:
        line._state.fields_cache["account"] = account
