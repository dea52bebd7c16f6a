"""Units that start in service have the ages and the remaining lives that the baseline would have left."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import integrate

import phmstudio
from phmstudio.engine.one_history.journal import journal
from tests.builders import (
    assert_mean,
    both_engines,
    dist,
    inspection,
    interval,
    part,
    precursor,
    project,
    run,
    work,
)

IN_SERVICE = {"start": "in_service"}


@both_engines
@pytest.mark.parametrize(
    ("life", "mean_life"),
    [
        (dist("weibull", 4, 6000), 6000 * math.gamma(1.25)),
        (dist("weibull", 0.6, 3000), 3000 * math.gamma(1 + 1 / 0.6)),
        (dist("lognormal", 4000, 3000), 4000),
        (dist("discrete", [1000, 9000], [0.5, 0.5]), 5000),
        (4000, 4000),
        (dist("weibull", 2, dist("discrete", [2000, 8000], [0.5, 0.5])), 3200 * math.gamma(1.5)),
    ],
)
def test_in_service_failures_are_the_hours_over_the_mean_life(fleet, life, mean_life):
    found = run(part(life), hours=1500, operations=IN_SERVICE, fleet=fleet, samples=30_000)
    assert_mean(found.unscheduled_events, 1500 / mean_life)


def test_the_ages_are_those_that_the_baselines_interval_leaves():
    mean_stay = integrate.quad(lambda age: math.exp(-((age / 3000) ** 3)), 0, 2000)[0]
    case = project(part(dist("weibull", 3, 3000)), hours=500, operations=IN_SERVICE, baseline_policy=interval(2000))
    found = phmstudio.simulate(case, samples=40_000).strategies["base"]
    assert_mean(found.scheduled_events, 500 / mean_stay * math.exp(-((2 / 3) ** 3)))


def test_the_ages_are_those_that_the_baselines_monitor_leaves():
    # Units have left at 600 hours, so ages are even up to that; a life of 1,000 then ends within 700 for half of them.
    found = run(
        part(1000),
        hours=700,
        operations=IN_SERVICE,
        baseline_policy=precursor(400),
        policy={"kind": "unscheduled"},
        samples=20_000,
    )
    assert_mean(found.unscheduled_events, 0.5)


@both_engines
def test_a_strategy_run_alone_starts_from_the_baselines_ages(fleet):
    case = project(
        part(dist("weibull", 3, 3000)),
        operations=IN_SERVICE,
        baseline_policy=interval(900),
        policy=precursor(9),
        fleet=fleet,
    )
    together, alone = (
        phmstudio.simulate(one, samples=50).strategies["other"] for one in (case, case.with_only("other"))
    )
    np.testing.assert_array_equal(together.histories["scheduled_events"], alone.histories["scheduled_events"])


@both_engines
def test_a_first_life_is_drawn_given_survival_to_its_age(fleet):
    modes = [{"name": name, "time_to_failure": dist("weibull", 5, scale)} for name, scale in (("A", 2000), ("B", 2500))]
    found = run(part(failure_modes=modes, starting_age_hours=1800), hours=100, fleet=fleet, samples=30_000)
    assert_mean(found.unscheduled_events, 1 - math.exp(-sum((1900 / s) ** 5 - (1800 / s) ** 5 for s in (2000, 2500))))


@both_engines
def test_a_unit_in_service_is_retrofitted_and_not_bought_and_one_overdue_goes_at_once(fleet):
    unit = part(1e6, quantity=2, starting_age_hours={"each": [900, 100]})
    case = project(unit, hours=300, fleet=fleet, policy=interval(500, investment={"per_unit": 7}))
    found = phmstudio.simulate(case, samples=2).strategies["other"]
    assert (found.scheduled_events.mean, found.life_cycle_cost.mean) == (1, approx(2 * 7 + 107))
    assert [(entry.years, entry.age_hours) for entry in journal(case, "other", 0) if entry.age_hours] == [(0, 900)]


@both_engines
def test_a_fleet_that_has_been_inspected_fails_no_more_often_at_first_than_in_the_long_run(fleet):
    """Three inspections can find each defect, so an eighth of the units fail."""
    policy = inspection(500, p_f_hours=1500, detection_probability=0.5)
    unit = part(10_250, unscheduled=work(0))
    case = project(unit, hours=1500, fleet=fleet, baseline_policy=policy, operations={"start": "in_service"})
    found = phmstudio.simulate(case.with_only("base"), samples=150_000).strategies["base"]
    mean_stay = 9000 / 2 + 9500 / 4 + 10_000 / 8 + 10_250 / 8
    assert_mean(found.unscheduled_events, 1500 / mean_stay / 8)
    assert_mean(found.scheduled_events, 1500 / mean_stay * 7 / 8)


@both_engines
@pytest.mark.parametrize(
    "baseline",
    [
        inspection(500, p_f_hours=dist("discrete", [0, 1000], [0.5, 0.5])),
        {"kind": "precursor", "prognostic_distance_hours": 1000, "detection_probability": 0.5},
    ],
    ids=["inspection", "monitor"],
)
def test_a_unit_of_a_stated_age_has_passed_the_baselines_checks_so_far(fleet, baseline):
    """Half of the short-lived units would be out by that age, so a third of those still in are short-lived."""
    life = dist("discrete", [1200, 9000], [0.5, 0.5])
    unit = part(life, starting_age_hours=1100)
    case = project(unit, hours=300, fleet=fleet, baseline_policy=baseline, policy={"kind": "unscheduled"})
    for found in phmstudio.simulate(case, samples=6000).strategies.values():
        assert_mean(found.unscheduled_events, 1 / 3)
        assert found.scheduled_events.mean == 0


@both_engines
def test_a_new_monitor_is_untried_on_the_units_that_the_baselines_inspections_have_missed(fleet):
    baseline = inspection(500, p_f_hours=1000, detection_probability=0.9)
    monitor = {"kind": "precursor", "prognostic_distance_hours": 50, "detection_probability": 0.5}
    case = project(part(1200, starting_age_hours=600), hours=700, fleet=fleet, baseline_policy=baseline, policy=monitor)
    assert_mean(phmstudio.simulate(case, samples=4000).strategies["other"].scheduled_events, 0.5)
