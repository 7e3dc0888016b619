"""Putting a backup into an empty installation: all of it, or nothing."""

import shutil
import zipfile
from contextlib import ExitStack, closing
from pathlib import Path

import psycopg
from django.conf import settings
from django.core.management import CommandError
from django.db import DatabaseError, connection, transaction

from takt.config.database import schema
from takt.operations.backup import archive, dumping, target
from takt.operations.backup.archive import Manifest
from takt.operations.backup.writing import whole_file

FORMER_KEY = "secret-key.before-restore"
_CHUNK = 1 << 20


def restore(path: Path, *, with_other_key: bool = False) -> Manifest:
    home: Path = settings.TAKT_HOME
    with archive.opened(path) as (zip_, manifest), schema.migration_lock():
        _require_known_migrations(manifest)
        if not with_other_key:
            _require_its_key(manifest, path)
        connection.ensure_connection()
        try:
            # The commit comes last: files without their rows do no harm, and a second attempt accepts them.
            with closing(connection), transaction.atomic(), ExitStack() as undo:
                target.clear()
                _require_no_other_files(zip_, manifest, home)
                with zip_.open(archive.DATABASE) as source:
                    dumping.load(source)
                _restore_files(zip_, manifest, home, undo)
                _restore_key(zip_, manifest, home, undo)
                schema.forget_being_up_to_date()
                undo.pop_all()
        except (DatabaseError, psycopg.Error) as error:
            cause = str(error).partition("\n")[0]
            raise CommandError(f"PostgreSQL refused the backup: {cause}. Nothing was changed.") from error
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")
    return manifest


def _require_known_migrations(manifest: Manifest) -> None:
    if unknown := sorted(set(manifest.migrations) - schema.shipped_migrations()):
        raise CommandError(
            f"This backup was made by a newer version of Takt (it has the migration {'.'.join(unknown[0])}). "
            "Restore it with that version."
        )


def _require_its_key(manifest: Manifest, path: Path) -> None:
    known = map(archive.fingerprint, (settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS))
    if manifest.key_fingerprint in known or (manifest.has_key and settings.SECRET_KEY_IS_GENERATED):
        return
    where = f"`unzip -p {path} {archive.KEY}` prints it" if manifest.has_key else "the backup does not hold it"
    raise CommandError(
        f"This backup was made with another secret key, on which the stored PUKs depend; {where}. Set TAKT_SECRET_KEY "
        "to that key. If it is lost, add --other-key. Nothing was changed."
    )


def _require_no_other_files(zip_: zipfile.ZipFile, manifest: Manifest, home: Path) -> None:
    """The backup's own may be there, as when a home moves on to an external database."""
    saved = set(manifest.files)
    for name in archive.files_in(home):
        if name not in saved or not _is_the_same(zip_, name, home / name):
            raise CommandError(
                f"The home is not empty: {home / name} is not in the backup as it is here. Nothing was changed. "
                "Restore into a new TAKT_HOME, or move files/ and profiles/ aside."
            )


def _is_the_same(zip_: zipfile.ZipFile, name: str, path: Path) -> bool:
    with zip_.open(name) as saved, path.open("rb") as found:
        while (chunk := saved.read(_CHUNK)) == found.read(_CHUNK):
            if not chunk:
                return True
    return False


def _restore_files(zip_: zipfile.ZipFile, manifest: Manifest, home: Path, undo: ExitStack) -> None:
    for name in manifest.files:
        if not (path := home / name).exists():
            for folder in reversed(Path(name).parents):
                (home / folder).mkdir(mode=0o700, exist_ok=True)
            undo.callback(path.unlink, missing_ok=True)
            _extract(zip_, name, home)


def _restore_key(zip_: zipfile.ZipFile, manifest: Manifest, home: Path, undo: ExitStack) -> None:
    """The home's own is kept, as its embedded database may have been made with it."""
    is_the_same = manifest.key_fingerprint == archive.fingerprint(settings.SECRET_KEY)
    if is_the_same or not (manifest.has_key and settings.SECRET_KEY_IS_GENERATED):
        return
    with (home / FORMER_KEY).open("a", encoding="utf-8") as former:
        (home / FORMER_KEY).chmod(0o600)
        former.write(f"{settings.SECRET_KEY}\n")
    undo.callback((home / archive.KEY).write_text, f"{settings.SECRET_KEY}\n")
    _extract(zip_, archive.KEY, home)


def _extract(zip_: zipfile.ZipFile, name: str, home: Path) -> None:
    with zip_.open(name) as source, whole_file(home / name) as file:
        shutil.copyfileobj(source, file, _CHUNK)
