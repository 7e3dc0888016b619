import logging
import re
import time
import uuid

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from takt.config.https import Handler
from takt.config.logs import context
from takt.operations import urls
from takt.operations.metrics import traffic

logger = logging.getLogger("takt.requests")

_METHODS = {"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}
_PROXY_ID = re.compile(r"[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}")


def answer_probes(get_response: Handler) -> Handler:
    """Probes call by address and over plain HTTP, so they come before the check of the host and the redirect."""
    views = {f"/{entry.pattern}": entry.callback for entry in urls.urlpatterns}
    return lambda request: views.get(request.path_info, get_response)(request)


def observe(get_response: Handler) -> Handler:
    """Gives each request an id, counts it and logs it."""

    def middleware(request: HttpRequest) -> HttpResponse:
        started = time.perf_counter()
        request_id = vars(request)["request_id"] = _id_of(request)
        token = context.request.set(request)
        try:
            response = get_response(request)
            response["X-Request-ID"] = request_id
            _note(request, response.status_code, time.perf_counter() - started)
        finally:
            context.request.reset(token)
        return response

    return middleware


def _id_of(request: HttpRequest) -> str:
    given = request.META.get("HTTP_X_REQUEST_ID", "")
    return given if settings.PROXIES and _PROXY_ID.fullmatch(given) else str(uuid.uuid4())


def _note(request: HttpRequest, status: int, seconds: float) -> None:
    """By the route's name: paths hold tokens and numbers, and visitors could invent any number of them."""
    match = request.resolver_match
    route = match.view_name if match else "static" if request.path.startswith(settings.STATIC_URL) else "none"
    method = request.method if request.method in _METHODS else "other"
    traffic.count("admin" if route.startswith("admin:") else route, method, status, seconds)
    fields = {"method": method, "route": route, "status": status, "duration_ms": round(seconds * 1000, 1)}
    logger.info("%s %s: %d in %d ms", method, route, status, seconds * 1000, extra={"fields": fields})
