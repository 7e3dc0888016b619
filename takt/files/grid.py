"""Many rows, kept by column."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from takt.files.tables import Row


@dataclass(frozen=True, eq=False)
class Grid(Sequence[Row]):
    """A row is only put together when it is asked for."""

    size: int
    columns: dict[str, list[str]]
    damaged: list[int]
    """The places of the rows that have a problem."""
    row_at: Callable[[int], Row]

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, place: int | slice) -> Any:
        places = range(self.size)[place]
        return self.row_at(places) if isinstance(places, int) else list(map(self.row_at, places))
