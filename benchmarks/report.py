"""What a benchmark found."""

import math
import sys
from collections.abc import Sequence
from typing import NamedTuple


class Figure(NamedTuple):
    name: str
    value: str
    target: str = ""
    is_met: bool | None = None
    """None where there is no target."""


def percentile(values: Sequence[float], share: float) -> float:
    """By nearest rank."""
    return sorted(values)[math.ceil(share * len(values)) - 1]


def say(text: str) -> None:
    """Progress goes to standard error, and the table alone to standard output."""
    sys.stderr.write(f"{text}\n")


def show(figures: Sequence[Figure]) -> None:
    verdicts = {True: "met", False: "**missed**", None: ""}
    rows = [("Figure", "Measured", "Target", ""), ("---",) * 4, *((*f[:3], verdicts[f.is_met]) for f in figures)]
    sys.stdout.write("".join(f"| {' | '.join(row)} |\n" for row in rows) + "\n")
