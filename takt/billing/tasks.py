import time
from collections.abc import Sequence

from celery import shared_task
from django.utils import timezone

from takt.billing import batches, calendar, uploads
from takt.billing.models import Rerating
from takt.billing.usage import importing, misuse, rerating
from takt.core.dates import DAY, day_of

LINES_A_TASK = batches.MOST_LINES
MOST_QUEUED = 16
RUN_SECONDS = 55


@shared_task
def run_calendar() -> None:
    """Shares the due lines, and with them the bill run, among the workers, a batch to a task.

    Only a few are queued at a time, each sending the next, so that a sign-in code need not wait behind the whole
    night. They stop before the next run, so nothing piles up. What is lost is then due again.
    """
    first, *others = batches.due_batches(timezone.now()) or [[]]
    until = time.time() + RUN_SECONDS
    for chain in range(MOST_QUEUED):
        _send_next(others[chain::MOST_QUEUED], until)
    advance_lines(first)
    calendar.note_run(timezone.now())


@shared_task
def advance_lines(line_ids: list[int], then: Sequence[list[int]] = (), until: float = 0) -> None:
    calendar.run_due(timezone.now(), line_ids)
    _send_next(then, until)


def _send_next(waiting: Sequence[list[int]], until: float) -> None:
    if waiting and (seconds := until - time.time()) > 0:
        advance_lines.apply_async([waiting[0]], kwargs={"then": waiting[1:], "until": until}, expires=seconds)


@shared_task
def flag_misuse() -> None:
    misuse.flag_misuse(day_of(timezone.now()) - DAY)


@shared_task
def work_on_reratings() -> None:
    """Whatever is unfinished, so that a lost message or a killed worker only delays it."""
    unfinished = Rerating.objects.filter(state__in=[Rerating.State.CALCULATING, Rerating.State.BOOKING])
    for job in unfinished.order_by("pk"):
        rerating.work_on(job, at=timezone.now())


@shared_task
def work_on_uploads() -> None:
    uploads.work_on_uploads(timezone.now)


@shared_task
def book_import_parts(run_id: int) -> None:
    """For a while, then again from the end of the queue, so that a long import holds up no other task."""
    if importing.help_with(run_id, timezone.now, seconds=2):
        book_import_parts.delay(run_id)
