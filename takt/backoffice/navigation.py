"""The sidebar, whose counted entries are also the start page's. Each member of staff sees what they may open."""

from typing import Any, NamedTuple

from django.contrib import admin
from django.contrib.auth.models import Group
from django.db.models import Model, Q
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from takt.accounts.models import (
    ApiKey,
    BillingAccount,
    Customer,
    Event,
    Identification,
    Line,
    Message,
    NetworkOrder,
    PoolNumber,
    Sim,
    User,
)
from takt.backoffice.admin.orders import TOPICS, OrderAdmin
from takt.backoffice.kit import asking
from takt.backoffice.kit.admins import ReadOnlyAdmin
from takt.backoffice.kit.cells import url_of
from takt.backoffice.kit.filters import ParkedFilter
from takt.backoffice.models import StaffAction, TrafficView
from takt.bank.models import Instruction, Movement, PaymentFile, Statement
from takt.billing.models import (
    AutoTopUp,
    ChargingSession,
    Correction,
    Debit,
    DepositRate,
    Dispute,
    Entry,
    HeldRecord,
    Holding,
    ImportRun,
    IndexLink,
    Invoice,
    Notice,
    OpenItem,
    Order,
    Outage,
    Payment,
    Payout,
    PriceIndex,
    Rerating,
    Security,
    Terms,
    TopUp,
    Upload,
    UsageRecord,
    VoucherBatch,
)
from takt.cards.models import Payment as CardPayment
from takt.outbox.models import Delivery
from takt.roaming.models import FairUseCase, Flag, Proof, ProofRequest
from takt.tariffs.models import CatalogueDraft, CatalogueVersion, ServiceNumber


class Item(NamedTuple):
    model: type[Model]
    title: StrOrPromise
    icon: str
    part: tuple[str, Q] | None = None
    """For a queue that is a part of its list: the query that shows it, and its rows."""


def _orders(topic: str, icon: str) -> Item:
    title, rows = TOPICS[topic]
    return Item(Order, title, icon, (f"?topic={topic}", rows & OrderAdmin.waiting))


QUEUES = (
    Item(Identification, _("Identifications"), "id_card"),
    _orders("applications", "person_add"),
    _orders("payouts", "approval"),
    _orders("other", "assignment"),
    Item(Dispute, _("Objections"), "feedback"),
    Item(BillingAccount, _("Parked invoices"), "running_with_errors", ("?parked=yes", ParkedFilter.ROWS)),
    Item(HeldRecord, _("Held records"), "pause_circle"),
    Item(Movement, _("Unmatched payments"), "help_center"),
    Item(Instruction, _("Not confirmed by the bank"), "pending"),
    Item(CardPayment, _("Card payments"), "credit_card"),
    Item(Delivery, _("Failed deliveries"), "sms_failed"),
    Item(FairUseCase, _("Fair-use cases"), "travel_explore"),
    Item(Flag, _("Flags"), "flag"),
    Item(Proof, _("Proofs"), "verified_user"),
)
GROUPS = {
    _("Customers"): (
        Item(Line, _("Lines"), "smartphone"),
        Item(Customer, _("Customers"), "person"),
    ),
    _("To do"): QUEUES,
    _("Invoices"): (
        Item(BillingAccount, _("Billing accounts"), "account_box"),
        Item(Invoice, _("Invoices"), "receipt_long"),
        Item(OpenItem, _("Open items"), "hourglass_top"),
        Item(Outage, _("Outages"), "signal_disconnected"),
    ),
    _("Money"): (
        Item(Entry, _("Ledger"), "account_balance"),
        Item(TopUp, _("Top-ups"), "add_card"),
        Item(AutoTopUp, _("Automatic top-ups"), "autorenew"),
        Item(Payment, _("Payments"), "euro"),
        Item(Debit, _("Direct debits"), "sync_alt"),
        Item(Payout, _("Payouts"), "payments"),
        Item(Security, _("Securities"), "shield"),
        Item(Holding, _("Packages"), "package_2"),
    ),
    _("Bank"): (
        Item(PaymentFile, _("SEPA files"), "outbox"),
        Item(Statement, _("Bank statements"), "move_to_inbox"),
    ),
    _("Traffic"): (
        Item(UsageRecord, _("Usage records"), "call"),
        Item(ImportRun, _("Imports"), "upload_file"),
        Item(Upload, _("Uploads"), "upload"),
        Item(ChargingSession, _("Online sessions"), "network_check"),
        Item(Correction, _("Corrections"), "difference"),
    ),
    _("Prices"): (
        Item(CatalogueVersion, _("Catalogue"), "menu_book"),
        Item(CatalogueDraft, _("Price changes"), "edit_note"),
        Item(Rerating, _("Re-rating"), "calculate"),
        Item(ServiceNumber, _("Service numbers"), "dialpad"),
    ),
    _("Terms"): (
        Item(Notice, _("Notices of changes"), "campaign"),
        Item(Terms, _("Editions"), "gavel"),
        Item(PriceIndex, _("Price indices"), "monitoring"),
        Item(IndexLink, _("Index-linked fees"), "trending_up"),
        Item(DepositRate, _("Interest on deposits"), "percent"),
    ),
    _("Stock"): (
        Item(Sim, _("SIM cards"), "sim_card"),
        Item(PoolNumber, _("Number pool"), "tag"),
        Item(VoucherBatch, _("Vouchers"), "confirmation_number"),
    ),
    _("History"): (
        Item(Event, _("Audit trail"), "history"),
        Item(StaffAction, _("Actions without a line"), "manage_history"),
        Item(TrafficView, _("Looks at traffic data"), "visibility"),
        Item(NetworkOrder, _("Network orders"), "cell_tower"),
        Item(Message, _("Messages"), "sms"),
        Item(ProofRequest, _("Requests for proof"), "contact_mail"),
    ),
    _("Administration"): (
        Item(User, _("Staff"), "badge"),
        Item(Group, _("Groups"), "group"),
        Item(ApiKey, _("API keys"), "key"),
    ),
}
_ALWAYS_OPEN = 2


def sidebar(request: HttpRequest) -> list[dict[str, Any]]:
    index = reverse("admin:index")
    start = {"title": gettext("Start"), "icon": "home", "link": index, "active": request.path == index}
    groups: list[dict[str, Any]] = [
        {"title": str(title), "items": _entries(items, request), "collapsible": position >= _ALWAYS_OPEN}
        for position, (title, items) in enumerate(GROUPS.items())
    ]
    queues = [entry for group in groups for entry in group["items"] if "waiting" in entry]
    for entry, count in zip(queues, asking.counts([entry.pop("waiting") for entry in queues]), strict=True):
        entry |= {"badge": count, "badge_variant": "warning"}
    return [{"items": [start]}, *(group for group in groups if group["items"])]


def _entries(items: tuple[Item, ...], request: HttpRequest) -> list[dict[str, Any]]:
    entries = []
    for item in items:
        model_admin = admin.site.get_model_admin(item.model)
        if not model_admin.has_view_permission(request):
            continue
        is_queue = isinstance(model_admin, ReadOnlyAdmin) and model_admin.is_counted
        query, waiting = item.part or ("", getattr(model_admin, "waiting", None) if is_queue else None)
        link = url_of(item.model) + query
        is_active = request.get_full_path() == link if query else request.path.startswith(link)
        entry: dict[str, Any] = {"title": str(item.title), "icon": item.icon, "link": link, "active": is_active}
        if waiting:
            entry["waiting"] = (item.model, waiting)
        entries.append(entry)
    return entries
