"""A fleet that flies sorties loses missions, does its work and applies its policies between flights."""

import math

import numpy as np
import pytest
from pytest import approx

import phmstudio
from phmstudio.engine.common.workers import no_progress
from phmstudio.engine.forecast.period_ledger import Flow
from phmstudio.engine.forecast.programme import SampleSize, simulate_programme
from phmstudio.engine.one_history.journal import journal
from tests.builders import (
    YEAR,
    assert_mean,
    dist,
    part,
    project,
    remaining_life,
    run,
    run_fleet,
    sorties,
)

WORK = {"replace_hours": 10, "downtime_cost_per_hour": 2}


def test_a_failure_in_flight_loses_the_mission_and_a_long_repair_the_next_sortie():
    # Days 1 and 2 fly 4 h; day 3 fails after 2 h and is down for 30 h, so day 4 is lost; day 5 flies.
    found = run_fleet(
        part(10, unscheduled={"replace_hours": 30}), hours=120, fleet=sorties(preparation_hours=1, turnaround_hours=2)
    )
    figures = {metric: summary.mean for metric, summary in found.fleet.items()}
    assert [figures[key] for key in ("sorties_flown", "sorties_lost", "mission_reliability")] == [4, 1, 0.75]
    assert (figures["daily_flying_hours"], figures["maintenance_hours_per_flying_hour"]) == approx((14 / 5, 30 / 14))
    assert (found.availability.mean, figures["mean_downtime_hours"]) == approx((0.75, 30))


def test_lost_and_aborted_sorties_are_charged_on_their_dates_and_are_not_cash():
    """The flight at hour 48 fails at hour 50, and the repair loses the sorties of hours 72 and 96, the last day."""
    fleet, economics = sorties(tasking_hours=[0], lost_sortie_cost=1000), {"discount_rate": 0.5}
    failing = part(10, unit_cost=0, unscheduled={"replace_hours": 60})
    case = project(failing, hours=120, fleet=fleet, economics=economics, simulation={"samples": 2})
    costs = [1000 / 1.5 ** (hours / YEAR) for hours in (50, 72, 96)]
    found = phmstudio.simulate(case).to_json()["strategies"]["base"]
    assert found["life_cycle_cost"]["mean"] == found["cost_by_cause"]["lost_sorties"]["mean"] == approx(sum(costs))
    paid = [one for one in journal(case, "base", 0) if one.cost]
    assert [(one.event, one.asset) for one in paid] == [("1 sortie aborted", 1), *[("1 sortie lost", None)] * 2]
    assert [one.cost for one in paid] == approx(costs)
    table = sum(simulate_programme(case, "base", np.array([120.0]), SampleSize(2, 1), 1, no_progress).tables.values())
    assert (table[Flow.CASH].sum(), table[Flow.DOWNTIME_COST, 1].mean()) == approx((0, sum(costs)))


def test_work_on_one_aircraft_is_done_one_job_at_a_time():
    inspection = {"inspection": {"hours": 1, "cost": 5, "downtime_cost_per_hour": 3}}
    found = run_fleet(part(2, quantity=2, unscheduled=WORK), hours=24, fleet=sorties(), strategy=inspection)
    assert (found.downtime_hours.mean, found.fleet["crew_wait_hours"].mean) == (approx(21), 0)
    assert found.life_cycle_cost.mean == approx(400 + 20 * 3 + 8)  # the inspection has the highest rate throughout


def test_another_aircraft_takes_the_sortie():
    found = run_fleet(
        part(10, unscheduled={"replace_hours": 30}), hours=240, assets=2, fleet=sorties(assets_per_tasking=1)
    )
    assert (found.fleet["sorties_flown"].mean, found.fleet["sorties_lost"].mean) == (5, 0)


@pytest.mark.parametrize(("policy", "lost"), [(remaining_life(), 13), (remaining_life(fix_ahead_hours=30), 29)])
def test_a_perfect_monitor_removes_a_unit_at_its_threshold(policy, lost):
    found = run_fleet(part(101, unscheduled=WORK), hours=24 * 30, fleet=sorties(), policy=policy)
    assert (found.fleet["life_lost_hours"].mean, found.downtime_hours.mean, found.false_alarms.mean) == approx(
        (lost, 11, 0)
    )


def test_readings_scatter_as_equations_1_2_5_and_6_say():
    # One check, of a unit with 60 h left. It is a false alarm if the reading is at most 14 h.
    deviation = 10 + math.log(60) * 10
    variance = math.log(1 + (deviation / 60) ** 2)
    chance = math.erfc(-(math.log(14 / 60) + variance / 2) / math.sqrt(2 * variance)) / 2
    policy = remaining_life(
        uncertainty_factor=100, growth_factor_hours=50, false_alarm_limit=0, monitor_repair_hours=2, false_alarm_cost=9
    )
    found = run_fleet(
        part(60), hours=9, fleet=sorties(flight_hours=4, preparation_hours=10), policy=policy, samples=60_000
    )
    assert_mean(found.false_alarms, chance)
    assert (found.downtime_hours.mean, found.life_cycle_cost.mean) == approx(
        (3 * found.false_alarms.mean, 100 + 9 * found.false_alarms.mean)
    )


def test_the_preventive_cycle_replaces_by_time_accounting():
    # With 100 h rated and a 40 h cycle, 60 h are left at the first check and 20 h at the second.
    policy = {"kind": "preventive_cycle", "cycle_hours": 40}
    found = run_fleet(part(100), hours=24 * 45, fleet=sorties(), policy=policy)
    assert (found.scheduled_events.mean, found.fleet["life_lost_hours"].mean) == (2, approx(20))


@pytest.mark.parametrize("flight", [0.8, 1.6, 2.5])
def test_exactly_one_cycle_left_is_not_under_one_cycle(flight):
    policy = {"kind": "preventive_cycle", "cycle_hours": 40, "rated_life_hours": 80}
    found = run_fleet(part(1000), policy=policy, fleet=sorties(flight_hours=flight), hours=10 * YEAR)
    assert found.scheduled_events.mean == int(3650 * flight / 80 + 1e-9)


def test_a_check_in_flight_trades_failures_for_missions_turned_back():
    fleet = {"schedule": {"kind": "sorties", "flight_hours": 8}}
    policy = {"kind": "remaining_life", "safety_factor_hours": 0, "uncertainty_factor": 10}
    without, checked = (
        run(
            part(dist("uniform", 50, 100)),
            use=2920,
            fleet=fleet,
            policy=policy | {"checks_in_flight": flag},
            samples=40,
        )
        for flag in (False, True)
    )
    assert checked.unscheduled_events.mean < 0.8 * without.unscheduled_events.mean
    assert 1 - checked.fleet["mission_reliability"].mean > 1.2 * checked.unscheduled_events.mean / 365
