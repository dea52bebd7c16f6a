"""A fleet in service starts in the baseline's long-run state, so its first year looks like its tenth."""

import numpy as np
import pytest
from pytest import approx

import phmstudio
from phmstudio.engine.fleet import versions
from tests.builders import YEAR, assert_mean, both_engines, dist, inspection, part, project, run, work
from tests.fleets_in_the_long_run import steady_fleet
from tests.maintenance import mode, task, visit

POOL = {"kind": "repairable", "initial": 10, "turnaround_days": 180, "depot_cost": 7}
IN_SERVICE = {"assets": 40, "start": "in_service"}


def first_year_differences(seed):
    """Return the figures whose first year is further from the tenth than chance and a twentieth can explain."""
    described = steady_fleet(seed)
    samples = 40 if described.fleet.schedule.kind == "sorties" else 120
    estimates = phmstudio.simulate(described, samples=samples).strategies["base"].estimates
    found = []
    for figure in ("unscheduled_events", "scheduled_events", "availability"):
        means, errors = estimates[figure].mean, estimates[figure].standard_error
        first, tenth = 1 - means[[0, 9]] if figure == "availability" else means[[0, 9]]
        if abs(first - tenth) > 4 * np.hypot(errors[0], errors[9]) + 0.05 * tenth:
            found.append(figure)
    return found


@pytest.mark.usefixtures("compiled_engine")
@pytest.mark.parametrize("seed", range(16))
def test_the_first_year_of_a_random_fleet_agrees_with_the_tenth(seed):
    assert first_year_differences(seed) == []


@pytest.mark.usefixtures("compiled_engine")
def test_without_the_warm_up_it_would_not(monkeypatch):
    monkeypatch.setattr(versions, "warm_up_hours", lambda _: 0.0)
    assert any(first_year_differences(seed) for seed in range(16))


def test_the_depot_is_as_full_in_the_first_month_as_in_the_long_run():
    found = run(
        part(dist("exponential", 2000), unit_cost=0, spares=POOL),
        use=2000,
        operations=IN_SERVICE,
        fleet={},
        samples=1500,
    )
    availability, cost = found.estimates["availability"], found.estimates["cost"]
    # These are from the closed queue of 50 units, 40 sockets and a depot with no limit.
    assert availability.mean[0] == approx(0.83674, abs=4 * availability.standard_error[0])
    assert cost.mean[1] == approx(7 * 0.83674 / 12, abs=4 * cost.standard_error[1])
    assert found.components["part"]["spares_on_hand"].mean[0] < 0.5


@both_engines
@pytest.mark.parametrize("restores", ["whole_life", "last_run"])
def test_ages_are_kept_through_earlier_repairs(fleet, restores):
    repairs = {"replace_fraction": 0.2, "age_kept": 0.8, "age_kept_of": restores}
    worn = part(dist("weibull", 3, 3000), unscheduled=repairs)
    first = run(worn, use=2000, operations=IN_SERVICE, fleet=fleet, samples=150 if fleet == {} else 6000)
    later = run(worn, hours=1000 * YEAR, use=2000, samples=60)
    assert_mean(first.unscheduled_events, later.unscheduled_events.mean / 1000)


def test_hidden_failures_are_already_there():
    valve = part(failure_modes=mode(dist("exponential", 10 * YEAR), hidden=True))
    found = run(valve, baseline_policy=inspection(YEAR), operations=IN_SERVICE, fleet={}, samples=1000)
    first = found.estimates["availability"]
    assert first.mean[0] == approx(10 * (1 - np.exp(-0.1)), abs=4 * first.standard_error[0])


def test_stated_ages_override_the_units_but_not_the_depot():
    described = part(dist("weibull", 8, 2000), spares=POOL | {"initial": 100}, starting_age_hours=0.001)
    found = run(described, hours=YEAR / 4, use=2000, operations=IN_SERVICE, fleet={}, samples=200)
    assert found.unscheduled_events.mean < 0.001
    away = 100 - found.components["part"]["spares_on_hand"].mean[0]
    assert away == approx(40 * 180 / 365 * 2000 / 1883.5, abs=1)


def test_a_smaller_pool_gives_up_the_units_in_repair_first():
    stocked = part(dist("exponential", 2000), spares=POOL | {"initial": 60})
    strategy = {"spares": {"part": POOL}}
    described = project(
        stocked, use=2000, policy={"kind": "unscheduled"}, strategy=strategy, operations=IN_SERVICE, fleet={}
    )
    smaller = phmstudio.simulate(described, samples=20).strategies["other"]
    assert smaller.components["part"]["spares_on_hand"].mean[0] == 10


def test_the_first_years_downtime_costs_no_more_than_any_others():
    valve = part(failure_modes=mode(dist("exponential", 3 * YEAR), hidden=True), unit_cost=0, unscheduled=work(0, 1))
    settings = {"hours": 5 * YEAR, "baseline_policy": inspection(2 * YEAR), "operations": IN_SERVICE, "fleet": {}}
    described = project(valve, simulation={"samples": 300}, **settings)
    expected = YEAR * (1 - 1.5 * (1 - np.exp(-2 / 3)))
    cost = phmstudio.simulate(described).strategies["base"].estimates["cost"]
    assert cost.mean[1:] == approx([expected] * 5, abs=4 * cost.standard_error.max())


def test_a_calendar_limit_leaves_younger_units_where_assets_are_often_down():
    hose = part(dist("weibull", 4, 40_000), tasks=[task("replace", interval_days=1825)])
    operations = IN_SERVICE | {"visits": [visit(every_days=100, hours=800)]}
    found = run(hose, hours=10 * YEAR, operations=operations, fleet={}, samples=300).estimates["unscheduled_events"]
    assert found.mean[0] == approx(found.mean[5:].mean(), abs=4 * found.standard_error[0])
