"""HTTPS is the rule. Outside production, `takt.config.https` makes the exception for plain HTTP."""

from takt.config.settings.base import PRODUCTION, PROXIES, env

SECURE_SSL_REDIRECT = True
SECURE_REDIRECT_EXEMPT: list[str] = [] if PRODUCTION else [""]
# Without a proxy of our own to overwrite it, anyone could send this header.
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if PROXIES else None

SECURE_HSTS_SECONDS: int = env.int("TAKT_HSTS_SECONDS", default=365 * 24 * 60 * 60)
SECURE_HSTS_INCLUDE_SUBDOMAINS = True
SECURE_HSTS_PRELOAD = True

SESSION_COOKIE_SECURE = True
CSRF_COOKIE_SECURE = True
LANGUAGE_COOKIE_SECURE = True

METRICS_TOKEN: str = env.str("TAKT_METRICS_TOKEN", default="").strip()
