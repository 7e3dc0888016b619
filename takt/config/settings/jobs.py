"""Celery. Without CELERY_BROKER_URL, messages pass through a folder in the home."""

from typing import Any

from celery.schedules import crontab

from takt.config.settings.base import TAKT_HOME, TIME_ZONE, env

# The host name means nothing to this transport, but Kombu warns if there is none.
CELERY_BROKER_URL: str = env.str("CELERY_BROKER_URL", default="") or "filesystem://localhost"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {}
if CELERY_BROKER_URL.startswith("filesystem://"):
    _queue = TAKT_HOME / "queue"
    _queue.mkdir(mode=0o700, exist_ok=True)
    CELERY_BROKER_TRANSPORT = "takt.config.broker:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = {"data_folder_in": str(_queue), "data_folder_out": str(_queue)}
    # Remote control needs broadcasts.
    CELERY_WORKER_ENABLE_REMOTE_CONTROL = False

# A worker that is busy with a long job leaves the next tasks to the others. Celery offers this for Redis alone.
CELERY_WORKER_DISABLE_PREFETCH = CELERY_BROKER_URL.startswith(("redis://", "rediss://"))

CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
# Celery's default is to exit after 100 attempts.
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_IGNORE_RESULT = True
CELERY_TIMEZONE = TIME_ZONE
CELERY_WORKER_HIJACK_ROOT_LOGGER = False

# The database knows what is due, so beat keeps no file of its own.
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"
CELERY_BEAT_SCHEDULE = {
    "calendar": {
        "task": "takt.billing.tasks.run_calendar",
        "schedule": crontab(minute="*"),
        # Each run catches up on all that is due, so one that waited for its successor can be dropped.
        "options": {"expires": 55},
    },
    "misuse": {"task": "takt.billing.tasks.flag_misuse", "schedule": crontab(hour="3", minute="30")},
    "retention": {"task": "takt.privacy.tasks.apply_retention", "schedule": crontab(hour="4", minute="15")},
    "uploads": {
        "task": "takt.billing.tasks.work_on_uploads",
        "schedule": crontab(minute="*"),
        "options": {"expires": 55},
    },
    "reratings": {
        "task": "takt.billing.tasks.work_on_reratings",
        "schedule": crontab(minute="*"),
        "options": {"expires": 55},
    },
}
