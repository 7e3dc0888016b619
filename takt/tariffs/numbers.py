"""Telephone numbers: one spelling for each (rule N1), and what kind of number it is (N2 to N9)."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

import phonenumbers
from phonenumbers import PhoneNumberFormat

from takt.tariffs.regions import Place, place_of, start_decides
from takt.tariffs.schema import HOME, SATELLITE, NetworkKind, NumberClass, NumberRange
from takt.tariffs.schema.tables import NumberPlan

_PUNCTUATION = re.compile(r"[\s./()\-\u2010-\u2015]")
_SHORT_CODE = re.compile(r"[1-9]\d{1,5}|11[168]\d{1,7}")
_SUBSCRIBER = re.compile(r"\+43[1-7]\d{4,12}")
# The spellings that nearly all records have: international, and national with its zero.
USUAL = r"\+(?!430)[1-9][0-9]{5,16}|0[1-9][0-9]{3,14}"
_USUAL = re.compile(USUAL)
_AUSTRIAN_MOBILE = re.compile(r"\+43(6(?:5[0-3]|6[013-9]|[7-9][0-9]))([0-9]{4,10})")
_PART_OF = {"AX": "FI"}
_TELLING = len("+436641")
"""So many characters and its length say what nearly every Austrian number is."""


class BadNumber(ValueError):
    pass


class Destination(NamedTuple):
    number_class: NumberClass
    country: str = ""
    kind: NetworkKind = NetworkKind.FIXED
    range: NumberRange | None = None


def normalise(text: str) -> str:
    """The number in E.164 with its plus, or a short code as bare digits."""
    if _USUAL.fullmatch(text):
        return text if text[0] == "+" else "+43" + text[1:]
    digits = _PUNCTUATION.sub("", text.replace("(0)", "") if text.lstrip().startswith(("+", "00")) else text)
    if not re.fullmatch(r"\+?[0-9]{2,20}", digits):
        raise BadNumber(f"{text!r} is not a telephone number")
    if digits == "000" or _SHORT_CODE.fullmatch(digits):  # 000 is Australia's emergency number
        return digits
    number = re.sub(r"^\+430", "+43", _international(digits, text))
    if not 7 <= len(number) <= 18 or number[1] == "0":
        raise BadNumber(f"{text!r} is not a complete telephone number")
    return number


def _international(digits: str, text: str) -> str:
    if digits.startswith("+"):
        return digits
    if digits.startswith("00"):
        return "+" + digits[2:]
    if digits.startswith("0"):
        return "+43" + digits[1:]
    # Without a plus it may as well be a national number whose zero a spreadsheet dropped.
    if digits.startswith(("43", "800", "808", "870", "881", "882", "883")) or _is_valid("+" + digits):
        return "+" + digits
    raise BadNumber(f"{text!r} is no number of any country; write it with its leading 0 or +")


def normalise_msisdn(text: str) -> str:
    """A line's own number."""
    number = normalise(text)
    if not _SUBSCRIBER.fullmatch(number):
        raise BadNumber(f"{text!r} is not the number of an Austrian line")
    return number


def display(number: str) -> str:
    """0664 1234567 for Austria, +49 30 123456 for elsewhere."""
    if mobile := _AUSTRIAN_MOBILE.fullmatch(number):  # Lists show these by the dozen, and the library is slow.
        return f"0{mobile[1]} {mobile[2]}"
    parsed = _parse(number)
    if parsed is None:
        return number
    style = PhoneNumberFormat.NATIONAL if parsed.country_code == 43 else PhoneNumberFormat.INTERNATIONAL
    text = phonenumbers.format_number(parsed, style)
    return text if text.startswith(("0", "+")) else "0" + text


def classify(number: str, plan: NumberPlan, *, visited: str = HOME) -> Destination:
    """What a normalised number is, when dialled in the visited country."""
    start = (number[:_TELLING], len(number))
    if (known := plan.worked_out.get(start)) and number[_TELLING:].isdigit():
        return known  # type: ignore[no-any-return]
    destination = _classify(number, plan, visited)
    if _SUBSCRIBER.fullmatch(number) and start_decides(*start) and not plan.has_range_at(start[0]):
        plan.worked_out[start] = destination
    return destination


def _classify(number: str, plan: NumberPlan, visited: str) -> Destination:
    short = number[:1] != "+"
    if short and visited not in (HOME, SATELLITE) and _is_emergency(number, visited):
        return Destination(NumberClass.EMERGENCY, visited)
    if listed := plan.range_of(number):
        country = SATELLITE if listed.number_class is NumberClass.SATELLITE else HOME
        return Destination(listed.number_class, country, range=listed)
    if short:
        return Destination(NumberClass.UNKNOWN, HOME)
    if number[:3] == "+43" and not _SUBSCRIBER.fullmatch(number):
        return Destination(NumberClass.UNKNOWN, HOME)
    return _destination(place_of(number))


@cache
def _destination(place: Place) -> Destination:
    country, kind = place
    if not country:
        return Destination(NumberClass.UNKNOWN)
    number_class = NumberClass.ORDINARY if country == HOME else NumberClass.FOREIGN
    return Destination(number_class, _PART_OF.get(country, country), kind)


@lru_cache(maxsize=1000)
def _is_emergency(number: str, country: str) -> bool:
    return phonenumbers.is_emergency_number(number, country)


@lru_cache(maxsize=10_000)
def _is_valid(number: str) -> bool:
    parsed = _parse(number)
    return parsed is not None and phonenumbers.is_valid_number(parsed)


def _parse(number: str) -> phonenumbers.PhoneNumber | None:
    try:
        return phonenumbers.parse(number)
    except phonenumbers.NumberParseException:
        return None
