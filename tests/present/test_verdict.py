"""The sentences of the verdict."""

import numpy as np
import pytest

import phmstudio
from phmstudio.model.data.plain_data import from_data
from phmstudio.present.verdict import AGES_AT_RANDOM, value_at_confidence, verdict
from tests.builders import YEAR, data, dist, interval, part, precursor, project


def words(project, samples=500):
    return " ".join(verdict(phmstudio.simulate(project, samples=samples)))


def test_the_verdict_names_the_cheapest_and_the_return():
    text = words(phmstudio.load("example:display"), 5000)
    assert text.startswith("Precursor PHM does not pay: it costs $2.53 million more than Fixed interval.")
    assert "saves $9.1 million on Run to failure, the baseline, but $11.6 million can be saved with no monitor" in text
    assert "Its ROI is −0.843" in text and "Fixed interval is cheapest: $36.4 million for all 502 assets." in text
    assert "run more simulations" not in text


def test_the_verdict_for_one_asset_says_so_and_a_fleet_calls_it_an_average():
    alone = " ".join(verdict(phmstudio.simulate(phmstudio.load("example:display")), per_asset=True))
    assert "$72,400 for one asset" in alone
    assert "it costs $5,050 more than Fixed interval" in alone
    fleet = phmstudio.load("example:display", overrides={"fleet": {}, "operations.assets": 3})
    assert "averaged over the fleet" in " ".join(verdict(phmstudio.simulate(fleet, samples=5), per_asset=True))


def test_odds_that_rest_on_too_few_histories_are_qualified():
    assert "run more simulations" in words(phmstudio.load("example:display"), 100)


def test_phm_is_set_against_its_best_rival():
    """Eight failures at 1,100 each; nine planned removals at 100; or eight at 100, and a monitor at 30."""
    component = part(1000, unscheduled={"replace_hours": 1, "downtime_cost_per_hour": 1000}, scheduled={})
    plain = data(component, policy=precursor(1, investment={"per_socket": 30}))
    assert words(from_data(plain)).startswith("Other pays: it saves $7,970 on Base.")
    plain["strategies"].append({"id": "fixed", "name": "Overhaul", "policies": {"part": interval(900)}})
    text = words(from_data(plain))
    assert "Other saves $7,970 on Base" in text
    assert text.startswith("Other pays: it saves $70 on Overhaul.")


def test_the_verdict_says_when_a_difference_is_within_sampling_error():
    # An exponential life has no memory, so removals that cost nothing change only which lives are drawn.
    component = part(dist("exponential", 1000), scheduled={"replace_fraction": 0})
    text = words(project(component, policy=interval(500)))
    assert text.count("within sampling error") == 2
    assert "sampling error, and the lowest cost is $" in text
    assert "cheapest" not in text


def test_the_verdict_on_equal_strategies_and_on_one_history():
    assert "cost the same in every simulation" in words(project(policy={"kind": "unscheduled"}))
    assert "nothing about sampling error" in words(project(policy=interval(500)), samples=1)


def test_a_confidence_level_is_reached_by_that_share_of_histories():
    assert value_at_confidence(np.arange(1.0, 11), 0.8) == 3


def monitored(investment, distance=100):
    component = part(
        dist("weibull", 3, 2000), unscheduled={"replace_hours": 10, "downtime_cost_per_hour": 100}, scheduled={}
    )
    return project(component, policy=precursor(distance, investment={"non_recurring": investment}))


def test_a_mean_roi_that_an_uncertain_investment_lifts_is_qualified():
    assert "mean savings ÷ mean investment is" in " ".join(
        verdict(phmstudio.simulate(monitored(dist("uniform", 200, 9000))))
    )
    assert "÷" not in " ".join(verdict(phmstudio.simulate(monitored(4000))))
    assert "It has no ROI" in " ".join(verdict(phmstudio.simulate(monitored(dist("empirical", [0, 900])))))


def test_a_floor_above_the_mean_is_explained():
    """A rare and very dear false alarm pulls the mean below what nine histories in ten reach."""
    component = part(1000, unscheduled={"replace_hours": 1, "downtime_cost_per_hour": 1000}, scheduled={})
    rare = {"false_alarms_per_1000_hours": 0.01, "false_alarm_cost": 50_000}
    explained = "The mean lies below that floor"
    assert explained in words(from_data(data(component, policy=precursor(1, investment={"per_socket": 30}, **rare))))
    assert explained not in words(from_data(data(component, policy=precursor(1, investment={"per_socket": 30}))))


@pytest.mark.parametrize(
    ("ages", "fleet", "per_asset", "is_said"),
    [
        ([0, 0, 900, 900], None, False, True),
        ([0, 900, 900, 0], None, False, False),
        ([0, 0, 900, 900], {}, False, False),
        ([0, 0, 900, 900], None, True, False),
    ],
    ids=["unlike assets", "like assets", "a fleet", "one asset"],
)
def test_the_verdict_owns_up_to_ages_dealt_at_random(ages, fleet, per_asset, is_said):
    unit = part(dist("weibull", 3, 2000), quantity=2, starting_age_hours={"each": ages})
    plain = data(unit, hours=YEAR, policy=precursor(20), simulation={"samples": 20}) | {"fleet": fleet}
    plain["operations"]["assets"] = 2
    assert (AGES_AT_RANDOM in verdict(phmstudio.simulate(from_data(plain)), per_asset)) == is_said
