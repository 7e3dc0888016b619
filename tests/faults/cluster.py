"""Takt as an operator runs it on several machines: PostgreSQL, Redis, two workers, gunicorn and Diameter."""

import os
import socket
import sys
import time
from contextlib import ExitStack, closing, contextmanager
from itertools import count
from pathlib import Path

import requests
from celery import Celery

from tests.config.processes import CHECKOUT, PATIENCE_SECONDS, wait_for
from tests.diameter.peer import NAME, Peer
from tests.faults.servers import HOST, Postgres, Process, Redis
from tests.support import when

WORKERS = {"worker-1", "worker-2"}
BEAT_SECONDS = 2

_GATE = """
    CREATE SEQUENCE {name};
    CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        IF coalesce(current_setting('turn.{name}', true), '') = '' THEN
            PERFORM set_config('turn.{name}', nextval('{name}')::text, true);
        END IF;
        IF current_setting('turn.{name}')::int > {after} THEN
            PERFORM pg_advisory_xact_lock_shared(0, {number});
        END IF;
        RETURN NULL;
    END $$;
    CREATE TRIGGER {name} AFTER INSERT ON {table} FOR EACH ROW
        WHEN (current_setting('application_name') LIKE '{only}') EXECUTE FUNCTION {name}();
    SELECT pg_advisory_lock(0, {number});
"""


