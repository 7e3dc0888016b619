"""Imports that staff upload, run in the background."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.core.files import File
from django.utils.translation import gettext as _

from takt.accounts.sim_batches import import_sims
from takt.billing.models import Upload
from takt.billing.takeover.importing import import_lines
from takt.billing.usage import parts
from takt.billing.usage.importing import DEFAULT_SOURCE, Totals, check_source, import_usage
from takt.core.db import sole_worker
from takt.core.money import as_text
from takt.core.refusals import Refusal, Refused
from takt.files.errors import BadValue, UnreadableFile
from takt.files.limits import MAX_UPLOAD_BYTES
from takt.files.values import parse_amount

MOST_NOTES = 1000
MOST_STARTS = 3
State = Upload.State


def hand_in(kind: Upload.Kind, file: "File[bytes]", *, options: dict[str, Any], at: datetime, by: str) -> Upload:
    """Options for usage: `source`, `profile`. For SIM cards: `batch`, `is_free`, `start_credit` as text."""
    if file.size > MAX_UPLOAD_BYTES:
        message = _("The file is larger than %(mb)s MB. Pack it with gzip, split it, or use the command line.")
        raise Refused(Refusal.INVALID, message % {"mb": MAX_UPLOAD_BYTES >> 20})
    check_source(options.get("source") or DEFAULT_SOURCE)
    _start_credit(options)
    return Upload.objects.create(
        kind=kind, name=str(file.name)[:255], file=file, options=options, uploaded_at=at, uploaded_by=by
    )


def _start_credit(options: dict[str, Any]) -> Decimal:
    text = str(options.get("start_credit") or 0)
    with suppress(BadValue):
        if (amount := parse_amount(text, decimal_comma="," in text)) >= 0:
            return amount
    raise Refused(Refusal.INVALID, _("The start credit is an amount in euros, 0 or more."))


def work_on_uploads(clock: Callable[[], datetime]) -> None:
    """In the order in which they came. One whose worker died starts again, as every import can be repeated."""
    parts.drop_abandoned()
    with sole_worker("uploads") as is_mine:
        while is_mine and (
            upload := Upload.objects.filter(state__in=[State.WAITING, State.RUNNING]).order_by("pk").first()
        ):
            _work_on(upload, clock)


def _work_on(upload: Upload, clock: Callable[[], datetime]) -> None:
    upload.state, upload.starts = State.RUNNING, upload.starts + 1
    upload.save()
    try:
        if upload.starts > MOST_STARTS:
            raise UnreadableFile(
                f"The import was cut off {MOST_STARTS} times. What it booked stays; the log has the cause."
            )
        _import(upload, clock)
        upload.state, upload.percent = State.DONE, 100
    except (UnreadableFile, Refused) as error:
        upload.state, upload.notes = State.REFUSED, [str(error).replace(upload.file.path, upload.name), *upload.notes]
    storage, stored, upload.file.name = upload.file.storage, str(upload.file.name), ""
    upload.save()
    storage.delete(stored)


def _import(upload: Upload, clock: Callable[[], datetime]) -> None:
    path, options = Path(upload.file.path), upload.options

    def show(share: float) -> None:
        if int(share * 100) != upload.percent:
            upload.percent = int(share * 100)
            upload.save(update_fields=["percent"])

    if upload.kind == Upload.Kind.USAGE:
        totals, source = Totals(), options.get("source") or DEFAULT_SOURCE
        try:
            import_usage(
                path,
                name=upload.name,
                source=source,
                profile=options.get("profile", ""),
                clock=clock,
                totals=totals,
                on_progress=show,
                use_workers=True,
            )
        finally:
            upload.counts = {
                "rated": totals.rated,
                "duplicates": totals.duplicates,
                "held": totals.held,
                "charged": as_text(totals.charged),
            }
            upload.notes = totals.notes[:MOST_NOTES]
        return
    if upload.kind == Upload.Kind.LINES:
        report = import_lines(path, at=clock(), on_progress=show)
    else:
        batch, credit = options.get("batch") or upload.name, _start_credit(options)
        report = import_sims(
            path, batch=batch, is_free=bool(options.get("is_free")), start_credit=credit, on_progress=show
        )
    upload.counts = {"imported": report.imported, "already_there": report.already_there, "refused": len(report.refused)}
    upload.notes = [*report.notes, *report.refused][:MOST_NOTES]
