"""These tests check that studies vary tasks and visits, allow for them, and never relax a mandatory one."""

import math

import pytest

import phmstudio
from phmstudio.model.data.paths import with_value
from phmstudio.model.faults import ProjectError
from phmstudio.model.inputs.policies import FixedInterval, PeriodicInspection, Replay, Unscheduled
from phmstudio.model.inputs.tasks import TaskChange, VisitChange
from phmstudio.model.questions.maintenance import relaxations
from phmstudio.model.questions.selection import Select
from phmstudio.model.questions.size_study import Size
from phmstudio.model.questions.studies import Allocate, BreakEven, Optimize, PriceAlgorithm, Range, Require, Sensitivity
from phmstudio.model.questions.variables import list_variables, resolve
from phmstudio.model.rivals import missing_rivals
from phmstudio.present.studies.any_study import present
from phmstudio.studies.common.defaults import default_range
from phmstudio.studies.common.estimates import ComponentEstimates
from phmstudio.studies.common.rivals import best_interval_hours, rival_strategy
from phmstudio.studies.common.runner import VariationRunner
from phmstudio.studies.common.variations import require_usable
from phmstudio.studies.running import run_study
from phmstudio.studies.sizing.observing import Observer
from tests.builders import YEAR, dist, inventory, part, precursor, project
from tests.studies.helpers import assert_can_be_shown, swept
from tests.studies.maintained_projects import LIMIT, LIMIT_HOURS, LOOK, OWN_LOOK, PHASE, helicopters, plant

PHASE_HOURS = "operations.visits.phase.every_hours"
LONGER_LIMIT = {"gearbox": {"limit": {"interval_hours": 4500}}}


@pytest.mark.parametrize("make", [helicopters, plant])
def test_every_listed_input_resolves_and_gets_a_range_that_can_be_run(make):
    base = make()
    for variable in list_variables(base):
        if variable.is_number and {"tasks", "visits", "task_changes", "visit_changes", "0"} & set(variable.path):
            assert resolve(base, variable.dotted).value == variable.value
            span = default_range(base, variable.dotted)
            assert span.low < span.high, variable.dotted
            require_usable(base, variable, (span.low, span.high), ())


def test_a_change_that_is_not_stated_starts_from_today_and_leaves_today_alone():
    base = helicopters()
    variable = resolve(base, OWN_LOOK)
    assert (variable.value, variable.label) == (1, "Other › Task changes › Bearing › Check › At every")
    changed = variable.set_to(base, 3)
    assert changed.components == base.components
    assert [one.tasks_for(base.components[1])[0].every for one in changed.strategies] == [1, 3]


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("components.gearbox.tasks.limit.every", "not done at a visit"),
        ("components.gearbox.tasks.limit.cost", "is a replacement"),
        ("components.bearing.tasks.look.interval_hours", "is done at a visit"),
        ("operations.visits.phase.every_days", "goes by operating hours"),
        (OWN_LOOK, "Other does without Check"),
    ],
)
def test_a_field_that_does_not_apply_is_refused(path, cause):
    with pytest.raises(ProjectError, match=cause):
        swept(helicopters(task_changes={"bearing": {"look": {"dropped": True}}}), path, 1, 2)


def test_a_sweep_of_a_mandatory_limit_says_so_and_applies_no_longer_one():
    base = helicopters()
    found = swept(base, LIMIT_HOURS, 2000, 3000, 6000)
    assert found.settings[found.best()[1]] == (6000,)
    assert "Life limit of Gearbox is mandatory" in present(found).summary
    assert found.applied_to(base).components[0].tasks[0].interval_hours <= 3000
    only_longer = swept(base, LIMIT_HOURS, 4000, 6000)
    assert only_longer.applied_to(base) is None and not present(only_longer).apply_text


def test_a_break_even_that_relaxes_a_visit_is_not_applied():
    base = helicopters(phase=PHASE | {"mandatory": True}, samples=4, programme_investment={"non_recurring": 3e6})
    span = Range(path="strategies.other.visit_changes.phase.every_hours", low=300, high=30_000)
    base = with_value(base, ("operations", "visits", "phase", "cost"), 100_000.0)
    found = run_study(base, BreakEven(strategy="other", vary=span))
    assert found.crossings[0].value > 300 and found.applied_to(base) is None
    assert "Phase is mandatory" in present(found).summary and not present(found).apply_text


