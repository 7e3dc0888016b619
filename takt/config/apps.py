from importlib import import_module

from django.apps import AppConfig
from django.core import checks

from takt.config.https import check_local_stays_local


class ProjectConfig(AppConfig):
    name = "takt.config"

    def ready(self) -> None:
        # Shared tasks need the Celery application to exist before they are sent.
        import_module("takt.config.celery")
        checks.register(check_local_stays_local, checks.Tags.security, deploy=True)
