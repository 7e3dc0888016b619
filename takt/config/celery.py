"""The Celery application: `celery --app takt.config.celery worker`, and likewise `beat`."""

import logging
import os
from typing import Any

from celery import Celery, Task, signals

from takt.config.logs import capture, context

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "takt.config.settings")

app = Celery("takt")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
# Without this, a shared task called from another thread would go to Celery's own default broker.
app.set_default()


@signals.setup_logging.connect
def _keep_our_logging(loglevel: int | None, **_signal: Any) -> None:
    """With a receiver here, Celery adds no handlers of its own. Its --loglevel can still ask for more."""
    root = logging.getLogger()
    root.setLevel(min(root.level, loglevel or root.level))
    capture.log_what_is_uncaught()


@signals.celeryd_init.connect
def _capture_early_warnings(**_signal: Any) -> None:
    capture.log_what_is_uncaught()


@signals.task_prerun.connect
def _enter_task(task_id: str, task: Task, **_signal: Any) -> None:
    context.task.set({"task": task.name, "task_id": task_id})


@signals.task_postrun.connect
def _leave_task(**_signal: Any) -> None:
    context.task.set(None)
