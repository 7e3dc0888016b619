from datetime import date
from decimal import Decimal

from django.db import connection
from django.test.utils import CaptureQueriesContext

from takt.accounts.transitions import Change, change_state
from takt.backoffice import figures
from takt.backoffice.tasks import sum_figures
from takt.billing.contracts import support
from takt.billing.models import CalendarRun
from tests.backoffice.office import staff, text
from tests.support import call, fresh, make_line, top_up, when


def test_the_charts_follow_the_months_of_vienna(boss, clock):
    first = make_line(at="2025-01-05 10:00", credit=10)
    second = make_line(at="2025-01-31 23:30", credit=20)
    top_up(second, 15, at="2025-02-01 00:30")
    call(second, seconds=600, at="2025-02-02 10:00")
    make_line(at="2025-02-10 10:00")
    change_state(fresh(first), Change.TERMINATED, at=when("2025-03-01 00:30"), by="test")
    months = figures.last_months(date(2025, 3, 10), 4)
    assert months[0] == date(2024, 12, 1)
    assert figures.active_lines(months) == [0, 2, 3, 2]
    assert figures.top_ups(months) == [0, 30, 15, 0]
    assert figures.revenue(months) == [0, 0, 10 * Decimal("0.039"), 0]

    clock("2025-03-10 10:00")
    assert "Dec 0 Jan 30 Feb 15 Mar 0" in text(boss.get("/admin/"))
    page = text(staff("accounts.view_line").get("/admin/"))
    assert "Active lines" in page
    assert "Revenue" not in page


def test_the_page_reads_what_the_task_summed_and_sums_for_itself_if_that_has_stopped(boss, clock):
    line = make_line(at="2025-02-10 10:00", credit=10)
    clock("2025-02-28 23:30")
    sum_figures()
    top_up(line, 15, at="2025-03-01 00:10")
    clock("2025-03-01 01:30")
    with CaptureQueriesContext(connection) as captured:
        page = text(boss.get("/admin/"))
    assert "Dec 0 Jan 0 Feb 10 Revenue" in page
    assert "The figures count up to 28 Feb 2025, 23:30." in page
    assert not any("billing_posting" in query["sql"] for query in captured)
    clock("2025-03-01 01:31")
    assert "Jan 0 Feb 10 Mar 15 Revenue" in text(boss.get("/admin/"))


def test_the_start_page_warns_when_the_calendar_has_stopped(boss, clock):
    clock("2025-03-10 10:00")
    assert "The calendar has never run. Renewals" in text(boss.get("/admin/"))
    CalendarRun.objects.create(at=when())
    for moment, is_stale in (("2025-03-10 10:10", False), ("2025-03-10 10:11", True)):
        clock(moment)
        page = text(boss.get("/admin/"))
        assert "The calendar last ran" in page
        assert ("check the scheduler" in page) is is_stale


def test_each_count_leads_to_a_list_of_as_many_rows(boss, line):
    support.report_fault(make_line(), "No signal", at=when(), by="test")
    for queue in boss.get("/admin/").context["queues"]:
        assert len(boss.get(queue["link"]).context["cl"].result_list) == queue["badge"], queue["title"]
