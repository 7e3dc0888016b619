import re
from pathlib import Path

import pytest

import takt
from takt.accounts.models import Line, LineState, Sim
from takt.accounts.transitions import LINE_TRANSITIONS, Change, IllegalTransition, change_sim, change_state
from tests.contracts.helpers import a_line, make_sim, staff_at

PACKAGE = Path(takt.__file__).parent


def test_each_change_is_recorded_and_provisioned_from_its_sources_and_impossible_from_any_other(db):
    line = a_line()
    for change, state in ((change, state) for change in Change for state in LineState):
        line.change(state=state)
        transition, events, orders = LINE_TRANSITIONS[change], line.events.count(), line.network_orders.count()
        if state not in transition.sources:
            with pytest.raises(IllegalTransition):
                change_state(line, change, **staff_at())
            assert (Line.objects.get().state, line.events.count()) == (state, events)
            continue
        change_state(line, change, **staff_at())
        event = line.events.order_by("pk")[events]
        assert (event.action, event.by, event.clause) == (change, "staff:anna", transition.clause)
        assert event.details == {"before": state, "after": Line.objects.get().state}
        new = [(order.action, order.values["state"]) for order in line.network_orders.order_by("pk")[orders:]]
        assert new == ([(transition.network, transition.target)] if transition.network else [])


def test_nothing_leads_out_of_deactivated():
    assert [change for change, row in LINE_TRANSITIONS.items() if LineState.DEACTIVATED in row.sources] == []


@pytest.mark.parametrize(("state", "target"), [("stock", "active"), ("replaced", "active"), ("deactivated", "sold")])
def test_a_card_skips_no_step_and_never_comes_back(db, state, target):
    with pytest.raises(IllegalTransition):
        change_sim(make_sim(state=state), Sim.State(target), **staff_at())


def test_no_other_module_sets_a_lines_state():
    setting = re.compile(r"\.change(_all)?\([^)]*\bstate=|\bline\.state = |\.update\([^)]*\bstate=LineState")
    assert [path.name for path in PACKAGE.rglob("*.py") if setting.search(path.read_text())] == ["transitions.py"]


def test_the_manual_has_each_transition_as_the_table_does():
    page = (PACKAGE.parent / "docs" / "contracts.md").read_text()
    for change, (sources, target, clause, network) in LINE_TRANSITIONS.items():
        assert f"| `{change}` | {', '.join(sources)} | {target} | {network or 'nothing'} | {clause} |" in page
