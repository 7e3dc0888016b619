from uuid import uuid4

from django.db import models
from django.utils.translation import gettext_lazy as _

from takt.accounts.models import Customer, Line
from takt.billing.models import TopUp, TopUpRequest
from takt.core.db import money_field


class Payer(models.Model):
    """A customer as the provider knows them, which saved methods belong to."""

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    customer = models.ForeignKey(Customer, models.CASCADE, related_name="+")
    provider = models.CharField(max_length=20)
    reference = models.CharField(max_length=255, blank=True)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["customer", "provider"], name="one_payer_per_provider"),)

    def __str__(self) -> str:
        return self.reference


class SavedMethod(models.Model):
    """The provider keeps the card's number; this is only its name for it."""

    payer = models.ForeignKey(Payer, models.CASCADE, related_name="methods")
    reference = models.CharField(_("provider's reference"), max_length=200, unique=True)
    label = models.CharField(_("payment method"), max_length=100)
    saved_at = models.DateTimeField(_("saved at"))
    removed_at = models.DateTimeField(_("removed at"), null=True, blank=True)
    """A removed method is deleted once the provider has forgotten it too."""

    class Meta:
        verbose_name = _("saved payment method")
        verbose_name_plural = _("saved payment methods")

    def __str__(self) -> str:
        return self.label


class Payment(models.Model):
    """One checkout or automatic top-up. It is written before the provider hears of it."""

    class State(models.TextChoices):
        OPEN = "open", _("not yet paid")
        PROCESSING = "processing", _("waiting for the bank")
        CREDITED = "credited", _("credited")
        FAILED = "failed", _("declined")
        EXPIRED = "expired", _("not completed")
        REFUNDING = "refunding", _("to be refunded")
        REFUNDED = "refunded", _("refunded")

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    line = models.ForeignKey(Line, models.PROTECT, related_name="card_payments", verbose_name=_("line"))
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="card_payments", verbose_name=_("customer"))
    provider = models.CharField(_("payment provider"), max_length=20)
    amount = money_field(_("amount"))
    created_at = models.DateTimeField(_("created at"))
    state = models.CharField(_("state"), max_length=12, choices=State, default=State.OPEN)
    reference = models.CharField(_("provider's reference"), max_length=255, blank=True, db_index=True)
    problem = models.TextField(_("why it was not credited"), blank=True)
    top_up = models.OneToOneField(TopUp, models.PROTECT, null=True, related_name="payment", verbose_name=_("top-up"))
    taken_back = models.DecimalField(_("refunded or charged back"), max_digits=16, decimal_places=4, default=0)
    check_at = models.DateTimeField(_("next check"), null=True, db_index=True)
    revision = models.PositiveIntegerField(default=0)
    """Counts the provider's reports, so that one which was overtaken by another is never applied."""

    is_automatic = models.BooleanField(_("automatic"), default=False)
    request = models.OneToOneField(TopUpRequest, models.SET_NULL, null=True, related_name="payment")

    request_key = models.CharField(max_length=100, blank=True)
    save_method = models.BooleanField(default=False)
    return_url = models.TextField(blank=True)
    checkout_reference = models.CharField(max_length=255, blank=True)
    checkout_url = models.TextField(blank=True)

    class Meta:
        verbose_name = _("card payment")
        verbose_name_plural = _("card payments")
        indexes = (
            models.Index(fields=["created_at"], name="card_payment_created"),
            models.Index(fields=["state", "created_at"], name="card_payment_state"),
        )
        constraints = (
            models.UniqueConstraint(
                fields=["line", "request_key"], condition=~models.Q(request_key=""), name="one_checkout_per_key"
            ),
        )

    def __str__(self) -> str:
        return f"{self.line} {self.amount.amount:.2f}"

    @property
    def is_undecided(self) -> bool:
        return self.state in (self.State.OPEN, self.State.PROCESSING)


class DemoCustomer(models.Model):
    """Someone who joined while Takt ran as the demo."""

    customer = models.OneToOneField(Customer, models.CASCADE, primary_key=True, related_name="+")

    def __str__(self) -> str:
        return str(self.customer)


class SandboxDecision(models.Model):
    """What the sandbox provider remembers of a payment."""

    payment = models.OneToOneField(Payment, models.CASCADE, primary_key=True, related_name="+")
    is_paid = models.BooleanField()
    is_refunded = models.BooleanField(default=False)

    def __str__(self) -> str:
        return str(self.payment)
