"""Keeping the rows that are held."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from datetime import datetime

from takt.billing.models import HeldRecord, ImportRun
from takt.billing.usage.records import LONGEST_ID, Hold, read_record
from takt.core.statements import Statement, as_json
from takt.files.grid import Grid
from takt.files.tables import Row

_HELD_IDS = Statement("""
    SELECT external_id FROM billing_heldrecord
    WHERE external_id = ANY(ARRAY(SELECT jsonb_array_elements_text($1::jsonb))) AND source = $2::text
""")
_SOME_HELD_IDS = Statement("SELECT external_id FROM billing_heldrecord WHERE source = $1::text LIMIT $2::int")


def digest_of(row: Row) -> str:
    content = json.dumps([row.cells, row.problem and row.text], sort_keys=True)
    return hashlib.blake2b(content.encode(), digest_size=16).hexdigest()


def ever_held(rows: Sequence[Row], source: str) -> set[str]:
    """Those of the rows' ids under which something has been held."""
    # Where few are held, fetching them all is quicker than asking for each id.
    if (few := len(rows) // 10) > 10 and len(held := _SOME_HELD_IDS.rows(source, few)) < few:
        return {found for (found,) in held}.intersection(_ids_of(rows) if held else ())
    return {found for (found,) in _HELD_IDS.rows(as_json(_ids_of(rows)), source)}


def decided_by_staff(rows: Sequence[Row], source: str, held_ids: set[str] | None = None) -> set[int]:
    """The places of the rows that staff have corrected or written off before."""
    held_ids = ever_held(rows, source) if held_ids is None else held_ids
    if not held_ids:
        return set()
    cases = HeldRecord.objects.filter(source=source, external_id__in=held_ids)
    closed = list(cases.exclude(closed_by=""))
    ids, digests = {case.external_id for case in closed}, {case.digest for case in closed}
    contents = {_content_of(case.cells) for case in closed if not case.is_damaged} - {None}
    return {
        place
        for place, external_id in enumerate(_ids_of(rows))
        if external_id in ids and (digest_of(row := rows[place]) in digests or _content_of(row.cells) in contents)
    }


def _content_of(cells: Mapping[str, str]) -> tuple[str, int] | None:
    """The same however a file spells the record. None if it cannot be read."""
    try:
        record = read_record(cells)
    except Hold:
        return None
    return record.external_id, record.fingerprint()


def keep_holds(
    holds: Sequence[tuple[Row, Hold]], *, booked: Sequence[str], source: str, at: datetime, run: ImportRun | None = None
) -> None:
    """A row that is held again stays one case, with its latest cause. A case whose id has been booked is closed."""
    if not holds and not booked:
        return
    cases: dict[str, HeldRecord] = {}
    for row, hold in holds:
        case = HeldRecord(
            source=source, digest=digest_of(row), run=run, row=row.number or None, cells=row.cells, text=row.text
        )
        case.external_id, case.held_at, case.is_damaged = _id_of(row), at, bool(row.problem)
        case.code, case.cause = hold.code, hold.cause[:1000]
        cases.setdefault(case.digest, case)
    waiting = HeldRecord.objects.filter(source=source, state=HeldRecord.State.WAITING, external_id__in=booked)
    waiting.exclude(code=HeldRecord.Code.CONFLICT).exclude(digest__in=cases).update(
        state=HeldRecord.State.BOOKED, closed_at=at
    )
    HeldRecord.objects.bulk_create(
        [cases[digest] for digest in sorted(cases)],
        update_conflicts=True,
        unique_fields=["source", "digest"],
        update_fields=["code", "cause"],
    )


def _ids_of(rows: Sequence[Row]) -> list[str]:
    return [text[:LONGEST_ID] for text in rows.columns["id"]] if isinstance(rows, Grid) else list(map(_id_of, rows))


def _id_of(row: Row) -> str:
    return row.cells.get("id", "")[:LONGEST_ID]
