from pathlib import PurePath
from uuid import uuid4

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils.translation import gettext_lazy as _

from takt.accounts.models import BillingAccount, Line
from takt.billing.models.ledger import Entry
from takt.core.db import append_only, money_field


class OrderQuerySet(models.QuerySet["Order"]):
    def pending(self) -> "OrderQuerySet":
        return self.filter(state__in=[Order.State.WAITING, Order.State.SCHEDULED])


class Order(models.Model):
    """A request that waits for staff or for its day."""

    class Kind(models.TextChoices):
        REGISTRATION = "registration", _("New prepaid line")
        APPLICATION = "application", _("Application for a contract")
        CONVERSION = "conversion", _("Change from prepaid to a contract")
        PORT_IN = "port_in", _("Bringing a number from another network")
        PORT_OUT = "port_out", _("Porting the number to another network")
        SWITCH = "switch", _("Switch of tariff")
        TERMINATION = "termination", _("Termination")
        DOCUMENTS = "documents", _("End for missing documents")
        DEATH = "death", _("End on the holder's death")
        INSOLVENCY = "insolvency", _("End on insolvency")
        HANDOVER = "handover", _("Passing the contract to another person")
        PAYOUT = "payout", _("Payout")
        CREDIT_TRANSFER = "credit_transfer", _("Moving credit to another SIM card")
        GOODWILL = "goodwill", _("Goodwill")
        INVOICE_COPY = "invoice_copy", _("Posted copy of an invoice")
        FAULT = "fault", _("Fault report")

    class State(models.TextChoices):
        WAITING = "waiting", _("waiting for staff")
        SCHEDULED = "scheduled", _("scheduled")
        DONE = "done", _("done")
        WITHDRAWN = "withdrawn", _("withdrawn")
        REFUSED = "refused", _("refused")

    line = models.ForeignKey(Line, models.PROTECT, related_name="orders", verbose_name=_("line"))
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    state = models.CharField(_("state"), max_length=10, choices=State)
    ordered_at = models.DateTimeField(_("ordered at"))
    ordered_by = models.CharField(_("ordered by"), max_length=200)
    answer_by = models.DateField(_("answer due by"), null=True, blank=True)
    effective_on = models.DateField(_("takes effect on"), null=True, blank=True)
    due_at = models.DateTimeField(null=True, blank=True)
    cost = money_field(_("cost"), default=0)
    details = models.JSONField(_("details"), default=dict, encoder=DjangoJSONEncoder)
    request_key = models.CharField(max_length=100, blank=True)
    closed_at = models.DateTimeField(_("closed at"), null=True, blank=True)
    decided_by = models.CharField(_("decided by"), max_length=200, blank=True)
    answer = models.TextField(_("answer to the customer"), blank=True)

    objects = OrderQuerySet.as_manager()

    class Meta:
        verbose_name = _("order")
        verbose_name_plural = _("orders")
        indexes = (
            models.Index(fields=["kind"], condition=models.Q(state="waiting"), name="order_waiting"),
            models.Index(fields=["closed_at"], name="order_closed"),
        )
        constraints = (
            models.UniqueConstraint(
                fields=["line", "request_key"], condition=~models.Q(request_key=""), name="ordered_once_per_request"
            ),
        )

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.line}"


class FeePeriod(models.Model):
    """The days on which a line owes a tariff's monthly fee."""

    line = models.ForeignKey(Line, models.PROTECT, related_name="fee_periods")
    tariff = models.SlugField(db_index=False)
    first_day = models.DateField()
    last_day = models.DateField(null=True)
    indexed_fee = models.DecimalField(
        max_digits=16, decimal_places=4, null=True, help_text=_("Empty for the catalogue's")
    )

    def __str__(self) -> str:
        return f"{self.tariff} {self.first_day}"


