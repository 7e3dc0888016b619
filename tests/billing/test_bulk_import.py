"""What a large batch does in bulk gives what a small one does row by row."""

import hashlib
import io
import random
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import chain

import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from takt.accounts.models import Message
from takt.billing.models import HeldRecord, UsageRecord
from takt.billing.usage import batch, splitting
from takt.billing.usage.holds import ever_held
from takt.billing.usage.importing import import_rows
from takt.billing.usage.reading import read_rows
from takt.billing.usage.records import Hold, Record
from takt.billing.usage.splitting import Split, unpack
from takt.core import rows as core_rows
from takt.core.dates import day_of, days_of
from takt.files.plain import Layout, PlainRows
from takt.files.tables import Row
from takt.tariffs.rating import Usage
from takt.tariffs.schema import Service
from tests.billing.helpers import MB, START, call_row
from tests.support import buy, make_line, when

# The usual spellings of each column, and then others.
SPELLINGS = {
    "id": (["1", "a-b:c"], ["", "'7", '="7"', "1,2E+5", "1E5", "x" * 200, "x" * 201, "a\nb", "\u200b", "ä"]),
    "msisdn": (["+436811234567"], ["", "0681 1234567", "+4930123456", "none"]),
    "started_at": (
        ["2018-06-05T10:00:00+02:00", "2018-06-05 08:00:00.5Z"],
        ["", "2018-02-30T10:00:00Z", "2018-10-28 02:30:00", "5.6.2018 10:00", "1800-01-01T00:00:00Z"],
    ),
    "service": (["call", "incoming", "sms", "data"], ["", "attach", "CALL", "fax"]),
    "other_party": (["+436641234567", "06641234567", ""], ["112", "+4306641234567", "004930123456", "anonymous"]),
    "seconds": (["0", "61", ""], ["2678400", "2678401", "1.000", "6,0", "-1", "²", "1\n2"]),
    "bytes_up": (["", "0", "5"], [str(1 << 44), str((1 << 44) + 1), "1 000", "many"]),
    "bytes_down": (["", "007"], [str(1 << 44), "9" * 16, "many"]),
    "country": (["", "DE", "262-01"], ["ch", "Mars"]),
    "price": ([""], ["1,50", "1.234", "dear"]),
    "session_id": (["", "s"], ["'", "'s", "x" * 201]),
}


@st.composite
def files(draw):
    odd = draw(st.sets(st.sampled_from(list(SPELLINGS)), max_size=3))
    cells = {name: st.sampled_from(usual + others * (name in odd)) for name, (usual, others) in SPELLINGS.items()}
    found = draw(st.lists(st.tuples(st.fixed_dictionaries(cells), st.sampled_from(["", "", "cut off"])), min_size=1))
    return [Row(number, dict(sorted(cells.items())), problem, "") for number, (cells, problem) in enumerate(found, 2)]


def batches_of(rows, size):
    split = Split(io.BytesIO())
    split.take(rows)
    return [(lane, unpack(packed)) for lane, packed in chain(split.batches(size), split.late_batches(size))]


@settings(max_examples=400)
@given(files())
def test_reading_by_column_agrees_with_reading_by_row(rows):
    def read(rows):
        return [repr(found.args if isinstance(found, Hold) else found) for found in read_rows(rows, None)]

    ((_lane, grid),) = batches_of(rows, len(rows))
    assert read(grid) == read(rows)


@pytest.mark.parametrize("in_memory", [10, 20_000])
def test_plain_rows_of_many_layouts_and_others_come_out_unchanged_and_by_number(monkeypatch, in_memory):
    monkeypatch.setattr(splitting, "_ROWS_IN_MEMORY", in_memory)
    given_rows, expected = [], []
    for number in range(2, 200):
        cells, width = {"id": str(number), "msisdn": f"0681 10000{number % 7:02}"}, 2 + number % 40
        text = ";".join([f" {cells['id']}", *[""] * (width - 2), cells["msisdn"]])
        expected.append(Row(number, cells, "" if number % 5 else "damaged", text))
        layout = Layout(";", width, (("id", 0), ("msisdn", width - 1)))
        given_rows.append(PlainRows(number, [text], layout) if number % 5 else expected[-1])
    grids = [grid for _lane, grid in batches_of(given_rows, 60)]
    assert [row for grid in grids for row in grid] == sorted(expected, key=lambda row: row.cells["msisdn"])
    assert [len(set(grid.columns["msisdn"])) for grid in grids] == [2, 2, 2, 1]
    for grid in grids:
        assert grid.columns["id"] == [row.cells["id"] for row in grid]
        assert grid.damaged == [place for place, row in enumerate(grid) if row.problem]


