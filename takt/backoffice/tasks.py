from celery import shared_task
from django.utils import timezone

from takt.backoffice import figures


@shared_task
def sum_figures() -> None:
    for series in figures.ALL:
        figures.sum_up(series, timezone.now())
