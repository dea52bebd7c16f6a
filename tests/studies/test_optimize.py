"""These tests cover the optimiser."""

from dataclasses import replace
from functools import reduce
from itertools import product

import pytest
from pytest import approx

import phmstudio
from phmstudio.model.checking.checks import find_faults
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.data.plain_data import from_data, input_hash
from phmstudio.model.editing import edits
from phmstudio.model.project import Strategy
from phmstudio.model.questions.studies import (
    Optimize,
    Range,
)
from phmstudio.present.formats import money
from phmstudio.present.studies.any_study import present
from phmstudio.studies.running import run_study
from tests.builders import YEAR, data, dist, interval, inventory, part, precursor, project
from tests.studies.helpers import (
    DEAR,
    FEW,
    INTERVAL,
    LIFE,
    assert_can_be_shown,
    in_service,
    inspected,
    mean_cost,
    three_ways,
    with_strategy,
)
from tests.studies.support_projects import bases


@pytest.fixture(scope="module")
def tuned_display():
    base = phmstudio.load("example:display-scattered-inventory", overrides={"simulation.samples": 200})
    return base, run_study(base, next(study for study in base.studies if study.id == "spares"))


def test_the_optimiser_finds_a_narrow_step_beside_a_cliff():
    # Nine removals fit if the interval is at least 990 h, and at 1,000 h the unit fails.
    base = project(part(**DEAR), policy=interval(300), hours=9900, simulation=FEW)
    found = run_study(base, Optimize(strategy="other", vary=(Range(path=INTERVAL, low=100, high=5000),)))
    optimum = found.optima["other"]
    assert 990 <= optimum.tuned[0].value < 1000
    assert (optimum.confirmed, optimum.run_to_failure_is_best, optimum.tuned[0].on_bound) == (True, False, False)
    assert phmstudio.simulate(found.applied_to(base)).strategies["other"].life_cycle_cost.mean == approx(1000)


def test_the_optimiser_says_when_the_optimum_is_on_a_bound():
    base = project(part(**DEAR), policy=interval(300), hours=100 * YEAR, simulation=FEW)
    found = run_study(base, Optimize(strategy="other", vary=(Range(path=INTERVAL, low=700, high=800),)))
    assert "on a bound" in " ".join(present(found).details)


def test_every_strategy_and_every_component_is_tuned():
    base = project(part(**DEAR), part(2000, id="b", **DEAR), policy=interval(300), hours=9900, simulation=FEW)
    policies = run_study(base, Optimize()).applied_to(base).strategies[1].policies
    assert 990 <= policies["part"].interval_hours < 1000
    assert 1980 <= policies["b"].interval_hours < 2000


def test_spares_are_the_cheapest_that_meet_the_floor():
    # Waiting is free, so only the floor makes it worth buying the three units before they are needed.
    base = project(part(spares=inventory(1, 0, 2, 365)), hours=3500, simulation=FEW)
    free, held = (
        run_study(base, Optimize(strategy="base", spares=True, availability_floor=floor)) for floor in (None, 0.99)
    )
    assert (free.figures["base"]["spares_bought"].mean, held.figures["base"]["spares_bought"].mean) == (1, 3)
    frontier = [trial for _, trial in held.optima["base"].frontier()]
    assert (frontier[0].availability, frontier[-1].availability, frontier[-1].cost) == (approx(1 / 3.5), 1, 400)
    applied = held.applied_to(base)
    assert (applied.components[0].spares.initial, applied.strategies[0].spares) == (3, {})


def test_a_floor_that_cannot_be_met_is_reported():
    base = project(part(unscheduled={"replace_hours": 100}), policy=interval(300), simulation=FEW)
    assert "No setting tried meets" in present(run_study(base, Optimize(availability_floor=0.99))).answer


