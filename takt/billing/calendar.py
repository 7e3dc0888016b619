"""The calendar: each line knows when it next has something due, and is advanced to a moment by one function."""

import logging
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from itertools import chain
from typing import NamedTuple

from django.db import transaction

from takt.accounts.locks import lock_lines
from takt.accounts.models import Line, LineState
from takt.billing.batches import due_batches, lock_free
from takt.billing.duties import DUTIES, Due, whats_due
from takt.billing.models import CalendarRun
from takt.billing.payments import credit_limit
from takt.billing.topups import requests
from takt.billing.usage import spending
from takt.core.db import is_outage, update_rows
from takt.core.processes import cores, side_by_side
from takt.core.statements import Statement, as_array

logger = logging.getLogger(__name__)

_MOST_REPEATS = 20
_WITH_OWN_WATCH = Statement("""
    SELECT line_id FROM billing_autotopup WHERE line_id = ANY($1::bigint[]) AND is_active
    UNION ALL SELECT line_id FROM billing_spendinglimit WHERE line_id = ANY($2::bigint[])
""")


def advance(line: Line, to: datetime) -> None:
    """Do each thing that is due on a locked line and the others of its account, at its own time and once."""
    advance_all([line], to)


def advance_all(lines: Iterable[Line], to: datetime) -> None:
    """Each account takes its steps in its own order. Those that have come to the same step take it together."""
    behind = [line for line in lines if line.due_at is not None and line.due_at <= to]
    if not behind:
        return
    members = {member.pk: member for line in behind for member in line.group}
    upcoming, done = _upcoming(behind), Counter[Due]()
    while pending := [due for due in upcoming.values() if due and due.at <= to]:
        steps = {due: (max(due.at, *(m.advanced_to for m in members[due.line_id].group)), due.duty) for due in pending}
        at, duty = min(steps.values())
        dues = [due for due, step in steps.items() if step == (at, duty)]
        done.update(dues)
        if stuck := [due for due in dues if done[due] > _MOST_REPEATS]:
            raise RuntimeError(f"The calendar makes no progress on {stuck[0]}")
        concerned = [members[due.line_id] for due in dues]
        _take_step(concerned, duty, at)
        upcoming |= _upcoming(concerned)
    _store(behind, upcoming)


def _take_step(lines: list[Line], duty: int, at: datetime) -> None:
    for line in lines:
        for member in line.group:
            member.advanced_to = at
    DUTIES[duty].run_all(lines, at)
    for line in _worth_watching(lines):
        watch_balance(line, at)


def _upcoming(lines: Iterable[Line]) -> dict[int, Due | None]:
    """What is next on each line's account, under the id of the account's first line."""
    firsts = {member.pk: line.group[0].pk for line in lines for member in line.group}
    return dict.fromkeys(firsts.values()) | {firsts[due.line_id]: due for due in reversed(whats_due(firsts))}


def watch_balance(line: Line, at: datetime) -> None:
    """What follows from a locked line's balance, after anything that may have changed it."""
    if line.account_id:
        credit_limit.review(line, at)
    if line.is_prepaid and line.state == LineState.ACTIVE:
        requests.ask(line, at)
    spending.warn_of_spending(line, at)


def watch_balances(lines: Sequence[Line], at: datetime) -> None:
    """For a batch, in which only a few lines need a closer look."""
    watched = _worth_watching(lines)
    for line in watched:
        watch_balance(line, at)
    reschedule_all(watched)


def _worth_watching(lines: Sequence[Line]) -> list[Line]:
    """Those on which anything may follow from the balance."""
    if not lines:
        return []
    prepaid, all_ids = as_array([line.pk for line in lines if line.is_prepaid]), as_array([line.pk for line in lines])
    line_ids = {line_id for (line_id,) in _WITH_OWN_WATCH.rows(prepaid, all_ids)}
    accounts = credit_limit.worth_a_review([line.account for line in lines if line.account_id and line.account])
    return [line for line in lines if line.pk in line_ids or line.account_id in accounts]


def reschedule(line: Line) -> None:
    reschedule_all([line])


def reschedule_all(lines: Sequence[Line]) -> None:
    _store(lines, _upcoming(lines))


def _store(lines: Sequence[Line], upcoming: dict[int, Due | None]) -> None:
    rows = []
    for first, group in {line.group[0].pk: line.group for line in lines}.items():
        due = upcoming[first]
        for member in group:
            member.due_at = due.at if due else None
            rows.append((member.pk, member.due_at, member.advanced_to))
    update_rows(Line, ["due_at", "advanced_to"], rows)


