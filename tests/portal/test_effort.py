"""The pages that are opened most ask the database by prepared statements."""

from datetime import timedelta

import pytest
from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.contrib.sessions.models import Session
from django.utils import timezone

from tests.portal.pages import url
from tests.support import buy, call
from tests.support.queries import queries_of


@pytest.mark.parametrize(("page", "most", "most_built"), [("overview", 18, 3), ("usage", 8, 0)])
def test_a_page_keeps_to_its_queries(client, line, page, most, most_built):
    buy(line, "complete-l")
    call(line)
    made, built = queries_of(client, url(page, line))
    assert made <= most
    assert built <= most_built


def test_a_session_is_as_django_stores_it_and_ends_when_it_expires(client, line):
    assert SessionStore(client.session.session_key).load()["_auth_user_id"] == str(line.customer.user_id)
    assert client.get(url("usage", line)).status_code == 200
    Session.objects.update(expire_date=timezone.now() - timedelta(seconds=1))
    assert client.get(url("usage", line)).url.startswith(settings.LOGIN_URL)


@pytest.mark.parametrize("key", ["unknown12345", "' OR ''='", "with\0nothing"])
def test_a_made_up_session_is_none(client, line, key):
    client.cookies[settings.SESSION_COOKIE_NAME] = key
    assert client.get(url("usage", line)).url.startswith(settings.LOGIN_URL)
