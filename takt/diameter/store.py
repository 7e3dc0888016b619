"""Reading and writing sessions and replies, in statements that the requests of a round share."""

import hashlib
from datetime import datetime
from typing import NamedTuple

from takt.billing.online.values import Stage
from takt.core import rounds
from takt.core.rows import Shape, add_rows, stored, update_rows
from takt.core.statements import ForEach, Statement, as_array, as_json, write_merged
from takt.diameter.avps import pack, unpack
from takt.diameter.models import Session
from takt.diameter.reading import CreditRequest
from takt.diameter.results import Result
from takt.diameter.verdicts import Verdict

_SESSION = Shape(Session)
_NEW = tuple(name for name in _SESSION.names if name != "id")
_CHANGING = ("via", "heard_at", "network", "groups")
_WAIT_FOR_TURN = ForEach("SELECT true FROM pg_advisory_xact_lock($1::bigint)")
_TRY_FOR_TURN = ForEach("SELECT pg_try_advisory_xact_lock($1::bigint)")
_KNOWN = ForEach(f"""
    SELECT r.result, r.avps, {_SESSION.columns("s")}
    FROM (SELECT) request LEFT JOIN diameter_reply r ON r.key = $1::text
                          LEFT JOIN diameter_session s ON s.name = $2::text AND s.origin = $3::text
""")  # noqa: S608 - no input reaches this text
_ADD_REPLIES = Statement("""
    INSERT INTO diameter_reply (key, at, result, avps)
    SELECT r->>0, (r->>1)::timestamptz, (r->2)::int, decode(r->>3, 'hex') FROM jsonb_array_elements($1::jsonb) r
""")
_DELETE = Statement("DELETE FROM diameter_session WHERE id = ANY($1::bigint[])")


class Known(NamedTuple):
    reply: Verdict | None
    """To the same request, if it has come before."""
    session: Session | None


async def take_turn(request: CreditRequest) -> Known:
    """From here until the commit, no other request of its session is answered, on whichever server."""
    if known := await _take_turns(request):
        return known
    raise rounds.Apart


@rounds.shared(stage=Stage.FIND - 1)
def _take_turns(requests: list[CreditRequest]) -> list[Known | None]:
    locks = [int.from_bytes(_digest(each.origin, each.session)[:8], signed=True) for each in requests]
    turns = (_TRY_FOR_TURN if rounds.in_company() else _WAIT_FOR_TURN).call([(lock,) for lock in locks])
    found = _KNOWN.call([(_key_of(each), each.session, each.origin) for each in requests])
    return [
        _known(*found[place].rows[0]) if turns[place].rows[0][0] and locks.index(lock) == place else None
        for place, lock in enumerate(locks)
    ]


def _known(result: int | None, avps: bytes, *session: object) -> Known:
    reply = Verdict(Result(result), list(unpack(avps))) if result else None
    return Known(reply, _SESSION.read(session) if session[0] else None)


def keep_reply(request: CreditRequest, verdict: Verdict, at: datetime) -> None:
    key = _key_of(request)
    write_merged(_add_replies, key, (key, at, int(verdict.result), pack(verdict.avps).hex()))


def new_session(request: CreditRequest, **values: object) -> Session:
    blank: dict[str, object] = {"id": None, "network": "", "groups": {}, "reauthorised_at": None}
    return stored(Session, blank, origin=request.origin, name=request.session, realm=request.realm, **values)


def save(session: Session) -> None:
    values = vars(session)
    if session.id:
        write_merged(_update, session.id, [session.id, *[values[name] for name in _CHANGING]])
    else:
        write_merged(_insert, object(), [values[name] for name in _NEW])


def delete(session: Session) -> None:
    write_merged(_delete, session.id, session.id)


def _add_replies(rows: list[tuple[str, datetime, int, str]]) -> None:
    _ADD_REPLIES.write(as_json(rows))


def _insert(rows: list[list[object]]) -> None:
    add_rows(Session, _NEW, rows)


def _update(rows: list[list[object]]) -> None:
    update_rows(Session, _CHANGING, rows)


def _delete(ids: list[int]) -> None:
    _DELETE.write(as_array(ids))


def _key_of(request: CreditRequest) -> str:
    return _digest(request.origin, request.session, request.kind.value, request.number, request.is_refund).hex()


def _digest(*parts: object) -> bytes:
    return hashlib.blake2b(repr(parts).encode(), digest_size=16).digest()
