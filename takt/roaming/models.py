from pathlib import PurePath
from uuid import uuid4

from django.db import models
from django.utils.translation import gettext_lazy as _

from takt.accounts.models import Line
from takt.tariffs.labels import SERVICES_IN_A_SENTENCE


class DailyUse(models.Model):
    """A line's totals for one day, which is all that fair use looks at. "Home" is anywhere but Zone EU (rule F1)."""

    line = models.ForeignKey(Line, models.PROTECT, related_name="+", db_index=False)
    day = models.DateField()
    records_home = models.IntegerField(default=0)
    records_eu = models.IntegerField(default=0)
    seconds_home = models.BigIntegerField(default=0)
    seconds_eu = models.BigIntegerField(default=0)
    sms_home = models.IntegerField(default=0)
    sms_eu = models.IntegerField(default=0)
    bytes_home = models.BigIntegerField(default=0)
    bytes_eu = models.BigIntegerField(default=0)
    # Null on a day without records. It lets fair use count days in the index alone, and seldom changes, so that
    # adding to a day's totals still leaves the index as it is.
    is_roaming_day = models.GeneratedField(
        expression=models.Case(models.When(records_home__gt=0, then=False), models.When(records_eu__gt=0, then=True)),
        output_field=models.BooleanField(null=True),
        db_persist=True,
    )

    class Meta:
        constraints = (
            models.UniqueConstraint(
                fields=["line", "day"], include=["is_roaming_day"], name="one_total_per_line_and_day"
            ),
        )

    def __str__(self) -> str:
        return f"{self.line_id} {self.day}"


class Traveller(models.Model):
    """A line that has been abroad: where it was last seen, and when fair use next looks at it."""

    line = models.OneToOneField(Line, models.PROTECT, primary_key=True, related_name="traveller")
    country = models.CharField(max_length=2)
    seen_at = models.DateTimeField()
    check_on = models.DateField(null=True)

    def __str__(self) -> str:
        return f"{self.line_id} {self.country}"


class FairUseCase(models.Model):
    """One service of one line, from its warning to its end (rules F2 to F4)."""

    class State(models.TextChoices):
        OBSERVED = "observed", _("warned")
        CLEARED = "cleared", _("cleared")
        SURCHARGED = "surcharged", _("surcharged")
        ENDED = "ended", _("surcharge ended")

    line = models.ForeignKey(Line, models.PROTECT, related_name="fair_use_cases", verbose_name=_("line"))
    service = models.CharField(
        _("service"), max_length=8, choices=[(key.value, label) for key, label in SERVICES_IN_A_SENTENCE.items()]
    )
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.OBSERVED)
    warned_on = models.DateField(_("warned on"))
    closed_on = models.DateField(_("closed on"), null=True, blank=True)

    class Meta:
        verbose_name = _("fair-use case")
        verbose_name_plural = _("fair-use cases")
        constraints = (
            models.UniqueConstraint(
                fields=["line", "service"], condition=models.Q(closed_on=None), name="one_open_case_per_service"
            ),
        )

    def __str__(self) -> str:
        return f"{self.line}: {self.get_service_display()}"


class Flag(models.Model):
    """A pattern that staff should look at. It charges nothing by itself (rules F5, S8)."""

    class Kind(models.TextChoices):
        DORMANT = "dormant", _("long inactivity, then roaming alone")
        IN_TURN = "in_turn", _("several SIM cards roaming in turn")
        GATEWAY = "gateway", _("traffic like that of a gateway")
        REVENUE_SHARE = "revenue_share", _("calls that look made for revenue share")

    line = models.ForeignKey(Line, models.PROTECT, related_name="flags", verbose_name=_("line"))
    kind = models.CharField(_("pattern"), max_length=20, choices=Kind)
    raised_on = models.DateField(_("raised on"))
    closed_on = models.DateField(_("closed on"), null=True, blank=True)
    note = models.TextField(_("note"), blank=True)

    class Meta:
        verbose_name = _("flagged line")
        verbose_name_plural = _("flagged lines")
        constraints = (
            models.UniqueConstraint(
                fields=["line", "kind"], condition=models.Q(closed_on=None), name="one_open_flag_per_kind"
            ),
        )

    def __str__(self) -> str:
        return f"{self.line}: {self.get_kind_display()}"


def _proof_path(_proof: "Proof", name: str) -> str:
    return f"proofs/{uuid4().hex}{PurePath(name).suffix}"


class ProofRequest(models.Model):
    """Staff ask for proof of a stable link to Austria (rule F6)."""

    line = models.ForeignKey(Line, models.PROTECT, related_name="proof_requests", verbose_name=_("line"))
    requested_at = models.DateTimeField(_("requested at"))
    at_sign_up = models.BooleanField(_("asked for at sign-up"))
    surcharged = models.BooleanField(_("surcharged until accepted"), default=False)
    accepted_at = models.DateTimeField(_("accepted at"), null=True, blank=True)

    class Meta:
        verbose_name = _("request for proof")
        verbose_name_plural = _("requests for proof")
        constraints = (
            models.UniqueConstraint(fields=["line"], condition=models.Q(accepted_at=None), name="one_open_request"),
            models.CheckConstraint(
                condition=models.Q(at_sign_up=True) | models.Q(surcharged=False), name="surcharged_only_from_sign_up"
            ),
        )

    def __str__(self) -> str:
        return str(self.line)


class Proof(models.Model):
    class Kind(models.TextChoices):
        RESIDENCE = "residence", _("residence registration")
        STUDY = "study", _("proof of study")
        EMPLOYMENT = "employment", _("proof of employment")
        REGISTER = "register", _("extract from the company register")
        PLACE_OF_BUSINESS = "place_of_business", _("proof of the place of business")

    class State(models.TextChoices):
        WAITING = "waiting", _("waiting for review")
        ACCEPTED = "accepted", _("accepted")
        REJECTED = "rejected", _("rejected")

    line = models.ForeignKey(Line, models.PROTECT, related_name="proofs", verbose_name=_("line"))
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    file = models.FileField(_("file"), upload_to=_proof_path)
    uploaded_at = models.DateTimeField(_("uploaded at"))
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.WAITING)
    reason = models.TextField(_("reason"), blank=True)

    class Meta:
        verbose_name = _("proof of a link to Austria")
        verbose_name_plural = _("proofs of a link to Austria")
        indexes = (models.Index(fields=["uploaded_at"], condition=models.Q(state="waiting"), name="proof_waiting"),)

    def __str__(self) -> str:
        return f"{self.line}: {self.get_kind_display()}"
