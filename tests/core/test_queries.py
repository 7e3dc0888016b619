"""A query that is prepared once answers as the ORM does, each time anew."""

import pytest
from django.db.models import Count
from django.utils.safestring import mark_safe
from django.utils.translation import gettext_lazy

from takt.accounts.models import Customer, Line
from takt.billing.models import UsageRecord
from takt.core.markup import joined, markup
from takt.core.queries import OneOf, Query
from tests.support import call, make_customer, make_line

pytestmark = pytest.mark.django_db

NAMED = Query(lambda name: Customer.objects.filter(last_name=name).exclude(city__contains="100%'").order_by("pk"))


def values_of(row):
    return [getattr(row, field.attname) for field in row._meta.concrete_fields]


def test_rows_and_their_joins_have_the_values_that_the_orm_reads(django_assert_num_queries):
    line = make_line(credit=10)
    call(line)
    rows = UsageRecord.objects.select_related("line__customer", "line__account").annotate(changes=Count("corrections"))
    expected = rows.get()
    with django_assert_num_queries(1):
        (found,) = Query(lambda key: rows.filter(line=key)).all(line.pk)
        assert values_of(found) == values_of(expected)
        assert values_of(found.line.customer) == values_of(expected.line.customer)
        assert (found.changes, found.line.account) == (0, None)


def test_each_answer_is_fresh():
    assert NAMED.first("Huber") is None
    customer = make_customer(last_name="Huber")
    assert NAMED.all("Huber") == [customer]
    Customer.objects.update(city="100%'")
    assert NAMED.all("Huber") == []


@pytest.mark.parametrize("name", ["O'Brien", "' OR ''='", "%", "$1", "back\\"])
def test_text_stays_text(name):
    make_customer(last_name="Huber")
    customer = make_customer(last_name=name)
    assert NAMED.all(name) == [customer]


def test_a_part_is_a_slice():
    customers = [make_customer(last_name="Huber") for _each in range(4)]
    assert NAMED.part("Huber", most=3) == customers[:3]
    assert NAMED.part("Huber", most=2, skip=1) == customers[1:3]


def test_what_is_found_refers_to_the_row_that_it_was_found_by():
    first, second, _other = (make_line().customer for _each in range(3))
    lines = Query(lambda owners: Line.objects.filter(OneOf("customer", owners)).order_by("pk"))
    assert [id(line.customer) for line in lines.all([second, first])] == [id(first), id(second)]
    assert lines.all([]) == []


def test_what_it_cannot_do_is_refused():
    with pytest.raises(TypeError, match="prefetch"):
        Query(lambda: Customer.objects.prefetch_related("lines")).all()


def test_markup_escapes_all_that_is_not_marked_as_safe():
    values = ("<i>{0}&'\"", mark_safe("<b>"), gettext_lazy("<u>"), 7)
    assert markup("<p>{}{}{}{}", *values) == "<p>&lt;i&gt;{0}&amp;&#x27;&quot;<b>&lt;u&gt;7"
    assert markup("{}", joined(values[1:], "<br>")) == "<b><br>&lt;u&gt;<br>7"
