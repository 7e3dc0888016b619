from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError

from takt.config.database import schema
from takt.core.commands import OperatorCommand
from takt.operations.backup.restoring import restore


class Command(OperatorCommand):
    help = "Puts a backup into an empty home and database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="made by `takt backup`")
        parser.add_argument(
            "--other-key", action="store_true", help="go on without the backup's secret key; stored PUKs stop working"
        )

    def handle(self, *, file: Path, other_key: bool, **_options: Any) -> None:
        try:
            manifest = restore(file, with_other_key=other_key)
        except OSError as error:
            raise CommandError(f"Nothing was restored: {error}.") from error
        made = f"{manifest.made_at:%Y-%m-%d %H:%M %Z}"
        self.stdout.write(f"Restored the database and the home's files ({len(manifest.files)}) as they were on {made}.")
        is_behind = not settings.EMBEDDED_POSTGRES and schema.shipped_migrations() - set(manifest.migrations)
        self.stdout.write("Run `takt migrate`, then `takt audit`." if is_behind else "`takt audit` checks the books.")
