import pytest

from tests.config.processes import wait_for
from tests.faults import books, june
from tests.faults.clients import Clients
from tests.faults.cluster import WORKERS
from tests.faults.servers import Postgres

pytestmark = pytest.mark.faults


def empty(redis):
    redis.client.flushall()


def restart(redis):
    redis.stop()
    redis.start()


@pytest.mark.parametrize(
    ("stop", "lose_tasks", "logged"),
    [(Postgres.SHUT_DOWN, empty, "database system was shut down"), (Postgres.CRASH, restart, "automatic recovery")],
    ids=["PostgreSQL restarts and Redis is emptied", "both crash"],
)
def test_everything_recovers_by_itself_from_an_outage_under_load(cluster, stop, lose_tasks, logged):
    cluster.begin("opened", at=june.MID_MONTH)
    cluster.script("upload_usage")
    clients = Clients(cluster)
    clients.start(rounds=1)
    clients.finish()
    with (
        cluster.gate("billing_usagerecord", after=1),
        cluster.gate("billing_chargingsession", after=0),
        cluster.gate("accounts_message", after=0, only="worker-%"),
    ):
        importing = cluster.start("import_usage", "usage.csv")
        importing.wait_until(lambda: cluster.at_gate() and books.imported(cluster))
        cluster.set_clock(june.BILLING_DAY)
        clients.start(rounds=2)
        cluster.beat_until(lambda: cluster.waiting() >= {"web", "diameter", *WORKERS}, "run_calendar")
        cluster.send("work_on_uploads")
        booked, log_length = books.imported(cluster), len(cluster.postgres.log.read_text())
        assert 0 < booked < len(june.RECORDS)
        assert books.due_lines(cluster)
        assert cluster.redis.waiting_tasks()
        lose_tasks(cluster.redis)
        cluster.postgres.stop(stop)
    cluster.disconnect()
    try:
        wait_for(clients.were_all_turned_away)
        assert [cluster.request("GET", path).status_code for path in ("/healthz", "/prices/")] == [503, 503]
        assert importing.finish() == 1
    finally:
        cluster.postgres.start()
    assert logged in cluster.postgres.log.read_text()[log_length:]
    assert books.imported(cluster) >= booked

    cluster.beat_until(
        lambda: books.is_upload_done(cluster) and not books.due_lines(cluster), "work_on_uploads", "run_calendar"
    )
    clients.finish()

    cluster.wait_until_idle()
    assert cluster.request("GET", "/prices/").status_code == 200
    clients.assert_each_session_is_settled_once()
    books.assert_each_record_is_charged_once(cluster)
    books.assert_balances(cluster, clients.changes())
    books.assert_audit_passes(cluster)
