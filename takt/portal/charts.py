"""A selection of usage as bars, which templates draw as SVG."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache, partial
from math import ceil
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from takt.billing.insight.charts import DayTotal
from takt.core import formats
from takt.core.dates import DAY
from takt.core.markup import joined, markup
from takt.core.money import CENT, ZERO, round_half_up
from takt.tariffs.schema import Service

STEP, HEIGHT = 10, 100
"""A day's width and the highest bar, in the units of the SVG."""
KINDS = {
    Service.DATA: gettext_lazy("Mobile data"),
    Service.CALL: gettext_lazy("Calls"),
    Service.INCOMING: gettext_lazy("Incoming calls"),
    Service.SMS: gettext_lazy("SMS"),
}


class Bar(NamedTuple):
    day: date
    text: str
    x: int
    height: int

    @property
    def y(self) -> int:
        return HEIGHT - self.height


class Chart(NamedTuple):
    title: str
    total: str
    peak: Bar
    bars: list[Bar]

    @property
    def rectangles(self) -> str:
        """A template's loop would take several times as long."""
        shape = '<rect x="{}" y="{}" width="7" height="{}"><title>{}: {}</title></rect>'
        return joined(markup(shape, b.x, b.y, b.height, formats.day(b.day), b.text) for b in self.bars if b.height)


class Share(NamedTuple):
    service: Service
    label: str
    quantity: str
    charge: Decimal


@dataclass(frozen=True)
class Charts:
    first_day: date
    last_day: date
    by_day: list[Chart]
    by_kind: list[Share]

    @property
    def width(self) -> int:
        return STEP * len(self.by_day[0].bars)

    @property
    def charge(self) -> Decimal:
        return sum((share.charge for share in self.by_kind), ZERO)

    @property
    def rows(self) -> list[tuple[Bar, ...]]:
        """The same figures for a table: the days with any usage, the latest first."""
        days = zip(*(chart.bars for chart in self.by_day), strict=True)
        return [bars for bars in days if any(bar.height for bar in bars)][::-1]

    @property
    def table(self) -> list[tuple[date, str]]:
        return [(bars[0].day, self._cells(bars)) for bars in self.rows]

    def _cells(self, bars: tuple[Bar, ...]) -> str:
        pairs = zip(self.by_day, bars, strict=True)
        return joined(markup('<td data-label="{}">{}</td>', chart.title, bar.text) for chart, bar in pairs)


def quantity(amount: int, service: Service) -> str:
    if service is Service.DATA:
        return formats.volume(amount)
    return formats.number(amount) if service is Service.SMS else formats.duration(amount)


def rounded_euros(amount: Decimal | int) -> str:
    """For a sum at a glance, where 7,475 € would be read as thousands."""
    return formats.euros(round_half_up(Decimal(amount), CENT))


def draw(totals: list[DayTotal], first_day: date, last_day: date) -> Charts | None:
    """A chart for each kind that was used, and one of the cost if there was any."""
    if not totals:
        return None
    days = [first_day + offset * DAY for offset in range((last_day - first_day).days + 1)]
    by_day, by_kind, cost = [], [], defaultdict[date, Decimal](Decimal)
    for service in KINDS:
        if own := [total for total in totals if total.service is service]:
            label, amounts = str(KINDS[service]), {total.day: total.quantity for total in own}
            by_day.append(_chart(label, days, amounts, partial(quantity, service=service)))
            by_kind.append(Share(service, label, by_day[-1].total, sum((total.charge for total in own), ZERO)))
    for total in totals:
        cost[total.day] += total.charge
    if any(cost.values()):
        by_day.append(_chart(_("Cost"), days, cost, rounded_euros))
    return Charts(first_day, last_day, by_day, by_kind)


def _chart(title: str, days: list[date], values: Mapping[date, int | Decimal], words: Callable[[Any], str]) -> Chart:
    highest, words = max(values.values()) or 1, cache(words)
    bars = [
        Bar(day, words(values.get(day, 0)), place * STEP + 1, ceil(HEIGHT * values.get(day, 0) / Decimal(highest)))
        for place, day in enumerate(days)
    ]
    return Chart(title, words(sum(values.values())), max(bars, key=lambda bar: values.get(bar.day, 0)), bars)
