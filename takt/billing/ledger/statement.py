"""A line's ledger as its customer reads it."""

from django.db.models import OuterRef, Q, QuerySet, Subquery, Sum

from takt.accounts.models import Line
from takt.billing.models import Entry
from takt.billing.models.ledger import LINE_ACCOUNTS
from takt.tariffs import labels
from takt.tariffs.schema import Catalogue, Fee


def with_change(entries: QuerySet[Entry]) -> QuerySet[Entry]:
    """Adds `change`: what each entry did to its line's balance."""
    return entries.annotate(change=Sum("postings__amount", filter=Q(postings__account__in=LINE_ACCOUNTS), default=0))


def entries_of(line: Line) -> QuerySet[Entry]:
    """The latest first, each with its `change`. As a subquery, that is summed only for the rows of a page."""
    change = with_change(Entry.objects.filter(pk=OuterRef("pk"))).values_list("change")  # type: ignore[misc]
    return Entry.objects.filter(line=line).annotate(change=Subquery(change)).order_by("-at", "-pk")


def describe(entry: Entry, catalogue: Catalogue) -> str:
    """What it was for. The reason that staff gave is theirs, and no part of it."""
    if entry.subject in catalogue.holdable:
        return f"{entry.get_kind_display()}: {labels.package_name(entry.subject, catalogue)}"
    if entry.subject in set(Fee):
        return f"{entry.get_kind_display()}: {labels.FEES[Fee(entry.subject)]}"
    return entry.get_kind_display()
