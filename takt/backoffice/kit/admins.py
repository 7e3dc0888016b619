"""Admins whose rows change through services alone."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, cached_property, partial
from itertools import compress
from typing import Any, ClassVar

from django.contrib import admin
from django.contrib.admin.views.main import PAGE_VAR
from django.core.exceptions import PermissionDenied
from django.db.models import BigAutoField, Model, Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods
from django_stubs_ext import StrOrPromise
from unfold.admin import ModelAdmin
from unfold.paginator import InfinitePaginator
from unfold.views import ChangeList

from takt.accounts.models import BillingAccount, Customer, Line
from takt.backoffice import search, traffic
from takt.backoffice.kit import asking, cells
from takt.backoffice.kit.actions import Action
from takt.backoffice.kit.columns import Columns, Visit, resolve
from takt.backoffice.kit.filters import QueueFilter
from takt.backoffice.kit.lists import PreparedList
from takt.backoffice.kit.paging import ShortSightedPaginator
from takt.backoffice.kit.panels import Link, Menu, Panel
from takt.backoffice.kit.permissions import may as may
from takt.core.queries import Query

Actions = tuple[type[Action[Any]], ...]
View = Callable[..., HttpResponseBase]
_BY_CUSTOMER_ALONE = ("account__customer",)
_MOST_LINES_SORTED = 20


@cache
def _rows_by(model_admin: "ReadOnlyAdmin", parents: tuple[str, ...], only: tuple[Q, ...]) -> Query[Any]:
    """They share the parent that is at hand, instead of each bringing a copy of it."""
    rows = model_admin.every_row().filter(*only).order_by(*model_admin.ordering)
    if isinstance(joins := rows.query.select_related, dict):
        rows.query.select_related = {field: beyond for field, beyond in joins.items() if field not in parents} or False
    return Query(lambda *owners: rows.filter(*zip(parents, owners, strict=True)))


class ReadOnlyAdmin(ModelAdmin):
    """Nobody adds, changes or deletes a row here, not even a superuser."""

    list_columns: ClassVar[Columns]
    """Of the list. The first links to the row's page."""
    more_facts: ClassVar[Columns] = ()
    """What the row's page says besides."""
    page_select_related: ClassVar[tuple[str, ...]] = ()
    """What the row's page needs beyond `list_select_related`."""
    row_actions: ClassVar[Actions] = ()
    row_menus: ClassVar[Mapping[StrOrPromise, Actions]] = {}
    """More actions on a row, where buttons for them all would be too many."""
    list_actions: ClassVar[Actions] = ()
    part_of: ClassVar[type[Model] | None] = None
    """The model whose permission to view covers these rows too."""
    waiting: ClassVar[Q | None] = None
    """Makes the list a queue, of the rows that match."""
    is_counted: ClassVar[bool] = True
    """Whether the rows that wait are work for staff, and so counted in the sidebar."""
    shows_traffic: ClassVar[bool] = False
    """Whether showing a row, in a list, a panel, its page or an action, is logged as a look at traffic data."""

    actions = None
    ordering: tuple[str, ...] = ("-pk",)
    list_per_page = 50
    list_sections = ()
    list_select_related: tuple[str, ...] = ()
    show_facets = admin.ShowFacets.NEVER
    show_full_result_count = False
    change_list_template = "backoffice/list.html"
    list_before_template = "backoffice/list_scope.html"

    def has_module_permission(self, request: HttpRequest) -> bool:
        """Django works out its list of apps for every page, though the sidebar takes its place on all but these."""
        match = request.resolver_match
        return (match is None or match.url_name in ("app_list", "search")) and super().has_module_permission(request)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        return False

    def has_view_permission(self, request: HttpRequest, obj: Model | None = None) -> bool:
        opts = (self.part_of or self.model)._meta
        return may(request, f"{opts.app_label}.view_{opts.model_name}")

    def log_traffic(self, request: HttpRequest, rows: Sequence[Any]) -> None:
        if self.shows_traffic:
            traffic.log_view(request, self.whose_traffic(rows))

    def whose_traffic(self, rows: Sequence[Any]) -> Iterable[Line | None]:
        return [getattr(row, "line", None) for row in rows]

    # The list

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        rows: QuerySet[Any] = super().get_queryset(request)
        return rows.select_related(*self.list_select_related) if self.list_select_related else rows

    def every_row(self) -> QuerySet[Any]:
        """For statements that all staff share, so `get_queryset` must depend on neither the user nor the time."""
        return self.get_queryset(HttpRequest()).prefetch_related(None)

    def get_changelist(self, request: HttpRequest, **kwargs: Any) -> type[ChangeList]:
        return PreparedList

    def get_paginator(self, request: HttpRequest, rows: QuerySet[Any], per_page: int, *args: Any, **kwargs: Any) -> Any:
        if self.paginator is InfinitePaginator:
            return super().get_paginator(request, rows, per_page, *args, **kwargs)
        return ShortSightedPaginator(rows, per_page, asked_for=request.GET.get(PAGE_VAR, ""))

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        visit = Visit(request)
        return [column.for_list(visit) for column in resolve(self.model, self.list_columns)]

    def get_sortable_by(self, request: HttpRequest) -> Sequence[str] | None:
        return self.sortable_by  # type: ignore[no-any-return]

    def get_list_filter(self, request: HttpRequest) -> tuple[Any, ...]:
        return (QueueFilter, *self.list_filter) if self.waiting else tuple(self.list_filter)

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest) -> bool:
        """Only filters and links from other rows. Anything else could spell out a hash, one character at a time."""
        filters = [getattr(spec, "parameter_name", spec) for spec in self.get_list_filter(request)]
        parents = [field.name for field in self.opts.fields if field.is_relation]
        return lookup.removesuffix("__exact") in (*filters, *parents)

    def shortcuts(self, visit: Visit) -> list[Link]:
        """To parts of the list, shown above it."""
        return []

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> Any:
        buttons = self.buttons(request, None)
        title = capfirst(self.opts.verbose_name_plural)
        context = {"title": title, "buttons": buttons, "shortcuts": self.shortcuts(Visit(request))}
        return super().changelist_view(request, context | (extra_context or {}))

    def prepare(self, rows: Sequence[Any], visit: Visit) -> None:
        """Fetch at once whatever the columns of these rows need."""

    # A row's page

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.method == "POST":
            raise PermissionDenied
        row, visit = self.visible_row(request, object_id), Visit.of(request)
        self.prepare([row], visit)
        menus = [Menu(text, self.offered(actions, request, row)) for text, actions in self.row_menus.items()]
        return self.page(request, row, panels=self.panels(row, visit), progress=self.progress(row), menus=menus)

    def history_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        """Django's would be empty, and would tell anyone which rows exist."""
        raise PermissionDenied

    def get_object(self, request: HttpRequest, object_id: str, from_field: str | None = None) -> Any:
        is_plain_key = isinstance(self.opts.pk, BigAutoField) and re.fullmatch(r"[0-9]{1,18}", str(object_id))
        return (
            self._by_key.first(object_id)
            if is_plain_key and not from_field
            else super().get_object(request, object_id, from_field)
        )

    @cached_property
    def _by_key(self) -> Query[Any]:
        rows = self.every_row().order_by()
        rows = rows.select_related(*self.page_select_related) if self.page_select_related else rows
        return Query(lambda key: rows.filter(pk=key))

    def visible_row(self, request: HttpRequest, object_id: str) -> Any:
        if not self.has_view_permission(request):
            raise PermissionDenied
        if row := self.get_object(request, object_id):
            self.log_traffic(request, [row])
            return row
        raise Http404

    def panels(self, row: Any, visit: Visit) -> list[Panel | None]:
        return [self.facts(row, visit)]

    def progress(self, row: Any) -> StrOrPromise:
        """What is happening to the row in the background. While something is, its page reloads itself."""
        return ""

    def heading(self, row: Any) -> str:
        return str(row)

    def links(self, row: Any) -> list[Link]:
        return []

    def facts(self, row: Model, visit: Visit, *, is_wide: bool = True) -> Panel:
        columns = resolve(self.model, (*self.list_columns, *self.more_facts))
        rows = [(column.heading, column.cell(row, visit)) for column in columns]
        return Panel(capfirst(self.opts.verbose_name), rows, is_wide=is_wide)

    def related(
        self, model: type[Model], visit: Visit, *only: Q, most: int = 8, hide_empty: bool = False, **parent: Model
    ) -> Panel | None:
        """The first rows of another list that belong to each `parent`, if this member of staff may see them.

        A statement is prepared for each `only`, so it must be a constant.
        """
        other = self.admin_site.get_model_admin(model)
        if not other.has_view_permission(visit.request):
            return None
        rows = _rows_by(other, tuple(parent), only).part(*parent.values(), most=most)
        if hide_empty and not rows:
            return None
        other.prepare(rows, visit)
        other.log_traffic(visit.request, rows)
        first, *rest = columns = resolve(model, tuple(column for column in other.list_columns if column not in parent))
        query = {field: owner.pk for field, owner in parent.items()} | ({"show": "all"} if other.waiting else {})
        return Panel(
            capfirst(other.opts.verbose_name_plural),
            [[cells.link(cells.url_of(r), first.cell(r, visit)), *(c.cell(r, visit) for c in rest)] for r in rows],
            header=[column.heading for column in columns],
            links=[Link(_("Show all"), cells.url_of(model, **query))] if rows else [],
            if_empty=_("Nothing yet."),
        )

    def related_if_any(self, models: Sequence[type[Model]], visit: Visit, **parent: Model) -> list[Panel | None]:
        """As `related` with `hide_empty`, with one query for all that are empty."""
        present = asking.belong_to([(model, Q()) for model in models], **parent)
        return [self.related(model, visit, **parent) for model in compress(models, present)]  # type: ignore[arg-type]

    def page(self, request: HttpRequest, row: Model | None, template: str = "page", **context: Any) -> HttpResponse:
        request.current_app = self.admin_site.name
        heading = self.heading(row) if row else capfirst(self.opts.verbose_name_plural)
        common = {"opts": self.opts, "title": heading, "heading": heading}
        buttons = [*self.links(row), *self.buttons(request, row)] if row else []
        context = self.admin_site.each_context(request) | common | {"buttons": buttons} | context
        return TemplateResponse(request, f"backoffice/{template}.html", context)

    # Actions

    @property
    def every_row_action(self) -> Actions:
        return (*self.row_actions, *(action for actions in self.row_menus.values() for action in actions))

    def row_views(self) -> dict[str, View]:
        """Further pages of a row, by their slug. Each must fetch its row with `visible_row`."""
        return {action.slug: partial(self.action_view, action) for action in self.every_row_action}

    def get_urls(self) -> list[URLPattern]:
        def route(prefix: str, slug: str, view: View) -> URLPattern:
            checked = require_http_methods(["GET", "HEAD", "POST"])(view)
            guarded = self.admin_site.admin_view(sensitive_post_parameters()(checked))
            name = f"{self.opts.app_label}_{self.opts.model_name}_{slug}"
            pattern: URLPattern = path(f"{prefix}{slug}/", guarded, name=name)
            return pattern

        return [
            *(route("", action.slug, partial(self.action_view, action)) for action in self.list_actions),
            *(route("<int:object_id>/", slug, view) for slug, view in self.row_views().items()),
            *super().get_urls(),
        ]

    def allows(self, request: HttpRequest, action: type[Action[Any]]) -> bool:
        return self.has_view_permission(request) and may(request, action.right.permission)

    def buttons(self, request: HttpRequest, row: Model | None) -> list[Link]:
        return self.offered(self.row_actions if row else self.list_actions, request, row)

    def offered(self, actions: Actions, request: HttpRequest, row: Model | None) -> list[Link]:
        visit = Visit.of(request)
        return [
            Link(action.title, cells.url_of(row or self.model, action.slug), action.icon)
            for action in actions
            if self.allows(request, action) and action.is_offered(row, visit)
        ]

    def action_view(
        self, action: type[Action[Any]], request: HttpRequest, object_id: str | None = None
    ) -> HttpResponse:
        if not self.allows(request, action):
            raise PermissionDenied
        row = None if object_id is None else self.visible_row(request, object_id)
        form = action(Visit(request), row)
        outcome, back = form.attempt(), cells.url_of(row or self.model)
        if isinstance(outcome, Panel):
            return self.page(request, row, panels=[outcome], buttons=[Link(_("Go back"), back, "arrow_back")])
        return outcome or self.page(request, row, "action", form=form, title=action.title, back=back, buttons=[])


