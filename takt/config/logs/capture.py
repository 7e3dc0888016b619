"""Brings in what would otherwise reach standard error past the formatter."""

import logging
import sys
import threading
from types import TracebackType

from django.core.exceptions import ImproperlyConfigured

from takt.config.logs.formats import formatter

logger = logging.getLogger("takt")


def adopt_gunicorn() -> None:
    """Its handlers stay, so that its own options still say where the lines go."""
    for name in ("gunicorn.error", "gunicorn.access"):
        for handler in logging.getLogger(name).handlers:
            handler.setFormatter(formatter())


def log_what_is_uncaught() -> None:
    logging.captureWarnings(True)
    sys.excepthook = _log_uncaught
    threading.excepthook = lambda fault: _log_uncaught(fault.exc_type, fault.exc_value, fault.exc_traceback)


def _log_uncaught(kind: type[BaseException], error: BaseException | None, trace: TracebackType | None) -> None:
    if issubclass(kind, ImproperlyConfigured):
        sys.stderr.write(f"takt: {error}\n")
    elif not issubclass(kind, SystemExit):
        logger.critical("Stopped by a fault.", exc_info=error)