def test_stocks_are_shared_out_as_well_as_by_trying_every_combination():
    parts = [
        part(
            dist("exponential", life),
            id=name,
            unit_cost=price,
            spares={"kind": "repairable", "initial": 1, "turnaround_days": 60},
        )
        for name, life, price in (("dear", 4000, 90_000), ("cheap", 2000, 900), ("middling", 6000, 9000))
    ]
    built = project(*parts, hours=3 * 8760, fleet={"crews": 3}, simulation={"samples": 30})
    built = with_value(built, ("operations", "assets"), 4)
    places = [("components", one["id"], "spares", "initial") for one in parts]

    def figures(counts):
        changed = reduce(lambda so_far, pair: with_value(so_far, *pair), zip(places, counts, strict=True), built)
        found = phmstudio.simulate(changed, threads=1).strategies["base"]
        return found.availability.mean < 0.9, found.life_cycle_cost.mean

    _, least = min(map(figures, product(range(4), range(3, 9), range(1, 5))))
    crews = Range(path="fleet.crews", low=1, high=4)
    found = run_study(built, Optimize(strategy="base", spares=True, availability_floor=0.9, vary=(crews,)))
    assert found.figures["base"]["availability"].mean >= 0.9
    assert found.figures["base"]["life_cycle_cost"].mean <= least * 1.01
    assert found.optima["base"].tuned[0].value == 1  # work takes no time, so more crews would do nothing


def test_the_baseline_has_its_spares_tuned_before_an_roi_is_quoted(tuned_display):
    base, found = tuned_display
    alone = run_study(base, Optimize(strategy="unscheduled", spares=True, availability_floor=0.999))
    applied = phmstudio.simulate(found.applied_to(base)).strategies
    assert applied["unscheduled"].life_cycle_cost.mean == approx(alone.figures["unscheduled"]["life_cycle_cost"].mean)
    best = found.to_json()["best"]
    assert (best["strategy"], best["roi"]["mean"]) == ("phm", approx(applied["phm"].roi.mean))
    # It is about 14 if the baseline keeps its old stock.
    assert applied["phm"].roi.mean == approx(5.6, abs=4 * applied["phm"].roi.standard_error)
    assert applied["phm"].roi.mean < 10


def test_a_strategy_added_later_inherits_the_tuned_stock(tuned_display):
    base, found = tuned_display
    later, (_, key) = edits.append(found.applied_to(base), "strategies", Strategy(id="", name="Later"))
    assert later.components[0].spares != base.components[0].spares
    assert phmstudio.simulate(later).strategies[key].savings.mean == 0


def test_the_optimiser_quotes_the_fresh_histories(tuned_display):
    _, found = tuned_display
    best = found.to_json()["best"]
    fresh, searched = (money(one["life_cycle_cost"]["mean"], "USD") for one in (best["fresh"], best))
    assert fresh != searched
    assert fresh in present(found, per_asset=True).answer


def test_a_stock_given_as_a_range_is_tuned_for_the_baseline_too_and_harms_no_bystander():
    # Failing needs 3 spares and PHM 4. The interval needs 8, which it has now.
    stocked = part(spares=inventory(8, -1, 1, 365), unscheduled=DEAR["unscheduled"])
    base = project(stocked, hours=3500, policy=precursor(200), simulation=FEW)
    base = with_strategy(base, "fixed", {"part": interval(400)})
    vary = (Range(path="components.part.spares.initial", low=0, high=10),)
    applied = run_study(base, Optimize(strategy="other", vary=vary)).applied_to(base)
    assert [one.spares_for(applied.components[0]).initial for one in applied.strategies] == [3, 4, 8]
    assert applied.components[0].spares.initial == 3


def test_a_baseline_that_cannot_reach_the_floor_is_not_overstocked_in_trying():
    slow = part(spares=inventory(5, -1, 1, 30), unscheduled={"replace_hours": 100}, scheduled={"replace_hours": 0})
    base = project(slow, policy=precursor(9), simulation=FEW)
    found = run_study(base, Optimize(strategy="other", spares=True, availability_floor=0.99))
    cheapest = run_study(base, Optimize(strategy="base", spares=True))
    assert found.figures["base"]["life_cycle_cost"] == cheapest.figures["base"]["life_cycle_cost"]
    assert "Base meets the availability floor with no stock tried" in " ".join(present(found).details)


def test_a_wide_gap_that_is_in_doubt_is_not_called_a_tie_and_a_floor_that_is_missed_is_told(tuned_display):
    _, found = tuned_display
    cost = found.fresh["phm"]["life_cycle_cost"].mean

    def shown(to_failure, floor=0.999):
        optimum = replace(found.optima["phm"], run_to_failure_is_best=True, cost_of_running_to_failure=to_failure)
        study = found.study.model_copy(update={"availability_floor": floor})
        result = present(replace(found, study=study, optima=found.optima | {"phm": optimum}))
        return " ".join([result.answer, *result.details])

    assert "No setting of Precursor PHM clearly beats running to failure" in shown(cost)
    assert "clearly" not in shown(3 * cost)
    assert "the gap is within sampling error" in shown(3 * cost)
    assert ("reaches only" in shown(cost, 0.5), "reaches only" in shown(cost, 1)) == (False, True)


