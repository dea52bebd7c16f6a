import copy
import json
import math
from itertools import product

import numpy as np
import pytest

from phmstudio import ProjectError, simulate
from phmstudio.model.checking.checks import find_faults
from phmstudio.model.data.plain_data import from_data, to_data
from phmstudio.model.questions.selection import Select
from phmstudio.present.studies.any_study import present
from phmstudio.studies.running import run_study
from phmstudio.studies.selecting import knapsack
from phmstudio.studies.selecting.knapsack import KnapsackFront, Option
from phmstudio.studies.selecting.mixes import strategy_of
from tests.in_policies import saved_in_policies
from tests.studies.helpers import inspected
from tests.studies.many_parts import many_parts, parts_data


def with_overhauls(data):
    intervals = {
        one["id"]: {
            "kind": "fixed_interval",
            "interval_hours": 0.6 * one["failure_modes"][0]["time_to_failure"]["scale"],
        }
        for one in data["components"]
    }
    data["strategies"].append(
        {"id": "overhaul", "name": "Overhaul", "policies": intervals, "programme_investment": {"annual": 2000}}
    )
    return data


def every_choice(data):
    """Each as a strategy written by hand and simulated: its investment beyond the baseline's, and its savings."""
    keys, offered = [one["id"] for one in data["components"]], data["strategies"]
    choices, strategies = list(product(offered, repeat=len(keys))), [offered[0]]
    for number, choice in enumerate(choices):
        used = [one.get("programme_investment", {}) for one in offered if one in choice]
        strategies.append(
            {
                "id": f"mix-{number}",
                "name": f"Mix {number}",
                "policies": {
                    key: one["policies"][key] for key, one in zip(keys, choice, strict=True) if "policies" in one
                },
                "programme_investment": {
                    key: sum(one.get(key, 0) for one in used) for key in ("non_recurring", "annual")
                },
                "starts_year": max(one.get("starts_year", 0) for one in choice),
            }
        )
    outcomes = {}
    for first in range(1, len(strategies), 16):
        some = [strategies[0], *strategies[first : first + 16]]
        baseline, *results = simulate(from_data(data | {"strategies": some})).strategies.values()
        for choice, one in zip(choices[first - 1 :], results, strict=False):
            extra = one.programme.investment.mean - baseline.programme.investment.mean
            outcomes[tuple(source["id"] for source in choice)] = (extra, one.programme.savings.mean)
    return outcomes


def chosen(found):
    return tuple(found.to_json()["chosen"].values())


def most_saved(outcomes, budget):
    return max(saved for extra, saved in outcomes.values() if budget is None or extra <= budget)


@pytest.mark.parametrize("baseline_invests", [False, True])
def test_independent_parts_match_trying_every_choice(baseline_invests):
    data = with_overhauls(parts_data(4, fleet=False, samples=30, first=2))
    if baseline_invests:
        data["strategies"].reverse()
        data["strategies"][0]["policies"]["part-5"]["investment"] = {"annual": 900}
    outcomes, answers = every_choice(data), set()
    for budget in (0, 30_000, 500_000, 800_000, 1_200_000, None):
        found = run_study(from_data(data), Select(budget=budget))
        assert found.is_exact
        assert outcomes[chosen(found)][1] == pytest.approx(most_saved(outcomes, budget))
        answers.add(chosen(found))
    assert len(answers) >= 3
    for point in found.to_json()["frontier"]:
        assert (point["investment"], point["savings"]) == pytest.approx(
            outcomes[tuple(point["chosen"].values())], abs=1e-3
        )
        assert point["savings"] == pytest.approx(most_saved(outcomes, point["investment"] + 1e-3), abs=1e-3)


def test_a_front_holds_the_best_of_every_subset():
    random = np.random.default_rng(5)
    groups = [[Option(0, 0, 0), *(Option(at, *random.uniform(-20, 100, 2)) for at in (1, 2))] for _ in range(7)]
    totals = np.array([np.sum([one[1:] for one in choice], axis=0) for choice in product(*groups)])
    front = KnapsackFront(groups, 0.0, lambda: None)
    for budget in np.linspace(0, 500, 41):
        at = int(np.sum(front.investments <= budget)) - 1
        picked = [group[source] for group, source in zip(groups, front.picks_at(at), strict=True)]
        assert sum(one.saving for one in picked) == pytest.approx(totals[totals[:, 0] <= budget, 1].max())


