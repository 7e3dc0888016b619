import random

import phonenumbers
import pytest

from takt.tariffs import regions
from takt.tariffs.numbers import display
from takt.tariffs.schema import NetworkKind

TYPES = sorted(phonenumbers.PhoneNumberType.values())


def by_the_library(number):
    return regions.place_by_library.__wrapped__(number)


def disagreements(numbers):
    return {number for number in numbers if regions.place_of(number) != by_the_library(number)}


def neighbours(number, chance):
    """The number, and others that begin as it does and are about as long."""
    yield number
    for kept in range(3, len(number), 2):
        length = max(kept, len(number) + chance.choice([-1, 0, 0, 0, 1]))
        yield number[:kept] + "".join(chance.choices("0123456789", k=length - kept))


@pytest.mark.parametrize(
    ("number", "place"),
    [
        ("+436641234567", ("AT", NetworkKind.MOBILE)),
        ("+4930123456", ("DE", NetworkKind.FIXED)),
        ("+390669812345", ("VA", NetworkKind.FIXED)),
        ("+12015550123", ("US", NetworkKind.UNKNOWN)),
        ("+77710009998", ("KZ", NetworkKind.MOBILE)),
    ],
)
def test_the_table_answers_without_the_library(monkeypatch, number, place):
    monkeypatch.setattr(regions, "place_by_library", None)
    assert regions.place_of(number) == place


def test_the_table_agrees_with_the_library_around_every_kind_of_number_of_every_country():
    chance = random.Random(1)
    examples = {
        phonenumbers.format_number(example, phonenumbers.PhoneNumberFormat.E164)
        for region in phonenumbers.SUPPORTED_REGIONS
        for kind in TYPES
        if (example := phonenumbers.example_number_for_type(region, kind))
    }
    assert len(examples) > 900
    assert disagreements(number for example in sorted(examples) for number in neighbours(example, chance)) == set()


def test_the_table_agrees_with_the_library_on_every_austrian_prefix_and_length():
    numbers = (f"+43{prefix:04}{'5' * rest}" for prefix in range(10_000) for rest in (prefix % 11, 6))
    assert disagreements(numbers) == set()


def test_the_table_agrees_with_the_library_on_any_calling_code_and_behind_a_national_prefix():
    chance = random.Random(2)
    numbers = (
        f"+{code}{first}{chance.randrange(10**9):09}"[: chance.randrange(9, 15)]
        for code in range(1, 1000)
        for first in "0189"
    )
    assert disagreements(numbers) == set()


def test_where_an_austrian_start_is_said_to_decide_the_rest_changes_nothing():
    chance, decided = random.Random(3), 0
    for start in (f"+43{digits}" for digits in (*range(1000, 8000), *range(10, 80))):
        length = chance.randrange(8, 17)
        if regions.start_decides(start, length):
            decided += 1
            numbers = [start + "".join(chance.choices("0123456789", k=length - len(start))) for _ in range(8)]
            assert len(set(map(regions.place_of, numbers))) == 1, start
    assert decided > 6000
    assert not regions.start_decides("+4366", 13)


def test_austrian_mobile_numbers_are_shown_as_the_library_shows_them():
    numbers = [f"+43{code}{'1234567890123'[:length]}" for code in range(640, 700) for length in range(3, 13)]
    national = [
        phonenumbers.format_number(phonenumbers.parse(n), phonenumbers.PhoneNumberFormat.NATIONAL) for n in numbers
    ]
    assert list(map(display, numbers)) == [f"0{text.removeprefix('0')}" for text in national]
