"""The messages that the server sends."""

import secrets
import time
from functools import cache
from itertools import count
from struct import Struct

from diameter.message import Avp, MessageHeader, constants

from takt.diameter.avps import Group, avp, pack
from takt.diameter.models import Session
from takt.diameter.options import Options
from takt.diameter.verdicts import Verdict

BASE = constants.APP_DIAMETER_COMMON_MESSAGES
CREDIT_CONTROL = constants.APP_DIAMETER_CREDIT_CONTROL_APPLICATION
REBOOTING = 0
AUTHORIZE_ONLY = 0
HEADER = Struct("!5I")
"""Version and length, flags and command, the application, and the two identifiers."""

# RFC 6733 3: the clock in the upper 12 bits keeps them unique across a restart.
_identifiers = count(int(time.time()) << 20 | secrets.randbits(20))


def answer(header: MessageHeader, request: Group, verdict: Verdict, options: Options) -> bytes:
    flags = header.command_flags & MessageHeader.command_flag_proxiable_bit
    flags |= MessageHeader.command_flag_error_bit if verdict.result.is_protocol_error else 0
    is_credit_control = (header.command_code, header.application_id) == (constants.CMD_CREDIT_CONTROL, CREDIT_CONTROL)
    body = request.as_received("Session-Id")[:1]
    body.append(_opening(verdict.result, options.host, options.realm, is_credit_control=is_credit_control))
    for name in ("CC-Request-Type", "CC-Request-Number") if is_credit_control else ():
        body += request.as_received(name)[:1] if len(request.octets(name)) == 4 else ()
    body += [pack(verdict.avps), *request.as_received("Proxy-Info")]
    identifiers = header.hop_by_hop_identifier, header.end_to_end_identifier
    return _message(flags, header.command_code, header.application_id, identifiers, b"".join(body))


@cache
def _opening(result: int, host: str, realm: str, *, is_credit_control: bool) -> bytes:
    application = [avp("Auth-Application-Id", CREDIT_CONTROL)] if is_credit_control else []
    return pack([avp("Result-Code", result), avp("Origin-Host", host), avp("Origin-Realm", realm), *application])


def capabilities(address: str) -> list[Avp]:
    """Gateways look for credit control as the IETF's application, and IMS nodes as 3GPP's."""
    application = avp("Auth-Application-Id", CREDIT_CONTROL)
    return [
        avp("Host-IP-Address", address),
        avp("Vendor-Id", 0),
        avp("Product-Name", "Takt"),
        avp("Supported-Vendor-Id", constants.VENDOR_TGPP),
        application,
        avp("Vendor-Specific-Application-Id", [avp("Vendor-Id", constants.VENDOR_TGPP), application]),
    ]


def watchdog(options: Options) -> bytes:
    return _request(constants.CMD_DEVICE_WATCHDOG, BASE, _origin(options))


def disconnect(options: Options) -> bytes:
    return _request(constants.CMD_DISCONNECT_PEER, BASE, [*_origin(options), avp("Disconnect-Cause", REBOOTING)])


def reauthorise(session: Session, options: Options) -> bytes:
    """It names no rating group, and so means all of them (RFC 8506 5.5)."""
    avps = [
        avp("Session-Id", session.name),
        *_origin(options),
        avp("Destination-Realm", session.realm),
        avp("Destination-Host", session.origin),
        avp("Auth-Application-Id", CREDIT_CONTROL),
        avp("Re-Auth-Request-Type", AUTHORIZE_ONLY),
    ]
    return _request(constants.CMD_RE_AUTH, CREDIT_CONTROL, avps)


def _origin(options: Options) -> list[Avp]:
    return [avp("Origin-Host", options.host), avp("Origin-Realm", options.realm)]


def _request(command: int, application: int, avps: list[Avp]) -> bytes:
    flags = MessageHeader.command_flag_request_bit
    flags |= MessageHeader.command_flag_proxiable_bit if application != BASE else 0
    identifier = next(_identifiers) % 2**32
    return _message(flags, command, application, (identifier, identifier), pack(avps))


def _message(flags: int, command: int, application: int, identifiers: tuple[int, int], body: bytes) -> bytes:
    return HEADER.pack(1 << 24 | HEADER.size + len(body), flags << 24 | command, application, *identifiers) + body


def header_of(start: bytes) -> MessageHeader:
    first, second, application, hop_by_hop, end_to_end = HEADER.unpack(start)
    (version, length), (flags, command) = divmod(first, 1 << 24), divmod(second, 1 << 24)
    return MessageHeader(version, length, flags, command, application, hop_by_hop, end_to_end)
