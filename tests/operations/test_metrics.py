import math
import re

import pytest
import yaml
from django.db import connection
from django.test.utils import CaptureQueriesContext

from takt.accounts.models import Line, Message
from takt.billing import calendar
from takt.billing.models import HeldRecord, ImportRun, Upload
from takt.config.database import DatabaseUnavailable
from takt.outbox.models import Delivery
from tests.config.processes import CHECKOUT
from tests.operations.serving import samples
from tests.support import make_line, when

NOW = "2018-06-04 12:00"


@pytest.fixture
def scrape(db, client, time_machine):
    time_machine.move_to(when(NOW), tick=False)
    return lambda: samples(client.get("/metrics").text)


def test_the_calendars_lag_is_that_of_the_most_overdue_line(scrape):
    assert scrape()[("takt_calendar_lag_seconds",)] == 0
    assert math.isinf(scrape()[("takt_calendar_last_run_age_seconds",)])

    for due in ("11:30", "11:55", "12:01"):
        Line.objects.filter(pk=make_line().pk).update(due_at=when(f"2018-06-04 {due}"))
    calendar.note_run(when("2018-06-04 11:58"))

    found = scrape()
    assert found[("takt_calendar_lag_seconds",)] == 30 * 60
    assert found[("takt_calendar_overdue_lines",)] == 2
    assert found[("takt_calendar_last_run_age_seconds",)] == 2 * 60
    assert found["takt_lines", "active"] == 3


def test_held_records_are_counted_by_cause_while_they_wait(scrape):
    rows = [("no_price", "waiting", "11:00"), ("no_price", "waiting", "11:30"), ("conflict", "booked", "09:00")]
    for digest, (code, state, time) in enumerate(rows):
        HeldRecord.objects.create(digest=digest, cells={}, code=code, state=state, held_at=when(f"2018-06-04 {time}"))

    found = scrape()
    assert (found["takt_held_records", "no_price"], found["takt_held_records", "conflict"]) == (2, 0)
    assert found[("takt_held_records_oldest_age_seconds",)] == 3600


def test_imports_uploads_and_deliveries_are_counted_by_state(scrape):
    earlier, line = when("2018-06-04 11:50"), make_line()
    ImportRun.objects.create(started_at=when("2018-06-01 12:00"), error="old", rated=5)
    ImportRun.objects.create(started_at=earlier, finished_at=earlier, rated=7, duplicates=2)
    ImportRun.objects.create(started_at=earlier, error="broken")
    for state in ("waiting", "done"):
        Upload.objects.create(kind="usage", state=state, uploaded_at=earlier)
    delivery = {"line": line, "is_urgent": False, "created_at": earlier}
    Delivery.objects.create(channel="sms", **delivery)
    Delivery.objects.create(channel="sms", state="failed", **delivery)
    Delivery.objects.create(channel="email", state="failed", message=Message.objects.first(), **delivery)

    found = scrape()
    assert [found["takt_imports", state] for state in ("done", "failed", "unfinished")] == [1, 1, 0]
    assert [found["takt_imported_records_total", outcome] for outcome in ("rated", "duplicate")] == [12, 2]
    assert (found["takt_uploads", "waiting"], found[("takt_uploads_oldest_age_seconds",)]) == (1, 600)
    assert (found["takt_outbox_waiting", "sms"], found[("takt_outbox_oldest_age_seconds",)]) == (1, 600)
    assert (found["takt_outbox_failed", "sms"], found["takt_outbox_failed", "email"]) == (0, 1)


def test_a_scrape_reads_neither_usage_nor_the_ledger(scrape):
    with CaptureQueriesContext(connection) as queries:
        scrape()
    tables = {table for query in queries for table in re.findall(r'(?:FROM|JOIN) "(\w+)"', query["sql"])}
    assert "accounts_line" in tables
    assert not tables & {"billing_usagerecord", "billing_entry", "billing_posting", "accounts_event"}


def test_requests_are_counted_by_route_so_that_visitors_cannot_invent_series(scrape, client):
    before = scrape()
    client.get("/login/")
    for number in range(3):
        client.generic(f"VERB{number}", f"/nowhere/{number}")

    grown = {key: value - before.get(key, 0) for key, value in scrape().items() if value != before.get(key, 0)}
    assert {key[1:]: value for key, value in grown.items() if key[0] == "takt_http_requests_total"} == {
        ("GET", "portal:login", "200"): 1,
        ("other", "none", "404"): 3,
    }


def test_a_scrape_says_that_the_database_is_down_and_invents_no_zeros(scrape, monkeypatch):
    def refuse():
        raise DatabaseUnavailable("gone")

    assert scrape()[("takt_database_up",)] == 1
    with monkeypatch.context() as patch:
        patch.setattr(calendar, "last_run", refuse)
        found = scrape()
    assert found[("takt_database_up",)] == 0
    assert ("takt_calendar_lag_seconds",) not in found


@pytest.mark.parametrize(
    ("is_production", "token", "headers", "status"),
    [
        (False, "", {}, 200),
        (False, "", {"Host": "rebound.example"}, 403),
        (True, "", {"Authorization": "Bearer "}, 403),
        (False, "sesame", {}, 401),
        (True, "sesame", {"Authorization": "Bearer sesamé"}, 401),
        (True, "sesame", {"Authorization": "Bearer sesame", "Host": "10.1.2.3:8000"}, 200),
    ],
)
def test_metrics_need_the_token_and_are_closed_in_production_without_one(
    db, client, settings, is_production, token, headers, status
):
    settings.PRODUCTION, settings.METRICS_TOKEN = is_production, token
    assert client.get("/metrics", headers=headers).status_code == status


def test_the_alerts_use_metrics_that_exist_and_the_docs_list_them_all(scrape, client, settings):
    (settings.TAKT_HOME / "last-backup").touch()
    client.get("/login/")
    names = {name for name, *_labels in scrape()}
    (group,) = yaml.safe_load((CHECKOUT / "deploy" / "alerts.yaml").read_text())["groups"]
    used = {name for rule in group["rules"] for name in re.findall(r"takt_\w+", rule["expr"])}
    assert used
    assert used <= names

    listed = set(re.findall(r"`(takt_\w+)", (CHECKOUT / "docs" / "monitoring.md").read_text()))
    assert {re.sub("_(bucket|count|sum)$", "", name) for name in names} == listed