@given(st.datetimes(timezones=st.just(UTC)))
def test_a_fingerprint_keeps_its_recipe(at):
    record = Record("1", "+436811234567", Usage(Service.CALL, at, "112", 61, 9, "DE", Decimal("1.50")), 4, "", "ä")
    content = f"+436811234567|{at.isoformat()}|call|112|61|4|9|DE|1.5|ä".encode()
    assert record.fingerprint() == int.from_bytes(hashlib.blake2b(content, digest_size=8).digest(), signed=True)


@pytest.mark.parametrize("minutes", [1, 30, 5000])
def test_the_days_of_many_instants_are_those_of_each_across_a_clock_change(minutes):
    instants = [datetime(2018, 10, 30, tzinfo=UTC) - timedelta(minutes=minutes * n) for n in range(300)]
    assert days_of(instants) == [day_of(at) for at in instants]


@pytest.fixture
def mixed_rows(db):
    chance, lines = random.Random(1), [make_line(at=START, credit=60) for _line in range(4)]
    for line, package in zip(lines, ["complete-l", "data-3", "roaming-100"], strict=False):
        buy(line, package, START)
    kinds = [
        lambda: {"seconds": chance.randrange(9000)},
        lambda: {"other_party": "+4930123456", "session_id": "ä\\\t"},
        lambda: {"other_party": "0900 123456", "price": "1.2345"},
        lambda: {"service": "sms"},
        lambda: {"service": "incoming", "started_at": "2018-06-05T10:00:00.000001Z"},
        lambda: {"service": "data", "bytes_up": 7, "bytes_down": chance.randrange(900 * MB)},
    ]
    places = ["", "", "", "262-01", "CH"]
    found = [
        call_row(chance.choice(lines), f"ö{n}", country=chance.choice(places), **chance.choice(kinds)())
        for n in range(500)
    ]
    return [Row(2, {name: str(cell) for name, cell in cells.items()}, "", "") for cells in found]


def stored_by(rows):
    """The records and the messages, without the keys that a sequence gives."""
    with transaction.atomic():
        import_rows(rows, source="test", at=when("2018-06-06 09:00"))
        names = [field.name for field in UsageRecord._meta.concrete_fields if field.name not in ("id", "entry")]
        records = list(UsageRecord.objects.order_by("pk").values(*names, "entry__line"))
        messages = list(Message.objects.order_by("pk").values_list("line", "kind", "values"))
        transaction.set_rollback(True)
    return records, messages


def test_copy_stores_what_an_insert_does(mixed_rows, monkeypatch):
    copied = stored_by(mixed_rows)
    assert len(copied[0]) > 400
    monkeypatch.setattr(core_rows, "COPY_FROM_ROWS", 10_000)
    assert stored_by(mixed_rows) == copied


def test_the_quick_look_passes_over_no_notice(mixed_rows, monkeypatch):
    quickly = stored_by(mixed_rows)
    assert {"allowance_80", "allowance_used"} <= {kind for _line, kind, _values in quickly[1]}
    monkeypatch.setattr(batch, "is_uneventful", lambda *_arguments: False)
    assert stored_by(mixed_rows) == quickly


@pytest.mark.parametrize("held", [3, 40])
def test_a_large_batch_finds_its_held_ids_among_few_and_among_many(db, held):
    import_rows([Row(2, {"id": str(-n)}, "", "") for n in range(held)], source="test", at=when())
    import_rows([Row(2, {"id": "5"}, "", "")], source="other", at=when())
    assert HeldRecord.objects.count() == held + 1
    assert ever_held([Row(2, {"id": str(n)}, "", "") for n in range(-1, 200)], "test") == {"-1", "0"}
