"""The directory of service numbers that staff keep (rule N5)."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from takt.core.statements import Statement, as_json

_ORDINARY = tuple(f"+43{digit}" for digit in range(1, 8))
_ENTRIES = Statement("""
    SELECT number, valid_from, price FROM tariffs_servicenumber
    WHERE number = ANY(ARRAY(SELECT jsonb_array_elements_text($1::jsonb))) ORDER BY valid_from DESC
""")


class Directory:
    """The entries for some numbers, fetched at once."""

    def __init__(self, numbers: Iterable[str]) -> None:
        self._prices: dict[str, list[tuple[date, Decimal]]] = defaultdict(list)
        wanted = {number for number in numbers if number and not number.startswith(_ORDINARY)}
        for number, valid_from, price in _ENTRIES.rows(as_json(list(wanted))) if wanted else ():
            self._prices[number].append((valid_from, price))

    def __bool__(self) -> bool:
        return bool(self._prices)

    def price(self, number: str, day: date) -> Decimal | None:
        for valid_from, price in self._prices.get(number, ()):
            if valid_from <= day:
                return price
        return None
