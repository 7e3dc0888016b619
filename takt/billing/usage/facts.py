"""All that bears on the price of some lines' usage, fetched in one round trip."""

# ruff: noqa: S608 - the statements are put together from constants

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

import orjson

from takt.accounts.models import Tenure
from takt.billing.models import ChargingSession, DataSpend
from takt.core.dates import day_of
from takt.core.rows import Shape, stored
from takt.core.statements import ByIds
from takt.roaming.models import Traveller
from takt.tariffs.catalogue.shelf import STAMP, Shelf, shelf_with
from takt.tariffs.rating import Held
from takt.tariffs.schema import Measure

_OWN = "line_id = ANY($1::bigint[])"
_SESSION = Shape(ChargingSession)
_SESSIONS = ByIds(f"SELECT {_SESSION.columns('s')} FROM billing_chargingsession s WHERE {_OWN} AND closed_at IS NULL")
_HOLDINGS = ByIds(f"""
    SELECT line_id, id, number, package, starts_at, ends_at, period_ends_at, granted_units, granted_sms, granted_data,
           used_units, used_sms, used_data, eu_used_kb, parent, is_addition, stopped_at
    FROM billing_holding WHERE {_OWN} AND (ends_at IS NULL OR ends_at > $2::timestamptz) ORDER BY line_id, number
""")
# What few lines have is only named here, and fetched when one does.
_NOTES = ByIds(f"""
    SELECT 'tenure', line_id, json_build_array(id, msisdn, starts_at, ends_at)::text FROM accounts_tenure WHERE {_OWN}
    UNION ALL SELECT 'highest', line_id, max(number)::text FROM billing_holding WHERE {_OWN} GROUP BY line_id
    UNION ALL SELECT 'traveller', line_id, json_build_array(country, seen_at, check_on)::text
              FROM roaming_traveller WHERE {_OWN}
    UNION ALL SELECT 'spend', line_id, json_build_array(id, scope, first_day, spent::text, lifted_at)::text
              FROM billing_dataspend WHERE {_OWN} AND first_day >= $3::date
    UNION ALL SELECT 'former tariff', line_id, '0' FROM accounts_formertariff
              WHERE {_OWN} AND ended_at > $2::timestamptz
    UNION ALL SELECT 'block', line_id, '0' FROM accounts_block WHERE {_OWN} AND (ends_at IS NULL OR reason = 'loss')
    UNION ALL SELECT 'fair use', line_id, '0' FROM roaming_fairusecase WHERE {_OWN}
    UNION ALL SELECT 'fair use', line_id, '0' FROM roaming_proofrequest WHERE {_OWN}
    UNION ALL SELECT 'own limit', line_id, '0' FROM billing_spendinglimit WHERE {_OWN}
    UNION ALL SELECT 'automatic top-up', line_id, '0' FROM billing_autotopup WHERE {_OWN} AND is_active
    UNION ALL SELECT 'shelf', 0, to_json(({STAMP}))::text
""")
_UNITS, _SMS, _DATA = Measure.UNITS, Measure.SMS, Measure.DATA
_instant = datetime.fromisoformat


class Facts:
    """Making one asks for them, and the first use waits for the answer."""

    def __init__(self, line_ids: Collection[int], since: datetime) -> None:
        self._sessions, self._holdings = _SESSIONS.call(line_ids), _HOLDINGS.call(line_ids, since)
        self._notes = _NOTES.call(line_ids, since, day_of(since) - timedelta(days=31))
        self._by_kind: dict[str, list[tuple[int, Any]]] = defaultdict(list)

    def _noted(self, kind: str) -> list[tuple[int, Any]]:
        if not self._by_kind:
            for its_kind, line_id, text in self._notes.rows:
                self._by_kind[its_kind].append((line_id, orjson.loads(text)))
        return self._by_kind[kind]

    def lines_with(self, kind: str) -> list[int]:
        return [line_id for line_id, _nothing in self._noted(kind)]

    def shelf(self) -> Shelf:
        return shelf_with(self._noted("shelf")[0][1])

    def highest_holdings(self) -> dict[int, int]:
        return dict(self._noted("highest"))

    def open_sessions(self) -> list[ChargingSession]:
        return [_SESSION.read(row) for row in self._sessions.rows]

    def holdings(self) -> Iterator[tuple[int, int, Held]]:
        """Each with its line and its key."""
        for row in self._holdings.rows:
            granted, used = (
                {_UNITS: row[7], _SMS: row[8], _DATA: row[9]},
                {_UNITS: row[10], _SMS: row[11], _DATA: row[12]},
            )
            yield row[0], row[1], Held(*row[2:7], granted, used, *row[13:])  # type: ignore[call-arg]

    def tenures(self) -> Iterator[Tenure]:
        for line_id, (pk, msisdn, starts_at, ends_at) in self._noted("tenure"):
            values = {"starts_at": _instant(starts_at), "ends_at": ends_at and _instant(ends_at)}
            yield stored(Tenure, values, id=pk, line_id=line_id, msisdn=msisdn)

    def travellers(self) -> Iterator[Traveller]:
        for line_id, (country, seen_at, check_on) in self._noted("traveller"):
            values = {"seen_at": _instant(seen_at), "check_on": check_on and date.fromisoformat(check_on)}
            yield stored(Traveller, values, line_id=line_id, country=country)

    def spends(self) -> Iterator[DataSpend]:
        for line_id, (pk, scope, first_day, spent, lifted_at) in self._noted("spend"):
            values = {"first_day": date.fromisoformat(first_day), "lifted_at": list(map(_instant, lifted_at))}
            yield stored(DataSpend, values, id=pk, line_id=line_id, scope=scope, spent=Decimal(spent))
