"""Many small jobs in one transaction, each of whose statements serves them all.

A job is an `async` function, written as if it were alone. Where it awaits a `shared` step it pauses, until the others
have come as far, and the step is then taken once for all of them. There is no event loop and no second thread.
"""

from collections.abc import Callable, Coroutine, Generator, Hashable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from functools import update_wrapper
from types import coroutine
from typing import Any, Generic, ParamSpec, TypeVar

from takt.core.statements import sent_together, short_transaction

P = ParamSpec("P")
T = TypeVar("T")
R = TypeVar("R")
Job = Coroutine[Any, Any, R]


class Apart(Exception):
    """The job cannot go on in company, and has to be done again in a transaction of its own."""


class Step(Generic[T, R]):
    def __init__(self, serve: Callable[[list[T]], Sequence[R]], stage: int) -> None:
        self.serve, self.stage = serve, stage

    @coroutine
    def __call__(self, item: T) -> Generator[Any, R, R]:
        return (yield self, item)


def shared(*, stage: int) -> Callable[[Callable[[list[T]], Sequence[R]]], Step[T, R]]:
    """For a function that gives one result for each item. Jobs that wait at a lower stage are served first."""
    return lambda serve: Step(serve, stage)


class stepwise(Generic[P, R]):  # noqa: N801 - a decorator
    """Calling it does the job at once. Another job awaits its `steps`."""

    def __init__(self, steps: Callable[P, Job[R]]) -> None:
        self.steps = steps
        update_wrapper(self, steps)

    def __call__(self, *arguments: P.args, **named: P.kwargs) -> R:
        return alone(self.steps(*arguments, **named))


def alone(job: Job[R]) -> R:
    try:
        step, item = job.send(None)
        while True:
            try:
                (result,) = step.serve([item])
            except BaseException as error:  # noqa: BLE001 - it is raised where the job waits
                step, item = job.throw(error)
            else:
                step, item = job.send(result)
    except StopIteration as stop:
        return stop.value  # type: ignore[no-any-return]


class _Member:
    def __init__(self, job: Job[Any], owners: dict[Hashable, "_Member"]) -> None:
        self.job, self.owners, self.has_claimed = job, owners, False
        self.result: Any = None


_member: ContextVar[_Member | None] = ContextVar("member", default=None)


def together(jobs: Sequence[Job[R]]) -> list[R | None]:
    """Their results, with None for each that was set apart before it had changed anything.

    Any other failure is everyone's: it is raised, and must end the transaction that the caller has opened.
    """
    owners: dict[Hashable, _Member] = {}
    members = [_Member(job, owners) for job in jobs]
    waiting: dict[Step[Any, Any], list[tuple[_Member, Any]]] = {}
    token = _member.set(None)
    try:
        with sent_together():
            for member in members:
                _resume(member, None, waiting)
            while waiting:
                step = min(waiting, key=lambda step: step.stage)
                served = waiting.pop(step)
                for (member, _item), result in zip(served, step.serve([item for _, item in served]), strict=True):
                    _resume(member, result, waiting)
    finally:
        _member.reset(token)
        for job in jobs:
            job.close()
    return [member.result for member in members]


def _resume(member: _Member, result: object, waiting: dict[Step[Any, Any], list[tuple[_Member, Any]]]) -> None:
    _member.set(member)
    try:
        step, item = member.job.send(result)
    except StopIteration as stop:
        member.result = stop.value
    except Apart:
        if member.has_claimed:
            raise
    else:
        waiting.setdefault(step, []).append((member, item))


def in_company() -> bool:
    """Such a job must not wait for a lock, as everyone would wait with it. It raises `Apart` instead."""
    return _member.get() is not None


def claim(*things: Hashable) -> None:
    """The jobs of a round share their locks, so this keeps them apart. Until its first claim a job changes nothing."""
    if member := _member.get():
        if any(member.owners.get(thing, member) is not member for thing in things):
            raise Apart
        member.owners.update(dict.fromkeys(things, member))
        member.has_claimed = True


def undoable() -> AbstractContextManager[None]:
    """`atomic`, for a block that awaits. A savepoint would undo the others' work too, so in company there is none."""
    member = _member.get()
    return _apart_on_failure(member) if member else short_transaction()


@contextmanager
def _apart_on_failure(member: _Member) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if member.has_claimed and not isinstance(error, Apart):
            raise Apart from error
        raise
