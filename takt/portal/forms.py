"""What the portal's forms share."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any, cast
from uuid import uuid4

from django import forms
from django.forms.utils import flatatt
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.text import slugify
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from takt.accounts import documents, pool
from takt.core import formats
from takt.core.iban import checked_iban, spaced
from takt.core.refusals import Refused
from takt.files.errors import BadValue
from takt.files.values import parse_amount
from takt.tariffs.labels import country_name
from takt.tariffs.numbers import display
from takt.tariffs.schema import HOME
from takt.tariffs.schema.fields import COUNTRIES

Fields = dict[str, forms.Field]

STALE = _("This page was out of date. Please check it and try again.")


class RequestKey(forms.UUIDField):
    """Made when the form is shown, so that sending it twice acts once."""

    widget = forms.HiddenInput

    def __init__(self) -> None:
        super().__init__(initial=uuid4, error_messages={"required": STALE, "invalid": STALE})

    def bound_data(self, data: object, initial: object) -> object:
        """A form that comes back was not acted on, and gets a key of its own."""
        return initial


class LongSelect(forms.Select):
    """For hundreds of options, for each of which Django would render two templates."""

    def render(self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None) -> SafeString:
        choices = cast("Iterable[tuple[str, str]]", self.choices)
        options = _options(tuple(choices), tuple(self.format_value(value) or ()), get_language())
        return format_html(
            '<select name="{}"{}>{}</select>', name, flatatt(self.build_attrs(self.attrs, attrs)), options
        )


@lru_cache(maxsize=32)
def _options(choices: tuple[tuple[str, str], ...], chosen: tuple[str, ...], _language: str) -> SafeString:
    rows = ((key, " selected" if key in chosen else "", label) for key, label in choices)
    return format_html_join("", '<option value="{}"{}>{}</option>', rows)


class Form(forms.Form):
    """Of whichever fields it is given."""

    def __init__(self, fields: Fields, *args: Any) -> None:
        super().__init__(*args)
        self.fields = fields

    @property
    def answers(self) -> list[tuple[str, str]]:
        """What was entered, as it was understood, for the customer to check."""
        given = [(field, self.cleaned_data[name]) for name, field in self.fields.items()]
        return [
            (str(field.label), _in_words(field, value))
            for field, value in given
            if value not in (None, "") and not isinstance(field, Tick | Puk)
        ]


def _in_words(field: forms.Field, value: Any) -> str:
    if isinstance(field, Choice):
        return field.labels[value]
    shown = {Day: formats.day, Euros: formats.euros, Iban: spaced, PhoneNumber: display}
    return shown.get(type(field), str)(value)  # type: ignore[operator]


def headed(heading: str, fields: Fields) -> Fields:
    """Start a group in a long form."""
    for first in list(fields.values())[:1]:
        vars(first)["heading"] = heading
    return fields


def text(label: str, *, longest: int = 100, autocomplete: str = "off", **options: Any) -> forms.CharField:
    widget = forms.TextInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, max_length=longest, widget=widget, **options)


def long_text(label: str, *, longest: int = 5000, **options: Any) -> forms.CharField:
    return forms.CharField(label=label, max_length=longest, widget=forms.Textarea({"rows": 5}), **options)


def secret(label: str, autocomplete: str, **options: Any) -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, max_length=1000, widget=widget, **options)


class Tick(forms.BooleanField):
    def __init__(self, label: str, *, required: bool = False, **options: Any) -> None:
        errors = {"required": _("Please tick this box to go on.")}
        super().__init__(label=label, required=required, error_messages=errors, **options)


class Toggle(Tick):
    widget = forms.CheckboxInput({"role": "switch"})


class Choice(forms.ChoiceField):
    widget = forms.RadioSelect

    def __init__(self, label: str, choices: Iterable[tuple[str, object]], **options: Any) -> None:
        self.labels = {value: str(words) for value, words in choices}
        super().__init__(label=label, choices=list(self.labels.items()), **options)


class Day(forms.DateField):
    def __init__(self, label: str, *, autocomplete: str = "off", **options: Any) -> None:
        super().__init__(
            label=label,
            input_formats=["%d.%m.%Y", "%Y-%m-%d", "%d/%m/%Y", "%d-%m-%Y"],
            error_messages={"invalid": _("Please write the date as day, month and year, like 17.03.1990.")},
            widget=forms.TextInput({"autocomplete": autocomplete, "placeholder": _("DD.MM.YYYY")}),
            **options,
        )

    def to_python(self, value: Any) -> date | None:
        return super().to_python("".join((value or "").split()))


class Euros(forms.Field):
    def __init__(self, label: str, **options: Any) -> None:
        widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off"})
        super().__init__(label=label, widget=widget, **options)

    def prepare_value(self, value: Any) -> Any:
        return formats.number(value, "0.00") if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Decimal | None:
        if not (typed := (value or "").strip()):
            return None
        try:
            return parse_amount(typed, decimal_comma=(get_language() or "de").startswith("de"))
        except BadValue:
            raise forms.ValidationError(_("Please write an amount in euros, like 12,50 or 12.50.")) from None


class _Checked(forms.Field):
    """Its value goes through a check of the domain, whose refusal is the field's error."""

    def checked(self, value: Any) -> Any:
        raise NotImplementedError

    def clean(self, value: Any, *initial: Any) -> Any:
        value = super().clean(value, *initial)
        try:
            return self.checked(value) if value else value
        except Refused as refused:
            raise forms.ValidationError(refused.message) from None


