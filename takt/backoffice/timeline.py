"""Usage, money, messages and actions of some lines as one list, the latest first.

A page reads one page's worth from each source and merges them. The next goes on from the last row shown, so its
cost does not grow with its depth, and rows that arrive meanwhile shift nothing.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from django.core import signing
from django.db.models import Model, Q, QuerySet
from django.utils.http import urlencode
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext, pgettext_lazy
from django_stubs_ext import StrOrPromise

from takt.accounts.messages import text_of
from takt.accounts.models import Event, Line, Message
from takt.backoffice import traffic, words
from takt.backoffice.admin.history import action_in_words
from takt.backoffice.admin.ledger import add_changes
from takt.backoffice.kit import cells
from takt.backoffice.kit.columns import Visit
from takt.backoffice.kit.panels import Link, Panel
from takt.backoffice.kit.permissions import may
from takt.billing.ledger.statement import describe
from takt.billing.models import Entry, UsageRecord
from takt.billing.models.ledger import EntryKind
from takt.billing.usage import history
from takt.core.markup import markup
from takt.core.queries import Query
from takt.tariffs.labels import country_name

PAGE_SIZE = 25
ANCHOR = "timeline"
_SALT = "takt.backoffice.timeline"


class Told(NamedTuple):
    what: str
    details: str = ""
    by: str = ""
    amount: object = " "


class Place(NamedTuple):
    """A row's place in the order of all rows."""

    at: datetime
    rank: int
    pk: int


@dataclass(frozen=True)
class Source:
    key: str
    title: StrOrPromise
    icon: str
    model: type[Model]
    rows: Callable[[Sequence[Line]], QuerySet[Any]]
    tell: Callable[[Any, Visit], Told]
    time_field: str = "at"

    def is_visible(self, visit: Visit) -> bool:
        opts, request = self.model._meta, visit.request
        may_view = may(request, f"{opts.app_label}.view_{opts.model_name}")
        return may_view and (self.model is not UsageRecord or traffic.may_see(request))

    def latest(self, lines: Sequence[Line], before: Place | None) -> list[tuple[Place, Any]]:
        rank, by_key = SOURCES.index(self), {line.pk: line for line in lines}
        if before or len(lines) != 1:
            found = list(self._in_order(lines, before)[: PAGE_SIZE + 1])
        else:
            found = self._first_page.part(lines[0], most=PAGE_SIZE + 1)
        for row in found:
            row.line = by_key[row.line_id]
        return [(Place(getattr(row, self.time_field), rank, row.pk), row) for row in found]

    @cached_property
    def _first_page(self) -> Query[Any]:
        """Of a customer with one line, which is what most searches open."""
        return Query(lambda line: self._in_order([line], None))

    def _in_order(self, lines: Sequence[Line], before: Place | None) -> QuerySet[Any]:
        rank, time, rows = SOURCES.index(self), self.time_field, self.rows(lines)
        if before:
            rows = rows.filter(**{f"{time}__lt" if rank > before.rank else f"{time}__lte": before.at})
            if rank == before.rank:
                rows = rows.exclude(Q(**{time: before.at}), pk__gte=before.pk)
        return rows.order_by(f"-{time}", "-pk")


def _of(lines: Sequence[Line]) -> Q:
    return Q(line=lines[0]) if len(lines) == 1 else Q(line__in=lines)


def _usage(record: UsageRecord, _visit: Visit) -> Told:
    package = str(_("from a package")) if history.is_included(record) else ""
    facts = (history.other_party_of(record), history.quantity_of(record), country_name(record.country), package)
    return Told(history.service_of(record), " · ".join(filter(None, facts)), amount=-record.charge)


def _entries(lines: Sequence[Line]) -> QuerySet[Entry]:
    """Without the bookings of usage, whose records tell it better."""
    return Entry.objects.filter(_of(lines)).exclude(kind=EntryKind.USAGE)


def _entry(entry: Any, visit: Visit) -> Told:
    return Told(describe(entry, visit.catalogue(entry.line.brand)), entry.reason, entry.by, entry.change)


