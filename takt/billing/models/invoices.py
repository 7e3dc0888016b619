from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models.functions import Upper
from django.utils.translation import gettext_lazy as _

from takt.accounts.models import BillingAccount, Line
from takt.accounts.spelling import index_of_parts
from takt.billing.models.ledger import Entry
from takt.billing.models.usage import UsageRecord
from takt.core.db import append_only, money_field
from takt.tariffs.models import CatalogueVersion


class Series(models.Model):
    """The last invoice number. Its row stays locked until the invoice commits, so there are no gaps."""

    prefix = models.CharField(max_length=5, primary_key=True)
    last = models.PositiveBigIntegerField(default=0)

    def __str__(self) -> str:
        return self.prefix


class Invoice(models.Model):
    """An invoice, or the credit note that corrects one. It never changes, and its snapshot is all that it says."""

    account = models.ForeignKey(
        BillingAccount, models.PROTECT, related_name="invoices", verbose_name=_("billing account")
    )
    number = models.CharField(_("invoice number"), max_length=20, unique=True)
    corrects = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="credit_notes", verbose_name=_("corrects")
    )
    issued_on = models.DateField(_("date"), db_index=True)
    arrives_on = models.DateField(_("counts as received on"))
    due_on = models.DateField(_("due on"))
    total = money_field(_("total"))
    vat = money_field(_("VAT"))
    snapshot = models.JSONField(encoder=DjangoJSONEncoder)
    request_key = models.CharField(max_length=200, blank=True)

    class Meta:
        verbose_name = _("invoice")
        verbose_name_plural = _("invoices")
        indexes = (
            index_of_parts(Upper("number"), name="invoice_search"),
            models.Index(fields=["due_on"], name="invoice_due"),
        )
        constraints = (
            models.UniqueConstraint(
                fields=["account", "issued_on"], condition=models.Q(corrects=None), name="one_invoice_per_day"
            ),
            models.UniqueConstraint(
                fields=["corrects", "request_key"],
                condition=~models.Q(request_key=""),
                name="credited_once_per_request",
            ),
        )
        triggers = append_only()

    def __str__(self) -> str:
        return self.number


class InvoicedEntry(models.Model):
    entry = models.OneToOneField(Entry, models.PROTECT, primary_key=True, related_name="invoiced")
    invoice = models.ForeignKey(Invoice, models.PROTECT, related_name="entries")

    class Meta:
        triggers = append_only()

    def __str__(self) -> str:
        return str(self.entry_id)


class MonthlyFee(models.Model):
    """What was booked for a line's billing period. Later rows for the same period are differences."""

    line = models.ForeignKey(Line, models.PROTECT, related_name="monthly_fees")
    period = models.DateField()
    version = models.ForeignKey(CatalogueVersion, models.PROTECT, related_name="+", db_index=False)
    days = models.PositiveSmallIntegerField()
    outage_days = models.PositiveSmallIntegerField()
    is_adjustment = models.BooleanField()
    amount = money_field(_("amount"))
    entry = models.OneToOneField(Entry, models.PROTECT, related_name="monthly_fee")

    class Meta:
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.line_id} {self.period}"


class Outage(models.Model):
    """Its days are free of monthly fees (rule I10)."""

    brand = models.SlugField(_("brand"), blank=True, db_index=False, help_text=_("Empty for all brands"))
    line = models.ForeignKey(Line, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("line"))
    first_day = models.DateField(_("first day"))
    last_day = models.DateField(_("last day"))
    reason = models.TextField(_("reason"))
    recorded_by = models.CharField(_("recorded by"), max_length=200)

    class Meta:
        verbose_name = _("outage")
        verbose_name_plural = _("outages")
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.first_day} – {self.last_day}"


class PriceIndex(models.Model):
    """A year's average consumer price index (VPI 2010), beyond or instead of those that come with the software."""

    year = models.PositiveSmallIntegerField(_("year"), unique=True)
    value = models.DecimalField(_("index"), max_digits=6, decimal_places=1)

    class Meta:
        verbose_name = _("consumer price index")
        verbose_name_plural = _("consumer price indices")
        constraints = (models.CheckConstraint(condition=models.Q(value__gt=0), name="index_is_positive"),)

    def __str__(self) -> str:
        return f"{self.year}: {self.value}"


class IndexLink(models.Model):
    """Where an index-linked fee stands (rule C9)."""

    line = models.OneToOneField(
        Line, models.PROTECT, primary_key=True, related_name="index_link", verbose_name=_("line")
    )
    base_year = models.PositiveSmallIntegerField(_("base year"))
    next_year = models.PositiveSmallIntegerField(help_text=_("The year of the next review"))
    review_on = models.DateField(_("next review"))
    rise_from_year = models.PositiveSmallIntegerField(
        _("a rise is open since the index of"),
        null=True,
        help_text=_("The base before a rise that staff may still apply"),
    )

    class Meta:
        verbose_name = _("index-linked fee")
        verbose_name_plural = _("index-linked fees")

    def __str__(self) -> str:
        return str(self.line)


class Dispute(models.Model):
    """An objection to an invoice or to a charge (rule I9)."""

    class State(models.TextChoices):
        OPEN = "open", _("being checked")
        UPHELD = "upheld", _("upheld")
        REFUSED = "refused", _("refused")
        CONCILIATING = "conciliating", _("with the regulator")

    line = models.ForeignKey(Line, models.PROTECT, related_name="disputes", verbose_name=_("line"))
    invoice = models.ForeignKey(Invoice, models.PROTECT, null=True, related_name="disputes", verbose_name=_("invoice"))
    record = models.ForeignKey(
        UsageRecord, models.PROTECT, null=True, related_name="disputes", verbose_name=_("usage record")
    )
    entry = models.ForeignKey(Entry, models.PROTECT, null=True, related_name="disputes", verbose_name=_("ledger entry"))
    amount = money_field(_("disputed amount"))
    text = models.TextField(_("objection"))
    opened_at = models.DateTimeField(_("received at"))
    state = models.CharField(_("state"), max_length=12, choices=State, default=State.OPEN)
    answer = models.TextField(_("answer to the customer"), blank=True)
    refunded = money_field(_("refunded"), default=0)
    # The part of the refund that a later correction of the charge has taken the place of.
    offset = models.DecimalField(max_digits=16, decimal_places=4, default=0)
    deferred = models.DecimalField(_("not due during conciliation"), max_digits=16, decimal_places=4, default=0)
    court_until = models.DateField(_("can go to court until"), null=True)
    conciliation_since = models.DateField(_("with the regulator since"), null=True)
    closed_at = models.DateTimeField(_("closed at"), null=True)

    class Meta:
        verbose_name = _("objection")
        verbose_name_plural = _("objections")
        indexes = (models.Index(fields=["opened_at"], condition=models.Q(closed_at=None), name="dispute_open"),)

    def __str__(self) -> str:
        return f"{self.line}: {self.amount.amount:.2f}"
