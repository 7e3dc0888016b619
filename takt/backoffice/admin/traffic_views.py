"""Who has looked at whose traffic data."""

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from takt.backoffice.kit import columns
from takt.backoffice.kit.admins import JournalAdmin
from takt.backoffice.models import TrafficView
from takt.core import formats


@admin.register(TrafficView)
class TrafficViewAdmin(JournalAdmin):
    list_columns = ("at", columns.actor(_("By"), "by"), "line", "path")
    search_help_text = _("Number or name of the customer, or a member of staff's user name")

    def get_search_results(
        self, request: HttpRequest, rows: QuerySet[TrafficView], term: str
    ) -> tuple[QuerySet[TrafficView], bool]:
        return rows.filter(by=f"staff:{term.strip()}") | super().get_search_results(request, rows, term)[0], False

    def heading(self, row: TrafficView) -> str:
        return formats.moment(row.at)
