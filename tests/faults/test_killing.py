"""`kill -9`, while a part of the job is written but not committed."""

import pytest

from tests.config.processes import wait_for
from tests.faults import books, june
from tests.faults.clients import Clients
from tests.faults.cluster import WORKERS

pytestmark = pytest.mark.faults


def reader_of_the_upload(cluster):
    return cluster.value("""
        SELECT application_name FROM pg_locks JOIN pg_stat_activity USING (pid)
        WHERE locktype = 'advisory' AND objid = hashtext('uploads')::oid AND granted
    """)


def test_an_import_that_was_killed_is_finished_by_repeating_it(cluster, undisturbed):
    cluster.begin("opened", at=june.USAGE_ARRIVES)
    with cluster.gate("billing_usagerecord", after=1):
        importing = cluster.start("import_usage", "usage.csv")
        importing.wait_until(lambda: cluster.at_gate() and books.imported(cluster))
        importing.kill()
    booked = books.imported(cluster)
    assert 0 < booked < len(june.RECORDS)

    report = cluster.run("import_usage", "usage.csv")

    assert cluster.count("billing_importpart") == 0
    assert f"{len(june.RECORDS) - booked} rated, {booked} duplicates, 0 held" in report
    books.assert_each_record_is_charged_once(cluster)
    books.assert_same(cluster, undisturbed["imported"])
    books.assert_audit_passes(cluster)


def test_an_import_takes_over_the_part_of_a_helping_worker_that_was_killed(cluster, undisturbed):
    cluster.begin("opened", at=june.USAGE_ARRIVES)
    with cluster.gate("billing_usagerecord", after=0, only="worker-%"):
        with cluster.holding("accounts_line"):
            importing = cluster.start("import_usage", "usage.csv", "--processes=1", "--workers")
            importing.wait_until(lambda: cluster.waiting() & WORKERS)
        cluster.processes[min(wait_for(cluster.at_gate))].kill()
        assert books.imported(cluster) < len(june.RECORDS)

    assert importing.finish() == 0
    assert f"{len(june.RECORDS)} rated, 0 duplicates, 0 held" in importing.log.read_text()
    books.assert_each_record_is_charged_once(cluster)
    books.assert_same(cluster, undisturbed["imported"])
    books.assert_audit_passes(cluster)


def test_the_other_worker_finishes_the_upload_of_one_that_was_killed(cluster, undisturbed):
    cluster.begin("opened", at=june.USAGE_ARRIVES)
    cluster.script("upload_usage")
    with cluster.gate("billing_usagerecord", after=1):
        cluster.send("work_on_uploads")
        wait_for(lambda: books.imported(cluster) and cluster.waiting() == WORKERS)
        cluster.processes[reader_of_the_upload(cluster)].kill()
        assert 0 < books.imported(cluster) < len(june.RECORDS)

    cluster.beat_until(lambda: books.is_upload_done(cluster), "work_on_uploads")

    books.assert_each_record_is_charged_once(cluster)
    books.assert_same(cluster, undisturbed["imported"])
    books.assert_audit_passes(cluster)


def test_the_other_worker_finishes_the_calendar_of_one_that_was_killed(cluster, undisturbed):
    cluster.begin("imported", at=june.MID_MONTH)
    due = books.due_lines(cluster)
    with cluster.gate("billing_entry", after=1):
        cluster.send("run_calendar")
        victim = min(wait_for(lambda: books.due_lines(cluster) < due and cluster.at_gate()))
        cluster.processes[victim].kill()
        assert 0 < books.due_lines(cluster) < due

    cluster.beat_until(lambda: not books.due_lines(cluster), "run_calendar")

    books.assert_same(cluster, undisturbed["advanced"])
    books.assert_audit_passes(cluster)


def test_a_bill_run_that_was_killed_with_a_number_drawn_leaves_no_gap_and_no_double(cluster, undisturbed):
    cluster.begin("advanced", at=june.BILLING_DAY)
    with cluster.gate("billing_invoice", after=1):
        billing = cluster.start("run_calendar")
        billing.wait_until(lambda: cluster.at_gate() and cluster.count("billing_invoice"))
        billing.kill()
    assert 0 < cluster.count("billing_invoice") < june.ACCOUNTS

    cluster.beat_until(lambda: not books.due_lines(cluster), "run_calendar")

    books.assert_each_account_has_one_invoice(cluster)
    books.assert_same(cluster, undisturbed["billed"])
    books.assert_audit_passes(cluster)


def test_what_a_killed_diameter_server_had_not_committed_is_charged_once_by_its_successor(cluster):
    cluster.begin("opened", at=june.BILLING_DAY)
    cluster.run("import_usage", "usage.csv")
    clients = Clients(cluster)
    with cluster.gate("billing_usagerecord", after=1, only="diameter"):
        clients.start(rounds=2)
        wait_for(cluster.at_gate)
        cluster.processes["diameter"].kill()
    cluster.start_takt()
    clients.finish()

    assert any(client.turned_away for client in clients.all)
    clients.assert_each_session_is_settled_once()
    books.assert_balances(cluster, clients.changes())
    books.assert_audit_passes(cluster)
