"""Keeping each line's daily totals."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from takt.core.statements import Statement, as_json
from takt.roaming.indicators import Totals
from takt.roaming.models import DailyUse
from takt.tariffs.rating import Usage
from takt.tariffs.schema import EU, Service

_ADD = Statement("""
    INSERT INTO roaming_dailyuse AS t (line_id, day, records_home, records_eu, seconds_home, seconds_eu,
                                       sms_home, sms_eu, bytes_home, bytes_eu)
    SELECT (r->0)::bigint, (r->>1)::date, (r->2)::int, (r->3)::int, (r->4)::bigint, (r->5)::bigint,
           (r->6)::int, (r->7)::int, (r->8)::bigint, (r->9)::bigint
    FROM jsonb_array_elements($1::jsonb) r
    ON CONFLICT (line_id, day) DO UPDATE SET
        records_home = t.records_home + excluded.records_home, records_eu = t.records_eu + excluded.records_eu,
        seconds_home = t.seconds_home + excluded.seconds_home, seconds_eu = t.seconds_eu + excluded.seconds_eu,
        sms_home = t.sms_home + excluded.sms_home, sms_eu = t.sms_eu + excluded.sms_eu,
        bytes_home = t.bytes_home + excluded.bytes_home, bytes_eu = t.bytes_eu + excluded.bytes_eu
""")
_SMS = Service.SMS


class Tally:
    """Collects what a batch of records adds to the daily totals."""

    def __init__(self) -> None:
        self._sums: dict[tuple[int, date], list[int]] = defaultdict(([0] * len(Totals._fields)).copy)

    def count(self, line_id: int, day: date, usage: Usage, zone: str, *, sign: int = 1) -> None:
        sums, eu = self._sums[line_id, day], 1 if zone == EU else 0
        sums[eu] += sign
        if usage.seconds:
            sums[2 + eu] += sign * usage.seconds
        if usage.service is _SMS:
            sums[4 + eu] += sign
        if usage.size_bytes:
            sums[6 + eu] += sign * usage.size_bytes

    def save(self) -> None:
        if rows := [(*key, *sums) for key, sums in self._sums.items() if any(sums)]:
            _ADD.write(as_json(rows))
        self._sums.clear()


def days_since(line_ids: Iterable[int], first_day: date) -> dict[int, dict[date, Totals]]:
    days: dict[int, dict[date, Totals]] = defaultdict(dict)
    rows = DailyUse.objects.filter(line__in=list(line_ids), day__gte=first_day)
    for line_id, day, *totals in rows.values_list("line", "day", *Totals._fields):
        days[line_id][day] = Totals(*totals)
    return days
