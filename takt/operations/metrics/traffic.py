"""Requests and their duration. The workers of one server count into files in one folder, and any can add them up."""

import logging
import os
import shutil
import socket
import threading
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from prometheus_client import Counter, Histogram, Metric, values
from prometheus_client.multiprocess import MultiProcessCollector

logger = logging.getLogger(__name__)

BUCKETS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10)
_setting_up = threading.Lock()


class _Meters(NamedTuple):
    folder: Path
    requests: Counter
    duration: Histogram


def count(route: str, method: str, status: int, seconds: float) -> None:
    try:
        with _setting_up:
            meters = _meters()
        meters.requests.labels(route, method, status).inc()
        meters.duration.labels(route).observe(seconds)
    except OSError as error:
        logger.warning("A request could not be counted: %s", error)


def collect() -> Iterable[Metric]:
    with _setting_up:
        folder = _meters().folder
    metrics: Iterable[Metric] = MultiProcessCollector(None, str(folder)).collect()
    return metrics


@cache
def _meters() -> _Meters:
    """Made at the first request, when this process is known to be a worker, with or without --preload."""
    server = os.getppid() if os.environ.get("SERVER_SOFTWARE", "").startswith("gunicorn") else os.getpid()
    folder = settings.TAKT_HOME / "metrics" / f"{socket.gethostname()}-{server}"
    folder.mkdir(parents=True, exist_ok=True)
    _clear_after_ended_servers(folder.parent)
    # The library makes this choice at import, by a variable that the operator would have to set and tidy up after.
    os.environ["PROMETHEUS_MULTIPROC_DIR"] = str(folder)
    values.ValueClass = values.MultiProcessValue()
    return _Meters(
        folder,
        Counter("takt_http_requests", "Requests answered.", ["route", "method", "status"], registry=None),
        Histogram("takt_http_request_duration_seconds", "Time to answer.", ["route"], buckets=BUCKETS, registry=None),
    )


def _clear_after_ended_servers(parent: Path) -> None:
    for folder in parent.iterdir():
        host, _dash, pid = folder.name.rpartition("-")
        if host == socket.gethostname():
            with suppress(PermissionError, ValueError):
                try:
                    os.kill(int(pid), 0)
                except ProcessLookupError:
                    shutil.rmtree(folder, ignore_errors=True)
