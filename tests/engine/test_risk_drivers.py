"""Shares of variance match closed forms, and the programme's spread without a fleet matches a fleet's."""

import numpy as np
import pytest

import phmstudio
from phmstudio.engine.forecast import programme
from phmstudio.engine.forecast.drivers import rank_drivers
from phmstudio.engine.forecast.shares import split_variance
from phmstudio.engine.results.decision import Decision
from phmstudio.model.data.paths import with_value
from tests.builders import (
    YEAR,
    both_engines,
    dist,
    part,
    precursor,
    project,
)

HISTORIES = {"samples": 2000}


def base_and_other(**other):
    return [{"id": "base", "name": "Base"}, {"id": "other", "name": "Other", **other}]


def shares(ranking):
    return {".".join(one.place): one.share for one in ranking.drivers} | {"chance": ranking.chance}


def random_savings(assets, fleet=None, width=600):
    """Return a project that saves 10 on each of a Poisson count of mean 1 an asset, less a uniform development cost."""
    pump = part(dist("exponential", YEAR), unit_cost=0, unscheduled={"event_cost": 10}, scheduled={"event_cost": 0})
    other = base_and_other(
        policies={"part": precursor(1e-3)}, programme_investment={"non_recurring": dist("uniform", 0, width)}
    )
    return project(pump, fleet=fleet, operations={"assets": assets}, strategies=other, simulation=HISTORIES)


@both_engines
def test_an_uncertain_input_and_chance_share_the_variance(fleet):
    ranking = rank_drivers(random_savings(100, fleet), "other")
    expected = {"strategies.other.programme_investment.non_recurring": 0.75, "chance": 0.25}
    assert shares(ranking) == pytest.approx(expected, abs=0.03)
    assert ranking.standard_deviation == pytest.approx(200, rel=0.05)


def test_the_scatter_of_a_sample_of_assets_is_not_the_programmes(monkeypatch):
    monkeypatch.setattr(programme, "MOST_EFFORT", 600_000)
    ranking = rank_drivers(random_savings(2500, width=12_000), "other")
    assert ranking.chance == pytest.approx(250_000 / 12_250_000, rel=0.4)
    assert ranking.standard_deviation == pytest.approx(3500, rel=0.15)


@both_engines
def test_an_overrun_and_line_items_are_each_one_input(fleet):
    """For (A + B) × F, the variances are 3 for A, 3/4 for B, 4.5² ÷ 3 for F, and A's and B's ÷ 3 with F."""
    items = {"Software": dist("uniform", 0, 6), "Trials": dist("uniform", 0, 3)}
    other = base_and_other(programme_investment={"non_recurring": items}, investment_factor=dist("uniform", 0, 2))
    idle = part(9 * YEAR, unit_cost=dist("uniform", 0, 1e4))  # both strategies pay it
    ranking = rank_drivers(
        project(idle, fleet=fleet, operations={"assets": 4}, strategies=other, simulation=HISTORIES), "other"
    )
    expected = np.array([4.5**2 / 3 + 0.5 + 0.125, 3 + 0.5, 0.75 + 0.125])
    assert [one.share for one in ranking.drivers] == pytest.approx(expected / expected.sum(), abs=0.025)
    assert [one.place[-1] for one in ranking.drivers] == ["investment_factor", "Software", "Trials"]
    assert ranking.drivers[1].label.startswith("Other › ")
    assert ranking.chance < 0.01


def test_a_monitors_figures_and_prices_are_ranked_against_its_control():
    """The strategy also drops a needless overhaul of unknown cost, which is no risk of the monitor's."""
    overhaul = {"id": "overhaul", "name": "Overhaul", "kind": "replace", "interval_hours": 500}
    doubted = dist("uniform", 0, 200) | {"unknown": True}
    pump = part(1000, unit_cost=0, unscheduled={"event_cost": 100}, scheduled={})
    gear = part(9 * YEAR, id="gear", unit_cost=0, tasks=[overhaul], scheduled={"event_cost": doubted})
    hums = {
        "id": "hums",
        "name": "HUMS",
        "parts": {"part": {}},
        "warning_hours": 1,
        "detection_probability": dist("uniform", 0.2, 1),
        "false_alarms_per_1000_hours": dist("uniform", 0, 2),
        "false_alarm_cost": 20,
        "per_asset": {"Kit": dist("uniform", 0, 200)},
    }
    other = base_and_other(monitors=[hums], task_changes={"gear": {"overhaul": {"dropped": True}}})
    case = project(pump, gear, fleet={}, operations={"assets": 30}, strategies=other, simulation={"samples": 400})
    ranking = rank_drivers(Decision.of(phmstudio.simulate(case)).rebased_project, "other")
    variances = np.array([800 * 0.8, 8.76 * 2 * 20, 200]) ** 2 / 12
    assert [one.share for one in ranking.drivers] == pytest.approx(variances / variances.sum(), abs=0.05)
    assert [one.label for one in ranking.drivers] == [
        f"Other › HUMS › {label}" for label in ("Detection", "False alarms", "Price for each asset › Kit")
    ]


