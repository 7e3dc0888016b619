"""A list of rows, as its templates see it."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from django.db.models import Model
from django.http import HttpRequest
from django.utils.text import capfirst
from unfold.templatetags.unfold_list import LINK_CLASSES, ROW_CLASSES, result_headers
from unfold.views import ChangeList

from takt.backoffice.kit import cells
from takt.backoffice.kit.columns import Visit
from takt.backoffice.kit.filters import QueueFilter
from takt.core.markup import joined, markup

_CELL = '<{0} class="field-{1} ' + " ".join(ROW_CLASSES) + '" data-label="{2}">{3}</{0}>'
_LINK = '<a href="{}" class="' + " ".join(LINK_CLASSES) + '">{}</a>'


class _Row(list[str]):
    """Unfold's template asks each row for these, and a name that is missing costs it dearly."""

    form = None

    def __init__(self, instance: Model, cells: Iterable[str]) -> None:
        super().__init__([joined(cells, "\n")])
        self.instance = instance


class PreparedList(ChangeList):
    def get_results(self, request: HttpRequest) -> None:
        super().get_results(request)
        # Unfold would otherwise offer "Show all" above every list, filtered or not.
        self.full_result_count = self.result_count
        self.model_admin.prepare(list(self.result_list), Visit(request))
        self.model_admin.log_traffic(request, self.result_list)

    def queue_tabs(self) -> list[Any]:
        return [tab for spec in self.filter_specs if isinstance(spec, QueueFilter) for tab in spec.choices(self)]

    def parents(self) -> list[tuple[str, str]]:
        """The rows, such as one line, that the list was narrowed to by a link from their page."""
        fields = [field for field in self.opts.fields if field.is_relation and field.name in self.params]
        rows = [field.related_model.objects.filter(pk=self.params[field.name]).first() for field in fields]
        return [(capfirst(row._meta.verbose_name), cells.shown(row)) for row in rows if row]

    @cached_property
    def headers(self) -> list[dict[str, Any]]:
        return list(result_headers(self))

    def sorted_columns(self) -> int:
        return sum(bool(header["sortable"] and header["sorted"]) for header in self.headers)

    def table(self) -> list[list[str]]:
        """Unfold's own way to these cells works out all headers anew for each row, and takes several times as long."""
        return [_Row(row, self._cells(row)) for row in self.result_list]

    def _cells(self, row: Model) -> Iterator[str]:
        for place, (show, header) in enumerate(zip(self.list_display, self.headers, strict=True)):
            tag, text = "td", show(row)
            if place == 0:
                tag, text = "th", markup(_LINK, cells.url_of(row), text)
            yield markup(_CELL, tag, show.__name__, header["text"], text)
