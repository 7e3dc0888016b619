"""Jobs that share their steps get what they would alone."""

from contextlib import suppress

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from takt.billing.models import ChargingAnswer
from takt.core import rounds
from takt.core.rows import add_rows
from takt.core.statements import ForEach, Statement, sent_together, write_merged
from tests.core.test_statements import AWKWARD, kept
from tests.support import when

pytestmark = pytest.mark.django_db


def noting(served, stage):
    @rounds.shared(stage=stage)
    def double(numbers):
        served.append((stage, numbers))
        return [2 * number for number in numbers]

    return double


def keep(keys):
    add_rows(ChargingAnswer, ("key", "at", "answer"), [(key, when(), {}) for key in keys])


def test_a_step_is_taken_once_for_all_and_a_later_stage_waits_for_those_that_are_behind():
    served = []
    early, late = noting(served, 1), noting(served, 2)

    @rounds.stepwise
    async def job(number):
        return await late(await early(number) if number % 2 else number)

    assert rounds.together([job.steps(number) for number in (2, 1, 3)]) == [4, 4, 12]
    assert served == [(1, [1, 3]), (2, [2, 2, 6])]
    assert [job(number) for number in (2, 1, 3)] == [4, 4, 12]


def test_of_two_jobs_that_claim_one_thing_the_second_is_set_apart():
    async def job(*things):
        rounds.claim(*things)
        return rounds.in_company()

    assert rounds.together([job("a"), job("b", "a"), job("b")]) == [True, None, True]
    assert [rounds.alone(job("a")) for _twice in range(2)] == [False, False]


def test_a_job_that_may_have_changed_something_cannot_leave_or_undo_it_in_company():
    async def greedy():
        rounds.claim("b")
        rounds.claim("a")

    async def undoing(*things):
        with suppress(ValueError), rounds.undoable():
            rounds.claim(*things)
            write_merged(keep, "undone", "undone")
            raise ValueError
        return "went on"

    async def modest():
        rounds.claim("a")

    for jobs in ([modest(), greedy()], [undoing("a")]):
        with pytest.raises(rounds.Apart):
            rounds.together(jobs)
    assert rounds.alone(undoing("a")) == "went on"
    assert kept() == []


def test_a_step_that_fails_alone_fails_where_the_job_waits():
    fail = rounds.shared(stage=1)(lambda items: 1 / 0)

    async def job():
        try:
            return await fail(None)
        except ZeroDivisionError:
            return "caught"

    assert rounds.alone(job()) == "caught"


def test_each_asker_gets_its_own_rows_and_text_stays_text():
    repeat = ForEach("SELECT $1::text, n FROM generate_series(1, $2::int) n")
    asked = [(text, place % 3) for place, text in enumerate([*AWKWARD, None])]
    expected = [[(text, n + 1) for n in range(times)] for text, times in asked]
    assert [each.rows for each in repeat.call(asked)] == expected
    assert [repeat.call([one])[0].rows for one in asked] == expected


def test_merged_rows_go_in_one_statement_before_whatever_could_read_them():
    count = Statement("SELECT count(*) FROM billing_charginganswer")
    with CaptureQueriesContext(connection) as captured, sent_together():
        for key, row in (("a", "replaced"), ("b", "b"), ("a", "a")):
            write_merged(keep, key, row)
        assert count.rows() == [(2,)]
        write_merged(keep, "c", "c")
        assert kept() == ["a", "b", "c"]
        write_merged(keep, "d", "d")
    assert sum(query["sql"].count("INSERT") for query in captured) == 3
    assert kept() == ["a", "b", "c", "d"]
