"""The small values of a catalogue, each parsed from the text that a person writes."""

import re
from datetime import date
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from typing import Annotated, NamedTuple, Self

import phonenumbers
from pydantic import AfterValidator, BeforeValidator, PlainValidator, StringConstraints

KB, MB, GB = 1 << 10, 1 << 20, 1 << 30

HOME = "AT"
EU = "EU"
SATELLITE = "XS"
"""Stands in for a country where the network is a satellite's, a ship's or a ferry's."""
COUNTRIES = frozenset(phonenumbers.SUPPORTED_REGIONS) | {"AQ", "BV", "GS", "HM", "PN", "TF", "UM", SATELLITE}


class Service(StrEnum):
    CALL = "call"
    INCOMING = "incoming"
    SMS = "sms"
    DATA = "data"
    ATTACH = "attach"


class Payment(StrEnum):
    PREPAID = "prepaid"
    POSTPAID = "postpaid"


class Block(NamedTuple):
    """The step in which data is billed. A fraction, because a ninth of a megabyte is no whole number of bytes."""

    label: str
    numerator: int
    denominator: int

    @classmethod
    def parse(cls, text: object) -> Self:
        match = re.fullmatch(r"([1-9]\d*(?:/[1-9]\d*)?) ?(KB|MB)", str(text))
        if not match:
            raise ValueError(f"{text!r} is not a block size such as '64 KB' or '1/9 MB'")
        size = Fraction(match[1]) * (KB if match[2] == "KB" else MB)
        return cls(f"{match[1]} {match[2]}", size.numerator, size.denominator)

    def needed_for(self, size_bytes: int) -> int:
        return -(-size_bytes * self.denominator // self.numerator)


class Increment(NamedTuple):
    """How a call's length is rounded: 60/60 is by the started minute, 30/1 by the second after the first 30."""

    first: int
    then: int

    @classmethod
    def parse(cls, text: object) -> Self:
        match = re.fullmatch(r"([1-9]\d*)/([1-9]\d*)", str(text))
        if not match:
            raise ValueError(f"{text!r} is not a billing increment such as '60/60'")
        return cls(int(match[1]), int(match[2]))

    def billed(self, seconds: int) -> int:
        first, then = self
        if seconds <= first:
            return first if seconds else 0
        return first - (first - seconds) // then * then

    def __str__(self) -> str:
        return f"{self.first}/{self.then}"


def _amount(text: object) -> Decimal:
    if not re.fullmatch(r"\d{1,9}(\.\d{1,4})?", str(text)):
        raise ValueError(f"{text!r} is not a number of zero or more with a decimal point and at most four places")
    return Decimal(str(text))


def _positive(value: Decimal) -> Decimal:
    if not value:
        raise ValueError("must be more than zero")
    return value


def _day(text: object) -> date:
    try:
        return date.fromisoformat(str(text))
    except ValueError:
        raise ValueError(f"{text!r} is not a date such as 2018-03-17") from None


def known_country(code: str) -> str:
    if code not in COUNTRIES:
        raise ValueError(f"{code!r} is not an ISO 3166 country code such as DE")
    return code


Amount = Annotated[Decimal, PlainValidator(_amount)]
Quantity = Annotated[Amount, AfterValidator(_positive)]
Day = Annotated[date, BeforeValidator(_day)]
Country = Annotated[str, AfterValidator(known_country)]
Key = Annotated[str, StringConstraints(pattern=r"^[a-z0-9][a-z0-9-]{0,49}$")]
BlockField = Annotated[Block, PlainValidator(Block.parse)]
IncrementField = Annotated[Increment, PlainValidator(Increment.parse)]
