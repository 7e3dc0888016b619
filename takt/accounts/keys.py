"""API keys of partners, the network and staff systems: issued, recognised and revoked."""

import hashlib
import secrets
from datetime import datetime
from typing import NamedTuple

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from takt.accounts.demo_logins import database_began_as_demo
from takt.accounts.models import ApiKey
from takt.accounts.tokens import LAST_USE_PRECISION
from takt.core.refusals import Refusal, Refused
from takt.core.rows import Shape
from takt.core.statements import Statement

PREFIX = "takt_key_"
PRODUCTION_PREFIX = f"{PREFIX}live_"
_KEY = Shape(ApiKey)
_BY_DIGEST = Statement(f"""
    SELECT {_KEY.columns("k")} FROM accounts_apikey k WHERE digest = $1::text AND revoked_at IS NULL
""")  # noqa: S608 - no input reaches this text


class Issued(NamedTuple):
    key: ApiKey
    secret: str


def issue(name: str, scope: str, *, source: str = "", at: datetime, by: str) -> Issued:
    """The secret is returned here and never again."""
    # 256 bits are too many to search, so a plain hash is safe.
    secret = (PRODUCTION_PREFIX if settings.PRODUCTION else PREFIX) + secrets.token_urlsafe(32)
    key = ApiKey(name=name, scope=scope, source=source, digest=_digest(secret), created_at=at, created_by=by)
    try:
        key.clean_fields()
    except ValidationError as error:
        field, messages = next(iter(error.message_dict.items()))
        raise Refused(Refusal.INVALID, f"{field}: {messages[0]}") from None
    if bool(source) != (scope in (ApiKey.Scope.USAGE, ApiKey.Scope.CHARGING)):
        raise Refused(Refusal.INVALID, _("A key for usage or charging names the source of its records; no other does."))
    key.save()
    return Issued(key, secret)


def recognise(secret: str, *, at: datetime) -> ApiKey | None:
    """The key with this secret, unless it is revoked or any visitor of the demo could have made it. Notes its use."""
    if settings.PRODUCTION and not secret.startswith(PRODUCTION_PREFIX) and database_began_as_demo():
        return None
    key = next(map(_KEY.read, _BY_DIGEST.rows(_digest(secret))), None)
    if key and (key.last_used_at is None or at - key.last_used_at >= LAST_USE_PRECISION):
        key.last_used_at = at
        key.save(update_fields=["last_used_at"])
    return key


def revoke(key: ApiKey, *, at: datetime, by: str) -> None:
    ApiKey.objects.filter(pk=key.pk, revoked_at=None).update(revoked_at=at, revoked_by=by)


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
