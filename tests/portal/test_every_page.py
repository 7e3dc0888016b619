"""What holds for all routes. They are read from the URL table, so a new one is covered at once."""

import re

import pytest
from django.core.exceptions import BadRequest, PermissionDenied
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from takt.accounts.models import Event
from takt.portal import theme
from takt.portal.urls import actions, of_a_line
from takt.portal.views import home
from tests.portal.pages import signed_in, text, travel, url
from tests.portal.routes import address, live
from tests.support import buy, make_line

pytestmark = pytest.mark.slow

PAGES = [route for route in of_a_line if str(route.pattern) not in actions]
"""Without the actions, whose confirmations run a whole service."""


@pytest.fixture
def busy_line(line):
    buy(line, "complete-l")
    return live(line)


def test_another_customers_line_is_not_found(client, line):
    other = live(make_line(credit=20))
    buy(other, "complete-l")
    events = Event.objects.count()

    for route in of_a_line:
        assert client.get(address(route, other)).status_code in (404, 405), route
        assert client.post(address(route, other), {"wanted": "no"}).status_code == 404, route
    assert Event.objects.count() == events


def test_another_customers_things_are_not_found_under_ones_own_line(client, line):
    own = make_line("kurier", "basic", customer=line.customer)
    other = live(make_line(credit=20))

    for route in of_a_line:
        if any(name.endswith("_id") for name in route.pattern.converters):
            borrowed = re.sub(r"^/lines/\d+/", f"/lines/{own.pk}/", address(route, other))
            assert client.get(borrowed).status_code == 404, route


def test_a_stranger_is_asked_to_sign_in(busy_line):
    for route in of_a_line:
        for send in (Client().get, Client().post):
            assert send(address(route, busy_line)).url.startswith("/login/"), route


@pytest.mark.parametrize("language", ["de", "en"])
def test_the_owners_answer_is_never_cached_and_needs_no_script_or_inline_style(client, busy_line, language):
    events = Event.objects.count()

    for route in of_a_line:
        response = client.get(address(route, busy_line), headers={"accept-language": language})

        assert response.status_code in (200, 405), route
        assert "no-store" in response["Cache-Control"], route
        assert response["Content-Security-Policy"].startswith("default-src 'none'; style-src 'self';"), route
        assert response.streaming or not re.search(rb"<script|<style| style=|https?://", response.getvalue()), route
    assert Event.objects.count() == events


def test_no_page_needs_more_queries_as_the_data_grows(client, busy_line, time_machine):
    def count(route):
        page = address(route, busy_line)
        client.get(page).getvalue()
        with CaptureQueriesContext(connection) as queries:
            client.get(page).getvalue()
        return len(queries)

    travel(client, busy_line, time_machine, "2018-06-20")  # Late enough for tariff advice.
    before = {route.name: count(route) for route in PAGES}
    live(busy_line, times=8)
    buy(busy_line, "international")
    make_line("wowww", customer=busy_line.customer)

    assert {route.name: count(route) for route in PAGES} == before
    assert max(before.values()) <= 20


@pytest.mark.parametrize(
    ("brand", "tariff"),
    [("wowww", "5-cent"), ("wowww", "contract"), ("kurier", "classic"), ("kurier", "smart"), ("billitel", "basic")],
)
def test_every_section_opens_on_a_new_line_in_its_brands_colour(client, on_5_june, brand, tariff):
    line = signed_in(client, brand, tariff)
    visit = client.get(url("more", line)).context["visit"]

    for link in visit.tabs + visit.more:
        assert f"/theme/{visit.catalogues[brand].colour[1:]}.css" in client.get(link.url).text


@pytest.mark.parametrize("colour", ["2f7d14", "ffff00", "ffffff", "000000", "0000ff"])
def test_any_brand_colour_gives_readable_shades(client, colour):
    light, dark = re.findall(r"#\w{6}", client.get(reverse("portal:theme", args=[colour])).text)

    assert theme.contrast(light, theme.WHITE) >= 4.5
    assert theme.contrast(dark, theme.DARK_SURFACE) >= 4.5


def test_contrast_is_measured_as_wcag_does():
    assert theme.contrast("#000000", "#ffffff") == pytest.approx(21)
    assert theme.contrast("#767676", "#ffffff") == pytest.approx(4.54, abs=0.005)


def test_a_wrong_address_says_where_to_go(client):
    response = client.get("/nowhere/")

    assert (response.status_code, "Content-Security-Policy" in response) == (404, True)
    assert "To the start page" in text(response)


def test_a_form_without_its_token_says_that_nothing_changed():
    response = Client(enforce_csrf_checks=True).post("/login/")

    assert (response.status_code, "Nothing was changed" in text(response)) == (403, True)


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [(RuntimeError, 500, "on our side"), (PermissionDenied, 403, "not open to you"), (BadRequest, 400, "not read")],
)
def test_a_failure_gets_a_friendly_page(client, line, monkeypatch, error, status, words):
    def fail(_line):
        raise error("internal detail")

    monkeypatch.setattr(home.history, "Usage", fail)
    client.raise_request_exception = False

    response = client.get(url("overview", line))

    assert (response.status_code, words in text(response), "internal detail" in response.text) == (status, True, False)