class Iban(_Checked, forms.CharField):
    def __init__(self) -> None:
        widget = forms.TextInput({"autocomplete": "off", "autocapitalize": "characters", "spellcheck": "false"})
        super().__init__(label=_("IBAN"), max_length=80, widget=widget)

    def checked(self, value: str) -> str:
        return checked_iban(value.replace("-", "").upper().removeprefix("IBAN").lstrip(": "))


class PhoneNumber(_Checked, forms.CharField):
    def __init__(self, label: str, **options: Any) -> None:
        widget = forms.TextInput({"type": "tel", "autocomplete": "off"})
        super().__init__(label=label, max_length=40, widget=widget, **options)

    def checked(self, value: str) -> str:
        return pool.checked_number(value)


class Upload(_Checked, forms.FileField):
    def __init__(self, label: str) -> None:
        hint = _("PDF, JPEG or PNG, up to %(mb)s MB.") % {"mb": documents.MAX_BYTES >> 20}
        super().__init__(label=label, help_text=hint, widget=forms.FileInput({"accept": ".pdf,.jpg,.jpeg,.png"}))

    def checked(self, value: Any) -> Any:
        return documents.checked(value)


class Puk(forms.CharField):
    """Never repeated among the answers."""


def sim_fields(*, required: bool = True) -> Fields:
    digits = {"inputmode": "numeric", "autocomplete": "off"}
    shared: dict[str, Any] = {"required": required, "max_length": 60, "widget": forms.TextInput(digits)}
    return {
        "iccid": forms.CharField(
            label=_("SIM number"), help_text=_("It starts with 89. Spaces do not matter."), **shared
        ),
        "puk": Puk(label=_("PUK"), help_text=_("The eight digits on the card's holder."), **shared),
    }


def countries() -> list[tuple[str, str]]:
    """Austria first."""
    return list(_countries(get_language()))


@cache
def _countries(_language: str) -> list[tuple[str, str]]:
    names = [(code, country_name(code)) for code in COUNTRIES]
    return sorted(names, key=lambda choice: (choice[0] != HOME, slugify(choice[1])))


def bank_fields(holder: str = "") -> Fields:
    return {"iban": Iban(), "holder": text(str(_("Account holder")), longest=300, autocomplete="name", initial=holder)}
