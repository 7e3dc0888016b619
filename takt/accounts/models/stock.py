"""SIM cards and numbers, and who held which."""

from django.contrib.postgres.constraints import ExclusionConstraint
from django.contrib.postgres.fields import DateTimeRangeField, RangeOperators
from django.db import models
from django.db.models.functions import Upper
from django.utils.translation import gettext_lazy as _

from takt.accounts.models.line import Line
from takt.accounts.spelling import index_of_parts
from takt.core.db import money_field


class Sim(models.Model):
    class State(models.TextChoices):
        STOCK = "stock", _("in stock")
        SOLD = "sold", _("sold")
        ACTIVE = "active", _("in use")
        REPLACED = "replaced", _("replaced")
        DEACTIVATED = "deactivated", _("deactivated")

    iccid = models.CharField(_("SIM number"), max_length=22, unique=True)
    imsi = models.CharField(_("IMSI"), max_length=15, blank=True)
    puk = models.CharField(_("PUK, hashed"), max_length=64, blank=True)
    batch = models.CharField(_("batch"), max_length=100, blank=True)
    is_free = models.BooleanField(_("given away"), default=False)
    start_credit = money_field(_("start credit"), default=0)
    state = models.CharField(_("state"), max_length=12, choices=State, default=State.STOCK)
    sold_on = models.DateField(_("sold on"), null=True, blank=True)
    line = models.ForeignKey(Line, models.PROTECT, null=True, blank=True, related_name="sims", verbose_name=_("line"))

    class Meta:
        verbose_name = _("SIM card")
        verbose_name_plural = _("SIM cards")
        indexes = (
            index_of_parts(Upper("iccid"), Upper("imsi"), Upper("batch"), name="sim_search"),
            models.Index(fields=["state"], name="sim_state"),
        )
        constraints = (
            models.UniqueConstraint(fields=["imsi"], condition=~models.Q(imsi=""), name="one_sim_per_imsi"),
            models.UniqueConstraint(
                fields=["line"], condition=models.Q(state="active"), name="one_sim_in_use_per_line"
            ),
        )

    def __str__(self) -> str:
        return self.iccid


class PoolNumber(models.Model):
    """One of the operator's own numbers."""

    msisdn = models.CharField(_("number"), max_length=16, unique=True)
    free_from = models.DateField(
        _("free from"), null=True, blank=True, db_index=True, help_text=_("Empty while in use")
    )

    class Meta:
        verbose_name = _("number in the pool")
        verbose_name_plural = _("number pool")
        indexes = (index_of_parts("msisdn", name="pool_search"),)

    def __str__(self) -> str:
        return self.msisdn


class Tenure(models.Model):
    """The time for which a line held a number. A late record goes to whoever held it then."""

    line = models.ForeignKey(Line, models.PROTECT, related_name="tenures")
    msisdn = models.CharField(max_length=16)
    starts_at = models.DateTimeField()
    ends_at = models.DateTimeField(null=True)

    class Meta:
        indexes = (models.Index(fields=["msisdn"], name="tenure_msisdn"),)
        constraints = (
            ExclusionConstraint(
                name="one_holder_of_a_number_at_a_time",
                expressions=[
                    ("msisdn", RangeOperators.EQUAL),
                    (
                        models.Func("starts_at", "ends_at", function="TSTZRANGE", output_field=DateTimeRangeField()),
                        RangeOperators.OVERLAPS,
                    ),
                ],
            ),
        )

    def __str__(self) -> str:
        return self.msisdn
