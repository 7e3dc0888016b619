"""What follows from a tariff alone. Reading a catalogue's models is slow, so it is not done for each record."""

from takt.tariffs.rating.values import Part, PartKind
from takt.tariffs.schema import Tariff
from takt.tariffs.schema.brand import SetupFee

SetupFees = list[tuple[SetupFee, Part | None]]


class Rates:
    def __init__(self, tariff: Tariff) -> None:
        self.tariff, self.increment = tariff, tariff.increment
        self.domestic_setup_fees = _as_parts(tariff.domestic_setup_fees)
        self.foreign_setup_fees = _as_parts(tariff.foreign_setup_fees)
        self.free = Part(PartKind.FREE, tariff.source())
        self.sms = Part(PartKind.STANDARD, tariff.source("sms"), tariff.sms, 1, "", tariff.sms)
        self.minute = (PartKind.STANDARD, tariff.minute, tariff.source("minute"), "", "")
        self.mb = (PartKind.STANDARD, tariff.source("mb"), tariff.mb)
        self.data_block, self.data_rounding = tariff.data_block, tariff.data_rounding


def _as_parts(fees: list[SetupFee]) -> SetupFees:
    return [(fee, Part(PartKind.SETUP_FEE, fee.source(), fee.amount) if fee.amount else None) for fee in fees]
