"""The credit-control server. docs/diameter.md explains the variables."""

from celery.schedules import crontab

from takt.config.settings import base, jobs

# Left as text: only `takt diameter` reads them, so a mistake in one stops no other process.
DIAMETER: dict[str, str] = {
    name: value
    for name in (
        "listen",
        "host",
        "realm",
        "peers",
        "grant_bytes",
        "grant_seconds",
        "threads",
        "timeout",
        "watchdog",
        "metrics",
    )
    if (value := base.env.str(f"TAKT_DIAMETER_{name.upper()}", default=""))
}

jobs.CELERY_BEAT_SCHEDULE["diameter"] = {
    "task": "takt.diameter.tasks.forget_old_exchanges",
    "schedule": crontab(minute="45"),
}
