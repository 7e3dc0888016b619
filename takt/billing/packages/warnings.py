"""Warning of a renewal that the credit would not cover (rule P15)."""

from collections.abc import Sequence
from datetime import datetime

from takt.accounts.messages import Kind, compose
from takt.accounts.models import Line, Message
from takt.billing.ledger.posting import Funds
from takt.billing.models import Holding
from takt.billing.packages.holdings import next_warning_at
from takt.billing.packages.renewals import in_renewal_order
from takt.billing.topups import requests
from takt.core.dates import day_of
from takt.core.db import update_rows
from takt.core.grouping import grouped
from takt.tariffs.catalogue.shelf import Shelf
from takt.tariffs.schema import Catalogue


def uncovered(running: list[Holding], funds: Funds, catalogue: Catalogue) -> set[int]:
    """The numbers of the subscriptions that today's credit would not renew, once the earlier ones have."""
    credit, short = funds.credit, set()
    if credit is None:
        return set()
    renewing = in_renewal_order([holding for holding in running if holding.renews], catalogue)
    for holding in sorted(renewing, key=lambda holding: holding.ends_at or holding.starts_at):
        price = catalogue.packages[holding.package].price_to_order
        if price and credit < price:
            short.add(holding.number)
        else:
            credit -= price
    return short


def warn_of_renewals(line: Line, at: datetime) -> None:
    warn_of_all_renewals([line], at)


def warn_of_all_renewals(lines: Sequence[Line], at: datetime) -> None:
    shelf, funds, automatic = Shelf(), Funds.of_lines(lines), requests.automatic_among(lines)
    running = grouped(Holding.objects.open().filter(line__in=lines).order_by("number"), lambda held: held.line_id)
    next_looks, messages = [], []
    for line in lines:
        catalogue = shelf.catalogue(line.brand, at)
        short = set() if line.pk in automatic else uncovered(running[line.pk], funds[line.pk], catalogue)
        for holding in running[line.pk]:
            if holding.warning_due_at is None or holding.ends_at is None or holding.warning_due_at > at:
                continue
            is_short = holding.number in short
            next_looks.append((holding.pk, None if is_short else next_warning_at(holding, catalogue, after=at)))
            if is_short:
                package = catalogue.packages[holding.package]
                values = {"package": package.name, "price": package.price, "day": day_of(holding.ends_at)}
                messages.append(compose(line, Kind.RENEWAL_AT_RISK, at=at, **values))
    update_rows(Holding, ["warning_due_at"], next_looks)
    Message.objects.bulk_create(messages)
