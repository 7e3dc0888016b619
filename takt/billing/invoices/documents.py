"""What invoices and credit notes share: their parties, their sums and their numbers."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import count

from django.conf import settings
from django.db import connection

from takt.accounts import deadlines
from takt.accounts.models import BillingAccount, Customer
from takt.billing.invoices.snapshot import Bank, Brand, Item, Party, Snapshot
from takt.billing.models import Invoice
from takt.core.dates import add_months, day_of
from takt.core.money import CENT, ZERO, round_half_up
from takt.roaming.regulation import find, regulation
from takt.tariffs.catalogue.shelf import Shelf

_TAKE_NUMBERS = """
    INSERT INTO billing_series AS s (prefix, last) VALUES (%s, %s)
    ON CONFLICT (prefix) DO UPDATE SET last = s.last + excluded.last RETURNING last
"""


def vat_rate(day: date) -> Decimal:
    rates = regulation().vat
    return (find(rates, day) or rates[0]).rate


def vat_in(gross: Decimal, rate: Decimal) -> Decimal:
    return round_half_up(gross * rate / (1 + rate), CENT)


def group_sum(items: list[Item], group: str) -> Decimal:
    return round_half_up(sum((item.amount for item in items if item.group == group), ZERO), CENT)


def supplier() -> Party:
    operator = settings.OPERATOR
    return Party(name=operator["name"], address=operator["address"].split(", "), vat_id=operator["vat_id"])


def party_of(customer: Customer) -> Party:
    address = [customer.street, f"{customer.postcode} {customer.city}".strip()]
    name = customer.company or f"{customer.academic_degree} {customer.name}".strip()
    return Party(name=name, address=list(filter(None, address)), vat_id=customer.vat_id, number=str(customer.number))


def brand_of(key: str, at: datetime, shelf: Shelf | None = None) -> Brand:
    catalogue = (shelf or Shelf()).catalogue(key, at)
    return Brand(key=key, name=catalogue.name, colour=catalogue.colour)


def draft(
    account: BillingAccount,
    customer: Customer,
    items: list[Item],
    *,
    period: tuple[date, date],
    at: datetime,
    shelf: Shelf | None = None,
) -> Snapshot:
    """Without a number. The total is rounded half up to the cent (rule I2), and the taxed part takes the difference."""
    today, operator = day_of(at), settings.OPERATOR
    arrives_on = arrival(account, today)
    exact = sum((item.amount for item in items), ZERO)
    total, untaxed, third_party = (
        round_half_up(exact, CENT),
        group_sum(items, "untaxed"),
        group_sum(items, "third_party"),
    )
    taxed, rate = total - untaxed - third_party, vat_rate(today)
    return Snapshot(
        language=customer.language,
        is_fictional=customer.is_fictional,
        number="",
        supplier=supplier(),
        customer=party_of(customer),
        brand=brand_of(account.brand, at, shelf),
        bank=Bank(iban=operator["iban"], bic=operator["bic"], creditor_id=operator["creditor_id"]),
        issued_on=today,
        due_on=arrives_on + deadlines.PAYMENT,
        objection_until=add_months(arrives_on, deadlines.OBJECTION_MONTHS),
        first_day=period[0],
        last_day=period[1],
        items=items,
        rounding=total - exact,
        net=taxed - vat_in(taxed, rate),
        vat_percent=rate * 100,
        vat=vat_in(taxed, rate),
        untaxed=untaxed,
        third_party=third_party,
        total=total,
    )


def arrival(account: BillingAccount, issued_on: date) -> date:
    return deadlines.invoice_arrives_on(issued_on, on_paper=account.delivery == BillingAccount.Delivery.PAPER)


def store(account: BillingAccount, snapshot: Snapshot, *, corrects: Invoice | None = None, key: str = "") -> Invoice:
    return store_all([(account, snapshot)], corrects=corrects, key=key)[0]


def store_all(
    drafts: Sequence[tuple[BillingAccount, Snapshot]], *, corrects: Invoice | None = None, key: str = ""
) -> list[Invoice]:
    """Give each the next number. Others then wait for theirs until this commits, so lock every line before."""
    numbers = _take_numbers([snapshot for _account, snapshot in drafts])
    return Invoice.objects.bulk_create(
        Invoice(
            account=account,
            number=number,
            corrects=corrects,
            issued_on=snapshot.issued_on,
            arrives_on=arrival(account, snapshot.issued_on),
            due_on=snapshot.due_on,
            total=snapshot.total,
            vat=snapshot.vat,
            snapshot=snapshot.model_copy(update={"number": number}).model_dump(mode="json"),
            request_key=key,
        )
        for (account, snapshot), number in zip(drafts, numbers, strict=True)
    )


def _take_numbers(snapshots: list[Snapshot]) -> list[str]:
    """Fictional customers count apart, so that a scenario never holds up a real invoice."""
    prefixes, counters = ["F" if snapshot.is_fictional else "R" for snapshot in snapshots], {}
    with connection.cursor() as cursor:
        for prefix, needed in sorted(Counter(prefixes).items()):
            cursor.execute(_TAKE_NUMBERS, [prefix, needed])
            counters[prefix] = count(cursor.fetchone()[0] - needed + 1)
    return [f"{prefix}{next(counters[prefix]):09}" for prefix in prefixes]
