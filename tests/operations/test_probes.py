import socket
import threading
from contextlib import suppress

import pytest
from django.db import connection, connections
from kombu import Connection

from takt.config.database import schema
from takt.operations import probes

READY = {"database": "ok", "migrations": "ok", "catalogue": "ok", "broker": "ok"}


def ready(client):
    response = client.get("/readyz")
    return response.status_code, response.json()["checks"]


def test_liveness_needs_no_database(client):
    assert client.get("/livez").json() == {"status": "ok"}


@pytest.mark.parametrize("path", ["/livez", "/healthz", "/readyz"])
def test_probes_answer_to_any_host_over_plain_http_and_nothing_else_does(db, client, settings, path):
    settings.PRODUCTION, settings.SECURE_REDIRECT_EXEMPT = True, []

    assert client.get(path, headers={"Host": "10.1.2.3:8000"}).status_code == 200
    assert client.post(path).status_code == 405
    assert client.get(f"{path}/", headers={"Host": "10.1.2.3:8000"}).status_code == 400


def test_a_migrated_installation_is_ready(db, client):
    assert ready(client) == (200, READY)


def test_a_pending_migration_is_not_ready_but_one_of_a_newer_release_is(db, client):
    with connection.cursor() as cursor:
        cursor.execute("INSERT INTO django_migrations (app, name, applied) VALUES ('billing', '9999_next', now())")
        assert ready(client) == (200, READY)
        cursor.execute("DELETE FROM django_migrations WHERE app = %s AND name = %s", max(schema.shipped_migrations()))
    assert ready(client) == (503, READY | {"migrations": "pending", "catalogue": "unknown"})


def test_without_a_catalogue_it_is_not_ready(db, client):
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica; DELETE FROM tariffs_catalogueversion")
    assert ready(client) == (503, READY | {"catalogue": "not published"})


@pytest.mark.parametrize("scheme", ["redis", "amqp"])
def test_a_silent_broker_is_reported_and_leaves_it_ready(db, client, monkeypatch, scheme):
    monkeypatch.setattr(probes, "BROKER_SECONDS", 0.1)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"{scheme}://127.0.0.1:{silent.getsockname()[1]}"
        monkeypatch.setattr(probes.app, "connection_for_write", lambda **options: Connection(url, **options))
        assert ready(client) == (200, READY | {"broker": "unavailable"})


class Wire:
    """Passes one connection on to the tests' PostgreSQL until it is told to be silent. Later ones get no answer."""

    def __init__(self, server):
        self.is_silent = False
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.server = socket.socket(socket.AF_UNIX)
        self.server.connect(f"{server['HOST']}/.s.PGSQL.{server['PORT']}")
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with self.listener.accept()[0] as caller:
            threading.Thread(target=self._pass_on, args=(self.server, caller), daemon=True).start()
            self._pass_on(caller, self.server)

    def _pass_on(self, source, target):
        with suppress(OSError):
            while data := source.recv(65536):
                if not self.is_silent:
                    target.sendall(data)

    def close(self):
        self.server.shutdown(socket.SHUT_RDWR)
        self.server.close()
        self.listener.close()


@pytest.mark.slow
@pytest.mark.parametrize("path", ["/healthz", "/readyz"])
def test_probes_give_up_on_a_database_that_falls_silent(transactional_db, client, monkeypatch, path):
    """With these settings, Django would wait for ever on the open connection and for an hour on a new one."""
    wire = Wire(connection.settings_dict)
    address = {"HOST": "127.0.0.1", "PORT": wire.listener.getsockname()[1], "OPTIONS": {"connect_timeout": 3600}}
    connection.close()
    monkeypatch.setattr(connections["default"], "settings_dict", connection.settings_dict | address)
    try:
        assert client.get(path).status_code == 200
        wire.is_silent, connection.health_check_done = True, False
        assert client.get(path).status_code == 503
    finally:
        connection.close()
        wire.close()
        monkeypatch.undo()
