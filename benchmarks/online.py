"""Online charging beside a bare transaction, with 16 clients that are each a process with a connection of its own."""

import gc
import json
import multiprocessing
import random
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from functools import partial
from http.client import HTTPConnection
from multiprocessing.pool import Pool
from pathlib import Path
from typing import Any, NamedTuple
from uuid import uuid4

import psycopg
from django.conf import settings
from django.db import connection
from django.utils import timezone

from benchmarks import cpu, population, server, traffic
from benchmarks.report import Figure, percentile, say
from takt.accounts import keys
from takt.billing import calendar
from takt.billing.online.charging import charge
from takt.billing.online.values import Request, Step
from takt.billing.usage.importing import import_usage
from takt.core.processes import cores
from takt.core.refusals import Refusal
from takt.tariffs.schema import MB, Service

CLIENTS, LINES, SECONDS, ROUNDS, WARM_UP_SECONDS = 16, 100_000, 6, 5, 20
Client = Callable[[random.Random], Iterator[None]]
"""Each step of it is one request."""

_FLOOR_TABLES = """
    CREATE TABLE floor_line (id bigint PRIMARY KEY, balance numeric NOT NULL);
    CREATE TABLE floor_entry (id bigserial PRIMARY KEY, line_id bigint NOT NULL, amount numeric NOT NULL);
    INSERT INTO floor_line SELECT id - 1, 50 FROM accounts_line
"""
_RECORDS_OF_SESSIONS = """
    COPY (SELECT name AS id, msisdn, started_at, service, other_party, country,
                 CASE service WHEN 'call' THEN used END AS seconds, CASE service WHEN 'data' THEN used END AS bytes_down
          FROM billing_chargingsession WHERE closed_at IS NOT NULL ORDER BY started_at) TO STDOUT (FORMAT csv, HEADER)
"""


class Load(NamedTuple):
    rate: float
    p99_ms: float
    cpu: str


