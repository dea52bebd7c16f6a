"""These tests cover studies of a strategy that has a monitoring system."""

import pytest
from pytest import approx

import phmstudio
from phmstudio.model.checking.checks import find_faults
from phmstudio.model.data.paths import value_at
from phmstudio.model.data.plain_data import from_data
from phmstudio.model.inputs.policies import FixedInterval
from phmstudio.model.inputs.scaling import stated_mean
from phmstudio.model.questions.selection import Select
from phmstudio.model.questions.size_study import Size
from phmstudio.model.questions.studies import STUDIES, Allocate, BreakEven, Optimize, PriceAlgorithm, Range, Require
from phmstudio.model.questions.variables import list_variables, resolve
from phmstudio.present.studies.any_study import present
from phmstudio.studies.common.defaults import default_range
from phmstudio.studies.common.rivals import rival_strategy
from phmstudio.studies.running import new_study, run_study
from tests.builders import YEAR, data, dist, inspection, part, precursor
from tests.studies.helpers import WORK, assert_can_be_shown

SYSTEM = "strategies.phm.monitors.hums"


def offered(*parts, samples=4, assets=5, strategy=None, **quoted):
    """Return ten years of a fleet, with a strategy that adds one system on all these parts."""
    system = {"id": "hums", "name": "HUMS", "parts": {one["id"]: {} for one in parts}, "warning_hours": 1} | quoted
    plain = data(*parts, hours=10 * YEAR, use=3000, operations={"assets": assets}, fleet={})
    plain["strategies"].append({"id": "phm", "name": "PHM", "monitors": [system]} | (strategy or {}))
    return from_data(plain | {"simulation": {"samples": samples}})


def random_part(id="part", failure=5000, **more):
    costs = {"unscheduled": {"event_cost": failure}, "scheduled": {"event_cost": 1000}}
    return part(dist("exponential", 5000), id, unit_cost=0, **costs | more)


@pytest.mark.parametrize(("name", "expected"), [("detection_probability", 0.625), ("false_alarms_per_1000_hours", 3.2)])
def test_break_even_of_a_quotation_worked_by_hand(name, expected):
    quoted = {"detection_probability": 0.9, "false_alarms_per_1000_hours": 1, "false_alarm_cost": 100}
    project = offered(random_part(), samples=16, assets=50, development=600_000, **quoted)
    (crossing,) = run_study(
        project, BreakEven(strategy="phm", vary=default_range(project, f"{SYSTEM}.{name}"))
    ).crossings
    assert crossing.standard_error < 0.06 * expected
    assert crossing.value == approx(expected, abs=3 * crossing.standard_error)


def test_every_monitors_detection_leaves_the_inspections_alone():
    look = {"id": "look", "name": "Look", "kind": "inspect", "interval_hours": 500, "detection_probability": 0.7}
    project = offered(
        *(random_part(key, tasks=[look]) for key in "abcd"),
        parts={"a": {}, "b": {"detection_probability": 0.6}},
        detection_probability=dist("uniform", 0.8, 1),
        strategy={"policies": {"c": precursor(5), "d": inspection(400, detection_probability=0.7)}},
    )
    (listed,) = (one for one in list_variables(project) if one.is_every_monitor)
    assert listed.label == "PHM › Every monitor › Detection"
    for path in (listed.dotted, "strategies.phm.policies.*.detection_probability"):
        changed = resolve(project, path).set_to(project, 0.45)
        (system,), policies = changed.strategies[1].monitors, changed.strategies[1].policies
        assert [stated_mean(system.detection_of(key)) for key in "ab"] == approx([0.45, 0.45])
        assert (policies["c"].detection_probability, policies["d"].detection_probability) == (0.45, 0.7)
        assert changed.components == project.components and not changed.strategies[1].task_changes


def test_a_range_or_line_items_are_varied_by_their_mean():
    project = offered(random_part(), warning_hours=dist("lognormal", 100, 30), per_asset={"part": 300, "fitting": 100})

    def set_to(name, number):
        return value_at(resolve(project, f"{SYSTEM}.{name}").set_to(project, number), (*SYSTEM.split("."), name))

    assert resolve(project, f"{SYSTEM}.per_asset").value == 400
    assert set_to("per_asset", 200) == {"part": 150, "fitting": 50}
    assert (set_to("warning_hours", 50).mean, set_to("warning_hours", 50).sd) == (50, 15)
    for variable in (one for one in list_variables(project) if one.monitor_field):
        span = default_range(project, variable.dotted)
        assert span.low < span.high, variable.dotted
        assert not find_faults(resolve(project, span.path).set_to(project, span.high))


