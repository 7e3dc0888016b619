import json
import logging
import re
import signal

import pytest
from django.db import IntegrityError
from kombu import Connection

from takt.config.celery import app
from takt.config.logs.formats import Json, Plain, formatter
from takt.config.logs.redaction import redact
from takt.diameter.logs import log_fault
from tests.config.processes import PATIENCE_SECONDS, wait_for
from tests.operations import serving
from tests.operations.faulty import break_a_constraint
from tests.operations.serving import samples

NUMBER, NAME = "+436641234567", "Berta\nBeispiel"
PRIVATE = ("1234567", "Berta", "Beispiel", "correct horse", "opaque-bearer", "mysessionkey", "cs_12ab", serving.KEY)


@pytest.mark.parametrize(
    "number",
    [
        *(
            "+436641234567",
            "0664 123 45 67",
            "0664/1234567",
            "(0664) 123-4567",
            "0664.123.45.67",
            "+43 (0) 664 1234567",
        ),
        *("%2B43%20664%20123%204567", "0664+123+4567", "0664\u00a0123\u00a04567", "sip:+436641234567@ims"),
        *("232010001234567", "AT48 3200 0000 1234 4567", "line_436641234567x"),
    ],
)
def test_a_number_is_masked_in_any_spelling(number):
    assert "4567" not in re.sub(r"\D", "", redact(f"No line has {number}."))


@pytest.mark.parametrize(
    "text",
    [
        "cannot reach postgres://takt:swordfish@db/takt",
        "cannot reach redis://:sword@fish@cache:6379/0",
        "GET /password/set/MQ/swordfish/ HTTP/1.1",
        "GET /login/?next=%2Fpassword%2Fset%2FMQ%2Fswordfish HTTP/1.1",
        "unknown takt_key_swordfish" + "x" * 34,
        "Invalid API Key provided: sk_live_swordfish",
        "Authorization: Bearer swordfish",
        "{'new_password1': ['a swordfish']}",
        '{"puk": "swordfish"}',
        "host=db password=swordfish",
        "550 no such user <swordfish@example.at>",
        "duplicate key\nDETAIL:  Key (name)=(a\nswordfish) already exists.",
        'invalid input syntax for type bigint: "swordfish"',
        "syntax error\nLINE 1: SELECT 'swordfish' FROM",
    ],
)
def test_secrets_and_quoted_data_are_taken_out(text):
    assert "fish" not in redact(text)


@pytest.mark.parametrize(
    "text",
    [
        "The calendar failed on line 100000 at 2018-06-04 12:00:01.250000+02:00",
        "Refused a connection from 192.168.100.200, as 64 are open.",
        "Listening at: http://127.0.0.1:8000 (41234)",
        "Task takt.billing.tasks.run_calendar[12345678-1234-4234-8234-123456789012] succeeded in 0.01234567891s",
        'password authentication failed for user "takt"',
    ],
)
def test_what_helps_to_find_a_fault_stays(text):
    assert redact(text) == text


def test_a_diameter_fault_keeps_its_whole_traceback_and_loses_the_row(db, caplog):
    try:
        break_a_constraint(NUMBER, NAME)
    except IntegrityError:
        log_fault("A request failed.")

    message = json.loads(Json().format(caplog.records[-1]))["message"]
    assert leaks(message) == []
    assert re.search("(?s)CheckViolation.*in break_a_constraint.*IntegrityError", message)


def test_configured_secrets_are_known_by_their_value(monkeypatch):
    monkeypatch.setenv("TAKT_WEBHOOK_SECRET", "first-one second-one")
    monkeypatch.setenv("DATABASE_URL", "postgres://takt:open%20sesame@db/takt")
    record = logging.makeLogRecord({"msg": "Tried %s and %s", "args": ("second-one", "open sesame")})
    assert json.loads(Json().format(record))["message"] == "Tried [hidden] and [hidden]"


@pytest.mark.parametrize(
    ("environment", "named", "kind"),
    [("", "", Plain), ("", "JSON", Json), ("production", "", Json), ("production", "plain", Plain)],
)
def test_production_logs_json_unless_told_otherwise(monkeypatch, environment, named, kind):
    monkeypatch.setenv("TAKT_ENV", environment)
    monkeypatch.setenv("TAKT_LOG_FORMAT", named)
    assert type(formatter()) is kind


@pytest.mark.parametrize(
    ("proxies", "given", "is_kept"), [(1, "ab" * 16, True), (0, "ab" * 16, False), (1, "436641234567", False)]
)
def test_a_request_keeps_the_id_that_our_proxy_gave_it(db, client, settings, proxies, given, is_kept):
    settings.PROXIES = proxies
    assert (client.get("/nowhere", headers={"X-Request-ID": given})["X-Request-ID"] == given) is is_kept


