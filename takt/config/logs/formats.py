"""A log record as a line of JSON, or as plain text. Both say the same, and both are redacted."""

import json
import logging
from collections.abc import Iterable
from datetime import UTC, datetime
from typing import Any

from takt.config import mode
from takt.config.logs import context
from takt.config.logs.redaction import configured_secrets, redact, redacted_traceback


class Plain(logging.Formatter):
    def __init__(self, secrets: Iterable[str] = ()) -> None:
        super().__init__()
        self.secrets = {*configured_secrets(), *secrets}

    def format(self, record: logging.LogRecord) -> str:
        entry = self.entry(record)
        ids = "".join(f" [{entry[name]}]" for name in ("request_id", "task_id") if name in entry)
        line = f"{self.formatTime(record)} {record.levelname} {record.name}{ids}: {entry['message']}"
        return "\n".join([line, *(entry[name] for name in ("exception", "stack") if name in entry)])

    def entry(self, record: logging.LogRecord) -> dict[str, Any]:
        """Of a record's extras only `fields` is kept: Celery and Django put arguments and SQL in others."""
        # Django logs a refused request after the middleware has returned.
        request = context.request.get() or getattr(record, "request", None)
        secrets = self.secrets | context.secrets_of(request)
        entry = {"message": redact(_message(record), secrets).rstrip(), **(context.task.get() or {})}
        if request_id := getattr(request, "request_id", None):
            entry["request_id"] = request_id
        if record.exc_info and (error := record.exc_info[1]):
            entry["exception"] = redacted_traceback(error, secrets)
        if record.stack_info:
            entry["stack"] = record.stack_info
        return entry | getattr(record, "fields", {})


class Json(Plain):
    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        head = {"time": time, "level": record.levelname, "logger": record.name, "pid": record.process}
        return json.dumps(head | self.entry(record), default=str)


def _message(record: logging.LogRecord) -> str:
    try:
        return record.getMessage()
    except (TypeError, ValueError, KeyError):
        # Left to the logging module, the arguments would be printed as they are.
        return str(record.msg)


def formatter(secrets: Iterable[str] = ()) -> Plain:
    name = mode.choice("TAKT_LOG_FORMAT", "json", "plain") or ("json" if mode.why_production() else "plain")
    return Json(secrets) if name == "json" else Plain(secrets)
