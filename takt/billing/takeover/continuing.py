"""Making lines of rows, so that each goes on where the old system left off."""

import hashlib
from collections.abc import Sequence
from datetime import datetime, timedelta

from django.db import connection, transaction
from django.db.models import Q
from django.db.models.functions import Lower

from takt.accounts import trail, validity
from takt.accounts.models import Customer, Event, Line, Sim
from takt.accounts.sims import hash_puk
from takt.accounts.transitions import Change, change_states
from takt.billing.calendar import advance_all, reschedule_all
from takt.billing.contracts.effects.tariffs import begin_tariff
from takt.billing.ledger.posting import Booking, post
from takt.billing.lines import draft_line, save_pending
from takt.billing.models import Account, EntryKind, Holding
from takt.billing.packages import holdings
from takt.billing.payments import mandates
from takt.billing.takeover.rows import PERSON, LineRow, RunningPackage
from takt.core.dates import DAY, add_months, billing_period, day_of, end_of, start_of
from takt.core.grouping import grouped
from takt.files.errors import BadValue
from takt.tariffs.catalogue.shelf import find_tariff
from takt.tariffs.schema import Catalogue

_TAKE_TURNS = """
    SELECT pg_advisory_xact_lock(key) FROM (SELECT DISTINCT hashtext(unnest(%s::text[])) AS key ORDER BY key) keys
"""


@transaction.atomic
def take_over_all(rows: Sequence[LineRow], *, at: datetime) -> list[bool]:
    """All or none, of rows that share none of their `claims`. False for one that was taken over before."""
    names = [f"takeover:{name}" for row in rows for name in (row.msisdn, row.person) if name]
    with connection.cursor() as cursor:  # Two imports take turns at each number and each customer.
        cursor.execute(_TAKE_TURNS, [names])
    imported = Event.objects.filter(line__msisdn__in=[row.msisdn for row in rows], action="imported")
    known = set(imported.values_list("line__msisdn", "details__row"))
    are_new = [(row.msisdn, _digest(row)) not in known for row in rows]
    if new := [row for row, is_new in zip(rows, are_new, strict=True) if is_new]:
        _continue(new, at)
    return are_new


def _digest(row: LineRow) -> str:
    identity = {
        "name": f"{row.customer['first_name']} {row.customer['last_name']}",
        "activated_on": row.activated_on.isoformat(),
        "offer": f"{row.brand}/{row.tariff}",
        "balance": f"{row.balance:.4f}/{row.bonus:.4f}",
    }
    return hashlib.sha256(repr(identity).encode()).hexdigest()


def _continue(rows: list[LineRow], at: datetime) -> None:
    catalogues = {brand: find_tariff(brand, tariff, at)[0] for brand, tariff in {(r.brand, r.tariff) for r in rows}}
    lines = [
        _draft(row, customer, catalogues[row.brand], at)
        for row, customer in zip(rows, _customers(rows, at), strict=True)
    ]
    save_pending(lines, at)
    pairs = list(zip(lines, rows, strict=True))
    # They are in service already, so the network has nothing to learn.
    change_states(lines, Change.TAKEN_OVER, at=at, by=trail.IMPORT)
    for line, row in pairs:
        if not line.is_prepaid:
            _continue_contract(line, row, catalogues[line.brand], at)
    _keep_sims(pairs)
    post([_credit(line, row, at) for line, row in pairs])
    periods = [_running_period(line, row.package, catalogues[line.brand], at) for line, row in pairs if row.package]
    Holding.objects.bulk_create(periods)
    for brand, own in grouped((period.line for period in periods), lambda line: line.brand).items():
        holdings.provision_speeds(own, catalogues[brand], at)
    trail.record_all({line: {"row": _digest(row)} for line, row in pairs}, "imported", at=at, by=trail.IMPORT)
    reschedule_all(lines)
    advance_all(lines, at)


def _customers(rows: list[LineRow], at: datetime) -> list[Customer]:
    addresses, days = [row.person[0] for row in rows if row.person], [str(row.customer["birth_date"]) for row in rows]
    similar = Customer.objects.annotate(address=Lower("email")).filter(address__in=addresses, birth_date__in=days)
    known = {(found.address, *(getattr(found, name) for name in PERSON)): found for found in similar.order_by("-pk")}
    customers = [known.get(row.person) or Customer(identified_at=at, **row.customer) for row in rows]
    Customer.objects.bulk_create(customer for customer in customers if customer.pk is None)
    return customers


