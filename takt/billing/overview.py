"""Where a line stands: its credit, and what is left of each package. Portal, admin, API and scenarios all read this."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby

from takt.accounts import blocks
from takt.accounts.models import Block, Line
from takt.billing.calendar import up_to_date
from takt.billing.ledger.posting import Funds
from takt.billing.models import Holding
from takt.billing.packages.holdings import DORMANT, current
from takt.billing.packages.purchases import can_resume, can_stop
from takt.billing.packages.warnings import uncovered
from takt.billing.payments.accounts import balance_of
from takt.core.dates import day_of
from takt.core.money import ZERO
from takt.roaming.regulation import law_on
from takt.tariffs.catalogue.shelf import Shelf
from takt.tariffs.rating import Held, Law
from takt.tariffs.rating.states import data_stopped_by, is_throttled
from takt.tariffs.schema import KB, Catalogue, Measure, Package, PackageKind, Tariff


@dataclass(frozen=True)
class AllowanceLeft:
    """Data is in bytes. None never runs out."""

    measure: Measure
    granted: Decimal | None
    left: Decimal | None
    used: Decimal


@dataclass(frozen=True)
class EuShare:
    gb: Decimal
    """The day's whole share."""
    left_bytes: Decimal


@dataclass(frozen=True)
class RunningPackage:
    """Several holdings of one key, summed."""

    key: str
    package: Package
    starts_at: datetime
    last_day: date | None
    allowances: list[AllowanceLeft]
    eu_share: EuShare | None
    renews: bool
    renewal_at_risk: bool
    is_throttled: bool
    can_stop: bool
    can_resume: bool


@dataclass(frozen=True)
class Overview:
    line: Line
    catalogue: Catalogue
    tariff: Tariff
    balance: Decimal
    """Prepaid: all credit. Postpaid: payments less all that is booked, on all lines that share its invoice."""
    paid: Decimal
    bonus: Decimal
    reserved: Decimal
    """Of the balance, for calls and sessions that are going on."""
    packages: list[RunningPackage]
    waiting: dict[str, Package]
    """Subscriptions that start again with a top-up, or once the SIM card is unblocked. They can be stopped."""
    blocks: list[Block]
    data_is_stopped: bool


def overview(line: Line, at: datetime) -> Overview:
    line = up_to_date(line, at)
    catalogue, funds = Shelf().catalogue(line.brand, at), Funds.of(line)
    holdings = current(line)
    running = [holding for holding in holdings if holding.outcome == Holding.Outcome.OPEN]
    at_risk = uncovered(running, funds, catalogue)
    # A standby package that was switched off is gone; only what it has bought remains.
    shown = [h for h in running if not (h.stopped_at and catalogue.holdable[h.package].standby)]
    law = law_on(max(day_of(at), catalogue.valid_from))
    packages = [
        _summed(key, list(group), catalogue.holdable[key], law, at_risk)
        for key, group in groupby(shown, key=lambda holding: holding.package)
    ]
    return Overview(
        line=line,
        catalogue=catalogue,
        tariff=catalogue.tariffs[line.tariff],
        balance=balance_of(line.account_id) if line.account_id and not line.is_prepaid else funds.paid + funds.bonus,
        paid=funds.paid,
        bonus=funds.bonus,
        reserved=funds.reserved,
        packages=sorted(packages, key=lambda p: (list(PackageKind).index(p.package.kind), p.starts_at)),
        waiting={h.package: catalogue.packages[h.package] for h in holdings if h.outcome in DORMANT},
        blocks=blocks.in_force(line),
        data_is_stopped=data_stopped_by([holding.as_held() for holding in running], catalogue) is not None,
    )


def _summed(key: str, holdings: list[Holding], package: Package, law: Law, at_risk: set[int]) -> RunningPackage:
    held = [holding.as_held() for holding in holdings]
    last_days = [holding.last_day for holding in holdings]
    return RunningPackage(
        key=key,
        package=package,
        starts_at=min(holding.starts_at for holding in holdings),
        last_day=None if None in last_days else max(filter(None, last_days)),
        allowances=[_left(held, measure) for measure in Measure if measure in package.allowances],
        eu_share=_eu_share(held, package, law),
        renews=any(holding.renews for holding in holdings),
        renewal_at_risk=any(holding.number in at_risk for holding in holdings),
        is_throttled=any(is_throttled(one, package) for one in held),
        can_stop=any(can_stop(holding, package) for holding in holdings),
        can_resume=any(can_resume(holding, package) for holding in holdings),
    )


def _left(holdings: list[Held], measure: Measure) -> AllowanceLeft:
    used = sum((held.used[measure] for held in holdings), ZERO)
    if any(held.granted[measure] is None for held in holdings):
        return AllowanceLeft(measure, None, None, used)
    granted = sum((held.granted[measure] or ZERO for held in holdings), ZERO)
    return AllowanceLeft(measure, granted, granted - used, used)


def _eu_share(holdings: list[Held], package: Package, law: Law) -> EuShare | None:
    gb = left_bytes = ZERO
    for held in holdings:
        granted, left = held.granted[Measure.DATA], held.left(Measure.DATA)
        share_gb, share_kb = law.eu_share_gb(package, granted), law.eu_share_kb(package, granted)
        if share_gb is None or share_kb is None:
            return None
        share_left = Decimal(max(0, share_kb - held.eu_used_kb) * KB)
        gb, left_bytes = gb + share_gb, left_bytes + (share_left if left is None else min(share_left, left))
    return EuShare(gb, left_bytes)
