"""The fair-use tests, as pure functions of daily totals (rules F1, F2, F5)."""

from collections.abc import Iterable, Mapping
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from takt.core.dates import add_months
from takt.tariffs.schema import Service

SERVICES = (Service.CALL, Service.SMS, Service.DATA)
WINDOW_MONTHS = 4
OBSERVATION_DAYS = 14
LONG_INACTIVITY_DAYS = 60
"""Assumed: the price lists say only "long"."""
SHORTEST_TURN_DAYS = 14
"""Assumed: a SIM's turn is at least this many roaming days."""


class Totals(NamedTuple):
    records_home: int = 0
    records_eu: int = 0
    seconds_home: int = 0
    seconds_eu: int = 0
    sms_home: int = 0
    sms_eu: int = 0
    bytes_home: int = 0
    bytes_eu: int = 0

    @property
    def is_roaming_day(self) -> bool:
        return self.records_eu > 0 and self.records_home == 0

    def use(self, service: Service) -> tuple[int, int]:
        """Elsewhere, and in Zone EU."""
        return {
            Service.CALL: (self.seconds_home, self.seconds_eu),
            Service.SMS: (self.sms_home, self.sms_eu),
            Service.DATA: (self.bytes_home, self.bytes_eu),
        }[service]


Days = Mapping[date, Totals]


class Presence(NamedTuple):
    """Where a line was, and what it used, from `first_day` up to but excluding `end_day`."""

    first_day: date
    end_day: date
    home_days: int
    roaming_days: int
    totals: Totals

    def shows_misuse(self, service: Service) -> bool:
        elsewhere, in_eu = self.totals.use(service)
        return is_mostly_abroad(self.home_days, self.roaming_days) and in_eu > elsewhere


def is_mostly_abroad(home_days: int, roaming_days: int) -> bool:
    """Unless this holds, a line has neither misused a service nor woken up abroad."""
    return roaming_days > home_days


def window_start(today: date) -> date:
    return add_months(today, -WINDOW_MONTHS)


def presence(days: Days, first_day: date, end_day: date) -> Presence:
    chosen = [totals for day, totals in days.items() if first_day <= day < end_day]
    return Presence(
        first_day,
        end_day,
        home_days=sum(totals.records_home > 0 for totals in chosen),
        roaming_days=sum(totals.is_roaming_day for totals in chosen),
        totals=Totals(*map(sum, zip(*chosen, strict=True))),
    )


def woke_up_abroad(days: Days, today: date) -> bool:
    """The four months began with a long silence, and all use since has been roaming."""
    first_day = window_start(today)
    seen = presence(days, first_day, today)
    roaming = _roaming_days(days, today)
    return bool(roaming) and not seen.home_days and (roaming[0] - first_day).days >= LONG_INACTIVITY_DAYS


def roam_in_turn(lines: Iterable[Days], today: date) -> bool:
    """One customer's SIMs follow each other abroad, and together are there for most of the four months."""
    turns = sorted(turn for days in lines if len(turn := _roaming_days(days, today)) >= SHORTEST_TURN_DAYS)
    # A family that travels together overlaps; a change of SIM overlaps by a few days at most.
    relieved = any(
        len(set(first) & set(second)) * 4 <= min(len(first), len(second)) for first, second in pairwise(turns)
    )
    abroad = {day for turn in turns for day in turn}
    return relieved and 2 * len(abroad) > (today - window_start(today)).days


def _roaming_days(days: Days, today: date) -> list[date]:
    first_day = window_start(today)
    return sorted(day for day, totals in days.items() if first_day <= day < today and totals.is_roaming_day)
