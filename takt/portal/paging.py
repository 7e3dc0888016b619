"""Pages of a list that may be years long."""

import re
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet

from takt.billing.usage.history import Usage


def page_of(rows: QuerySet[Any] | Usage, size: int, asked_for: str) -> "Page[Any]":
    """The first page for what is no number, and the last for a number beyond it.

    The list is not counted: its paginator knows of the rows up to the first of the next page.
    """
    number = int(asked_for) if re.fullmatch(r"[1-9][0-9]{0,14}", asked_for) else 1
    skipped = (number - 1) * size
    found = list(rows[skipped : skipped + size + 1])
    if skipped and not found:
        return Paginator(rows, size).get_page(number)  # type: ignore[arg-type]
    return Page(found[:size], number, Paginator(range(skipped + len(found)), size))
