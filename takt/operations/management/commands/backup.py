from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.utils import timezone

from takt.core.commands import OperatorCommand
from takt.operations.backup.saving import save


class Command(OperatorCommand):
    help = "Writes the database, customers' files and source profiles to one ZIP file. Takt may go on running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="must not exist yet")

    def handle(self, *, file: Path, **_options: Any) -> None:
        try:
            manifest = save(file, at=timezone.now())
        except OSError as error:
            cause = f"{error.strerror} ({error.filename})" if error.filename else error.strerror
            raise CommandError(f"No backup was written to {file}: {cause}.") from error
        self.stdout.write(f"Saved the database and the home's files ({len(manifest.files)}) in {file}.")
        if manifest.has_key:
            self.stdout.write("It holds the home's secret key and is not encrypted. Keep it safe.")
        else:
            self.stdout.write("It is not encrypted. It does not hold TAKT_SECRET_KEY, which a restore needs too.")
