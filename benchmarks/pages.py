"""The portal's pages and the staff's search, with 5,000,000 records stored beside 50,000.

Each database (see `pages_data`) has a gunicorn of its own. One client asks for a page of the small and of the large one
in turn, so that noise hits both, and waits for the whole answer. A search is timed up to the end of the page that it
redirects to: the customer's, or the list of hits. The first rounds warm the processes up and do not count.
The table has a row for each group of pages; the figures of each kind of page go to standard error.
"""

import statistics
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple, Self

import requests
from django.conf import settings
from django.utils import timezone

from benchmarks import pages_data, server
from benchmarks.pages_visits import Visit, Visitors, find
from benchmarks.population import MODELS
from benchmarks.report import Figure, percentile, say

SMALL_LINES, LARGE_LINES = 1_000, 100_000
ROUNDS, WARM_UP_ROUNDS = 40, 2
MOST_RATIO, MOST_MS = 1.5, 100
_OTHERS = (
    ("A scrape of the metrics", "/metrics", "takt_database_up 1"),
    ("A search for two letters", find("er"), "result_list"),
)


class Site(NamedTuple):
    address: str
    visits: list[Visit]


class Timing(NamedTuple):
    """Of the large database, in milliseconds."""

    median: float
    ratio: float
    """To the small one's median."""
    p95: float

    @classmethod
    def of(cls, small: Sequence[float], large: Sequence[float]) -> Self:
        median = statistics.median(large)
        return cls(median, median / statistics.median(small), percentile(large, 0.95))

    def __str__(self) -> str:
        return f"median {self.median:.0f} ms, {self.ratio:.2f} times as long; p95 {self.p95:.0f} ms"


def run(scale: float) -> list[Figure]:
    lines = max(int(LARGE_LINES * scale) // MODELS * MODELS, SMALL_LINES)
    with _installation(SMALL_LINES) as small, _installation(lines) as large:
        say("Asking for pages")
        return [
            Figure("Pages", f"with {_records(lines)} records, and with {_records(SMALL_LINES)}"),
            *compare(small, large),
            *(_without_target(large, *other) for other in _OTHERS),
        ]


def compare(small: Site, large: Site) -> list[Figure]:
    times: dict[tuple[str, str], list[tuple[float, float]]] = defaultdict(list)
    for one, other in zip(small.visits, large.visits, strict=True):
        times[one.group, one.page].append((_milliseconds(small.address, one), _milliseconds(large.address, other)))
    groups: dict[str, list[Timing]] = defaultdict(list)
    for (group, page), pairs in times.items():
        groups[group].append(timing := Timing.of(*zip(*pairs[WARM_UP_ROUNDS:], strict=True)))
        say(f"{page}: {timing}")
    return [_figure(group, timings) for group, timings in groups.items()]


def _figure(group: str, timings: list[Timing]) -> Figure:
    """Each number is the worst of its group, so that quick pages hide no slow one."""
    worst = Timing(*map(max, zip(*timings, strict=True)))
    return Figure(
        f"{group}, the worst of {len(timings)} kinds" if len(timings) > 1 else group,
        str(worst),
        f"at most {MOST_RATIO} times; p95 under {MOST_MS} ms",
        worst.ratio <= MOST_RATIO and worst.p95 < MOST_MS,
    )


def _without_target(site: Site, name: str, path: str, expected: str) -> Figure:
    visit = Visit(name, name, path, expected, site.visits[-1].session)
    return Figure(name, f"median {statistics.median(_milliseconds(site.address, visit) for _ in range(7)):.0f} ms")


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
        server.settle()
        visitors = Visitors()
        visits = [visit for _ in range(WARM_UP_ROUNDS + ROUNDS) for visit in visitors.round()]
        with server.web_server() as port:
            yield Site(f"http://127.0.0.1:{port}", visits)
        server.require_sound_books()


def _records(lines: int) -> str:
    return f"{lines * pages_data.RECORDS_A_LINE:,}"
