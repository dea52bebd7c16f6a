import json
import math
from itertools import product

import numpy as np
import pytest

import phmstudio
from phmstudio.cli.main import main
from phmstudio.files.project_file import save
from phmstudio.model.data.paths import with_value
from phmstudio.model.faults import ProjectError
from phmstudio.model.questions.size_study import Size
from phmstudio.model.questions.studies import Optimize
from phmstudio.present.studies.any_study import present
from phmstudio.studies.common.runner import VariationRunner
from phmstudio.studies.optimizing import trials
from phmstudio.studies.running import run_study
from phmstudio.studies.sizing.marginal_analysis import Frontier, convex
from phmstudio.studies.sizing.observing import Observer
from phmstudio.studies.sizing.pipelines import (
    analytic_curves,
    convex_curve,
    expected_backorders,
    poisson_chances,
    stocked_parts,
)
from phmstudio.studies.sizing.search import StockSearch, cost_of_a_crew
from phmstudio.validation.sherbrooke import ANSWERS, two_items
from tests.studies.helpers import assert_can_be_shown
from tests.studies.sizing_projects import exponential, fleet_of, forty_parts, part, pool
from tests.studies.support_projects import bases

WEARING = {"dist": "weibull", "shape": 3, "scale": 4000}
INVENTORY = {"kind": "inventory", "initial": 0, "reorder_at": -1, "order_quantity": 3, "lead_time_days": 40}


def curve(mean, price):
    return convex_curve(price, expected_backorders(poisson_chances(np.array([mean]), np.ones(1))))


def shown(project, **question):
    found = run_study(project, Size(**question), 1)
    assert_can_be_shown(found)
    return found, found.to_json()


def stocks_of(data):
    return tuple(one["initial"] for one in data["components"].values())


@pytest.mark.parametrize("budget", ANSWERS)
def test_the_two_item_case(budget, tmp_path, capsys):
    stocks, backorders = ANSWERS[budget]
    frontier = Frontier([curve(1, 5000), curve(4, 1000)])
    assert tuple(frontier.best_within(budget)) == stocks
    assert frontier.backorders_with(np.array(stocks)) == pytest.approx(backorders, abs=1e-6)
    save(two_items(), file := tmp_path / "two.phm")
    main(["size", str(file), "--budget", str(budget), "--json"])
    data = json.loads(capsys.readouterr().out)
    assert (stocks_of(data), data["spares_budget"], data["crews"]) == (stocks, budget, None)
    found = data["availability"]
    assert found["mean"] == pytest.approx(1 - backorders / 200, abs=4 * found["standard_error"] + backorders / 200 / 40)
    assert stocks in [tuple(point["initial"].values()) for point in data["frontier"]]


@pytest.mark.parametrize("seed", range(12))
def test_between_the_points_of_the_curve_it_matches_trying_every_stock(seed):
    random = np.random.default_rng(seed)
    curves = [curve(random.uniform(0.1, 2), float(random.integers(1, 60))) for _ in range(4)]
    every = np.array(list(product(*(range(len(one.backorders)) for one in curves))))
    money = every @ [one.price for one in curves]
    backorders = sum(one.backorders[units] for one, units in zip(curves, every.T, strict=True))
    frontier = Frontier(curves)
    for budget, most in zip(random.uniform(0, 400, 8), random.uniform(0.01, 3, 8), strict=True):
        assert frontier.money_for(best := frontier.best_within(budget)) <= budget
        assert frontier.backorders_with(best) == pytest.approx(backorders[money <= budget].min())
        assert frontier.backorders_with(cheapest := frontier.cheapest_for(most)) <= most
        assert frontier.money_for(cheapest) == money[backorders <= most].min()


def test_a_curve_is_made_convex_from_below():
    assert convex(np.array([4, 3.5, 1, 0.9, 0])).tolist() == [4, 2.5, 1, 0.5, 0]


def test_the_pipeline_follows_early_visits_condemning_groups_and_use():
    early = {"turnaround_days": 10, "condemn_fraction": 0}
    policy = {"kind": "fixed_interval", "interval_hours": 1000 * math.log(2)}  # half last until then; 500 h on average
    project = fleet_of(
        [part("pump", 1, exponential(1000), pool(30, condemn_fraction=0.25, lead_time_days=110, early=early))],
        strategies=[{"id": "base", "name": "Base", "policies": {"pump": policy}}],
        hours=365,
        usage_by_year=[1, 1, 1, 1, 1, 2],
        groups=[{"id": "a", "name": "A", "assets": 4}, {"id": "b", "name": "B", "assets": 6, "joins_year": 5}],
    )
    (pump,) = stocked_parts(project, project.strategies[0])
    assert pump.pipelines == pytest.approx(np.array([4, 20]) * (50 + 10) / 2 / 500, rel=0.04)
    assert pump.shares == pytest.approx([0.5, 0.5])


