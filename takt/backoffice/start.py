"""The start page: the work to do, how the business runs, and whether the calendar does."""

from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from typing import Any, NamedTuple

from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from takt.backoffice import figures
from takt.backoffice.models import Figures
from takt.billing import calendar
from takt.core import formats
from takt.core.dates import day_of

MONTHS = figures.MONTHS
STALE_AFTER = timedelta(minutes=10)


class Chart(NamedTuple):
    title: StrOrPromise
    note: StrOrPromise
    permission: str
    series: figures.Series


CHARTS = (
    Chart(_("Active lines"), _("At the end of the month"), "accounts.view_line", figures.active_lines),
    Chart(_("Top-ups"), _("In euros"), "billing.view_topup", figures.top_ups),
    Chart(_("Revenue"), _("In euros, with VAT"), "billing.view_entry", figures.revenue),
)


def page(request: HttpRequest, context: dict[str, Any]) -> dict[str, Any]:
    entries = [entry for group in context["sidebar_navigation"] for entry in group["items"]]
    now, last_run = timezone.now(), calendar.last_run()
    summed = {chart: figures.latest(chart.series, now) for chart in CHARTS if request.user.has_perm(chart.permission)}
    return context | {
        "title": _("Start"),
        "queues": [entry for entry in entries if "badge" in entry],
        "has_work": len(entries) > 1,
        "charts": [(chart, _bars(kept)) for chart, kept in summed.items()],
        "summed_at": formats.moment(min((kept.summed_at for kept in summed.values()), default=now)),
        "calendar": _calendar_text(last_run),
        "calendar_is_stale": last_run is None or now - last_run > STALE_AFTER,
    }


def _bars(kept: Figures) -> list[dict[str, Any]]:
    values, months = kept.values, figures.last_months(day_of(kept.summed_at), len(kept.values))
    highest = max(*values, Decimal(1))
    return [
        {
            "month": month,
            "text": formats.number(int(value.to_integral_value(ROUND_HALF_UP))),
            "percent": int(100 * max(value, Decimal(0)) / highest),
        }
        for month, value in zip(months, values, strict=True)
    ]


def _calendar_text(last_run: datetime | None) -> str:
    if last_run is None:
        return gettext("The calendar has never run.")
    return gettext("The calendar last ran on %(moment)s.") % {"moment": formats.moment(last_run)}
