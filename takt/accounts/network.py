"""Telling the network."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from takt.accounts.models import Line, NetworkOrder, Sim
from takt.accounts.pool import holding_their_numbers


def provision(line: Line, action: str, *, at: datetime, **values: object) -> None:
    provision_all([(line, action, values)], at)


def provision_all(orders: Sequence[tuple[Line, str, Mapping[str, object]]], at: datetime) -> None:
    """Without the number once that has left the line: it may be someone else's by now."""
    holders = holding_their_numbers([line for line, _action, _values in orders]) if orders else set()
    NetworkOrder.objects.bulk_create(
        NetworkOrder(line=line, msisdn=line.msisdn if line.pk in holders else "", at=at, action=action, values=values)
        for line, action, values in orders
    )


def provision_status(line: Line, action: str, *, at: datetime, cause: str, **values: object) -> None:
    """With all that now holds for the line, so that lifting one block cannot be mistaken for lifting them all."""
    blocks = list(line.blocks.filter(ends_at=None).order_by("pk"))
    sim = line.sims.filter(state=Sim.State.ACTIVE).first()
    provision(
        line,
        action,
        at=at,
        cause=cause,
        state=line.state,
        is_blocked=any(not block.only for block in blocks),
        barrings=sorted({*line.barrings, *(barring for block in blocks for barring in block.only)}),
        iccid=sim.iccid if sim else None,
        imsi=sim.imsi or None if sim else None,
        **values,
    )
