"""Settings for `gunicorn --config python:takt.config.gunicorn`. Its command line overrides them."""

import os
from typing import Any

from gunicorn import glogging

from takt.config.logs.capture import adopt_gunicorn, log_what_is_uncaught


class _Logger(glogging.Logger):
    def setup(self, cfg: Any) -> None:
        super().setup(cfg)
        log_what_is_uncaught()
        adopt_gunicorn()


wsgi_app = "takt.config.wsgi"
logger_class = _Logger
preload_app = True
workers = int(os.environ.get("WEB_CONCURRENCY") or 2)
# A probe still gets its turn while other requests wait for the database.
threads = 4
control_socket_disable = True
