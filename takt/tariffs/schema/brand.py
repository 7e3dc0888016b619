"""One brand's catalogue: its tariffs, packages, tables, special numbers, roaming prices and fees."""

from collections.abc import Hashable
from datetime import date
from enum import StrEnum
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import NonNegativeInt, PositiveInt, StringConstraints, model_validator

from takt.core.money import ZERO
from takt.tariffs.schema.base import Figure, Offer, Sourced, Strict, Text
from takt.tariffs.schema.fields import Amount, BlockField, Day, IncrementField, Key, Payment, Quantity
from takt.tariffs.schema.packages import Allowances, Package, PackageKind
from takt.tariffs.schema.periods import Period
from takt.tariffs.schema.tables import NumberPlan, Table, ZoneTable


class ForCustomers(Strict):
    """Limits a price to those who were customers by a date (rule A4)."""

    joined_until: Day | None = None

    def applies_to(self, customer_since: date) -> bool:
        return self.joined_until is None or customer_since <= self.joined_until


class SetupFee(Figure, ForCustomers):
    pass


class PriceTable(ForCustomers):
    table: Key
    assumed: str = ""


class Tariff(Offer):
    payment: Payment
    minute: Amount
    sms: Amount
    mb: Amount
    increment: IncrementField
    data_block: BlockField
    data_rounding: Quantity
    foreign_prices: list[PriceTable]
    """The first that applies to the customer and lists the country gives the price."""
    satellite: Figure
    domestic_setup_fees: list[SetupFee] = []
    foreign_setup_fees: list[SetupFee] = []
    monthly_fee: Figure | None = None
    allowances: Allowances = {}
    minimum_term_months: NonNegativeInt = 0
    index_linked: bool = False

    @model_validator(mode="after")
    def _prepaid_has_no_contract_terms(self) -> Self:
        if self.payment is Payment.PREPAID and (self.monthly_fee or self.allowances or self.minimum_term_months):
            raise ValueError("a prepaid tariff has no monthly fee, allowances or minimum term; make that a bundle")
        return self

    def as_package(self) -> Package:
        """The tariff's own allowance, in the shape in which the engine draws on any other."""
        return Package.model_construct(
            name=self.name,
            clause=self.clause,
            assumed=self.assumed,
            kind=PackageKind.TARIFF,
            price=self.monthly_fee.amount if self.monthly_fee else ZERO,
            period=Period(months=1),
            for_sale=False,
            allowances=self.allowances,
        )


class RoamingZone(Sourced):
    call: Amount
    incoming: Amount
    sms: Amount
    data: dict[Payment, Amount]
    """The price of a block."""


class Roaming(Sourced):
    countries: ZoneTable
    zones: dict[str, RoamingZone]
    unlisted_destination_zone: str
    increment: IncrementField
    data_block: BlockField
    eu_data_block: BlockField | None = None
    """Without one, Zone EU has the block of the tariff or package at home."""


class Fee(StrEnum):
    SIGN_UP = "sign-up"
    SWITCH = "switch"
    PAYOUT = "payout"
    CREDIT_TRANSFER = "credit-transfer"
    BLOCK = "block"
    UNBLOCK = "unblock"
    SIM_REPLACEMENT = "sim-replacement"
    PORTING_INFORMATION = "porting-information"
    PORTING = "porting"
    RETURNED_DEBIT = "returned-debit"
    INVOICE_COPY = "invoice-copy"
    DELIVERY_REPORT = "delivery-report"
    PREMIUM_BARRING = "premium-barring"


class Policies(Sourced):
    second_package: Literal["refuse", "replace"]
    """What buying a second bundle or data package does (rule P7)."""
    renewal_order: list[PackageKind]
    renewal_warning_days: list[PositiveInt]
    barred_at_start: list[Literal["premium", "roaming", "international", "data"]] = []


class Catalogue(Strict):
    brand: Key
    name: str
    colour: Annotated[str, StringConstraints(pattern=r"^#[0-9a-fA-F]{6}$")]
    valid_from: Day
    documents: dict[str, Text]
    """What the first word of a clause stands for."""
    standard_tariff: Key
    policies: Policies
    tariffs: dict[Key, Tariff]
    packages: dict[Key, Package] = {}
    tables: dict[Key, Table]
    numbers: NumberPlan
    roaming: Roaming | None = None
    fees: dict[Fee, Figure] = {}

    @cached_property
    def worked_out(self) -> dict[Hashable, Any]:
        """For the rating engine to keep what follows from the catalogue alone."""
        return {}

    @cached_property
    def holdable(self) -> dict[str, Package]:
        """All that can run on a line: the packages, and the tariffs with an allowance of their own."""
        return {key: tariff.as_package() for key, tariff in self.tariffs.items() if tariff.allowances} | self.packages
