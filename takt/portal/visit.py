"""Who is asking, about which line, under which brand: what every page is framed by."""

from collections.abc import Callable
from functools import cached_property, wraps
from typing import Any, Concatenate, ParamSpec, cast

from django.conf import settings
from django.contrib.auth.decorators import login_required
from django.core.paginator import Page
from django.db.models import Count, QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.http.request import split_domain_port
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from takt.accounts import trail
from takt.accounts.access import list_lines_of
from takt.accounts.models import Line, LineState, Message, User
from takt.billing.calendar import up_to_date
from takt.billing.usage.history import Usage
from takt.core.dates import day_of
from takt.core.queries import Query
from takt.portal import navigation, paging
from takt.tariffs.catalogue.shelf import Shelf
from takt.tariffs.schema import Catalogue

PAGE_SIZE = 40
_LAST_LINE = "portal.line"
_UNREAD = Query(
    lambda line: (
        Message.objects.filter(line=line, read_at=None)
        .values("line")
        .annotate(count=Count("pk"))
        .values_list("count", flat=True)
    )
)

P = ParamSpec("P")
View = Callable[..., HttpResponseBase]


class Visit:
    def __init__(self, request: HttpRequest, *, line_id: int | None = None, brand: str = "") -> None:
        self.request, self.at = request, timezone.now()
        self.today = day_of(self.at)
        self.user = cast(User, request.user)
        self._brand = brand or request.GET.get("brand", "")
        self.line = self._usual_line() if line_id is None else self._named_line(line_id)

    def _named_line(self, line_id: int) -> Line:
        line = next((line for line in self.lines if line.pk == line_id), None)
        if line is None:
            raise Http404
        self._brand = line.brand
        if len(self.lines) > 1 and self.request.session.get(_LAST_LINE) != line.pk:
            self.request.session[_LAST_LINE] = line.pk
        return up_to_date(line, self.at)

    def _usual_line(self) -> Line | None:
        """The one last looked at, or else the first that is still in use, preferably of the host's brand."""
        last = self.request.session.get(_LAST_LINE)
        return min(
            self.lines,
            key=lambda line: (line.pk != last, line.state == LineState.DEACTIVATED, line.brand != self._host_brand),
            default=None,
        )

    @cached_property
    def _host_brand(self) -> str:
        host, _port = split_domain_port(self.request.get_host())
        return settings.PORTAL_BRAND_HOSTS.get(host, "")

    @cached_property
    def lines(self) -> list[Line]:
        return list_lines_of(self.user)

    @cached_property
    def shelf(self) -> Shelf:
        return Shelf()

    @cached_property
    def catalogues(self) -> dict[str, Catalogue]:
        return {brand: self.shelf.catalogue(brand, self.at) for brand in self.shelf.brands}

    @cached_property
    def catalogue(self) -> Catalogue:
        brands = self.shelf.brands
        wishes = (self._brand, self.line.brand if self.line else "", self._host_brand, settings.PORTAL_DEFAULT_BRAND)
        return self.shelf.catalogue(next((brand for brand in wishes if brand in brands), brands[0]), self.at)

    @cached_property
    def unread(self) -> int:
        return (_UNREAD.first(self.line) or 0) if self.line else 0

    @cached_property
    def _sections(self) -> list[navigation.Link]:
        return navigation.sections(self.line) if self.line else []

    @property
    def tabs(self) -> list[navigation.Link]:
        return self._sections[: navigation.TABS]

    @property
    def more(self) -> list[navigation.Link]:
        return self._sections[navigation.TABS :]

    @property
    def posted(self) -> Any:
        """What to bind a form to."""
        return self.request.POST if self.request.method == "POST" else None

    @property
    def can_top_up(self) -> bool:
        return self.line is not None and navigation.can_top_up(self.line)

    def page_of(self, rows: "QuerySet[Any] | Usage") -> "Page[Any]":
        return paging.page_of(rows, PAGE_SIZE, self.request.GET.get("page", ""))

    def render(self, template: str, section: str = "", **context: object) -> HttpResponse:
        return render(self.request, f"portal/{template}.html", {"visit": self, "section": section, **context})


class LineVisit(Visit):
    """A signed-in customer at one of their own lines, which is up to date."""

    line: Line

    @property
    def by(self) -> str:
        return trail.actor(self.user)

    def url(self, name: str, *args: object) -> str:
        return reverse(f"portal:{name}", args=[self.line.pk, *args])

    def go_to(self, name: str) -> HttpResponse:
        return redirect(self.url(name))


def at_brand(request: HttpRequest, brand: str) -> Visit:
    """For a public page with the brand in its address."""
    visit = Visit(request, brand=brand)
    if brand not in visit.shelf.brands:
        raise Http404
    return visit


def _with_visit(view: Callable[Concatenate[LineVisit, P], HttpResponseBase]) -> View:
    @wraps(view)
    def with_visit(request: HttpRequest, line_id: int, *args: P.args, **kwargs: P.kwargs) -> HttpResponseBase:
        return view(LineVisit(request, line_id=line_id), *args, **kwargs)

    return with_visit


def line_page(view: Callable[Concatenate[LineVisit, P], HttpResponseBase]) -> View:
    """For each page under /lines/<id>/. Another customer's line is not found."""
    return never_cache(login_required(_with_visit(view)))


def line_action(view: Callable[Concatenate[LineVisit, P], HttpResponseBase]) -> View:
    """Likewise for a button with no page of its own, to which signing in could not return."""
    return never_cache(login_required(require_POST(_with_visit(view)), redirect_field_name=None))
