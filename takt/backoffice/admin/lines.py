"""A line's page. The customer's page repeats its actions and where it stands."""

from typing import Any

from django.contrib import admin
from django.db.models import Q, QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from takt.accounts import sims
from takt.accounts.models import Block, Event, Identification, Line, LineState, Message
from takt.accounts.models.line import Barring
from takt.backoffice import search
from takt.backoffice.admin import blocks, contracts, credit, customers, details, joining, limits, packages, succession
from takt.backoffice.admin.automatic_top_ups import SwitchOff
from takt.backoffice.admin.documents import DownloadStatement
from takt.backoffice.admin.proofs import RequestProof
from takt.backoffice.kit import cells, columns
from takt.backoffice.kit.admins import ReadOnlyAdmin
from takt.backoffice.kit.columns import Column, Visit
from takt.backoffice.kit.filters import BrandFilter
from takt.backoffice.kit.panels import Link, Panel
from takt.backoffice.kit.permissions import may
from takt.billing.calendar import up_to_date
from takt.billing.models import AutoTopUp, Dispute, Entry, Holding, Invoice, Order, UsageRecord
from takt.billing.overview import AllowanceLeft, Overview, RunningPackage, overview
from takt.billing.payments.accounts import account_of, balance_of
from takt.cards.models import Payment as CardPayment
from takt.core import formats
from takt.outbox.models import Delivery
from takt.roaming.models import FairUseCase, Flag, Proof, ProofRequest
from takt.tariffs.descriptions import allowance_label
from takt.tariffs.labels import localised
from takt.tariffs.schema import Measure, Package

STATE = columns.state({LineState.ACTIVE: "success", LineState.PENDING: "info", LineState.PASSIVE: "warning"})


def _tariff(line: Line, visit: Visit) -> str:
    return localised(visit.catalogue(line.brand).tariffs[line.tariff].name)


@admin.register(Line)
class LineAdmin(ReadOnlyAdmin):
    list_columns = (
        Column(_("Number"), lambda line, _visit: cells.unbroken(str(line)), "msisdn"),
        "customer",
        columns.BRAND,
        Column(_("Tariff"), _tariff),
        "payment",
        STATE,
        Column(_("Balance"), lambda line, _visit: line.balance.total, is_figure=True),
        "valid_until",
    )
    row_menus = {
        _("Caller"): (details.CheckPassword, details.CheckPuk, details.SetPassword, customers.GivePasswordLink),
        _("Packages and settings"): (
            *(packages.BuyPackage, packages.StopPackage, packages.ResumePackage),
            *(details.SetBarrings, details.SetVisibility, details.ChangeContact, details.ReportFault),
            *(limits.SetSpendingLimits, limits.LiftLimit, limits.AcceptPriceAbroad, limits.SetRoamingWelcome),
        ),
        _("Money"): (
            *(limits.RedeemVoucher, credit.GiveGoodwill, credit.MoveCredit, credit.RequestPayout),
            *(SwitchOff, DownloadStatement),
        ),
        _("SIM and blocks"): (
            *(blocks.ReportLoss, blocks.ReportFound, blocks.ReplaceSim),
            *(blocks.BlockLine, blocks.LiftBlock, RequestProof),
        ),
        _("Contract"): (
            *(contracts.Switch, joining.Convert, contracts.Reactivate, contracts.PortIn, contracts.PortOut),
            succession.RequestHandover,
        ),
        _("End"): (
            *(contracts.Terminate, contracts.TerminateForCause, contracts.WithdrawFromContract),
            *(contracts.GiveNotice, contracts.TerminateByOperator, contracts.DoNotExtend),
            *(succession.ReportDeath, succession.ReportInsolvency),
        ),
    }
    ordering = ("msisdn", "-pk")
    list_select_related = ("customer", "balance")
    page_select_related = ("customer__user", "account")
    list_filter = (BrandFilter, "payment", "state")
    search_fields = ("msisdn",)
    search_help_text = _("Number, name, e-mail or customer number")

    def get_search_results(self, request: HttpRequest, rows: QuerySet[Any], term: str) -> tuple[QuerySet[Any], bool]:
        return (rows.filter(search.lines(term)) if term.strip() else rows), False

    def visible_row(self, request: HttpRequest, object_id: str) -> Line:
        """Which actions fit depends on what the calendar has done."""
        return up_to_date(super().visible_row(request, object_id), timezone.now())

    def heading(self, row: Line) -> str:
        return f"{row} · {row.customer.name}"

    def standing(self, row: Line, visit: Visit, *beside: Panel) -> list[Panel | None]:
        """Credit, contract, blocks, pending orders and packages."""
        standing = overview(row, visit.now)
        return [
            _credit(standing),
            _contract(standing, visit),
            *beside,
            self.related(Block, visit, Q(ends_at=None), hide_empty=True, line=row),
            self.related(Order, visit, Q(closed_at=None), hide_empty=True, line=row),
            _packages(standing),
        ]

    def panels(self, row: Line, visit: Visit) -> list[Panel | None]:
        return [
            *self.standing(row, visit, _holder(row, visit)),
            self.related(Identification, visit, Q(state="waiting"), hide_empty=True, customer=row.customer),
            _settings(row),
            *self.related_if_any((AutoTopUp, Dispute, FairUseCase, Flag, ProofRequest, Proof), visit, line=row),
            self.related(Invoice, visit, most=3, hide_empty=True, account=row.account) if row.account else None,
            self.related(CardPayment, visit, most=5, hide_empty=True, line=row),
            self.related(Delivery, visit, Q(state="failed"), hide_empty=True, line=row),
            self.related(UsageRecord, visit, line=row),
            *(self.related(model, visit, most=5, line=row) for model in (Entry, Message, Event)),
            self.related(Order, visit, ~Q(closed_at=None), most=5, hide_empty=True, line=row),
        ]


