"""Making a backup, while Takt goes on running."""

import shutil
from datetime import datetime
from pathlib import Path
from typing import Self
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.core.management import CommandError
from django.db import connection, transaction

from takt.config import locks
from takt.config.database import schema
from takt.operations.backup import archive, dumping
from takt.operations.backup.writing import whole_file

LAST_BACKUP = "last-backup"
COMPRESSION = 3


def save(path: Path, *, at: datetime) -> archive.Manifest:
    home: Path = settings.TAKT_HOME
    if any(home / folder in path.resolve().parents for folder in archive.FOLDERS):
        raise CommandError(f"{path} would be part of its own backup. Choose another folder.")
    if path.exists():
        raise CommandError(f"{path} exists already, and a backup overwrites nothing. Choose another name.")
    if not path.parent.is_dir():
        raise CommandError(f"There is no folder {path.parent}.")
    with locks.exclusive(home / "backup.lock"), whole_file(path) as file, _Pins(home) as pins:
        if not schema.applied_migrations():
            raise CommandError("The database is empty, so no backup was made. Check TAKT_HOME and DATABASE_URL.")
        with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=COMPRESSION, strict_timestamps=False) as zip_:
            migrations = _save_database(zip_, pins)
            manifest = archive.Manifest(
                made_at=at,
                migrations=migrations,
                key_fingerprint=archive.fingerprint(settings.SECRET_KEY),
                # A generated key exists nowhere else. One that the operator gave is theirs to keep.
                has_key=settings.SECRET_KEY_IS_GENERATED,
                files=_save_files(zip_, pins),
            )
            if manifest.has_key:
                zip_.writestr(archive.KEY, f"{settings.SECRET_KEY}\n")
            zip_.writestr(archive.MANIFEST, manifest.model_dump_json(indent=1))
    (home / LAST_BACKUP).touch()
    return manifest


class _Pins:
    """Hard links that keep the home's files as they were at the snapshot, whatever is deleted during the dump."""

    def __init__(self, home: Path) -> None:
        self.home = home
        self.folder = home / "backup-in-progress"
        self.paths: dict[str, Path] = {}

    def __enter__(self) -> Self:
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir(mode=0o700)
        return self

    def __exit__(self, *exception: object) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def add_what_is_new(self) -> None:
        for name in set(archive.files_in(self.home)) - self.paths.keys():
            link = self.folder / str(len(self.paths))
            try:
                link.hardlink_to((self.home / name).resolve())
            except OSError:
                # On another file system, it is read where it lies.
                link = self.home / name
            self.paths[name] = link


def _save_database(zip_: ZipFile, pins: _Pins) -> list[tuple[str, str]]:
    """A file is written before its row and deleted after it, so the files are listed on both sides of the snapshot."""
    pins.add_what_is_new()
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
        cursor.execute("SELECT pg_export_snapshot()")
        (snapshot,) = cursor.fetchone()
        pins.add_what_is_new()
        with zip_.open(archive.DATABASE, "w", force_zip64=True) as member:
            dumping.dump(snapshot, member)
        return sorted(schema.applied_migrations())


def _save_files(zip_: ZipFile, pins: _Pins) -> list[str]:
    names = []
    for name, path in sorted(pins.paths.items()):
        try:
            zip_.write(path, name)
        except FileNotFoundError:
            continue
        names.append(name)
    return names
