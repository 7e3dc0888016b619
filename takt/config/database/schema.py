"""Keeps the embedded database migrated, and refuses to work on an external one that is not."""

import hashlib
import io
import pkgutil
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import ProgrammingError, connection
from django.db.backends.signals import connection_created

from takt.config import locks
from takt.config.database import DatabaseUnavailable

STAMP = "takt-release"


def require_at_first_connection() -> None:
    """Wait for a command to use the database, so that help and mistyped arguments start nothing."""
    connection_created.connect(_on_first_connection)


def _on_first_connection(**signal: Any) -> None:
    connection_created.disconnect(_on_first_connection)
    if settings.EMBEDDED_POSTGRES:
        upgrade()
    elif pending := shipped_migrations() - applied_migrations():
        raise DatabaseUnavailable(
            f"The database in DATABASE_URL is not up to date (pending migrations: {len(pending)}). Run `takt migrate`."
        )


def upgrade() -> None:
    """Migrate, unless the embedded database is known to have these migrations and this catalogue."""
    if not settings.EMBEDDED_POSTGRES:
        _migrate()
        return
    connection.ensure_connection()
    shipped = shipped_migrations()
    wanted = fingerprint(shipped, settings.SHIPPED_CATALOGUE)
    # Written only after the post-migrate handlers, which publish the catalogue, have finished too.
    stamp: Path = settings.EMBEDDED_POSTGRES.data / STAMP
    with migration_lock():
        if not stamp.exists() or stamp.read_text() != wanted or shipped - applied_migrations():
            stamp.unlink(missing_ok=True)
            _migrate()
            stamp.write_text(wanted)


def forget_being_up_to_date() -> None:
    if settings.EMBEDDED_POSTGRES:
        (settings.EMBEDDED_POSTGRES.data / STAMP).unlink(missing_ok=True)


def migration_lock() -> AbstractContextManager[object]:
    return locks.exclusive(settings.TAKT_HOME / "migrate.lock") if settings.EMBEDDED_POSTGRES else nullcontext()


def _migrate() -> None:
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True, stdout=io.StringIO())


def shipped_migrations() -> set[tuple[str, str]]:
    """By file name alone: importing every migration would slow each command down."""
    return {
        (app.label, module.name)
        for app in apps.get_app_configs()
        for module in pkgutil.iter_modules([str(Path(app.path, "migrations"))])
        if not module.ispkg and module.name[0] not in "_~"
    }


def applied_migrations() -> set[tuple[str, str]]:
    with connection.cursor() as cursor:
        try:
            cursor.execute("SELECT app, name FROM django_migrations")
        except ProgrammingError:
            return set()
        return set(cursor.fetchall())


def fingerprint(migrations: set[tuple[str, str]], catalogue: Path) -> str:
    files = {
        str(path.relative_to(catalogue)): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in sorted(catalogue.rglob("*"))
        if path.is_file()
    }
    return hashlib.sha256(repr((sorted(migrations), files)).encode()).hexdigest()
