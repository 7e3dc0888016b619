"""Requests that arrive together share a transaction, and none suffers for another."""

from datetime import timedelta
from decimal import Decimal
from urllib.request import ProxyHandler, build_opener

import pytest
from django.db import transaction
from django.utils import timezone

from takt.accounts.locks import lock_line
from takt.billing import calendar
from takt.diameter import meters, sessions
from takt.diameter.options import Endpoint
from tests.config.processes import wait_for
from tests.diameter.peer import (
    EVENT,
    INITIAL,
    MB,
    TERMINATION,
    UPDATE,
    Peer,
    data,
    network,
    octets,
    parts,
    running,
    sms,
)
from tests.support import assert_books_agree, balance, make_customer, make_line

SMS = Decimal("0.039")


def ask_all(peer, requests):
    """The answers in the order of the requests, which their hop-by-hop identifiers tell."""
    peer.socket.sendall(b"".join(requests))
    answers = {answer.raw[12:16]: answer for answer in [peer.read() for _request in requests]}
    return [answers[request[12:16]] for request in requests]


def apart():
    return meters.REGISTRY.get_sample_value("takt_diameter_requests_apart_total")


def test_requests_for_different_lines_need_no_transaction_of_their_own(peer):
    lines, before = [make_line(credit=1) for _line in range(5)], apart()
    ongoing = [data(line) for line in lines]
    started = ask_all(peer, [each.request(INITIAL, octets(1, wants=MB), octets(2, wants=MB)) for each in ongoing])
    ask_all(peer, [each.request(TERMINATION, octets(1, used=MB)) for each in ongoing])
    assert [answer.grants for answer in started] == [[MB, MB]] * 5
    assert {balance(line) for line in lines} == {Decimal("0.991")}
    assert apart() == before
    assert_books_agree()


def test_a_fault_or_a_long_message_that_is_refused_part_way_undoes_only_its_own_request(peer, monkeypatch):
    lines = [make_line(credit=credit) for credit in (1, 1, 1, "0.1", 1, 1)]

    def verdict_on(answers, *arguments, **more):
        raise ValueError

    monkeypatch.setattr(sessions, "verdict_on", verdict_on)
    requests = [sms(line).request(EVENT, parts(wants=3)) for line in lines]
    requests[4] = data(lines[4]).request(INITIAL, octets(wants=MB))
    assert [answer.result for answer in ask_all(peer, requests)] == [2001, 2001, 2001, 4012, 5012, 2001]
    charged = 1 - 3 * SMS
    assert list(map(balance, lines)) == [charged, charged, charged, Decimal("0.1"), 1, charged]
    assert not lines[4].sessions.exists()
    assert_books_agree()


def test_messages_that_arrive_together_cannot_spend_the_same_credit(peer):
    line = make_line(credit="0.1")
    results = [answer.result for answer in ask_all(peer, [sms(line).request(EVENT) for _message in range(6)])]
    assert (sorted(results), balance(line)) == ([2001] * 2 + [4012] * 4, Decimal("0.1") - 2 * SMS)


@pytest.mark.django_db(transaction=True)
def test_busy_lines_hold_up_no_other_however_many_requests_wait_for_them():
    first = make_line("kurier", "smart", customer=make_customer())
    sibling = make_line("kurier", "smart", customer=first.customer)
    busy, free = make_line(credit=1), make_line(credit=1)
    assert sibling.account_id == first.account_id
    with running(threads=2) as port, Peer(port) as peer, Peer(port) as other:
        with transaction.atomic():
            lock_line(busy)
            type(first).objects.select_for_update(no_key=True).get(pk=first.pk)
            peer.socket.sendall(b"".join(sms(line).request(EVENT) for line in (busy, busy, sibling, busy)))
            assert [other.ask(sms(free).request(EVENT)).result for _message in range(3)] == [2001] * 3
            assert (balance(busy), sibling.usage.count()) == (1, 0)
        assert [peer.read().result for _answer in range(4)] == [2001] * 4
    assert (balance(busy), balance(free), sibling.usage.count()) == (1 - 3 * SMS, 1 - 3 * SMS, 1)
    assert_books_agree()


def test_the_metrics_count_answers_by_their_result(peer):
    def refusals(endpoint):
        text = build_opener(ProxyHandler({})).open(f"http://{endpoint}/metrics").read().decode()
        return sum(float(line.split()[1]) for line in text.splitlines() if 'answers_total{result="4012"}' in line)

    with meters.served_on(Endpoint("127.0.0.1", 0)) as endpoint:
        before = refusals(endpoint)
        assert peer.ask(sms(make_line(credit=0)).request(EVENT)).result == 4012
        assert refusals(endpoint) == before + 1


@pytest.mark.django_db(transaction=True)
def test_a_request_whose_invoice_waits_for_its_number_holds_up_no_other():
    long_ago = timezone.now() - timedelta(days=45)
    billed, due = (make_line("kurier", "smart", at=long_ago) for _line in range(2))
    free = [make_line(credit=1) for _line in range(3)]
    with running() as port, Peer(port) as peer:
        with transaction.atomic():
            calendar.up_to_date(billed, timezone.now())
            peer.socket.sendall(b"".join(sms(line).request(EVENT) for line in (due, *free)))
            assert [peer.read().result for _line in free] == [2001] * 3
            assert not due.usage.exists()
        assert peer.read().result == 2001
    assert_books_agree()


@pytest.mark.django_db(transaction=True)
def test_a_termination_does_not_overtake_an_update_that_waits_for_a_thread():
    line, busy, free = (make_line(credit=10) for _line in range(3))
    session = data(line)
    with running(threads=2) as port, Peer(port) as peer, Peer(port) as other:
        assert peer.ask(session.request(INITIAL, octets(wants=100 * MB))).result == 2001
        before = apart()
        with transaction.atomic():
            lock_line(busy)
            other.socket.sendall(b"".join(sms(busy).request(EVENT) for _thread in range(2)))
            wait_for(lambda: apart() == before + 2)
            with transaction.atomic():
                lock_line(line)
                peer.socket.sendall(session.request(UPDATE, octets(wants=MB, used=100 * MB)))
                wait_for(lambda: apart() == before + 3)
                transaction.set_rollback(True)
            peer.socket.sendall(session.request(TERMINATION, octets(used=MB)) + sms(free).request(EVENT))
            assert peer.read().number("CC-Request-Type") == EVENT
        answers = [peer.read() for _answer in range(2)]
    assert [(each.number("CC-Request-Type"), each.result) for each in answers] == [(UPDATE, 2001), (TERMINATION, 2001)]
    assert balance(line) == 10 - 101 * Decimal("0.009")


def test_a_request_from_an_unknown_network_is_refused_without_spoiling_the_round(peer):
    lines, before = [make_line(credit=1) for _line in range(4)], apart()
    requests = [sms(line).request(EVENT) for line in lines]
    requests[2] = data(lines[2]).request(INITIAL, octets(wants=MB), **network("99999"))
    answers = ask_all(peer, requests)
    assert (answers[2].results, apart()) == ([5031], before)
    assert list(map(balance, lines)) == [1 - SMS, 1 - SMS, 1, 1 - SMS]