def _draft(row: LineRow, customer: Customer, catalogue: Catalogue, at: datetime) -> Line:
    """It has no new barrings. One whose validity has run out becomes passive, with time to come back."""
    today, since = day_of(at), start_of(row.activated_on)
    line = draft_line(customer, msisdn=row.msisdn, catalogue=catalogue, tariff=row.tariff, at=at, since=since)
    line.customer_since, line.barrings = row.customer_since, []
    if line.is_prepaid:
        line.last_top_up_on = row.last_top_up_on
        line.valid_until, line.reminders_on = validity.after_top_up(row.last_top_up_on or today).seen_from(today)
    return line


def _continue_contract(line: Line, row: LineRow, catalogue: Catalogue, at: datetime) -> None:
    """Unless the row says otherwise, the old system has billed the running period in advance."""
    contract = row.contract
    fees_from = contract.billed_until + DAY if contract.billed_until else billing_period(day_of(at))[1]
    begin_tariff(line, catalogue, at, fees_from=max(fees_from, row.activated_on), signed_on=row.activated_on)
    if contract.monthly_fee is not None:
        line.fee_periods.update(indexed_fee=contract.monthly_fee)
    if contract.minimum_term_until:
        line.change(minimum_term_until=contract.minimum_term_until)
    if contract.iban:
        holder, signed_on = (
            contract.account_holder or line.customer.name,
            contract.mandate_signed_on or row.activated_on,
        )
        mandates.sign(
            line, iban=contract.iban, holder=holder, signed_on=signed_on, reference=contract.mandate_reference, at=at
        )


def _keep_sims(pairs: list[tuple[Line, LineRow]]) -> None:
    if any(not row.iccid and (row.imsi or row.puk) for _line, row in pairs):
        raise BadValue("iccid: is empty, but the row has an IMSI or a PUK")
    sims = [_sim(line, row) for line, row in pairs if row.iccid]
    # Naming the condition of the index on IMSIs lets PostgreSQL use it.
    same = Q(iccid__in=[sim.iccid for sim in sims]) | Q(~Q(imsi=""), imsi__in=[sim.imsi for sim in sims if sim.imsi])
    for iccid, imsi in Sim.objects.filter(same).values_list("iccid", "imsi")[:1]:
        sim = next(sim for sim in sims if sim.iccid == iccid or (imsi and sim.imsi == imsi))
        raise BadValue(f"iccid: the SIM card {sim.iccid}, or its IMSI, is already known")
    Sim.objects.bulk_create(sims)


def _sim(line: Line, row: LineRow) -> Sim:
    puk = hash_puk(row.iccid, row.puk) if row.puk else ""
    return Sim(iccid=row.iccid, imsi=row.imsi, puk=puk, state=Sim.State.ACTIVE, sold_on=row.activated_on, line=line)


def _credit(line: Line, row: LineRow, at: datetime) -> Booking:
    booking = Booking(f"takeover:{line.pk}", EntryKind.TAKEOVER, line.pk, at, trail.IMPORT)
    for amount, account in ((row.balance, Account.PAID), (row.bonus, Account.BONUS)):
        booking.move(amount, source=Account.TAKEOVER, target=account if line.is_prepaid else Account.POSTPAID)
    return booking


def _running_period(line: Line, running: RunningPackage, catalogue: Catalogue, at: datetime) -> Holding:
    """The old system was paid for this period."""
    package, today = catalogue.packages.get(running.key), day_of(at)
    if package is None or package.period.with_parent:
        known = sorted(key for key, other in catalogue.packages.items() if not other.period.with_parent)
        raise BadValue(f"package: {running.key!r} is none of {catalogue.name}'s: {', '.join(known)}")
    if line.payment not in package.payment:
        raise BadValue(f"package: {running.key} is not for {line.payment} lines")
    if running.last_day is None and not package.period.is_open_ended:
        raise BadValue("package_until: is empty")
    if running.last_day and running.last_day < today:
        raise BadValue(f"package_until: {running.last_day.isoformat()} has passed, so the package is not running")
    latest = package.period.last_day(today, bought_on=today)
    if running.last_day and latest and running.last_day > latest:
        raise BadValue(f"package_until: lies beyond one period, which from today would end with {latest.isoformat()}")
    if extra := [measure for measure, left in running.left.items() if left and measure not in package.allowances]:
        raise BadValue(f"package: {running.key} has no allowance of {extra[0]}")
    next_start = running.last_day + DAY if running.last_day else today
    began_on = add_months(next_start, -package.period.months) - timedelta(days=package.period.days)
    holding = holdings.hold(
        line,
        running.key,
        starts_at=max(line.activated_at, start_of(min(began_on, today))),
        ends_at=end_of(running.last_day) if running.last_day else None,
        granted=package.grant() | running.left,
        bought_on=next_start,
    )
    holding.renews = running.renews and package.subscription
    holding.warning_due_at = holdings.next_warning_at(holding, catalogue, after=at)
    return holding