def test_a_thinned_front_is_not_called_exact(monkeypatch):
    monkeypatch.setattr(knapsack, "MOST_POINTS", 50)
    front = KnapsackFront([[Option(0, 0, 0), Option(1, 2.0**at, 2.0**at)] for at in range(8)], 0.0, lambda: None)
    assert (front.is_exact, front.savings[-1]) == (False, 255)


@pytest.mark.parametrize("budget", [None, 900_000])
def test_a_left_out_monitor_gets_in_just_below_its_entry_price(budget):
    data = parts_data(6, fleet=False)
    left_out = [one for one in run_study(from_data(data), Select(budget=budget)).ranking if (one.entry_price or 0) > 0]
    assert left_out
    for line, factor in product(left_out[:2], (0.99, 1.01)):
        cheaper = copy.deepcopy(data)
        each = factor * line.entry_price / (16 * line.component.quantity)
        cheaper["strategies"][1]["policies"][line.component.id]["investment"] = {"per_socket": each}
        answer = run_study(from_data(cheaper), Select(budget=budget)).to_json()["chosen"]
        assert (answer[line.component.id] == "phm") == (factor < 1)


@pytest.mark.parametrize("first", [2, 14, 25])
def test_a_fleet_with_one_crew_comes_close_to_the_best_choice(first):
    data = parts_data(5, samples=10, first=first) | {"fleet": {"crews": 1}}
    data["strategies"][1]["starts_year"] = 2
    for component in data["components"]:
        component["unscheduled"]["replace_hours"] *= 8
    outcomes = every_choice(data)
    for budget in (900_000, None):
        found = run_study(from_data(data), Select(budget=budget))
        extra, saved = outcomes[chosen(found)]
        assert (found.best.investment, found.best.savings) == pytest.approx((extra, saved))
        assert extra <= (budget or math.inf)
        assert saved >= 0.99 * most_saved(outcomes, budget)
        assert "not proven" in present(found).summary


def in_service():
    """Two suppliers who differ in everything that a strategy can, against a baseline that sets the starting ages."""
    data = with_overhauls(parts_data(4, samples=10, first=25))
    _, phm, overhaul = data["strategies"]
    other = copy.deepcopy(phm) | {"id": "other", "name": "Other", "starts_year": 1, "investment_factor": 1.5}
    del other["policies"]["part-26"], phm["policies"]["part-27"]
    other["spares"] = {"part-27": data["components"][2]["spares"] | {"initial": 7}}
    phm |= {"starts_year": 2, "investment_factor": {"dist": "uniform", "min": 1, "max": 1.4}}
    return from_data(data | {"strategies": [phm, overhaul, other], "baseline": "overhaul"})


def test_the_strategy_that_is_applied_gives_the_quoted_figures():
    project = in_service()
    found = run_study(project, Select())
    applied = from_data(to_data(found.applied_to(project)))
    strategy = applied.strategies[-1]
    assert find_faults(applied) == []
    assert chosen(found)[1:3] == ("phm", "other")
    assert (strategy.starts_year, strategy.spares["part-27"].initial) == (2, 7)
    assert strategy.programme_investment.non_recurring == pytest.approx({"phm": 360_000, "other": 450_000}, rel=1e-3)
    assert "investment multipliers differ" in present(found).summary
    fresh = simulate(applied, seed=found.fresh_seed).strategies[strategy.id].programme
    assert (fresh.savings, fresh.investment) == (found.savings, found.investment)
    searched = simulate(applied).strategies[strategy.id].programme.savings.mean
    assert searched == pytest.approx(found.best.savings)
    assert searched != pytest.approx(found.savings.mean)


def test_the_rival_finds_the_best_age_and_leaves_random_failures_alone():
    data = parts_data(2, fleet=False, samples=400, first=3)  # a constant hazard, and then a Weibull shape of 3
    data["strategies"].pop()
    data["components"][1]["unscheduled"]["event_cost"] = 50_000
    found = run_study(from_data(data), Select(fixed_interval_rival=True))
    assert chosen(found) == ("today", "tuned-fixed-interval")
    ages = np.arange(1.0, 4000)
    survival = np.exp(-((ages / (1500 / math.gamma(4 / 3))) ** 3))
    rates = ((4200 + 200) * survival + (4200 + 1600 + 50_000) * (1 - survival)) / np.cumsum(survival)
    assert rates[round(found.strategy.policies["part-4"].interval_hours)] < 1.02 * rates.min()


