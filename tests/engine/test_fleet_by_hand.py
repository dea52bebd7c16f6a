"""Small fleets, worked by hand or by the formulas of queues."""

import math

import pytest
from pytest import approx

import phmstudio
from phmstudio.model.data.plain_data import from_data
from tests.builders import YEAR, assert_mean, data, dist, interval, inventory, part, precursor

WORK = {"replace_hours": 10, "downtime_cost_per_hour": 2}


def project(*components, assets=1, strategy=None, **more):
    plain = data(*components, **{"fleet": {}} | more)
    plain["operations"]["assets"] = assets
    plain["strategies"][-1] |= strategy or {}
    return from_data(plain)


def run(*components, samples=2, **more):
    return list(phmstudio.simulate(project(*components, **more), samples=samples).strategies.values())[-1]


def sorties(**fields):
    return {"schedule": {"kind": "sorties", "tasking_hours": [0], "flight_hours": 4} | fields}


def test_an_hour_down_is_charged_once_however_many_jobs_overlap():
    found = run(part(quantity=3, unscheduled=WORK), hours=1500)
    assert (found.unscheduled_events.mean, found.downtime_hours.mean) == (3, approx(10))
    assert found.life_cycle_cost.mean == approx(600 + 20)


@pytest.mark.parametrize("assets", [1, 2, 3, 4])
def test_assets_queue_for_one_crew(assets):
    found = run(part(unscheduled=WORK), hours=1500, assets=assets, fleet={"crews": 1})
    assert found.fleet["crew_wait_hours"].mean == approx(10 * (assets - 1) / 2)
    assert found.fleet["crew_use"].mean == approx(10 * assets / 1500)
    assert found.fleet["achieved_availability"].mean > found.availability.mean or assets == 1


def test_a_wait_that_reaches_the_end_of_life_ends_there():
    found = run(part(unscheduled=WORK, spares=inventory(1, -1, 1, 365)), hours=1500, assets=2)
    assert (found.fleet["spares_wait_hours"].mean, found.fleet["fill_rate"].mean) == (approx(250), 0.5)
    assert found.life_cycle_cost.mean == approx((400 + 2 * 510) / 2)


@pytest.mark.parametrize(("crews", "required"), [(1, 2), (2, 2), (3, 1), (1, 3)])
def test_k_of_n_matches_its_birth_and_death_chain(crews, required):
    weights = [1.0]
    for failed in range(3 - required + 1):  # nothing ages once the asset is down
        weights.append(weights[-1] * (3 - failed) / 100 / (min(failed + 1, crews) / 40))
    component = part(
        dist("exponential", 100), quantity=3, required=required, unscheduled={"replace_hours": dist("exponential", 40)}
    )
    found = run(component, hours=20 * YEAR, fleet={"crews": crews}, samples=20)
    assert_mean(found.availability, 1 - weights[-1] / sum(weights))


@pytest.mark.parametrize("kind", ["repairable", "inventory"])
def test_a_shared_pool_matches_its_birth_and_death_chain(kind):
    # Three assets and two spares; the state is the number of units away.
    weights = [1.0]
    for away in range(5):
        weights.append(weights[-1] * min(3, 5 - away) / 200 / ((away + 1) / 240))
    expected = sum(weight * min(3, 5 - away) / 3 for away, weight in enumerate(weights)) / sum(weights)
    time = dist("exponential", 10)
    spares = {"kind": kind, "initial": 2, "turnaround_days": time} if kind == "repairable" else inventory(2, 1, 1, time)
    assert_mean(
        run(part(dist("exponential", 200), spares=spares), hours=40 * YEAR, assets=3, samples=20).availability, expected
    )


def test_a_removed_unit_is_repaired_at_the_depot_or_condemned():
    spares = {"kind": "repairable", "initial": 1, "turnaround_days": 5, "depot_cost": 7, "condemn_fraction": 0.25}
    found = run(part(spares=spares), hours=8500, samples=2000)
    assert_mean(found.spares_bought, 1 + 8 * 0.25)
    assert_mean(found.life_cycle_cost, 200 + 8 * (0.25 * 100 + 0.75 * 7))


def test_units_that_are_nearly_due_are_replaced_while_the_asset_is_down():
    parts = part(unscheduled=WORK), part(5000, id="b", unscheduled=WORK)
    plain, sharp = (
        run(*parts, hours=1500, strategy={"policies": {"b": interval(1100)}, "opportunistic_window_hours": window})
        for window in (99, 100)
    )
    assert (plain.downtime_hours.mean, sharp.downtime_hours.mean) == approx((20, 10))
    assert sharp.fleet["life_lost_hours"].mean == approx(4000)


