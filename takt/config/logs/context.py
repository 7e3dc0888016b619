"""What the current thread is working on, for every line that it logs."""

import re
from contextvars import ContextVar
from typing import Any

from takt.config.logs.redaction import SECRET_NAME

request: ContextVar[Any] = ContextVar("request", default=None)
task: ContextVar[dict[str, str] | None] = ContextVar("task", default=None)

_SECRET_FIELD = re.compile(rf"{SECRET_NAME}|code", re.IGNORECASE)


def secrets_of(current: Any) -> set[str]:
    """What a request brought along. Its form counts only if it has been read: logging must not consume the body."""
    if not hasattr(current, "META"):
        return set()
    form = vars(current).get("_post", {})
    return {
        *(value for name, value in form.items() if _SECRET_FIELD.search(name) and isinstance(value, str)),
        *(value for name, value in current.COOKIES.items() if _SECRET_FIELD.search(name)),
        *current.META.get("HTTP_AUTHORIZATION", "").split()[1:],
    }
