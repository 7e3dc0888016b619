import codecs
import gc
import json
import os
import threading
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIEnvironment

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.urls import base as urls
from django.urls import reverse
from django.utils import translation
from django.utils.http import parse_header_parameters
from django.utils.translation import trans_real

from takt.config.logs.capture import adopt_gunicorn

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "takt.config.settings")

_CHARSETS = {"utf-8", "ascii", "iso8859-1", "iso8859-15", "cp1252"}
_REFUSAL = {
    "type": "about:blank",
    "title": "Unsupported Media Type",
    "status": 415,
    "code": "unsupported_media_type",
    "detail": "The Content-Type names a charset that cannot be read. Use UTF-8.",
}


def _load_what_stays() -> None:
    """Views, routes and translations. Once frozen, no full garbage collection walks them in the middle of a request."""
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            reverse("admin:index")
    gc.collect()
    gc.freeze()


def _keep_state_by_thread() -> None:
    """A page reads the language and the script prefix about a thousand times.

    Django holds them in a store that also serves async code. A thread's own is ten times as fast, and enough for WSGI.
    """
    vars(trans_real)["_active"] = threading.local()
    vars(urls)["_prefixes"] = threading.local()


_keep_state_by_thread()
_django = get_wsgi_application()
adopt_gunicorn()
_load_what_stays()


def application(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
    """Django decodes the query string with any codec that is named, even rot13, before a middleware could refuse."""
    if _is_readable(environ.get("CONTENT_TYPE", "")):
        return _django(environ, start_response)
    start_response("415 Unsupported Media Type", [("Content-Type", "application/problem+json")])
    return [json.dumps(_REFUSAL).encode()]


# CPython keeps frames in blocks of 16 KB, which it maps and unmaps whenever a call crosses the end of one: hundreds of
# times for a page. A frame of this size gets a block of 512 KB, whose other half holds all the calls below it.
application.__code__ = application.__code__.replace(co_stacksize=2**15)


def _is_readable(content_type: str) -> bool:
    try:
        _media_type, parameters = parse_header_parameters(content_type)
        return codecs.lookup(parameters.get("charset", "utf-8")).name in _CHARSETS
    except (LookupError, ValueError):
        return False