def test_a_spare_that_is_ordered_ahead_is_not_waited_for():
    component = part(spares=inventory(0, -1, 1, 5))
    late, early = (run(component, hours=1500, policy=interval(900, order_ahead_hours=ahead)) for ahead in (20, 120))
    assert (late.downtime_hours.mean, early.downtime_hours.mean, early.spares_bought.mean) == (
        approx(100),
        approx(0),
        1,
    )


WINDOW = {"administrative_delay_hours": 1, "schedule": {"kind": "window", "operating_hours": 20}}


def test_only_downtime_in_the_operating_period_is_critical():
    # The failure comes 19 hours into the second day; the delay fills that hour and the work is in the slot.
    found = run(part(39, unscheduled={"replace_hours": 2}), hours=72, use=20 * 365, fleet=WINDOW)
    assert (found.availability.mean, found.fleet["critical_availability"].mean) == approx((1 - 3 / 72, 1 - 1 / 60))
    assert found.fleet["inherent_availability"].mean == approx(69 / 71)


def test_a_predicted_failure_is_fixed_in_the_next_slot():
    found = run(
        part(50, unscheduled={"replace_hours": 2}),
        hours=72,
        use=20 * 365,
        fleet=WINDOW,
        policy=precursor(0, fix_ahead_hours=20, prediction_horizon_hours=20),
    )
    assert (found.scheduled_events.mean, found.fleet["critical_availability"].mean) == (1, approx(1))
    assert found.fleet["life_lost_hours"].mean == approx(10)


def test_a_prediction_is_late_as_often_as_it_is_set_to_be():
    policy = {"kind": "prediction", "missed_failure_probability": 0.2, "prediction_sd_hours": 30}
    assert_mean(run(hours=1400, policy=policy, samples=20_000).unscheduled_events, 0.2)


def test_a_failure_in_flight_loses_the_mission_and_a_long_repair_the_next_sortie():
    # Days 1 and 2 fly 4 h; day 3 fails after 2 h and is down for 30 h, so day 4 is lost; day 5 flies.
    found = run(
        part(10, unscheduled={"replace_hours": 30}), hours=120, fleet=sorties(preparation_hours=1, turnaround_hours=2)
    )
    figures = {metric: summary.mean for metric, summary in found.fleet.items()}
    assert [figures[key] for key in ("sorties_flown", "sorties_lost", "mission_reliability")] == [4, 1, 0.75]
    assert (figures["daily_flying_hours"], figures["maintenance_hours_per_flying_hour"]) == approx((14 / 5, 30 / 14))
    assert (found.availability.mean, figures["mean_downtime_hours"]) == approx((0.75, 30))


def test_work_on_one_aircraft_is_done_one_job_at_a_time():
    inspection = {"inspection": {"hours": 1, "cost": 5, "downtime_cost_per_hour": 3}}
    found = run(part(2, quantity=2, unscheduled=WORK), hours=24, fleet=sorties(), strategy=inspection)
    assert (found.downtime_hours.mean, found.fleet["crew_wait_hours"].mean) == (approx(21), 0)
    assert found.life_cycle_cost.mean == approx(400 + 20 * 3 + 8)  # the inspection has the highest rate throughout


def test_another_aircraft_takes_the_sortie():
    found = run(part(10, unscheduled={"replace_hours": 30}), hours=240, assets=2, fleet=sorties(assets_per_tasking=1))
    assert (found.fleet["sorties_flown"].mean, found.fleet["sorties_lost"].mean) == (5, 0)


def tracked(**fields):
    return {"kind": "remaining_life", "safety_factor_hours": 10, "inspection_hours": 1} | fields


@pytest.mark.parametrize(("policy", "lost"), [(tracked(), 13), (tracked(fix_ahead_hours=30), 29)])
def test_a_perfect_monitor_removes_a_unit_at_its_threshold(policy, lost):
    found = run(part(101, unscheduled=WORK), hours=24 * 30, fleet=sorties(), policy=policy)
    assert (found.fleet["life_lost_hours"].mean, found.downtime_hours.mean, found.false_alarms.mean) == approx(
        (lost, 11, 0)
    )


def test_readings_scatter_as_equations_1_2_5_and_6_say():
    # One check, of a unit with 60 h left. It is a false alarm if the reading is at most 14 h.
    deviation = 10 + math.log(60) * 10
    variance = math.log(1 + (deviation / 60) ** 2)
    chance = math.erfc(-(math.log(14 / 60) + variance / 2) / math.sqrt(2 * variance)) / 2
    policy = tracked(
        uncertainty_factor=100, growth_factor_hours=50, false_alarm_limit=0, monitor_repair_hours=2, false_alarm_cost=9
    )
    found = run(part(60), hours=9, fleet=sorties(flight_hours=4, preparation_hours=10), policy=policy, samples=60_000)
    assert_mean(found.false_alarms, chance)
    assert (found.downtime_hours.mean, found.life_cycle_cost.mean) == approx(
        (3 * found.false_alarms.mean, 100 + 9 * found.false_alarms.mean)
    )


