from pathlib import PurePath
from uuid import uuid4

from django.conf import settings
from django.contrib.auth.models import AbstractUser
from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from takt.accounts.spelling import NAMES_AND_EMAIL, index_of_parts

FIRST_CUSTOMER_NUMBER = 10_000_000


class User(AbstractUser):
    """A login: a member of staff, or the portal access of one customer."""

    class Meta(AbstractUser.Meta):
        indexes = (models.Index(fields=["username"], condition=models.Q(is_staff=True), name="user_staff"),)


class Customer(models.Model):
    """A consumer or a business, with any number of lines (rule S1)."""

    number = models.GeneratedField(
        verbose_name=_("customer number"),
        expression=models.F("id") + FIRST_CUSTOMER_NUMBER,
        output_field=models.BigIntegerField(),
        db_persist=True,
        unique=True,
    )
    user = models.OneToOneField(User, models.SET_NULL, null=True, blank=True, verbose_name=_("login"))
    is_business = models.BooleanField(_("business"), default=False)
    company = models.CharField(_("company"), max_length=200, blank=True)
    academic_degree = models.CharField(_("academic degree"), max_length=50, blank=True)
    first_name = models.CharField(_("first name"), max_length=150)
    last_name = models.CharField(_("last name"), max_length=150)
    birth_date = models.DateField(_("date of birth"), null=True)
    email = models.EmailField(_("e-mail"), blank=True)
    street = models.CharField(_("street and number"), max_length=200, blank=True)
    postcode = models.CharField(_("postcode"), max_length=10, blank=True)
    city = models.CharField(_("town"), max_length=100, blank=True)
    language = models.CharField(_("language"), max_length=2, choices=settings.LANGUAGES, default="de")
    vat_id = models.CharField(_("VAT ID"), max_length=20, blank=True)
    service_password = models.CharField(_("customer password"), max_length=200, blank=True)
    identified_at = models.DateTimeField(_("identified at"), null=True, blank=True)
    credit_check_consent_at = models.DateTimeField(_("consented to a credit check at"), null=True, blank=True)
    co_users_informed_at = models.DateTimeField(_("declared that co-users are informed at"), null=True, blank=True)
    erased_at = models.DateTimeField(_("erased at"), null=True, blank=True)
    is_fictional = models.BooleanField(_("fictional"), default=False)
    # Stored, since folding it anew for each hit of a common surname takes ten times as long as finding them.
    search_text = models.GeneratedField(expression=NAMES_AND_EMAIL, output_field=models.TextField(), db_persist=True)

    class Meta:
        verbose_name = _("customer")
        verbose_name_plural = _("customers")
        indexes = (
            models.Index(Lower("email"), name="customer_email"),
            index_of_parts("search_text", name="customer_search"),
            models.Index(fields=["last_name"], name="customer_last_name"),
            models.Index(fields=["id"], condition=models.Q(is_business=True), name="customer_business"),
        )

    def __str__(self) -> str:
        return self.name

    @property
    def name(self) -> str:
        return self.company or f"{self.first_name} {self.last_name}"


class BillingAccount(models.Model):
    """A customer's postpaid lines of one brand. They share an invoice (rule I1), and are locked together."""

    class Delivery(models.TextChoices):
        ELECTRONIC = "electronic", _("online, with a notice by e-mail")
        PAPER = "paper", _("on paper")

    class PaysBy(models.TextChoices):
        DEBIT = "debit", _("direct debit")
        TRANSFER = "transfer", _("bank transfer")

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="accounts", verbose_name=_("customer"))
    brand = models.SlugField(_("brand"), db_index=False)
    interval_months = models.PositiveSmallIntegerField(_("months between invoices"), default=1)
    delivery = models.CharField(_("invoice"), max_length=10, choices=Delivery, default=Delivery.ELECTRONIC)
    pays_by = models.CharField(_("pays by"), max_length=10, choices=PaysBy, default=PaysBy.TRANSFER)
    next_invoice_on = models.DateField(_("next invoice"), null=True, blank=True)
    parked = models.TextField(_("why its invoice is parked"), blank=True)
    limit_level = models.PositiveSmallIntegerField(
        default=0, help_text=_("0 below, 1 warned of, 2 at the credit limit")
    )

    class Meta:
        verbose_name = _("billing account")
        verbose_name_plural = _("billing accounts")
        indexes = (models.Index(fields=["id"], condition=~models.Q(parked=""), name="account_parked"),)
        constraints = (
            models.UniqueConstraint(fields=["customer", "brand"], name="one_account_per_brand"),
            models.CheckConstraint(
                condition=models.Q(interval_months__in=[1, 2, 3]), name="invoiced_every_1_to_3_months"
            ),
        )

    def __str__(self) -> str:
        return f"{self.customer} ({self.brand})"


def _document_path(_document: "Document", name: str) -> str:
    return f"documents/{uuid4().hex}{PurePath(name).suffix}"


class Document(models.Model):
    class Kind(models.TextChoices):
        IDENTITY = "identity", _("identity document")
        GUARDIAN = "guardian", _("guardian's approval")
        OTHER = "other", _("other document")

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="documents", verbose_name=_("customer"))
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    file = models.FileField(_("file"), upload_to=_document_path)
    uploaded_at = models.DateTimeField(_("uploaded at"))

    class Meta:
        verbose_name = _("document")
        verbose_name_plural = _("documents")

    def __str__(self) -> str:
        return self.get_kind_display()


class Identification(models.Model):
    """One attempt to establish who a customer is (AGB § 2.7)."""

    class State(models.TextChoices):
        WAITING = "waiting", _("waiting for review")
        ACCEPTED = "accepted", _("accepted")
        REJECTED = "rejected", _("rejected")

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="identifications", verbose_name=_("customer"))
    provider = models.CharField(_("provider"), max_length=100)
    reference = models.CharField(_("provider's reference"), max_length=200, blank=True)
    document = models.ForeignKey(Document, models.SET_NULL, null=True, verbose_name=_("document"))
    started_at = models.DateTimeField(_("started at"))
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.WAITING)
    reason = models.TextField(_("reason"), blank=True)

    class Meta:
        verbose_name = _("identification")
        verbose_name_plural = _("identifications")
        indexes = (models.Index(fields=["state", "started_at"], name="identification_state"),)

    def __str__(self) -> str:
        return str(self.customer)