def test_select_chooses_the_parts_that_a_system_covers():
    # Each part has 30 failures. Catching one saves 20,000 on a, and 1,000 on b, whose sensors cost 100,000.
    limit = {"id": "limit", "name": "Limit", "kind": "replace", "interval_hours": 20_000, "mandatory": True}
    project = offered(
        random_part("a", 21_000, tasks=[limit]),
        random_part("b", 2000),
        samples=20,
        development=50_000,
        per_asset={"a": 2000, "b": 20_000, "recorder": 1000},
        false_alarms_per_1000_hours=2,
        false_alarm_cost=100,
        strategy={"task_changes": {"a": {"limit": {"dropped": True}}}},
    )
    found = run_study(project, Select())
    applied = found.applied_to(project)
    (system,) = applied.strategies[-1].monitors
    assert (list(system.parts), system.per_asset) == (["a"], {"a": 2000, "recorder": 1000})
    assert (system.false_alarms_per_1000_hours, system.development) == (2, 50_000)
    assert applied.strategies[-1].tasks_for(applied.components[0]) == applied.components[0].tasks
    chosen, left_out = found.ranking
    assert (chosen.investment, left_out.investment, found.extra_investment) == approx((10_000, 100_000, 65_000))
    assert (left_out.entry_price, found.false_alarms) == approx((30_000, 30_000), rel=0.15)
    run = phmstudio.simulate(applied, seed=found.fresh_seed).strategies[applied.strategies[-1].id]
    assert found.savings.mean == approx(run.programme.savings.mean)
    assert present(found).answer.startswith("Monitor 1 of 2 parts:")
    assert_can_be_shown(found)


def test_select_buys_no_system_that_detects_nothing():
    project = offered(random_part("a"), random_part("b"), detection_probability=0, development=1000)
    assert not run_study(project, Select()).changes_anything


def test_optimise_tunes_the_run_on_and_nothing_that_is_quoted():
    # Every warning comes at least 400 h ahead, so running on for that long is free, and no failure is worth risking.
    unit = part(1000, unit_cost=1000, **WORK | {"unscheduled": {"event_cost": 1e7}})
    project = offered(unit, samples=2, warning_hours=dist("uniform", 400, 600))
    (tuned,) = run_study(project, Optimize(strategy="phm")).optima["phm"].tuned
    assert (tuned.variable.path[-1], tuned.value) == ("run_on_hours", approx(400, rel=0.05))
    exact = run_study(offered(unit, samples=2, warning_hours=500), Optimize(strategy="phm"))
    assert exact.optima["phm"].tuned[0].value == 0 and "cannot be tuned" in present(exact).answer
    with pytest.raises(phmstudio.ProjectError, match="belong to the product"):
        run_study(project, Optimize(strategy="phm", vary=(Range(path=f"{SYSTEM}.warning_hours", low=1, high=900),)))


def test_sizing_counts_the_removals_that_a_system_causes():
    pool = {"kind": "repairable", "initial": 2, "turnaround_days": 100}
    project = offered(part(4000, spares=pool), samples=6, warning_hours=3000)
    found = run_study(project, Size(availability=0.99))
    base, phm = (found.sizings[key] for key in ("base", "phm"))
    assert found.meets_target("phm") and phm.by_formula.money > 2 * base.by_formula.money


def test_require_solves_for_a_quoted_detection():
    # Each 1,000 h ends in 100 h of work or, with a warning, in none: about 3.3% of the time is lost with no monitor.
    project = offered(part(1000, unscheduled={"replace_hours": 100}, scheduled={}), samples=6)
    study = Require(
        availability=0.9835, contract_period_years=10, solve=f"{SYSTEM}.detection_probability", strategy="phm"
    )
    assert run_study(project, study).to_json()["required"]["mean"] == approx(0.5, abs=0.08)


def test_an_allocation_is_applied_as_a_system_and_a_rival_has_none():
    project = offered(random_part("a"), random_part("b"))
    found = run_study(project, Allocate())
    (system,) = found.applied_to(project).strategies[-1].monitors
    assert [system.detection_of(key) for key in "ab"] == approx([1 - 1 / 1.15] * 2, rel=1e-4)
    assert not rival_strategy(project, FixedInterval, project.components, project.strategies[1]).monitors


@pytest.mark.parametrize("kind", [one for one in STUDIES if one not in (PriceAlgorithm, Require)])
def test_every_new_study_runs(kind):
    unit = random_part(spares={"kind": "repairable", "initial": 2, "turnaround_days": 10})
    project = offered(unit, samples=2, assets=2, per_asset=dist("triangular", 900, 1000, 1500), rollout_years=2)
    assert_can_be_shown(run_study(project, new_study(project, kind)))