def fail(site, headers):
    response = site.ask(
        "/faulty/?checkout=cs_12ab",
        "POST",
        data={"number": NUMBER, "name": NAME, "password": "correct horse"},
        headers={"Authorization": "Token opaque-bearer", "Cookie": "sessionid=mysessionkey", **headers},
    )
    assert response.status_code == 500
    site.ask("/password/set/MQ/cs_12ab/more/", headers=headers)
    site.ask(f"/nowhere/{NUMBER}/", headers=headers)
    return response.headers["X-Request-ID"]


def leaks(log):
    return [text for text in PRIVATE if text in log]


@pytest.mark.slow
def test_gunicorn_in_production_insists_on_https_and_logs_json_with_nothing_private(home, new_database):
    variables = {"DATABASE_URL": new_database(), "TAKT_PROXIES": "1", "TAKT_LOG_LEVEL": "DEBUG", **serving.PRODUCTION}
    arguments = ("tests.operations.faulty:with_the_page()", serving.CONFIG, "--access-logfile=-")
    # Gunicorn would believe any caller on loopback by itself.
    with serving.gunicorn(home, *arguments, "--forwarded-allow-ips=", **variables) as site:
        plain = {"Host": serving.HOST}
        proxied = plain | {"X-Forwarded-Proto": "https"}
        assert site.ask("/admin/login/", headers=plain).headers["Location"] == f"https://{serving.HOST}/admin/login/"
        page = site.ask("/admin/login/", headers=proxied)
        assert "Secure" in page.headers["Set-Cookie"]
        assert page.headers["Strict-Transport-Security"].startswith("max-age=31536000")
        assert site.ask("/readyz").json()["checks"]["migrations"] == "pending"
        assert site.ask("/metrics").status_code == 403
        request_id = fail(site, proxied)

    log = site.log.read_text()
    entries = [json.loads(line) for line in log.splitlines()]
    assert leaks(log) == []
    assert {"gunicorn.error", "gunicorn.access"} <= {entry["logger"] for entry in entries}
    of_the_request = {entry["logger"]: entry for entry in entries if entry.get("request_id") == request_id}
    assert re.search("(?s)people_name_check.*faulty.py.*RuntimeError", of_the_request["django.request"]["exception"])
    assert [of_the_request["takt.requests"][field] for field in ("route", "status")] == ["faulty", 500]
    assert ["request_id" in entry for entry in entries if entry["message"].startswith("Not Found")] == [True, True]


@pytest.mark.slow
def test_plain_gunicorn_counts_for_all_its_workers_and_logs_text_with_nothing_private(home, new_database):
    """The first worker ends after the probe and five pages, so the one that is scraped has served none of them."""
    arguments = ("tests.operations.faulty:with_the_page()", "--max-requests=6", "--access-logfile=-")
    variables = {"DATABASE_URL": new_database(), "TAKT_SECRET_KEY": serving.KEY}
    with serving.gunicorn(home, *arguments, **variables) as site:
        for _ in range(5):
            assert "Secure" not in site.ask("/admin/login/").headers["Set-Cookie"]
        request_id = fail(site, {})
        counted = samples(site.ask("/metrics").text)

    assert counted["takt_http_requests_total", "GET", "admin", "200"] == 5
    assert counted["takt_http_request_duration_seconds_count", "admin"] == 5
    log = site.log.read_text()
    assert leaks(log) == []
    assert f"ERROR django.request [{request_id}]: Internal Server Error: /faulty/\nTraceback" in log


@pytest.mark.slow
def test_a_worker_logs_json_with_the_tasks_id_and_without_its_arguments(home, new_database):
    (queue := home.path / "queue").mkdir(parents=True)
    folders = {"data_folder_in": str(queue), "data_folder_out": str(queue)}
    with Connection("localhost", transport="takt.config.broker:Transport", transport_options=folders) as broker:
        app.send_task("unknown", [NUMBER, NAME], connection=broker)
        task_id = app.send_task("faulty", [NUMBER], {"name": NAME}, connection=broker).id
    log = home.path / "worker.log"
    log.touch()
    arguments = ("celery", "--app=tests.operations.faulty", "--quiet", "worker", "--concurrency=1", "--loglevel=DEBUG")
    worker = serving.python(home, *arguments, log=log, DATABASE_URL=new_database(), **serving.PRODUCTION)
    wait_for(lambda: worker.poll() is not None or "raised unexpected" in log.read_text())
    text = log.read_text()
    worker.send_signal(signal.SIGTERM)
    worker.communicate(timeout=PATIENCE_SECONDS)

    assert leaks(log.read_text()) == []
    entries = [json.loads(line) for line in text.rpartition("\n")[0].splitlines()]
    assert any("unregistered task" in entry["message"] for entry in entries)
    (failure,) = [entry for entry in entries if "raised unexpected" in entry["message"]]
    assert (failure["task"], failure["task_id"]) == ("faulty", task_id)
    assert "people_name_check" in failure["exception"]
