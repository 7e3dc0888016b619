"""The search box, and the page that it leads to: all about one customer, where a support call starts."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import URLPattern, path
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from takt.accounts.models import BillingAccount, Customer, Document, Identification, Line, LineState
from takt.backoffice import search, timeline
from takt.backoffice.admin import customers, details, joining, privacy
from takt.backoffice.admin.lines import LineAdmin
from takt.backoffice.kit import cells
from takt.backoffice.kit.admins import ReadOnlyAdmin
from takt.backoffice.kit.columns import Column, Visit
from takt.backoffice.kit.panels import Menu, Panel
from takt.backoffice.kit.permissions import may
from takt.billing.calendar import up_to_date
from takt.billing.models import Invoice
from takt.core.grouping import grouped
from takt.core.queries import OneOf, Query

LINES_IN_FULL = 3
_LINES_LISTED = 50
_OWNED = (BillingAccount, Identification, Document)
_LINES = Query(lambda customer: Line.objects.filter(customer=customer).select_related("account"))
_NUMBERS = Query(lambda customers: Line.objects.filter(OneOf("customer", customers)).only("customer", "msisdn"))
_ACCOUNTS = Query(lambda customer: BillingAccount.objects.filter(customer=customer).order_by("pk"))


class Section(NamedTuple):
    panels: Sequence[Panel | None]
    title: str = ""
    menus: Sequence[Menu] = ()


@admin.register(Customer)
class CustomerAdmin(ReadOnlyAdmin):
    list_columns = (
        customers.NUMBER,
        Column(_("Name"), lambda customer, _visit: customers.name_of(customer), "last_name"),
        Column(_("Lines"), lambda customer, _visit: cells.stacked(map(cells.shown, _listed_lines(customer)))),
        "birth_date",
        "email",
        customers.ADDRESS,
    )
    list_actions = (joining.RegisterCustomer,)
    row_actions = (details.CheckPassword,)
    row_menus = {
        _("Access"): (details.SetPassword, customers.GivePasswordLink, privacy.RemoveSecondFactor),
        _("Details"): (details.ChangeContact, details.ChangeRegistered, details.SetConsents, joining.UploadIdentity),
        _("New line"): (joining.OpenPrepaidLine, joining.Apply),
        _("Privacy"): (privacy.ExportData, privacy.EraseData),
    }
    page_select_related = ("user",)
    list_filter = ("is_business",)
    search_fields = ("last_name",)
    search_help_text = _("Number, name, e-mail, customer number, SIM number or invoice number")

    def prepare(self, rows: Sequence[Customer], visit: Visit) -> None:
        """Prefetching would build a query set for each customer."""
        lines = grouped(_NUMBERS.all([row.pk for row in rows]), lambda line: line.customer_id)
        for row in rows:
            vars(row)["listed_lines"] = sorted(lines[row.pk], key=lambda line: line.pk)

    def get_search_results(self, request: HttpRequest, rows: QuerySet[Any], term: str) -> tuple[QuerySet[Any], bool]:
        if not term.strip():
            return rows, False
        found = search.customers(term)
        if may(request, "billing.view_invoice"):
            found |= search.invoiced(term)
        return rows.filter(found), False

    def get_urls(self) -> list[URLPattern]:
        find = path("find/", self.admin_site.admin_view(require_safe(self.find)), name="accounts_customer_find")
        return [find, *super().get_urls()]

    def find(self, request: HttpRequest) -> HttpResponse:
        """A single hit opens at once, and anything else as a list. Whoever may see only lines finds lines."""
        term = request.GET.get("q", "").replace("\0", "").strip()
        finder = self if self.has_view_permission(request) else self._lines
        if not finder.has_view_permission(request):
            raise PermissionDenied
        hits = list(finder.get_search_results(request, finder.model.objects.only("pk"), term)[0][:2]) if term else []
        if len(hits) != 1:
            return HttpResponseRedirect(cells.url_of(finder.model, q=term))
        hit = hits[0]
        has_several = finder is self and len(_LINES.part(hit, most=2)) > 1
        named = list(hit.lines.filter(search.lines(term))[:2]) if has_several else []
        return HttpResponseRedirect(cells.url_of(hit, line=named[0].pk) if len(named) == 1 else cells.url_of(hit))

    @property
    def _lines(self) -> LineAdmin:
        lines = self.admin_site.get_model_admin(Line)
        assert isinstance(lines, LineAdmin)
        return lines

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.method == "POST":
            raise PermissionDenied
        customer, visit = self.visible_row(request, object_id), Visit.of(request)
        lines = _in_order(customer, request.GET.get("line")) if self._lines.has_view_permission(request) else []
        in_full = [self._section(up_to_date(line, visit.now), visit) for line in lines[:LINES_IN_FULL]]
        accounts = _ACCOUNTS.all(customer)
        rest = [
            *(self.related(Invoice, visit, most=4, hide_empty=True, account=account) for account in accounts),
            *self.related_if_any(_OWNED, visit, customer=customer),
            timeline.panel(lines, visit),
        ]
        listed = self.related(Line, visit, most=_LINES_LISTED, customer=customer) if len(lines) != 1 else None
        sections = [
            Section([*customers.panels(customer, visit), listed]),
            *in_full,
            Section(rest, str(_("Account and history")) if any(rest) else ""),
        ]
        menus = [Menu(text, self.offered(actions, request, customer)) for text, actions in self.row_menus.items()]
        return self.page(request, customer, "customer", sections=sections, menus=menus)

    def _section(self, line: Line, visit: Visit) -> Section:
        lines = self._lines
        menus = [Menu(text, lines.offered(actions, visit.request, line)) for text, actions in lines.row_menus.items()]
        return Section(lines.standing(line, visit), cells.shown(line), menus)


def _in_order(customer: Customer, asked_for: str | None) -> list[Line]:
    """The line that was searched for, then those in use."""
    return sorted(
        _LINES.all(customer),
        key=lambda line: (str(line.pk) != asked_for, line.state == LineState.DEACTIVATED, line.pk),
    )


def _listed_lines(customer: Customer) -> Iterable[Line]:
    prepared: list[Line] | None = vars(customer).get("listed_lines")
    return customer.lines.all() if prepared is None else prepared
