import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone

from takt.billing.usage.importing import DEFAULT_SOURCE, Totals, import_usage
from takt.billing.usage.profiles import profile_names
from takt.core.commands import OperatorCommand, progress_bar
from takt.core.money import as_text
from takt.core.processes import cores
from takt.files.errors import UnreadableFile


class Command(OperatorCommand):
    help = "Prices and books usage records, each exactly once. What cannot be priced is held for staff."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="CSV or XLSX")
        parser.add_argument(
            "--source", default=DEFAULT_SOURCE, help="within which ids are unique (default: %(default)s)"
        )
        parser.add_argument(
            "--profile", default="", help=f"the files' own layout: a YAML file, or one of {', '.join(profile_names())}"
        )
        parser.add_argument(
            "--processes", type=int, default=cores(), help="how many share a large file (default: %(default)s)"
        )
        parser.add_argument("--workers", action="store_true", help="let Celery's workers share it too")
        parser.add_argument("--json", action="store_true", dest="as_json", help="print the totals as JSON")

    def handle(
        self,
        *,
        files: list[Path],
        source: str,
        profile: str,
        as_json: bool,
        processes: int = 1,
        workers: bool = False,
        **_options: Any,
    ) -> None:
        if processes < 1:
            raise CommandError("--processes must be 1 or more.")
        totals, refusals = Totals(), []
        for path in files:
            try:
                with progress_bar(path.name) as show:
                    import_usage(
                        path,
                        source=source,
                        profile=profile,
                        clock=timezone.now,
                        totals=totals,
                        on_progress=show,
                        processes=processes,
                        use_workers=workers,
                    )
            except UnreadableFile as error:
                refusals.append(str(error))
        for note in totals.notes:
            self.stderr.write(note)
        if totals.read or not refusals:
            self._print(totals, as_json=as_json)
        if refusals:
            raise CommandError("\n".join(refusals))

    def _print(self, totals: Totals, *, as_json: bool) -> None:
        counts = {"read": totals.read, "rated": totals.rated, "duplicates": totals.duplicates, "held": totals.held}
        if as_json:
            self.stdout.write(json.dumps(counts | {"charged": as_text(totals.charged)}))
            return
        summary = ", ".join(f"{count} {name}" for name, count in counts.items())
        self.stdout.write(f"{summary}. Charged {as_text(totals.charged)} EUR.")
        if totals.held:
            self.stdout.write("Held records wait in the back office, and are tried again if the file is.")
