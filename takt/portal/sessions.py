"""Django's sessions in the database, read by a prepared statement."""

from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.utils import timezone

from takt.core.queries import Query

_LIVE = Query(lambda key, at: Session.objects.filter(session_key=key, expire_date__gt=at))


class SessionStore(db.SessionStore):
    """Its name is part of the salt that sessions are signed with."""

    def _get_session_from_db(self) -> Session | None:
        key = self.session_key or ""
        session = _LIVE.first(key, timezone.now()) if key.isalnum() else None
        if session is None:
            self._session_key = None
        return session
