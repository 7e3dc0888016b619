"""Customers, and their way into the portal."""

from datetime import timedelta

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.db import transaction
from django.urls import reverse
from django.utils.encoding import force_bytes
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from takt.accounts import trail
from takt.accounts.access import login_of
from takt.accounts.models import Customer, Line, User
from takt.backoffice.admin import details
from takt.backoffice.kit import cells
from takt.backoffice.kit.actions import Action
from takt.backoffice.kit.columns import Column, Visit, resolve
from takt.backoffice.kit.fields import ReasonField
from takt.backoffice.kit.panels import Panel
from takt.backoffice.models import Right
from takt.core import formats
from takt.core.markup import markup
from takt.core.refusals import Refusal, Refused


class GivePasswordLink(Action[Customer | Line]):
    slug = "password-link"
    title = _("Create password link")
    icon = "key"
    right = Right.GIVE_PASSWORD_LINK

    reason = ReasonField(help_text=_("Note how you made sure who you are talking to."))

    @property
    def customer(self) -> Customer:
        return details.customer_of(self.target)

    def consequence(self) -> str:
        text = gettext("Whoever has the link can set the portal password of %(name)s and reach all of their lines.")
        return text % {"name": self.customer.name}

    def perform(self, reason: str) -> Panel:
        user = self._recorded_login(reason)
        secret = {
            "uidb64": urlsafe_base64_encode(force_bytes(user.pk)),
            "token": default_token_generator.make_token(user),
        }
        url = self.visit.request.build_absolute_uri(reverse("portal:set_password", kwargs=secret))
        rows = [
            (_("Link"), markup('<code class="bo-secret">{}</code>', url)),
            (_("Valid until"), self.at + timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT)),
        ]
        return Panel(
            _("Password link"), rows, notes=[_("It works once, and is shown only now. Give it to nobody else.")]
        )

    @transaction.atomic
    def _recorded_login(self, reason: str) -> User:
        user, lines = login_of(self.customer), list(self.customer.lines.all())
        if user.is_staff or user.is_superuser:
            raise Refused(Refusal.INVALID, gettext("This login belongs to a member of staff, so it gets no link."))
        if not user.is_active:
            raise Refused(Refusal.INVALID, gettext("This customer's login is switched off."))
        if not lines:
            raise Refused(Refusal.INVALID, gettext("This customer has no line to see in the portal."))
        for line in lines:
            trail.record(line, "password_link_given", at=self.at, by=self.by, reason=reason)
        return user


def _portal_access(customer: Customer, _visit: Visit) -> str:
    user = customer.user
    if user is None or not user.has_usable_password():
        return gettext("no password yet")
    if user.last_login is None:
        return gettext("has never signed in")
    return gettext("last signed in %(moment)s") % {"moment": formats.moment(user.last_login)}


def _address(customer: Customer, _visit: Visit) -> str:
    return ", ".join(filter(None, [customer.street, f"{customer.postcode} {customer.city}".strip()]))


def name_of(customer: Customer) -> str:
    mark = cells.badge(gettext("fictional")) if customer.is_fictional else ""
    return markup("{} {}", cells.shown(customer), mark)


NUMBER = Column(_("Customer number"), lambda customer, _visit: str(customer.number), "number")
ADDRESS = Column(_("Address"), _address)
PORTAL = Column(_("Portal"), _portal_access)

_WHO = (NUMBER, Column(_("Name"), lambda customer, _visit: name_of(customer)), "birth_date", ADDRESS, "email")
_ONLY_IF_SET = ("academic_degree", "is_business", "vat_id")
_PASSWORD = Column(_("Has a customer password"), lambda customer, _visit: bool(customer.service_password))
_STANDING = (_PASSWORD, "language", PORTAL, "identified_at", "credit_check_consent_at", "co_users_informed_at")


def panels(customer: Customer, visit: Visit) -> list[Panel]:
    def facts(title: StrOrPromise, *columns: Column | str) -> Panel:
        rows = [(column.heading, column.cell(customer, visit)) for column in resolve(Customer, columns)]
        return Panel(title, rows, is_wide=False)

    given = (name for name in _ONLY_IF_SET if getattr(customer, name))
    return [facts(_("Customer"), *_WHO, *given), facts(_("Access and consents"), *_STANDING)]
