from collections.abc import Sequence
from functools import cached_property

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from takt.accounts.models.customer import BillingAccount, Customer
from takt.accounts.spelling import index_of_parts
from takt.core.db import never_deleted
from takt.tariffs.numbers import display
from takt.tariffs.schema import Payment

PAYMENTS = [(Payment.PREPAID.value, _("prepaid")), (Payment.POSTPAID.value, _("postpaid"))]


class LineState(models.TextChoices):
    PENDING = "pending", pgettext_lazy("line", "pending")
    ACTIVE = "active", pgettext_lazy("line", "active")
    PASSIVE = "passive", pgettext_lazy("line", "passive")
    DEACTIVATED = "deactivated", pgettext_lazy("line", "deactivated")


class Barring(models.TextChoices):
    PREMIUM = "premium", _("All premium numbers")
    PREMIUM_090 = "premium_090", _("Premium numbers 0900 and 0901")
    PREMIUM_093 = "premium_093", _("Adult services 0930, 0931 and 0939")
    PREMIUM_118 = "premium_118", _("Directory enquiries 118")
    INTERNATIONAL = "international", _("Calls from Austria to other countries")
    ROAMING = "roaming", _("All roaming")
    ROAMING_OUTSIDE_EU = "roaming_outside_eu", _("Roaming outside Zone EU")
    INCOMING_ROAMING = "incoming_roaming", _("Incoming calls outside Zone EU")
    DATA = "data", _("All mobile data")
    DATA_ROAMING = "data_roaming", _("Mobile data abroad")


class Line(models.Model):
    """One contract for one number. Its row is the lock for all that touches its money."""

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="lines", verbose_name=_("customer"))
    account = models.ForeignKey(
        BillingAccount, models.PROTECT, null=True, blank=True, related_name="lines", verbose_name=_("billing account")
    )
    msisdn = models.CharField(_("number"), max_length=16)
    brand = models.SlugField(_("brand"), db_index=False)
    tariff = models.SlugField(_("tariff"), db_index=False)
    payment = models.CharField(_("payment"), max_length=8, choices=PAYMENTS)
    state = models.CharField(_("state"), max_length=12, choices=LineState)
    customer_since = models.DateField(_("customer since"))
    activated_at = models.DateTimeField(_("activated at"), help_text=_("While it is pending: when it was ordered"))

    last_top_up_on = models.DateField(_("last top-up"), null=True, blank=True)
    valid_until = models.DateField(_("valid until"), null=True, blank=True)
    reminders_on = ArrayField(models.DateField(), default=list, blank=True, verbose_name=_("reminders to come"))
    start_credit = models.DecimalField(
        _("start credit that lapses without a top-up"), max_digits=16, decimal_places=4, default=0
    )
    minimum_term_until = models.DateField(_("minimum term until"), null=True, blank=True)
    ends_on = models.DateField(_("last day of the contract"), null=True, blank=True)
    passive_until = models.DateField(_("passive until"), null=True, blank=True)
    is_final = models.BooleanField(_("cannot be extended or reactivated"), default=False)

    barrings = ArrayField(
        models.CharField(max_length=20, choices=Barring), default=list, blank=True, verbose_name=_("barrings")
    )
    withholds_number = models.BooleanField(_("withholds its number"), default=False)
    is_in_directory = models.BooleanField(_("listed in the directory"), default=False)
    wants_roaming_welcome = models.BooleanField(_("prices by message on entering a country"), default=True)

    due_at = models.DateTimeField(_("next due"), null=True, blank=True, db_index=True)
    advanced_to = models.DateTimeField(_("calendar has run to"))

    class Meta:
        verbose_name = _("line")
        verbose_name_plural = _("lines")
        indexes = (
            models.Index(fields=["msisdn"], name="line_msisdn"),
            index_of_parts("msisdn", name="line_search"),
            models.Index(fields=["state"], condition=~models.Q(state="active"), name="line_not_active"),
        )
        triggers = (never_deleted(),)

    def __str__(self) -> str:
        return display(self.msisdn)

    @property
    def is_prepaid(self) -> bool:
        return self.payment == Payment.PREPAID

    @cached_property
    def group(self) -> list["Line"]:
        """This line and the others of its billing account. `takt.accounts.locks` fills it with their locked copies."""
        if self.account_id is None:
            return [self]
        lines = Line.objects.filter(account=self.account_id).select_related("customer").order_by("pk")
        return [self if line.pk == self.pk else line for line in lines]

    def change(self, **fields: object) -> None:
        """Set these fields and write them alone."""
        self.change_all([self], **fields)

    @classmethod
    def change_all(cls, lines: Sequence["Line"], **fields: object) -> None:
        for line in lines:
            for name, value in fields.items():
                setattr(line, name, value)
        if fields:
            cls.objects.filter(pk__in=[line.pk for line in lines]).update(**fields)


class FormerTariff(models.Model):
    """A tariff that a line has left, for records that arrive late (rule G2)."""

    line = models.ForeignKey(Line, models.PROTECT, related_name="former_tariffs")
    tariff = models.SlugField(db_index=False)
    payment = models.CharField(max_length=8, choices=PAYMENTS)
    ended_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.tariff


class Block(models.Model):
    """It lies on top of a line's state (rule S3)."""

    class Reason(models.TextChoices):
        LOSS = "loss", _("SIM card lost or stolen")
        NON_PAYMENT = "non_payment", _("Unpaid invoices")
        LEGAL_CAPACITY = "legal_capacity", _("No legal capacity")
        NO_GUARDIAN = "no_guardian", _("No approval by a guardian")
        NO_MANDATE = "no_mandate", _("No direct debit mandate")
        INSOLVENCY = "insolvency", _("Insolvency or lost creditworthiness")
        NO_BANK_ACCOUNT = "no_bank_account", _("No valid SEPA account")
        MISUSE = "misuse", _("Suspected misuse")
        BREACH = "breach", _("Breach of an essential duty")
        NO_ADDRESS = "no_address", _("No valid Austrian address")
        REVENUE_SHARE = "revenue_share", _("Calls made for revenue share")
        DOCUMENTS = "documents", _("Missing documents")
        CREDIT_LIMIT = "credit_limit", _("Unpaid and running charges have reached the limit")
        RESTRICTED = "restricted", _("Limited instead of a refusal")

    line = models.ForeignKey(Line, models.PROTECT, related_name="blocks", verbose_name=_("line"))
    reason = models.CharField(_("reason"), max_length=20, choices=Reason)
    only = ArrayField(
        models.CharField(max_length=20, choices=Barring),
        default=list,
        blank=True,
        verbose_name=_("blocks only"),
        help_text=_("Empty blocks everything"),
    )
    fees_go_on = models.BooleanField(_("the customer is responsible, so monthly fees go on"), default=True)
    starts_at = models.DateTimeField(_("starts at"))
    ends_at = models.DateTimeField(_("ends at"), null=True, blank=True)

    class Meta:
        verbose_name = _("block")
        verbose_name_plural = _("blocks")
        constraints = (
            models.UniqueConstraint(
                fields=["line", "reason"], condition=models.Q(ends_at=None), name="one_block_per_reason"
            ),
        )

    def __str__(self) -> str:
        return self.get_reason_display()
