"""Lets a local installation work over plain HTTP."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core import checks
from django.core.exceptions import MiddlewareNotUsed
from django.http import HttpRequest, HttpResponse

from takt.config import mode

Handler = Callable[[HttpRequest], HttpResponse]


def allow_plain_http_locally(get_response: Handler) -> Handler:
    if settings.PRODUCTION:
        raise MiddlewareNotUsed

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        # It would bind every other program on localhost to HTTPS too.
        del response["Strict-Transport-Security"]
        if not request.is_secure():
            for cookie in response.cookies.values():
                cookie["secure"] = ""
        return response

    return middleware


def check_local_stays_local(**_options: Any) -> list[checks.Warning]:
    """Django's own checks see HTTPS switched on, and know nothing of the exception."""
    if settings.PRODUCTION or not (public := mode.public_hosts(settings.ALLOWED_HOSTS)):
        return []
    message = f"TAKT_ENV=local serves {public[0]} over plain HTTP, and lets the demo's logins in."
    return [checks.Warning(message, hint="Unset TAKT_ENV.", id="takt.W001")]
