import re
import sys

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError, call_command
from django.test import Client

from takt.accounts import keys, tokens
from takt.accounts.access import login_of
from takt.accounts.demo_logins import PASSWORD as PUBLIC
from takt.accounts.models import User
from takt.config import mode
from takt.config.https import check_local_stays_local
from tests.config.processes import Home
from tests.operations.serving import AS_INSTALLED, CONFIG, KEY, PRODUCTION
from tests.support import make_customer, make_line, when


@pytest.mark.parametrize(
    ("named", "hosts", "is_production"),
    [
        ("", "", False),
        ("", "127.0.0.2, LOCALHOST,[::1],yesss.localhost", False),
        ("", "localhost,konto.example.at", True),
        ("", "localhost.example.at", True),
        ("", "10.0.0.5", True),
        ("", "*", True),
        (" Production", "", True),
        ("local", "konto.example.at", False),
    ],
)
def test_production_is_named_or_follows_from_a_public_host(monkeypatch, named, hosts, is_production):
    monkeypatch.setenv("TAKT_ENV", named)
    monkeypatch.setenv("TAKT_ALLOWED_HOSTS", hosts)
    assert bool(mode.why_production()) is is_production


def test_a_misspelt_environment_is_refused_and_not_taken_for_local(monkeypatch):
    monkeypatch.setenv("TAKT_ENV", "prod")
    with pytest.raises(ImproperlyConfigured, match="TAKT_ENV is 'prod', but must be production or local"):
        mode.why_production()


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"key": ""}, "needs TAKT_SECRET_KEY"),
        ({"key": KEY[:49]}, "too weak.*TAKT_SECRET_KEY_FALLBACKS"),
        ({"key": "ab" * 40}, "too weak"),
        ({"key": f"django-insecure-{KEY}"}, "too weak"),
        ({"debug": True}, "TAKT_DEBUG"),
        ({"demo": True}, "TAKT_DEMO"),
        ({"key": "", "debug": True}, "TAKT_SECRET_KEY.*\nTAKT_DEBUG"),
    ],
)
def test_production_refuses_unsafe_settings_and_names_each(tmp_path, given, cause):
    with pytest.raises(ImproperlyConfigured, match=cause):
        mode.require_safety(tmp_path, **{"key": KEY, "debug": False, "demo": False} | given)


@pytest.mark.slow
def test_a_home_is_safe_as_it_comes_and_goes_into_production_with_its_own_key(home):
    check = ("check", "--deploy", "--fail-level", "WARNING")
    assert "no issues (0 silenced)" in home.run(*check).stdout
    key = (home.path / "secret-key").read_text().strip()

    public = PRODUCTION | AS_INSTALLED | {"TAKT_SECRET_KEY": ""}
    others = Home(home.path, [sys.executable, "-m"])
    for refused in (
        home.run("audit", **public),
        others.run("gunicorn", CONFIG, "--bind=127.0.0.1:0", **public),
        others.run("celery", "--app=takt.config.celery", "worker", **public),
    ):
        assert refused.returncode == 1
        assert f"export TAKT_SECRET_KEY=\"$(cat '{home.path}/secret-key')\"" in refused.stderr
        assert "because TAKT_ALLOWED_HOSTS names konto.example.at" in refused.stderr
        assert key not in refused.stderr

    assert "no issues (0 silenced)" in home.run(*check, **public | {"TAKT_SECRET_KEY": key}).stdout


def test_the_deployment_check_warns_of_a_public_host_that_is_called_local(settings):
    assert check_local_stays_local() == []
    settings.ALLOWED_HOSTS = ["konto.example.at"]
    assert [warning.id for warning in check_local_stays_local()] == ["takt.W001"]


@pytest.mark.parametrize("is_https", [False, True])
def test_locally_cookies_suit_the_connection_and_nothing_insists_on_https(db, client, is_https):
    response = client.get("/login/", secure=is_https)

    assert response.status_code == 200
    assert bool(response.cookies["csrftoken"]["secure"]) is is_https
    assert "Strict-Transport-Security" not in response


def test_the_demo_does_not_run_in_production(settings):
    settings.PRODUCTION = True
    with pytest.raises(CommandError, match="does not run in production"):
        call_command("demo", skip_checks=True)


def customer(*, is_fictional):
    line = make_line(customer=make_customer(is_fictional=is_fictional))
    user = login_of(line.customer)
    user.set_password(PUBLIC)
    user.save()
    return line, user


def is_signed_in(client):
    return client.get("/login/").wsgi_request.user.is_authenticated


def signing_in(path, username, password):
    client = Client()
    client.post(path, {"username": username, "password": password})
    return client


@pytest.mark.parametrize("is_fictional", [True, False])
def test_production_ends_a_fictional_customers_password_session_and_token(db, settings, client, is_fictional):
    line, user = customer(is_fictional=is_fictional)
    session = signing_in("/login/", line.msisdn, PUBLIC)
    bearer = {"Authorization": f"Bearer {tokens.issue(user, name='x', is_read_only=True, at=when()).secret}"}
    login = {"username": line.msisdn, "password": PUBLIC, "name": "x"}

    def ways_in():
        return {
            is_signed_in(session),
            is_signed_in(signing_in("/login/", line.msisdn, PUBLIC)),
            client.get("/api/v1/me/", headers=bearer).status_code == 200,
            client.post("/api/v1/tokens/", login, content_type="application/json").status_code == 201,
        }

    assert ways_in() == {True}
    settings.PRODUCTION = True
    assert ways_in() == {not is_fictional}


def test_production_keeps_staff_out_until_they_have_a_password_of_their_own(db, settings):
    admin = User.objects.create_superuser("admin", password=PUBLIC)
    session = signing_in("/admin/login/", "admin", PUBLIC)
    assert is_signed_in(session)

    settings.PRODUCTION = True
    assert not is_signed_in(session)
    assert not is_signed_in(signing_in("/admin/login/", "admin", PUBLIC))

    admin.set_password("one of its own")
    admin.save()
    assert is_signed_in(signing_in("/admin/login/", "admin", "one of its own"))


@pytest.mark.parametrize("is_demo", [True, False])
def test_on_a_demos_database_production_takes_only_the_keys_that_it_made(db, settings, is_demo):
    make_customer(is_fictional=is_demo)
    earlier = keys.issue("shop", "top-up", at=when(), by="staff:admin")
    settings.PRODUCTION = True
    later = keys.issue("shop", "top-up", at=when(), by="command")

    assert keys.recognise(earlier.secret, at=when()) == (None if is_demo else earlier.key)
    assert keys.recognise(re.sub(f"^{keys.PREFIX}", keys.PRODUCTION_PREFIX, earlier.secret), at=when()) is None
    assert keys.recognise(later.secret, at=when()) == later.key