def test_the_preventive_cycle_replaces_by_time_accounting():
    # With 100 h rated and a 40 h cycle, 60 h are left at the first check and 20 h at the second.
    policy = {"kind": "preventive_cycle", "cycle_hours": 40}
    found = run(part(100), hours=24 * 45, fleet=sorties(), policy=policy)
    assert (found.scheduled_events.mean, found.fleet["life_lost_hours"].mean) == (2, approx(20))


def test_false_alarms_keep_their_rate_in_flying_hours():
    found = run(
        part(1e9), hours=240, fleet=sorties(), policy=precursor(0, false_alarms_per_1000_hours=500), samples=2000
    )
    assert_mean(found.false_alarms, 20)


@pytest.mark.parametrize(
    ("changes", "path"),
    [
        ({"fleet": {"crews": 0}}, "fleet.crews"),
        ({"fleet": sorties(flight_hours=20, turnaround_hours=5)}, "fleet.schedule.flight_hours"),
        ({"fleet": sorties(assets_per_tasking=2)}, "fleet.schedule.assets_per_tasking"),
        ({"fleet": sorties(tasking_hours=[1, 2], launch_window_hours=1)}, "fleet.schedule.launch_window_hours"),
        ({"fleet": sorties(tasking_hours=[25])}, "fleet.schedule.tasking_hours.0"),
        ({"fleet": {"schedule": {"kind": "window", "operating_hours": 25}}}, "fleet.schedule.operating_hours"),
        ({"fleet": WINDOW}, "operations.operating_hours_per_year"),
        ({"policy": tracked()}, "strategies.other.policies.part"),
        ({"policy": precursor(1, fix_ahead_hours=5)}, "strategies.other.policies.part.fix_ahead_hours"),
        (
            {"policy": precursor(1, order_ahead_hours=5), "fleet": None},
            "strategies.other.policies.part.order_ahead_hours",
        ),
        ({"policy": precursor(2000)}, "strategies.other.policies.part.prognostic_distance_hours"),
        ({"assets": 10**7}, "operations.assets"),
    ],
)
def test_an_impossible_fleet_is_refused_by_field(changes, path):
    with pytest.raises(phmstudio.ProjectError) as refusal:
        run(**changes)
    assert [fault.path for fault in refusal.value.faults] == [path]


def test_one_history_in_which_time_stands_still_is_refused():
    with pytest.raises(phmstudio.ProjectError, match="advances"):
        run(part(dist("exponential", dist("discrete", [1e-9, 1000], [0.01, 0.99]))), samples=1000)


def test_a_run_can_be_cancelled_inside_one_long_history():
    shares = []

    def cancel(share):
        shares.append(share)
        if share > 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        phmstudio.simulate(
            project(part(dist("exponential", 10)), hours=100 * YEAR, assets=100), samples=1, threads=1, progress=cancel
        )
    assert 0 < shares[-1] < 0.05


def test_a_crew_busy_on_a_redundant_socket_is_a_wait_at_the_blocking_jobs_rate():
    """In some histories one fan fails at 100 h, and the pump waits for the crew from 110 h to 150 h."""
    fan = part(
        dist("discrete", [100, 1e6], [0.5, 0.5]),
        id="fan",
        quantity=2,
        required=1,
        unit_cost=0,
        unscheduled={"replace_hours": 50},
    )
    pump = part(110, id="pump", unit_cost=0, unscheduled={"replace_hours": 10, "downtime_cost_per_hour": 1000})
    found = run(fan, pump, hours=190, fleet={"crews": 1}, samples=40).histories
    one_fan = found["downtime_hours"] == 50
    assert one_fan.any()
    assert (set(found["life_cycle_cost"][one_fan]), set(found["crew_wait_hours"][one_fan])) == ({50_000}, {40})


def test_the_grounded_clock_runs_while_another_job_is_charged():
    """Both fail at 100 h. The first is charged hours 0 to 48 of the wait, and the second hours 48 to 96."""
    rules = {"grounded_after_hours": 24, "grounded_cost_fraction": 0.5}
    parts = (
        part(
            100,
            id=f"p{days}",
            unit_cost=0,
            unscheduled={"downtime_cost_per_hour": 10},
            spares=inventory(0, -1, 1, days, **rules),
        )
        for days in (2, 4)
    )
    assert run(*parts, hours=250, fleet={}).life_cycle_cost.mean == 24 * 10 + (24 + 48) * 5
