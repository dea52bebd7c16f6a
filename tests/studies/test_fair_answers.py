"""Projects in which a study could flatter PHM, or say something that its own plot contradicts."""

import math
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

import phmstudio
from phmstudio.model.data.plain_data import from_data, to_data
from phmstudio.model.editing import edits
from phmstudio.model.project import Strategy
from phmstudio.model.questions.studies import (
    Allocate,
    BreakEven,
    CriticalAvailability,
    Optimize,
    PriceAlgorithm,
    Range,
    Require,
    Steps,
    Sweep,
)
from phmstudio.present.formats import money
from phmstudio.present.studies.any_study import present
from phmstudio.studies.running import run_study
from tests.builders import YEAR, dist, interval, inventory, part, precursor, project

pytestmark = pytest.mark.usefixtures("no_cross_validation")

FEW = {"samples": 3}
DEAR = {"unscheduled": {"replace_hours": 1, "downtime_cost_per_hour": 1000}, "scheduled": {"replace_hours": 0}}
ANNUAL = "strategies.other.policies.part.investment.annual"
LEAD_TIME = "components.p.spares.lead_time_days"


def load(name, **overrides):
    return phmstudio.load(Path(__file__).parent / "projects" / f"{name}.phm", overrides=overrides)


def with_strategy(base, key, policies):
    plain = to_data(base)
    plain["strategies"].append({"id": key, "name": key.capitalize(), "policies": policies})
    return from_data(plain)


@pytest.mark.parametrize(("target", "annual"), [(0, 700), (0.05, (87_000 / 1.05 - 80_000) / 10)])
def test_break_even_is_of_the_means_when_the_investment_is_uncertain(target, annual):
    # 87 failures of 1,000 are avoided, for a mean of 80,000 and ten annual payments.
    vary = Range(path="strategies.phm.policies.p.investment.annual", low=0, high=5000)
    found = run_study(load("break-even"), BreakEven(strategy="phm", target_roi=target, vary=vary)).to_json()
    crossing = found["break_even"]
    assert crossing["standard_error"] == approx(120_000 / math.sqrt(12 * 20_000) / 10, rel=0.05)
    assert crossing["value"] == approx(annual, abs=4 * crossing["standard_error"])
    assert crossing["against_baseline"]["roi_of_means"] == approx(target, abs=1e-5)
    assert crossing["roi"]["mean"] > target + 0.1  # still the mean of each history's own ratio


def three_ways():
    """Over two years, failing costs 1,200 with its units, the interval 300, and PHM 200 before its investment."""
    base = project(part(1.5 * YEAR, **DEAR), hours=2 * YEAR, policy=precursor(9), simulation=FEW)
    return with_strategy(base, "fixed", {"part": interval(0.9 * YEAR)})


def test_break_even_is_also_found_against_the_best_strategy_without_phm():
    found = run_study(three_ways(), BreakEven(strategy="other", vary=Range(path=ANNUAL, low=0, high=900)))
    result, shown = found.to_json(), present(found)
    rival = result["break_even_against_best_without_phm"]
    assert (result["break_even"]["value"], rival["value"]) == approx((500, 50), rel=1e-4)
    assert result["break_even"]["against_best_without_phm"]["savings"]["mean"] == approx(-900, rel=1e-4)
    assert shown.answer.startswith("Against Base, Other reaches break-even with annual investment at most $500")
    assert shown.details[0].startswith("Against Fixed, the best strategy without PHM,")
    assert "at most $50/year for each socket" in shown.details[0]


def test_a_strategy_without_phm_has_no_such_rival():
    vary = Range(path="strategies.fixed.policies.part.investment.annual", low=0, high=900)
    found = run_study(three_ways(), BreakEven(strategy="fixed", vary=vary))
    assert found.to_json()["break_even_against_best_without_phm"] is None
    assert "PHM" not in " ".join(present(found).details)


def test_an_algorithm_is_also_priced_beside_a_free_interval_on_the_parts_that_it_watches():
    plain = to_data(phmstudio.load("example:pump-log", overrides={"simulation.samples": 100}))
    pump = plain["components"][0]["id"]
    alone = with_strategy(from_data(plain), "fixed", {pump: interval(3000)})
    costs = {key: one.life_cycle_cost.mean for key, one in phmstudio.simulate(alone).strategies.items()}
    # What the interval saves on another part takes nothing from the algorithm.
    plain["components"].append(part(**DEAR))
    found = run_study(
        with_strategy(from_data(plain), "fixed", {pump: interval(3000), "part": interval(900)}),
        PriceAlgorithm(strategy="vendor"),
    )
    logged = found.to_json()["logged"]
    rival = logged["against_best_without_phm"]
    assert rival["strategy"] == "fixed"
    assert logged["worth"]["mean"] - rival["worth"]["mean"] == approx(costs["unscheduled"] - costs["fixed"])
    answer = present(found).answer
    assert "Against Run to failure" in answer
    assert f"Fixed, the best strategy without PHM, it is worth at most {money(rival['worth']['mean'], 'USD')}" in answer


