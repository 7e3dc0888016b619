import pytest

from tests.billing.helpers import write_csv
from tests.config.processes import wait_for
from tests.faults import books, june
from tests.faults.clients import Clients
from tests.faults.cluster import WORKERS

pytestmark = pytest.mark.faults


def deadlocks(cluster):
    """A connection reports its count at the latest when it ends."""
    cluster.rows("""
        SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity
        WHERE datname = 'takt' AND backend_type = 'client backend' AND pid <> pg_backend_pid()
    """)
    return cluster.value("SELECT deadlocks FROM pg_stat_database WHERE datname = 'takt'")


def test_imports_purchases_top_ups_sessions_and_the_bill_run_meet_on_the_same_lines_without_a_deadlock(cluster):
    cluster.begin("opened", at=june.BILLING_DAY)
    write_csv(cluster.folder / "backwards.csv", [record.row for record in reversed(june.RECORDS)])
    clients = Clients(cluster)
    with cluster.holding("accounts_line"):
        imports = [cluster.start("import_usage", name, name=name) for name in ("usage.csv", "backwards.csv")]
        cluster.send("run_calendar")
        clients.start(rounds=4)
        wait_for(lambda: cluster.waiting() == {"usage.csv", "backwards.csv", "web", "diameter", *WORKERS})

    clients.finish()
    assert [importing.finish() for importing in imports] == [0, 0]
    cluster.wait_until_idle()

    assert deadlocks(cluster) == 0
    assert [client.turned_away for client in clients.all] == [0] * len(june.BUSY)
    assert books.due_lines(cluster) == 0
    clients.assert_each_session_is_settled_once()
    books.assert_each_record_is_charged_once(cluster)
    # The invoices came before any usage, so only accounts with a monthly fee have one.
    books.assert_each_account_has_one_invoice(cluster, len({line.customer for line in june.lines("postpaid")}))
    books.assert_balances(cluster, clients.changes())
    books.assert_audit_passes(cluster)
