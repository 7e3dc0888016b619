"""Signing in, and the rest of the portal."""

from datetime import timedelta

from celery.schedules import crontab

from takt.config.settings import base, jobs

MIDDLEWARE = [*base.MIDDLEWARE, "takt.portal.policy.content_security_policy"]

# Whose name and colour a visitor sees who has not chosen a brand.
PORTAL_DEFAULT_BRAND: str = base.env.str("TAKT_DEFAULT_BRAND", default="yesss")
# As in konto.example.at=yesss,mein.example.at=kurier.
PORTAL_BRAND_HOSTS: dict[str, str] = {
    host.strip().lower(): brand.strip() for host, brand in base.env.dict("TAKT_BRAND_HOSTS", default={}).items()
}

jobs.CELERY_BEAT_SCHEDULE["confirmations"] = {
    "task": "takt.portal.tasks.prune_confirmations",
    "schedule": crontab(hour="4", minute="20"),
}

SESSION_ENGINE = "takt.portal.sessions"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "takt.portal.authentication.Backend",
]

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]

# Asking for a code takes at least this long, so that the time to send one does not show.
CODE_REQUEST_SECONDS: float = 0.3

LOGIN_URL = "/login/"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "/"

LANGUAGE_COOKIE_AGE = 365 * 24 * 60 * 60

AXES_FAILURE_LIMIT = 5
# Higher, since with it a stranger can keep a customer out.
FAILURE_LIMIT_FROM_ANYWHERE = 20
AXES_HANDLER = "takt.portal.authentication.Lockouts"
AXES_COOLOFF_TIME = timedelta(minutes=15)
# Mobile customers share addresses, so an address alone is never locked out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_USERNAME_CALLABLE = "takt.portal.authentication.lockout_key"
AXES_CLIENT_IP_CALLABLE = "takt.portal.authentication.client_address"
AXES_RESET_ON_SUCCESS = True
# The sign-in page names the wait, and trying too early must not lengthen it.
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
# django-axes keeps what was posted with a wrong password, and a confirmation posts these too.
AXES_SENSITIVE_PARAMETERS = [
    *("username", "ip_address", "iccid", "puk", "iban", "holder", "service_password"),
    *("email", "street", "postcode", "city", "number", "reference", "to_whom"),
    *("code", "old_password", "new_password", "new_password1", "new_password2", "repeated_password"),
]
