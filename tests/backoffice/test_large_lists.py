"""What keeps searches and lists quick at an operator's size."""

import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from takt.accounts.models import Customer, Line, Sim
from takt.backoffice import search
from takt.backoffice.kit import admins, cells, paging
from takt.backoffice.kit.cells import url_of
from takt.billing.models import Invoice, UsageRecord
from tests.backoffice.office import text
from tests.support import call, make_customer, make_line


def listed(client, model, **query):
    return list(client.get(url_of(model, **query)).context["cl"].result_list)


@pytest.mark.parametrize(
    ("model", "term", "index"),
    [
        (Customer, "müller", "customer_search"),
        (Line, "34567", "line_search"),
        (Sim, "34567", "sim_search"),
        (Invoice, "34567", "invoice_search"),
    ],
)
def test_a_search_is_worded_so_that_its_index_serves_it(boss, model, term, index):
    with CaptureQueriesContext(connection) as captured:
        boss.get(url_of(model, q=term))
    plans = []
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off; SET LOCAL enable_indexscan = off")
        for query in captured:
            if " LIKE " in query["sql"]:
                cursor.execute(f"EXPLAIN {query['sql']}")
                plans += [row for (row,) in cursor.fetchall()]
    assert f"Bitmap Index Scan on {index}" in "\n".join(plans)


@pytest.mark.parametrize("most_keys", [1, 100])
def test_a_search_finds_the_same_however_many_hits_it_has(boss, monkeypatch, most_keys):
    monkeypatch.setattr(search, "_MOST_KEYS", most_keys)
    lines = [make_line(customer=make_customer(last_name="Öz"), msisdn=f"+43664777000{n}") for n in range(3)]
    make_line(customer=make_customer(last_name="Huber"), msisdn="+436641234567")
    for term in ("oez", "Öz", "0664 777", "777"):
        assert listed(boss, Line, q=term) == lines, term
        assert listed(boss, Customer, q=term) == [line.customer for line in reversed(lines)], term


def test_a_long_list_is_counted_only_some_pages_ahead_and_every_row_is_still_reached(boss, monkeypatch):
    monkeypatch.setattr(paging, "PAGES_AHEAD", 2)
    monkeypatch.setattr(admins.ReadOnlyAdmin, "list_per_page", 2)
    customers = [make_customer(last_name=name) for name in "GCAFBED"]
    assert "more than 4" in text(boss.get(url_of(Customer)))
    assert "7 customers" in text(boss.get(url_of(Customer, p=3)))
    pages = [listed(boss, Customer, o=1, p=number) for number in (1, 2, 3, 4)]
    assert [row for page in pages for row in page] == sorted(customers, key=lambda customer: customer.last_name)
    assert boss.get(url_of(Customer, p=5)).status_code == 302


def test_a_journal_is_sorted_by_time_only_for_a_few_lines(boss, monkeypatch):
    for at in ("2025-03-02 10:00", "2025-03-01 10:00"):
        call(make_line(customer=make_customer(last_name="Huber"), credit=10, at="2025-02-01 10:00"), at=at)
    later, earlier = UsageRecord.objects.order_by("pk")
    assert listed(boss, UsageRecord, q="Huber") == [later, earlier]
    monkeypatch.setattr(admins, "_MOST_LINES_SORTED", 1)
    assert listed(boss, UsageRecord, q="Huber") == [earlier, later]


def test_the_cells_of_a_list_keep_text_as_text_and_the_first_leads_to_the_row(boss):
    customer = make_customer(last_name="<i>{0}</i>")
    page = boss.get(url_of(Customer)).text
    assert "&lt;i&gt;{0}&lt;/i&gt;" in page
    assert re.search(f'<th [^>]*><a href="{url_of(customer)}"[^>]*>[^/]*{customer.number}', page)
    assert "<strong>x" in cells.badge(cells.strong("x"))
    assert "&lt;strong&gt;x" in cells.badge("<strong>x</strong>")
