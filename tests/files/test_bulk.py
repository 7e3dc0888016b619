"""Reading plain rows many at a time gives what reading them one by one does."""

from unittest import mock

from hypothesis import given, settings
from hypothesis import strategies as st

from takt.files import delimited, tables
from takt.files.plain import PlainRows
from takt.files.tables import Row, open_table

COLUMNS = {"required": ("id", "started_at"), "optional": ("note", "absent")}
CELLS = st.sampled_from(["1", "abc", "", " x ", "\tx\x1c", "id", "a,b", "a;b", '"q"', '"open', "ä", "\0", "x" * 2100])
ODD_LINES = st.sampled_from(["", ",,", " ; ;\t", "Started-At,ID,note", "note;STARTED AT;id", "\ufeff1,2,3", "\x1a"])
LINES = st.one_of(st.just(["1", "2", "3"]), st.lists(CELLS, min_size=3, max_size=3), st.lists(CELLS), ODD_LINES)


def one_by_one(path):
    with open_table(path, **COLUMNS) as table:
        return list(table)


def in_bulk(path):
    with open_table(path, **COLUMNS) as table:
        return list(table.in_bulk())


def spelled_out(found):
    for some in found:
        if isinstance(some, Row):
            yield some
            continue
        columns = some.layout.columns(some.lines)
        for place, line in enumerate(some.lines):
            yield Row(some.first_number + place, {name: cells[place] for name, cells in columns.items()}, "", line)


@settings(max_examples=300)
@given(st.lists(LINES, max_size=25), st.sampled_from(",;\t"), st.sampled_from(["\n", "\r\n", "\r"]), st.booleans())
def test_any_file_gives_the_same_rows_in_bulk(tmp_path_factory, lines, delimiter, ending, is_ended):
    texts = [line if isinstance(line, str) else delimiter.join(line) for line in [["id", "started_at", "note"], *lines]]
    path = tmp_path_factory.getbasetemp() / "bulk.csv"
    path.write_bytes((ending.join(texts) + ending * is_ended).encode())
    with mock.patch.object(tables, "_SAMPLE_ROWS", 2), mock.patch.object(delimited, "_LINES_AT_ONCE", 3):
        assert list(spelled_out(in_bulk(path))) == one_by_one(path)


def test_a_damaged_or_endless_row_leaves_its_neighbours_plain(tmp_path):
    lines = [f"{number},today,none" for number in range(3000)]
    lines[1500], lines[2000] = '1500,"today', "x" * 200_000
    (path := tmp_path / "long.csv").write_text("\n".join(["id,started_at,note", *lines, ""]))
    found = in_bulk(path)
    assert list(spelled_out(found)) == one_by_one(path)
    assert sum(len(some.lines) for some in found if isinstance(some, PlainRows)) > 1800
