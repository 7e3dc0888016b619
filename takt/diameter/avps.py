"""Reading and making AVPs. Faults get their result codes here.

python-diameter has the dictionary and the types of values. Its packer would take a third of a request's time, so the
framing is done here, and an AVP is copied from an empty one of its kind.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain
from operator import itemgetter
from struct import Struct
from typing import NamedTuple

from diameter.message import Avp, constants
from diameter.message.avp import AvpDecodeError, AvpGrouped, AvpInteger32, AvpOctetString, AvpUnsigned32, AvpUnsigned64
from diameter.message.avp.avp import get_avp_dictionary_entry

from takt.diameter.results import Rejected, Result

_SIZES = {AvpInteger32: 4, AvpUnsigned32: 4, AvpUnsigned64: 8}
_HEADER, _VENDOR = Struct("!II"), Struct("!I")
"""The code, then the flags above a length of 24 bits; and, if a flag says so, the vendor."""
_PADDING = (b"", bytes(3), bytes(2), bytes(1))
_Frame = tuple[bytes, int, int, int, int]
"""An AVP as it was received: its payload, code, vendor and flags, and where it began."""


class Code(NamedTuple):
    number: int
    vendor: int


@cache
def _code(name: str) -> Code:
    """`Session-Id`, or `TGPP-Role-Of-Node` for one of 3GPP's."""
    number = getattr(constants, "AVP_" + name.upper().replace("-", "_"))
    return Code(number, constants.VENDOR_TGPP if name.startswith("TGPP-") else 0)


@cache
def _empty(name: str) -> Avp:
    made = Avp.new(*_code(name))
    made.is_mandatory = name not in ("Error-Message", "Product-Name")
    return made


def _filled(empty: Avp, payload: bytes) -> Avp:
    made = object.__new__(type(empty))
    made.__dict__ = empty.__dict__.copy()
    made.payload = payload
    return made


def avp(name: str, value: object) -> Avp:
    if isinstance(value, list):
        return _filled(_empty(name), pack(value))
    made = _filled(_empty(name), b"")
    made.value = value.encode() if isinstance(value, str) and isinstance(made, AvpOctetString) else value
    return made


def blank(model: Avp) -> Avp:
    """How Failed-AVP names an AVP that is missing or cannot be read: with zeroes for its value (RFC 6733 7.5)."""
    payload = b"" if isinstance(model, AvpGrouped) else bytes(_SIZES.get(type(model), 1))
    return Avp(model.code, model.vendor_id, payload, model.flags)


def missing(name: str) -> Rejected:
    model = Avp.new(*_code(name))
    return Rejected(Result.MISSING_AVP, f"{model.name} is missing.", blank(model))


def pack(avps: Iterable[Avp]) -> bytes:
    return b"".join([_framed(each.code, each.vendor_id, each.flags, each.payload) for each in avps])


def _framed(code: int, vendor: int, flags: int, payload: bytes) -> bytes:
    if vendor:
        payload = _VENDOR.pack(vendor) + payload
    size = len(payload)
    return _HEADER.pack(code, flags << 24 | 8 + size) + payload + _PADDING[size & 3]


def unpack(data: bytes) -> Iterator[Avp]:
    group = Group([])
    try:
        group.read(data)
    except Rejected:
        yield from group.avps
        raise
    yield from group.avps


def _wrong_length(start: bytes) -> Rejected:
    header = start.ljust(12, b"\0")
    length = 12 if header[4] & Avp.avp_flag_vendor else 8
    model = Avp.from_bytes(header[:5] + length.to_bytes(3) + header[8:length])
    return Rejected(Result.INVALID_AVP_LENGTH, f"The length of AVP {model.code} is wrong.", blank(model))


class Group:
    """The AVPs of a message or of a grouped AVP. Only those that are asked for are decoded."""

    def __init__(self, avps: list[Avp]) -> None:
        self._by_code: dict[tuple[int, int], list[_Frame]] = {}
        if avps:
            self.read(pack(avps))

    def read(self, data: bytes) -> "Group":
        """What precedes a broken AVP is kept."""
        start, size, by_code, header_at = 0, len(data), self._by_code, _HEADER.unpack_from
        while start < size:
            code, word = header_at(data, start) if start + 8 <= size else (0, 0)
            begins, ends, vendor = start + (12 if word >> 31 else 8), start + (word & 0xFFFFFF), 0
            is_whole = begins <= ends <= size & ~3
            if not is_whole or (word >> 31 and not (vendor := _VENDOR.unpack_from(data, start + 8)[0])):
                raise _wrong_length(data[start : start + 12])
            frame = (data[begins:ends], code, vendor, word >> 24, start)
            if (code, vendor) in by_code:
                by_code[code, vendor].append(frame)
            else:
                by_code[code, vendor] = [frame]
            start = ends + 3 & ~3
        return self

    @property
    def avps(self) -> list[Avp]:
        return [_as_avp(frame) for frame in sorted(chain(*self._by_code.values()), key=itemgetter(4))]

    def all(self, name: str) -> list[Avp]:
        return [_as_avp(frame) for frame in self._by_code.get(_code(name), ())]

    def as_received(self, name: str) -> list[bytes]:
        found = self._by_code.get(_code(name), ())
        return [_framed(code, vendor, flags, payload) for payload, code, vendor, flags, _start in found]

    def has(self, name: str) -> bool:
        return _code(name) in self._by_code

    def groups(self, name: str) -> list["Group"]:
        found = self._by_code.get(_code(name))
        return [Group([]).read(frame[0]) for frame in found] if found else []

    def group(self, name: str) -> "Group":
        return self.groups(name)[0] if _code(name) in self._by_code else Group([])

    def numbers(self, name: str) -> list[int]:
        found = self._by_code.get(_code(name))
        return [_number(name, frame) for frame in found] if found else []

    def number(self, name: str) -> int | None:
        if not (found := self._by_code.get(_code(name))):
            return None
        return _number(name, found[0]) if len(found) == 1 else self.numbers(name)[0]

    def octets(self, name: str) -> bytes:
        return found[0][0] if (found := self._by_code.get(_code(name))) else b""

    def text(self, name: str) -> str:
        if not (found := self._by_code.get(_code(name))):
            return ""
        try:
            text = found[0][0].decode()
        except UnicodeDecodeError:
            raise self.invalid(name) from None
        if not text.isprintable():
            raise self.invalid(name)
        return text

    def require(self, *names: str) -> None:
        for name in names:
            if not self.octets(name):
                raise missing(name)

    def invalid(self, name: str) -> Rejected:
        failed = self.all(name)[0]
        return Rejected(Result.INVALID_AVP_VALUE, f"The value of {failed.name} is not valid.", failed)


def _as_avp(frame: _Frame) -> Avp:
    payload, code, vendor, flags, _start = frame
    entry = get_avp_dictionary_entry(code, vendor) or {"type": Avp, "name": "Unknown"}
    found: Avp = entry["type"](code, vendor, payload, flags)
    found.name = entry["name"]
    return found


def _number(name: str, frame: _Frame) -> int:
    kind = type(_empty(name))
    if len(frame[0]) == _SIZES.get(kind):
        return int.from_bytes(frame[0], signed=kind is AvpInteger32)
    found = _as_avp(frame)
    try:
        return int(found.value)
    except AvpDecodeError:
        raise Rejected(Result.INVALID_AVP_LENGTH, f"The length of {found.name} is wrong.", blank(found)) from None
