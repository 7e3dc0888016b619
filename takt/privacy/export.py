"""All of a customer's data as one ZIP file (rule D3)."""

import json
import shutil
import zipfile
from collections.abc import Iterable, Iterator
from datetime import datetime
from pathlib import PurePath
from tempfile import TemporaryFile
from typing import IO, Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import Model, QuerySet

from takt.accounts import trail
from takt.accounts.messages import text_of
from takt.accounts.models import Customer, Document, FormerTariff, Line, Token, User
from takt.billing.contracts.decisions import orders_of
from takt.billing.ledger.statement import entries_of
from takt.billing.models import (
    AutoTopUp,
    Balance,
    CallSettings,
    DataSpend,
    Debit,
    FeePeriod,
    IndexLink,
    Invoice,
    Mandate,
    OpenItem,
    Outage,
    Payment,
    Security,
    SpendingLimit,
)
from takt.billing.usage import history
from takt.cards.methods import methods_of
from takt.cards.models import Payment as CardPayment
from takt.documents.invoices import invoice_pdf
from takt.roaming.models import DailyUse, Proof, Traveller
from takt.tariffs.catalogue.shelf import Shelf

_LEFT_OUT = frozenset(
    {
        *("service_password", "puk", "digest", "password_digest", "request_key", "key", "file", "reference"),
        *("return_url", "checkout_reference", "checkout_url", "search_text"),
        *("by", "ordered_by", "decided_by", "recorded_by"),  # These name members of staff.
    }
)
NOT_EXPORTED = {
    model: reason
    for reason, models in {
        "it restates the ledger or an invoice": (
            *("billing.Posting", "billing.InvoicedEntry", "billing.MonthlyFee", "billing.Allocation"),
            *("billing.Correction", "billing.ReratedLine", "bank.Instruction"),
        ),
        "it carries out something that is exported": (
            *("accounts.NetworkOrder", "outbox.Delivery", "billing.TopUpRequest", "billing.ChargingSession"),
        ),
        "it is not yet known to be right; once it is booked, it is among the usage": ("billing.HeldRecord",),
        "it may name another payer; the amount is among the payments": ("bank.Movement", "bank.Refund"),
        "it is a secret or a provider's handle": (
            *("billing.Voucher", "cards.Payer", "accounts.OneTimeCode"),
            *("otp_totp.TOTPDevice", "otp_static.StaticDevice", "otp_static.StaticToken"),
        ),
        "it is about staff or the demo": (
            *("admin.LogEntry", "backoffice.TrafficView", "cards.DemoCustomer", "cards.SandboxDecision"),
        ),
    }.items()
    for model in models
}
"""The tables that lead to a customer and are left out on purpose, and why."""


def export(customer: Customer, *, at: datetime, by: str) -> IO[bytes]:
    """A temporary file, positioned at its start. Other people's numbers are shown as on the statement (rule D1)."""
    target = TemporaryFile()  # noqa: SIM115 - the caller's to close
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, rows in _tables(customer):
            _write(archive, f"{name}.json", rows)
        for line in customer.lines.order_by("pk"):
            trail.record(line, "data_exported", at=at, by=by, clause="EU 2016/679 Art. 15, 20")
            for name, rows in _tables_of_line(line):
                _write(archive, f"line-{line.pk}/{name}.json", rows)
        for invoice in Invoice.objects.filter(account__customer=customer).order_by("pk"):
            archive.writestr(f"invoices/{invoice.number}.pdf", invoice_pdf(invoice))
        uploads: list[Document | Proof] = [*customer.documents.all(), *Proof.objects.filter(line__customer=customer)]
        for upload in uploads:
            name = (
                f"uploads/{upload._meta.model_name}-{upload.kind}-{upload.pk}{PurePath(str(upload.file.name)).suffix}"
            )
            with upload.file.open("rb") as source, archive.open(name, "w") as member:
                shutil.copyfileobj(source, member)
    target.seek(0)
    return target


Rows = Iterable[dict[str, Any]]


def _tables(customer: Customer) -> Iterator[tuple[str, Rows]]:
    yield "customer", _rows(Customer.objects.filter(pk=customer.pk))
    yield "lines", _rows(customer.lines.all())
    yield "identifications", _rows(customer.identifications.all())
    yield "login", map(dict, User.objects.filter(customer=customer).values("date_joined", "last_login"))
    yield "api-tokens", _rows(Token.objects.filter(user__customer=customer))
    yield "saved-payment-methods", _rows(methods_of(customer))
    yield "card-payments", _rows(CardPayment.objects.filter(customer=customer))
    yield "billing-accounts", _rows(customer.accounts.all())
    for name, model in (
        ("mandates", Mandate),
        ("debits", Debit),
        ("payments", Payment),
        ("securities", Security),
        ("open-items", OpenItem),
    ):
        yield name, _rows(model._default_manager.filter(account__customer=customer))


def _tables_of_line(line: Line) -> Iterator[tuple[str, Rows]]:
    related = ("sims", "tenures", "blocks", "holdings", "top_ups", "payouts", "disputes", "events")
    for name in (*related, "fair_use_cases", "flags", "proof_requests", "proofs"):
        yield name.replace("_", "-"), _rows(getattr(line, name).all())
    for name, model in (
        ("balance", Balance),
        ("former-tariffs", FormerTariff),
        ("fee-periods", FeePeriod),
        ("index-link", IndexLink),
        ("outages", Outage),
        ("data-costs", DataSpend),
        ("call-settings", CallSettings),
        ("spending-limits", SpendingLimit),
        ("daily-totals", DailyUse),
        ("whereabouts", Traveller),
    ):
        yield name, _rows(model._default_manager.filter(line=line))
    yield "automatic-top-up", _rows(AutoTopUp.objects.filter(line=line), "method")  # the provider's handle
    yield "orders", _rows(orders_of(line))
    yield "ledger", entries_of(line).values("at", "kind", "subject", "reason", "change").iterator()  # type: ignore[misc]
    yield (
        "messages",
        ({"at": m.at, "kind": m.kind, "text": text_of(m)} for m in line.messages.order_by("pk").iterator()),
    )
    yield "usage", _usage(line)


def _rows(rows: QuerySet[Any, Model], *without: str) -> Rows:
    names = [field.attname for field in rows.model._meta.concrete_fields if field.name not in {*_LEFT_OUT, *without}]
    return rows.order_by("pk").values(*names).iterator()


def _usage(line: Line) -> Rows:
    shelf = Shelf()
    for record in history.usage_of(line).iterator(1000):
        shown = history.view(record, shelf)
        fields = ("started_at", "service", "seconds", "bytes_up", "bytes_down", "country", "network", "zone")
        yield {name: getattr(record, name) for name in fields} | {
            "other_party": shown.other_party,
            "charge": record.charge.amount,
            "explanation": [
                {"text": r.text, "amount": r.amount, "clause": r.clause} for r in shown.explanation.reasons
            ],
        }


def _write(archive: zipfile.ZipFile, name: str, rows: Rows) -> None:
    """A JSON list, one row a line. An empty table has no file."""
    lines = (json.dumps(row, cls=DjangoJSONEncoder, ensure_ascii=False).encode() for row in rows)
    if (first := next(lines, None)) is None:
        return
    with archive.open(name, "w", force_zip64=True) as member:
        member.write(b"[\n" + first)
        for line in lines:
            member.write(b",\n" + line)
        member.write(b"\n]\n")
