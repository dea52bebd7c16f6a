"""Studies, cautions and lists of inputs for a fleet in service, and for a programme's money."""

import csv
from pathlib import Path

import numpy as np
import pytest

import phmstudio
from phmstudio.cautions.finding import before_running
from phmstudio.cautions.rough import Rough
from phmstudio.model.checking.checks import find_faults
from phmstudio.model.data.paths import with_value
from phmstudio.model.data.plain_data import from_data, input_hash
from phmstudio.model.faults import ProjectError
from phmstudio.model.questions.studies import (
    Allocate,
    BreakEven,
    Optimize,
    PriceAlgorithm,
    Range,
    Require,
    Sensitivity,
    Steps,
    Sweep,
)
from phmstudio.model.questions.variables import list_variables, resolve
from phmstudio.present.studies.any_study import present
from phmstudio.reports.inputs import list_inputs
from phmstudio.studies.ranges import suggested_range
from phmstudio.studies.running import run_study
from phmstudio.studies.study_runner import StudyRunner
from phmstudio.validation.in_service import run_on
from tests import reference_data
from tests.builders import YEAR, data, dist, interval, part, precursor

pytestmark = pytest.mark.usefixtures("no_cross_validation")

EVERYTHING = Path(__file__).parents[1] / "files" / "frozen" / "version-2-in-service.phm"
WORK = {"unscheduled": {"event_cost": 5000}, "scheduled": {"event_cost": 900}}
GROUPS = [{"id": "old", "name": "Old", "assets": 2}, {"id": "new", "name": "New", "assets": 6, "joins_year": 1}]
POOL = {"kind": "repairable", "initial": 20, "turnaround_days": 10, "depot_cost": 4000}


def everything(samples=3):
    return phmstudio.load(EVERYTHING, overrides={"simulation.samples": samples})


def in_service(hours=2000, **more):
    """The baseline replaces at 2,000 h, which is far too late."""
    plain = data(part(dist("weibull", 3, 1000), **WORK), hours=hours, policy=precursor(20), **more)
    plain["operations"]["start"] = "in_service"
    plain["strategies"][0]["policies"] = {"part": interval(2000)}
    return plain | {"simulation": {"samples": 200}}


def grouped(**component):
    plain = data(part(**component), hours=2 * YEAR, use=1000, fleet={}, simulation={"samples": 2})
    plain["operations"] |= {"assets": 8, "groups": GROUPS}
    return plain


def swept(project, path, *values):
    return run_study(project, Sweep(vary=Steps(path=path, low=0, high=1, values=values)))


def cost(project, key):
    return phmstudio.simulate(project).strategies[key].life_cycle_cost.mean


@pytest.mark.parametrize(
    "path",
    [
        "operations.groups.new.joins_year",
        "operations.groups.new.retires_year",
        "operations.groups.old.starting_age_hours.pump.max",
        "operations.usage_by_year.1",
        "economics.residual_fraction",
        "components.fan.starting_age_hours",
        "components.pump.scheduled.event_cost",
        "components.pump.spares.early.depot_cost",
        "strategies.phm.programme_investment.annual",
        "strategies.phm.investment_factor.max",
        "strategies.phm.starts_year",
        "fleet.crew_cost_per_year",
    ],
)
def test_a_sweep_of_each_new_input_agrees_with_a_run(path):
    project = everything()
    variable = resolve(project, path)
    assert variable.label in [one.label for one in list_variables(project)]
    span = suggested_range(project, variable)
    low, high = swept(project, path, span.low, span.high).means("phm", "life_cycle_cost")
    assert low != high == pytest.approx(cost(variable.set_to(project, span.high), "phm"))


def test_a_blank_early_cost_is_varied_about_the_cost_after_a_failure():
    project = from_data(grouped(spares=POOL))
    span = suggested_range(project, resolve(project, "components.part.spares.early.depot_cost"))
    assert (span.low, span.high) == (2000, 8000)


def test_the_total_follows_a_group():
    found = swept(from_data(grouped(life=900)), "operations.groups.old.assets", 2, 14)
    assert found.means("base", "unscheduled_events") == pytest.approx([(2 * 2 + 6) / 8, (14 * 2 + 6) / 20])


def test_assets_that_cannot_vary_say_why():
    with pytest.raises(ProjectError, match="vary one group's assets"):
        swept(from_data(grouped()), "operations.assets", 4, 8)
    with pytest.raises(ProjectError, match="Radio lists a starting age for each socket"):
        swept(everything(), "operations.groups.old.assets", 2, 3)