class Payout(models.Model):
    """Money on its way to a customer's bank account."""

    line = models.ForeignKey(Line, models.PROTECT, related_name="payouts", verbose_name=_("line"))
    at = models.DateTimeField(_("time"))
    amount = money_field(_("amount"))
    iban = models.CharField(_("IBAN"), max_length=34)
    holder = models.CharField(_("account holder"), max_length=300)
    entry = models.OneToOneField(Entry, models.PROTECT, related_name="payout", verbose_name=_("ledger entry"))

    class Meta:
        verbose_name = _("payout")
        verbose_name_plural = _("payouts")
        triggers = append_only()

    def __str__(self) -> str:
        return self.end_to_end_id

    @property
    def end_to_end_id(self) -> str:
        return f"TAKT-P-{self.pk}"


class Security(models.Model):
    """A deposit, surety or bank guarantee (AGB § 4)."""

    class Form(models.TextChoices):
        DEPOSIT = "deposit", _("deposit")
        SURETY = "surety", _("surety")
        GUARANTEE = "guarantee", _("bank guarantee")

    account = models.ForeignKey(
        BillingAccount, models.PROTECT, related_name="securities", verbose_name=_("billing account")
    )
    form = models.CharField(_("form"), max_length=10, choices=Form)
    amount = money_field(_("amount"))
    key = models.CharField(max_length=200, unique=True)
    received_on = models.DateField(_("received on"))
    returned_on = models.DateField(_("returned on"), null=True, blank=True)

    class Meta:
        verbose_name = _("security")
        verbose_name_plural = _("securities")

    def __str__(self) -> str:
        return f"{self.get_form_display()} {self.amount.amount:.2f}"


class DepositRate(models.Model):
    """Staff set it for each half-year (AGB § 4.3). It holds until the next one."""

    since = models.DateField(_("from"), unique=True, help_text=_("1 January or 1 July"))
    percent = models.DecimalField(_("per cent a year"), max_digits=6, decimal_places=3)

    class Meta:
        verbose_name = _("interest rate on deposits")
        verbose_name_plural = _("interest rates on deposits")
        constraints = (
            models.CheckConstraint(
                condition=models.Q(since__day=1, since__month__in=[1, 7], percent__gte=0),
                name="rate_per_half_year",
                violation_error_message=_("A rate begins on 1 January or 1 July, and is not negative."),
            ),
        )

    def __str__(self) -> str:
        return f"{self.since}: {self.percent} %"


class Notice(models.Model):
    """A change of terms, or the withdrawal of a package, as announced to a brand's customers (rule C8)."""

    class Kind(models.TextChoices):
        FAVOURABLE = "favourable", _("purely favourable change")
        CHANGE = "change", _("other change")
        WITHDRAWAL = "withdrawal", _("withdrawal of a package")

    brand = models.SlugField(_("brand"), db_index=False)
    kind = models.CharField(_("kind"), max_length=12, choices=Kind)
    package = models.SlugField(_("package"), blank=True, db_index=False)
    summary_de = models.TextField(_("summary in German"))
    summary_en = models.TextField(_("summary in English"))
    announced_at = models.DateTimeField(_("announced at"))
    announced_by = models.CharField(_("announced by"), max_length=200)
    effective_on = models.DateField(_("takes effect on"))

    class Meta:
        verbose_name = _("notice of a change")
        verbose_name_plural = _("notices of changes")
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.brand}: {self.get_kind_display()} {self.effective_on}"


def _terms_path(_terms: "Terms", name: str) -> str:
    return f"terms/{uuid4().hex}{PurePath(name).suffix}"


class Terms(models.Model):
    """A published edition of the terms. Earlier ones stay online (AGB § 1.1)."""

    brand = models.SlugField(_("brand"), blank=True, db_index=False, help_text=_("Empty for all brands"))
    title = models.CharField(_("title"), max_length=200)
    valid_from = models.DateField(_("valid from"))
    file = models.FileField(_("file"), upload_to=_terms_path)

    class Meta:
        verbose_name = _("edition of the terms")
        verbose_name_plural = _("editions of the terms")
        triggers = append_only()

    def __str__(self) -> str:
        return self.title
