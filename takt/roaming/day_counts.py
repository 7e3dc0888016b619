"""How many days lines spent at home and abroad, counted without fetching the days."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from takt.core.statements import Statement, as_array
from takt.roaming.indicators import window_start

_COUNT = Statement("""
    SELECT l.id, l.customer_id, counted.*
    FROM accounts_line l, LATERAL (
        SELECT count(*) FILTER (WHERE day < $3::date AND NOT is_roaming_day),
               count(*) FILTER (WHERE day < $3::date AND is_roaming_day),
               count(*) FILTER (WHERE is_roaming_day) > 0
        FROM roaming_dailyuse WHERE line_id = l.id AND day >= $2::date
    ) counted
    WHERE l.customer_id = ANY($1::bigint[])
""")


class DayCount(NamedTuple):
    """The days are those of `indicators.presence`, for the four months before today."""

    line_id: int
    customer_id: int
    home_days: int
    roaming_days: int
    has_roamed: bool
    """In those months or since."""


def count_days(customer_ids: Sequence[int], today: date) -> dict[int, DayCount]:
    """For each line of these customers."""
    return {row[0]: DayCount(*row) for row in _COUNT.rows(as_array(customer_ids), window_start(today), today)}
