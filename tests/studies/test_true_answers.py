"""Cases where a plausible answer, or the sentence about it, would be false."""

import numpy as np
import pytest
from pytest import approx

import phmstudio
from phmstudio.engine.common.workers import no_progress
from phmstudio.engine.running.measure import LOWEST, measure
from phmstudio.model.data.paths import with_value
from phmstudio.model.data.plain_data import from_data, to_data
from phmstudio.model.questions.studies import (
    Allocate,
    Allotment,
    BreakEven,
    Improvement,
    Optimize,
    PriceAlgorithm,
    Range,
    Require,
    Sensitivity,
)
from phmstudio.present.studies.any_study import present
from phmstudio.studies.running import run_study
from tests.builders import YEAR, assert_mean, dist, interval, inventory, part, project

pytestmark = pytest.mark.usefixtures("no_cross_validation")

FEW, LIFE, TEN_HOURS = {"samples": 3}, "components.part.failure_modes", {"replace_hours": 10}


def test_sensitivity_to_every_component_scales_each_from_its_own_value():
    prices = {"a": 100, "b": 10_000, "c": dist("uniform", 999.999, 1000.001)}
    base = project(*(part(2 * YEAR, id=key, unit_cost=price) for key, price in prices.items()), simulation=FEW)
    study = Sensitivity(strategy="base", metric="life_cycle_cost", inputs=("components.*.unit_cost",))
    assert run_study(base, study).swings[0].means("life_cycle_cost") == approx([0.8 * 11_100, 1.2 * 11_100])


@pytest.fixture(scope="module")
def pump():
    return to_data(phmstudio.load("example:pump-log", overrides={"simulation.samples": 40}))


def worth(data):
    found = run_study(from_data(data), PriceAlgorithm(strategy=data["strategies"][1]["id"]))
    return found.logged.worth.mean, " ".join(present(found).details)


def test_an_algorithm_is_also_worth_the_investment_that_it_replaces(pump):
    base, vendor = pump["strategies"]
    incumbent = {pump["components"][0]["id"]: {"kind": "unscheduled", "investment": {"non_recurring": 500_000}}}
    more, words = worth(pump | {"strategies": [base | {"policies": incumbent}, vendor]})
    assert more == approx(worth(pump)[0] + 500_000)
    assert "invests no more than the baseline" in words


def test_an_algorithm_gets_no_credit_for_other_components(pump):
    base, vendor = pump["strategies"]
    other = part(id="other", unscheduled={"replace_hours": 10, "downtime_cost_per_hour": 1000}, scheduled={})
    vendor = vendor | {"policies": vendor["policies"] | {"other": interval(990)}}
    same, words = worth(pump | {"components": [*pump["components"], other], "strategies": [base, vendor]})
    assert same == approx(worth(pump)[0])
    assert "as in the baseline" in words


def test_a_requirement_is_found_far_from_the_present_value():
    base = project(part(unscheduled={"replace_hours": 0.01}), simulation=FEW)
    found = run_study(base, Require(availability=0.95, solve="components.part.unscheduled.replace_hours"))
    assert found.answer("base") == approx(1000 * 0.05 / 0.95, rel=2e-4)


@pytest.mark.parametrize(
    ("low", "high", "words"),
    [
        (10, 100, "cannot meet"),
        (300, 1000, "any constant time to failure from 300"),
        (100, 1000, "at least 190 op. hours"),
    ],
)
def test_the_end_of_a_range_is_not_passed_off_as_the_requirement(low, high, words):
    base = project(part(unscheduled=TEN_HOURS), simulation=FEW)
    answer = present(run_study(base, Require(availability=0.95, solve=LIFE, low=low, high=high))).answer
    assert words in answer
    assert (f"from {low} op. hours" in answer) == (low != 100)


