from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from takt.accounts.models import Line
from takt.billing.models.ledger import Entry
from takt.core.dates import last_day_before
from takt.core.db import money_field
from takt.tariffs.rating import Held
from takt.tariffs.schema import Measure


def _quantity(**options: Any) -> Any:
    return models.DecimalField(max_digits=28, decimal_places=10, default=0, **options)


class HoldingQuerySet(models.QuerySet["Holding"]):
    def running_at(self, at: datetime) -> "HoldingQuerySet":
        return self.filter(starts_at__lte=at).exclude(ends_at__lte=at)

    def open(self) -> "HoldingQuerySet":
        """Those whose end the calendar has yet to deal with."""
        return self.filter(outcome=Holding.Outcome.OPEN)


class Holding(models.Model):
    """One period of a package on a line. It stays after its end, for records that arrive late (rule G2)."""

    class Outcome(models.TextChoices):
        OPEN = "open", _("running")
        ENDED = "ended", _("ended")
        RENEWED = "renewed", _("renewed")
        REPLACED = "replaced", _("replaced")
        LAPSED = "lapsed", _("lapsed for want of credit")
        WAITING = "waiting", _("waiting for a top-up")
        PAUSED = "paused", _("paused while the SIM card is blocked")
        AWAITING = "awaiting", _("waiting for an automatic top-up")

    line = models.ForeignKey(Line, models.PROTECT, related_name="holdings", verbose_name=_("line"), db_index=False)
    number = models.PositiveIntegerField(_("no."))
    package = models.SlugField(_("package"), db_index=False)
    starts_at = models.DateTimeField(_("starts at"))
    ends_at = models.DateTimeField(_("ends at"), null=True)
    period_ends_at = models.DateTimeField(null=True)
    bought_on = models.DateField(_("first bought on"))
    parent = models.PositiveIntegerField(null=True, help_text=_("The number of the holding that this ends with"))
    is_addition = models.BooleanField(_("bought by usage"), default=False)
    renews = models.BooleanField(_("renews"), default=False)
    stopped_at = models.DateTimeField(_("stopped at"), null=True)
    price_accepted = models.BooleanField(default=False, help_text=_("Of data abroad that it does not cover"))
    warning_due_at = models.DateTimeField(null=True)
    outcome = models.CharField(_("state"), max_length=10, choices=Outcome, default=Outcome.OPEN)
    # An addition's price is part of the charge of the record that bought it.
    price = money_field(_("price"), default=0)
    was_sold = models.BooleanField(
        default=False, help_text=_("At the catalogue's price, so a correction applies to it")
    )
    from_bonus = models.DecimalField(max_digits=16, decimal_places=4, default=0)
    entry = models.OneToOneField(
        Entry, models.PROTECT, null=True, related_name="holding", verbose_name=_("ledger entry")
    )
    request_key = models.CharField(max_length=100, blank=True)
    # Null is unlimited. Data is in bytes.
    granted_units = _quantity(null=True)
    granted_sms = _quantity(null=True)
    granted_data = _quantity(null=True)
    used_units = _quantity()
    used_sms = _quantity()
    used_data = _quantity()
    eu_used_kb = models.BigIntegerField(default=0)

    objects = HoldingQuerySet.as_manager()

    class Meta:
        verbose_name = _("package")
        verbose_name_plural = _("packages")
        indexes = (
            models.Index(
                fields=["outcome"],
                condition=~models.Q(outcome__in=["open", "ended", "renewed"]),
                name="holding_rare_outcome",
            ),
        )
        constraints = (
            models.UniqueConstraint(fields=["line", "number"], name="one_holding_per_number"),
            models.UniqueConstraint(
                fields=["line", "request_key"], condition=~models.Q(request_key=""), name="bought_once_per_request"
            ),
            *(
                models.CheckConstraint(
                    condition=models.Q(**{f"used_{measure}__range": (0, models.F(f"granted_{measure}"))}),
                    name=f"{measure}_within_allowance",
                )
                for measure in Measure
            ),
        )

    def __str__(self) -> str:
        return self.package

    @property
    def last_day(self) -> date | None:
        return last_day_before(self.ends_at) if self.ends_at else None

    def as_held(self) -> Held:
        return Held(
            number=self.number,
            package=self.package,
            starts_at=self.starts_at,
            ends_at=self.ends_at,
            period_ends_at=self.period_ends_at,
            granted={measure: getattr(self, f"granted_{measure}") for measure in Measure},
            used={measure: getattr(self, f"used_{measure}") for measure in Measure},
            eu_used_kb=self.eu_used_kb,
            parent=self.parent,
            is_addition=self.is_addition,
            stopped_at=self.stopped_at,
        )

    @staticmethod
    def columns_of(held: Held) -> dict[str, Any]:
        """The fields that `as_held` reads."""
        columns = held._asdict()
        del columns["granted"], columns["used"], columns["reserved"]
        for measure in Measure:
            columns[f"granted_{measure}"] = held.granted.get(measure, Decimal(0))
            columns[f"used_{measure}"] = held.used.get(measure, Decimal(0))
        return columns
