"""Studies of inspections, hidden failures, sites and shifts."""

import numpy as np
import pytest

import phmstudio
from phmstudio.engine.common.workers import no_progress
from phmstudio.engine.running.measure import independent_parts, measure
from phmstudio.model.checking.checks import find_faults
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.data.plain_data import from_data
from phmstudio.model.faults import ProjectError
from phmstudio.model.project import Project
from phmstudio.model.questions.selection import Select
from phmstudio.model.questions.size_study import Size
from phmstudio.model.questions.studies import Allocate, Optimize, Require
from phmstudio.model.questions.variables import list_variables, resolve
from phmstudio.present.studies.any_study import present
from phmstudio.studies.part_prices import first_intervals
from phmstudio.studies.ranges import suggested_range
from phmstudio.studies.running import run_study
from tests.builders import data, dist, interval, part
from tests.studies.support_projects import bases, running
from tests.studies.test_definitions import assert_can_be_shown


def test_many_parts_of_a_fleet_are_each_tuned_to_their_own_life():
    """A life with no scatter is best cut just short. The last steps of the search are 9% wide."""
    lives = {f"p{at}": life for at, life in enumerate([400, 700, 1100, 1800, 2900])}
    costs = {"unscheduled": {"event_cost": 5000}, "scheduled": {"event_cost": 0}}
    made = data(*(part(life, key, **costs) for key, life in lives.items()), hours=1e5, fleet={}, policy=interval(1))
    made["strategies"][1]["policies"] = {key: interval(500 + at) for at, key in enumerate(lives)}
    project = from_data(made | {"simulation": {"samples": 2}})
    found = run_study(project, Optimize(strategy="other"))
    tuned = found.applied_to(project).strategies[1].policies
    assert all(0.85 * life < tuned[key].interval_hours < life for key, life in lives.items())
    assert len(found.optima["other"].trials) < 10 and "tuned together" in present(found).summary
    assert_can_be_shown(found)


def inspected(interval_hours):
    """A defect shows for 200 hours, and a failure is so dear that the best interval is the longest that misses none."""
    unit = {
        "id": "unit",
        "name": "Unit",
        "unit_cost": 10_000,
        "failure_modes": [{"name": "Random", "time_to_failure": {"dist": "weibull", "shape": 2, "scale": 20_000}}],
        "unscheduled": {"replace_hours": 0, "event_cost": 50_000},
        "scheduled": {"replace_hours": 0},
    }
    inspection = {"kind": "inspection", "interval_hours": interval_hours, "p_f_hours": 200, "inspection_cost": 100}
    monitor = {"kind": "precursor", "prognostic_distance_hours": 50, "investment": {"per_socket": 200_000}}
    policies = {"interval": {"kind": "fixed_interval", "interval_hours": 9000}, "inspect": inspection, "phm": monitor}
    return Project.model_validate(
        {
            "name": "Inspected",
            "operations": {"life_years": 20, "operating_hours_per_year": 8000},
            "components": [unit],
            "strategies": [
                {"id": "base", "name": "Run to failure"},
                *({"id": key, "name": key, "policies": {"unit": policy}} for key, policy in policies.items()),
            ],
            "simulation": {"samples": 40, "seed": 1},
        }
    )


def test_every_strategy_is_tuned_and_the_inspection_interval_meets_the_p_f_interval():
    found = run_study(inspected(3000), Optimize(), 1)
    assert_can_be_shown(found)
    data = found.to_json()
    assert set(data["optima"]) == {"interval", "inspect", "phm"} and data["best"]["strategy"] == "inspect"
    assert data["best"]["value"] == pytest.approx(200, rel=0.1)


def test_select_tunes_and_chooses_inspection():
    project = inspected(800)
    policy = run_study(project, Select(tune=True), 1).applied_to(project).strategies[-1].policies["unit"]
    assert policy.kind == "inspection" and policy.interval_hours == pytest.approx(200, rel=0.1)


def test_a_made_up_interval_keeps_the_baselines_false_alarms():
    assert first_intervals(running())["pump"].false_alarms_per_1000_hours == 1


