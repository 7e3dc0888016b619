"""Personal API tokens: issued, recognised, listed and revoked."""

import hashlib
import secrets
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import QuerySet

from takt.accounts.demo_logins import is_shut_out
from takt.accounts.models import Token, User

PREFIX = "takt_"
"""Lets secret scanners and people tell what they have found."""
LAST_USE_PRECISION = timedelta(minutes=1)


class Issued(NamedTuple):
    token: Token
    secret: str


def issue(user: User, *, name: str, is_read_only: bool, at: datetime) -> Issued:
    """The secret is returned here and never again."""
    # 256 bits are too many to search, so a plain hash is safe.
    secret = PREFIX + secrets.token_urlsafe(32)
    token = Token.objects.create(
        user=user,
        name=name,
        is_read_only=is_read_only,
        digest=_digest(secret),
        password_digest=_digest(user.password),
        created_at=at,
    )
    return Issued(token, secret)


def recognise(secret: str, *, at: datetime) -> Token | None:
    """The token with this secret, if it still works. Notes its use."""
    token = Token.objects.select_related("user").filter(digest=_digest(secret)).first()
    if token is None or not tokens_of(token.user).filter(pk=token.pk).exists():
        return None
    if token.last_used_at is None or at - token.last_used_at >= LAST_USE_PRECISION:
        token.last_used_at = at
        token.save(update_fields=["last_used_at"])
    return token


def tokens_of(user: User) -> QuerySet[Token]:
    """Those that work, the latest first. Front doors find a login's tokens through this alone."""
    if not user.is_active or is_shut_out(user):
        return Token.objects.none()
    return user.tokens.filter(revoked_at=None, password_digest=_digest(user.password)).order_by("-pk")


def revoke(token: Token, *, at: datetime) -> None:
    Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=at)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
