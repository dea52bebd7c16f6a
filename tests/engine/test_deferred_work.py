"""A unit can run on until the spare and the crew for its planned work are ready."""

import pytest
from pytest import approx

from tests.builders import inspection, interval, inventory, part, run, work


@pytest.mark.parametrize(("life", "scheduled", "downtime"), [(2000, 1, 5), (1100, 0, 140 + 5)])
def test_a_unit_runs_on_until_its_spare_comes_and_may_fail(life, scheduled, downtime):
    unit = part(life, unscheduled=work(5), spares=inventory(0, -1, 1, 10))
    found = run(unit, hours=1500, fleet={}, policy=interval(1000, wait_for_spare=True))
    assert (found.scheduled_events.mean, found.downtime_hours.mean) == (scheduled, approx(downtime))
    assert found.spares_bought.mean == 1


def test_units_that_fall_due_together_on_one_asset_are_all_removed():
    parts = [part(1e6, id=name, unscheduled=work(24)) for name in "ab"]
    found = run(*parts, fleet={}, policy=interval(4000, wait_for_spare=True))
    assert (found.scheduled_events.mean, found.downtime_hours.mean) == (4, approx(48))


def test_a_unit_runs_on_until_a_crew_is_free():
    found = run(
        part(1e6, unscheduled=work(10)),
        hours=1500,
        operations={"assets": 3},
        fleet={"crews": 1},
        policy=interval(1000, wait_for_spare=True),
    )
    assert (found.downtime_hours.mean, found.fleet["crew_wait_hours"].mean) == (approx(10), 0)


def test_a_unit_with_a_known_defect_runs_its_whole_life_while_its_spare_is_awaited():
    """The defect is found at 42 h. The next inspection would be at 56 h, and the unit fails at 60 h."""
    unit = part(60, spares=inventory(0, 0, 1, 30), unscheduled=work(0), scheduled=work(0))
    found = run(unit, hours=100, fleet={}, policy=inspection(14, p_f_hours=30, wait_for_spare=True))
    assert found.downtime_hours.mean == approx(40)


def test_assets_run_on_while_one_crew_inspects_each_in_turn():
    policy = inspection(100, inspection_hours=2, wait_for_spare=True)
    found = run(part(1e9), hours=150, operations={"assets": 5}, fleet={"crews": 1}, policy=policy)
    assert found.downtime_hours.mean == approx(2)
