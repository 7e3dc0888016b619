"""New customers and new lines, entered by staff."""

from datetime import date
from typing import Any

from django.core.files import File
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from takt.accounts import identity
from takt.accounts.models import Customer, Identification, Line, Sim
from takt.backoffice.admin.contracts import ContractAction
from takt.backoffice.admin.details import ContactFields, RegisteredFields, customer_of
from takt.backoffice.kit import asking
from takt.backoffice.kit.columns import Visit
from takt.backoffice.kit.fields import BankAccountFields, Checkbox, ChoiceField, SimField, UploadField
from takt.backoffice.kit.recorded import Recorded
from takt.backoffice.models import Right
from takt.billing.contracts import joining
from takt.billing.receipts import Receipt
from takt.core.dates import add_months
from takt.tariffs.labels import localised
from takt.tariffs.schema import Payment


class RegisterCustomer(ContactFields, RegisteredFields, Recorded[None]):
    slug = "register-customer"
    title = _("Register a customer")
    icon = "person_add"
    right = Right.DECIDE_APPLICATIONS
    is_previewed = False
    explanation = _("Only for someone whose document you have seen. They count as identified. Note which it was.")

    def carry_out(self, **details: Any) -> None:
        customer = Customer(is_business=bool(details["company"]), **details)
        self.leads_to = joining.register_customer(customer, at=self.at)


class UploadIdentity(Recorded[Customer]):
    slug = "upload-identity"
    title = _("Upload an identity document")
    icon = "upload"
    right = Right.SERVE_CUSTOMERS
    explanation = _("It waits among the identifications until someone accepts it.")

    document = UploadField(label=_("PDF, JPEG or PNG"))

    @classmethod
    def is_offered(cls, target: Customer, visit: Visit) -> bool:
        return not target.identified_at and not asking.has(
            Identification, Q(state=Identification.State.WAITING), customer=target
        )

    def carry_out(self, document: "File[bytes]") -> None:
        identity.begin_identification(self.target, document, at=self.at)


def _tariffs(visit: Visit, payment: Payment, brands: list[str] | None = None) -> list[tuple[str, str]]:
    return [
        (f"{catalogue.brand}/{key}", f"{catalogue.name}: {localised(tariff.name)}")
        for catalogue in map(visit.catalogue, brands or visit.shelf.brands)
        for key, tariff in catalogue.tariffs.items()
        if tariff.payment is payment and tariff.on_sale(visit.today)
    ]


class _NewLine(Recorded[Customer]):
    is_base = True
    right = Right.MANAGE_CONTRACTS

    @classmethod
    def is_offered(cls, target: Customer, visit: Visit) -> bool:
        return target.identified_at is not None

    def join(self, tariff: str, sim: Sim | None, commitment: joining.Commitment | None = None) -> Receipt:
        brand, key = tariff.split("/")
        receipt = joining.join(self.target, joining.Application(brand, key, sim, commitment=commitment), **self.stamp)
        assert receipt.order
        self.leads_to = receipt.order.line
        return receipt


class OpenPrepaidLine(_NewLine):
    slug = "open-prepaid-line"
    title = _("Open a prepaid line")
    icon = "add_call"
    explanation = _("It gets the next free number from the pool.")

    tariff = ChoiceField(label=_("Tariff"))
    sim = SimField(label=_("SIM number"))

    @classmethod
    def is_offered(cls, target: Customer, visit: Visit) -> bool:
        return super().is_offered(target, visit) and not target.is_business

    def set_up(self) -> None:
        self.offer("tariff", _tariffs(self.visit, Payment.PREPAID))

    def carry_out(self, tariff: str, sim: Sim) -> Receipt:
        return self.join(tariff, sim)


class _CommitmentFields(BankAccountFields):
    field_order = ("tariff",)

    tariff = ChoiceField(label=_("Tariff"))
    consents = Checkbox(_("The customer has signed the SEPA mandate and consents to a credit check"), required=True)
    guardian_approval = UploadField(label=_("The guardian's written approval"))

    def fit_to(self, customer: Customer, today: date) -> None:
        self.initial = {"holder": customer.name}
        if not customer.birth_date or add_months(customer.birth_date, 12 * joining.AGE_OF_MAJORITY) <= today:
            del self.fields["guardian_approval"]


def _commitment(iban: str, holder: str, consents: bool, guardian_approval: Any = None) -> joining.Commitment:
    return joining.Commitment(iban, holder, consents, guardian_approval)


class Apply(_CommitmentFields, _NewLine):
    slug = "apply"
    title = _("Apply for a contract")
    icon = "contract"
    explanation = _("The application waits among the orders for the credit check. The SIM card is chosen then.")

    def set_up(self) -> None:
        self.offer("tariff", _tariffs(self.visit, Payment.POSTPAID))
        self.fit_to(self.target, self.visit.today)

    def carry_out(self, tariff: str, **commitment: Any) -> Receipt:
        return self.join(tariff, None, _commitment(**commitment))


class Convert(_CommitmentFields, ContractAction):
    slug = "convert"
    title = _("Change from prepaid to a contract")
    icon = "contract"
    explanation = _("The application waits among the orders for the test debit and the credit check.")

    @classmethod
    def fits(cls, line: Line, visit: Visit) -> bool:
        return line.is_prepaid and bool(_tariffs(visit, Payment.POSTPAID, [line.brand]))

    def set_up(self) -> None:
        self.offer("tariff", _tariffs(self.visit, Payment.POSTPAID, [self.target.brand]))
        self.fit_to(customer_of(self.target), self.visit.today)

    def carry_out(self, tariff: str, **commitment: Any) -> Receipt:
        return joining.apply_for_contract(self.target, tariff.split("/")[1], _commitment(**commitment), **self.stamp)
