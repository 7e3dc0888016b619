"""The layout of a backup. ZIP checksums each member, and any tool can look inside."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path, PurePosixPath

from django.core.management import CommandError
from django.utils.crypto import salted_hmac
from pydantic import BaseModel

FORMAT = 1
MANIFEST, DATABASE, KEY = "manifest.json", "database.sql", "secret-key"
FOLDERS = ("files", "profiles")
_SIGNS_OF_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, RuntimeError, OSError)


class Manifest(BaseModel):
    format: int = FORMAT
    made_at: datetime
    migrations: list[tuple[str, str]]
    key_fingerprint: str
    has_key: bool
    files: list[str]


class _Format(BaseModel):
    format: int


def fingerprint(key: str) -> str:
    return salted_hmac("takt.backup", "key", key, algorithm="sha256").hexdigest()[:16]


def files_in(home: Path) -> list[str]:
    found = (path for folder in FOLDERS for path in (home / folder).rglob("*") if path.is_file())
    return sorted(path.relative_to(home).as_posix() for path in found)


@contextmanager
def opened(path: Path) -> Iterator[tuple[zipfile.ZipFile, Manifest]]:
    """Only once all of it has been read and found whole."""
    try:
        file = path.open("rb")
    except OSError as error:
        raise CommandError(f"{path} cannot be read: {error.strerror}.") from error
    with file:
        try:
            archive = zipfile.ZipFile(file)
            manifest = _verified(archive)
        except _SIGNS_OF_DAMAGE as error:
            cause = str(error).partition("\n")[0].strip("\"'")
            raise CommandError(f"{path} is damaged, or is no backup of Takt ({cause}). Nothing was changed.") from error
        yield archive, manifest


def _verified(archive: zipfile.ZipFile) -> Manifest:
    text = archive.read(MANIFEST)
    if _Format.model_validate_json(text).format > FORMAT:
        raise CommandError("This backup was made by a newer version of Takt. Restore it with that version.")
    manifest = Manifest.model_validate_json(text)
    for name in manifest.files:
        parts = PurePosixPath(name).parts
        if len(parts) < 2 or parts[0] not in FOLDERS or ".." in parts:
            raise ValueError(f"{name!r} lies outside the home's folders")
    for name in (DATABASE, *manifest.files, *([KEY] if manifest.has_key else [])):
        archive.getinfo(name)
    if damaged := archive.testzip():
        raise ValueError(f"wrong checksum of {damaged}")
    return manifest
