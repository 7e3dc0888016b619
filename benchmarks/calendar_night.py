"""A night on which every line has something due.

Fair use watches them all. A third are used on 100 of the four months' 120 days, a third on 60 and a third on 20. The
daily totals lie in the table as they would have come in: day after day, and within a day in no order.

Of 100 lines, 84 have a package. 3 of those end tonight, and the credit renews 2. For 6 more the renewal is 1 or 3 days
away, and 2 are warned. 1 line expires, 1 is reminded, 10 are postpaid and 10 are a customer's second.

Of 1,000 lines, 20 live abroad. 3 of them are warned tonight, for all three services; 1 is surcharged back over two
weeks of records; the other 16 have been surcharged for a month. The rest were abroad for a week.
"""

from datetime import date, timedelta

from django.db import connection
from django.db.models import Count

from benchmarks import calendar_usage, population
from benchmarks.population import FIRST_NUMBER, MODELS
from takt.accounts.messages import Kind
from takt.accounts.models import Line, Message
from takt.billing.models import Entry, EntryKind
from takt.core.dates import DAY, add_months, start_of
from takt.roaming.models import DailyUse, Traveller
from takt.tariffs.rating import Usage
from takt.tariffs.schema import Service

TODAY = date(2026, 3, 17)
MIDNIGHT = start_of(TODAY)
_EVE = MIDNIGHT - timedelta(hours=1)
_PACKAGE_DAYS = 28
_WITH_PACKAGE = 3 * _PACKAGE_DAYS
_MIX = (
    (_PACKAGE_DAYS, "yesss", "classic", "complete-l"),
    (_PACKAGE_DAYS, "wowww", "5-cent", "all-in-one"),
    (_PACKAGE_DAYS, "yesss", "classic", "complete-xl"),
    (6, "yesss", "classic", ""),
    (6, "wowww", "contract", ""),
    (4, "kurier", "smart", ""),
)
_EXPIRING, _REMINDED, _SURCHARGED = range(_WITH_PACKAGE, _WITH_PACKAGE + 3)
_RECORDS_A_DAY = 4

# `place` is a line's place among each thousand. Those that live abroad are copies of two model lines.
_LINES = f"""
    CREATE TEMPORARY TABLE night ON COMMIT DROP AS
    SELECT id, place, place %% 100 IN ({_SURCHARGED}, 10) AS lives_abroad, (ARRAY[100, 60, 20])[1 + place %% 3] AS days
    FROM accounts_line, LATERAL (SELECT ((msisdn::bigint - {FIRST_NUMBER}) %% 1000)::int AS place) p
    ORDER BY hashint8(id)
"""
_TOTALS = """
    INSERT INTO roaming_dailyuse (line_id, day, records_home, records_eu, seconds_home, seconds_eu,
                                  sms_home, sms_eu, bytes_home, bytes_eu)
    SELECT id, %(today)s - %(ago)s, 9 * home, 9 * eu, 400 * home, 400 * eu, home, eu, 50000000 * home, 50000000 * eu
    FROM night,
         LATERAL (SELECT (lives_abroad OR (%(ago)s + place) %% 120 < 7)::int AS eu) e,
         LATERAL (SELECT 1 - eu AS home) h
    WHERE eu = 1 OR (%(ago)s * 7 + place) %% 120 < days
"""
_WATCHED = f"""
    INSERT INTO roaming_traveller (line_id, country, seen_at, check_on)
    SELECT id, CASE WHEN lives_abroad THEN 'DE' ELSE 'AT' END, %(eve)s, %(today)s FROM night;
    INSERT INTO roaming_fairusecase (line_id, service, state, warned_on)
    SELECT id, service, CASE place WHEN {_SURCHARGED} THEN 'observed' ELSE 'surcharged' END,
           %(today)s - CASE place WHEN {_SURCHARGED} THEN 14 ELSE 44 END
    FROM night, unnest(ARRAY['call', 'sms', 'data']) service WHERE lives_abroad AND place NOT IN (10, 310, 610)
"""


def set_up(lines: int) -> int:
    lines = -(-lines // 1000) * 1000
    population.take_over([_varied(index, row) for index, row in enumerate(population.model_rows(_EVE, _MIX))], _EVE)
    _roam_for_two_weeks(population.msisdn(_SURCHARGED))
    DailyUse.objects.all().delete()
    Traveller.objects.all().delete()
    Line.objects.update(due_at=MIDNIGHT)
    population.multiply(lines, calendar_usage.OWN_VALUES, scattered=True)
    _watch_all()
    return lines


def work_done(lines: int) -> dict[str, tuple[int, int]]:
    told = dict(Message.objects.filter(at=MIDNIGHT).values_list("kind").annotate(Count("pk")))
    booked = dict(Entry.objects.filter(at=MIDNIGHT).values_list("kind").annotate(Count("pk")))
    hundreds, thousands = lines // MODELS, lines // 1000
    return {
        "fair-use checks": (Traveller.objects.filter(check_on=TODAY + DAY).count(), lines),
        "fair-use warnings": (told.get(Kind.FAIR_USE_WARNING, 0), 3 * 3 * thousands),
        "back-dated surcharges": (booked.get(EntryKind.SURCHARGE, 0), thousands),
        "renewals": (booked.get(EntryKind.PACKAGE, 0), 2 * hundreds),
        "lapses": (told.get(Kind.PACKAGE_LAPSED, 0), hundreds),
        "warnings of a lapse": (told.get(Kind.RENEWAL_AT_RISK, 0), 2 * hundreds),
        "expiries": (told.get(Kind.LINE_PASSIVE, 0), hundreds),
        "reminders": (told.get(Kind.EXPIRY_REMINDER, 0), hundreds),
    }


def _varied(index: int, row: dict[str, str]) -> dict[str, str]:
    topped_up = {_EXPIRING: add_months(TODAY - DAY, -12), _REMINDED: add_months(TODAY, -10)}.get(index, TODAY - 9 * DAY)
    row["last_top_up_on"] = topped_up.isoformat()
    if index < _WITH_PACKAGE:
        row["package_until"] = (TODAY + (index % _PACKAGE_DAYS - 1) * DAY).isoformat()
        row["balance"] = "2" if index < _PACKAGE_DAYS else "50"
    if index % 10 == 9:
        row |= {"last_name": f"Kunde {index - 1}", "email": f"kunde{index - 1}@example.org"}
    return row


def _roam_for_two_weeks(msisdn: str) -> None:
    moments = [MIDNIGHT - 14 * DAY + DAY * n / _RECORDS_A_DAY for n in range(14 * _RECORDS_A_DAY)]
    calendar_usage.book(((msisdn, Usage(Service.CALL, at, "+436641234567", 90, country="DE")) for at in moments), _EVE)


def _watch_all() -> None:
    """The index of the daily totals is built afterwards, which takes a fraction of the time."""
    values, [by_line_and_day] = {"today": TODAY, "eve": _EVE}, DailyUse._meta.constraints
    with connection.schema_editor() as schema:
        schema.execute("SET LOCAL session_replication_role = replica; SET LOCAL maintenance_work_mem = '400MB'")
        schema.execute(_LINES)
        schema.execute(_WATCHED, values)
        schema.remove_constraint(DailyUse, by_line_and_day)
        for ago in range(120, 0, -1):
            schema.execute(_TOTALS, values | {"ago": ago})
        schema.add_constraint(DailyUse, by_line_and_day)