def test_tuning_rescues_a_monitor_that_is_badly_set():
    data = parts_data(1, fleet=False, samples=100, first=16)
    data["strategies"][1]["policies"]["part-16"]["prognostic_distance_hours"] = 1100
    assert chosen(run_study(from_data(data), Select())) == ("today",)
    found = run_study(from_data(data), Select(tune=True))
    assert 60 < found.strategy.policies["part-16"].prognostic_distance_hours < 250


def test_with_no_budget_to_spend_nothing_changes():
    project = many_parts(3, samples=5)
    found = run_study(project, Select(budget=0))
    assert (chosen(found), found.savings.mean, found.applied_to(project)) == (("today",) * 3, 0, None)
    assert present(found).answer.startswith("Keep Run to failure")


def test_one_strategy_is_no_choice():
    data = parts_data(2)
    data["strategies"].pop()
    with pytest.raises(ProjectError, match="only the baseline"):
        run_study(from_data(data), Select())


def test_each_answer_on_the_way_can_be_shown_and_applied():
    project, offers, shares = in_service(), [], []
    found = run_study(project, Select(budget=1_500_000, tune=True), 1, shares.append, offers.append)
    assert np.diff(shares).min() > -1e-9
    assert len(offers) > 2
    assert not found.unfinished
    for offer in offers:
        shown = present(offer)
        assert shown.answer.startswith("Best so far")
        assert json.loads(json.dumps(offer.to_json(), allow_nan=False))["unfinished"]
        assert all(chart().records() for chart in shown.charts.values())
        assert find_faults(offer.applied_to(project) or project) == []


def test_a_lean_stock_is_not_held_against_a_monitor():
    data = parts_data(4, samples=10, first=25)
    usual = run_study(from_data(data), Select())
    data["strategies"][1]["spares"] = {
        one["id"]: {"kind": "inventory", "initial": 0, "reorder_at": -1, "order_quantity": 1, "lead_time_days": 900}
        for one in data["components"]
    }
    found = run_study(from_data(data), Select())
    assert "phm" in usual.data()["chosen"].values()
    assert found.data()["chosen"] == usual.data()["chosen"]
    assert found.savings == usual.savings
    assert len(found.ranking) == 4 and all(one["baseline_spares"] for one in found.data()["ranking"])


def test_where_parts_wait_for_spares_the_curve_agrees_with_simulation():
    data = parts_data(samples=3)
    for component in data["components"]:
        component["spares"]["initial"] -= 2
        component["unscheduled"]["downtime_cost_per_hour"] = component["scheduled"]["downtime_cost_per_hour"] = 1000
    for policy in data["strategies"][1]["policies"].values():
        policy["wait_for_spare"] = True
    project = from_data(data)
    found = run_study(project, Select(budget=8e6))
    top = found.frontier[-1]
    strategy = strategy_of(project, found.candidates, top.mix).model_copy(update={"id": "top"})
    result = simulate(project.model_copy(update={"strategies": (project.incumbent, strategy)}))
    assert top.savings == pytest.approx(result.strategies["top"].programme.savings.mean)
    assert "affect each other strongly" in present(found).summary


def test_select_tunes_and_chooses_inspection():
    project = inspected(800)
    policy = run_study(project, Select(tune=True), 1).applied_to(project).strategies[-1].policies["unit"]
    assert policy.kind == "inspection" and policy.interval_hours == pytest.approx(200, rel=0.1)


def test_select_says_how_much_needs_no_monitor():
    pumps = saved_in_policies("standby-pumps", 10)
    found = run_study(pumps, Select(name="Select"))
    (chosen,) = (line for line in found.ranking if line.is_chosen)
    inspection = simulate(pumps).strategies["inspection"].programme.savings.mean
    assert chosen.savings_without_monitor == pytest.approx(inspection, rel=0.05)
    assert found.judgement.rival.against == "inspection"
    assert f"against {found.judgement.rival.name} (the best strategy without PHM)" in present(found).answer