def test_a_site_has_inputs_even_where_it_states_none():
    project, stock = running(), "components.pump.spares.at_sites.new-base"
    listed = {one.dotted: (one.short_label, one.value) for one in list_variables(project)}
    assert listed[stock] == ("Stock at South", 0) and listed["fleet.sites.new-base.crews"] == ("Crews at South", 1)
    assert resolve(project, stock).set_to(project, 3.0).components[0].spares.at_sites == {"old-base": 1, "new-base": 3}
    with pytest.raises(ValueError, match="leads nowhere"):
        resolve(project, "components.pump.spares.at_sites.west")
    with pytest.raises(ProjectError, match="every site has its own"):
        own = with_value(project, ("fleet", "sites", "new-base", "crews"), 1)
        run_study(own, Require(availability=0.9, solve="fleet.crews"), 1)


@pytest.mark.parametrize(
    ("path", "more_is_better"),
    [("fleet.sites.base-0.shipping_days", False), ("components.unit.spares.at_sites.base-0", True)],
)
def test_a_requirement_is_solved_for_a_sites_input(path, more_is_better):
    """With no stock, 0.70 of a site's 100 assets are down, and 0.19 of those wait for shipping."""
    project = with_value(bases([100]), ("simulation", "samples"), 8)
    study = Require(availability=0.995 if more_is_better else 0.97, solve=path, confidence=0.5, contract_period_years=5)
    found = run_study(project, study, 1)
    assert_can_be_shown(found)
    assert ("at least 1" if more_is_better else "at most") in present(found).answer


def test_the_optimiser_stocks_the_sites():
    project = with_value(bases([100, 100]), ("components", "unit", "unscheduled", "downtime_cost_per_hour"), 10.0)
    project = with_value(project, ("simulation", "samples"), 10)
    applied = run_study(project, Optimize(strategy="base", spares=True), 1).applied_to(project)
    stocks = value_at(applied, ("components", "unit", "spares", "at_sites"))
    assert len(stocks) == 2 and min(stocks.values()) >= 1 and not find_faults(applied)


def test_allocation_says_what_it_leaves_out():
    details = " ".join(present(run_study(running(), Allocate(), 1)).details)
    assert "hidden failure goes unseen" in details and "the age that a repair keeps" in details


def test_sizing_says_that_more_crews_do_not_shorten_the_night():
    project = bases([4], work_hours=100, fleet={"shift": {"start_hour": 8, "hours": 8}})
    found = run_study(with_value(project, ("simulation", "samples"), 4), Size(name="Size", availability=0.9999))
    assert "includes the hours between shifts" in " ".join(present(found).provisos)


def test_the_best_interval_for_testing_a_hidden_failure_is_within_the_optimisers_reach():
    """It is √(2 × 50 × 100,000 ÷ 2,000), or 71 hours, and the cost is flat near it."""
    mode = {"name": "Stuck", "time_to_failure": dist("exponential", 100_000), "hidden": True}
    valve = part(failure_modes=[mode], unscheduled={"replace_hours": 0, "downtime_cost_per_hour": 2000})
    policy = {"kind": "inspection", "interval_hours": 1000, "inspection_cost": 50}
    built = from_data(data(valve, hours=200_000, fleet={}, policy=policy))
    variable = resolve(built, "strategies.other.policies.part.interval_hours")
    assert 10 < suggested_range(built, variable).low < 71 / 2


def test_select_says_how_much_needs_no_monitor():
    pumps = with_value(phmstudio.load("example:standby-pumps"), ("simulation", "samples"), 10)
    found = run_study(pumps, Select(name="Select"))
    (chosen,) = (line for line in found.lines if line.is_chosen)
    inspection = phmstudio.simulate(pumps).strategies["inspection"].programme.savings.mean
    assert chosen.savings_without_monitor == pytest.approx(inspection, rel=0.05)
    assert any("could be saved with no monitor" in text for text in present(found).provisos)


def test_a_study_of_sockets_starts_from_the_same_sound_units_as_a_run():
    baseline = {"kind": "inspection", "interval_hours": 500, "p_f_hours": 1500}
    described = data(part(dist("weibull", 3, 6000), starting_age_hours=5000), hours=1000, policy=interval(9000))
    described["strategies"][0]["policies"] = {"part": baseline}
    built = from_data(described)
    (alone,) = independent_parts(built.with_only("other"))
    expected = phmstudio.simulate(built, samples=50).strategies["other"].histories["unscheduled_events"]
    assert measure(alone, np.arange(50), no_progress)["unscheduled_events"].tolist() == expected.tolist()
    assert resolve(built, "strategies.base.policies.part.interval_hours").can_affect(built, "other")
