"""Imposing and lifting blocks on a locked line (rule S3)."""

from collections.abc import Sequence
from datetime import datetime

from takt.accounts import network, trail
from takt.accounts.messages import Kind, notify
from takt.accounts.models import Block, Line
from takt.core.queries import Query
from takt.core.statements import Statement, as_array

Reason = Block.Reason
_BLOCKED = Statement(
    "SELECT line_id FROM accounts_block WHERE line_id = ANY($1::bigint[]) AND reason = $2::text AND ends_at IS NULL"
)
_IN_FORCE = Query(lambda line: Block.objects.filter(line=line, ends_at=None))

CLAUSES = {
    Reason.LOSS: "AGB § 14.1",
    Reason.NON_PAYMENT: "AGB § 19.1 a",
    Reason.LEGAL_CAPACITY: "AGB § 19.1 b",
    Reason.NO_GUARDIAN: "AGB § 19.1 c",
    Reason.NO_MANDATE: "AGB § 19.1 d",
    Reason.INSOLVENCY: "AGB § 19.1 e",
    Reason.NO_BANK_ACCOUNT: "AGB § 19.1 f",
    Reason.MISUSE: "AGB § 19.1 g",
    Reason.BREACH: "AGB § 19.1 h",
    Reason.NO_ADDRESS: "AGB § 19.1 i",
    Reason.REVENUE_SHARE: "AGB § 19.1 j",
    Reason.DOCUMENTS: "AGB § 19.1 k",
    Reason.CREDIT_LIMIT: "AGB § 19.1 l",
    Reason.RESTRICTED: "AGB § 2.5, 4.1",
}


def in_force(line: Line) -> list[Block]:
    return sorted(_IN_FORCE.all(line), key=lambda block: block.pk)


def is_blocked(line: Line, reason: Block.Reason) -> bool:
    return bool(blocked_among([line], reason))


def blocked_among(lines: Sequence[Line], reason: Block.Reason) -> set[int]:
    return {line_id for (line_id,) in _BLOCKED.rows(as_array([line.pk for line in lines]), reason)}


def impose(
    line: Line,
    reason: Block.Reason,
    *,
    at: datetime,
    by: str,
    note: str = "",
    only: Sequence[str] = (),
    fees_go_on: bool = True,
) -> bool:
    """False if the line is already blocked for this reason."""
    if is_blocked(line, reason):
        return False
    Block.objects.create(line=line, reason=reason, only=sorted(only), fees_go_on=fees_go_on, starts_at=at)
    trail.record(line, "blocked", at=at, by=by, clause=CLAUSES[reason], reason=note, cause=reason, only=sorted(only))
    network.provision_status(line, "bar", at=at, cause=reason)
    notify(line, Kind.BLOCKED, at=at, reason=reason)
    return True


def lift(line: Line, reason: Block.Reason, *, at: datetime, by: str, note: str = "") -> bool:
    """False if there was no such block."""
    if not line.blocks.filter(ends_at=None, reason=reason).update(ends_at=at):
        return False
    trail.record(line, "unblocked", at=at, by=by, clause="AGB § 19.4", reason=note, cause=reason)
    network.provision_status(line, "unbar", at=at, cause=reason)
    notify(line, Kind.UNBLOCKED, at=at, reason=reason)
    return True
