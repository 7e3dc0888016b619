"""The parts of a large import wait in the database, where any process on any machine can take one."""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from celery import current_app
from django.db import Error, transaction
from django.db.models import Exists, OuterRef
from kombu.exceptions import OperationalError

from takt.billing.models import ImportPart, ImportRun
from takt.billing.usage.splitting import Packed, unpack
from takt.core.db import copy_rows, sole_worker
from takt.files.tables import Row

logger = logging.getLogger(__name__)

MOST_WORKERS = 8
Result = dict[str, Any]


@contextmanager
def keeping_parts(run: ImportRun) -> Iterator[None]:
    """They last only as long as the process that reads the file: an import that was stopped books no more."""
    drop_abandoned()
    with sole_worker(f"import:{run.pk}"):
        try:
            yield
        finally:
            with suppress(Error):
                run.parts.all().delete()


def drop_abandoned() -> None:
    for run_id in ImportPart.objects.values_list("run", flat=True).distinct():
        with sole_worker(f"import:{run_id}") as is_abandoned:
            if is_abandoned:
                ImportPart.objects.filter(run=run_id).delete()


def store(run: ImportRun, batches: Iterable[Packed]) -> int:
    count = 0
    for lane, rows in batches:
        copy_rows(ImportPart, ("run_id", "lane", "rows"), [(run.pk, lane, rows)])
        count += 1
    return count


@transaction.atomic
def book_one(run_id: int, book: Callable[[Sequence[Row]], Result]) -> bool:
    """False if none can be taken now. A part is done in the transaction that books it, or else free again."""
    waiting = ImportPart.objects.filter(run=run_id, result__isnull=True)
    behind = Exists(waiting.filter(lane=OuterRef("lane"), pk__lt=OuterRef("pk")))
    part = waiting.exclude(behind).select_for_update(skip_locked=True).order_by("pk").first()
    if part is None:
        return False
    part.result, part.rows = book(unpack(bytes(part.rows))), b""
    part.save(update_fields=["result", "rows"])
    return True


def collect(run: ImportRun) -> list[Result]:
    """The results that have come in since the last time."""
    done = dict(run.parts.exclude(result__isnull=True).values_list("pk", "result"))
    run.parts.filter(pk__in=list(done)).delete()
    return [result for result in done.values() if result]


def call_workers(run_id: int, count: int) -> None:
    """Without a broker or workers it only takes longer, as whoever reads the file books parts too."""
    try:
        for _worker in range(min(count, MOST_WORKERS)):
            current_app.send_task("takt.billing.tasks.book_import_parts", [run_id], retry=False, ignore_result=True)
    except OperationalError as error:
        logger.warning("No worker could be asked to help with the import: %s", error)