class LineRowsAdmin(ReadOnlyAdmin):
    """Rows that belong to a line, and are found by it."""

    list_select_related: tuple[str, ...] = ("line",)
    search_fields = ("line__msisdn",)
    search_help_text = _("Number or name")

    def get_search_results(self, request: HttpRequest, rows: QuerySet[Any], term: str) -> tuple[QuerySet[Any], bool]:
        return (self.of_lines(rows, Line.objects.filter(search.lines(term))) if term.strip() else rows), False

    def of_lines(self, rows: QuerySet[Any], lines: QuerySet[Line]) -> QuerySet[Any]:
        return rows.filter(search.among("line", lines))


class AccountRowsAdmin(ReadOnlyAdmin):
    """Rows that belong to a billing account, and are found by its customer or by their own `search_fields`."""

    list_select_related: tuple[str, ...] = ("account__customer",)
    search_fields: tuple[str, ...] = _BY_CUSTOMER_ALONE
    search_help_text = _("Number, name, e-mail or customer number")

    def get_search_results(self, request: HttpRequest, rows: QuerySet[Any], term: str) -> tuple[QuerySet[Any], bool]:
        if not term.strip():
            return rows, False
        customers = Customer.objects.filter(search.customers(term))
        found = search.among("account", BillingAccount.objects.filter(customer__in=customers))
        if self.search_fields != _BY_CUSTOMER_ALONE:
            found |= search.among("pk", super().get_search_results(request, self.model.objects.all(), term)[0])
        return rows.filter(found), False


class JournalAdmin(LineRowsAdmin):
    """A table of millions of rows. It is never counted, and sorted only in ways that an index serves."""

    paginator = InfinitePaginator
    sortable_by = ()
    ordering: tuple[str, ...] = ("-at", "-pk")

    def get_ordering(self, request: HttpRequest) -> tuple[str, ...]:
        return self.ordering if request.GET.get("line") or request.GET.get("q") else ("-pk",)

    def of_lines(self, rows: QuerySet[Any], lines: QuerySet[Line]) -> QuerySet[Any]:
        """Sorting the rows of many lines by time would mean reading them all."""
        found = super().of_lines(rows, lines)
        return found.order_by("-pk") if lines[_MOST_LINES_SORTED:].exists() else found
