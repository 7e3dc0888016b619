"""Who is calling, and the details and settings that they ask to change."""

from datetime import date
from typing import Any

from django import forms
from django.conf import settings
from django.db.models import Q
from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldAdminEmailInputWidget

from takt.accounts import preferences, sims, trail
from takt.accounts.models import Customer, Line, Sim
from takt.accounts.models.line import Barring
from takt.backoffice.admin.credit import IN_SERVICE
from takt.backoffice.kit import asking
from takt.backoffice.kit.actions import Action
from takt.backoffice.kit.columns import Visit
from takt.backoffice.kit.fields import (
    BarringsField,
    Checkbox,
    ChoiceField,
    DayField,
    ReasonField,
    SecretField,
    TextField,
)
from takt.backoffice.kit.recorded import Recorded
from takt.backoffice.models import Right
from takt.billing.contracts import support
from takt.core.refusals import Refusal, Refused


def customer_of(target: Customer | Line) -> Customer:
    return target.customer if isinstance(target, Line) else target


class CheckPassword(Action[Customer | Line]):
    """Not `Recorded`, whose transaction would forget a wrong guess."""

    slug = "check-password"
    title = _("Check the customer password")
    icon = "password"
    right = Right.SERVE_CUSTOMERS

    password = SecretField(label=_("What the caller says"), max_length=200)

    @classmethod
    def is_offered(cls, target: Customer | Line, visit: Visit) -> bool:
        return bool(customer_of(target).service_password)

    def consequence(self) -> str:
        return gettext("You learn only whether it is right. Case and spaces do not matter. Each check is recorded.")

    def perform(self, password: str) -> HttpResponse:
        if not preferences.check_service_password(customer_of(self.target), password, at=self.at, by=self.by):
            raise Refused(Refusal.INVALID, gettext("That is not the customer password."))
        return self.done(gettext("The customer password is right."), self.target)


class CheckPuk(Action[Line]):
    slug = "check-puk"
    title = _("Check SIM number and PUK")
    icon = "pin"
    right = Right.SERVE_CUSTOMERS

    iccid = TextField(label=_("SIM number"), max_length=40)
    puk = SecretField(label=_("PUK"), max_length=20)

    @classmethod
    def is_offered(cls, target: Line, visit: Visit) -> bool:
        return asking.has(Sim, ~Q(puk=""), line=target)

    def consequence(self) -> str:
        return gettext("This shows that the caller holds the line's card, as a payout of credit requires.")

    def perform(self, iccid: str, puk: str) -> HttpResponse:
        sims.require_own(self.target, sims.verify(iccid, puk, at=self.at))
        trail.record(self.target, "puk_confirmed", at=self.at, by=self.by, clause="AGB § 14.2")
        return self.done(gettext("SIM number and PUK are right."), self.target)


class SetPassword(Recorded[Customer | Line]):
    slug = "set-customer-password"
    title = _("Set a customer password")
    icon = "lock"
    right = Right.GIVE_PASSWORD_LINK
    is_previewed = False
    explanation = _("It is what the customer says on the phone, not their password for the portal.")

    password = SecretField(label=_("New customer password"), max_length=200)
    reason = ReasonField(help_text=_("Note how you made sure who you are talking to."))

    def carry_out(self, password: str) -> None:
        preferences.set_service_password(customer_of(self.target), password, **self.stamp)


class ContactFields(forms.Form):
    academic_degree = TextField(label=_("Academic degree"), max_length=50, required=False)
    email = forms.EmailField(label=_("E-mail"), max_length=254, required=False, widget=UnfoldAdminEmailInputWidget)
    street = TextField(label=_("Street and number"), max_length=200, required=False)
    postcode = TextField(label=_("Postcode"), max_length=10, required=False)
    city = TextField(label=_("Town"), max_length=100, required=False)
    language = ChoiceField(settings.LANGUAGES, label=_("Language"), initial="de")


