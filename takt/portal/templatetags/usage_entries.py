"""An entry of usage, which opens to its explanation. A page has forty, and a template takes five times as long."""

from collections.abc import Iterator
from datetime import date

from django import template
from django.urls import reverse
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from takt.billing.models import UsageRecord
from takt.billing.usage.history import Adjustment, UsageView
from takt.core import formats
from takt.core.dates import day_of
from takt.core.markup import joined, markup
from takt.portal.templatetags.icons import icon
from takt.portal.templatetags.portal import clock
from takt.tariffs.explanations import Explanation
from takt.tariffs.labels import country_name
from takt.tariffs.schema import HOME

register = template.Library()

_ENTRY = """
<li>
  <details class="opens">
    <summary class="row">
      <span class="disc">{}</span>
      <span class="row-main"> <b>{}</b> <small> {} </small> </span>
      {} {}
    </summary>
    <div class="why">
      <p> <b>{}</b> <small>{}</small> </p>
      {}
    </div>
  </details>
</li>
"""
_REASON = '<li><span>{}{}</span><span class="amount">{}</span></li>'


@register.simple_tag
def usage_entry(entry: UsageView, today: date | None = None) -> SafeString:
    """With `today`, an entry of another day shows that day in place of its time."""
    record, service = entry.record, entry.service
    charge = formats.euros(record.charge) if record.charge else ""
    why = [reasons(entry.explanation), *map(_adjustment, entry.adjustments), *([_objection(record)] if charge else [])]
    return markup(
        _ENTRY,
        icon(record.service),
        entry.other_party or service,
        joined(_particulars(entry, service, today), " "),
        markup('<b class="amount">{}</b>', charge) if charge else _badge(entry),
        icon("down"),
        _("Why this cost %(amount)s") % {"amount": charge} if charge else _("Why this cost nothing"),
        " · ".join(entry.explanation.facts),
        joined(why, "\n"),
    )


@register.simple_tag
def reasons(explanation: Explanation) -> SafeString:
    items = (
        markup(_REASON, r.text, markup("<small>{}</small>", r.clause) if r.clause else "", formats.euros(r.amount))
        for r in explanation.reasons
    )
    return markup('<ul class="reasons">\n{}\n</ul>', joined(items, "\n"))


def _particulars(entry: UsageView, service: str, today: date | None) -> Iterator[str]:
    at = entry.record.started_at
    yield formats.day(day_of(at)) if today and day_of(at) != today else clock(at)
    if entry.other_party:
        yield markup('<span class="unseen">· {}</span>' if entry.quantity else "<span>· {}</span>", service)
    if entry.quantity:
        yield f"· {entry.quantity}"
    if entry.record.country != HOME:
        yield f"· {country_name(entry.record.country)}"


def _badge(entry: UsageView) -> SafeString:
    if entry.is_included:
        return markup('<span class="badge brand">{}</span>', _("Included"))
    return markup('<span class="badge">{}</span>', _("No charge"))


def _adjustment(change: Adjustment) -> SafeString:
    values = {"what": change.label, "day": formats.day(day_of(change.at)), "amount": formats.euros(change.amount)}
    return markup("<small>{}</small>", _("Includes a later change: %(what)s, %(day)s, %(amount)s.") % values)


def _objection(record: UsageRecord) -> SafeString:
    url = reverse("portal:object_to_usage", args=[record.line_id, record.pk])
    return markup('<small><a href="{}">{}</a></small>', url, _("Object to this charge"))
