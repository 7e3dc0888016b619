"""Online charging beside a bare transaction: the same sessions, through each of its doors."""

import asyncio
import gc
import json
import multiprocessing
import random
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import timedelta
from functools import partial
from http.client import HTTPConnection
from multiprocessing.pool import Pool
from pathlib import Path
from typing import Any
from uuid import uuid4

import psycopg
from django.conf import settings
from django.db import connection
from django.utils import timezone

from benchmarks import gateway, population, server, traffic
from benchmarks.load import CLIENTS, Load, put_load
from benchmarks.report import Figure, percentile, say
from takt.accounts import keys
from takt.billing import calendar
from takt.billing.online.charging import charge
from takt.billing.online.values import Request, Step
from takt.billing.usage.importing import import_usage
from takt.core.processes import cores
from takt.core.refusals import Refusal
from takt.diameter.database import Database
from takt.diameter.results import Result
from takt.tariffs.schema import MB, Service

LINES, SECONDS, ROUNDS, WARM_UP_SECONDS = 100_000, 5, 5, 15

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


def run(scale: float) -> list[Figure]:
    lines, seconds = max(int(LINES * scale), 10 * population.MODELS), max(SECONDS * scale, 3)
    say(f"Charging online on {lines:,} lines")
    with server.scratch_database(), _clients(lines) as clients:
        load = partial(put_load, clients)
        floor = partial(load, partial(_bare, server.address(), lines), seconds)
        with gateway.diameter_server() as (port, pid):
            diameter = partial(load, partial(_over_diameter, port, lines), server=pid)
            bare, full = _beside(floor, diameter, seconds)
            half = diameter(5 * seconds, rate=full.rate / 2)
        with closing(Database(threads=4, timeout=3)) as database, asyncio.Runner() as runner:
            queued = _beside(floor, lambda seconds: runner.run(_queued(database, lines, seconds)), seconds)
        direct = _beside(floor, partial(load, partial(_direct, lines)), seconds, rounds=3)
        secret = keys.issue("benchmark", "charging", source="network", at=timezone.now(), by="benchmark").secret
        with server.web_server(workers=2 * cores()) as port:
            api = _beside(floor, partial(load, partial(_over_http, port, secret, lines)), seconds, rounds=3)
        matching = _match_records()
        server.require_sound_books()
    return [
        Figure(f"Diameter requests, {CLIENTS} clients", _share(bare, full), "at least 1/3", full.rate >= bare.rate / 3),
        Figure("Processor time for each", full.cpu),
        Figure("Processor time for the floor, a bare transaction", bare.cpu),
        Figure("p99 at half that load", f"{half.p99_ms:.1f} ms", "under 50", half.p99_ms < 50),
        Figure("The server's queue, without the protocol", _share(*queued)),
        Figure("A process and a transaction for each client", _share(*direct)),
        Figure("Through gunicorn and the API", _share(*api)),
        Figure("Import of the network's records of those sessions", f"{matching:,.0f} a second"),
    ]


def _beside(
    floor: Callable[[], Load], job: Callable[[float], Load], seconds: float, rounds: int = ROUNDS
) -> tuple[Load, Load]:
    """They take turns. The pair with the median ratio counts."""
    job(WARM_UP_SECONDS)
    pairs = [(floor(), job(seconds)) for _round in range(rounds)]
    say(", ".join(f"{full.rate:,.0f} beside {bare.rate:,.0f}" for bare, full in pairs))
    return sorted(pairs, key=lambda pair: pair[1].rate / pair[0].rate)[rounds // 2]


def _share(bare: Load, full: Load) -> str:
    return f"{full.rate:,.0f} a second, {full.rate / bare.rate:.3f} of the floor's {bare.rate:,.0f}"


@contextmanager
def _clients(lines: int) -> Iterator[Pool]:
    """They live through all rounds and freeze what they have loaded, as the processes of a server do."""
    _set_up(lines)
    connection.close()
    gc.freeze()
    with multiprocessing.get_context("fork").Pool(CLIENTS) as pool:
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
    """`ask` returns the refusal."""
    for session in _sessions(lines, chance):
        for request in session:
            refusal = ask(request)
            yield
            if _ends_the_session(request, refusal):
                break


def _ends_the_session(request: Request, refusal: str | None) -> bool:
    """The only refusal expected is for the few packages that are not valid abroad."""
    if refusal and not (refusal == Refusal.DATA_STOPPED and request.country):
        raise RuntimeError(f"{request} was refused: {refusal}")
    return bool(refusal)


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


def _over_diameter(port: int, lines: int, chance: random.Random) -> Iterator[None]:
    link = gateway.Gateway(port)

    def ask(request: Request) -> str | None:
        result = link.ask(request)
        return Refusal.DATA_STOPPED if result is Result.CREDIT_LIMIT_REACHED else result and result.name

    return _play(ask, lines, chance)


async def _queued(database: Database, lines: int, seconds: float) -> Load:
    """The clients are tasks in this process, and hand their requests to the queue of a Diameter server."""
    ends, latencies = time.monotonic() + seconds, []

    async def client() -> None:
        for session in _sessions(lines, random.Random()):
            for request in session:
                began = time.monotonic()
                answer = await database.share(
                    lambda at, request=request: charge.steps(request, at=at), session=request.session
                )
                if time.monotonic() > ends:
                    return
                latencies.append(time.monotonic() - began)
                if _ends_the_session(request, answer.refusal):
                    break

    await asyncio.gather(*(client() for _client in range(CLIENTS)))
    return Load(len(latencies) / seconds, 1000 * percentile(latencies, 0.99), "")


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
