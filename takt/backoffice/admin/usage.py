"""Priced records, and why each cost what it did."""

from collections.abc import Sequence
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from unfold.paginator import InfinitePaginator

from takt.accounts.models import Line
from takt.backoffice.admin.disputes import RecordObjection
from takt.backoffice.kit import cells
from takt.backoffice.kit.admins import JournalAdmin, ReadOnlyAdmin
from takt.backoffice.kit.columns import Column, Visit
from takt.backoffice.kit.panels import Panel
from takt.billing.models import Correction, UsageRecord
from takt.billing.usage import history
from takt.core import formats
from takt.tariffs.explanations import Reason
from takt.tariffs.labels import country_name
from takt.tariffs.numbers import display


def _remarks(record: UsageRecord, visit: Visit) -> str:
    view = history.view(record, visit.shelf)
    marks = [
        cells.badge(_("from a package"), "info") if view.is_included else "",
        cells.badge(_("assumed"), "warning") if any(reason.assumed for reason in view.explanation.reasons) else "",
        cells.badge(_("corrected")) if view.adjustments else "",
    ]
    return format_html("{} {} {}", *marks) if any(marks) else ""


@admin.register(UsageRecord)
class UsageRecordAdmin(JournalAdmin):
    list_columns = (
        "started_at",
        "line",
        "service",
        Column(_("Other party"), lambda record, _visit: cells.unbroken(display(record.other_party) or cells.NOTHING)),
        Column(_("Quantity"), lambda record, _visit: history.quantity_of(record)),
        Column(_("Country"), lambda record, _visit: country_name(record.country)),
        Column(_("Remarks"), _remarks),
        "charge",
    )
    shows_traffic = True
    row_actions = (RecordObjection,)
    more_facts = ("provider_price", "version", "entry", "source", "external_id", "network", "received_at")
    ordering = ("-started_at", "-pk")
    list_filter = ("service",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).select_related("line__customer")

    def prepare(self, rows: Sequence[Any], visit: Visit) -> None:
        history.fetch_corrections(rows)

    def heading(self, row: UsageRecord) -> str:
        return f"{row.get_service_display()} · {formats.moment(row.started_at)}"

    def panels(self, row: UsageRecord, visit: Visit) -> list[Panel | None]:
        explanation = history.view(row, visit.shelf).explanation
        rows = [(reason.text, _source(reason), reason.amount) for reason in explanation.reasons]
        notes = [" · ".join(explanation.facts)] if explanation.facts else []
        if any(reason.assumed for reason in explanation.reasons):
            notes.append(
                gettext("An assumed figure is printed in no price list. The catalogue check gives the reason.")
            )
        total = (format_html("<strong>{}</strong>", _("Total")), " ", explanation.total)
        return [
            Panel(
                _("Why it cost this"), [*rows, total], header=[_("Explanation"), _("Clause"), _("Amount")], notes=notes
            ),
            self.related(Correction, visit, hide_empty=True, record=row),
            self.facts(row, visit),
        ]


def _source(reason: Reason) -> str:
    return format_html("{} {}", reason.clause, cells.badge(_("assumed"), "warning") if reason.assumed else "")


@admin.register(Correction)
class CorrectionAdmin(ReadOnlyAdmin):
    list_columns = (
        "at",
        Column(_("Line"), lambda correction, _visit: (correction.record or correction.holding).line),
        "kind",
        Column(_("Concerns"), lambda correction, _visit: correction.record or correction.holding),
        Column(_("Ledger entry"), lambda correction, _visit: correction.entry),
        "amount",
    )
    list_select_related = ("record__line", "holding__line", "entry")
    paginator = InfinitePaginator
    sortable_by = ()
    shows_traffic = True

    def whose_traffic(self, rows: Sequence[Correction]) -> list[Line]:
        return [row.record.line for row in rows if row.record]

    def heading(self, row: Correction) -> str:
        return f"{row.get_kind_display()} · {formats.euros(row.amount)}"
