"""Using every core of this machine for one job."""

import ctypes
import gc
import logging
import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.db import connection, connections

logger = logging.getLogger(__name__)

_PR_SET_PDEATHSIG = 1


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def side_by_side(work: Callable[[], object], count: int) -> Iterator[None]:
    """Fork helpers that each call `work` on a connection of their own, and wait for them at the end.

    A helper may die at any point, so the caller must afterwards finish whatever is left. Inside a transaction there
    are none, as they could not see its rows.
    """
    if connection.in_atomic_block or multiprocessing.current_process().daemon:
        count = 0
    context = multiprocessing.get_context("fork")
    helpers = [context.Process(target=_help, args=[work, os.getpid()], daemon=True) for _ in range(count)]
    try:
        for helper in helpers:
            helper.start()
        yield
    except BaseException:
        for helper in filter(lambda helper: helper.is_alive(), helpers):
            helper.kill()
        raise
    finally:
        for helper in filter(lambda helper: helper.pid, helpers):
            helper.join()


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """A batch makes millions of objects and few cycles, so looking for those at the usual rate is wasted time."""
    usual = gc.get_threshold()
    gc.set_threshold(200_000, *usual[1:])
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _help(work: Callable[[], object], parent: int) -> None:
    _end_with(parent)
    for inherited in connections.all(initialized_only=True):
        if inherited.connection is not None:
            # Closing it properly would end the parent's session, and keeping it would keep that alive after the parent.
            os.close(inherited.connection.fileno())
            inherited.connection = None
    try:
        work()
    except Exception:
        logger.exception("A helper process failed, and leaves its work to the others")
    finally:
        connections.close_all()


def _end_with(parent: int) -> None:
    """The parent alone answers Ctrl-C, and no helper works on after the parent was killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if prctl := getattr(ctypes.CDLL(None), "prctl", None):
        prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:
        os._exit(1)
