"""For the few named tuples that are made for every record."""

from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")

made: Callable[[type[T], tuple[Any, ...]], T] = tuple.__new__  # type: ignore[assignment]
"""`made(Part, (...))` from all of its fields, in half the time of `Part(...)`, whose `__new__` is written in Python."""
