"""A selection of usage: drawn, listed and exported."""

from datetime import date
from functools import cache
from typing import Any

from django import forms
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from takt.billing.insight.charts import daily_totals
from takt.billing.usage import history
from takt.core.dates import DAY
from takt.documents.exports import usage_csv
from takt.portal import charts, downloads
from takt.portal.forms import Day, Form, LongSelect, countries
from takt.portal.visit import LineVisit, line_page

USUAL_DAYS, MOST_DAYS = 30, 92
"""Of the charts. The list and the export have no limit."""


class Selection(Form):
    """Its fields are the arguments of `history.usage_of`."""

    def __init__(self, visit: LineVisit) -> None:
        kinds = [("", _("All kinds")), *((kind.value, label) for kind, label in charts.KINDS.items())]
        fields = {
            "first_day": Day(_("From"), required=False),
            "last_day": Day(_("Through"), required=False),
            "service": forms.ChoiceField(label=_("Kind of usage"), choices=kinds, required=False),
            "country": _country_field(get_language()),
        }
        super().__init__(fields, visit.request.GET)

    def clean(self) -> dict[str, Any]:
        first_day, last_day = self.cleaned_data.get("first_day"), self.cleaned_data.get("last_day")
        if first_day and last_day and last_day < first_day:
            self.add_error("last_day", _("The last day must not be before the first."))
        return self.cleaned_data


@cache
def _country_field(_language: str) -> forms.ChoiceField:
    """Django looks at each of the 250 choices whenever a field is made."""
    choices = [("", _("Any country")), *countries()]
    return forms.ChoiceField(label=_("I was in"), choices=choices, required=False, widget=LongSelect)


@line_page
def usage(visit: LineVisit) -> HttpResponse:
    form = Selection(visit)
    if not form.is_valid():
        return visit.render("usage", "usage", form=form)
    page = visit.page_of(history.Usage(visit.line, **form.cleaned_data))
    entries = [history.view(record, visit.shelf) for record in page]
    drawn = _charts(visit, form.cleaned_data) if entries and page.number == 1 else None
    return visit.render("usage", "usage", form=form, page=page, entries=entries, charts=drawn)


def _charts(visit: LineVisit, wanted: dict[str, Any]) -> charts.Charts | None:
    last_day: date = min(wanted["last_day"] or visit.today, visit.today)
    first_day = max(wanted["first_day"] or last_day - (USUAL_DAYS - 1) * DAY, last_day - (MOST_DAYS - 1) * DAY)
    drawn: dict[str, Any] = wanted | {"first_day": first_day, "last_day": last_day}
    return charts.draw(daily_totals(history.Usage(visit.line, **drawn)), first_day, last_day)


@line_page
def as_csv(visit: LineVisit) -> HttpResponseBase:
    form = Selection(visit)
    if not form.is_valid():
        return redirect(f"{visit.url('usage')}?{visit.request.GET.urlencode()}")
    name = f"{visit.line.msisdn.removeprefix('+')}-{visit.today}"
    return downloads.csv(usage_csv(history.usage_of(visit.line, **form.cleaned_data)), name)