def test_a_value_copied_to_another_component_is_named_where_it_matters():
    parts = [part(9 * YEAR, id="idle"), part(1000, id="busy", unit_cost=dist("uniform", 0, 100))]
    case = project(*parts, simulation={"samples": 100}, policy=precursor(500))
    case = with_value(case, ("components", "idle", "unit_cost"), case.components[1].unit_cost)
    assert shares(rank_drivers(case, "other")) == pytest.approx({"components.busy.unit_cost": 1, "chance": 0})


def test_the_cost_of_crews_is_an_input():
    fleet = {"crews": 2, "crew_cost_per_year": dist("uniform", 0, 9)}
    assert (
        rank_drivers(
            project(fleet=fleet, simulation={"samples": 60}, strategies=base_and_other()), "other"
        ).uncertain_inputs
        == 1
    )


@pytest.mark.parametrize("histories", [60, 200])
def test_many_inputs_and_few_histories_invent_no_driver(histories):
    invented = missed = 0
    for seed in range(20):
        random = np.random.default_rng(seed)
        draws = {str(at): [random.lognormal(size=histories)] for at in range(120)}
        draws["real"] = [random.uniform(size=histories)]
        named = split_variance(10 * draws["real"][0] + random.exponential(size=histories), draws).inputs
        invented, missed = invented + len(named.keys() - {"real"}), missed + ("real" not in named)
    assert invented <= 1
    assert missed <= 1


def test_a_curved_effect_and_many_faint_ones():
    random = np.random.default_rng(1)
    draws = {str(at): [random.normal(size=3000)] for at in range(200)}
    bowl = random.uniform(-1, 1, 3000)
    values = sum(one[0] for one in draws.values()) / 200**0.5 + bowl**2 * (45 / 4) ** 0.5 + random.normal(size=3000)
    found = split_variance(values, draws | {"bowl": [bowl]})
    curved = found.inputs.pop("bowl")
    assert [curved, sum(found.inputs.values()) + found.other_inputs, found.residual] == pytest.approx(
        [1 / 3] * 3, abs=0.06
    )


@pytest.mark.parametrize("doubt", ["budget", "overrun", "event", "age", "both overruns"])
def test_a_plain_run_has_the_spread_of_a_fleet(doubt):
    def uncertain(name, low, high):
        return dist("uniform", low, high) if name in doubt else (low + high) / 2

    event, age = dist("normal", uncertain("event", 200, 600), 20), dist("normal", uncertain("age", 500, 6000), 100)
    pump = part(dist("weibull", 3, 9000), unscheduled={"event_cost": event}, scheduled={}, starting_age_hours=age)
    strategies = base_and_other(
        policies={"part": precursor(100, investment={"per_socket": 60})},
        programme_investment={"non_recurring": uncertain("budget", 0, 6000), "annual": 100},
        investment_factor=uncertain("overrun", 0.5, 1.5),
    )
    strategies[0] |= {"programme_investment": {"annual": 2000}, "investment_factor": uncertain("both", 0, 2)}
    sockets, fleet = (
        phmstudio.simulate(
            project(pump, fleet=fleet, simulation={"samples": 3000}, operations={"assets": 40}, strategies=strategies)
        )
        .strategies["other"]
        .programme.savings
        for fleet in (None, {})
    )
    width = fleet.p95 - fleet.p05
    assert sockets.mean == pytest.approx(fleet.mean, abs=4 * np.hypot(sockets.standard_error, fleet.standard_error))
    assert sockets.p95 - sockets.p05 == pytest.approx(width, rel=0.08)
