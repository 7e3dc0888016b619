from argparse import ArgumentParser, ArgumentTypeError

from takt.core.processes import cores


def add_processes_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--processes", type=_count, default=cores(), metavar="N", help="how many share the work (default: %(default)s)"
    )


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"{text!r} is not a whole number from 1")
    return int(text)
