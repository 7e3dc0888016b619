"""PostgreSQL and Redis as servers of their own, on loopback ports."""

import os
import random
import secrets
import signal
import socket
import subprocess
from contextlib import suppress

import psutil
import psycopg
import redis
from psycopg import pq

from takt.config.database.account import server_account
from takt.config.database.embedded import EmbeddedPostgres, unicode_ctype
from tests.config.processes import PATIENCE_SECONDS, wait_for

HOST = "127.0.0.1"


def free_port():
    """Below those that Linux gives to outgoing connections, one of which could take it while its server is down."""
    while True:
        with suppress(OSError), socket.create_server((HOST, random.randrange(20000, 32000))) as probe:
            return probe.getsockname()[1]


class Process:
    def __init__(self, command, log, environment=None, **options):
        self.log = log
        with log.open("ab") as output:
            self.popen = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                env=environment,
                cwd=log.parent,
                **options,
            )

    @property
    def is_running(self):
        return self.popen.poll() is None

    def wait_until(self, condition):
        wait_for(lambda: not self.is_running or condition())
        assert self.is_running, self.log.read_text()

    def finish(self):
        return self.popen.wait(PATIENCE_SECONDS)

    def stop(self, signal_number):
        self.popen.send_signal(signal_number)
        self.finish()

    def kill(self):
        """With all its children, none of which gets to clean up."""
        if self.is_running:
            self.popen.send_signal(signal.SIGSTOP)
            for child in psutil.Process(self.popen.pid).children(recursive=True):
                with suppress(psutil.NoSuchProcess):
                    child.kill()
            self.stop(signal.SIGKILL)


class Postgres:
    """Fully durable, as nothing is switched off."""

    SHUT_DOWN, CRASH = signal.SIGINT, signal.SIGQUIT

    def __init__(self, folder):
        self.data, self.log = folder / "postgres", folder / "postgres.log"
        self.port, self.password = free_port(), secrets.token_hex()
        self.data.mkdir(mode=0o700)
        self.account = server_account(EmbeddedPostgres.program("postgres"), folder)
        self.account.take_over(self.data)
        (password_file := folder / "password").write_text(self.password)
        creating = self._spawn(
            *("initdb", "--username=takt", "--auth=scram-sha-256", f"--pwfile={password_file}", "--no-sync"),
            *("--encoding=UTF8", "--locale-provider=builtin", "--builtin-locale=C.UTF-8", "--locale=C"),
            f"--lc-ctype={unicode_ctype()}",
        )
        assert creating.finish() == 0, self.log.read_text()
        self.start()

    def url(self, database="takt"):
        return f"postgres://takt:{self.password}@{HOST}:{self.port}/{database}"

    def connect(self, database="takt"):
        return psycopg.connect(self.url(database), autocommit=True)

    def start(self):
        self.process = self._spawn(
            "postgres", f"--listen_addresses={HOST}", f"--port={self.port}", "--unix_socket_directories="
        )
        self.process.wait_until(lambda: pq.PGconn.ping(self.url("postgres").encode()) == pq.Ping.OK)

    def stop(self, how=CRASH):
        self.process.stop(how)

    def copy(self, source, target):
        with self.connect("postgres") as connection:
            connection.execute(f"DROP DATABASE IF EXISTS {target} WITH (FORCE)")
            connection.execute(f"CREATE DATABASE {target} TEMPLATE {source}")

    def _spawn(self, name, *arguments):
        command = [*self.account.launcher, EmbeddedPostgres.program(name), "-D", self.data, *arguments]
        return Process(command, self.log, {key: value for key, value in os.environ.items() if key[:2] != "PG"})


class Redis:
    """It stores nothing, so it comes back empty."""

    def __init__(self, folder):
        self.log, self.port, self.password = folder / "redis.log", free_port(), secrets.token_hex()
        self.url = f"redis://:{self.password}@{HOST}:{self.port}/0"
        self.client = redis.Redis.from_url(self.url)
        self.start()

    def start(self):
        options = ("--bind", HOST, "--port", str(self.port), "--requirepass", self.password, "--save", "")
        self.process = Process(["redis-server", *options], self.log)
        self.process.wait_until(self._answers)

    def stop(self):
        self.process.kill()
        self.client.connection_pool.disconnect()

    def waiting_tasks(self):
        return self.client.llen("celery")

    def _answers(self):
        with suppress(redis.ConnectionError):
            return self.client.ping()
