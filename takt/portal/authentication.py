"""Customers sign in by phone number or e-mail, and staff by username."""

from ipaddress import ip_address
from typing import Any, cast

from axes.attempts import get_cool_off_threshold
from axes.handlers.database import AxesDatabaseHandler
from axes.models import AccessAttempt
from django.conf import settings
from django.contrib.auth import authenticate
from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.hashers import make_password
from django.db.models import Sum
from django.http import HttpRequest
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from takt.accounts.access import canonical_identifier, customers_known_as, forget_failures
from takt.accounts.demo_logins import is_shut_out
from takt.accounts.models import User
from takt.accounts.preferences import main_line
from takt.accounts.second_factor import has_second_factor
from takt.core.queries import Query
from takt.core.statements import Statement

BACKEND = "takt.portal.authentication.Backend"
_USER = Query(lambda key: User.objects.filter(pk=key))
_PERMISSIONS = Statement("""
    SELECT app_label || '.' || codename FROM auth_permission p JOIN django_content_type t ON t.id = content_type_id
    WHERE p.id IN (SELECT permission_id FROM accounts_user_user_permissions WHERE user_id = $1::bigint
                   UNION ALL
                   SELECT permission_id FROM accounts_user_groups JOIN auth_group_permissions USING (group_id)
                   WHERE user_id = $1::bigint)
""")


class Backend(ModelBackend):
    def authenticate(
        self, request: HttpRequest | None, username: str | None = None, password: str | None = None, **kwargs: Any
    ) -> User | None:
        if username is None or password is None:
            return None
        if known := kwargs.get("signed_in_as"):
            return known if known.check_password(password) else None
        users = [customer.user for customer in customers_known_as(username) if customer.user]
        users += User.objects.filter(username=username, is_staff=True)
        if request and request.resolver_match and request.resolver_match.app_name == "portal":
            users = [user for user in users if _may_enter_portal(user, asks_for_code=kwargs.get("asks_for_code"))]
        if not users:
            make_password(password)  # takes as long as a check, so that timing reveals no number
        return next((u for u in users if u.check_password(password) and self.user_can_authenticate(u)), None)

    def get_user(self, user_id: int) -> User | None:
        user = _USER.first(user_id)
        return user if user and self.user_can_authenticate(user) else None

    def user_can_authenticate(self, user: Any) -> bool:
        """Asked at signing in, and again for each request of a session."""
        return super().user_can_authenticate(user) and not is_shut_out(user)

    def get_all_permissions(self, user_obj: Any, obj: Any = None) -> set[str]:
        """Django's own answer, in one query instead of two. It is kept where Django keeps it, for the request."""
        if obj is None and user_obj.is_active and not user_obj.is_superuser and not hasattr(user_obj, "_perm_cache"):
            user_obj._perm_cache = {name for (name,) in _PERMISSIONS.rows(user_obj.pk)}
        return super().get_all_permissions(user_obj, obj)


def _may_enter_portal(user: User, *, asks_for_code: bool | None) -> bool:
    """The admin shares the portal's session. And only a page that goes on to the second factor may check the first."""
    return not user.is_staff and (asks_for_code or not has_second_factor(user))


class Lockouts(AxesDatabaseHandler):
    """Also counts an identifier's failures from all addresses together, against a higher limit."""

    def get_failures(self, request: HttpRequest, credentials: dict[str, Any] | None = None) -> int:
        recent = AccessAttempt.objects.filter(
            username=lockout_key(request, credentials), attempt_time__gte=get_cool_off_threshold(request)
        )
        if recent.aggregate(all=Sum("failures_since_start", default=0))["all"] >= settings.FAILURE_LIMIT_FROM_ANYWHERE:
            return settings.AXES_FAILURE_LIMIT
        return int(super().get_failures(request, credentials))


def lockout_key(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """All spellings of a number share one count of failures, whether or not the number exists."""
    return canonical_identifier(str((credentials or request.POST).get("username") or ""))


def client_address(request: HttpRequest) -> str | None:
    """As the API's throttles read it, trusting X-Forwarded-For only as far as TAKT_PROXIES says."""
    try:
        return str(ip_address(BaseThrottle().get_ident(cast(Request, request))))
    except ValueError:
        return request.META.get("REMOTE_ADDR")


def is_own_password(request: HttpRequest, user: User, password: str) -> bool:
    """A wrong one counts as a failed sign-in with the customer's number. Call it outside any transaction."""
    line = main_line(user.customer)
    holds_number = line is not None and customers_known_as(line.msisdn).filter(user=user).exists()
    identifier = line.msisdn if line and holds_number else user.username
    if authenticate(request, username=identifier, password=password, signed_in_as=user) is None:
        return False
    forget_failures(request, identifier)
    return True


def is_locked_out(request: HttpRequest) -> bool:
    """With its flag taken away, django-axes leaves the answer to the page."""
    return bool(vars(request).pop("axes_locked_out", False))
