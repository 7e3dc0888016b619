"""Every way in which a line or a SIM card changes its state (rules S2, S3). No state changes by any other route."""

from collections.abc import Sequence
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from takt.accounts import network, trail
from takt.accounts.models import Line, LineState, Sim

PENDING, ACTIVE, PASSIVE, DEACTIVATED = LineState.PENDING, LineState.ACTIVE, LineState.PASSIVE, LineState.DEACTIVATED


class Change(StrEnum):
    ACTIVATED = "activated"
    TAKEN_OVER = "taken_over"
    CANCELLED = "cancelled"
    EXPIRED = "expired"
    TERMINATED = "terminated"
    TERMINATED_FOR_CAUSE = "terminated_for_cause"
    LEFT_OVER_CHANGE = "left_over_change"
    WITHDRAWN = "withdrawn"
    PORTED_OUT = "ported_out"
    ENDED_FOR_DOCUMENTS = "ended_for_documents"
    ENDED_BY_DEATH = "ended_by_death"
    ENDED_BY_INSOLVENCY = "ended_by_insolvency"
    HANDED_OVER = "handed_over"
    REACTIVATED = "reactivated"
    BECAME_PREPAID = "became_prepaid"
    LAPSED = "lapsed"
    PAID_OUT = "paid_out"


class Transition(NamedTuple):
    sources: tuple[LineState, ...]
    target: LineState
    clause: str
    network: str
    """What the network is told, if anything."""


LINE_TRANSITIONS = {
    Change.ACTIVATED: Transition((PENDING,), ACTIVE, "AGB § 2.7, 6.1", "activate"),
    Change.TAKEN_OVER: Transition((PENDING,), ACTIVE, "AGB § 29.3", ""),
    Change.CANCELLED: Transition((PENDING,), DEACTIVATED, "AGB § 2.4", ""),
    Change.EXPIRED: Transition((ACTIVE,), PASSIVE, "AGB § 33.6", "bar"),
    Change.TERMINATED: Transition((ACTIVE,), PASSIVE, "AGB § 33.1, 33.3", "bar"),
    Change.TERMINATED_FOR_CAUSE: Transition((ACTIVE,), PASSIVE, "AGB § 34", "bar"),
    Change.LEFT_OVER_CHANGE: Transition((ACTIVE,), PASSIVE, "AGB § 28.5", "bar"),
    Change.WITHDRAWN: Transition((ACTIVE,), PASSIVE, "FAGG § 11", "bar"),
    Change.PORTED_OUT: Transition((ACTIVE, PASSIVE), PASSIVE, "AGB § 35.2", "bar"),
    Change.ENDED_FOR_DOCUMENTS: Transition((ACTIVE,), PASSIVE, "AGB § 19.1 k", "bar"),
    Change.ENDED_BY_DEATH: Transition((ACTIVE,), PASSIVE, "AGB § 36.1", "bar"),
    Change.ENDED_BY_INSOLVENCY: Transition((ACTIVE,), PASSIVE, "AGB § 37.4", "bar"),
    Change.HANDED_OVER: Transition((ACTIVE,), DEACTIVATED, "AGB § 29.1", ""),
    Change.REACTIVATED: Transition((PASSIVE,), ACTIVE, "AGB § 33.6", "unbar"),
    Change.BECAME_PREPAID: Transition((PASSIVE,), ACTIVE, "AGB § 33.5, 34.4", "unbar"),
    Change.LAPSED: Transition((PASSIVE,), DEACTIVATED, "AGB § 33.6", "deactivate"),
    Change.PAID_OUT: Transition((PASSIVE,), DEACTIVATED, "AGB § 33.7", "deactivate"),
}

SIM_TRANSITIONS = {
    Sim.State.STOCK: (Sim.State.SOLD, Sim.State.DEACTIVATED),
    Sim.State.SOLD: (Sim.State.ACTIVE, Sim.State.DEACTIVATED),
    Sim.State.ACTIVE: (Sim.State.REPLACED, Sim.State.DEACTIVATED),
}


class IllegalTransition(Exception):
    """A fault of the program: services refuse a request before it gets here."""


def change_state(line: Line, change: Change, *, at: datetime, by: str, reason: str = "", **fields: object) -> None:
    """Move a locked line, set the fields that go with it, and tell the audit trail and the network."""
    change_states([line], change, at=at, by=by, reason=reason, **fields)


def change_states(
    lines: Sequence[Line], change: Change, *, at: datetime, by: str, reason: str = "", **fields: object
) -> None:
    transition = LINE_TRANSITIONS[change]
    for line in lines:
        if line.state not in transition.sources:
            raise IllegalTransition(f"Line {line.pk} is {line.state} and cannot be {change}")
    details = {line: {"before": line.state, "after": transition.target} for line in lines}
    Line.change_all(lines, state=transition.target, **fields)
    trail.record_all(details, change, at=at, by=by, clause=transition.clause, reason=reason)
    if transition.network:
        for line in lines:
            network.provision_status(line, transition.network, at=at, cause=change)


def change_sim(sim: Sim, target: Sim.State, *, at: datetime, by: str) -> None:
    before = Sim.State(sim.state)
    if target not in SIM_TRANSITIONS.get(before, ()):
        raise IllegalTransition(f"SIM {sim.pk} is {before} and cannot become {target}")
    sim.state = target
    sim.save()
    if sim.line:
        trail.record(sim.line, f"sim_{target}", at=at, by=by, clause="AGB § 14.1", iccid=sim.iccid, before=before)