@pytest.mark.parametrize("seed", range(4))
def test_more_crews_are_better_even_where_chance_hides_it(seed):
    # Waits for spares swamp those for a crew.
    component = part(dist("weibull", 3, 1000), unscheduled={"replace_hours": 1}, spares=inventory(2, 0, 2, 20))
    operations = {"life_years": 2, "operating_hours_per_year": 5000, "assets": 4}
    parts = [component | {"quantity": 2, "required": 1}, component | {"id": "second"}]
    base = project(*parts, operations=operations, fleet={"crews": 1}, simulation={"samples": 10, "seed": seed})
    found = run_study(base, Require(availability=0.6, solve="fleet.crews"))
    assert (found.answer("base"), found.data()["bound"]) == (1, "least")


@pytest.mark.parametrize("seed", range(6))
def test_the_quoted_value_holds_with_the_stated_confidence_where_availability_is_ragged(seed):
    work = {"replace_hours": dist("lognormal", 20, 10), "replace_fraction": 0.8, "repair_hours": 40}
    component = part(dist("weibull", 3, 1000), unscheduled=work, scheduled={"replace_hours": 2}, quantity=2)
    policy = {"kind": "life_consumption", "safety_margin_hours": 100, "tracks": "population"}
    base = project(component, policy=policy, hours=2 * YEAR, simulation={"samples": 40, "seed": seed})
    study = Require(
        strategy="other", availability=0.9, contract_period_years=1, solve=f"{LIFE}.0.time_to_failure.scale"
    )
    applied = run_study(base, study).applied_to(base).with_only("other")
    assert (measure(applied, np.arange(40), no_progress, contract_hours=YEAR)[LOWEST] >= 0.9).sum() >= 36


def test_a_requirement_says_when_a_longer_life_would_fail():
    component = part(unscheduled=TEN_HOURS, scheduled={"replace_hours": 100})
    base = project(component, policy=interval(1000), simulation=FEW)
    shown = present(run_study(base, Require(strategy="other", availability=0.95, solve=LIFE)))
    assert any("past the fixed interval fails it in 100%" in remark for remark in shown.details)


@pytest.mark.parametrize("present_distance", [470, 0])
def test_break_even_finds_a_narrow_peak(present_distance):
    path = "strategies.phm.policies.display.prognostic_distance_hours"
    base = phmstudio.load("example:display", overrides={"simulation.samples": 200, path: present_distance})
    found = run_study(base, BreakEven(strategy="phm", target_roi=2.9, vary=Range(path=path, low=0, high=20_000)))
    low, high = sorted(crossing.value for crossing in found.crossings)
    assert 0 < low < 470 < high < 1000


def test_the_system_coverage_follows_each_components_own_inefficiency():
    base = project(part(1000, id="a"), part(800, id="b"))
    own = {"a": Allotment(inefficiency=0.05), "b": Allotment(inefficiency=0.05)}
    found = run_study(base, Allocate(goal=Improvement(improvement=2), inefficiency=0.4, components=own))
    assert (found.coverage, found.inefficiency, found.meets_goal) == (approx(2 / 3 / 0.95), approx(0.05), True)


def test_an_allocation_allows_for_failure_modes_that_no_monitor_sees():
    modes = [
        {"name": "Seen", "time_to_failure": dist("exponential", 1000)},
        {"name": "Unseen", "time_to_failure": dist("exponential", 3000), "monitored": False},
    ]
    base = project(part(failure_modes=modes))
    doubled = run_study(base, Allocate(goal=Improvement(improvement=1), inefficiency=0, warning_hours=0.01))
    strategy = list(phmstudio.simulate(doubled.applied_to(base), samples=2000).strategies.values())[-1]
    assert_mean(strategy.unscheduled_events, YEAR / 750 / 2)
    too_much = run_study(base, Allocate(goal=Improvement(improvement=4), inefficiency=0))
    assert (too_much.shares[0].flag, too_much.meets_goal) == ("above its monitored share", False)
    assert too_much.applied_to(base) is None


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
    assert [one.knob.variable.path[-1] for one in found.optima["base"].tuned].count("initial") == 1
    assert found.applied_to(base).components[0].spares.initial == 50
