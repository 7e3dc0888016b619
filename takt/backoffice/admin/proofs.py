"""Proof of a stable link to Austria (rule F6): asking for it, and deciding on it."""

from django import forms
from django.contrib import admin
from django.db.models import Q
from django.http import FileResponse, HttpRequest, HttpResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from unfold.widgets import UnfoldBooleanWidget

from takt.accounts.models import Line
from takt.backoffice.admin import customers
from takt.backoffice.kit import asking, cells, columns
from takt.backoffice.kit.actions import Action
from takt.backoffice.kit.admins import LineRowsAdmin, View
from takt.backoffice.kit.columns import Column, Visit
from takt.backoffice.kit.costless import Costless
from takt.backoffice.kit.downloads import download
from takt.backoffice.kit.fields import ReasonField
from takt.backoffice.kit.panels import Link
from takt.backoffice.models import Right
from takt.roaming import proofs
from takt.roaming.models import FairUseCase, Proof, ProofRequest


class RequestProof(Costless[Line | FairUseCase]):
    slug = "request-proof"
    title = _("Ask for proof")
    icon = "contact_mail"
    right = Right.REVIEW_FAIR_USE
    success = _("The customer has been asked for proof.")

    surcharge = forms.BooleanField(
        label=_("Surcharge usage in Zone EU until the proof is accepted"),
        help_text=_("Only at sign-up."),
        required=False,
        widget=UnfoldBooleanWidget,
    )

    @classmethod
    def is_offered(cls, target: Line | FairUseCase, visit: Visit) -> bool:
        line = _line_of(target)
        is_new = visit.now <= line.activated_at + proofs.SIGN_UP
        return (is_new or asking.has(FairUseCase, Q(closed_on=None), line=line)) and not proofs.open_request(line)

    def consequence(self) -> str:
        return gettext(
            "The customer gets a message that asks for proof of a stable link to Austria. "
            "This is allowed at sign-up, and after a fair-use warning."
        )

    def carry_out(self, surcharge: bool) -> None:
        proofs.request_proof(_line_of(self.target), surcharge=surcharge, **self.stamp)


def _line_of(target: Line | FairUseCase) -> Line:
    return target if isinstance(target, Line) else target.line


class AcceptProof(Costless[Proof]):
    slug = "accept"
    title = _("Accept proof")
    icon = "check"
    right = Right.REVIEW_FAIR_USE
    success = _("The proof is accepted.")

    @classmethod
    def is_offered(cls, target: Proof, visit: Visit) -> bool:
        return target.state == Proof.State.WAITING

    def consequence(self) -> str:
        return gettext(
            "This settles the request for proof, and ends a surcharge that came with it. The customer is told."
        )

    def carry_out(self) -> None:
        proofs.decide_proof(self.target, accept=True, **self.stamp)


class RejectProof(Action[Proof]):
    slug = "reject"
    title = _("Reject proof")
    icon = "close"
    right = Right.REVIEW_FAIR_USE
    is_dangerous = True

    reason = ReasonField(help_text=_("The customer reads this."))

    @classmethod
    def is_offered(cls, target: Proof, visit: Visit) -> bool:
        return AcceptProof.is_offered(target, visit)

    def consequence(self) -> str:
        return gettext("The customer is told why, and can send another document.")

    def perform(self, reason: str) -> HttpResponse:
        proofs.decide_proof(self.target, accept=False, reason=reason, at=self.at, by=self.by)
        return self.done(gettext("The proof is rejected."), self.target)


@admin.register(Proof)
class ProofAdmin(LineRowsAdmin):
    list_columns = (
        "uploaded_at",
        "line",
        columns.CUSTOMER,
        "kind",
        columns.state(
            {Proof.State.WAITING: "warning", Proof.State.ACCEPTED: "success", Proof.State.REJECTED: "danger"}
        ),
    )
    more_facts = (
        Column(_("Address"), lambda proof, visit: customers.ADDRESS.value(proof.line.customer, visit)),
        "reason",
    )
    row_actions = (AcceptProof, RejectProof)
    waiting = Q(state=Proof.State.WAITING)
    ordering = ("uploaded_at", "pk")
    list_select_related = ("line__customer",)

    def row_views(self) -> dict[str, View]:
        return super().row_views() | {"file": self.file_view}

    def links(self, row: Proof) -> list[Link]:
        return [Link(_("Download document"), cells.url_of(row, "file"), "download")]

    def file_view(self, request: HttpRequest, object_id: str) -> FileResponse:
        proof = self.visible_row(request, object_id)
        return download(proof.file, f"proof-{proof.pk}")


@admin.register(ProofRequest)
class ProofRequestAdmin(LineRowsAdmin):
    list_columns = ("requested_at", "line", "at_sign_up", "surcharged", "accepted_at")