def run(scale: float) -> list[Figure]:
    lines, seconds = max(int(LINES * scale), 10 * population.MODELS), max(SECONDS * scale, 3)
    say(f"Charging online on {lines:,} lines")
    with server.scratch_database(), _clients(lines) as clients:
        load = partial(_put_load, clients)
        floor, takt = partial(_bare, server.address(), lines), partial(_direct, lines)
        load(takt, WARM_UP_SECONDS)
        rounds = [(load(floor, seconds), load(takt, seconds)) for _round in range(ROUNDS)]
        bare, full = sorted(rounds, key=lambda pair: pair[1].rate / pair[0].rate)[ROUNDS // 2]
        floor_rate, rate = bare.rate, full.rate
        half = load(takt, 5 * seconds, rate=rate / 2)
        secret = keys.issue("benchmark", "charging", source="network", at=timezone.now(), by="benchmark").secret
        with server.web_server(workers=2 * cores()) as port:
            api = partial(_over_http, port, secret, lines)
            load(api, WARM_UP_SECONDS / 2)
            over_http = load(api, 2 * seconds)
        matching = _match_records()
        server.require_sound_books()
    return [
        Figure(f"Online requests, {CLIENTS} clients", f"{rate:,.0f} a second"),
        Figure("Processor time for each", full.cpu),
        Figure("Their floor, a bare transaction", f"{floor_rate:,.0f} a second"),
        Figure("Processor time for each", bare.cpu),
        Figure("Share of the floor", f"{rate / floor_rate:.3f}", "at least 1/3", rate >= floor_rate / 3),
        Figure("p99 at half that load", f"{half.p99_ms:.1f} ms", "under 50", half.p99_ms < 50),
        Figure("The same requests through gunicorn and the API", f"{over_http.rate:,.0f} a second"),
        Figure("Import of the network's records of those sessions", f"{matching:,.0f} a second"),
    ]


@contextmanager
def _clients(lines: int) -> Iterator[Pool]:
    """They live through all rounds and freeze what they have loaded, as the processes of a server do."""
    _set_up(lines)
    connection.close()
    with multiprocessing.get_context("fork").Pool(CLIENTS, initializer=gc.freeze) as pool:
        yield pool


def _set_up(lines: int) -> None:
    since = timezone.now() - timedelta(days=1)
    population.take_over(population.model_rows(since), since)
    calendar.run_due(timezone.now())
    population.multiply(lines)
    with connection.cursor() as cursor:
        cursor.execute(_FLOOR_TABLES)
    server.settle()


def _match_records() -> float:
    """Each is recognised, and charges nothing again."""
    path = Path(settings.TAKT_HOME, "sessions.csv")
    with connection.cursor() as cursor, cursor.copy(_RECORDS_OF_SESSIONS) as copy:
        path.write_bytes(b"".join(copy))
    began = time.perf_counter()
    totals = import_usage(path, clock=timezone.now, processes=cores())
    if totals.duplicates != totals.read or totals.charged:
        raise SystemExit(f"Not all records were matched to their sessions: {totals}")
    return totals.read / (time.perf_counter() - began)


def _sessions(lines: int, chance: random.Random) -> Iterator[list[Request]]:
    """On lines drawn at random: a call takes two or three requests, data three to five, an SMS one."""
    while True:
        line, service = chance.randrange(lines), chance.choice([Service.CALL, Service.DATA] * 2 + [Service.SMS])
        party = traffic.other_party(chance, may_be_foreign=traffic.is_international(line))
        first = Request(
            "gateway", uuid4().hex, 0, Step.START, msisdn=population.msisdn(line), service=service,
            other_party="" if service is Service.DATA else party, country=traffic.country_of(line, outside_eu=False),
        )  # fmt: skip
        if service is Service.SMS:
            yield [replace(first, step=Step.EVENT)]
            continue
        size, updates = (5 * MB, chance.randint(1, 3)) if service is Service.DATA else (120, chance.randint(0, 1))
        yield [
            replace(first, requested=size),
            *(replace(first, number=n + 1, step=Step.UPDATE, used=size, requested=size) for n in range(updates)),
            replace(first, number=updates + 1, step=Step.END, used=chance.randint(1, size)),
        ]


def _play(ask: Callable[[Request], str | None], lines: int, chance: random.Random) -> Iterator[None]:
    """`ask` returns the refusal. The only one expected is for the few packages that are not valid abroad."""
    for session in _sessions(lines, chance):
        for request in session:
            refusal = ask(request)
            yield
            if refusal == Refusal.DATA_STOPPED and request.country:
                break
            if refusal:
                raise RuntimeError(f"{request} was refused: {refusal}")


def _bare(address: str, lines: int, chance: random.Random) -> Iterator[None]:
    with psycopg.connect(address) as bare, bare.cursor() as cursor:
        while True:
            line = chance.randrange(lines)
            cursor.execute("SELECT balance FROM floor_line WHERE id = %s FOR UPDATE", [line]).fetchone()
            cursor.execute("INSERT INTO floor_entry (line_id, amount) VALUES (%s, 0.039)", [line])
            cursor.execute("UPDATE floor_line SET balance = balance - 0.039 WHERE id = %s", [line])
            bare.commit()
            yield


def _direct(lines: int, chance: random.Random) -> Iterator[None]:
    """Through the one function that the API and Diameter call."""
    return _play(lambda request: charge(request, at=timezone.now()).refusal, lines, chance)


def _over_http(port: int, secret: str, lines: int, chance: random.Random) -> Iterator[None]:
    link = HTTPConnection("127.0.0.1", port)
    headers = {"Authorization": f"Bearer {secret}", "Content-Type": "application/json"}

    def ask(request: Request) -> str | None:
        link.request("POST", f"/api/v1/charging/{request.step}/", json.dumps(_body(request)), headers)
        answer = json.load(link.getresponse())
        return answer.get("detail") or (answer["refusal"] and answer["refusal"]["code"])

    return _play(ask, lines, chance)


def _body(request: Request) -> dict[str, Any]:
    opening = ("msisdn", "other_party", "country")
    names = {
        Step.START: (*opening, "service", "requested"),
        Step.EVENT: opening,
        Step.UPDATE: ("used", "requested"),
        Step.END: ("used",),
    }
    values = {name: getattr(request, name) for name in names[request.step]}
    return {"session": request.session, "number": request.number} | {k: str(v) for k, v in values.items() if v}


def _put_load(clients: Pool, client: Client, seconds: float, rate: float | None = None) -> Load:
    """As fast as they can go, or else at a rate, arriving at random."""
    begins = time.monotonic() + 1.5
    running = clients.starmap_async(_drive, [(client, begins, begins + seconds, rate)] * CLIENTS, chunksize=1)
    running.wait(max(0, begins - time.monotonic()))
    before = cpu.spent()
    timings = running.get()
    everything = cpu.spent(before).everything
    latencies = [latency for own, _seconds in timings for latency in own]
    spent = cpu.Spent(sum(own_seconds for _own, own_seconds in timings), everything)
    return Load(len(latencies) / seconds, 1000 * percentile(latencies, 0.99), spent.each(len(latencies)))


def _drive(client: Client, begins: float, ends: float, rate: float | None) -> tuple[list[float], float]:
    """Its latencies and its processor time.

    At a rate, a request is timed from when it was due, so that waiting behind a slow one counts.
    """
    chance, latencies = random.Random(), []
    steps = client(chance)
    while time.monotonic() < begins - (0.5 if rate else 0):
        next(steps)
    due, before = begins, time.process_time()
    while (due := due + chance.expovariate(rate / CLIENTS) if rate else time.monotonic()) < ends:
        if rate:
            time.sleep(max(0, due - time.monotonic()))
        next(steps)
        latencies.append(time.monotonic() - due)
    return latencies, time.process_time() - before
