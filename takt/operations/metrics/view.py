import logging
from collections.abc import Iterator
from contextlib import suppress

from django.conf import settings
from django.core.exceptions import DisallowedHost
from django.db import Error, connection, transaction
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from prometheus_client import Metric
from prometheus_client.exposition import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from takt.config.database.deadline import deadline
from takt.operations.backup.saving import LAST_BACKUP
from takt.operations.metrics import state, traffic
from takt.operations.probes import broker_answers

logger = logging.getLogger(__name__)

PATIENCE_SECONDS = 5
"""With a second attempt to connect and the broker's check, still within Prometheus's 10."""


@require_safe
@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    if settings.METRICS_TOKEN:
        scheme, _space, given = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() != "bearer" or not constant_time_compare(given.strip(), settings.METRICS_TOKEN):
            return _refusal(401, "Send TAKT_METRICS_TOKEN as 'Authorization: Bearer ...'.")
    elif settings.PRODUCTION or not _names_our_host(request):
        return _refusal(403, "Metrics are closed until TAKT_METRICS_TOKEN is set.")
    return HttpResponse(generate_latest(_Everything()), content_type=CONTENT_TYPE_PLAIN_0_0_4)


def _refusal(status: int, text: str) -> HttpResponse:
    headers = {"WWW-Authenticate": "Bearer"} if status == 401 else {}
    return HttpResponse(f"{text}\n", status=status, content_type="text/plain", headers=headers)


def _names_our_host(request: HttpRequest) -> bool:
    try:
        return bool(request.get_host())
    except DisallowedHost:
        return False


class _Everything:
    def collect(self) -> Iterator[Metric]:
        stored = _from_the_database()
        yield state.gauge("database_up", "Whether the database answered this scrape.", bool(stored))
        yield state.gauge("broker_up", "Whether the broker answered this scrape.", broker_answers())
        yield from stored
        with suppress(FileNotFoundError):
            made = (settings.TAKT_HOME / LAST_BACKUP).stat().st_mtime
            yield state.gauge("last_backup_timestamp_seconds", "When `takt backup` last succeeded in this home.", made)
        yield from traffic.collect()


def _from_the_database() -> list[Metric]:
    """Nothing if it fails: the other metrics matter most just then."""
    try:
        with deadline(PATIENCE_SECONDS), transaction.atomic(), connection.cursor() as cursor:
            # Or a query that waits for a lock would stay behind after each scrape.
            cursor.execute(f"SET LOCAL statement_timeout = '{PATIENCE_SECONDS}s'")
            return list(state.collect(timezone.now()))
    except Error as error:
        logger.error("The database gave no metrics: %s", error)
        return []
