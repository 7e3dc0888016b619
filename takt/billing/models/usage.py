from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import BrinIndex
from django.db import models
from django.utils.translation import gettext_lazy as _

from takt.accounts.models import Line
from takt.billing.models.ledger import Entry
from takt.core.db import checked_references, money_field, never_deleted, never_truncated
from takt.tariffs.labels import NUMBER_CLASSES, SERVICES
from takt.tariffs.models import CatalogueVersion
from takt.tariffs.rating import Part, Usage
from takt.tariffs.rating.storage import decode_parts
from takt.tariffs.schema import Service


class UsageRecord(models.Model):
    """A priced record. Its charge changes only together with a `Correction`."""

    line = models.ForeignKey(
        Line, models.PROTECT, related_name="usage", verbose_name=_("line"), db_index=False, db_constraint=False
    )
    source = models.CharField(_("source"), max_length=50)
    external_id = models.CharField(_("record id"), max_length=200)
    fingerprint = models.BigIntegerField()
    received_at = models.DateTimeField(_("received at"))

    started_at = models.DateTimeField(_("time"))
    service = models.CharField(_("service"), max_length=8, choices=[(s.value, label) for s, label in SERVICES.items()])
    other_party = models.CharField(_("other party"), max_length=40, blank=True)
    seconds = models.PositiveIntegerField(_("seconds"), default=0)
    bytes_up = models.PositiveBigIntegerField(_("bytes up"), default=0)
    bytes_down = models.PositiveBigIntegerField(_("bytes down"), default=0)
    country = models.CharField(_("country"), max_length=2)
    network = models.CharField(_("network"), max_length=7, blank=True)
    provider_price = models.DecimalField(_("provider's price"), max_digits=16, decimal_places=4, null=True)
    session_id = models.CharField(_("session"), max_length=200, blank=True)

    version = models.ForeignKey(
        CatalogueVersion,
        models.PROTECT,
        related_name="+",
        verbose_name=_("catalogue version"),
        db_index=False,
        db_constraint=False,
    )
    holdings_known = models.PositiveIntegerField(help_text=_("The line's highest holding number once this was priced"))
    zone = models.CharField(_("zone"), max_length=20, blank=True)
    number_class = models.CharField(
        _("kind of number"), max_length=20, blank=True, choices=[(c.value, n) for c, n in NUMBER_CLASSES.items()]
    )
    destination = models.CharField(_("country called"), max_length=2, blank=True)
    explanation = models.JSONField(_("explanation"))
    charge = money_field(_("charge"))
    from_bonus = models.DecimalField(max_digits=16, decimal_places=4, default=0)
    entry = models.ForeignKey(
        Entry,
        models.PROTECT,
        null=True,
        related_name="usage",
        verbose_name=_("ledger entry"),
        db_index=False,
        db_constraint=False,
    )

    is_void = models.BooleanField(_("not delivered"), db_default=False)
    is_anonymised = models.BooleanField(_("anonymised"), db_default=False)

    class Meta:
        verbose_name = _("usage record")
        verbose_name_plural = _("usage records")
        constraints = (
            models.UniqueConstraint(fields=["external_id", "source"], name="record_charged_once"),
            models.CheckConstraint(condition=models.Q(charge__gte=0), name="charge_not_negative"),
        )
        indexes = (
            models.Index(fields=["line", "started_at"], name="usage_line_started"),
            BrinIndex(fields=["received_at"], name="usage_received"),
            models.Index(fields=["line", "session_id"], condition=~models.Q(session_id=""), name="usage_session"),
        )
        triggers = (
            never_deleted(),
            never_truncated(),
            *checked_references(
                line_id="accounts_line", version_id="tariffs_catalogueversion", entry_id="billing_entry"
            ),
        )

    def __str__(self) -> str:
        return f"{self.source}/{self.external_id}"

    @property
    def parts(self) -> tuple[Part, ...]:
        return decode_parts(self.explanation)

    @property
    def size_bytes(self) -> int:
        return self.bytes_up + self.bytes_down

    def as_usage(self) -> Usage:
        return Usage(
            Service(self.service),
            self.started_at,
            self.other_party,
            self.seconds,
            self.size_bytes,
            self.country,
            self.provider_price,
        )


