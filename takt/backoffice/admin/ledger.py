"""The ledger, top-ups and packages as they were booked."""

from collections.abc import Sequence
from typing import Any

from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from takt.accounts.models import Line
from takt.backoffice.admin.disputes import RecordObjection
from takt.backoffice.admin.documents import DownloadJournal
from takt.backoffice.kit import columns
from takt.backoffice.kit.admins import JournalAdmin
from takt.backoffice.kit.columns import Column, Visit
from takt.backoffice.kit.panels import Panel
from takt.billing.ledger.statement import describe, with_change
from takt.billing.models import Correction, Entry, EntryKind, Holding, TopUp, UsageRecord
from takt.core import formats
from takt.core.queries import OneOf, Query
from takt.tariffs.labels import package_name

_CHANGES: Query[Any] = Query(
    lambda entries: with_change(Entry.objects.filter(OneOf("pk", entries))).values_list("pk", "change")  # type: ignore[misc]
)


def add_changes(entries: Sequence[Any]) -> None:
    """For a page's entries alone: summing before the limit would read every posting of their lines."""
    changes = dict(_CHANGES.all(list(entries))) if entries else {}
    for entry in entries:
        entry.change = changes[entry.pk]


def _purpose(entry: Entry, visit: Visit) -> str:
    return describe(entry, visit.catalogue(entry.line.brand)) if entry.line else entry.get_kind_display()


@admin.register(Entry)
class EntryAdmin(JournalAdmin):
    list_columns = (
        "at",
        "line",
        Column(_("What for"), _purpose),
        columns.actor(_("By"), "by"),
        "reason",
        Column(_("Change in balance"), lambda entry, _visit: entry.change, is_figure=True),
    )
    more_facts = ("key",)
    row_actions = (RecordObjection,)
    list_actions = (DownloadJournal,)
    list_filter = ("kind",)
    shows_traffic = True

    def whose_traffic(self, rows: Sequence[Entry]) -> list[Line | None]:
        return [row.line for row in rows if row.kind == EntryKind.USAGE]

    def prepare(self, rows: Sequence[Any], visit: Visit) -> None:
        add_changes(rows)

    def panels(self, row: Entry, visit: Visit) -> list[Panel | None]:
        postings = [(posting.get_account_display(), posting.amount) for posting in row.postings.order_by("pk")]
        # Usage has no index on its entry alone.
        usage = self.related(UsageRecord, visit, hide_empty=True, line=row.line, entry=row) if row.line else None
        return [
            self.facts(row, visit, is_wide=False),
            Panel(_("Postings"), postings, header=[_("Account"), _("Amount")], is_wide=False),
            usage,
            self.related(Correction, visit, hide_empty=True, entry=row),
        ]


@admin.register(TopUp)
class TopUpAdmin(JournalAdmin):
    list_columns = ("at", "line", "method", "amount")
    more_facts = ("entry",)
    list_filter = ("method",)

    def heading(self, row: TopUp) -> str:
        return f"{row.line} · {formats.euros(row.amount)}"


@admin.register(Holding)
class HoldingAdmin(JournalAdmin):
    list_columns = (
        Column(_("Package"), lambda holding, visit: package_name(holding.package, visit.catalogue(holding.line.brand))),
        "line",
        "starts_at",
        Column(_("Last day"), lambda holding, _visit: holding.last_day),
        columns.state(
            {Holding.Outcome.OPEN: "success", Holding.Outcome.LAPSED: "warning", Holding.Outcome.WAITING: "warning"},
            "outcome",
        ),
        "price",
    )
    more_facts = ("renews", "stopped_at", "bought_on", "is_addition", "entry")
    ordering = ("-number", "-pk")
    list_filter = ("outcome",)

    def panels(self, row: Holding, visit: Visit) -> list[Panel | None]:
        return [self.facts(row, visit), self.related(Correction, visit, hide_empty=True, holding=row)]