class RegisteredFields(forms.Form):
    first_name = TextField(label=_("First name"), max_length=150)
    last_name = TextField(label=_("Last name"), max_length=150)
    birth_date = DayField(label=_("Date of birth"), earliest=date(1900, 1, 1))
    company = TextField(label=_("Company"), max_length=200, required=False, help_text=_("Only for a business."))
    vat_id = TextField(label=_("VAT ID"), max_length=20, required=False)

    def clean_birth_date(self) -> date:
        born_on: date = self.cleaned_data["birth_date"]
        if born_on >= timezone.localdate():
            raise forms.ValidationError(_("Please check the year."))
        return born_on


class _DetailsAction(Recorded[Customer | Line]):
    is_base = True
    is_previewed = False

    def set_up(self) -> None:
        names = (*preferences.CONTACT_FIELDS, *preferences.REGISTERED_FIELDS)
        self.initial = {name: getattr(customer_of(self.target), name) for name in names}

    def carry_out(self, **details: Any) -> None:
        preferences.set_details(customer_of(self.target), details, reason=self.why, **self.stamp)


class ChangeContact(ContactFields, _DetailsAction):
    slug = "change-contact"
    title = _("Change contact details")
    icon = "contact_page"
    right = Right.SERVE_CUSTOMERS
    explanation = _("They hold for all of the customer's lines. The customer is told of the change.")


class ChangeRegistered(RegisteredFields, _DetailsAction):
    slug = "change-registered"
    title = _("Change name or date of birth")
    icon = "badge"
    right = Right.DECIDE_APPLICATIONS
    explanation = _("Only against a document. Note in the reason which one you have seen.")


class SetConsents(Recorded[Customer]):
    slug = "set-consents"
    title = _("Record consents")
    icon = "fact_check"
    right = Right.SERVE_CUSTOMERS
    is_previewed = False
    explanation = _("Once co-users are informed, statements show the numbers of later calls in full.")

    credit_check = Checkbox(_("The customer consents to a credit check"))
    co_users = Checkbox(_("The customer has declared in writing that co-users are informed"))

    def set_up(self) -> None:
        self.initial = {
            "credit_check": bool(self.target.credit_check_consent_at),
            "co_users": bool(self.target.co_users_informed_at),
        }

    def carry_out(self, credit_check: bool, co_users: bool) -> None:
        preferences.set_credit_check_consent(self.target, given=credit_check, **self.stamp)
        preferences.set_co_users_informed(self.target, declared=co_users, **self.stamp)


class _LineSetting(Recorded[Line]):
    is_base = True
    right = Right.SERVE_CUSTOMERS
    is_previewed = False
    explanation = _("It is free, and takes effect at once.")

    @classmethod
    def is_offered(cls, target: Line, visit: Visit) -> bool:
        return target.state in IN_SERVICE


class SetBarrings(_LineSetting):
    slug = "set-barrings"
    title = _("Set barrings")
    icon = "do_not_disturb_on"

    barred = BarringsField(label=_("Barred"))

    def set_up(self) -> None:
        self.initial = {"barred": self.target.barrings}

    def carry_out(self, barred: list[str]) -> None:
        preferences.set_barrings(self.target, {barring: barring in barred for barring in Barring.values}, **self.stamp)


class SetVisibility(_LineSetting):
    slug = "set-visibility"
    title = _("Set caller ID and directory entry")
    icon = "visibility"

    withholds_number = Checkbox(_("Withholds its number"))
    is_in_directory = Checkbox(_("Listed in the directory"))

    def set_up(self) -> None:
        self.initial = {name: getattr(self.target, name) for name in ("withholds_number", "is_in_directory")}

    def carry_out(self, **wanted: bool) -> None:
        preferences.set_visibility(self.target, **wanted, **self.stamp)


class ReportFault(_LineSetting):
    slug = "report-fault"
    title = _("Report a fault")
    icon = "build"
    explanation = _("It waits among the orders until someone answers it.")

    reason = ReasonField(label=_("What does not work"), help_text=_("The customer reads this."))

    def carry_out(self) -> None:
        support.report_fault(self.target, self.why, **self.stamp)
