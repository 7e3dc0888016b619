"""The staff's admin site."""

from typing import Any

from celery.schedules import crontab

from takt.config.settings import jobs
from takt.config.settings.base import DEMO as _DEMO
from takt.config.settings.base import STATIC_URL as _STATIC_URL

STAFF_NEED_SECOND_FACTOR: bool = not _DEMO

jobs.CELERY_BEAT_SCHEDULE["figures"] = {"task": "takt.backoffice.tasks.sum_figures", "schedule": crontab(minute="20")}

_SHADES = (50, 100, 200, 300, 400, 500, 600, 700, 800, 900, 950)
_LIGHTNESS_AND_CHROMA = (
    *("97% .014", "94% .03", "89% .055", "81% .09", "72% .12", "63% .13"),
    *("52% .13", "46% .115", "40% .095", "34% .075", "26% .055"),
)

UNFOLD: dict[str, Any] = {
    "SITE_TITLE": "Takt",
    "SITE_HEADER": "Takt",
    "SITE_SYMBOL": "sim_card",
    "SHOW_LANGUAGES": True,
    "SHOW_VIEW_ON_SITE": False,
    "STYLES": [f"{_STATIC_URL}backoffice/backoffice.css"],
    "COLORS": {
        "primary": {
            str(shade): f"oklch({tone} 245)" for shade, tone in zip(_SHADES, _LIGHTNESS_AND_CHROMA, strict=True)
        }
    },
    "SIDEBAR": {"navigation": "takt.backoffice.navigation.sidebar"},
    "DASHBOARD_CALLBACK": "takt.backoffice.start.page",
}

# Its pages would let staff delete the record of failed sign-ins.
AXES_ENABLE_ADMIN = False
