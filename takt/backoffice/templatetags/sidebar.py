"""Unfold's sidebar takes longer to draw than most pages, so each look of it is drawn once and its counts filled in."""

import json
from functools import lru_cache
from typing import Any

from django import template
from django.template import Context, Engine
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import get_language

register = template.Library()

_NAME = "unfold/helpers/app_list.html"
_COUNT = "\N{OBJECT REPLACEMENT CHARACTER}"


@register.simple_tag
def sidebar_entries(groups: list[dict[str, Any]]) -> SafeString:
    counts = [entry["badge"] for group in groups for entry in group["items"] if entry.get("badge")]
    look = [
        group | {"items": [entry | {"badge": _COUNT} if entry.get("badge") else entry for entry in group["items"]]}
        for group in groups
    ]
    first, *rest = _drawn(json.dumps(look), get_language())
    html = first + "".join(f"{count:d}{part}" for count, part in zip(counts, rest, strict=True))
    return mark_safe(html)  # noqa: S308 - a template's output, and numbers


@lru_cache(maxsize=100)
def _drawn(look: str, _language: str) -> list[str]:
    """By Unfold's own template, which ours of the same name hides."""
    engine = Engine.get_default()
    unfolds, _origin = engine.find_template(_NAME, skip=[engine.get_template(_NAME).origin])
    return unfolds.render(Context({"sidebar_navigation": json.loads(look)})).split(_COUNT)