@pytest.mark.parametrize(
    ("make", "path", "low", "high", "rule"),
    [
        (helicopters, LIMIT_HOURS, 2000, 4000, "Life limit › Operating interval: Life limit of Gearbox is mandatory"),
        (helicopters, "components.*.tasks.limit.interval_hours", 2000, 4000, "Life limit of Gearbox is mandatory"),
        (lambda: helicopters(task_changes=LONGER_LIMIT), LIMIT_HOURS, 3500, 4000, "Gearbox is mandatory"),
        (plant, "operations.visits.stop.every_days", 400, 800, "Shutdown carries Proof test of Trip"),
        (plant, "strategies.other.task_changes.trip.test.every", 1, 3, "Proof test of Trip is mandatory"),
        (plant, "components.trip.tasks.test.detection_probability", 0.5, 1, "Proof test of Trip is mandatory"),
    ],
)
def test_no_search_may_reach_past_a_mandatory_rule(make, path, low, high, rule):
    with pytest.raises(ProjectError, match=rule):
        run_study(make(), Optimize(strategy="other", vary=(Range(path=path, low=low, high=high),)))
    with pytest.raises(ProjectError, match=rule):
        run_study(make(), Require(availability=0.9, solve=path, low=low, high=high, strategy="other"))


def test_a_mandatory_limit_may_be_tightened():
    base = helicopters(samples=2)
    found = run_study(base, Optimize(strategy="other", vary=(Range(path=LIMIT_HOURS, low=2000, high=3000),)))
    applied = found.applied_to(base)
    assert applied.components == base.components and not relaxations(applied, applied.strategies[1])


def test_default_sensitivity_leaves_out_mandatory_intervals_and_unstated_changes():
    found = run_study(plant(2), Sensitivity(strategy="other", metric="life_cycle_cost"))
    tried = {swing.variable.dotted for swing in found.swings}
    assert {"operations.visits.route.every_days", "operations.visits.stop.hours"} <= tried
    assert not tried & {"operations.visits.stop.every_days", "components.trip.tasks.test.every"}
    assert not any("_changes" in path for path in tried)


def test_optimise_tunes_optional_tasks_as_changes_and_keeps_today():
    base = helicopters(look=LOOK | {"cost": 40_000}, samples=2)
    found = run_study(base, Optimize(strategy="base"))
    applied = found.applied_to(base)
    assert (applied.components, applied.operations, applied.incumbent) == (
        base.components,
        base.operations,
        base.incumbent,
    )
    assert list(applied.strategies[-1].task_changes) == ["bearing"]
    assert applied.strategies[-1].task_changes["bearing"]["look"].every > 3
    assert_can_be_shown(found)


def test_a_warning_is_not_tuned_past_the_defect():
    """A longer distance would hide the monitor's error, since no warning can come before the defect shows."""
    mode = {"name": "Wear", "time_to_failure": dist("weibull", 3, 3000), "p_f_hours": 300}
    unit = part(failure_modes=[mode], unscheduled={"event_cost": 50_000}, scheduled={})
    policy = precursor(100, error_hours=dist("uniform", -400, 400))
    base = project(unit, hours=5 * YEAR, policy=policy, simulation={"samples": 50})
    found = run_study(base, Optimize(strategy="other"))
    (tuned,) = found.optima["other"].tuned
    assert (max(tuned.curve), tuned.on_bound) == (300, False) and tuned.value > 285
    assert "the P-F interval limits" in present(found).summary
    chosen = run_study(base, Select(tune=True)).strategy
    assert chosen.policies["part"].prognostic_distance_hours <= 300


def test_select_carries_a_parts_changes_but_none_that_relax_a_rule():
    changes = LONGER_LIMIT | {"bearing": {"look": {"dropped": True}}}
    base = helicopters(look=LOOK | {"cost": 20_000}, task_changes=changes, visit_changes={"phase": {"cost": 1e6}})
    found = run_study(base, Select())
    assert found.strategy.task_changes["bearing"]["look"].dropped and not found.strategy.visit_changes
    assert found.strategy.tasks_for(base.components[0]) == base.components[0].tasks
    assert "relaxes Life limit of Gearbox" in present(found).summary


def test_select_can_choose_a_strategy_that_changes_only_a_visit():
    base = with_value(plant(4, visit_changes={"route": {"cost": 0}}), ("strategies", "other", "policies"), {})
    found = run_study(base, Select())
    assert found.strategy.visit_changes == base.strategies[1].visit_changes and found.savings.mean > 0
    assert "change the visits as in Other" in present(found).answer


def _pool(owned=0, samples=500, spares=None):
    """Return forty assets in service, each of which sends a unit a year to the depot for 180 days."""
    pool = spares or {"kind": "repairable", "initial": 10, "turnaround_days": 180}
    unit = part(dist("exponential", 2000), unit_cost=50_000, spares=pool, owned_spares=owned)
    operations = {"assets": 40, "start": "in_service"}
    return project(unit, use=2000, operations=operations, fleet={}, simulation={"samples": samples})


def test_the_units_away_on_day_0_are_in_the_pipeline():
    base = _pool(samples=100)
    ample = {"part": base.components[0].spares.model_copy(update={"initial": 100})}
    seen = Observer(VariationRunner(base), "base").observe(ample, (None,), range(100), pipelines=True)
    hours = seen.parts["part"].pipeline_hours
    assert sum(at * one for at, one in enumerate(hours)) / hours.sum() == pytest.approx(40 * 180 / 365, rel=0.04)


