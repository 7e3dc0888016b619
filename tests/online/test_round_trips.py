"""What a request costs is mostly its round trips to PostgreSQL."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.billing.helpers import MB
from tests.online.network import Session, line_with


def round_trips(line):
    call, data, message = Session(line), Session(line, "data"), Session(line, "sms")
    requests = {
        "start": lambda: call.start(60),
        "update": lambda: call.update(60, 60),
        "again": call.again,
        "end": lambda: call.end(30),
        "data start": lambda: data.start(MB),
        "data update": lambda: data.update(MB, MB),
        "data end": lambda: data.end(MB),
        "message": message.event,
    }
    counts = {}
    for name, request in requests.items():
        with CaptureQueriesContext(connection) as captured:
            assert request().refusal is None
        counts[name] = sum("SAVEPOINT" not in query["sql"] for query in captured)
    return counts


def test_an_ordinary_request_takes_few_round_trips(audited):
    """Find, lock, read and write; one more for a ledger entry's key, and one for a new session's key or its excess."""
    line = line_with(20)
    round_trips(line)  # Catalogues are read at their first use.
    most = {"again": 3, "end": 5, "data update": 5, "data end": 6, "message": 6}
    assert {name: count for name, count in round_trips(line).items() if count > most.get(name, 4)} == {}
