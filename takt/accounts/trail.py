"""Writing the audit trail, in the transaction of the change that it records."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from takt.accounts.models import Event, Line, User

CUSTOMER = "customer"
SYSTEM = "system"
IMPORT = "import"


def actor(user: User) -> str:
    """What services take as `by`."""
    return f"staff:{user.get_username()}" if user.is_staff else CUSTOMER


def record(
    line: Line, action: str, *, at: datetime, by: str, clause: str = "", reason: str = "", **details: Any
) -> None:
    record_all({line: details}, action, at=at, by=by, clause=clause, reason=reason)


def record_all(
    details: Mapping[Line, Mapping[str, Any]], action: str, *, at: datetime, by: str, clause: str = "", reason: str = ""
) -> None:
    Event.objects.bulk_create(
        Event(line=line, at=at, by=by, action=action, clause=clause, reason=reason, details=own)
        for line, own in details.items()
    )
