from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.db.models.functions import Upper
from django.utils.translation import gettext_lazy as _

from takt.accounts.models import BillingAccount
from takt.billing.models import Debit, Payment, Payout
from takt.core.db import append_only, money_field


class PaymentFile(models.Model):
    """A SEPA file exactly as it was handed out. It is kept in the database, so that it commits with its items."""

    class Kind(models.TextChoices):
        DEBITS = "debits", _("direct debits")
        PAYOUTS = "payouts", _("payouts")

    kind = models.CharField(_("kind"), max_length=10, choices=Kind)
    message_id = models.CharField(_("message id"), max_length=35, unique=True)
    is_fictional = models.BooleanField(_("fictional"))
    count = models.PositiveIntegerField(_("number of items"))
    total = money_field(_("total"))
    content = models.BinaryField()
    created_at = models.DateTimeField(_("created at"))
    created_by = models.CharField(_("created by"), max_length=200)

    class Meta:
        verbose_name = _("SEPA file")
        verbose_name_plural = _("SEPA files")
        triggers = append_only()

    def __str__(self) -> str:
        return self.name

    @property
    def name(self) -> str:
        return f"{'FICTIONAL-' if self.is_fictional else ''}{self.kind}-{self.message_id}.xml"


class Instruction(models.Model):
    """One item of a file. Its one-to-one keys are what keeps a debit or payout out of a second file."""

    file = models.ForeignKey(PaymentFile, models.PROTECT, related_name="instructions", verbose_name=_("SEPA file"))
    batch_id = models.CharField(_("batch id"), max_length=35, db_index=True)
    end_to_end_id = models.CharField(_("end-to-end id"), max_length=35, unique=True)
    debit = models.OneToOneField(
        Debit, models.PROTECT, null=True, related_name="instruction", verbose_name=_("direct debit")
    )
    payout = models.OneToOneField(
        Payout, models.PROTECT, null=True, related_name="instruction", verbose_name=_("payout")
    )
    refund = models.OneToOneField(
        "Refund", models.PROTECT, null=True, related_name="instruction", verbose_name=_("money sent back")
    )
    amount = money_field(_("amount"))
    due_on = models.DateField(_("to be carried out on"))
    confirmed_on = models.DateField(_("confirmed on"), null=True)
    returned_on = models.DateField(_("returned on"), null=True)

    class Meta:
        verbose_name = _("item of a SEPA file")
        verbose_name_plural = _("items of SEPA files")
        indexes = (
            models.Index(
                fields=["due_on"], condition=Q(confirmed_on=None, returned_on=None), name="instruction_unconfirmed"
            ),
            models.Index(Upper("end_to_end_id"), name="instruction_search"),
        )
        constraints = (
            models.CheckConstraint(
                condition=Q(debit__isnull=False, payout=None, refund=None)
                | Q(debit=None, payout__isnull=False, refund=None)
                | Q(debit=None, payout=None, refund__isnull=False),
                name="instruction_has_one_cause",
            ),
        )

    def __str__(self) -> str:
        return self.end_to_end_id

    @property
    def effect(self) -> Decimal:
        """On our bank account."""
        return Decimal(self.amount.amount if self.debit_id else -self.amount.amount)


class Statement(models.Model):
    """A file from the bank that has been read."""

    name = models.CharField(_("file"), max_length=255)
    digest = models.CharField(max_length=64, unique=True)
    imported_at = models.DateTimeField(_("imported at"))
    imported_by = models.CharField(_("imported by"), max_length=200)

    class Meta:
        verbose_name = _("bank statement")
        verbose_name_plural = _("bank statements")

    def __str__(self) -> str:
        return self.name


class Movement(models.Model):
    """Money that reached or left the bank account, once, however many statements show it."""

    class State(models.TextChoices):
        NEW = "new", _("not booked yet")
        WAITING = "waiting", _("not matched")
        PAID = "paid", _("payment received")
        COLLECTED = "collected", _("direct debit collected")
        RETURNED = "returned", _("direct debit returned")
        PAID_OUT = "paid_out", _("payout confirmed")
        CHARGES = "charges", _("bank charges")
        DEPOSIT = "deposit", _("taken as a deposit")
        SENT_BACK = "sent_back", _("sent back")
        SET_ASIDE = "set_aside", _("not a customer's")
        REVERSED = "reversed", _("reversed by the bank")
        ITEMISED = "itemised", _("replaced by its details")

    statement = models.ForeignKey(Statement, models.PROTECT, related_name="movements", verbose_name=_("bank statement"))
    booked_on = models.DateField(_("booked on"), db_index=True)
    amount = money_field(_("amount"), help_text=_("As the bank booked it, with its charges. Money out is negative."))
    charges = money_field(_("bank charges"), default=0)
    name = models.TextField(_("payer or payee"), blank=True)
    iban = models.TextField(_("IBAN"), blank=True, db_index=True)
    text = models.TextField(_("remittance text"), blank=True)
    end_to_end_id = models.TextField(_("end-to-end id"), blank=True)
    return_code = models.TextField(_("return reason"), blank=True)
    is_reversal = models.BooleanField(_("reversal or return"), default=False)
    is_charge = models.BooleanField(default=False)
    # Shared by the details of one collective entry.
    collection = models.TextField(blank=True)
    # For each type of message that has shown it: the bank's references of the entry and of the detail.
    sightings = models.JSONField(default=dict)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.NEW, db_index=True)
    account = models.ForeignKey(
        BillingAccount, models.PROTECT, null=True, related_name="movements", verbose_name=_("billing account")
    )
    payment = models.OneToOneField(
        Payment, models.PROTECT, null=True, related_name="movement", verbose_name=_("payment received")
    )
    instruction = models.ForeignKey(
        Instruction, models.PROTECT, null=True, related_name="movements", verbose_name=_("item of a SEPA file")
    )
    decided_at = models.DateTimeField(_("decided at"), null=True)
    decided_by = models.CharField(_("decided by"), max_length=200, blank=True)
    reason = models.TextField(_("reason"), blank=True)

    class Meta:
        verbose_name = _("bank movement")
        verbose_name_plural = _("bank movements")

    def __str__(self) -> str:
        return f"{self.booked_on} {self.amount.amount:.2f} {self.name}".strip()

    @property
    def principal(self) -> Decimal:
        """What it would have been without the bank's charges."""
        return Decimal(self.amount.amount + self.charges.amount)

    @property
    def key(self) -> str:
        return f"bank:{self.pk}"


class Refund(models.Model):
    """Money from the queue on its way back. It leaves with the payouts, but belongs to no line."""

    movement = models.OneToOneField(Movement, models.PROTECT, related_name="refund", verbose_name=_("bank movement"))
    amount = money_field(_("amount"))
    iban = models.CharField(_("IBAN"), max_length=34)
    holder = models.CharField(_("account holder"), max_length=300)
    is_fictional = models.BooleanField(_("fictional"))

    class Meta:
        verbose_name = _("money sent back")
        verbose_name_plural = _("money sent back")

    def __str__(self) -> str:
        return self.end_to_end_id

    @property
    def end_to_end_id(self) -> str:
        return f"TAKT-R-{self.pk}"
