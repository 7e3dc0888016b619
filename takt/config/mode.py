"""Whether this is production, and what production insists on. Free of Django's settings, which are built from it."""

import os
from collections.abc import Iterable
from contextlib import suppress
from ipaddress import ip_address
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured

LOOPBACK = ("127.0.0.1", "localhost", "[::1]")
# The measure of `check --deploy`.
_KEY_LENGTH, _KEY_VARIETY, _DEVELOPMENT_KEY = 50, 5, "django-insecure-"
_NEW_KEY = "python3 -c 'import secrets; print(secrets.token_urlsafe(48))'"


def allowed_hosts() -> list[str]:
    named = [host.strip() for host in os.environ.get("TAKT_ALLOWED_HOSTS", "").split(",")]
    return list(filter(None, named)) or list(LOOPBACK)


def public_hosts(hosts: Iterable[str]) -> list[str]:
    return [host for host in hosts if not _is_loopback(host.lower())]


def _is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ip_address(host.strip("[]")).is_loopback
    # Django's test client calls itself testserver.
    return host in ("localhost", "testserver") or host.endswith(".localhost")


def why_production() -> str:
    """A sentence, or nothing outside production. A public host name is enough, so that no flag can be forgotten."""
    if named := choice("TAKT_ENV", "production", "local"):
        return "This is production, because TAKT_ENV says so." if named == "production" else ""
    if public := public_hosts(allowed_hosts()):
        return (
            f"This is production, because TAKT_ALLOWED_HOSTS names {public[0]}. "
            "For a trial on a private network, set TAKT_ENV=local."
        )
    return ""


def choice(name: str, *choices: str) -> str:
    value = os.environ.get(name, "").strip().lower()
    if value and value not in choices:
        raise ImproperlyConfigured(f"{name} is {value!r}, but must be {' or '.join(choices)}.")
    return value


def require_safety(home: Path, *, key: str, debug: bool, demo: bool) -> None:
    """Names all that is wrong at once."""
    faults = [
        *([fault] if (fault := _fault_of_key(key, home / "secret-key")) else []),
        *(["TAKT_DEBUG would show settings and customers' data to visitors. Unset it."] if debug else []),
        *(["TAKT_DEMO would give credit away and show sign-in codes to visitors. Unset it."] if demo else []),
    ]
    if faults:
        raise ImproperlyConfigured("\n".join([*faults, why_production()]))


def _fault_of_key(key: str, generated: Path) -> str:
    if not key and generated.exists():
        return (
            f"Production needs TAKT_SECRET_KEY. This installation has used the key in {generated}, and the stored PUKs "
            f"can be checked with no other. Go on with it: export TAKT_SECRET_KEY=\"$(cat '{generated}')\""
        )
    if not key:
        return (
            "Production needs TAKT_SECRET_KEY. For a database that is already in use, take the file secret-key from "
            f"the home that it ran with, as the stored PUKs depend on it. For a new one, make a key: {_NEW_KEY}"
        )
    if len(key) < _KEY_LENGTH or len(set(key)) < _KEY_VARIETY or key.startswith(_DEVELOPMENT_KEY):
        return (
            f"TAKT_SECRET_KEY is too weak: production needs {_KEY_LENGTH} or more random characters. Make a key with "
            f"{_NEW_KEY}. If the weak one has been in use, put it in TAKT_SECRET_KEY_FALLBACKS, as the stored PUKs "
            "depend on it."
        )
    return ""
