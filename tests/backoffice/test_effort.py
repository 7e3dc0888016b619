"""A search and the pages that it opens ask the database by prepared statements."""

from takt.accounts.models import Customer
from takt.backoffice.kit.cells import url_of
from tests.support import buy, call, make_customer, make_line
from tests.support.queries import queries_of


def busy_line():
    line = make_line(credit=50, customer=make_customer(last_name="Öz"))
    buy(line, "complete-l")
    call(line)
    return line


def test_a_search_with_the_customers_page_keeps_to_its_queries(boss):
    made, built = queries_of(boss, url_of(Customer, "find", q=busy_line().customer.last_name))
    assert made <= 50
    assert built <= 4


def test_a_lines_page_keeps_to_its_queries(boss):
    made, built = queries_of(boss, url_of(busy_line()))
    assert made <= 48
    assert built <= 3


def test_a_search_follows_a_change_of_name(boss):
    customer = busy_line().customer
    Customer.objects.update(last_name="Weiß")
    assert boss.get(url_of(Customer, "find", q="weiss")).url == url_of(customer)
    assert boss.get(url_of(Customer, "find", q="öz")).url == url_of(Customer, q="öz")


def test_a_list_of_namesakes_shows_each_ones_own_lines(boss):
    first, other = (make_line(customer=make_customer(last_name="Öz")) for _twice in range(2))
    second = make_line(customer=first.customer)
    rows = boss.get(url_of(Customer, q="öz")).context["cl"].table()
    shown = {row.instance: [line for line in (first, second, other) if str(line) in row[0]] for row in rows}
    assert shown == {first.customer: [first, second], other.customer: [other]}
