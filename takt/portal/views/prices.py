"""The public price lists, and "What will it cost?"."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django import forms
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache

from takt.billing.usage import quotes
from takt.core.refusals import Refused
from takt.portal.forms import LongSelect, countries
from takt.portal.visit import LineVisit, Visit, at_brand, line_page
from takt.roaming.price_list import price_list
from takt.tariffs.catalogue.shelf import find_tariff
from takt.tariffs.labels import localised


class CostForm(forms.Form):
    country = forms.ChoiceField(label=_("I am in"), choices=countries, required=False, widget=LongSelect)
    number = forms.CharField(
        label=_("I want to call"),
        help_text=_("For example +49 30 123456. Leave it empty for an Austrian mobile number."),
        required=False,
        max_length=40,
        widget=forms.TextInput({"type": "tel", "autocomplete": "off"}),
    )


class PublicCostForm(CostForm):
    def __init__(self, visit: Visit, *args: Any) -> None:
        super().__init__(*args)
        brands = [(brand, catalogue.name) for brand, catalogue in visit.catalogues.items()]
        tariffs = [(key, localised(tariff.name)) for key, tariff in visit.catalogue.tariffs.items()]
        self.fields = {
            "brand": forms.ChoiceField(choices=brands, widget=forms.HiddenInput),
            "tariff": forms.ChoiceField(label=_("Tariff"), choices=tariffs, required=False),
            **self.fields,
        }


@never_cache
def public_cost(request: HttpRequest) -> HttpResponse:
    visit = Visit(request)
    if visit.line and "brand" not in request.GET:
        return redirect(reverse("portal:cost", args=[visit.line.pk], query=request.GET))
    brand = visit.catalogue.brand
    _catalogue, usual = find_tariff(brand, "", visit.at)
    form = PublicCostForm(visit, {"brand": brand, "tariff": usual} | request.GET.dict())
    return _answer(visit, form, quotes.quote, is_personal=False)


@line_page
def cost(visit: LineVisit) -> HttpResponse:
    return _answer(visit, CostForm(visit.request.GET), partial(quotes.quote_for_line, visit.line), is_personal=True)


def _answer(visit: Visit, form: CostForm, ask: Callable[..., quotes.Quote], *, is_personal: bool) -> HttpResponse:
    answer = {}
    if form.is_valid():
        try:
            quote = ask(**form.cleaned_data, at=visit.at)
        except Refused as refused:
            form.add_error("number", refused.message)
        else:
            answer = {"quote": quote, "tariff": quote.catalogue.tariffs[quote.tariff]}
    return visit.render("cost", "cost", form=form, is_personal=is_personal, **answer)


@never_cache
def prices(request: HttpRequest, brand: str = "", number: int | None = None) -> HttpResponse:
    """Today's, or one published version as it began."""
    if not brand:
        return redirect("portal:prices", Visit(request).catalogue.brand)
    visit = at_brand(request, brand)
    if number is None:
        return visit.render("prices", "prices", sections=price_list(visit.catalogue, visit.today), day=visit.today)
    version = next((version for version in visit.shelf.versions(brand) if version.number == number), None)
    if version is None:
        raise Http404
    sections = price_list(version.catalogue, version.valid_from)
    return visit.render("prices", "prices", sections=sections, day=version.valid_from, is_archived=True)
