"""A line's usage as people read it, on screen, in exports and in the API (rule D1)."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cache
from typing import Any, TypeVar

from django.db.models import Prefetch, Q, QuerySet

from takt.accounts.models import Line
from takt.billing.models import Correction, UsageRecord
from takt.core import formats
from takt.core.dates import end_of, start_of
from takt.core.queries import OneOf, Query
from takt.tariffs.catalogue.shelf import Shelf
from takt.tariffs.explanations import Explanation, explain
from takt.tariffs.labels import SERVICES
from takt.tariffs.numbers import display
from takt.tariffs.rating import PartKind
from takt.tariffs.schema import NumberClass, Service

T = TypeVar("T")

_FREE = Q(charge=0) & (
    Q(number_class__in=(NumberClass.FREE, NumberClass.EMERGENCY))
    | Q(service__in=(Service.CALL, Service.INCOMING), explanation__contains=[{"k": PartKind.FREE.value}])
)
"""What an allowance paid for is not free."""
_CORRECTIONS = "fetched_corrections"
_CORRECTIONS_OF = Query(lambda records: Correction.objects.filter(OneOf("record", records)).order_by("pk"))
_LAST_THREE_DIGITS = re.compile(r"\d(?=(?:\D*\d){0,2}\D*$)")


@dataclass(frozen=True)
class Adjustment:
    """A later change to the charge. The explanation already includes it."""

    at: datetime
    label: str
    amount: Decimal


@dataclass(frozen=True)
class UsageView:
    record: UsageRecord
    other_party: str
    """For people: 0664 1234xxx."""
    other_number: str
    """For programs: +436641234xxx."""
    quantity: str
    is_included: bool
    """An allowance paid for some of it."""
    explanation: Explanation
    adjustments: list[Adjustment]

    @property
    def service(self) -> str:
        return service_of(self.record)


def usage_of(
    line: Line, *, first_day: date | None = None, last_day: date | None = None, service: str = "", country: str = ""
) -> QuerySet[UsageRecord]:
    """The latest first, without free and emergency calls or network log-ons. `country` is where the line was."""
    return with_corrections(shown(line.usage.filter(**_conditions(first_day, last_day, service, country))))


class Usage:
    """The records of `usage_of` for a page, by prepared statements. Like a query set, it is sliced and counted."""

    def __init__(
        self,
        line: Line,
        *,
        first_day: date | None = None,
        last_day: date | None = None,
        service: str = "",
        country: str = "",
    ) -> None:
        self._conditions = {"line": line, **_conditions(first_day, last_day, service, country)}

    def __getitem__(self, part: slice) -> list[UsageRecord]:
        skip = part.start or 0
        query = _query(tuple(self._conditions), QuerySet.all)
        records = query.part(*self._conditions.values(), skip=skip, most=part.stop - skip)
        fetch_corrections(records)
        return records

    def __len__(self) -> int:
        return shown(UsageRecord.objects.filter(**self._conditions)).count()

    def summed(self, grouping: Callable[[QuerySet[UsageRecord]], QuerySet[Any, T]]) -> list[T]:
        """The rows that `grouping` makes of them. It must be the same function each time, and no lambda."""
        return _query(tuple(self._conditions), grouping).all(*self._conditions.values())


@cache
def _query(lookups: tuple[str, ...], refine: Callable[[Any], QuerySet[Any, Any]]) -> Query[Any]:
    return Query(lambda *values: refine(shown(UsageRecord.objects.filter(*zip(lookups, values, strict=True)))))


def _conditions(first_day: date | None, last_day: date | None, service: str, country: str) -> dict[str, object]:
    wanted = {
        "started_at__gte": start_of(first_day) if first_day and first_day > date.min else None,
        "started_at__lt": end_of(last_day) if last_day and last_day < date.max else None,
        "service": service,
        "country": country.upper(),
    }
    return {lookup: value for lookup, value in wanted.items() if value}


def shown(records: QuerySet[UsageRecord]) -> QuerySet[UsageRecord]:
    """Those that `usage_of` lists, in its order."""
    return records.exclude(service=Service.ATTACH).exclude(_FREE).order_by("-started_at", "-pk")


def with_corrections(records: QuerySet[UsageRecord]) -> QuerySet[UsageRecord]:
    """For `view`. As plain lists, since Django would otherwise build a query set for each record."""
    return records.prefetch_related(Prefetch("corrections", to_attr=_CORRECTIONS))


def fetch_corrections(records: Sequence[UsageRecord]) -> None:
    """As `with_corrections`, for records that are at hand."""
    found = _CORRECTIONS_OF.all(list(records)) if records else []
    for record in records:
        setattr(record, _CORRECTIONS, [correction for correction in found if correction.record_id == record.pk])


def other_party_of(record: UsageRecord, *, for_programs: bool = False) -> str:
    """The other party's number, as far as the customer may see it."""
    if record.is_anonymised:
        return ""
    number = record.other_party if for_programs else display(record.other_party)
    is_short = record.service != Service.INCOMING and not record.other_party.startswith("+")
    declared_at = record.line.customer.co_users_informed_at
    if is_short or record.number_class == NumberClass.PREMIUM or (declared_at and record.started_at >= declared_at):
        return number
    return _LAST_THREE_DIGITS.sub("x", number)


def view(record: UsageRecord, shelf: Shelf) -> UsageView:
    explanation = explain(
        record.as_usage(),
        record.parts,
        shelf.version(record.version_id).catalogue,
        zone=record.zone,
        number_class=record.number_class,
        destination=record.destination,
    )
    return UsageView(
        record=record,
        other_party=other_party_of(record),
        other_number=other_party_of(record, for_programs=True),
        quantity=quantity_of(record),
        is_included=any(reason.kind is PartKind.ALLOWANCE for reason in explanation.reasons),
        explanation=explanation,
        adjustments=[Adjustment(c.at, c.get_kind_display(), c.amount.amount) for c in _corrections(record)],
    )


def _corrections(record: UsageRecord) -> list[Correction]:
    fetched: list[Correction] | None = getattr(record, _CORRECTIONS, None)
    return list(record.corrections.all()) if fetched is None else fetched


def is_included(record: UsageRecord) -> bool:
    return any(part.kind is PartKind.ALLOWANCE for part in record.parts)


def service_of(record: UsageRecord) -> str:
    """`get_service_display` would translate the names of all services to find one."""
    return str(SERVICES[Service(record.service)])


def quantity_of(record: UsageRecord) -> str:
    if record.service in (Service.CALL, Service.INCOMING):
        return formats.duration(record.seconds)
    return formats.volume(record.size_bytes) if record.service == Service.DATA else ""