@pytest.mark.parametrize("spares", [pool(40), INVENTORY])
def test_formula_pipeline_and_simulation_agree_for_random_failures(spares):
    project = fleet_of([part("pump", 1, exponential(100_000), spares)], assets=200, years=30, samples=100)
    (pump,) = stocked_parts(project, project.strategies[0])
    seen = Observer(VariationRunner(project, 1), "base").observe(
        {"pump": pump.stocked_with(2)}, (None,), range(100), pipelines=True
    )
    waiting = 200 * (1 - seen.availability.mean)
    assert expected_backorders(seen.parts["pump"].pipeline_hours / seen.hours)[2] == pytest.approx(waiting, rel=1e-6)
    assert analytic_curves([pump], 1)[0].at(2) == pytest.approx(waiting, rel=0.12)  # the pilot's mean life has an error


def mixed(**more):
    policy = {"kind": "fixed_interval", "interval_hours": 2500, "order_ahead_hours": 500, "wait_for_spare": True}
    return fleet_of(
        [
            part("pump", 9000, WEARING, pool(45, early={"turnaround_days": 15}), 8),
            part("valve", 2000, WEARING, INVENTORY, 4),
            part("fan", 4000, exponential(3000), pool(60), 4, quantity=2, required=1),
            part("lamp", 10, exponential(900), {"kind": "as_needed"}, 1),
        ],
        strategies=[
            {"id": "base", "name": "Base"},
            {"id": "planned", "name": "Planned", "policies": {"pump": policy, "valve": policy}},
        ],
        hours=3000,
        **more,
    )


@pytest.mark.parametrize("key", ["base", "planned"])
def test_no_cheaper_stocks_nearby_meet_the_target_in_a_mixed_fleet(key):
    project = mixed(samples=60, usage_by_year=[0.5, 1, 1.3], start="in_service")
    found, data = shown(project, availability=0.95, strategy=key)
    error = data["availability"]["standard_error"]
    assert data["availability"]["mean"] > 0.95 - 2 * error
    assert data["components"]["valve"]["reorder_at"] == data["components"]["valve"]["initial"] - 1
    assert (data["components"]["lamp"]["initial"], data["components"]["lamp"]["fill_rate"]) == (0, 1)
    sizing, observer = found.sizings[key], Observer(VariationRunner(project, 1), key)
    for change in product((-2, -1, 0, 1, 2), repeat=3):
        stocks = np.maximum(sizing.chosen.stocks + change, 0)
        if stocks @ [one.price for one in sizing.parts] < 0.93 * data["spares_budget"]:
            spares = {one.component.id: one.stocked_with(int(n)) for one, n in zip(sizing.parts, stocks, strict=True)}
            assert observer.observe(spares, (None,), range(60)).availability.mean < 0.95 + 2 * error


def test_the_figures_are_those_of_the_applied_project_on_fresh_histories():
    project = mixed(samples=20)
    found, data = shown(project, availability=0.9)
    applied = found.applied_to(project)
    result = phmstudio.simulate(applied, samples=40)
    for key, one in data["strategies"].items():
        assert result.strategies[key].histories["availability"][20:].mean() == pytest.approx(
            one["availability"]["mean"]
        )
    base, planned = data["strategies"].values()
    assert planned["spares_saved"] == base["spares_budget"] - planned["spares_budget"] != 0
    assert data["spares_budget"] == sum(one["cost"] for one in data["components"].values())
    assert run_study(project, found.study, 2).to_json() == data


def busy(cost, crews=1):
    parts = [part("pump", 20_000, exponential(1000), pool(10), 60)]
    return fleet_of(parts, assets=20, years=5, samples=30, fleet={"crews": crews, "crew_cost_per_year": cost})


@pytest.mark.parametrize("cost", [300, 100_000])
def test_crews_with_a_cost_are_traded_against_spares(cost):
    _, data = shown(busy(cost), availability=0.9)
    totals = {}
    for crews in range(1, 7):
        _, held = shown(busy(0, crews), availability=0.9)
        assert held["crews"] == crews
        if held["meets_target"]:
            totals[crews] = held["spares_budget"] + 5 * cost * crews
    assert data["spares_budget"] + data["crew_cost"] == min(totals.values())


def test_a_crew_costs_its_present_value():
    project = with_value(busy(100), ("economics", "discount_rate"), 0.1)
    assert cost_of_a_crew(with_value(project, ("operations", "life_years"), 1.5)) == pytest.approx(
        100 / 1.1 + 50 / 1.1**1.5
    )


def test_an_unreachable_target_says_what_limits_it():
    found, data = shown(busy(0), availability=0.93)
    assert data["meets_target"] is False
    assert 0.75 < data["ceiling"]["availability"]["mean"] < 1000 / 60 / 20  # all that one crew could keep up
    summary = present(found).summary
    assert "cannot reach 93%" in summary
    assert "waiting for crews" in summary
    assert "With unlimited crews too, it would reach about 94%" in summary  # 1,000 ÷ 1,060


def test_a_budget_caps_a_target():
    found, data = shown(mixed(samples=16), availability=0.97, budget=15_000)
    assert 13_000 < data["spares_budget"] <= 15_000
    assert "budget is too small" in present(found).answer
    assert data["strategies"]["planned"]["spares_saved"] is None