def test_a_yearly_contract_is_judged_within_each_year_only_if_it_says_so():
    # The one outage may take 5% of its year, which is 18.25 days; or 5% of the first 16 years. Replacing takes a day.
    study = Require(availability=0.95, contract_period_years=1, solve=LEAD_TIME)
    assert run_study(load("yearly-contract"), study).answer("rtf") == approx(291, abs=0.1)
    each = study.model_copy(update={"judged": "each_period"})
    assert run_study(load("yearly-contract"), each).answer("rtf") == 17.25
    fleet = run_study(load("yearly-contract", fleet={}, **{"operations.assets": 3}), each)
    assert fleet.answer("rtf") == 17.25
    assert "within each year, for the fleet of 3 as a whole" in present(fleet).answer


def test_an_answer_that_needs_an_outage_to_straddle_two_periods_is_not_passed_off_as_a_bound():
    # 800 hours down will do only if the turn of the year splits them, which lives of 8,322 to 8,398 hours bring about.
    base = project(part(unscheduled={"replace_hours": 800}), hours=1.9 * YEAR, simulation=FEW)
    study = Require(
        availability=0.945,
        contract_period_years=1,
        judged="each_period",
        solve="components.part.failure_modes",
        low=100,
        high=8360 * 4,
    )
    assert "does not" in present(run_study(base, study)).answer
    assert "does not" not in present(run_study(base, study.model_copy(update={"low": 9000}))).answer


def test_a_supplier_is_given_mean_lives_throughout():
    wearing = part(dist("weibull", 2, 1000), unscheduled={"replace_hours": 10}, scheduled={"replace_hours": 5})
    base = project(wearing, policy=precursor(9), simulation={"samples": 30})
    study = Require(availability=0.95, strategy="other", solve="components.part.failure_modes.0.time_to_failure.scale")
    found = run_study(base, study)
    shown, means = present(found), [found.answer(key) * math.gamma(1.5) for key in ("base", "other")]
    assert found.to_json()["mean_life_hours_with_confidence"] == approx(means[1])
    quoted = [cell.value for cell in shown.table.rows[0][1:]]
    assert all(mean <= one <= mean * 1.001 for mean, one in zip(means, quoted, strict=True))
    assert f"a mean life of at least {shown.table.rows[0][2].text} op. hours" in shown.answer
    assert "for one asset" in shown.answer
    assert any(f"Base needs at least {shown.table.rows[0][1].text} op. hours" in line for line in shown.details)
    assert shown.charts["Confidence"]().x.label == "Mean life"
    assert "ROI" not in shown.table.text()


def test_allocation_counts_only_the_hours_that_are_run():
    study = Allocate(goal=CriticalAvailability(critical_availability=0.99))
    light = run_study(load("light-use"), study)
    assert (light.critical_availability(light.mtbcf_hours), light.coverage) == (approx(0.995, abs=1e-5), 0)
    assert (present(light).apply_text, light.applied_to(light.project)) == ("", None)
    simulated = phmstudio.simulate(load("light-use")).strategies["rtf"].fleet["critical_availability"]
    assert simulated.mean == approx(0.995, abs=5e-4)  # a little of the downtime falls in the slot
    full = run_study(load("light-use", **{"operations.operating_hours_per_year": 8395}), study)
    assert full.coverage == approx(0.5 / 0.95)


@pytest.mark.parametrize(
    ("fleet", "share"), [(None, 2099 / 8760), ({"schedule": {"kind": "sorties", "flight_hours": 3}}, 3 / 24)]
)
def test_without_a_window_the_operating_period_is_the_whole_day(fleet, share):
    found = run_study(load("light-use", fleet=fleet), Allocate())
    assert found.critical_availability(found.mtbcf_hours) == approx(1 - 0.02 * share)


@pytest.fixture(scope="module")
def tuned_display():
    base = phmstudio.load("example:display-scattered-inventory", overrides={"simulation.samples": 200})
    return base, run_study(base, next(study for study in base.studies if study.id == "spares"))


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
    assert fresh in present(found).answer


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


def test_a_sweep_names_the_lines_that_lie_below_its_best_point():
    def answer(low):
        return present(run_study(three_ways(), Sweep(vary=Steps(path=ANNUAL, low=low, high=900, points=3)))).answer

    assert answer(600).endswith("$1,400 an asset. It is lower still with Fixed ($300) and Base ($1,200).")
    assert answer(0).endswith("gives Other its lowest life cycle cost: $200 an asset.")


def test_a_wide_gap_that_is_in_doubt_is_not_called_a_tie_and_a_floor_that_is_missed_is_told(tuned_display):
    _, found = tuned_display
    cost = found.fresh["phm"]["life_cycle_cost"].mean

    def shown(to_failure, floor=0.999):
        optimum = replace(found.optima["phm"], run_to_failure_is_best=True, cost_of_running_to_failure=to_failure)
        study = found.study.model_copy(update={"availability_floor": floor})
        result = present(replace(found, study=study, optima=found.optima | {"phm": optimum}))
        return " ".join([result.answer, *result.details])

    assert shown(cost).startswith("No setting of Precursor PHM clearly beats running to failure")
    assert "clearly" not in shown(3 * cost)
    assert "the gap is within sampling error" in shown(3 * cost)
    assert ("reaches only" in shown(cost, 0.5), "reaches only" in shown(cost, 1)) == (False, True)
