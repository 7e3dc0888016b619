"""Following lines from country to country: the welcome message (rule R12), and when fair use should look."""

from collections.abc import Iterable, Mapping
from datetime import datetime

from takt.accounts.messages import Kind, compose
from takt.accounts.models import Line, Message
from takt.billing.usage.book import LineBook, open_books
from takt.billing.usage.quotes import standard_prices
from takt.core.dates import DAY, day_of, start_of
from takt.core.rows import stored, update_rows
from takt.core.statements import Statement, as_json
from takt.roaming.models import Traveller
from takt.tariffs.rating import Usage
from takt.tariffs.schema import EU, HOME, Catalogue

_SAVE = Statement("""
    INSERT INTO roaming_traveller (line_id, country, seen_at, check_on)
    SELECT (r->0)::bigint, r->>1, (r->>2)::timestamptz, (r->>3)::date FROM jsonb_array_elements($1::jsonb) r
    ON CONFLICT (line_id) DO UPDATE SET country = excluded.country, seen_at = excluded.seen_at,
                                        check_on = excluded.check_on
""")


class Travel:
    def __init__(self, line_ids: Iterable[int], at: datetime, *, books: Mapping[int, LineBook] | None = None) -> None:
        self._at = at
        self._books = books or open_books(Line.objects.filter(pk__in=list(line_ids)), since=at)
        self._changed: dict[int, Traveller] = {}
        self._rescheduled: list[Line] = []

    def note(self, line: Line, usage: Usage, zone: str, catalogue: Catalogue) -> Message | None:
        """Returns the welcome message if the line has just entered a country."""
        book = self._books[line.id]
        traveller = book.traveller
        if traveller is None:
            if usage.country == HOME:
                return None
            values = {"line_id": line.id, "country": HOME, "seen_at": usage.started_at, "check_on": None}
            traveller = book.traveller = stored(Traveller, values)
        self._changed[line.id] = traveller
        if zone == EU and traveller.check_on is None:
            traveller.check_on = day_of(self._at) + DAY
            line.due_at = min(filter(None, (line.due_at, start_of(traveller.check_on))))
            self._rescheduled.append(line)
        if usage.started_at < traveller.seen_at:
            return None
        entered = usage.country not in (traveller.country, HOME)
        traveller.country, traveller.seen_at = usage.country, usage.started_at
        # A record that arrives days late would welcome the customer to a country that they may have left.
        if entered and zone and line.wants_roaming_welcome and self._at - usage.started_at < DAY:
            prices = standard_prices(line, catalogue, usage.country, usage.started_at)
            return compose(line, Kind.ROAMING_WELCOME, at=self._at, country=usage.country, **prices)
        return None

    def save(self) -> None:
        if rows := [(t.line_id, t.country, t.seen_at, t.check_on) for t in self._changed.values()]:
            _SAVE.write(as_json(rows))
        update_rows(Line, ["due_at"], [(line.pk, line.due_at) for line in self._rescheduled])
