"""The parts of a catalogue that are kept as CSV: figures by country, and ranges of special numbers."""

import re
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from typing import Annotated, Any, Self

from pydantic import AfterValidator, model_validator

from takt.tariffs.schema.base import Source, Sourced, Strict, Text
from takt.tariffs.schema.fields import Amount, Country, IncrementField, known_country

ALL_OTHERS = "*"


class NetworkKind(StrEnum):
    FIXED = "fixed"
    MOBILE = "mobile"
    UNKNOWN = "unknown"


class Row(Strict):
    country: Annotated[str, AfterValidator(lambda code: code if code == ALL_OTHERS else known_country(code))]
    fixed: Amount | None = None
    mobile: Amount | None = None
    group: str = ""
    assumed: str = ""

    def figure(self, kind: NetworkKind) -> Decimal | None:
        if kind is NetworkKind.UNKNOWN:  # N9: the cheaper price or weight
            return min((figure for figure in (self.fixed, self.mobile) if figure is not None), default=None)
        return self.mobile if kind is NetworkKind.MOBILE else self.fixed


class Entry(Strict):
    figure: Decimal
    group: str
    source: Source


class Table(Sourced):
    """Prices per minute, or units per minute, by the country called."""

    name: Text
    rows: list[Row]

    @cached_property
    def by_country(self) -> dict[str, Row]:
        return {row.country: row for row in self.rows}

    @cached_property
    def _entries(self) -> dict[tuple[str, NetworkKind], Entry]:
        assumed = self.source().assumed
        return {
            (row.country, kind): Entry(
                figure=figure, group=row.group, source=Source(self.clause, assumed or bool(row.assumed))
            )
            for row in self.rows
            for kind in NetworkKind
            if (figure := row.figure(kind)) is not None
        }

    def look_up(self, country: str, kind: NetworkKind) -> Entry | None:
        return self._entries.get((country if country in self.by_country else ALL_OTHERS, kind))


class ZoneRow(Strict):
    country: Country
    zone: str
    assumed: str = ""


class ZoneTable(Sourced):
    rows: list[ZoneRow]

    @cached_property
    def by_country(self) -> dict[str, str]:
        return {row.country: row.zone for row in self.rows}


class NumberClass(StrEnum):
    ORDINARY = "ordinary"
    FOREIGN = "foreign"
    SATELLITE = "satellite"
    EMERGENCY = "emergency"
    FREE = "free"
    CUSTOMER_SERVICE = "customer_service"
    VOICEMAIL = "voicemail"
    BALANCE_ENQUIRY = "balance_enquiry"
    SPECIAL = "special"
    SERVICE = "service"
    PREMIUM = "premium"
    UNKNOWN = "unknown"


PRICED_BY_PROVIDER = frozenset({NumberClass.SERVICE, NumberClass.PREMIUM})


def _pattern(text: str) -> str:
    if not re.fullmatch(r"\+?\d[\dx]*\*?", text):
        raise ValueError(f"{text!r} is not a pattern: digits, x for any one digit, and * at the end for any rest")
    return text


class NumberRange(Sourced):
    pattern: Annotated[str, AfterValidator(_pattern)]
    number_class: NumberClass
    cap: Amount | None = None
    """The most that the provider may ask."""
    price: Amount | None = None
    """A fixed price, whatever the record says."""
    increment: IncrementField | None = None
    """Without one, a call is priced as a whole."""

    @model_validator(mode="after")
    def _fits_its_class(self) -> Self:
        if self.number_class in (NumberClass.FOREIGN, NumberClass.UNKNOWN):
            raise ValueError(f"the class '{self.number_class}' is found by the product and cannot be listed")
        if self.cap is not None and self.price is not None:
            raise ValueError("give a `cap` or a fixed `price`, not both")
        priced = self.cap is not None or self.price is not None or self.increment is not None
        if priced and self.number_class not in PRICED_BY_PROVIDER:
            raise ValueError("only service and premium numbers have a `cap`, `price` or `increment`")
        return self

    @property
    def normalised(self) -> str:
        """The pattern in the spelling that numbers are stored in."""
        return re.sub(r"^0", "+43", re.sub(r"^00", "+", self.pattern))


class NumberPlan(Strict):
    rows: list[NumberRange]

    @cached_property
    def _by_start(self) -> dict[str, list[tuple[re.Pattern[str], NumberRange]]]:
        """The ranges that a number can lie in, by its first characters. It fills as numbers are looked up."""
        return {}

    @cached_property
    def _ranked(self) -> list[tuple[str, NumberRange]]:
        """The most specific first."""
        ranges = [(row.normalised, row) for row in self.rows]
        return sorted(ranges, key=lambda pair: (-sum(map(str.isdigit, pair[0])), pair[0].endswith("*")))

    @cached_property
    def worked_out(self) -> dict[tuple[str, int], Any]:
        """For `classify` to keep what follows from a number's first characters and its length."""
        return {}

    def has_range_at(self, start: str) -> bool:
        """Whether a number that begins like this can lie in a range."""
        return any(_can_begin(row.normalised, start) for _expression, row in self._candidates(start[:5]))

    def range_of(self, number: str) -> NumberRange | None:
        for expression, row in self._candidates(number[:5]):
            if expression.fullmatch(number):
                return row
        return None

    def _candidates(self, start: str) -> list[tuple[re.Pattern[str], NumberRange]]:
        if (candidates := self._by_start.get(start)) is None:
            candidates = self._by_start[start] = [
                (re.compile(pattern.replace("+", r"\+").replace("x", r"\d").replace("*", r"\d*")), row)
                for pattern, row in self._ranked
                if _can_begin(pattern, start)
            ]
        return candidates


def _can_begin(pattern: str, start: str) -> bool:
    return all(wanted in (found, "x", "*") for wanted, found in zip(pattern, start, strict=False))
