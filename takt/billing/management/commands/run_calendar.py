from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone

from takt.billing.calendar import run_on_all_cores
from takt.billing.management.options import add_processes_option
from takt.core.commands import OperatorCommand


class Command(OperatorCommand):
    help = "Does all that is due on every line, as Celery beat does each minute."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_processes_option(parser)

    def handle(self, *, processes: int = 1, **_options: Any) -> None:
        run = run_on_all_cores(timezone.now(), processes)
        self.stdout.write(f"{run.advanced} lines advanced.")
        if run.failed:
            raise CommandError(f"The calendar failed on {run.failed} lines; see the log.")
