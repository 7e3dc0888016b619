"""Values as staff read them. Whatever is not made here is escaped by the template."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from functools import cache, lru_cache
from typing import Literal

from django.db.models import Model
from django.template.loader import render_to_string
from django.urls import get_script_prefix, reverse
from django.utils.html import conditional_escape
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from djmoney.money import Money

from takt.accounts import trail
from takt.core import formats
from takt.core.markup import joined, markup

NOTHING = "–"
_ANY_KEY = "9876543210"
_ACTORS = {
    trail.CUSTOMER: gettext_lazy("Customer"),
    trail.SYSTEM: gettext_lazy("System"),
    trail.IMPORT: gettext_lazy("Import"),
}
Tone = Literal["", "success", "info", "warning", "danger"]


def url_of(subject: Model | type[Model], view: str = "", **query: object) -> str:
    """A row's page or a model's list, or another of their views."""
    name = f"admin:{subject._meta.app_label}_{subject._meta.model_name}"
    if not isinstance(subject, Model):
        path = _path(get_script_prefix(), f"{name}_{view or 'changelist'}")
    elif isinstance(subject.pk, int):
        path = _path(get_script_prefix(), f"{name}_{view or 'change'}", _ANY_KEY).replace(_ANY_KEY, str(subject.pk))
    else:
        path = reverse(f"{name}_{view or 'change'}", args=[subject.pk])
    return f"{path}?{urlencode(query)}" if query else path  # type: ignore[arg-type]


@cache
def _path(_script_prefix: str, name: str, *args: str) -> str:
    """A page has some hundred links, and reversing each is a twentieth of its time."""
    return reverse(name, args=args)


def link(url: str, text: object) -> str:
    return markup('<a class="bo-link" href="{}">{}</a>', url, text)


def badge(text: object, tone: Tone = "") -> str:
    return _badge(conditional_escape(str(text)), tone)


@lru_cache(maxsize=1000)
def _badge(html: str, tone: Tone) -> str:
    return render_to_string("unfold/helpers/label.html", {"text": html, "variant": tone, "size": "md"})


def unbroken(text: str) -> str:
    return markup('<span class="bo-unbroken">{}</span>', text)


def strong(text: object) -> str:
    return markup("<strong>{}</strong>", text)


def stacked(values: Iterable[object]) -> str:
    return joined(values, "<br>")


def meter(left: Decimal, granted: Decimal, text: str) -> str:
    return markup('<meter class="bo-meter" value="{}" max="{}"></meter> {}', f"{left:f}", f"{granted:f}", text)


def actor(by: str) -> str:
    if by in _ACTORS:
        return str(_ACTORS[by])
    return _("%(name)s (staff)") % {"name": by[6:]} if by.startswith("staff:") else by


def shown(value: object) -> str:
    match value:
        case None | "":
            return NOTHING
        case str():
            return value
        case bool():
            return _("Yes") if value else _("No")
        case Money() | Decimal():
            return markup('<span class="bo-figure">{}</span>', formats.euros(value))
        case int():
            return markup('<span class="bo-figure">{}</span>', formats.number(value))
        case datetime():
            return unbroken(formats.moment(value))
        case date():
            return unbroken(formats.day(value))
        case Model():
            return link(url_of(value), unbroken(str(value)))
    return str(value)
