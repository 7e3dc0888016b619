"""Each answer is kept with its request's money, so that a retransmission gets the same one."""

import hashlib
from datetime import datetime
from decimal import Decimal

import orjson

from takt.billing.online.values import Answer, Request
from takt.core.refusals import Refusal
from takt.core.statements import Statement, as_json

_READ = Statement("""
    SELECT (SELECT answer::text FROM billing_charginganswer WHERE key = $1::text),
           EXISTS (SELECT FROM billing_chargingsession WHERE name = $2::text AND peer = $3::text AND "group" = $4::text)
""")
_KEEP = Statement(
    'INSERT INTO "billing_charginganswer" (key, at, answer) VALUES ($1::text, $2::timestamptz, $3::jsonb)'
)


class KeptAnswer:
    """Making one asks for it, under the line's lock."""

    def __init__(self, request: Request) -> None:
        identity = (request.peer, request.session, request.group, request.step.value, request.number)
        self._key = hashlib.blake2b(repr(identity).encode(), digest_size=16).hexdigest()
        self._found = _READ.call(self._key, request.session, request.peer, request.group)

    def has_session(self) -> bool:
        return bool(self._found.rows[0][1])

    def first(self) -> Answer | None:
        if self._found.rows[0][0] is None:
            return None
        kept = orjson.loads(self._found.rows[0][0])
        refusal = kept["refusal"] and Refusal(kept["refusal"])
        return Answer(**kept | {"charged": Decimal(kept["charged"]), "refusal": refusal})

    def keep(self, answer: Answer, at: datetime) -> None:
        _KEEP.write(self._key, at, as_json(answer))
