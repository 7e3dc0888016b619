"""The portal's pages and the staff's search, with 5,000,000 records stored beside 50,000.

Each database (see `pages_data`) has a gunicorn of its own. One client asks for a page of the small and of the large one
in turn, so that noise hits both, and waits for the whole answer. A search is timed up to the end of the page that it
redirects to: the customer's, or the list of hits. The first rounds warm the processes up and do not count.
"""

import socket
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import requests
from django.conf import settings
from django.utils import timezone

from benchmarks import pages_data, server
from benchmarks.pages_visits import Visit, Visitors
from benchmarks.population import MODELS
from benchmarks.report import Figure, percentile, say

SMALL_LINES, LARGE_LINES = 1_000, 100_000
ROUNDS, WARM_UP_ROUNDS = 40, 2
MOST_RATIO, MOST_MS = 1.5, 100


class Site(NamedTuple):
    address: str
    visits: list[Visit]


def run(scale: float) -> list[Figure]:
    lines = max(int(LARGE_LINES * scale) // MODELS * MODELS, SMALL_LINES)
    with _installation(SMALL_LINES) as small, _installation(lines) as large:
        say("Asking for pages")
        return [
            Figure("Pages", f"with {_records(lines)} records, and with {_records(SMALL_LINES)}"),
            *compare(small, large),
        ]


def compare(small: Site, large: Site) -> list[Figure]:
    times: dict[str, list[tuple[float, float]]] = defaultdict(list)
    for one, other in zip(small.visits, large.visits, strict=True):
        times[one.page].append((_milliseconds(small.address, one), _milliseconds(large.address, other)))
    return [_figure(page, *zip(*pairs[WARM_UP_ROUNDS:], strict=True)) for page, pairs in times.items()]


def _figure(page: str, small: tuple[float, ...], large: tuple[float, ...]) -> Figure:
    before, after, p95 = statistics.median(small), statistics.median(large), percentile(large, 0.95)
    return Figure(
        page,
        f"median {after:.0f} ms, {after / before:.2f} times {before:.0f} ms; p95 {p95:.0f} ms",
        f"at most {MOST_RATIO} times; p95 under {MOST_MS}",
        after <= MOST_RATIO * before and p95 < MOST_MS,
    )


def _milliseconds(address: str, visit: Visit) -> float:
    with requests.Session() as client:
        client.trust_env = False
        client.cookies[settings.SESSION_COOKIE_NAME] = visit.session
        began = time.perf_counter()
        answer = client.get(address + visit.path, timeout=60)
        seconds = time.perf_counter() - began
    if answer.status_code != 200 or visit.expected not in answer.text:
        raise SystemExit(f"{visit.page}: {answer.url} answered {answer.status_code}, without {visit.expected!r}.")
    return seconds * 1000


@contextmanager
def _installation(lines: int) -> Iterator[Site]:
    say(f"Storing {_records(lines)} records")
    with server.scratch_database():
        pages_data.build(lines, timezone.now())
        visitors = Visitors()
        visits = [visit for _ in range(WARM_UP_ROUNDS + ROUNDS) for visit in visitors.round()]
        server.settle()
        with web_server() as address:
            yield Site(address, visits)
        server.require_sound_books()


@contextmanager
def web_server() -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        command = [sys.executable, "-m", "gunicorn", "takt.config.wsgi", f"--bind=fd://{listener.fileno()}"]
        options = ["--preload", "--no-control-socket", "--log-level=warning"]
        with subprocess.Popen([*command, *options], env=server.environment(), pass_fds=[listener.fileno()]) as process:
            try:
                yield f"http://127.0.0.1:{listener.getsockname()[1]}"
            finally:
                process.terminate()


def _records(lines: int) -> str:
    return f"{lines * pages_data.RECORDS_A_LINE:,}"
