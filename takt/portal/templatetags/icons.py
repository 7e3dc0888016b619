"""Line icons on a grid of 24, drawn inline. They are decoration: each stands beside words."""

from functools import cache

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString

register = template.Library()

_CIRCLE = "M3 12a9 9 0 1 0 18 0a9 9 0 1 0-18 0"
_HANDSET = "M5 4h3.5l1.5 4.5-2 1.5a12 12 0 0 0 6 6l1.5-2 4.5 1.5v3.5l-1.5 1.5C10 20.5 3.5 14 3.5 5.5z"
_BOX = "M12 3l8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9"
PATHS = {
    "overview": "M4 10.5L12 4l8 6.5V20h-5.5v-6h-5v6H4z",
    "usage": "M5 20v-7M12 20V4M19 20V9",
    "packages": _BOX,
    "package": _BOX,
    "roaming": f"{_CIRCLE}M3 12h18M12 3c-5 5-5 13 0 18c5-5 5-13 0-18",
    "more": "M4 7h16M4 12h16M4 17h16",
    "top_up": f"{_CIRCLE}M12 8v8M8 12h8",
    "bonus": "M4 8h16v4H4zM6 12v8h12v-8M12 8v12M12 8L8.5 4M12 8l3.5-4",
    "statement": "M6 3h12v18l-3-2-3 2-3-2-3 2zM9.5 8h5M9.5 12h5",
    "inbox": "M4.5 17L6 14.5V10a6 6 0 0 1 12 0v4.5l1.5 2.5zM10 20.5h4",
    "cost": f"{_CIRCLE}M15.5 8.5a4.5 4.5 0 1 0 0 7M6.5 12H12",
    "prices": "M4 4h8l9 9-8 8-9-9zM8.5 8.5h.01",
    "password": "M5 11h14v9H5zM8 11V8a4 4 0 0 1 8 0v3",
    "contract": "M6 3h8l4 4v14H6zM9.5 11h5M9 17c1.5-3 2 1 3.5-.5s1.5 0 2.5 0",
    "invoices": "M5 3h14v18H5zM8.5 7.5h7M8.5 11.5h7M12.5 16.5h3",
    "settings": "M4 7h9M17 7h3M15 4.5v5M4 17h3M11 17h9M9 14.5v5",
    "switch": "M4 8h15M15 4l4 4-4 4M20 16H5M9 12l-4 4 4 4",
    "end": f"{_CIRCLE}M9 9l6 6M15 9l-6 6",
    "bar": f"{_CIRCLE}M5.6 5.6l12.8 12.8",
    "person": "M8 8a4 4 0 1 0 8 0a4 4 0 1 0-8 0M4.5 21a7.5 6 0 0 1 15 0",
    "mail": "M3 6h18v12H3zM3 7l9 6.5L21 7",
    "bank": "M3 9l9-5 9 5zM6 12v5M12 12v5M18 12v5M3 20h18",
    "card": "M3 6h18v12H3zM3 10h18M6.5 14.5h4",
    "security": "M12 3l7.5 3v6c0 4.5-3 7.5-7.5 9c-4.5-1.5-7.5-4.5-7.5-9V6zM9 12l2 2 4-4.5",
    "advice": "M9 17.5V16a6.5 6.5 0 1 1 6 0v1.5zM10 21h4",
    "phone": "M7 3h10v18H7zM11 18h2",
    "filter": "M4 6h16M7 12h10M10 18h4",
    "voicemail": "M3 12a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0M14 12a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0M6.5 15.5h11",
    "waiting": f"{_CIRCLE}M12 7v5l3 2",
    "sign_out": "M10 4H5v16h5M10 12h10M16 8l4 4-4 4",
    "sim": "M6 3h8l4 4v14H6zM9.5 12h5v5h-5z",
    "call": _HANDSET,
    "incoming": f"{_HANDSET}M20 4l-5 5M15 5v4h4",
    "sms": "M4 5h16v11H10l-4 4v-4H4z",
    "data": "M8 20V5M4 9l4-4 4 4M16 4v15M12 15l4 4 4-4",
    "file": "M6 3h8l4 4v14H6zM12 10v7M9 14l3 3 3-3",
    "success": f"{_CIRCLE}M8 12.5l3 3 5-6",
    "info": f"{_CIRCLE}M12 11v5M12 8h.01",
    "warning": "M12 4l9.5 16h-19zM12 10v4M12 17h.01",
    "error": f"{_CIRCLE}M12 7.5v5M12 16h.01",
    "check": "M5 12.5l4.5 4.5L19 7",
    "down": "M6 9.5l6 6 6-6",
    "next": "M9.5 6l6 6-6 6",
    "back": "M14.5 6l-6 6 6 6",
}


@register.simple_tag
def icon(name: str, fallback: str = "") -> SafeString:
    return _drawing(PATHS[name if name in PATHS or not fallback else fallback])


@cache
def _drawing(path: str) -> SafeString:
    return format_html('<svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d="{}"/></svg>', path)