def test_the_optimiser_never_picks_two_values_that_clash():
    base = project(part(dist("uniform", 500, 1500)), simulation={"samples": 20})
    life = f"{LIFE}.0.time_to_failure"
    ranges = Range(path=f"{life}.min", low=100, high=1400), Range(path=f"{life}.max", low=600, high=1000)
    least, most = (one.value for one in run_study(base, Optimize(strategy="base", vary=ranges)).optima["base"].tuned)
    assert least <= most


def test_spares_are_sought_as_far_as_the_lead_time_needs_and_in_the_range_that_is_given():
    base = project(part(spares=inventory(2, 1, 1, 365)), hours=5 * YEAR, simulation=FEW)
    study = Optimize(strategy="base", spares=True, availability_floor=0.999)
    assert run_study(base, study).optima["base"].meets_floor
    study = with_value(study, ("vary",), (Range(path="components.part.spares.initial", low=50, high=60),))
    found = run_study(base, study)
    assert [one.variable.path[-1] for one in found.optima["base"].tuned].count("initial") == 1
    assert found.applied_to(base).components[0].spares.initial == 50


@pytest.mark.parametrize("strategy", ["base", None])
def test_tuning_the_baseline_keeps_the_ages_and_apply_gives_what_was_found(strategy):
    project, study = from_data(in_service()), Optimize(strategy=strategy)
    found = run_study(project, study)
    applied, key = found.applied_to(project), found.baseline_copy.id
    assert applied.strategies[0] == project.strategies[0]
    assert 300 < applied.strategies[-1].policies["part"].interval_hours < 900
    for one in applied.strategies:
        assert found.figures[one.id]["life_cycle_cost"].mean == pytest.approx(mean_cost(applied, one.id))
    assert found.to_json()["input_sha256"] == input_hash(project.with_studies(study))
    assert key in found.to_json()["optima"]
    assert "stays the baseline" in present(found).details[-1]
    if strategy is None:
        assert run_study(applied, study).baseline_copy is None


def test_crews_that_have_a_cost_are_charged_only_that():
    plain = data(
        part(100, unit_cost=10**6, unscheduled={"replace_hours": 10, "downtime_cost_per_hour": 100}), hours=130
    )
    plain["operations"]["assets"] = 2
    project = from_data(plain | {"fleet": {"crews": 1, "crew_cost_per_year": 100}, "simulation": {"samples": 2}})
    found = run_study(project, Optimize(strategy="base", vary=(Range(path="fleet.crews", low=1, high=4),)))
    assert found.applied_to(project).fleet.crews == 2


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


def test_every_strategy_is_tuned_and_the_inspection_interval_meets_the_p_f_interval():
    found = run_study(inspected(3000), Optimize(), 1)
    assert_can_be_shown(found)
    data = found.to_json()
    assert set(data["optima"]) == {"interval", "inspect", "phm"} and data["best"]["strategy"] == "inspect"
    assert data["best"]["value"] == pytest.approx(200, rel=0.1)


def test_the_optimiser_stocks_the_sites():
    project = with_value(bases([100, 100]), ("components", "unit", "unscheduled", "downtime_cost_per_hour"), 10.0)
    project = with_value(project, ("simulation", "samples"), 10)
    applied = run_study(project, Optimize(strategy="base", spares=True), 1).applied_to(project)
    stocks = value_at(applied, ("components", "unit", "spares", "at_sites"))
    assert len(stocks) == 2 and min(stocks.values()) >= 1 and not find_faults(applied)


def test_a_rival_is_called_cheaper_only_beyond_sampling_error():
    base = with_strategy(three_ways(), "lite", {"part": precursor(9)})
    base = with_value(base, ("strategies", "other", "policies", "part", "investment", "annual"), 10.0)
    found = run_study(base, Optimize(strategy="other"))
    assert "Lite costs less" in present(found).summary
    noisy = found.fresh_costs | {"lite": found.fresh_costs["lite"] + [-100, 0, 100]}
    summary = present(replace(found, fresh_costs=noisy)).summary
    assert "Lite costs less" not in summary
    assert "is within sampling error of Other" in summary
