"""Each answer is kept with its request's money, so that a retransmission gets the same one."""

import hashlib
from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal

import orjson

from takt.billing.models import ChargingAnswer
from takt.billing.online.values import Answer, Request
from takt.core.refusals import Refusal
from takt.core.rows import add_rows
from takt.core.statements import Call, ForEach, Share, write_merged

_READ = ForEach("""
    SELECT (SELECT answer::text FROM billing_charginganswer WHERE key = $1::text),
           bool_or("group" = $4::text), bool_or(reported_by_file IS NOT NULL)
    FROM billing_chargingsession WHERE name = $2::text AND peer = $3::text
""")


class KeptAnswer:
    """Making one asks for it, under the line's lock."""

    def __init__(self, request: Request, found: Call | Share | None = None) -> None:
        self._request = request
        self._found = found or _ask([request])[0]

    @classmethod
    def of_all(cls, requests: Sequence[Request]) -> list["KeptAnswer"]:
        return [cls(request, found) for request, found in zip(requests, _ask(requests), strict=True)]

    def has_session(self) -> bool:
        return bool(self._found.rows[0][1])

    def has_records(self) -> bool:
        """Whether a file has reported on any of the session's rating groups."""
        return bool(self._found.rows[0][2])

    def first(self) -> Answer | None:
        if (text := self._found.rows[0][0]) is None:
            return None
        kept = orjson.loads(text)
        refusal = kept["refusal"] and Refusal(kept["refusal"])
        return Answer(**kept | {"charged": Decimal(kept["charged"]), "refusal": refusal})

    def keep(self, answer: Answer, at: datetime) -> None:
        if key := _key_of(self._request):
            write_merged(_keep, key, (key, at, answer))


def _ask(requests: Sequence[Request]) -> Sequence[Call | Share]:
    return _READ.call([(_key_of(each), each.session, each.peer, each.group) for each in requests])


def _key_of(request: Request) -> str | None:
    if request.is_new:
        return None
    identity = (request.peer, request.session, request.group, request.step.value, request.number)
    return hashlib.blake2b(repr(identity).encode(), digest_size=16).hexdigest()


def _keep(rows: list[tuple[str, datetime, Answer]]) -> None:
    add_rows(ChargingAnswer, ("key", "at", "answer"), rows)
