"""Opening and activating a line (rules S1, S2, V2)."""

from collections.abc import Sequence
from datetime import date, datetime

from django.db import transaction

from takt.accounts import pool, sims, trail, validity
from takt.accounts.messages import Kind, notify
from takt.accounts.models import Customer, Line, LineState, Sim
from takt.accounts.transitions import Change, change_sim, change_state
from takt.billing.calendar import acting_on_all, reschedule
from takt.billing.contracts.effects.tariffs import begin_tariff, join_account
from takt.billing.ledger.charges import booking_for, charge_fees
from takt.billing.ledger.posting import post_one
from takt.billing.models import Account, Balance, EntryKind
from takt.core.dates import day_of
from takt.tariffs.catalogue.shelf import Shelf, find_tariff
from takt.tariffs.numbers import display
from takt.tariffs.schema import Catalogue, Fee


def pending_line(
    customer: Customer, *, msisdn: str, brand: str, tariff: str, at: datetime, since: datetime | None = None
) -> Line:
    """A line that holds its number from `since` and is not active yet. Its account's locks stay held."""
    catalogue, tariff = find_tariff(brand, tariff, at)
    line = draft_line(customer, msisdn=msisdn, catalogue=catalogue, tariff=tariff, at=at, since=since or at)
    save_pending([line], at)
    return line


def draft_line(
    customer: Customer, *, msisdn: str, catalogue: Catalogue, tariff: str, at: datetime, since: datetime
) -> Line:
    """For `save_pending`."""
    return Line(
        customer=customer,
        msisdn=msisdn,
        brand=catalogue.brand,
        tariff=tariff,
        payment=catalogue.tariffs[tariff].payment,
        state=LineState.PENDING,
        customer_since=day_of(since),
        activated_at=since,
        barrings=sorted(catalogue.policies.barred_at_start),
        advanced_to=at,
    )


def save_pending(lines: Sequence[Line], at: datetime) -> None:
    """No two may be of one customer."""
    brands = {line.customer_id: line.brand for line in lines}
    others = Line.objects.filter(account__customer__in=brands).select_related("account")
    siblings = [line for line in others if line.account and line.account.brand == brands[line.account.customer_id]]
    with acting_on_all(siblings, at):
        Line.objects.bulk_create(lines)
        pool.take_all({line: line.activated_at for line in lines})
        Balance.objects.bulk_create(Balance(line=line) for line in lines)
        for line in lines:
            if not line.is_prepaid:
                join_account(line)


def activate(line: Line, *, at: datetime, by: str, free_sim: bool = False) -> None:
    """A locked, pending line of a new customer."""
    sim, today = sims.current(line), day_of(at)
    if sim:
        change_sim(sim, Sim.State.ACTIVE, at=at, by=by)
    change_state(line, Change.ACTIVATED, at=at, by=by, activated_at=at, customer_since=today)
    if line.is_prepaid:
        is_free = free_sim or bool(sim and sim.is_free)
        first = validity.before_first_top_up(sim.sold_on or today if sim else today, free_sim=is_free)
        if first.valid_until < today:  # A card that lay in a drawer still works once it is registered.
            first = validity.before_first_top_up(today, free_sim=is_free)
        line.change(**first.seen_from(today)._asdict(), start_credit=sim.start_credit.amount if sim else 0)
        booking = booking_for(line, EntryKind.BONUS, at, by, key=f"start-credit:{line.pk}")
        post_one(booking.move(line.start_credit, source=Account.PROMOTIONS, target=Account.BONUS))
    else:
        begin_tariff(line, Shelf().catalogue(line.brand, at), at)
        charge_fees(line, Fee.SIGN_UP, at=at, by=by)
    notify(line, Kind.WELCOME, at=at, number=display(line.msisdn))


@transaction.atomic
def open_line(
    customer: Customer,
    *,
    msisdn: str,
    brand: str,
    tariff: str,
    at: datetime,
    by: str = trail.SYSTEM,
    customer_since: date | None = None,
    free_sim: bool = False,
    sim: Sim | None = None,
) -> Line:
    """An active line in one step, for a customer who is already identified and accepted."""
    line = pending_line(customer, msisdn=msisdn, brand=brand, tariff=tariff, at=at)
    if sim:
        sims.assign(sim, line, at=at, by=by)
    activate(line, at=at, by=by, free_sim=free_sim)
    if customer_since:
        line.change(customer_since=customer_since)
    reschedule(line)
    return line
