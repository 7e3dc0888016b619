"""What the customer is told when a record crosses a threshold (rules P8, P12, P15, R7, R9, R11)."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import cast

from takt.accounts.messages import Kind, compose
from takt.accounts.models import Message
from takt.billing.usage import limits
from takt.billing.usage.book import LineBook
from takt.core.dates import day_of
from takt.core.money import ZERO, plain
from takt.roaming.regulation import law_on
from takt.tariffs.rating import Held, PartKind, Rating, Subscriber, Usage
from takt.tariffs.rating.states import data_stopped_by, is_throttled
from takt.tariffs.schema import KB, Catalogue, Measure, Service

_THRESHOLDS = ((Decimal("0.8"), Kind.ALLOWANCE_80), (Decimal(1), Kind.ALLOWANCE_USED))
_FIRST_THRESHOLD, _SETUP_FEE = _THRESHOLDS[0][0], PartKind.SETUP_FEE
_ADDITION, _ALLOWANCE, _DATA, _BYTES = PartKind.ADDITION, PartKind.ALLOWANCE, Service.DATA, Measure.DATA


def is_uneventful(book: LineBook, rating: Rating, catalogue: Catalogue, at: datetime) -> bool:
    """A quick look that spares most records `notices`: one running allowance paid, and is short of every threshold."""
    part = rating.parts[0]
    if part.kind is not _ALLOWANCE or part.eu_kb or (len(rating.parts) > 1 and rating.parts[1].kind is not _SETUP_FEE):
        return False
    held = book.holdings[part.holding]
    if part.size_bytes and (
        part.measure != _BYTES or held.reserved or not held.runs_at(at) or catalogue.holdable[held.package].throttle
    ):
        return False
    granted = held.granted.get(measure := cast("Measure", part.measure), ZERO)
    return granted is None or held.used[measure] < granted * _FIRST_THRESHOLD


def notices(
    book: LineBook, usage: Usage, before: Subscriber, rating: Rating, catalogue: Catalogue, at: datetime
) -> Iterator[Message]:
    """For a rating that the book has just applied."""
    line = book.line
    for part in rating.parts:
        if part.kind is _ADDITION:
            yield compose(
                line, Kind.ADDITION_BOUGHT, at=at, package=catalogue.packages[part.name].name, price=part.amount
            )
    has_data_left = False
    for held in rating.holdings:
        if held.runs_at(at):  # A late record's news of a package that has ended would only confuse.
            yield from _about_allowances(book, _as_before(held, before), held, catalogue, usage, at)
            has_data_left = has_data_left or (usage.service is _DATA and held.left(_BYTES) != 0)
    if usage.service is _DATA:
        stopped = data_stopped_by(book.running_at(at), catalogue) if rating.holdings and not has_data_left else None
        if stopped and stopped.runs_at(usage.started_at) and not data_stopped_by(before.holdings, catalogue):
            yield compose(line, Kind.DATA_STOPPED, at=at, package=catalogue.packages[stopped.package].name)
        if before.data_limit:
            yield from _about_cost_limit(book, usage, before, at)


def _as_before(held: Held, before: Subscriber) -> Held:
    for earlier in before.holdings:
        if earlier.number == held.number:
            return earlier
    return held._replace(used={}, eu_used_kb=0)


def _about_cost_limit(book: LineBook, usage: Usage, before: Subscriber, at: datetime) -> Iterator[Message]:
    line = book.line
    limit, spend = before.data_limit, book.spend_for(usage)
    if limit and spend and spend.spent != limit.spent and spend.first_day == limits.first_day_of(line, day_of(at)):
        warn_at = limit.ceiling * limits.rule_for(spend.scope, day_of(usage.started_at)).warn_at_percent / 100
        if limit.spent < warn_at <= spend.spent:
            yield compose(line, Kind.LIMIT_WARNING, at=at, spent=spend.spent, limit=limit.ceiling)
        if limit.spent < limit.ceiling <= spend.spent:
            yield compose(line, Kind.LIMIT_REACHED, at=at, limit=limit.ceiling)


def _about_allowances(
    book: LineBook, before: Held, after: Held, catalogue: Catalogue, usage: Usage, at: datetime
) -> Iterator[Message]:
    line, package = book.line, catalogue.holdable[after.package]
    for measure, used in after.used.items():
        used_before = before.used.get(measure, ZERO)
        if used != used_before and (granted := after.granted.get(measure)):
            for share, kind in _THRESHOLDS:
                if used_before < granted * share <= used:
                    yield compose(line, kind, at=at, package=package.name, measure=measure)
    if package.throttle and is_throttled(after, package) and not is_throttled(before, package):
        gb, kbit = plain(package.throttle.after_gb), package.throttle.kbit
        yield compose(line, Kind.THROTTLED, at=at, package=package.name, gb=gb, kbit=kbit)
    if after.eu_used_kb > before.eu_used_kb:
        law, granted = law_on(day_of(usage.started_at)), after.granted.get(Measure.DATA, ZERO)
        share_kb = law.eu_share_kb(package, granted)
        if share_kb and before.eu_used_kb < share_kb <= after.eu_used_kb and share_kb * KB != granted:
            yield compose(line, Kind.EU_SHARE_USED, at=at, package=package.name, price=law.data_surcharge.price)