@pytest.mark.parametrize(
    ("owned", "stock", "to_buy", "money"), [(0, 18, 8, 900_000), (12, 18, 6, 300_000), (25, 25, 0, 0)]
)
def test_size_buys_only_what_is_not_owned(owned, stock, to_buy, money):
    found = run_study(_pool(owned), Size(availability=0.95))
    (row,) = found.rows("base")
    assert (row.units, row.to_buy, row.cost, found.to_json()["spares_budget"]) == (stock, to_buy, money, money)
    assert_can_be_shown(found)


def test_a_budget_goes_on_top_of_the_owned_spares():
    assert run_study(_pool(12, 20), Size(budget=100_000)).rows("base")[0].units == 14


def test_an_inventory_does_not_reorder_up_to_a_surplus():
    spares = run_study(_pool(500, 20, inventory(5, 4, 1, 30)), Size(availability=0.95)).rows("base")[0].spares
    assert spares.initial == 500 and spares.reorder_at < 30


def _limited(**more):
    unit = part(dist("weibull", 3, 5000), tasks=[LIMIT | {"interval_hours": 2000}], **more)
    return project(unit, hours=10 * YEAR, policy=precursor(50), fleet={})


def test_rough_estimates_count_the_removals_of_tasks():
    base = _limited(spares={"kind": "repairable", "initial": 1, "turnaround_days": 100})
    estimates = ComponentEstimates(base, base.components[0], base.incumbent)
    assert estimates.units_in_pipeline == pytest.approx(100 * 24 / 1968, rel=0.03)


def test_no_interval_is_offered_where_a_limit_already_does_its_work():
    base = _limited(unscheduled={"event_cost": 5000}, scheduled={"event_cost": 900})
    unit = base.components[0]
    assert best_interval_hours(base, unit, base.incumbent) is None
    assert best_interval_hours(base, unit.model_copy(update={"tasks": ()}), base.incumbent) > 1500


def test_tasks_count_as_rivals_and_running_to_failure_keeps_the_mandatory_ones():
    base = helicopters()
    assert list(missing_rivals(base)) == [Unscheduled]
    rival = rival_strategy(base, Unscheduled, base.components, base.incumbent)
    assert rival.name == "Mandatory tasks only"
    assert [len(rival.tasks_for(one)) for one in base.components] == [1, 0]
    assert FixedInterval not in missing_rivals(_limited()) and PeriodicInspection in missing_rivals(_limited())


def test_allocation_counts_only_the_failures_that_a_limit_lets_through():
    found = run_study(_limited(), Allocate())
    assert found.mtbcf_hours == pytest.approx(1968 / (1 - math.exp(-(0.4**3))), rel=0.03)


def test_an_allocated_monitor_does_not_wait_for_a_rare_visit():
    base = helicopters()
    assert run_study(base, Allocate()).applied_to(base).strategies[-1].policies["bearing"].prognostic_distance_hours


@pytest.mark.parametrize("path", ["operations.visits.phase.hours", "components.bearing.tasks.look.hours", PHASE_HOURS])
def test_a_requirement_on_a_task_or_a_visit_holds_when_it_is_run_forward(path):
    base = helicopters(samples=10)
    study = Require(availability=0.93, solve=path, strategy="base", contract_period_years=5, confidence=1)
    found = run_study(base, study)
    result = phmstudio.simulate(found.applied_to(base))
    assert result.strategies["base"].histories["availability"].min() >= 0.93


def test_a_required_life_keeps_the_defect_and_the_consequence():
    base = helicopters()
    (mode,) = (
        resolve(base, "components.gearbox.failure_modes", life=True).set_to(base, 9000).components[0].failure_modes
    )
    assert (mode.p_f_hours, mode.consequence) == (250, base.components[0].failure_modes[0].consequence)
    modes = ("components", "gearbox", "failure_modes")
    mixed = with_value(base, modes, (mode, mode.model_copy(update={"p_f_hours": None})))
    with pytest.raises(ProjectError, match="one life cannot stand for them"):
        run_study(mixed, Require(availability=0.9, solve=".".join(modes)))


def test_an_algorithm_is_not_credited_with_changes_to_visits_or_to_other_parts():
    base = helicopters(samples=2)
    run = {"name": "One", "true": [900, 600, 300, 100], "predicted": [900, 600, 300, 100]}
    policy = Replay.model_validate({"log": {"hours_per_unit": 1, "runs": [run]}, "threshold_hours": 200})
    plain = with_value(base, ("strategies", "other", "policies"), {"gearbox": policy})
    changed = with_value(plain, ("strategies", "other", "visit_changes"), {"phase": VisitChange(cost=0)})
    changed = with_value(changed, ("strategies", "other", "task_changes"), {"bearing": {"look": TaskChange(cost=0)}})
    first, second = (run_study(one, PriceAlgorithm(strategy="other")) for one in (plain, changed))
    assert first.logged.worth == second.logged.worth and second.sets_others_aside
