"""python -m benchmarks [JOB ...] [--scale SHARE]"""

import os
import sys
from argparse import ArgumentParser
from importlib import import_module
from tempfile import TemporaryDirectory

import django

JOBS = ("imports", "online", "pages", "calendar")


def main() -> int:
    parser = ArgumentParser(prog="python -m benchmarks", description="Exits 1 if a target is missed.")
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"any of {', '.join(JOBS)} (default: all)")
    parser.add_argument("--scale", type=float, default=1.0, help="a share of the full size, for a quick look")
    options = parser.parse_args()
    if unknown := set(options.jobs) - set(JOBS):
        parser.error(f"there is no job {', '.join(sorted(unknown))}")
    with TemporaryDirectory(prefix="takt-bench-") as home:
        os.environ.update(TAKT_HOME=home, DJANGO_SETTINGS_MODULE="takt.config.settings")
        django.setup()
        return _run(options.jobs or JOBS, options.scale)


def _run(jobs: list[str] | tuple[str, ...], scale: float) -> int:
    from benchmarks import report, server

    with server.running():
        report.say(server.description())
        figures = []
        for job in jobs:
            figures += (found := import_module(f"benchmarks.{job}").run(scale))
            report.show(found)
    return int(any(figure.is_met is False for figure in figures))


if __name__ == "__main__":
    sys.exit(main())
