"""Finding lines and customers by whatever a caller says."""

import re
from contextlib import suppress
from typing import Any

from django.db.models import Q, QuerySet, Value

from takt.accounts.models import Customer, Line, Sim
from takt.accounts.spelling import Folded
from takt.billing.models import Invoice
from takt.core.queries import OneOf, Query
from takt.core.statements import as_array
from takt.tariffs.numbers import BadNumber, normalise

_LOOKS_LIKE_A_NUMBER = re.compile(r"[\s./()+\-\u2010-\u2015]*[0-9][0-9\s./()\-\u2010-\u2015]*")
_LONGEST_CUSTOMER_NUMBER = 12
_MOST_WORDS = 8
_FEW_KEYS, _MOST_KEYS = 10, 1500
"""More than a few go as one array, since Django and psycopg spend time on each value of a list."""
_NUMBERED = Query(lambda number: Customer.objects.filter(number=number).values_list("pk", flat=True))
_LINE_OF_SIM = Query(lambda iccid: Sim.objects.filter(iccid=iccid).values_list("line", flat=True))
_INVOICED = Query(lambda number: Invoice.objects.filter(number=number).values_list("account__customer", flat=True))


def number_like(term: str, field: str) -> Q:
    """A telephone number in any spelling, or any part of one. Matches nothing if the term is no number."""
    digits = _digits(term)
    if not digits:
        return Q(pk__in=[])
    found = Q(**{f"{field}__contains": digits})
    if digits.startswith("0"):
        start = f"+{digits[2:]}" if digits.startswith("00") else f"+43{digits[1:]}"
        found |= Q(**{f"{field}__startswith": start})
    with suppress(BadNumber):
        found |= Q(**{field: normalise(term)})
    return found


def lines(term: str) -> Q:
    """By number, SIM number, customer number, name or e-mail."""
    if digits := _digits(term):
        return Q(customer__in=_numbered(digits)) | _by_number_or_sim(term)
    return among("customer", Customer.objects.filter(_named(term)))


def customers(term: str) -> Q:
    if digits := _digits(term):
        return Q(pk__in=_numbered(digits)) | among("pk", Line.objects.filter(_by_number_or_sim(term)), "customer")
    return _named(term)


def invoiced(term: str) -> Q:
    """The customer to whom the invoice or credit note with this number went."""
    return Q(pk__in=_INVOICED.all("".join(term.split()).upper()))


def among(field: str, rows: QuerySet[Any], key: str = "pk") -> Q:
    """That the field is the key of one of these rows.

    The keys are fetched at once, since PostgreSQL reads a whole table for a subquery that is joined to another
    condition by OR. Only if there are very many does the subquery stay, and then a page of hits is soon full.
    """
    keys = rows.order_by().values_list(key, flat=True)
    first = list(keys[: _MOST_KEYS + 1])
    if _FEW_KEYS < len(first) <= _MOST_KEYS:
        return Q(OneOf(field, Value(as_array(key for key in first if key is not None))))
    return Q(**{f"{field}__in": first if len(first) <= _MOST_KEYS else keys})


def _by_number_or_sim(term: str) -> Q:
    return number_like(term, "msisdn") | Q(pk__in=_LINE_OF_SIM.all(_digits(term)))


def _digits(term: str) -> str:
    # Numbers that are copied from a phone's contacts come wrapped in invisible direction marks.
    term = "".join(character for character in term if character.isprintable() or character.isspace()).strip()
    if not _LOOKS_LIKE_A_NUMBER.fullmatch(term):
        return ""
    return re.sub(r"[^0-9]", "", term.replace("(0)", "") if term.startswith(("+", "00")) else term)


def _numbered(digits: str) -> list[int]:
    return _NUMBERED.all(int(digits)) if len(digits) <= _LONGEST_CUSTOMER_NUMBER else []


def _named(term: str) -> Q:
    words = term.replace(",", " ").split()[:_MOST_WORDS]
    return Q(*(Q(search_text__contains=Folded(Value(word))) for word in words)) if words else Q(pk__in=[])
