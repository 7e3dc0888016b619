"""Amounts, days and quantities as people read them, in the active language."""

from datetime import date, datetime
from decimal import ROUND_DOWN, Decimal
from functools import cache, lru_cache

from babel import Locale
from babel.dates import format_date
from babel.numbers import format_decimal, parse_pattern
from django.utils.translation import get_language
from djmoney.money import Money

from takt.core.dates import VIENNA

_locale, _pattern = cache(Locale.parse), cache(parse_pattern)


def _german() -> bool:
    return (get_language() or "de").startswith("de")


def number(value: Decimal | int, pattern: str = "#,##0.##") -> str:
    return _number(str(value), pattern, _german())


@lru_cache(maxsize=4096)
def _number(digits: str, pattern: str, is_german: bool) -> str:
    """The same few prices and counts fill most of a page, and Babel is slow."""
    return format_decimal(Decimal(digits), _pattern(pattern), locale=_locale("de" if is_german else "en"))


def euros(amount: Decimal | Money) -> str:
    """9,99 € or €9.99, with as many places as the amount has: a price of 0.039 is never shown as 0.04."""
    value: Decimal = amount.amount if isinstance(amount, Money) else amount
    sign, is_german = "\N{MINUS SIGN}" if value < 0 else "", _german()
    digits = _number(str(abs(value)), "#,##0.00####", is_german)
    return f"{sign}{digits}\N{NO-BREAK SPACE}€" if is_german else f"{sign}€{digits}"


def day(value: date) -> str:
    return f"{value:%d.%m.%Y}" if _german() else format_date(value, "d MMM y", locale=_locale("en"))


def moment(value: datetime) -> str:
    local = value.astimezone(VIENNA)
    return f"{day(local.date())}, {local:%H:%M}"


def volume(size_bytes: Decimal | int) -> str:
    """Rounded down, so that nobody is shown more data than they have."""
    for unit, size in (("GB", 1 << 30), ("MB", 1 << 20), ("KB", 1 << 10)):
        if size_bytes >= size:
            value = (Decimal(size_bytes) / size).quantize(Decimal("0.01"), ROUND_DOWN)
            return f"{number(value)}\N{NO-BREAK SPACE}{unit}"
    return f"{number(size_bytes)}\N{NO-BREAK SPACE}{'B' if size_bytes else 'MB'}"


def duration(seconds: int) -> str:
    minutes, seconds = divmod(seconds, 60)
    hours, minutes = divmod(minutes, 60)
    if hours:
        return f"{hours}:{minutes:02}:{seconds:02}\N{NO-BREAK SPACE}h"
    return f"{minutes}:{seconds:02}\N{NO-BREAK SPACE}min"