class ImportRun(models.Model):
    file_name = models.CharField(_("file"), max_length=255)
    source = models.CharField(_("source"), max_length=50)
    started_at = models.DateTimeField(_("started at"))
    finished_at = models.DateTimeField(_("finished at"), null=True)
    error = models.TextField(_("error"), blank=True)
    decimal_comma = models.BooleanField(null=True, editable=False)
    rated = models.PositiveIntegerField(_("rated"), default=0)
    duplicates = models.PositiveIntegerField(_("duplicates"), default=0)
    held = models.PositiveIntegerField(_("held"), default=0)
    charged = money_field(_("charged"), default=0)

    class Meta:
        verbose_name = _("usage import")
        verbose_name_plural = _("usage imports")

    def __str__(self) -> str:
        return self.file_name


class ImportPart(models.Model):
    """A batch of a running import's rows. No other lane has rows of its numbers."""

    run = models.ForeignKey(ImportRun, models.CASCADE, related_name="parts")
    lane = models.PositiveIntegerField()
    rows = models.BinaryField()
    result = models.JSONField(null=True)

    def __str__(self) -> str:
        return f"{self.run_id}/{self.pk}"


class HeldRecord(models.Model):
    """A record that waits for staff, as it arrived (rule G3)."""

    class Code(models.TextChoices):
        UNREADABLE = "unreadable", _("cannot be read")
        UNKNOWN_LINE = "unknown_line", _("names no known line")
        IN_FUTURE = "in_future", _("lies in the future")
        CONFLICT = "conflict", _("its id was booked with other content")
        NO_PRICE = "no_price", _("has no price")
        LINE_DEACTIVATED = "line_deactivated", _("its line was deactivated")
        BLOCKED = "blocked", _("its SIM card was reported lost")

    class State(models.TextChoices):
        WAITING = "waiting", _("waiting")
        BOOKED = "booked", _("booked")
        WRITTEN_OFF = "written_off", _("written off")

    source = models.CharField(_("source"), max_length=50)
    external_id = models.CharField(_("record id"), max_length=200, blank=True, db_index=True)
    digest = models.CharField(max_length=32)
    run = models.ForeignKey(ImportRun, models.PROTECT, null=True, related_name="holds", verbose_name=_("usage import"))
    row = models.PositiveIntegerField(_("row"), null=True)
    cells = models.JSONField(_("content"))
    text = models.TextField(_("row as found"), blank=True)
    code = models.CharField(_("why"), max_length=20, choices=Code)
    cause = models.TextField(_("cause"))
    held_at = models.DateTimeField(_("held at"))
    state = models.CharField(_("state"), max_length=12, choices=State, default=State.WAITING)
    is_damaged = models.BooleanField(_("damaged"), default=False)
    corrections = models.JSONField(_("corrections"), default=dict)
    reason = models.TextField(_("reason"), blank=True)
    closed_at = models.DateTimeField(_("closed at"), null=True)
    closed_by = models.CharField(_("closed by"), max_length=200, blank=True)
    # For usage that asked first: the most that it can cost stays out of reach while the record waits.
    reserved = models.DecimalField(_("reserved"), max_digits=16, decimal_places=4, default=0)
    reserved_on = models.ForeignKey(Line, models.PROTECT, null=True, related_name="+")

    class Meta:
        verbose_name = _("held record")
        verbose_name_plural = _("held records")
        constraints = (models.UniqueConstraint(fields=["source", "digest"], name="record_held_once"),)
        indexes = (models.Index(fields=["code"], condition=models.Q(state="waiting"), name="held_waiting"),)

    def __str__(self) -> str:
        return f"{self.source}/{self.external_id}"


class DataSpend(models.Model):
    """What data has cost a line in one month, towards a cost limit (rule R11)."""

    class Scope(models.TextChoices):
        ABROAD = "abroad", _("abroad")
        HOME = "home", _("in Austria")

    line = models.ForeignKey(Line, models.PROTECT, related_name="+", db_index=False)
    scope = models.CharField(max_length=6, choices=Scope)
    first_day = models.DateField()
    spent = models.DecimalField(max_digits=16, decimal_places=4, default=0)
    lifted_at = ArrayField(models.DateTimeField(), default=list)

    class Meta:
        constraints = (models.UniqueConstraint(fields=["line", "scope", "first_day"], name="one_spend_per_month"),)

    def __str__(self) -> str:
        return f"{self.line_id} {self.scope} {self.first_day}"
