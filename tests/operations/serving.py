"""Gunicorn as a process of its own, on a loopback port."""

import signal
import socket
import sys
from contextlib import contextmanager

import requests
from prometheus_client.parser import text_string_to_metric_families

from tests.config.processes import CHECKOUT, PATIENCE_SECONDS, Home, wait_for

HOST = "konto.example.at"
KEY = "Xq3vB8nR1sT6yU0wZ4aC7dF2gH5jK9mLpEoIiNbVcMxS-strong"
PRODUCTION = {"TAKT_ALLOWED_HOSTS": HOST, "TAKT_SECRET_KEY": KEY}
AS_INSTALLED = {"DJANGO_SETTINGS_MODULE": "takt.config.settings", "PYTHONPATH": str(CHECKOUT)}
CONFIG = "--config=python:takt.config.gunicorn"


def python(home, *arguments, log, **variables):
    """With all its output in a file, which cannot fill up as a pipe does."""
    program = ["sh", "-c", 'exec "$@" >"$0" 2>&1', log, sys.executable, "-m"]
    return Home(home.path, program).start(*arguments, **AS_INSTALLED, **variables)


def samples(text):
    """By name and the labels' values, in the order of the labels' names."""
    found = (sample for family in text_string_to_metric_families(text) for sample in family.samples)
    return {(sample.name, *(sample.labels[key] for key in sorted(sample.labels))): sample.value for sample in found}


class Site:
    def __init__(self, port, log):
        self.address, self.log = f"http://127.0.0.1:{port}", log
        self.session = requests.Session()
        self.session.trust_env = False

    def ask(self, path, method="GET", **options):
        options = {"allow_redirects": False, "timeout": PATIENCE_SECONDS} | options
        return self.session.request(method, self.address + path, **options)

    def is_up(self):
        try:
            return self.ask("/livez").ok
        except requests.ConnectionError:
            return False


@contextmanager
def gunicorn(home, *arguments, **variables):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        site = Site(probe.getsockname()[1], home.path.with_name("gunicorn.log"))
    options = (f"--bind={site.address.removeprefix('http://')}", "--no-control-socket", "--keep-alive=0")
    process = python(home, "gunicorn", *arguments, *options, log=site.log, **variables)
    try:
        wait_for(lambda: process.poll() is not None or site.is_up())
        assert process.poll() is None, site.log.read_text()
        yield site
    finally:
        process.send_signal(signal.SIGTERM)
        process.communicate(timeout=PATIENCE_SECONDS)