@pytest.mark.parametrize("question", [{"availability": 1}, {"availability": 0.01}, {"budget": 0}, {"budget": 1e12}])
@pytest.mark.parametrize("samples", [1, 8])
@pytest.mark.parametrize(("price", "spares"), [(0, pool(30)), (5, pool(0)), (5, {"kind": "as_needed"}), (5, INVENTORY)])
def test_odd_cases_get_an_answer(question, samples, price, spares):
    fleet = {"crews": 2, "crew_cost_per_year": 10}
    _, data = shown(
        fleet_of([part("pump", price, WEARING, spares, 5)], years=2, samples=samples, fleet=fleet), **question
    )
    assert data["spares_budget"] <= question.get("budget", math.inf)


@pytest.mark.parametrize("name", ["radar", "squadron", "retrofit"])
def test_the_fleet_examples_can_be_sized(name):
    project = phmstudio.load(f"example:{name}", overrides={"simulation.samples": 2})
    assert shown(project, availability=0.8)[1]["frontier"]


def test_it_says_why_it_cannot_run():
    with pytest.raises(ProjectError, match="needs a fleet"):
        run_study(phmstudio.load("example:display"), Size(budget=1))
    with pytest.raises(ProjectError, match="give a target availability, a budget"):
        run_study(mixed(), Size())


def test_the_best_so_far_can_be_shown_and_applied():
    offers, project = [], mixed(samples=20)
    run_study(project, Size(availability=0.9, strategy="planned"), 1, preview=offers.append)
    assert list(offers[0].sizings) == ["planned"]
    assert_can_be_shown(offers[0])
    applied = offers[0].applied_to(project)
    assert applied.strategies[0].spares_for(applied.components[0]) == project.components[0].spares


def test_forty_parts_and_the_curve_between_its_simulated_points():
    project = forty_parts(samples=24)
    found, data = shown(project, availability=0.95, strategy="phm")
    assert len(present(found).table.rows) == 41
    assert data["spares_saved"] > 300_000
    sizing, observer = found.sizings["phm"], Observer(VariationRunner(project, 1), "phm")
    for point in sizing.curve[15::30]:
        spares = {one.component.id: one.stocked_with(int(n)) for one, n in zip(sizing.parts, point.stocks, strict=True)}
        seen = observer.observe(spares, (None,), range(100, 124)).availability
        assert 1 - point.availability == pytest.approx(1 - seen.mean, rel=0.1)


def test_the_optimiser_starts_from_the_sized_stocks(monkeypatch):
    parts = [part(f"p{n}", 1000 * (n + 1), exponential(3000), pool(20 + 5 * n)) for n in range(6)]
    for one in parts:
        one["unscheduled"] = {}
    project = fleet_of(parts, years=3, samples=16)
    _, data = shown(project, availability=0.9)
    tried, attempt = [], trials.SettingTrials.attempt
    monkeypatch.setattr(trials.SettingTrials, "attempt", lambda *given: tried.append(found := attempt(*given)) or found)
    optimum = run_study(project, Optimize(spares=True, availability_floor=0.9), 1).optima["base"]
    assert stocks_of(data) in tried[0]
    assert optimum.meets_floor
    assert len(optimum.trials) < 80


def test_it_warns_when_a_low_target_costs_more_than_todays_stocks():
    project = fleet_of([part("pump", 100, exponential(1000), pool(30, initial=20))], years=2, samples=8)
    found, data = shown(project, availability=0.8)
    assert data["as_it_stands"]["availability"]["mean"] > 0.999
    assert "less over its life than with this list" in present(found).summary
    # A scatter that both share, however wide, cancels in the paired difference.
    shared = [1e9, -1e9] * 4
    for histories in (found.as_it_stands, found.sizings[found.listed].chosen.seen.histories):
        histories["life_cycle_cost"] = histories["life_cycle_cost"] + shared
    assert "less over its life than with this list" in present(found).summary
    assert "less over its life" not in present(shown(found.applied_to(project), availability=0.99)[0]).summary


def test_sizing_says_that_more_crews_do_not_shorten_the_night():
    project = bases([4], work_hours=100, fleet={"shift": {"start_hour": 8, "hours": 8}})
    found = run_study(with_value(project, ("simulation", "samples"), 4), Size(name="Size", availability=0.9999))
    assert "includes the hours between shifts" in " ".join(present(found).provisos)


def test_parts_that_run_on_are_not_stocked_far_beyond_the_target(compiled_engine):
    """Stock beyond the target would hide the spares that PHM saves."""
    project = phmstudio.load("example:forty-parts")
    none_owned = tuple(one.model_copy(update={"owned_spares": 0}) for one in project.components)
    project = project.model_copy(update={"components": none_owned})
    search = StockSearch(VariationRunner(project, 1), Size(name="Size", availability=0.95), project.strategies[1])
    assert 0.948 < search.run(lambda _: None).chosen.seen.availability.mean < 0.96
