"""A file of more than one batch is split by line, and is booked as if it had been read from top to bottom."""

import io
import json
from collections import defaultdict
from decimal import Decimal
from itertools import chain

import pytest
import time_machine

from takt.billing.models import HeldRecord, ImportPart, ImportRun, UsageRecord
from takt.billing.usage import importing, parts
from takt.billing.usage.splitting import Split, unpack
from takt.files.tables import Row
from tests.billing.helpers import MB, START, at_once, call_row, paid_and_bonus, takt, write_csv
from tests.support import assert_books_agree, buy, make_line, when

MINUTE = Decimal("0.039")


@pytest.fixture(autouse=True)
def _small_batches_while_the_lines_are_valid(monkeypatch):
    monkeypatch.setattr(importing, "BATCH_ROWS", 4)
    with time_machine.travel(when("2018-12-01 12:00")):
        yield


@pytest.fixture
def lines(db):
    """In the reverse order of their lanes."""
    return [make_line(at=START, credit=20, msisdn=f"+436819900000{end}") for end in (3, 2, 1)]


@pytest.fixture(params=[1, 2], ids=["alone", "through parts"])
def load(request, tmp_path):
    return lambda rows: takt(
        "import_usage", write_csv(tmp_path / "june.csv", rows), "--json", "--processes", request.param
    )


def numbered(pairs):
    return [Row(n, {"id": key, "msisdn": msisdn}, "", f'"ä"\r\n{n}') for n, (key, msisdn) in enumerate(pairs, 2)]


def batches_of(rows, size):
    split = Split(io.BytesIO())
    split.take(rows)
    return [(lane, unpack(packed)) for lane, packed in chain(split.batches(size), split.late_batches(size))]


@pytest.mark.parametrize("size", [7, 500, 5000])
def test_every_row_comes_out_once_and_unchanged(size):
    numbers = ["", "no number", "²²²²²", *["0681 1000000"] * 300, *(f"0681 {1000000 + n}" for n in range(700))]
    rows = numbered((str(n % 2900), numbers[n * 7 % len(numbers)]) for n in range(3000))
    batches = [batch for _lane, batch in batches_of(rows, size)]
    assert sorted((row for batch in batches for row in batch), key=lambda row: row.number) == rows
    assert max(map(len, batches)) <= size


def test_every_spelling_of_a_busy_number_keeps_to_one_lane_in_the_order_of_the_file():
    spellings = ["+436811234567", "0681 12 345-67", '="06811234567"', "'436811234567", "+43 (0)681/1234567\u200e"]
    rows = numbered((str(n), spellings[n % 5] if n % 2 else f"0681 {2000000 + n}") for n in range(40))
    lanes = defaultdict(list)
    for lane, batch in batches_of(rows, 3):
        lanes[lane] += [row for row in batch if row.cells["msisdn"] in spellings]
    assert [own for own in lanes.values() if own] == [rows[1::2]]


@pytest.mark.parametrize("again", ["7", "'7", '="7"'])
def test_the_first_row_of_an_id_wins_across_lanes(lines, load, again):
    load([call_row(lines[0], "7"), call_row(lines[2], again), *(call_row(lines[1], f"x{n}") for n in range(4))])
    assert UsageRecord.objects.get(external_id="7").line == lines[0]
    assert list(HeldRecord.objects.values_list("row", "code")) == [(3, "conflict")]


@pytest.mark.parametrize("third", [0, 2])
def test_the_second_row_of_an_id_wins_if_the_first_cannot_be_read(lines, load, third):
    rows = [call_row(lines[0], "7", seconds="long"), call_row(lines[1], "7"), call_row(lines[third], "7")]
    load([*rows, call_row(lines[0], "8"), call_row(lines[0], "9")])
    assert UsageRecord.objects.get(external_id="7").line == lines[1]


def test_in_a_file_of_one_batch_a_corrected_row_is_priced_in_its_turn(lines, load):
    later = call_row(lines[0], "later", started_at="2018-06-06 10:00")
    out = load([call_row(lines[0], "first", msisdn="none"), call_row(lines[0], "first"), later]).out
    assert json.loads(out) == {"read": 3, "rated": 2, "duplicates": 0, "held": 1, "charged": "0.0780"}
    assert list(UsageRecord.objects.order_by("pk").values_list("external_id", flat=True)) == ["first", "later"]


def test_held_rows_keep_their_numbers_and_the_first_twenty_are_named(lines, load):
    _status, out, err = load([call_row(lines[n % 3], n, seconds="long" if n % 2 else 60) for n in range(50)])
    assert json.loads(out) == {"read": 50, "rated": 25, "duplicates": 0, "held": 25, "charged": "0.9750"}
    assert [note.split(":")[0] for note in err.splitlines()] == [f"june.csv, row {row}" for row in range(3, 43, 2)]
    assert sorted(HeldRecord.objects.values_list("row", flat=True)) == list(range(3, 53, 2))
    assert not ImportPart.objects.exists()
    assert_books_agree()


def test_what_came_before_damage_is_booked_and_counted(lines, tmp_path):
    path = write_csv(tmp_path / "june.csv", [call_row(lines[n % 3], n) for n in range(9)])
    header, first, *_others = (text := path.read_text()).splitlines()
    path.write_text(f"{text}{header},id\n9{first},9\n")
    status, out, _err = takt("import_usage", path, "--json")
    assert (status, json.loads(out)["rated"]) == (1, 9)
    assert [paid_and_bonus(line)[0] for line in lines] == [20 - 3 * MINUTE] * 3
    assert "june.csv" in ImportRun.objects.get().error


def test_parts_whose_import_has_died_are_dropped_and_not_booked(lines):
    split, dead = Split(io.BytesIO()), ImportRun.objects.create(file_name="may.csv", started_at=when())
    split.take([Row(2, {name: str(cell) for name, cell in call_row(lines[0], "dead").items()}, "", "")])
    assert parts.store(dead, split.batches(4)) == 1
    parts.drop_abandoned()
    assert not importing.help_with(dead.pk, when)
    assert not ImportPart.objects.exists()
    assert not UsageRecord.objects.exists()


def test_a_part_waits_for_the_one_before_it_in_its_lane_while_other_lanes_go_on(transactional_db):
    run, taken = ImportRun.objects.create(file_name="june.csv", started_at=when()), []
    split = Split(io.BytesIO())
    split.take(numbered([("a", "0681 1000001"), ("b", "0681 1000001"), ("c", "0681 1000002")]))
    parts.store(run, split.batches(1))

    def note(rows):
        taken.append(rows[0].cells["id"])
        return {}

    def while_another_tries_twice(rows):
        assert at_once(lambda: [parts.book_one(run.pk, note), parts.book_one(run.pk, note)]) == [[True, False]]
        return note(rows)

    assert parts.book_one(run.pk, while_another_tries_twice)
    assert parts.book_one(run.pk, note)
    assert taken == ["c", "a", "b"]


@pytest.mark.parametrize("batch_rows", [1, 4])
def test_a_call_pays_for_no_data_of_the_same_session_id_wherever_a_batch_ends(db, load, monkeypatch, batch_rows):
    """Both draw units of this package: the minute one, and the hundred blocks of 100 KB a little under ten."""
    monkeypatch.setattr(importing, "BATCH_ROWS", batch_rows)
    line = make_line(at=START, credit=100)
    buy(line, "roaming-100", START)
    abroad = {"country": "CH", "session_id": "s"}
    load([call_row(line, "call", **abroad), call_row(line, "data", service="data", bytes_down=10_240_000, **abroad)])
    assert line.holdings.get().used_units == 1 + Decimal(10_240_000) / MB
