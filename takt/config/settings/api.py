"""The REST API and its OpenAPI document."""

from datetime import timedelta
from decimal import Decimal
from typing import Any

from celery.schedules import crontab

from takt.config.settings import jobs
from takt.config.settings.base import PROXIES, env

API_REQUESTS_PER_MINUTE: dict[str, int] = {
    "customer": env.int("TAKT_API_CUSTOMER_RATE", default=600),
    "key": env.int("TAKT_API_KEY_RATE", default=3000),
    # These count by address, which mobile customers share.
    "public": env.int("TAKT_API_PUBLIC_RATE", default=300),
    "sign_in": env.int("TAKT_API_SIGN_IN_RATE", default=30),
    "joining": env.int("TAKT_API_JOINING_RATE", default=10),
}

API_LARGEST_PARTNER_TOP_UP = Decimal(env.str("TAKT_API_LARGEST_PARTNER_TOP_UP", default="200"))

API_KEEPS_ANSWERS = timedelta(days=30)
jobs.CELERY_BEAT_SCHEDULE["purge_api"] = {"task": "takt.api.tasks.purge", "schedule": crontab(minute="45")}

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["takt.api.authentication.BearerAuthentication"],
    "DEFAULT_PAGINATION_CLASS": "takt.api.pagination.Pages",
    "DEFAULT_PARSER_CLASSES": ["takt.api.parsing.ExactJSONParser"],
    "DEFAULT_PERMISSION_CLASSES": ["takt.api.authentication.TokenAllows"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "DEFAULT_THROTTLE_CLASSES": ["takt.api.throttling.Throttle"],
    "EXCEPTION_HANDLER": "takt.api.problems.handle",
    # With 0, X-Forwarded-For is ignored: anyone can write that header.
    "NUM_PROXIES": PROXIES,
}

SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "Takt API",
    "VERSION": "1",
    "DESCRIPTION": (
        "All that a subscriber can do in the portal. Get a token from `POST /api/v1/tokens/` and send it as "
        "`Authorization: Bearer …`. Partners, the network and staff systems send a scoped key instead.\n\n"
        "Money and quantities are exact decimal strings. Errors are RFC 9457 problems with a `code`. Texts are German "
        "or English, by `Accept-Language`. Replies may gain fields and codes, but never lose any."
    ),
    "OAS_VERSION": "3.1.0",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": ["takt.api.examples.add_examples", "takt.api.schema.add_problems"],
    "SERVE_AUTHENTICATION": [],
    "SERVE_INCLUDE_SCHEMA": False,
    "SORT_OPERATIONS": False,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}
