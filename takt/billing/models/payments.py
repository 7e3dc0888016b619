from decimal import Decimal

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrPromise

from takt.accounts.models import BillingAccount
from takt.billing.models.invoices import Invoice
from takt.core.db import append_only, money_field


def _amount(verbose_name: StrPromise) -> "models.DecimalField[Decimal | int, Decimal]":
    return models.DecimalField(verbose_name, max_digits=16, decimal_places=4, default=0)


class OpenItem(models.Model):
    """What is still owed on an invoice, and how far dunning has come. Payments settle the last three parts last."""

    invoice = models.OneToOneField(
        Invoice, models.PROTECT, primary_key=True, related_name="item", verbose_name=_("invoice")
    )
    account = models.ForeignKey(BillingAccount, models.PROTECT, related_name="items", verbose_name=_("billing account"))
    open = _amount(_("open"))
    third_party = _amount(_("of the total: third parties' charges"))
    uncounted = _amount(_("of the total: interest and residual fees"))
    deferred = _amount(_("not due during conciliation"))
    statutory = _amount(_("bears statutory interest"))
    settled_on = models.DateField(_("settled on"), null=True)
    reminded_on = models.DateField(_("reminded on"), null=True)
    is_enforced = models.BooleanField(_("led to a block"), default=False)
    next_step_on = models.DateField(_("next dunning step"), null=True)

    class Meta:
        verbose_name = _("open item")
        verbose_name_plural = _("open items")
        indexes = (models.Index(fields=["invoice"], condition=models.Q(open__gt=0), name="item_open"),)
        constraints = (models.CheckConstraint(condition=models.Q(open__gte=0), name="open_not_negative"),)

    def __str__(self) -> str:
        return str(self.invoice)

    @property
    def collectable(self) -> Decimal:
        return max(Decimal(0), self.open - self.deferred)


class Payment(models.Model):
    """Anything that settles invoices. What no invoice has taken yet is the customer's surplus."""

    class Kind(models.TextChoices):
        TRANSFER = "transfer", _("bank transfer")
        DEBIT = "debit", _("direct debit")
        CREDIT_NOTE = "credit_note", _("credit note")
        SURPLUS = "surplus", _("invoice in the customer's favour")
        PREPAID = "prepaid", _("prepaid credit")
        DEPOSIT = "deposit", _("deposit")

    account = models.ForeignKey(
        BillingAccount, models.PROTECT, related_name="payments", verbose_name=_("billing account")
    )
    key = models.CharField(max_length=220, unique=True)
    kind = models.CharField(_("kind"), max_length=12, choices=Kind)
    amount = money_field(_("amount"))
    unapplied = _amount(_("not yet used"))
    paid_on = models.DateField(_("paid on"))
    reversed_on = models.DateField(_("taken back on"), null=True)

    class Meta:
        verbose_name = _("payment")
        verbose_name_plural = _("payments")
        constraints = (models.CheckConstraint(condition=models.Q(unapplied__gte=0), name="unapplied_not_negative"),)

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.amount.amount:.2f}"


class Allocation(models.Model):
    """Which payment settled which invoice. A negative one undoes that."""

    payment = models.ForeignKey(Payment, models.PROTECT, related_name="allocations", verbose_name=_("payment"))
    item = models.ForeignKey(OpenItem, models.PROTECT, related_name="allocations", verbose_name=_("invoice"))
    amount = money_field(_("amount"))
    interest = _amount(_("interest"))

    class Meta:
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.payment_id} → {self.item_id}"


class Mandate(models.Model):
    account = models.ForeignKey(
        BillingAccount, models.PROTECT, related_name="mandates", verbose_name=_("billing account")
    )
    iban = models.CharField(_("IBAN"), max_length=34)
    holder = models.CharField(_("account holder"), max_length=300)
    signed_on = models.DateField(_("signed on"))
    given_reference = models.CharField(max_length=35, blank=True, help_text=_("Of a mandate that was taken over"))
    revoked_at = models.DateTimeField(_("revoked at"), null=True)

    class Meta:
        verbose_name = _("SEPA mandate")
        verbose_name_plural = _("SEPA mandates")
        constraints = (
            models.UniqueConstraint(
                fields=["account"], condition=models.Q(revoked_at=None), name="one_mandate_in_force"
            ),
        )

    def __str__(self) -> str:
        return self.reference

    @property
    def reference(self) -> str:
        return self.given_reference or f"TAKT-M-{self.pk}"


class Debit(models.Model):
    """A direct debit for an invoice or, without one, the test debit of rule C2."""

    class State(models.TextChoices):
        PLANNED = "planned", _("announced")
        SUBMITTED = "submitted", _("sent to the bank")
        SETTLED = "settled", _("collected")
        RETURNED = "returned", _("returned")
        CANCELLED = "cancelled", _("cancelled")

    account = models.ForeignKey(
        BillingAccount, models.PROTECT, related_name="debits", verbose_name=_("billing account")
    )
    invoice = models.ForeignKey(Invoice, models.PROTECT, null=True, related_name="debits", verbose_name=_("invoice"))
    mandate = models.ForeignKey(Mandate, models.PROTECT, related_name="debits", verbose_name=_("SEPA mandate"))
    amount = money_field(_("amount"))
    collect_on = models.DateField(_("collected no earlier than"))
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.PLANNED, db_index=True)
    payment = models.OneToOneField(Payment, models.PROTECT, null=True, related_name="debit", verbose_name=_("payment"))
    return_code = models.CharField(_("return reason"), max_length=35, blank=True)

    class Meta:
        verbose_name = _("direct debit")
        verbose_name_plural = _("direct debits")

    def __str__(self) -> str:
        return self.end_to_end_id

    @property
    def end_to_end_id(self) -> str:
        return f"TAKT-D-{self.pk}"
