"""June 2018 at a small operator with fictional customers, and what the price lists say that it costs them."""

import math
import random
from collections import Counter
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

OPENED = "2018-06-01 12:00"
USAGE_ARRIVES = "2018-06-10 12:00"
MID_MONTH = "2018-06-20 12:00"
BILLING_DAY = "2018-06-26 12:00"


class Prices(NamedTuple):
    minute: Decimal
    sms: Decimal
    megabyte: Decimal


# At home and in the EU. KURIER mobil BASIC has the prices of yesss! classic.
CLASSIC = Prices(Decimal("0.039"), Decimal("0.039"), Decimal("0.009"))
CONTRACT = Prices(Decimal("0.05"), Decimal("0.09"), Decimal("0.09"))
WITHIN_A_BUNDLE = Prices(Decimal(0), Decimal(0), Decimal(0))
PACKAGES = {
    "complete-l": Decimal("9.99"),
    "data-1": Decimal("4.00"),
    "refill": Decimal("3.90"),
    "roaming-100": Decimal("14.99"),
}
MONTHLY_FEE = Decimal("4.90")

_PREPAID = {"brand": "yesss", "tariff": "classic", "balance": 50}
_BUNDLE = _PREPAID | {"package": "complete-l", "package_until": "2018-06-14"}
KINDS = {
    "plain": _PREPAID,
    "renewing": _BUNDLE,
    "lapsing": _BUNDLE | {"balance": 5},
    "expiring": _PREPAID | {"last_top_up_on": "2017-06-12"},
    "travelling": _PREPAID,
    "postpaid": {"brand": "kurier", "tariff": "basic", "balance": 0},
    "contract": {"brand": "wowww", "tariff": "contract", "balance": 0},
}
POSTPAID = ("postpaid", "contract")
_MIX = (
    *("renewing", "postpaid", "renewing", "postpaid", "lapsing"),
    *("postpaid", "expiring", "renewing", "plain", "renewing"),
)


class Line(NamedTuple):
    msisdn: str
    kind: str
    customer: int

    @property
    def prices(self):
        return WITHIN_A_BUNDLE if "package" in KINDS[self.kind] else CONTRACT if self.kind == "contract" else CLASSIC

    def row(self):
        person = {"first_name": "Berta", "last_name": f"Beispiel {self.customer}", "birth_date": "1980-01-01"}
        contact = {"email": f"berta{self.customer}@example.org", "activated_on": "2017-03-01"}
        return {"msisdn": self.msisdn} | person | contact | KINDS[self.kind]


def _lines(count=360):
    """Enough for two batches of the calendar, and two of the bill run.

    The two lines of a postpaid account lie far apart, so that whatever splits the work by line would part them.
    """
    half = count // 2
    for index in range(count):
        place = index % half
        kind = {3: "contract", 8: "travelling"}.get(place % 80) or _MIX[place % len(_MIX)]
        yield Line(f"+43681{10_000_000 + index}", kind, place if kind in POSTPAID else index)


LINES = list(_lines())


def lines(*kinds):
    return [line for line in LINES if line.kind in kinds]


ACCOUNTS = len({line.customer for line in lines(*POSTPAID)})
BUSY = [lines("plain")[0], lines("renewing")[-1], *(line for line in LINES if line.customer in (1, 3))]
"""Those that use the API. Among them are both lines of two accounts."""


class Record(NamedTuple):
    row: dict
    line: Line
    price: Decimal


def _records(count=11_000):
    """From 4 to 9 June. A bundle covers all that its line does here."""
    chance = random.Random(1)
    for index in range(count):
        line, size = chance.choice(LINES), chance.randint(1, 300)
        (minute, sms, megabyte), minutes = line.prices, math.ceil(size / 60)
        cells, price = chance.choice(
            [
                ({"service": "call", "other_party": "+436641234567", "seconds": size}, minute * minutes),
                ({"service": "sms", "other_party": "+436641234567"}, sms),
                ({"service": "data", "bytes_down": minutes << 20}, megabyte * minutes),
            ]
        )
        started_at = datetime.fromisoformat("2018-06-04") + timedelta(days=6) * index / count
        row = {"id": f"r{index}", "msisdn": line.msisdn, "started_at": started_at.isoformat(timespec="seconds")}
        row["country"] = "IT" if line.kind == "travelling" else "AT"
        yield Record(row | cells, line, price)


RECORDS = list(_records())


def cost_of_records():
    costs = Counter()
    for record in RECORDS:
        costs[record.line.msisdn] += record.price
    return costs
