"""Seeded, mixed usage, in the order of time, as a network writes it."""

import csv
import random
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

from benchmarks.population import MIX, MODELS, msisdn

COLUMNS = ("id", "msisdn", "started_at", "service", "other_party", "seconds", "bytes_up", "bytes_down", "country")
_SERVICES = ("call",) * 7 + ("incoming",) * 3 + ("sms",) * 3 + ("data",) * 7
_AT_HOME = ("+43664", "+43676", "+43699", "+43650", "+43660", "+43681", "+431", "+43316", "0664", "0676")
_ABROAD = ("+49151", "+49171", "+4930", "+39347", "+4179", "+38591", "+90532", "+38164")
_VISITED = ("DE", "IT", "HR", "262-01", "ES", "FR", "GR", "CH", "TR")
_BRANDS = [brand for count, brand, *_ in MIX for _ in range(count)]


def rows(count: int, lines: int, since: datetime, span: timedelta = timedelta(days=1)) -> Iterator[tuple[str, ...]]:
    """Lines are drawn at random, and nearly every other party is new. One line in eleven is abroad."""
    chance = random.Random(count)
    for number in range(count):
        line, service = chance.randrange(lines), chance.choice(_SERVICES)
        is_data = service == "data"
        yield (
            f"{since:%y%m%d}-{number:08}",
            msisdn(line),
            (since + span * number / count).isoformat(timespec="seconds"),
            service,
            "" if is_data else other_party(chance, may_be_foreign=is_international(line)),
            str(int(chance.expovariate(1 / 120))) if service in ("call", "incoming") else "",
            str(int(chance.expovariate(1 / 300_000))) if is_data else "",
            str(int(chance.expovariate(1 / 3_000_000))) if is_data else "",
            country_of(line),
        )


def is_international(line: int) -> bool:
    """BilliTel has no price list for other countries."""
    return _BRANDS[line % MODELS] != "billitel"


def country_of(line: int, *, outside_eu: bool = True) -> str:
    countries = _VISITED if outside_eu else _VISITED[:-2]
    return countries[line // 11 % len(countries)] if is_international(line) and line % 11 == 0 else ""


def other_party(chance: random.Random, *, may_be_foreign: bool = True) -> str:
    """One in twenty is abroad."""
    if may_be_foreign and chance.random() < 0.05:
        prefix = chance.choice(_ABROAD)
        return f"{prefix}{chance.randrange(10**7, 10**8)}"[: len(prefix) + (8 if prefix == "+49151" else 7)]
    return f"{chance.choice(_AT_HOME)}{chance.randrange(10**6, 10**7)}"


def write(path: Path, count: int, lines: int, since: datetime, span: timedelta = timedelta(days=1)) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(COLUMNS)
        writer.writerows(rows(count, lines, since, span))
