"""A Diameter peer that costs little itself, as it shares the cores with the server. Its requests have a usual size."""

import socket
import struct
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from benchmarks import server
from takt.billing.online.values import Request, Step
from takt.diameter.avps import avp
from takt.diameter.reading import UNITS, Kind
from takt.diameter.results import Result
from takt.tariffs.schema import Service

NAME, REALM = b"gateway.bench", b"bench"
NETWORKS = {"": "23201", "DE": "26201", "IT": "22201", "HR": "21901", "262-01": "26201", "ES": "21401", "FR": "20801",
            "GR": "20201"}  # fmt: skip
_KINDS = {Step.START: Kind.INITIAL, Step.UPDATE: Kind.UPDATE, Step.END: Kind.TERMINATION, Step.EVENT: Kind.EVENT}
_CONTEXTS = {Service.DATA: b"32251@3gpp.org", Service.CALL: b"32260@3gpp.org", Service.SMS: b"32274@3gpp.org"}
_RESULT_CODE = avp("Result-Code", 0).as_bytes()[:8]


@contextmanager
def diameter_server() -> Iterator[tuple[int, int]]:
    """`takt diameter` with its default settings, on the database in use. Yields its port and its process's id."""
    names = {"TAKT_DIAMETER_PEERS": NAME.decode(), "TAKT_DIAMETER_REALM": REALM.decode()}
    with socket.create_server(("127.0.0.1", 0)) as listener:
        command = [sys.executable, "-m", "takt", "diameter", "--verbosity=0", f"--fd={listener.fileno()}"]
        with subprocess.Popen(command, env=server.environment() | names, pass_fds=[listener.fileno()]) as process:
            try:
                Gateway(port := listener.getsockname()[1])  # It answers once it has started.
                yield port, process.pid
            finally:
                process.terminate()


class Gateway:
    def __init__(self, port: int) -> None:
        self._socket = socket.create_connection(("127.0.0.1", port), timeout=60)
        self._answers, self._count = self._socket.makefile("rb"), 0
        if refusal := self._exchange(257, 0, _encoded(Origin_Host=NAME, Origin_Realm=REALM, Auth_Application_Id=4)):
            raise RuntimeError(f"The server refused the connection: {refusal.name}")

    def ask(self, request: Request) -> Result | None:
        """The first result code of the answer that is not a success, at whichever level."""
        return self._exchange(272, 4, _credit_request(request))

    def _exchange(self, command: int, application: int, body: bytes) -> Result | None:
        self._count += 1
        header = (1 << 24 | 20 + len(body), 0xC0 << 24 | command, application, self._count, self._count)
        self._socket.sendall(struct.pack("!5I", *header) + body)
        answer = self._answers.read(int.from_bytes(self._answers.read(4)[1:]) - 4)
        first, *others = [Result(int.from_bytes(rest[:4])) for rest in answer.split(_RESULT_CODE)[1:]]
        return next((result for result in (first, *others) if result is not Result.SUCCESS), None)


def _credit_request(request: Request) -> bytes:
    unit, size = UNITS[request.service], 4 if request.service is Service.CALL else 8
    wanted = 1 if request.step is Step.EVENT else request.requested
    control = _encoded(
        Requested_Service_Unit=_one(unit, wanted.to_bytes(size)) if wanted else None,
        Used_Service_Unit=_one(unit, request.used.to_bytes(size)) if request.used else None,
        Rating_Group=1,
    )
    return _encoded(
        Session_Id=b"%b;%b" % (NAME, request.session.encode()),
        Origin_Host=NAME,
        Origin_Realm=REALM,
        Destination_Realm=REALM,
        Auth_Application_Id=4,
        Service_Context_Id=_CONTEXTS[request.service],
        CC_Request_Type=_KINDS[request.step],
        CC_Request_Number=request.number,
        Origin_State_Id=1,
        Subscription_Id=_encoded(Subscription_Id_Type=0, Subscription_Id_Data=request.msisdn[1:].encode()),
        Requested_Action=0 if request.step is Step.EVENT else None,
        Multiple_Services_Indicator=1,
        Multiple_Services_Credit_Control=control,
        TGPP_Service_Information=_information(request),
    )


def _information(request: Request) -> bytes:
    network = _encoded(TGPP_3GPP_SGSN_MCC_MNC=NETWORKS[request.country or ""].encode(), Called_Station_Id=b"internet")
    party = request.other_party.encode()
    if request.service is Service.CALL:
        call = _encoded(TGPP_Role_Of_Node=0, TGPP_Called_Party_Address=b"tel:" + party)
        return _encoded(TGPP_PS_Information=network, TGPP_IMS_Information=call)
    if request.service is Service.SMS:
        recipient = _encoded(TGPP_Recipient_Info=_encoded(TGPP_Recipient_Address=_encoded(TGPP_Address_Data=party)))
        return _encoded(TGPP_PS_Information=network, TGPP_SMS_Information=recipient)
    return _encoded(TGPP_PS_Information=network)


def _encoded(**values: bytes | int | None) -> bytes:
    """Underscores stand for hyphens."""
    return b"".join(
        [
            _one(name, each.to_bytes(4) if isinstance(each, int) else each)
            for name, each in values.items()
            if each is not None
        ]
    )


def _one(name: str, payload: bytes) -> bytes:
    start, vendor = _header(name)
    return start + (8 + len(vendor) + len(payload)).to_bytes(3) + vendor + payload + bytes(-len(payload) % 4)


@cache
def _header(name: str) -> tuple[bytes, bytes]:
    """What comes before the length, and after it."""
    empty = avp(name.replace("_", "-"), []).as_bytes()
    return empty[:5], empty[8:]