class Cluster(ExitStack):
    """Each process tells PostgreSQL its name, by which the tests see who waits and who wrote a row."""

    def __init__(self, folder):
        super().__init__()
        self.folder, self.processes, self._numbers = folder, {}, count(1)
        self._connection, self._commands = None, []

    def start_servers(self):
        self.postgres = Postgres(self.folder)
        self.callback(self.postgres.stop)
        self.callback(self.disconnect)
        self.redis = Redis(self.folder)
        self.callback(self.redis.stop)
        self.celery = self.enter_context(Celery(broker=self.redis.url, set_as_current=False, fixups=[]))
        self.diameter = self.enter_context(socket.create_server((HOST, 0)))

    def start_takt(self):
        """Whichever of its processes are not running."""
        starters = {"web": self._start_web, "diameter": self._start_diameter}
        for name in (*starters, *WORKERS):
            if name not in self.processes or not self.processes[name].is_running:
                self.processes[name] = starters[name]() if name in starters else self._start_worker(name)
        self.wait_until_idle()
        assert self.request("GET", "/healthz").status_code == 200
        with Peer(self.diameter.getsockname()[1]):
            pass

    def _start_web(self):
        with socket.create_server((HOST, 0)) as listener:
            self.url = f"http://{HOST}:{listener.getsockname()[1]}"
            options = (f"--bind=fd://{listener.fileno()}", "--workers=2", "--threads=4", "--no-control-socket")
            command = ("-m", "gunicorn", "takt.config.wsgi", "--preload", f"--timeout={PATIENCE_SECONDS}", *options)
            return self.python("web", *command, pass_fds=[listener.fileno()])

    def _start_diameter(self):
        descriptor = self.diameter.fileno()
        return self.python("diameter", "-m", "takt", "diameter", f"--fd={descriptor}", pass_fds=[descriptor])

    def _start_worker(self, name):
        options = ("--concurrency=1", f"--hostname={name}@cluster", "--without-mingle")
        return self.python(name, "-m", "celery", "--app=takt.config.celery", "worker", *options)

    def python(self, name, *arguments, **options):
        environment = {key: value for key, value in os.environ.items() if not key.startswith(("PG", "DJANGO_"))} | {
            "TAKT_HOME": str(self.folder / "home"),
            "DATABASE_URL": self.postgres.url(),
            "CELERY_BROKER_URL": self.redis.url,
            "TAKT_API_KEY_RATE": "1000000",
            "TAKT_DIAMETER_PEERS": NAME,
            "TAKT_DIAMETER_REALM": "test",
            "TAKT_DIAMETER_TIMEOUT": "60",
            "PGAPPNAME": name,
            "PYTHONPATH": os.pathsep.join(map(str, (Path(__file__).with_name("clock"), CHECKOUT))),
            "CLUSTER_CLOCK": str(self.folder / "clock"),
            "CELERY_SKIP_CHECKS": "true",
        }
        log = self.folder / f"{name}.{next(self._numbers)}.log"
        process = Process([sys.executable, *map(str, arguments)], log, environment, **options)
        self.callback(process.kill)
        return process

    def start(self, command, *arguments, name=None):
        self._commands.append(self.python(name or command, "-m", "takt", command, *arguments))
        return self._commands[-1]

    def end_commands(self):
        while self._commands:
            self._commands.pop().kill()

    def run(self, command, *arguments):
        process = self.start(command, *arguments)
        assert process.finish() == 0, process.log.read_text()
        return process.log.read_text()

    def script(self, name):
        self.run("shell", "--no-imports", "--command", f"from tests.faults.scripts import {name}; {name}()")

    def set_clock(self, moment):
        self.now = when(moment)
        (draft := self.folder / "clock.draft").write_text(self.now.isoformat())
        draft.replace(self.folder / "clock")

    def request(self, method, path, **options):
        with requests.Session() as session:
            session.trust_env = False
            return session.request(method, self.url + path, timeout=PATIENCE_SECONDS, **options)

    def send(self, task):
        with self.celery.connection_for_write() as broker:
            self.celery.send_task(f"takt.billing.tasks.{task}", connection=broker)

    def beat_until(self, condition, *tasks):
        """Asks for the tasks again and again, as beat does each minute."""
        next_beat = 0

        def beat():
            nonlocal next_beat
            if time.monotonic() >= next_beat and not self.redis.waiting_tasks():
                next_beat = time.monotonic() + BEAT_SECONDS
                for task in tasks:
                    self.send(task)
            return condition()

        wait_for(beat)

    def wait_until_idle(self):
        """Both workers answer, and neither they nor Redis hold a task."""
        wait_for(self._is_idle)

    def _is_idle(self):
        for process in self.processes.values():
            assert process.is_running, process.log.read_text()
        # Not a pooled connection, which could be from before a restart of Redis.
        with self.celery.connection_for_write() as broker:
            inspect = self.celery.control.inspect(limit=len(WORKERS), connection=broker)
            return not self.redis.waiting_tasks() and all(
                list((ask() or {}).values()) == [[], []] for ask in (inspect.reserved, inspect.active)
            )

    def execute(self, query, *values):
        if not self._connection or self._connection.closed:
            self._connection = self.postgres.connect()
        return self._connection.execute(query, values or None)

    def rows(self, query, *values):
        return self.execute(query, *values).fetchall()

    def disconnect(self):
        if self._connection:
            self._connection.close()

    def value(self, query, *values):
        return self.rows(query, *values)[0][0]

    def count(self, rows):
        return self.value(f"SELECT count(*) FROM {rows}")

    def restore(self, stage):
        self.disconnect()
        self.postgres.copy(stage, "takt")

    def begin(self, stage, *, at):
        self.restore(stage)
        self.set_clock(at)

    def save(self, stage):
        self.disconnect()
        self.postgres.copy("takt", stage)

    @contextmanager
    def gate(self, table, *, after, only="%"):
        """Lets `after` transactions write to the table. Later ones stall, with their rows written but not committed."""
        number = next(self._numbers)
        with closing(self.postgres.connect()) as connection:
            connection.execute(_GATE.format(name=f"gate_{number}", number=number, table=table, after=after, only=only))
            yield

    @contextmanager
    def holding(self, table):
        """It can be read, but whoever wants to lock or write a row has to wait."""
        with closing(self.postgres.connect()) as connection:
            connection.execute(f"BEGIN; LOCK TABLE {table} IN EXCLUSIVE MODE")
            yield

    def waiting(self, kind="%"):
        """The processes that wait for a lock. At a gate, its kind is `advisory`."""
        query = "SELECT application_name FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND wait_event LIKE %s"
        return {name for (name,) in self.rows(query, kind)}

    def at_gate(self):
        return self.waiting("advisory")
