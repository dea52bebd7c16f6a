"""A distribution that is marked as unknown is one number in a history, for every event, asset and strategy."""

import random
from pathlib import Path

import numpy as np
import pytest

import phmstudio
from phmstudio.engine.forecast.drivers import rank_drivers
from phmstudio.engine.forecast.periods import forecast
from phmstudio.engine.sampling.preview import mean_input
from phmstudio.files.overrides import overridden
from phmstudio.model.checking.checks import find_cautions
from phmstudio.model.data.plain_data import from_data, to_data
from phmstudio.model.inputs.values import as_varying
from phmstudio.present.changed_inputs import changed_inputs
from tests.builders import both_engines, dist, part, precursor, project
from tests.engine.reference_comparison import disagreements
from tests.seeded_fleets import seeds, supported_fleet_data
from tests.seeded_maintenance import maintained_fleet_data

FAULTS = Path(__file__).parents[1] / "faults" / "projects"
COST = "components.a.unscheduled.event_cost"


def unknown(name, *numbers):
    return dist(name, *numbers) | {"unknown": True}


def with_some_unknown(described, rng):
    if isinstance(described, list):
        return [with_some_unknown(item, rng) for item in described]
    if not isinstance(described, dict):
        return described
    mark = {"unknown": True} if "dist" in described and rng.random() < 0.6 else {}
    return {key: with_some_unknown(item, rng) for key, item in described.items()} | mark


@pytest.mark.parametrize("seed", seeds(4))
@pytest.mark.parametrize("fleet", [supported_fleet_data, maintained_fleet_data])
def test_the_engine_agrees_with_the_reference(fleet, seed):
    assert disagreements(from_data(with_some_unknown(fleet(seed), random.Random(seed)))) == []


def test_an_unknown_cost_does_not_average_out():
    varying = phmstudio.load(FAULTS / "cost-range-averages-out.phm")
    doubted = overridden(to_data(varying), {f"{COST}.unknown": True})
    losses = [np.mean(phmstudio.simulate(one).strategies["phm"].histories["savings"] < 0) for one in (varying, doubted)]
    assert losses == pytest.approx([0, 0.23], abs=0.03)
    first = rank_drivers(doubted, "phm").drivers[0]
    assert (".".join(first.place), first.share) == (COST, pytest.approx(0.97, abs=0.01))


def test_a_forecast_from_eleven_failures_is_much_wider_with_the_fits_uncertainty():
    case = phmstudio.load(FAULTS / "forecast-ignores-fit-error.phm")
    life = phmstudio.fit(case.review.sources[0].fit.ages, case.components[0].starting_age_hours.each, family="weibull")
    bands = []
    for carries in (False, True):
        fitted = overridden(to_data(life.applied_to(case, uncertainty=carries)), {"simulation.samples": 2000})
        failures = forecast(fitted, "rtf").programme.periods["failures"]
        bands += [failures.p05[0], failures.p95[0]]
    assert bands == pytest.approx([12, 29, 6, 37], abs=2)


def test_an_unknown_life_is_a_doubtful_input():
    (found,) = find_cautions(project(part(unknown("uniform", 500, 900))))
    assert found.path.endswith("time_to_failure")
    assert "same age" in found.message


def test_a_list_of_changes_says_which_a_range_is():
    fixed, varying, doubted = (
        project(part(unscheduled={"event_cost": cost})) for cost in (5, dist("uniform", 1, 9), unknown("uniform", 1, 9))
    )
    assert changed_inputs(varying, doubted)[0].change == "varies each time → one unknown value"
    assert "Uniform, unknown (" in changed_inputs(fixed, doubted)[0].change
    assert "Uniform, varying (" in changed_inputs(fixed, varying)[0].change


@both_engines
def test_a_range_on_a_policys_detection_is_shared_by_all_the_assets(fleet):
    """With 8 failures on each of 50 assets, the saving is in proportion to the detection, but for a little luck."""
    pump = part(1000, unit_cost=0, unscheduled={"event_cost": 100}, scheduled={"event_cost": 0})
    policy = precursor(1, detection_probability=dist("uniform", 0.2, 1))
    case = project(pump, fleet=fleet, policy=policy, operations={"assets": 50}, simulation={"samples": 400})
    ranking = rank_drivers(case, "other")
    assert ranking.drivers[0].place == ("strategies", "other", "policies", "part", "detection_probability")
    assert ranking.standard_deviation == pytest.approx(40_000 * 0.8 / 12**0.5, rel=0.07)


@both_engines
def test_all_assets_and_strategies_share_the_one_value(fleet):
    """Each of 30 assets has 8 failures, whose cost is 0 or 100. The other strategy only spends 1 more."""
    pump = part(1000, unit_cost=0, unscheduled={"event_cost": unknown("empirical", [0, 100])})
    strategies = [{"id": "base", "name": "B"}, {"id": "other", "name": "O", "programme_investment": {"annual": 1}}]
    case = project(pump, fleet=fleet, operations={"assets": 30}, strategies=strategies)
    result = phmstudio.simulate(case, samples=400)
    cost = result.to_json()["strategies"]["base"]["programme"]["life_cycle_cost"]
    assert (cost["p05"], cost["p95"]) == pytest.approx((0, 30 * 800), abs=1e-6)
    assert set(result.strategies["base"].histories["life_cycle_cost"].round(6)) == {0, 800}
    assert np.ptp(result.strategies["other"].histories["savings"]) < 1e-9


def test_the_mark_changes_nothing_where_a_value_is_drawn_once_anyway():
    marked, plain = (
        phmstudio.simulate(project(part(unit_cost=cost)), samples=20).strategies["base"].histories["life_cycle_cost"]
        for cost in (unknown("uniform", 1, 9), dist("uniform", 1, 9))
    )
    assert np.array_equal(marked, plain)


def test_the_mean_is_exact_and_only_a_set_mark_is_written():
    work = project(part(unscheduled={"event_cost": unknown("triangular", 0, 3, 9)})).components[0].unscheduled
    assert mean_input(work, "event_cost") == pytest.approx(4, rel=1e-4)
    assert to_data(work.event_cost) == unknown("triangular", 0, 3, 9)
    assert to_data(as_varying(work.event_cost)) == dist("triangular", 0, 3, 9)
