import re
from functools import cached_property
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet

PAGES_AHEAD = 20


class ShortSightedPaginator(Paginator[Any]):
    """Counts only some pages beyond the one that is shown, so that a list costs the same however long it is."""

    template_name = "backoffice/pagination.html"

    def __init__(self, rows: QuerySet[Any], per_page: int, *, asked_for: str) -> None:
        super().__init__(rows, per_page)
        shown = int(asked_for) if re.fullmatch(r"[1-9][0-9]{0,8}", asked_for) else 1
        self.rows, self.horizon = rows, (shown - 1 + PAGES_AHEAD) * per_page

    @cached_property
    def _seen(self) -> int:
        return self.rows.order_by().values("pk")[: self.horizon + 1].count()

    @cached_property
    def count(self) -> int:
        return min(self._seen, self.horizon)

    @property
    def goes_on(self) -> bool:
        return self._seen > self.horizon

    def page(self, number: int | str) -> Page[Any]:
        """The keys first. Otherwise PostgreSQL joins other tables to every row that it sorts or skips."""
        start = (self.validate_number(number) - 1) * self.per_page
        keys = list(self.rows.values_list("pk", flat=True)[start : start + self.per_page])
        return Page(self.rows.filter(pk__in=keys), int(number), self)
