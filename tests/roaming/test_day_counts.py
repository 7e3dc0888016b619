from datetime import date, timedelta

import pytest

from takt.roaming.day_counts import count_days
from takt.roaming.indicators import Totals, presence, window_start
from takt.roaming.models import DailyUse
from tests.support import make_line

TODAY = date(2018, 5, 1)
KINDS = [Totals(), Totals(records_home=1), Totals(records_eu=1), Totals(records_home=1, records_eu=1)]


@pytest.mark.django_db
def test_the_database_counts_every_kind_of_day_at_both_edges_as_the_indicators_do():
    line, first_day = make_line(), window_start(TODAY)
    for day in (edge + timedelta(days=offset) for edge in (first_day, TODAY) for offset in (-1, 0)):
        for totals in KINDS:
            row = DailyUse.objects.create(line=line, day=day, **totals._asdict())
            counted, seen = count_days([line.customer_id], TODAY)[line.pk], presence({day: totals}, first_day, TODAY)
            assert (counted.home_days, counted.roaming_days) == (seen.home_days, seen.roaming_days)
            assert counted.has_roamed == (totals.is_roaming_day and day >= first_day)
            row.delete()