def _credit(standing: Overview) -> Panel:
    line = standing.line
    if not line.is_prepaid:
        notes = [_("Payments less all that is booked. Below zero, the customer owes it.")]
        facts = [(_("Balance"), balance_of(account_of(line).pk)), (_("Billing account"), line.account)]
        return Panel(_("Postpaid account"), facts, notes=notes, is_wide=False)
    rows = [
        (_("Balance"), standing.balance),
        (pgettext("staff", "Paid credit"), standing.paid),
        (_("Bonus credit"), standing.bonus),
        (_("Valid until"), line.valid_until),
        (_("Last top-up"), line.last_top_up_on),
    ]
    return Panel(_("Credit"), rows, is_wide=False)


def _contract(standing: Overview, visit: Visit) -> Panel:
    line = standing.line
    rows: list[tuple[object, object]] = [
        (_("State"), STATE.cell(line, visit)),
        (_("Brand"), standing.catalogue.name),
        (_("Tariff"), f"{localised(standing.tariff.name)} ({line.get_payment_display()})"),
        (pgettext("staff", "Customer since"), line.customer_since),
        (_("SIM card"), sims.current(line)),
    ]
    dates = [
        (_("Minimum term until"), line.minimum_term_until),
        (_("Last day of the contract"), line.ends_on),
        (_("Passive until"), line.passive_until),
        (_("Cannot be extended"), line.is_final),
    ]
    rows += [(label, value) for label, value in dates if value]
    return Panel(_("Contract"), rows, is_wide=False)


def _holder(line: Line, visit: Visit) -> Panel:
    customer = line.customer
    rows: list[tuple[object, object]] = [(_("Name"), customers.name_of(customer))]
    if may(visit.request, "accounts.view_customer"):
        rows += [(_("Date of birth"), customer.birth_date), (_("E-mail"), customer.email)]
        rows += [(column.heading, column.cell(customer, visit)) for column in (customers.NUMBER, customers.PORTAL)]
    return Panel(_("Customer"), rows, is_wide=False)


def _settings(line: Line) -> Panel:
    rows = [
        (_("Barred"), ", ".join(str(Barring(barring).label) for barring in line.barrings)),
        (_("Withholds its number"), line.withholds_number),
        (_("Listed in the directory"), line.is_in_directory),
    ]
    return Panel(_("Settings"), rows)


def _packages(standing: Overview) -> Panel:
    rows: list[tuple[object, ...]] = [
        (localised(running.package.name), _remaining(running), running.last_day, _outlook(running))
        for running in standing.packages
    ]
    waiting = cells.badge(Holding.Outcome.WAITING.label, "warning")
    rows += [(localised(package.name), None, None, waiting) for package in standing.waiting.values()]
    return Panel(
        _("Running packages"),
        rows,
        header=[_("Package"), _("What is left"), _("Last day"), _("State")],
        notes=[_("Mobile data is stopped.")] if standing.data_is_stopped else [],
        links=[Link(_("Show all"), cells.url_of(Holding, line=standing.line.pk))],
        if_empty=_("No package is running."),
    )


def _remaining(running: RunningPackage) -> str:
    texts = [_allowance(allowance, running.package) for allowance in running.allowances]
    if running.eu_share:
        texts.append(gettext("EU data volume: %(left)s left") % {"left": formats.volume(running.eu_share.left_bytes)})
    return cells.stacked(texts)


def _allowance(allowance: AllowanceLeft, package: Package) -> str:
    what = allowance_label(allowance.measure, package.allowances[allowance.measure])
    size = formats.volume if allowance.measure is Measure.DATA else formats.number
    if allowance.left is None or allowance.granted is None:
        return gettext("%(what)s: unlimited, %(used)s used") % {"what": what, "used": size(allowance.used)}
    values = {"what": what, "left": size(allowance.left), "granted": size(allowance.granted)}
    return cells.meter(allowance.left, allowance.granted, gettext("%(what)s: %(left)s of %(granted)s") % values)


def _outlook(running: RunningPackage) -> str:
    if running.renewal_at_risk:
        badges = [cells.badge(_("too little credit to renew"), "warning")]
    elif running.renews or running.package.kind == "tariff":
        badges = [cells.badge(_("renews"), "success")]
    else:
        badges = [cells.badge(_("does not renew"))] if running.last_day else []
    return cells.stacked([*badges, cells.badge(_("throttled"), "warning")] if running.is_throttled else badges)
