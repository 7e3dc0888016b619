from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone

from takt.billing.calendar import run_on_all_cores
from takt.core.commands import OperatorCommand


class Command(OperatorCommand):
    help = "Does all that is due on every line, as Celery beat does each minute."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--processes", type=int, metavar="N", help="at most this many (default: one for each core)")

    def handle(self, *, processes: int | None, **_options: Any) -> None:
        if processes is not None and processes < 1:
            raise CommandError("--processes must be at least 1.")
        run = run_on_all_cores(timezone.now(), processes)
        self.stdout.write(f"{run.advanced} lines advanced.")
        if run.failed:
            raise CommandError(f"The calendar failed on {run.failed} lines; see the log.")