def test_sensitivity_scales_listed_ages_and_skips_dates_that_cannot_be():
    project = with_value(everything(), ("strategies", "phm", "starts_year"), 2.9)
    inputs = ("components.radio.starting_age_hours", "strategies.phm.starts_year")
    ages, start = run_study(project, Sensitivity(strategy="phm", metric="savings", inputs=inputs)).swings
    assert ages.values[1].each == (120, 360, 0, 0)
    assert [figures is None for figures in (*ages.figures, *start.figures)] == [False, False, False, True]


@pytest.mark.parametrize("more", [{}, {"fleet": {}}])
def test_the_baseline_reaches_other_strategies_through_the_ages(more):
    project, path = from_data(in_service(**more)), "strategies.base.policies.part.interval_hours"
    found = swept(project, path, 300, 2000)
    young, old = found.means("other", "life_cycle_cost")
    assert old > young == pytest.approx(cost(resolve(project, path).set_to(project, 300), "other"))
    assert any("always been set so" in remark for remark in present(found).details)


@pytest.mark.parametrize("strategy", ["base", None])
def test_tuning_the_baseline_keeps_the_ages_and_apply_gives_what_was_found(strategy):
    project, study = from_data(in_service()), Optimize(strategy=strategy)
    found = run_study(project, study)
    applied, key = found.applied_to(project), found.successor.id
    assert applied.strategies[0] == project.strategies[0]
    assert 300 < applied.strategies[-1].policies["part"].interval_hours < 900
    for one in applied.strategies:
        assert found.figures[one.id]["life_cycle_cost"].mean == pytest.approx(cost(applied, one.id))
    assert found.to_json()["input_sha256"] == input_hash(project.with_studies(study))
    assert key in found.to_json()["optima"]
    assert "stays the baseline" in present(found).details[-1]
    if strategy is None:
        assert run_study(applied, study).successor is None


def test_crews_that_have_a_cost_are_charged_only_that():
    plain = data(
        part(100, unit_cost=10**6, unscheduled={"replace_hours": 10, "downtime_cost_per_hour": 100}), hours=130
    )
    plain["operations"]["assets"] = 2
    project = from_data(plain | {"fleet": {"crews": 1, "crew_cost_per_year": 100}, "simulation": {"samples": 2}})
    found = run_study(project, Optimize(strategy="base", vary=(Range(path="fleet.crews", low=1, high=4),)))
    assert found.applied_to(project).fleet.crews == 2


def test_an_algorithm_is_priced_without_the_programme():
    log = {"hours_per_unit": 1, "runs": [{"name": "A", "true": [300, 100, 10], "predicted": [280, 120, 8]}]}
    plain = data(part(**WORK), policy={"kind": "replay", "threshold_hours": 50, "log": log}, simulation={"samples": 2})
    free = run_study(from_data(plain), PriceAlgorithm(strategy="other")).logged.worth.mean
    plain["strategies"][1]["programme_investment"] = {"non_recurring": 9000, "annual": 100}
    assert run_study(from_data(plain), PriceAlgorithm(strategy="other")).logged.worth.mean == pytest.approx(free)


def test_allocation_counts_the_hours_that_assets_in_service_run():
    plain = grouped(unscheduled={"replace_hours": 5})
    plain["operations"]["usage_by_year"] = [1, 3]
    assert run_study(from_data(plain), Allocate()).running_share == pytest.approx((2 * 1000 + 8 * 3000) / 10 / YEAR)


def test_the_display_needs_nineteen_aircraft_to_pay_for_its_development():
    overrides = {
        "strategies.phm.policies.display.investment.non_recurring": 0,
        "strategies.phm.programme_investment.non_recurring": 351_400,
    }
    study = BreakEven(strategy="phm", vary=Range(path="operations.assets", low=1, high=41))
    (crossing,) = run_study(phmstudio.load("example:display", overrides=overrides), study).crossings
    assert (crossing.value, crossing.is_most) == (19, False)


def codes(plain):
    return {caution.code: caution.path for caution in before_running(from_data(plain))}


def test_event_costs_and_early_visits_make_planned_work_cheaper():
    def watched(**component):
        return data(part(**component), policy=precursor(20), fleet={})

    assert "planned_work_as_dear" in codes(watched(spares=POOL))
    assert "planned_work_as_dear" not in codes(watched(spares=POOL, **WORK))
    assert "planned_work_as_dear" not in codes(watched(spares=POOL | {"early": {"turnaround_days": 2}}))
    project = from_data(watched(spares=POOL | {"early": {"depot_cost": 1000}}, **WORK))
    rough = Rough(project, project.components[0], project.strategies[1])
    assert (rough.event_cost(planned=True), rough.event_cost(planned=False)) == (1900, 9000)


