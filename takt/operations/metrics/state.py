"""Gauges read from the database at each scrape. None reads usage records or the ledger, which grow without end."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from typing import Any

from django.db.models import Count, Min, Q, QuerySet, Sum
from prometheus_client import Metric
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily

from takt.accounts.models import BillingAccount, Identification, Line, LineState
from takt.bank.models import Movement
from takt.billing import calendar
from takt.billing.models import ChargingSession, Dispute, HeldRecord, ImportRun, Order, Rerating, Upload
from takt.cards.models import Payment as CardPayment
from takt.core.dates import DAY
from takt.outbox.models import Channel, Delivery
from takt.outbox.models import State as DeliveryState


def collect(now: datetime) -> Iterator[Metric]:
    for part in (_calendar, _held, _imports, _outbox, _online, _jobs, _for_staff):
        yield from part(now)
    yield _counts("lines", "Lines.", Line.objects.all(), "state", LineState.values)


def _calendar(now: datetime) -> Iterator[Metric]:
    overdue = Line.objects.filter(due_at__lte=now)
    yield gauge("calendar_overdue_lines", "Lines with something due.", overdue.count())
    yield _oldest("calendar_lag_seconds", "How long the most overdue line has waited.", overdue, "due_at", now)
    last_run = calendar.last_run()
    since = _seconds(last_run, now) if last_run else float("inf")
    yield gauge("calendar_last_run_age_seconds", "Time since the calendar ran; infinite if it never has.", since)


def _held(now: datetime) -> Iterator[Metric]:
    waiting = HeldRecord.objects.filter(state=HeldRecord.State.WAITING)
    rows = waiting.values_list("code").annotate(Count("pk"), Min("held_at")).order_by()
    counts = dict.fromkeys(HeldRecord.Code.values, 0) | {code: count for code, count, _at in rows}
    yield _labelled("held_records", "Usage records that wait for staff.", "cause", counts)
    oldest = min((at for _code, _count, at in rows), default=now)
    yield gauge("held_records_oldest_age_seconds", "How long the oldest has waited.", _seconds(oldest, now))


def _imports(now: datetime) -> Iterator[Metric]:
    recent = Q(started_at__gte=now - DAY)
    outcomes = {"rated": "rated", "duplicate": "duplicates", "held": "held"}
    states = {
        "unfinished": Q(finished_at=None, error=""),
        "failed": ~Q(error=""),
        "done": Q(finished_at__isnull=False, error=""),
    }
    found = ImportRun.objects.aggregate(
        **{f"{outcome}_records": Sum(field, default=0) for outcome, field in outcomes.items()},
        **{state: Count("pk", filter=recent & rows) for state, rows in states.items()},
    )
    records = CounterMetricFamily("takt_imported_records", "Records that imports have read.", labels=["outcome"])
    for outcome in outcomes:
        records.add_metric([outcome], found[f"{outcome}_records"])
    yield records
    yield _labelled("imports", "Imports begun in the last 24 hours.", "state", {key: found[key] for key in states})


def _outbox(now: datetime) -> Iterator[Metric]:
    channels = Channel.values
    waiting = Delivery.objects.filter(state=DeliveryState.WAITING)
    yield _counts("outbox_waiting", "Deliveries not yet made.", waiting, "channel", channels)
    yield _oldest("outbox_oldest_age_seconds", "How long the oldest has waited.", waiting, "created_at", now)
    # A code that failed has expired, and staff can do nothing about it.
    failed = Delivery.objects.filter(state=DeliveryState.FAILED).exclude(message=None, order=None)
    yield _counts("outbox_failed", "Deliveries that were given up and wait for staff.", failed, "channel", channels)


def _online(now: datetime) -> Iterator[Metric]:
    sessions = ChargingSession.objects.filter(closed_at=None)
    yield gauge("online_sessions_open", "Online charging sessions that are open.", sessions.count())
    silent = sessions.filter(expires_at__lte=now)
    yield gauge("online_sessions_expired", "Those of them that are past their time.", silent.count())


def _jobs(now: datetime) -> Iterator[Metric]:
    states = [Upload.State.WAITING, Upload.State.RUNNING]
    uploads = Upload.objects.filter(state__in=states)
    yield _counts("uploads", "Uploaded files that are not yet imported.", uploads, "state", states)
    yield _oldest("uploads_oldest_age_seconds", "How long ago the oldest came.", uploads, "uploaded_at", now)
    reratings = Rerating.objects.filter(state__in=[Rerating.State.CALCULATING, Rerating.State.BOOKING])
    yield gauge("reratings_running", "Re-ratings that workers have yet to finish.", reratings.count())
    payments = CardPayment.objects.filter(check_at__lte=now)
    yield _oldest("card_checks_lag_seconds", "How overdue a check with the provider is.", payments, "check_at", now)


def _for_staff(now: datetime) -> Iterator[Metric]:
    unmatched = Movement.objects.filter(state__in=[Movement.State.NEW, Movement.State.WAITING])
    yield gauge("unmatched_payments", "Bank movements that wait for staff.", unmatched.count())
    parked = BillingAccount.objects.exclude(parked="")
    yield gauge("parked_invoices", "Accounts whose invoice could not be issued.", parked.count())
    queues: dict[str, QuerySet[Any]] = {
        "identifications": Identification.objects.filter(state=Identification.State.WAITING),
        "orders": Order.objects.filter(state=Order.State.WAITING),
        "objections": Dispute.objects.filter(closed_at=None),
    }
    yield _labelled("open_cases", "Customers' cases.", "kind", {kind: rows.count() for kind, rows in queues.items()})


def gauge(name: str, meaning: str, value: float) -> Metric:
    return GaugeMetricFamily(f"takt_{name}", meaning, value=value)


def _labelled(name: str, meaning: str, label: str, values: Mapping[str, float]) -> Metric:
    family = GaugeMetricFamily(f"takt_{name}", meaning, labels=[label])
    for key, value in values.items():
        family.add_metric([str(key)], value)
    return family


def _counts(name: str, meaning: str, rows: QuerySet[Any], field: str, keys: Iterable[str]) -> Metric:
    """Every key is there from the start, as an alert cannot see a series rise that did not exist."""
    found = dict(rows.values_list(field).annotate(Count("pk")).order_by())
    return _labelled(name, meaning, field, dict.fromkeys(keys, 0) | found)


def _oldest(name: str, meaning: str, rows: QuerySet[Any], field: str, now: datetime) -> Metric:
    return gauge(name, meaning, _seconds(rows.aggregate(oldest=Min(field))["oldest"] or now, now))


def _seconds(since: datetime, now: datetime) -> float:
    return max(now.timestamp() - since.timestamp(), 0)
