"""Features of a fleet that act on one another, worked by hand."""

import math

import numpy as np
import pytest
from pytest import approx

from phmstudio.engine.results.statistics import summary_of, weight_key
from phmstudio.model.checking.checks import find_cautions
from tests.builders import YEAR, assert_mean, dist, interval, inventory, part, precursor
from tests.engine.test_fleet_by_hand import project, run, sorties


def work(hours):
    return {"replace_hours": hours}


def test_a_history_with_no_such_event_does_not_dilute_a_ratio():
    rare = dist("weibull", 2, 15_000)
    found = run(part(rare, unscheduled=work(10)), policy=precursor(100), samples=300)
    assert found.fleet["life_lost_hours"].mean == approx(100)
    assert found.fleet["mean_downtime_hours"].mean == approx(10, rel=0.01)  # the end of life may cut one short
    assert np.isnan(found.histories["life_lost_hours"]).any()
    unstocked = run(part(rare, spares=inventory(0, -1, 1, 10)), samples=300)
    assert unstocked.fleet["fill_rate"].mean == 0
    assert math.isnan(unstocked.fleet["life_lost_hours"].mean)


def test_the_error_of_a_pooled_ratio_is_its_scatter_from_run_to_run():
    generator, runs = np.random.default_rng(1), []
    for _ in range(1000):
        demands = generator.poisson(1.5, 200).astype(float)
        met = generator.binomial(demands.astype(int), 0.7)
        rates = np.divide(met, demands, out=np.full(200, np.nan), where=demands > 0)
        runs.append(summary_of({"fill_rate": rates, weight_key("fill_rate"): demands}, "fill_rate"))
    assert runs[-1].mean == approx(met.sum() / demands.sum())
    scatter = np.std([one.mean for one in runs])
    assert np.mean([one.standard_error for one in runs]) == approx(scatter, rel=4 / math.sqrt(2 * 1000))


def test_an_inspection_that_takes_no_time_is_no_outage():
    found = run(part(100, unscheduled=work(10)), fleet=sorties(), strategy={"inspection": {"cost": 5}})
    assert found.fleet["mean_downtime_hours"].mean == approx(10)


def test_life_thrown_away_is_the_units_own_whatever_its_monitor_would_have_done():
    found = run(part(1000), policy=precursor(500, monitor_failures_per_1000_hours=1), samples=20)
    assert found.fleet["life_lost_hours"].mean == approx(500)


@pytest.mark.parametrize(("scheduled", "unscheduled", "removals"), [(1, 30, 1460 // 52), (30, 1, 14)])
def test_standby_work_is_judged_by_the_scheduled_time(scheduled, unscheduled, removals):
    policy = {"kind": "remaining_life", "safety_factor_hours": 0, "fix_ahead_hours": 50}
    found = run(part(102, scheduled=work(scheduled), unscheduled=work(unscheduled)), policy=policy, fleet=sorties())
    assert found.scheduled_events.mean == removals


@pytest.mark.parametrize("order", [1, -1])
def test_standby_work_leaves_time_for_the_work_that_must_be_done(order):
    parts = [part(1e6, id=key, unscheduled=work(12)) for key in "ab"][::order]
    policies = {"a": interval(100, fix_ahead_hours=40), "b": interval(60)}
    assert run(*parts, fleet=sorties(), strategy={"policies": policies}).fleet["sorties_lost"].mean == 0


def test_standby_work_leaves_time_for_the_routine_inspection():
    component, policy = part(1e6, unscheduled=work(18)), interval(100, fix_ahead_hours=40)
    found = run(component, policy=policy, fleet=sorties(), strategy={"inspection": {"hours": 3}})
    assert found.fleet["life_lost_hours"].mean == approx(1e6 - 100)


@pytest.mark.parametrize("flight", [0.8, 1.6, 2.5])
def test_exactly_one_cycle_left_is_not_under_one_cycle(flight):
    policy = {"kind": "preventive_cycle", "cycle_hours": 40, "rated_life_hours": 80}
    found = run(part(1000), policy=policy, fleet=sorties(flight_hours=flight), hours=10 * YEAR)
    assert found.scheduled_events.mean == int(3650 * flight / 80 + 1e-9)


def test_a_unit_exactly_at_the_edge_of_the_opportunistic_window_is_taken():
    def downtime(window):
        parts = (part(1e6, id=key, unscheduled=work(3)) for key in "ab")
        strategy = {"policies": {"a": interval(500), "b": interval(600)}, "opportunistic_window_hours": window}
        return run(*parts, use=1000, hours=10 * YEAR, strategy=strategy).downtime_hours.mean

    assert downtime(100) == approx(downtime(100.001))


def test_work_on_a_redundant_socket_is_put_aside_for_each_flight():
    # Both fail at hour 26. One is back at 56; the other is worked from then to 72, and from 76 to 90.
    component = part(6, quantity=2, required=1, unscheduled=work(30))
    assert run(component, fleet=sorties(), hours=89).fleet["maintenance_hours_per_flying_hour"].mean == approx(59 / 10)


def test_work_on_a_redundant_socket_does_not_hold_up_an_inspection():
    component = part(dist("exponential", 200), quantity=3, required=1, unscheduled=work(10))
    plain, inspected = (
        run(component, fleet=sorties(), strategy={"inspection": {"cost": cost}}, samples=20) for cost in (0, 1)
    )
    assert inspected.fleet["crew_wait_hours"].mean == 0
    assert inspected.downtime_hours.mean == approx(plain.downtime_hours.mean)


def test_opportunistic_work_leaves_the_spare_that_a_failed_unit_is_about_to_ask_for():
    component = part(dist("empirical", [100, 1000]), quantity=2, unscheduled=work(1), spares=inventory(1, -1, 1, 10))
    found = run(
        component,
        policy=interval(150),
        fleet={"administrative_delay_hours": 1},
        strategy={"opportunistic_window_hours": 60},
        hours=140,
        samples=20,
    )
    assert set(found.histories["downtime_hours"][found.histories["unscheduled_events"] == 1]) == {2}


def test_a_false_alarm_does_not_cancel_opportunistic_work():
    parts = part(1e6, id="a"), part(1e6, id="b", unscheduled=work(1)), part(1e6, id="c", unscheduled=work(1))
    alarming = precursor(1, false_alarms_per_1000_hours=300, false_alarm_hours=0.1)
    strategy = {"policies": {"a": alarming, "b": interval(100), "c": interval(130)}, "opportunistic_window_hours": 40}
    found = run(*parts, fleet=sorties(), strategy=strategy, samples=200)
    assert found.scheduled_events.mean == 2 * 14
    assert_mean(found.false_alarms, 0.3 * 1460)


def test_a_unit_is_not_replaced_twice_in_one_slot():
    fleet = {"schedule": {"kind": "window", "operating_hours": 20}}
    assert run(part(), policy=interval(20, fix_ahead_hours=25), use=7300, fleet=fleet).scheduled_events.mean == 365


def test_ordering_ahead_without_an_inventory_is_cautioned():
    (caution,) = find_cautions(project(part(), policy=interval(500, order_ahead_hours=100)))
    assert caution.place[-1] == "order_ahead_hours"
