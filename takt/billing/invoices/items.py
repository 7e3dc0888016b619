"""From the ledger entries that no invoice has yet, to an invoice's items."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Literal, NamedTuple

from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from takt.accounts.models import Line
from takt.billing.invoices.snapshot import Item
from takt.billing.ledger.statement import describe
from takt.billing.models import Account, Entry, EntryKind, Posting
from takt.billing.models.ledger import LINE_ACCOUNTS, SETTLING_KINDS
from takt.core import formats
from takt.core.dates import DAY, billing_period
from takt.core.money import CENT, ZERO, round_down
from takt.core.statements import Statement, as_array
from takt.tariffs.labels import localised
from takt.tariffs.numbers import display
from takt.tariffs.schema import Catalogue

_UNTAXED = (Account.INTEREST, Account.TAKEOVER, Account.TRANSFERS, Account.DEPOSITS)
_ORDER = (Account.MONTHLY_FEES, Account.PACKAGES, Account.USAGE, Account.FEES)
# The lateral joins keep PostgreSQL to each entry's own rows, whatever it believes about the size of the tables.
_CHARGES = Statement("""
    SELECT e.line_id, e.kind, e.subject, p.account, sum(p.amount), f.period, f.days, f.is_adjustment
    FROM billing_entry e
    CROSS JOIN LATERAL (SELECT * FROM billing_posting WHERE entry_id = e.id OFFSET 0) p
    LEFT JOIN LATERAL (SELECT * FROM billing_monthlyfee WHERE e.kind = 'monthly_fee' AND entry_id = e.id OFFSET 0) f
         ON true
    WHERE e.id = ANY($1::bigint[]) AND p.account <> ALL($2::text[])
    GROUP BY e.line_id, e.kind, e.subject, p.account, f.period, f.days, f.is_adjustment ORDER BY min(p.id)
""")


class Charge(NamedTuple):
    """The sum of like postings. The last three are those of a `MonthlyFee`."""

    line_id: int
    kind: str
    subject: str
    account: str
    amount: Decimal
    period: date | None
    days: int
    is_adjustment: bool


def uninvoiced(lines: list[Line]) -> QuerySet[Entry]:
    postpaid = Posting.objects.filter(entry=OuterRef("pk"), account=Account.POSTPAID)
    return Entry.objects.filter(Exists(postpaid), line__in=lines, invoiced=None).exclude(kind__in=SETTLING_KINDS)


def charges_of(entry_ids: Sequence[int]) -> list[Charge]:
    """In the order in which they were first booked."""
    return [Charge(*row) for row in _CHARGES.rows(as_array(entry_ids), f"{{{','.join(LINE_ACCOUNTS)}}}")]


def items_of(entries: list[Entry], lines: list[Line], catalogue: Catalogue) -> list[Item]:
    return items_from(charges_of([entry.pk for entry in entries]), lines, catalogue)


def items_from(charges: Sequence[Charge], lines: list[Line], catalogue: Catalogue) -> list[Item]:
    """In the active language. Like things on one line are summed."""
    numbers = {line.pk: display(line.msisdn) for line in lines}
    sums: dict[tuple[int, Account, str], Decimal] = defaultdict(Decimal)
    for charge in charges:
        sums[charge.line_id, Account(charge.account), _text(charge, catalogue)] += charge.amount
    ranked = sorted(sums, key=lambda key: (key[0], _ORDER.index(key[1]) if key[1] in _ORDER else len(_ORDER)))
    return [
        Item(
            position=n,
            line_id=key[0],
            number=numbers[key[0]],
            text=key[2],
            amount=sums[key],
            account=key[1],
            group=_group(key[1]),
        )
        for n, key in enumerate((key for key in ranked if sums[key]), start=1)
    ]


def with_creditable(items: list[Item], sums: dict[str, Decimal]) -> list[Item]:
    """Share each group's sum among its charges, so that crediting them all undoes each kind of tax exactly.

    A group that is in the customer's favour lowers all the charges alike.
    """
    charges, total = [item for item in items if item.amount > 0], sum(sums.values(), ZERO)
    if total <= 0:
        return items
    groups = [([item for item in charges if item.group == group], amount) for group, amount in sums.items() if amount]
    if not all(own and amount > 0 for own, amount in groups):
        groups = [(charges, total)]
    shares = {position: share for own, amount in groups for position, share in _shared(own, amount).items()}
    return [item.model_copy(update={"creditable": shares.get(item.position, ZERO)}) for item in items]


def _shared(charges: list[Item], total: Decimal) -> dict[int, Decimal]:
    """In whole cents, the odd cents going to the largest remainders."""
    charged = sum(item.amount for item in charges)
    exact = {item.position: item.amount * total / charged for item in charges}
    shares = {position: round_down(share, CENT) for position, share in exact.items()}
    odd_cents = int((total - sum(shares.values())) / CENT)
    for position in sorted(exact, key=lambda position: shares[position] - exact[position])[:odd_cents]:
        shares[position] += CENT
    return shares


def _group(account: Account) -> Literal["taxed", "untaxed", "third_party"]:
    return "third_party" if account is Account.THIRD_PARTIES else "untaxed" if account in _UNTAXED else "taxed"


def _text(charge: Charge, catalogue: Catalogue) -> str:
    if charge.period:
        return _fee_text(charge, charge.period, catalogue)
    if charge.account == Account.THIRD_PARTIES:
        return _("Service and premium numbers, for their providers")
    if charge.kind == EntryKind.USAGE:
        return _("Packages bought by usage") if charge.account == Account.PACKAGES else _("Calls, SMS and data")
    if charge.kind == EntryKind.BONUS:
        return _("Goodwill")
    return describe(Entry(kind=charge.kind, subject=charge.subject), catalogue)


def _fee_text(fee: Charge, period: date, catalogue: Catalogue) -> str:
    first_day, end_day = billing_period(period)
    tariff, length = catalogue.tariffs.get(fee.subject), (end_day - first_day).days
    values = {
        "tariff": localised(tariff.name) if tariff else fee.subject,
        "first": formats.day(first_day),
        "last": formats.day(end_day - DAY),
        "days": fee.days,
        "length": length,
    }
    if fee.is_adjustment:
        return _("Monthly fee %(tariff)s, %(first)s to %(last)s: adjusted, now %(days)s of %(length)s days") % values
    if fee.days < length:
        return _("Monthly fee %(tariff)s, %(first)s to %(last)s: %(days)s of %(length)s days") % values
    return _("Monthly fee %(tariff)s, %(first)s to %(last)s") % values
