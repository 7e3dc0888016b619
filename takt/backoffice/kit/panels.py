"""A row's page is a list of panels."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from django_stubs_ext import StrOrPromise

from takt.backoffice.kit.cells import shown
from takt.core.markup import joined, markup


class Link(NamedTuple):
    text: StrOrPromise
    url: str
    icon: str = ""

    @property
    def label(self) -> str:
        return markup('<span class="material-symbols-outlined" aria-hidden="true">{}</span>{}', self.icon, self.text)


class Menu(NamedTuple):
    text: StrOrPromise
    links: Sequence[Link]

    @property
    def items(self) -> str:
        return joined((markup('<a href="{}">{}</a>', link.url, link.label) for link in self.links), "\n")


@dataclass(frozen=True)
class Panel:
    """A table. Without a header, each row is a label and its value."""

    title: StrOrPromise
    rows: Sequence[Sequence[object]]
    header: Sequence[StrOrPromise] = ()
    notes: Sequence[StrOrPromise] = ()
    links: Sequence[Link] = ()
    if_empty: StrOrPromise = ""
    is_wide: bool = True
    anchor: str = ""

    @cached_property
    def cells(self) -> list[list[str]]:
        return [[shown(value) for value in row] for row in self.rows]

    @property
    def body(self) -> str:
        """A template's loop would take several times as long over so many cells."""
        first = "<td>{}</td>" if self.header else '<th scope="row">{}</th>'
        rows = (markup(f"<tr>{first}{'<td>{}</td>' * (len(row) - 1)}</tr>", *row) for row in self.cells)
        return joined(rows, "\n")

    @property
    def head(self) -> str:
        plain, right = '<th scope="col">{}</th>', '<th scope="col" class="bo-right">{}</th>'
        return joined(markup(right if is_figure else plain, text) for text, is_figure in self.headings)

    @property
    def headings(self) -> list[tuple[StrOrPromise, bool]]:
        """Each with whether it stands over figures, which are aligned to the right."""
        first = self.cells[0]
        return [
            (text, cell.startswith('<span class="bo-figure"')) for text, cell in zip(self.header, first, strict=True)
        ]
