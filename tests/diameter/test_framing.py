"""Takt frames AVPs itself, and must agree with python-diameter's packer."""

from diameter.message import Avp, Message, MessageHeader
from hypothesis import given
from hypothesis import strategies as st

from takt.diameter import messages
from takt.diameter.avps import Group, avp, pack, unpack
from takt.diameter.results import Rejected, Result

ANY_AVP = st.builds(
    Avp,
    st.sampled_from([1, 263, 268, 456, 873, 99_999]),
    st.sampled_from([0, 10415]),
    st.binary(max_size=9),
    st.sampled_from([0, 0x40]),
)


def described(avps):
    return [(type(each), each.name, each.code, each.vendor_id, each.flags, each.payload) for each in avps]


@given(st.lists(ANY_AVP, max_size=5))
def test_avps_are_written_and_read_as_the_library_does(avps):
    written = [each.as_bytes() for each in avps]
    assert pack(avps) == b"".join(written)
    assert described(unpack(pack(avps))) == described(map(Avp.from_bytes, written))


@given(st.binary(max_size=40))
def test_any_bytes_are_read_whole_or_refused_for_a_length(data):
    try:
        outcome = len(pack(Group([]).read(data).avps))
    except Rejected as rejected:
        outcome = rejected.result
    assert outcome in (len(data), Result.INVALID_AVP_LENGTH)


def test_numbers_keep_their_sign_and_size():
    values = {"CC-Request-Type": -1, "CC-Time": 2**32 - 1, "CC-Total-Octets": 2**64 - 1}
    group = Group([avp(name, value) for name, value in values.items()])
    assert {name: group.number(name) for name in values} == values


def test_a_header_is_read_as_the_library_does():
    start = Message(MessageHeader(1, 0, 0xD0, 272, 4, 2**32 - 1, 7), [avp("CC-Time", 1)]).as_bytes()[:20]
    assert messages.header_of(start).as_bytes() == start
