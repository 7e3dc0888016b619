from argparse import ArgumentParser
from functools import partial
from pathlib import Path
from typing import Any

from django.utils import timezone

from takt.billing.management.options import add_processes_option
from takt.billing.takeover.importing import import_lines
from takt.files.commands import ImportCommand


class Command(ImportCommand):
    help = "Takes over existing customers from another system. Repeating it changes nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="CSV or XLSX")
        add_processes_option(parser)

    def handle(self, *, file: Path, processes: int = 1, **_options: Any) -> None:
        self.import_rows(file, partial(import_lines, file, at=timezone.now(), processes=processes))
