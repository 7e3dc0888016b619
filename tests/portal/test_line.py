"""Overview, usage, statement and inbox. Prices are those of the yesss! price list 1.2 and 1.3."""

from decimal import Decimal

from takt.billing.topups.credit import grant_bonus
from takt.portal.visit import PAGE_SIZE
from tests.portal.pages import signed_in, text, url
from tests.support import buy, call, make_customer, make_line, top_up, use, when


def test_the_overview_shows_credit_validity_allowances_and_the_renewal(client, line):
    buy(line, "complete-l")
    grant_bonus(line, Decimal(5), reason="for staff only", key="1", at=when(), by="staff:susi")
    call(line, seconds=61)
    use(line, "data", bytes_down=1 << 30)

    page = text(client.get(url("overview", line)))

    assert "Your credit €15.01" in page
    assert f"Paid credit €10.01 Bonus €5.00 SIM valid until {line.valid_until.day} Jun 2019" in page
    assert "998 left of 1,000" in page
    assert "3 GB left of 4 GB" in page
    assert "Renews on 5 Jul 2018 for €9.99" in page
    assert "will not cover" not in page
    assert "for staff only" not in text(client.get(url("statement", line)))


def test_the_headline_never_shows_more_credit_than_there_is_and_the_statement_is_exact(client, line):
    call(line, seconds=180)
    call(line, seconds=240)

    assert "Your credit €19.72 Top up Paid credit €19.72 " in text(client.get(url("overview", line)))
    assert "Paid credit €19.727" in text(client.get(url("statement", line)))


def test_a_renewal_at_risk_is_pointed_out(client, line):
    buy(line, "complete-xl")

    assert "will not cover complete LTE XL when it renews on 5 Jul 2018" in text(client.get(url("overview", line)))


def test_the_overview_does_not_wait_for_the_scheduler(client, line, time_machine):
    buy(line, "complete-l")
    time_machine.move_to("2018-07-06 08:00 +00:00")
    client.force_login(line.customer.user)

    assert "Your credit €0.02" in text(client.get(url("overview", line)))


def test_a_postpaid_line_shows_what_is_booked_and_has_no_top_up(client, on_5_june):
    line = signed_in(client, "wowww", "contract")
    charge = use(line, "sms", other_party="0664 1234567", country="CH").charge.amount

    page = text(client.get(url("overview", line)))

    assert f"Booked so far €{charge + Decimal('49.90'):.2f}" in page  # with the sign-up fee of rule C1
    assert "Top up" not in page
    assert "valid until" not in page
    assert "paid by invoice" in text(client.get(url("top_up", line), follow=True))


def test_a_customer_switches_between_lines_and_returns_to_the_last(client, line):
    second = make_line("wowww", customer=line.customer, credit=10)

    assert url("overview", second) in client.get("/", follow=True).text
    assert "Your credit €10.00" in text(client.get(url("overview", second)))
    assert client.get("/").url == url("overview", second)


def test_a_name_stays_text(client, on_5_june):
    line = signed_in(client, customer=make_customer(first_name="<b>Bo</b>"))

    assert "Hello, &lt;b&gt;Bo&lt;/b&gt;" in client.get(url("overview", line)).text


def test_usage_is_grouped_by_viennas_days_and_each_entry_gives_its_reason_and_clause(client, line):
    call(line, seconds=61, at="2018-06-04 23:50")
    use(line, "sms", "2018-06-05 00:10", other_party="0664 1234567")

    today, yesterday = text(client.get(url("usage", line))).split("Yesterday, 4 Jun 2018")

    assert "Today, 5 Jun 2018 0664 1234xxx 00:10 · SMS €0.039" in today
    assert "Why this cost €0.078" in yesterday
    assert "2 started minutes at €0.039 a minute. yesss! price list 1.2 €0.078" in yesterday


def test_usage_comes_in_pages(client, line):
    for _ in range(PAGE_SIZE + 1):
        call(line)

    def entries(page):
        return client.get(url("usage", line), {"page": page}).text.count("Why this cost")

    assert [entries(1), entries(2), entries(99), entries("x")] == [PAGE_SIZE, 1, 1, PAGE_SIZE]


def test_the_statement_lists_each_movement_with_its_sign(client, line):
    buy(line, "complete-l")

    page = text(client.get(url("statement", line)))

    assert "Package: complete LTE L 5 Jun 2018, 10:00 · Object −€9.99 Top-up 4 Jun 2018, 12:00 +€20.00" in page


def test_a_message_is_unread_until_the_inbox_has_shown_it(client, line):
    """The welcome, and the top-up."""
    assert "2 unread" in text(client.get(url("overview", line)))
    first, second = (text(client.get(url("inbox", line))) for _ in range(2))

    assert "You have topped up €20.00" in first
    assert (" New " in first, " New " in second, "unread" in first) == (True, False, False)


def test_older_messages_stay_unread_until_all_are_marked(client, line):
    for _ in range(PAGE_SIZE):
        top_up(line, 10)

    assert "2 unread" in text(client.get(url("inbox", line)))
    assert "unread" not in text(client.post(url("read_all", line), follow=True))


def test_later_pages_of_usage_have_no_charts_and_so_only_one_column(client, line, monkeypatch):
    monkeypatch.setattr("takt.portal.visit.PAGE_SIZE", 1)
    call(line)
    call(line)
    assert 'class="columns"' in client.get(url("usage", line)).text
    assert 'class="columns"' not in client.get(url("usage", line), {"page": 2}).text
