"""The country and the kind of network of an international number, as phonenumbers would say, but much faster.

That library parses free text and tries a dozen patterns for each number. Here a table leads from the calling code and
the length to one expression, compiled from the library's own metadata. A test holds the two to agree.
"""

import re
from functools import cache, lru_cache
from typing import NamedTuple

import phonenumbers
from phonenumbers import PhoneMetadata, PhoneNumberDesc, PhoneNumberType

from takt.tariffs.schema import HOME, NetworkKind

Place = tuple[str, NetworkKind]
"""The country is empty for a number that belongs to none."""

_NOWHERE: Place = ("", NetworkKind.UNKNOWN)
_KINDS = {PhoneNumberType.FIXED_LINE: NetworkKind.FIXED, PhoneNumberType.MOBILE: NetworkKind.MOBILE}
_OTHER_TYPES = ("premium_rate", "toll_free", "shared_cost", "voip", "personal_number", "pager", "uan", "voicemail")
_NEVER = "(?!)"
_PIECE = re.compile(r"\{.*?\}|\[.*?\]|\\d|[0-9]")


class _Plan(NamedTuple):
    expression: re.Pattern[str]
    places: dict[str | None, Place]
    """By the name of the group that matched. A number that is in none must go to the library."""


def place_of(number: str) -> Place:
    """For a normalised number with its plus."""
    if plan := _plan_for(number[1:4], len(number)):
        match = plan.expression.fullmatch(number)
        if match and (place := plan.places.get(match.lastgroup)):
            return place
    return place_by_library(number)


@lru_cache(maxsize=20_000)
def start_decides(start: str, length: int) -> bool:
    """Whether all Austrian numbers of this length that begin like this have one place.

    They do if each of the library's patterns fits either all of them or none. An x stands for each further digit.
    """
    number = start.removeprefix("+43").ljust(length - 3, "x")
    return all(fits_all.fullmatch(number) or not fits_some.fullmatch(number) for fits_all, fits_some in _with_x())


@cache
def _with_x() -> list[tuple[re.Pattern[str], re.Pattern[str]]]:
    """Austria's patterns twice: with an x allowed where any digit is, and allowed where some digit is."""
    austria = PhoneMetadata.metadata_for_region(HOME)
    types = [getattr(austria, name) for name in ("general_desc", "fixed_line", "mobile", *_OTHER_TYPES)]

    def allowing(pattern: str, starts: str) -> re.Pattern[str]:
        return re.compile(_PIECE.sub(lambda piece: f"(?:{piece[0]}|x)" if piece[0][0] in starts else piece[0], pattern))

    patterns = [numbers.national_number_pattern for numbers in types if numbers and numbers.national_number_pattern]
    return [(allowing(pattern, "\\"), allowing(pattern, "\\[0123456789")) for pattern in patterns]


@lru_cache(maxsize=10_000)
def place_by_library(number: str) -> Place:
    try:
        parsed = phonenumbers.parse(number)
    except phonenumbers.NumberParseException:
        return _NOWHERE
    country = phonenumbers.region_code_for_number(parsed) or phonenumbers.region_code_for_country_code(
        parsed.country_code or 0
    )
    if country not in phonenumbers.SUPPORTED_REGIONS:
        return _NOWHERE
    return country, _KINDS.get(phonenumbers.number_type(parsed), NetworkKind.UNKNOWN)


@lru_cache(maxsize=20_000)
def _plan_for(first_digits: str, length: int) -> _Plan | None:
    for code in (first_digits[:size] for size in (1, 2, 3)):
        if code.isascii() and code.isdigit() and code[0] != "0" and 4 <= (national := length - 1 - len(code)) <= 16:
            regions = phonenumbers.region_codes_for_country_code(int(code))
            if regions and phonenumbers.SUPPORTED_REGIONS.issuperset(regions):
                return _compile(code, regions, national)
    return None


@cache
def _compile(code: str, regions: tuple[str, ...], length: int) -> _Plan:
    """Of countries that share a code, the first takes the number whose leading digits or valid numbers fit it."""
    branches: list[str] = []
    places: dict[str | None, Place] = {}

    def branch(pattern: str, place: Place) -> None:
        places[name := f"g{len(places)}"] = place
        branches.append(f"(?P<{name}>{pattern})")

    countries = [found for region in regions if (found := PhoneMetadata.metadata_for_region(region))]
    for country in countries:
        lead = f"(?={country.leading_digits})" if country.leading_digits and len(countries) > 1 else ""
        for pattern, kind in _types_of(country, length):
            branch(lead + pattern, (str(country.id), kind))
        if lead:
            branch(lead + "[0-9]+", (str(country.id), NetworkKind.UNKNOWN))
    branch("[0-9]+", (regions[0], NetworkKind.UNKNOWN))
    # The library may strip or rewrite a national prefix even behind the calling code.
    prefix = countries[0].national_prefix_for_parsing or _NEVER
    return _Plan(re.compile(rf"\+{code}(?!{prefix})(?:{'|'.join(branches)})", re.ASCII), places)


def _types_of(country: PhoneMetadata, length: int) -> list[tuple[str, NetworkKind]]:
    """The country's valid numbers of one length, in the order in which the library tries them."""

    def pattern(numbers: PhoneNumberDesc | None) -> str:
        fits = numbers and (not numbers.possible_length or length in numbers.possible_length)
        return (
            f"(?:{numbers.national_number_pattern})" if fits and numbers and numbers.national_number_pattern else _NEVER
        )

    valid, fixed, mobile = (
        rf"(?={pattern(country.general_desc)}\Z)",
        *map(pattern, (country.fixed_line, country.mobile)),
    )
    others = "|".join(pattern(getattr(country, name)) for name in _OTHER_TYPES)
    if country.same_mobile_and_fixed_line_pattern:
        return [(f"{valid}(?:{others}|{fixed})", NetworkKind.UNKNOWN)]
    return [
        (rf"{valid}(?:{others}|(?={mobile}\Z){fixed})", NetworkKind.UNKNOWN),
        (valid + mobile, NetworkKind.MOBILE),
        (valid + fixed, NetworkKind.FIXED),
    ]
