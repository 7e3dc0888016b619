"""Looking at someone's traffic data is itself recorded (TKG 2021 § 167).

An admin whose rows are traffic data sets `shows_traffic`. Any other page or file calls `log_view` itself.
"""

from collections.abc import Iterable

from django.http import HttpRequest
from django.utils import timezone

from takt.accounts import trail
from takt.accounts.messages import Kind
from takt.accounts.models import Line, Message, User
from takt.backoffice.kit.permissions import may
from takt.backoffice.models import TrafficView
from takt.core.rows import add_rows


def may_see(request: HttpRequest) -> bool:
    return may(request, "billing.view_usagerecord")


def tells_of_travel(row: object) -> bool:
    """A welcome message says where a line was, and when."""
    return isinstance(row, Message) and row.kind == Kind.ROAMING_WELCOME


def log_view(request: HttpRequest, lines: Iterable[Line | None]) -> None:
    """Once for each line and request. None stands for records that belong to no known line."""
    assert isinstance(request.user, User)
    logged: set[int | None] = vars(request).setdefault("traffic_logged", set())
    new = {line.pk if line else None for line in lines} - logged
    at, by = timezone.now(), trail.actor(request.user)
    add_rows(TrafficView, ("at", "by", "line_id", "path"), [(at, by, pk, request.path) for pk in new])
    logged |= new