def test_a_programme_is_a_stake_and_its_overrun_is_a_doubt():
    plain = data(part(**WORK), policy=precursor(20))
    plain["operations"]["assets"], phm = 10, plain["strategies"][1]
    phm["programme_investment"] = {"non_recurring": 9000}
    assert codes(plain) == {"no_uncertainty": "strategies.other.programme_investment.non_recurring"}
    phm["investment_factor"] = dist("uniform", 1, 2)
    assert not codes(plain)
    phm |= {"investment_factor": 1, "programme_investment": {"annual": dist("uniform", 1, 2)}}
    assert not codes(plain)


@pytest.mark.parametrize("hours", [0, 10])
def test_the_trial_of_one_asset_keeps_its_share_of_the_programme_and_its_ages(hours):
    work = {"unscheduled": {"replace_hours": hours + 0.01, "downtime_cost_per_hour": 100_000 if not hours else 1000}}
    life = 1000 if hours else dist("weibull", 3, 1000)
    ages = {"starting_age_hours": {"each": [100, 100, 100, 200, 200, 200] * 50}}
    plain = data(part(life, quantity=3, scheduled={}, **work, **ages), policy=precursor(20), simulation={"samples": 20})
    plain["operations"]["assets"] = 100
    plain["strategies"][1]["programme_investment"] = {"non_recurring": 1e6}
    found = [caution.code for caution in phmstudio.simulate(from_data(plain)).cautions]
    assert ("overlapping_downtime" in found) == bool(hours)


def test_the_retrofit_example_favours_phm_and_raises_no_caution():
    result = phmstudio.simulate(phmstudio.load("example:retrofit"), samples=60)
    today, fixed, phm = (one.life_cycle_cost.mean for one in result.strategies.values())
    assert phm < fixed < today
    assert 0.5 < result.strategies["phm"].roi.mean < 3
    assert not result.cautions


def test_the_list_of_inputs_names_groups_and_summarises_many_ages():
    listed = {" › ".join(one.labels): one.with_unit for one in list_inputs(everything())}
    assert listed["Operations › Groups › Old › Starting ages › Pump › Maximum"].startswith("500")
    assert listed["Operations › Use by year › Year 2 and after"].startswith("0.75")
    plain = data(part(5000, starting_age_hours={"each": list(range(3001))}))
    plain["operations"]["assets"] = 3001
    ages = [one.value for one in list_inputs(from_data(plain)) if "Starting age" in one.labels]
    assert ages == ["listed for each of 3,001 sockets, in the project file", 0, 1500, 1500, 3000]


@reference_data.needed
def test_the_bearing_cages_in_service():
    with reference_data.life("BearingCage").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["Censoring Indicator"] == "Censored"]
    ages = [float(row["Hours"]) for row in rows for _ in range(int(row["Count"]))]
    life = dist("weibull", *reference_data.LIVES["BearingCage"][:2])
    failures = run_on(life, ages, 300, samples=1000).histories["unscheduled_events"] * len(ages)
    assert len(ages) == 1697
    assert failures.mean() == pytest.approx(5.058, abs=4 * np.sqrt(5.058 / 1000))
    assert np.mean(failures < 9.5) == pytest.approx(0.966, abs=4 * np.sqrt(0.966 * 0.034 / 1000))


def test_a_required_life_is_never_shorter_than_a_stated_age():
    plain = data(part(starting_age_hours=400, unscheduled={"replace_hours": 1}), simulation={"samples": 2})
    project = from_data(plain)
    found = run_study(project, Require(strategy="base", solve="components.part.failure_modes", availability=0.01))
    assert 400 < found.answer("base") < 401
    assert not find_faults(found.applied_to(project))


def test_a_break_even_price_is_read_off_its_line_in_a_few_runs(monkeypatch):
    project = phmstudio.load("example:retrofit", overrides={"simulation.samples": 2, "operations.life_years": 9})
    runs, compared = [], StudyRunner.compared
    monkeypatch.setattr(StudyRunner, "compared", lambda *given: runs.append(1) or compared(*given))
    found = run_study(project, project.studies[0])
    assert len(runs) <= len(found.points) + 6
    for crossing, rival in ((found.crossings[0], False), (found.rival_crossings[0], True)):
        # One step in the sixth digit is at most $10 of budget, which the overrun may multiply by 1.6.
        assert 0 <= crossing.point.against(rival).surplus.mean * project.operations.assets <= 16