def take_line(line_id: int, at: datetime) -> Line:
    """Locked and up to date. Its `advanced_to` is the moment to act at, and is the caller's to store."""
    line = lock_lines([line_id])[line_id]
    advance(line, at)
    line.advanced_to = max(at, line.advanced_to)
    return line


@contextmanager
def acting_on_all(lines: Sequence[Line], at: datetime) -> Iterator[tuple[list[Line], datetime]]:
    """The frame of every service: a transaction, the lines' locks, and their calendars brought up to date.

    Yields fresh copies of the lines and the moment to act at, which is later than `at` if the calendar or another
    action passed it while the caller waited for a lock.
    """
    with transaction.atomic():
        locked = lock_lines(line.pk for line in lines)
        fresh = [locked[line.pk] for line in lines]
        advance_all(fresh, at)
        at = max([at, *(line.advanced_to for line in fresh)])
        for line in locked.values():
            line.advanced_to = at
        yield fresh, at
        for line in fresh:
            watch_balance(line, at)
        reschedule_all(fresh)


@contextmanager
def acting_on(line: Line, at: datetime) -> Iterator[tuple[Line, datetime]]:
    with acting_on_all([line], at) as ((line,), at):
        yield line, at


def up_to_date(line: Line, at: datetime) -> Line:
    """For readers: the line, after whatever the scheduler has not yet done."""
    if line.due_at is None or at < line.due_at:
        return line
    with transaction.atomic():
        line = lock_lines([line.pk])[line.pk]
        advance(line, at)
    return line


class Run(NamedTuple):
    advanced: int
    failed: int


def due_lines(at: datetime) -> list[int]:
    return list(Line.objects.filter(due_at__lte=at).order_by("due_at", "pk").values_list("pk", flat=True))


def run_due(at: datetime, line_ids: Iterable[int] | None = None) -> Run:
    """Advance these lines, or all that have something due. One line's failure holds up no other.

    Any number of workers can do this at once, on the same lines: each passes over what another has in hand.
    """
    line_ids = None if line_ids is None else list(line_ids)
    batches = due_batches(at, line_ids)
    failed = _work_through(batches, at)
    return Run(len(line_ids or [*chain(*batches)]) - failed, failed)


def run_on_all_cores(at: datetime, processes: int | None = None) -> Run:
    """As `run_due`. This process goes through every batch too, so it finishes and counts what a helper has left."""
    batches = due_batches(at)
    lines, helpers = sum(map(len, batches)), min(processes or cores(), len(batches)) - 1
    with side_by_side(partial(_work_through, batches, at), helpers):
        failed = _work_through(batches, at)
    return Run(lines - failed, failed)


def _work_through(batches: list[list[int]], at: datetime) -> int:
    """Returns how many failed. Lines that were busy come last, and are waited for while no other is held."""
    outcomes: dict[int, bool] = {}
    for batch in batches:
        outcomes |= _attempt(batch, at)
    passed_over = [line_id for line_id in chain(*batches) if line_id not in outcomes]
    for line_id in chain(*due_batches(at, passed_over)):
        outcomes |= _attempt([line_id], at, waiting=True)
    return list(outcomes.values()).count(False)


def _attempt(line_ids: list[int], at: datetime, *, waiting: bool = False) -> dict[int, bool]:
    """Whether it went well, for those that it got hold of. A batch that fails is halved until the cause is alone."""
    try:
        with transaction.atomic():
            mine = line_ids if waiting else lock_free(line_ids, at)
            if mine:
                advance_all(lock_lines(mine).values(), at)
    except Exception as error:
        if is_outage(error):
            raise
        if half := len(line_ids) // 2:
            return _attempt(line_ids[:half], at) | _attempt(line_ids[half:], at)
        logger.exception("The calendar failed on line %s", line_ids[0])
        return {line_ids[0]: False}
    return dict.fromkeys(mine, True)


def note_run(at: datetime) -> None:
    CalendarRun.objects.bulk_create(
        [CalendarRun(pk=1, at=at)], update_conflicts=True, unique_fields=["pk"], update_fields=["at"]
    )


def last_run() -> datetime | None:
    return CalendarRun.objects.values_list("at", flat=True).first()
