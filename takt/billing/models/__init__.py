from takt.billing.models.calendar import CalendarRun
from takt.billing.models.contracts import DepositRate, FeePeriod, Notice, Order, Payout, Security, Terms
from takt.billing.models.controls import CallSettings, SpendingLimit
from takt.billing.models.corrections import Correction, ReratedLine, Rerating
from takt.billing.models.invoices import (
    Dispute,
    IndexLink,
    Invoice,
    InvoicedEntry,
    MonthlyFee,
    Outage,
    PriceIndex,
    Series,
)
from takt.billing.models.ledger import Account, Balance, Entry, EntryKind, Posting
from takt.billing.models.online import ChargingAnswer, ChargingSession, MatchedRecord
from takt.billing.models.packages import Holding
from takt.billing.models.payments import Allocation, Debit, Mandate, OpenItem, Payment
from takt.billing.models.topups import AutoTopUp, TopUp, TopUpRequest, Voucher, VoucherBatch
from takt.billing.models.uploads import Upload
from takt.billing.models.usage import DataSpend, HeldRecord, ImportPart, ImportRun, UsageRecord

__all__ = [
    "Account",
    "Allocation",
    "AutoTopUp",
    "Balance",
    "CalendarRun",
    "CallSettings",
    "ChargingAnswer",
    "ChargingSession",
    "Correction",
    "DataSpend",
    "Debit",
    "DepositRate",
    "Dispute",
    "Entry",
    "EntryKind",
    "FeePeriod",
    "HeldRecord",
    "Holding",
    "ImportPart",
    "ImportRun",
    "IndexLink",
    "Invoice",
    "InvoicedEntry",
    "Mandate",
    "MatchedRecord",
    "MonthlyFee",
    "Notice",
    "OpenItem",
    "Order",
    "Outage",
    "Payment",
    "Payout",
    "Posting",
    "PriceIndex",
    "ReratedLine",
    "Rerating",
    "Security",
    "Series",
    "SpendingLimit",
    "Terms",
    "TopUp",
    "TopUpRequest",
    "Upload",
    "UsageRecord",
    "Voucher",
    "VoucherBatch",
]
