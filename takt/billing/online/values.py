"""What the network asks, and what it is told. Quantities are seconds, messages or bytes."""

from dataclasses import dataclass
from decimal import Decimal
from enum import IntEnum, StrEnum, auto

from takt.core.money import ZERO
from takt.core.refusals import Refusal
from takt.tariffs.schema import Service


class Step(StrEnum):
    START = "start"
    UPDATE = "update"
    END = "end"
    EVENT = "event"
    """A message, charged at once."""
    REFUND = "refund"
    """The session's message could not be delivered."""


class Stage(IntEnum):
    """Where requests that share a transaction wait for each other."""

    FIND = auto()
    LOCK = auto()
    OPEN = auto()
    BOOK = auto()
    FINISH = auto()


@dataclass(frozen=True)
class Request:
    peer: str
    session: str
    number: int
    """Counts up within the session. A request with the same step and number is a retransmission."""
    step: Step
    group: str = ""
    """A session's rating groups are charged apart."""
    msisdn: str = ""
    imsi: str = ""
    service: Service = Service.DATA
    other_party: str = ""
    country: str | None = None
    """An ISO code or MCC-MNC. None is Austria at the start, and no change afterwards."""
    price: Decimal | None = None
    requested: int = 0
    used: int = 0
    """Since the last request."""
    used_up: int = 0
    """How many of the used bytes were sent."""
    is_new: bool = False
    """The caller answers retransmissions itself, in the same transaction, so no answer is kept here."""


@dataclass(frozen=True)
class Answer:
    granted: int = 0
    is_final: bool = False
    """Nothing more can be granted after this."""
    valid_seconds: int = 0
    """The network must report by then."""
    charged: Decimal = ZERO
    """What this request booked; negative for a refund. A call is booked when it ends."""
    refusal: Refusal | None = None
    """What was reported as used is counted all the same."""
    message: str = ""