def _event(event: Event, visit: Visit) -> Told:
    details = cells.stacked(filter(None, [event.reason, words.summary(event.details, event.line, visit)]))
    return Told(action_in_words(event.action), details, event.by)


SOURCES = (
    Source(
        "usage",
        _("Usage"),
        "call",
        UsageRecord,
        lambda lines: history.shown(UsageRecord.objects.filter(_of(lines))),
        _usage,
        "started_at",
    ),
    Source("money", _("Money"), "euro", Entry, _entries, _entry),
    Source(
        "messages",
        _("Messages"),
        "sms",
        Message,
        lambda lines: Message.objects.filter(_of(lines)),
        lambda message, _visit: Told(pgettext("timeline", "Message"), text_of(message)),
    ),
    Source(
        "actions",
        pgettext_lazy("timeline", "Actions"),
        "history",
        Event,
        lambda lines: Event.objects.filter(_of(lines)),
        _event,
    ),
)


def panel(lines: Sequence[Line], visit: Visit) -> Panel | None:
    """The page that the request's `only` and `before` ask for. Showing usage is logged."""
    query = visit.request.GET
    visible = [source for source in SOURCES if source.is_visible(visit)]
    if not (lines and visible):
        return None
    only = next((source for source in visible if source.key == query.get("only")), None)
    before = _place(query.get("before", ""))
    found = [row for source in ([only] if only else visible) for row in source.latest(lines, before)]
    page = sorted(found, key=lambda pair: pair[0], reverse=True)[:PAGE_SIZE]
    rows = [row for _at, row in page]
    if watched := {row.line for row in rows if isinstance(row, UsageRecord) or traffic.tells_of_travel(row)}:
        traffic.log_view(visit.request, watched)
    add_changes([row for row in rows if isinstance(row, Entry)])

    numbers = {line.pk: cells.unbroken(str(line)) for line in lines}
    scope = {"line": query.get("line", ""), "only": only.key if only else ""}
    tabs = [(_("All"), ""), *((source.title, source.key) for source in visible)]
    links = [
        Link(cells.strong(title) if key == scope["only"] else title, _url(scope | {"only": key})) for title, key in tabs
    ]
    notes: list[StrOrPromise] = [_paging(scope, before, page[-1][0] if len(found) > PAGE_SIZE else None)]
    if SOURCES[0] not in visible:
        notes.append(_("Usage and its charges are left out: you may not see traffic data."))
    return Panel(
        _("Timeline"),
        [_cells(SOURCES[place.rank], place, row, numbers[row.line_id], visit) for place, row in page],
        header=[_("Time"), _("Line"), pgettext_lazy("timeline", "What"), _("Details"), _("By"), _("Amount")],
        links=links,
        notes=[note for note in notes if note],
        if_empty=_("Nothing yet."),
        anchor=ANCHOR,
    )


def _cells(source: Source, place: Place, row: Any, number: str, visit: Visit) -> list[object]:
    told = source.tell(row, visit)
    what = markup(
        '<span class="bo-what"><span class="material-symbols-outlined" aria-hidden="true">{}</span>{}</span>',
        source.icon,
        cells.link(cells.url_of(row), told.what),
    )
    return [
        place.at,
        number,
        what,
        told.details or " ",
        cells.actor(told.by) or " ",
        told.amount,
    ]


def _paging(scope: dict[str, str], before: Place | None, last: Place | None) -> str:
    links = [cells.link(_url(scope), _("Back to the latest"))] if before else []
    if last:
        cursor = signing.Signer(salt=_SALT).sign_object([last.at.isoformat(), last.rank, last.pk])
        links.append(cells.link(_url(scope | {"before": cursor}), _("Older")))
    return cells.stacked(links)


def _place(cursor: str) -> Place | None:
    """A damaged link leads to the latest rows."""
    try:
        at, rank, pk = signing.Signer(salt=_SALT).unsign_object(cursor)
    except signing.BadSignature:
        return None
    return Place(datetime.fromisoformat(at), rank, pk)


def _url(query: dict[str, str]) -> str:
    return f"?{urlencode({name: value for name, value in query.items() if value})}#{ANCHOR}"
