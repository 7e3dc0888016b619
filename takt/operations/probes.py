"""Liveness and readiness. The answers name a state, and leave its cause to the log."""

import logging

from django.conf import settings
from django.db import Error
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from takt.config.celery import app
from takt.config.database import schema
from takt.config.database.deadline import deadline
from takt.config.health import PATIENCE_SECONDS
from takt.tariffs.models import CatalogueVersion

logger = logging.getLogger(__name__)

OK = "ok"
BROKER_SECONDS = 1


@require_safe
@never_cache
def livez(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"status": OK})


@require_safe
@never_cache
def readyz(request: HttpRequest) -> JsonResponse:
    """The broker is only reported. Work waits in the database, and customers are served well without it."""
    needed = _database_checks()
    is_ready = all(state == OK for state in needed.values())
    checks = needed | {"broker": OK if broker_answers() else "unavailable"}
    return JsonResponse({"status": OK if is_ready else "not ready", "checks": checks}, status=200 if is_ready else 503)


def _database_checks() -> dict[str, str]:
    try:
        with deadline(PATIENCE_SECONDS):
            if schema.shipped_migrations() - schema.applied_migrations():
                return {"database": OK, "migrations": "pending", "catalogue": "unknown"}
            catalogue = OK if CatalogueVersion.objects.exists() else "not published"
            return {"database": OK, "migrations": OK, "catalogue": catalogue}
    except Error as error:
        logger.error("Readiness check failed: %s", error)
        return {"database": "unavailable", "migrations": "unknown", "catalogue": "unknown"}


def broker_answers() -> bool:
    timeouts = dict.fromkeys(("socket_timeout", "socket_connect_timeout", "read_timeout"), BROKER_SECONDS)
    options = settings.CELERY_BROKER_TRANSPORT_OPTIONS | timeouts
    try:
        with app.connection_for_write(connect_timeout=BROKER_SECONDS, transport_options=options) as broker:
            broker.ensure_connection(max_retries=0)
    except Exception as error:  # noqa: BLE001 - each transport has errors of its own
        logger.warning("The broker does not answer: %s", error)
        return False
    return True
