"""What staff may do, and what they did. What they may see is Django's own `view` permission of each model."""

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _

from takt.core.db import append_only


class Right(models.TextChoices):
    # Support
    SERVE_CUSTOMERS = "serve_customers", _("Serve customers: details, settings, packages, lost cards and faults")
    GIVE_PASSWORD_LINK = "give_password_link", _("Give a customer a password link or a new customer password")
    GIVE_GOODWILL = "give_goodwill", _("Give goodwill")
    MANAGE_CONTRACTS = "manage_contracts", _("Open, switch, port, pass on and end contracts at the customer's request")
    DECIDE_APPLICATIONS = "decide_applications", _("Identify customers and decide on applications")
    ENFORCE_TERMS = "enforce_terms", _("Block lines and end contracts for the operator")
    REVIEW_FAIR_USE = "review_fair_use", _("Close flags, ask for proof and decide on it")
    MANAGE_DELIVERIES = "manage_deliveries", _("Retry or discard failed deliveries")
    HANDLE_DATA_REQUESTS = "handle_data_requests", _("Export and erase a customer's data")
    # Billing
    HANDLE_BANK = "handle_bank", _("Exchange files with the bank, and settle unmatched and card payments")
    HANDLE_USAGE = "handle_usage", _("Import usage and lines, and resolve held records")
    KEEP_ACCOUNTS = "keep_accounts", _("Record payments and securities, and run invoicing")
    CORRECT_INVOICES = "correct_invoices", _("Issue credit notes, decide on objections and record outages")
    APPROVE_PAYOUTS = "approve_payouts", _("Approve payouts and goodwill as the second person")
    BOOK_RERATING = "book_rerating", _("Book a re-rating")
    # Product
    START_RERATING = "start_rerating", _("Preview a re-rating")
    CHANGE_PRICES = "change_prices", _("Draft and publish catalogue versions")
    MANAGE_STOCK = "manage_stock", _("Manage SIM cards and numbers")
    MANAGE_VOUCHERS = "manage_vouchers", _("Create and cancel vouchers")
    CHANGE_TERMS = "change_terms", _("Announce and publish terms, set indices and rates, and apply rises")
    # Administrators alone
    MANAGE_KEYS = "manage_keys", _("Issue and revoke API keys")

    @property
    def permission(self) -> str:
        return f"backoffice.{self.value}"


class Rights(models.Model):  # noqa: DJ008 - it has no rows
    """No table: Django needs a model to hang permissions on."""

    class Meta:
        managed = False
        default_permissions = ()
        permissions = [*Right.choices]


class StaffAction(models.Model):
    """A form that was carried out. Its key keeps it from being carried out again."""

    key = models.UUIDField(unique=True)
    at = models.DateTimeField(_("time"))
    by = models.CharField(_("by"), max_length=200)
    action = models.SlugField(_("action"), db_index=False)
    path = models.CharField(max_length=200)
    reason = models.TextField(_("reason"), blank=True, help_text=_("Empty if it is in a line's audit trail"))

    class Meta:
        verbose_name = _("action without a line")
        verbose_name_plural = _("actions without a line")
        triggers = append_only()

    def __str__(self) -> str:
        return self.action


class TrafficView(models.Model):
    """A member of staff was shown traffic data. Without a line, it was records that name none we know."""

    at = models.DateTimeField(_("time"))
    by = models.CharField(_("by"), max_length=200)
    line = models.ForeignKey("accounts.Line", models.PROTECT, null=True, related_name="+", verbose_name=_("line"))
    path = models.TextField(_("page"))

    class Meta:
        verbose_name = _("look at traffic data")
        verbose_name_plural = _("looks at traffic data")
        indexes = (models.Index(fields=["by", "at"], name="traffic_view_by"),)
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.by} {self.path}"


class Figures(models.Model):
    """A series of the start page, as it was last summed."""

    series = models.CharField(max_length=40, primary_key=True)
    summed_at = models.DateTimeField()
    values = ArrayField(models.DecimalField(max_digits=20, decimal_places=4))

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.series
