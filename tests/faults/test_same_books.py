from collections import Counter

import pytest

from tests.config.processes import wait_for
from tests.faults import books, june
from tests.faults.cluster import WORKERS

pytestmark = pytest.mark.faults


def share(cluster, task, table, *, until):
    """Neither worker can finish anything before the other has begun. Returns who wrote the table's new rows."""
    cluster.execute(f"ALTER TABLE {table} ADD COLUMN written_by text")
    cluster.execute(f"ALTER TABLE {table} ALTER written_by SET DEFAULT current_setting('application_name')")
    with cluster.gate(table, after=0):
        cluster.send(task)
        wait_for(lambda: cluster.waiting() == WORKERS)
    wait_for(until)
    cluster.wait_until_idle()
    writers = {name for (name,) in cluster.rows(f"SELECT written_by FROM {table} WHERE written_by IS NOT NULL")}
    cluster.execute(f"ALTER TABLE {table} DROP COLUMN written_by")
    return writers


def test_june_has_every_kind_of_work_for_the_calendar(undisturbed):
    sent = Counter(kind for _msisdn, _at, kind, _values in undisturbed["billed"]["messages"].elements())
    states = Counter(state for _msisdn, state, *_days in undisturbed["billed"]["lines"])
    surcharged = {msisdn for msisdn, kind, *_rest in undisturbed["billed"]["ledger"] if kind == "surcharge"}

    assert sent["package_renewed"] == len(june.lines("renewing"))
    assert sent["package_lapsed"] == len(june.lines("lapsing"))
    assert sent["invoice_issued"] == june.ACCOUNTS
    assert states["passive"] == len(june.lines("expiring"))
    assert surcharged == {line.msisdn for line in june.lines("travelling")}


def test_two_workers_share_each_job_and_keep_the_same_books_as_one_process(cluster, undisturbed):
    cluster.begin("opened", at=june.USAGE_ARRIVES)
    cluster.script("upload_usage")
    assert (
        share(cluster, "work_on_uploads", "billing_usagerecord", until=lambda: books.is_upload_done(cluster)) == WORKERS
    )
    books.assert_each_record_is_charged_once(cluster)
    books.assert_same(cluster, undisturbed["imported"])

    cluster.set_clock(june.MID_MONTH)
    assert share(cluster, "run_calendar", "accounts_message", until=lambda: not books.due_lines(cluster)) == WORKERS
    books.assert_same(cluster, undisturbed["advanced"])

    cluster.set_clock(june.BILLING_DAY)
    assert share(cluster, "run_calendar", "billing_invoice", until=lambda: not books.due_lines(cluster)) == WORKERS
    books.assert_same(cluster, undisturbed["billed"])
    books.assert_audit_passes(cluster)
