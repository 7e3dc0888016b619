"""Requests that share a transaction."""

from dataclasses import replace
from decimal import Decimal
from random import Random

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from takt.billing.online.charging import charge
from takt.billing.online.values import Request, Step
from takt.core import rounds
from takt.core.refusals import Refusal
from takt.tariffs.schema import Service
from tests.billing.helpers import GB, MB, START
from tests.online.network import MOBILE, NOW, after, line_with
from tests.support import balance, fresh, make_line

pytestmark = pytest.mark.usefixtures("audited")


def in_one_round(requests, at=NOW):
    with transaction.atomic():
        return rounds.together([charge.steps(request, at=at) for request in requests])


def as_a_server_does(requests, at):
    try:
        answers = in_one_round(requests, at)
    except rounds.Apart:
        answers = [None] * len(requests)
    return [answer or charge(request, at=at) for answer, request in zip(answers, requests, strict=True)]


def opening(line, name, service="call", step=Step.START, **values):
    values = {"other_party": MOBILE, "requested": 60} | values
    return Request("test", f"{name}-{line.pk}", 0, step, msisdn=line.msisdn, service=Service(service), **values)


def message(line, name="m"):
    return opening(line, name, "sms", Step.EVENT)


def test_each_request_of_a_round_is_charged_to_its_own_line():
    lines = [line_with(credit) for credit in (10, "0.03", 5)]
    answers = in_one_round([*map(message, lines), replace(message(lines[0], "x"), msisdn="+436819999999")])
    assert [answer.refusal for answer in answers] == [None, Refusal.INSUFFICIENT_CREDIT, None, Refusal.UNKNOWN_LINE]
    assert list(map(balance, lines)) == [Decimal("9.961"), Decimal("0.03"), Decimal("4.961")]
    assert in_one_round(list(map(message, lines))) == answers[:3]
    assert balance(lines[0]) == Decimal("9.961")


def test_a_second_request_for_a_line_or_with_a_sessions_name_is_set_apart():
    line, other = line_with("0.05"), line_with(1)
    first = message(line)
    answers = in_one_round([first, message(line, "again"), first, replace(first, msisdn=other.msisdn)])
    assert [answer and answer.charged for answer in answers] == [Decimal("0.039"), None, None, None]
    assert (balance(line), balance(other)) == (Decimal("0.011"), 1)


def test_eight_requests_take_no_more_round_trips_than_two():
    def round_trips(count):
        starts = [opening(line_with(5), "d", "data", requested=MB) for _line in range(count)]
        updates = [replace(start, step=Step.UPDATE, number=1, used=MB) for start in starts]
        with CaptureQueriesContext(connection) as captured:
            assert {answer.granted for answer in in_one_round(starts) + in_one_round(updates)} == {MB}
        return sum(query["sql"].count(";") + 1 for query in captured), len(captured)

    round_trips(2)  # Catalogues are read at their first use.
    assert round_trips(8) == round_trips(2)


def twins():
    return [
        line_with(2),
        line_with(12, "data-1", "refill-auto"),
        line_with(20, "complete-l-sorglos"),
        line_with(16, "all-in-one", brand="wowww"),
        line_with(30, "roaming-100"),
        make_line("kurier", "smart", at=START),
    ]


def story(lines, chance):
    """Rounds of requests with at most one for each line, so that their order within a round cannot matter."""
    running = [[] for _line in lines]
    for number in range(1, 40):
        requests = []
        for line, sessions in zip(lines, running, strict=True):
            if not sessions or chance.random() < 0.3:
                service, country = chance.choice(["call", "data", "data"]), chance.choice([None, None, "IT", "US"])
                party = chance.choice([MOBILE, MOBILE, "+4930123456", "0900 123456"])
                sessions.append(opening(line, number, service, country=country, other_party=party))
                requests.append(sessions[-1] if chance.random() < 0.8 else message(line, number))
                continue
            start, step = chance.choice(sessions), chance.choice([Step.UPDATE, Step.UPDATE, Step.END])
            used, wanted = (chance.randint(0, GB // 2 if start.service == "data" else 300) for _twice in range(2))
            requests.append(replace(start, step=step, number=number, used=used, requested=wanted))
            if step is Step.END:
                sessions.remove(start)
        yield requests, after(20 * number)


def standing(line):
    line = fresh(line)
    return {
        "money": (balance(line), list(line.entries.order_by("pk").values_list("kind", "at"))),
        "records": list(line.usage.order_by("pk").values_list("started_at", "charge", "explanation")),
        "holdings": list(line.holdings.order_by("number").values_list("package", "used_units", "used_data")),
        "sessions": list(line.sessions.order_by("pk").values_list("used", "reserved", "expires_at", "closed_at")),
        "messages": list(line.messages.order_by("pk").values_list("kind", "at")),
        "calendar": (line.advanced_to, line.due_at),
    }


@pytest.mark.parametrize("seed", [1, pytest.param(2, marks=pytest.mark.slow), pytest.param(3, marks=pytest.mark.slow)])
def test_requests_in_company_get_and_book_what_they_do_one_by_one(seed):
    sharing, alone = twins(), twins()
    shared = [as_a_server_does(requests, at) for requests, at in story(sharing, Random(seed))]
    single = [[charge(request, at=at) for request in requests] for requests, at in story(alone, Random(seed))]
    assert shared == single
    assert list(map(standing, sharing)) == list(map(standing, alone))
    assert {(bool(answer.refusal), bool(answer.charged)) for answers in shared for answer in answers} >= {
        (False, False),
        (False, True),
        (True, False),
    }
