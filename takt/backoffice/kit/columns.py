"""A column is one thing to say about a row: in a list, in a panel or on the row's own page."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.contrib import admin
from django.db import models
from django.http import HttpRequest
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from takt.accounts.models import Line
from takt.backoffice.kit import cells
from takt.billing.models import Holding
from takt.billing.packages import holdings
from takt.core import iban
from takt.core.dates import day_of
from takt.tariffs.catalogue.shelf import Shelf
from takt.tariffs.labels import package_name
from takt.tariffs.schema import Catalogue


class Visit:
    """One request's clock and catalogues, shared by all of its rows."""

    def __init__(self, request: HttpRequest) -> None:
        self.request = request
        self.now = timezone.now()
        self.today = day_of(self.now)
        self._holdings: dict[int, list[Holding]] = {}

    @classmethod
    def of(cls, request: HttpRequest) -> "Visit":
        """The same for all parts of a page. After an action each has its own, which sees what the action did."""
        if request.method == "POST":
            return cls(request)
        visit: Visit = vars(request).get("visit") or vars(request).setdefault("visit", cls(request))
        return visit

    @cached_property
    def shelf(self) -> Shelf:
        return Shelf()

    def catalogue(self, brand: str) -> Catalogue:
        return self.shelf.catalogue(brand, self.now)

    def holdings(self, line: Line) -> list[Holding]:
        """Those that run or wait, about which several buttons ask."""
        if line.pk not in self._holdings:
            self._holdings[line.pk] = holdings.current(line)
        return self._holdings[line.pk]


@dataclass(frozen=True)
class Column:
    label: StrOrPromise
    value: Callable[[Any, Visit], object]
    ordering: str | None = None
    is_figure: bool = False

    @property
    def heading(self) -> str:
        return capfirst(str(self.label))

    def cell(self, row: models.Model, visit: Visit) -> str:
        return cells.shown(self.value(row, visit))

    def for_list(self, visit: Visit) -> Callable[[Any], str]:
        @admin.display(description=self.heading, ordering=self.ordering)
        def show(row: models.Model) -> str:
            return self.cell(row, visit)

        # The name becomes the column's CSS class.
        show.__name__ = "figure" if self.is_figure else "text"
        return show


Columns = tuple[Column | str, ...]
"""A string names a field of the model."""


def resolve(model: type[models.Model], columns: Columns) -> list[Column]:
    return [_of_field(model._meta.get_field(column)) if isinstance(column, str) else column for column in columns]


def _of_field(field: Any) -> Column:
    def value(row: models.Model, _visit: Visit) -> object:
        return _label(row, field) if field.choices else getattr(row, field.name)

    return Column(field.verbose_name, value, field.name, isinstance(field, models.DecimalField | models.IntegerField))


def _label(row: models.Model, field: Any) -> object:
    """As `get_…_display`, which translates all choices to find one."""
    value = getattr(row, field.attname)
    return next((str(label) for choice, label in field.flatchoices if choice == value), value)


def state(tones: Mapping[Any, cells.Tone], field: str = "state") -> Column:
    def value(row: models.Model, _visit: Visit) -> str:
        return cells.badge(_label(row, row._meta.get_field(field)), tones.get(getattr(row, field), ""))

    return Column(_("State"), value, field)


def actor(label: StrOrPromise, field: str) -> Column:
    return Column(label, lambda row, _visit: cells.actor(getattr(row, field)))


CUSTOMER = Column(_("Customer"), lambda row, _visit: row.line.customer)
BRAND = Column(
    _("Brand"), lambda row, visit: visit.catalogue(row.brand).name if row.brand else _("All brands"), "brand"
)
PACKAGE = Column(
    _("Package"), lambda row, visit: row.package and package_name(row.package, visit.catalogue(row.brand)), "package"
)
IBAN = Column(_("IBAN"), lambda row, _visit: cells.unbroken(iban.spaced(row.iban)))
