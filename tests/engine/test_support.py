"""Inspection, hidden failures, repair, standby, shifts, sites and cannibalising, against exact answers."""

import pytest
from pytest import approx

import phmstudio
from phmstudio.engine.one_history.journal import journal
from tests.builders import YEAR, assert_mean, dist, interval, inventory, part
from tests.engine.test_in_service import BOTH, built, run, work
from tests.seeded_fleets import supported_fleet


def inspection(hours, **more):
    return {"kind": "inspection", "interval_hours": hours} | more


def hidden(life, **more):
    return part(failure_modes=[{"name": "Unseen", "time_to_failure": life, "hidden": True}], **more)


def assert_unavailability(found, expected):
    assert found.availability.standard_error < 0.03 * expected
    assert 1 - found.availability.mean == approx(expected, abs=4 * found.availability.standard_error)


@BOTH
@pytest.mark.parametrize(
    ("hours", "detection", "hourly_cost"), [(100, 0.8, 1.667146), (100, 1, 1.565049), (400, 1, 3.246137)]
)
def test_inspection_with_a_p_f_interval(fleet, hours, detection, hourly_cost):
    unit = part(
        dist("weibull", 2.5, 1000),
        unit_cost=0,
        unscheduled=work(0, event_cost=5000),
        scheduled=work(0, event_cost=1000),
    )
    policy = inspection(hours, p_f_hours=250, detection_probability=detection, inspection_cost=10)
    project = built(unit, hours=2e6, fleet=fleet, policy=policy).with_only("other")
    assert_mean(phmstudio.simulate(project, samples=12).strategies["other"].life_cycle_cost, 2e6 * hourly_cost)


def test_a_unit_with_a_known_defect_runs_its_whole_life_while_its_spare_is_awaited():
    """The defect is found at 42 h. The next inspection would be at 56 h, and the unit fails at 60 h."""
    unit = part(60, spares=inventory(0, 0, 1, 30), unscheduled=work(0), scheduled=work(0))
    found = run(unit, hours=100, fleet={}, policy=inspection(14, p_f_hours=30, wait_for_spare=True))
    assert found.downtime_hours.mean == approx(40)


@pytest.mark.parametrize(("years", "availability"), [(1, 0.924439), (2, 0.859571), (3, 0.803399)])
def test_life_vests_that_are_replaced_only_when_a_test_finds_them_failed(years, availability):
    found = run(hidden(dist("weibull", 2.55, 6.89)), hours=6000, fleet={}, policy=inspection(years), samples=100)
    assert_unavailability(found, 1 - availability)


@pytest.mark.parametrize(
    ("required", "of", "expected"), [(1, 1, 2.158373e-2), (1, 2, 6.188958e-4), (2, 3, 1.816816e-3)]
)
def test_proof_tests_of_a_redundant_set(required, of, expected):
    unit = hidden(dist("exponential", 2e5), quantity=of, required=required)
    assert_unavailability(run(unit, hours=1000 * YEAR, fleet={}, policy=inspection(YEAR), samples=1500), expected)


def test_a_hidden_failure_is_down_time_while_the_other_parts_wear_on():
    unseen = hidden(100, unscheduled=work(0, 2), id="alarm")
    found = run(unseen, part(300, id="pump"), hours=1000, fleet={})
    assert (found.downtime_hours.mean, found.unscheduled_events.mean) == (approx(900), 3)
    assert found.life_cycle_cost.mean == approx(500 + 1800)


def test_a_planned_removal_finds_a_hidden_failure():
    found = run(hidden(100), hours=1000, fleet={}, policy=interval(400))
    assert (found.unscheduled_events.mean, found.scheduled_events.mean) == (2, 0)
    assert found.downtime_hours.mean == approx(700)


@BOTH
@pytest.mark.parametrize(
    ("kept", "of", "failures"),
    [(0, "whole_life", 5.2785), (0.5, "whole_life", 8.127), (0.5, "last_run", 14.190), (1, "whole_life", 25)],
)
def test_repairs_that_keep_some_age(fleet, kept, of, failures):
    repair = {"replace_fraction": 0, "age_kept": kept, "age_kept_of": of}
    assert_mean(
        run(
            part(dist("weibull", 2, 1000), unscheduled=repair), hours=5000, fleet=fleet, samples=4000
        ).unscheduled_events,
        failures,
    )


@pytest.mark.parametrize(
    ("crews", "wear", "availability"),
    [
        (1, 0, 0.9909910),
        (1, 0.5, 0.9871245),
        (1, 1, 0.9836066),
        (2, 0, 0.9954751),
        (2, 0.5, 0.9935205),
        (2, 1, 0.9917355),
    ],
)
def test_standby(crews, wear, availability):
    pair = part(
        dist("exponential", 1000), quantity=2, required=1, standby_wear=wear, unscheduled=work(dist("exponential", 100))
    )
    assert_unavailability(run(pair, hours=4e6, fleet={"crews": crews}, samples=40), 1 - availability)


def test_work_pauses_between_shifts():
    unit, fleet = part(dist("exponential", 1000), unscheduled=work(2)), {"shift": {"start_hour": 8, "hours": 8}}
    assert_mean(run(unit, hours=4e6, fleet=fleet, samples=30).fleet["mean_downtime_hours"], 8.6826)


def test_a_job_on_friday_evening_waits_for_monday():
    fleet = {"crews": 1, "shift": {"start_hour": 8, "hours": 8, "days_per_week": 5}}
    found = run(part(4 * 24 + 15, unscheduled=work(3)), hours=200, fleet=fleet)
    assert (found.downtime_hours.mean, found.fleet["crew_wait_hours"].mean) == (approx(67), approx(64))
    assert found.fleet["crew_use"].mean == approx(3 / 48)


WEEKDAYS = {"crews": 1, "shift": {"start_hour": 8, "hours": 8, "days_per_week": 5}}


@pytest.mark.parametrize(
    ("due", "waits", "down"), [(4 * 24 + 17, False, 65), (4 * 24 + 17, True, 2), (4 * 24 + 15, True, 2)]
)
def test_an_inspection_that_is_due_late_on_friday_can_wait_for_monday_with_its_unit_running(due, waits, down):
    policy = inspection(due, inspection_hours=2, wait_for_spare=waits)
    unit = part(1e9, spares=inventory(0, -1, 1, 1000))
    found = run(unit, hours=200, fleet=WEEKDAYS, policy=policy)
    assert (found.downtime_hours.mean, found.spares_bought.mean) == (approx(down), 0)


def test_assets_run_on_while_one_crew_inspects_each_in_turn():
    policy = inspection(100, inspection_hours=2, wait_for_spare=True)
    found = run(part(1e9), hours=150, operations={"assets": 5}, fleet={"crews": 1}, policy=policy)
    assert found.downtime_hours.mean == approx(2)


@pytest.mark.parametrize(("hours", "down"), [(1, 1), (3, 3), (9, 9 + 64)])
def test_a_removal_that_can_wait_is_not_begun_too_late_in_a_shift_unless_no_shift_can_hold_it(hours, down):
    policy = interval(4 * 24 + 15) | {"wait_for_spare": True}
    found = run(part(1e9, scheduled=work(hours)), hours=200, fleet=WEEKDAYS, policy=policy)
    assert found.downtime_hours.mean == approx(down)


def test_an_aircraft_that_always_lands_late_in_the_shift_still_gets_its_planned_work():
    fleet = WEEKDAYS | {"schedule": {"kind": "sorties", "flight_hours": 8}}
    policy = interval(20) | {"wait_for_spare": True}
    assert run(part(1e9, scheduled=work(3)), hours=96, use=2920, fleet=fleet, policy=policy).scheduled_events.mean == 1


@pytest.mark.parametrize(
    ("depot", "each", "backorders"),
    [(0, 0, 3.508768), (3, 0, 1.507167), (1, 1, 0.607830), (2, 1, 0.361544), (1, 2, 0.107386)],
)
def test_sherbrookes_five_bases(depot, each, backorders):
    """Down assets make no demands here, so there are many, with long lives."""
    bases, assets = "abcde", 400
    pool = {
        "kind": "repairable",
        "initial": depot,
        "turnaround_days": 0.02531 * 365,
        "at_sites": dict.fromkeys(bases, each),
    }
    pool |= {"local_repair_fraction": 0.2, "local_turnaround_days": 3.65}
    operations = {
        "assets": 5 * assets,
        "groups": [{"id": one, "name": one, "assets": assets, "site": one} for one in bases],
    }
    fleet = {"sites": [{"id": one, "name": one, "shipping_days": 3.65} for one in bases]}
    unit = part(dist("exponential", YEAR * assets / 23.2), spares=pool)
    assert_unavailability(
        run(unit, hours=60 * YEAR, operations=operations, fleet=fleet, samples=10), backorders / (5 * assets)
    )


@pytest.mark.parametrize(("hours", "availability"), [(None, 0.757375), (0, 0.773057)])
def test_cannibalising(hours, availability):
    pool = {"kind": "repairable", "initial": 1, "turnaround_days": dist("exponential", 200 / 24)}
    parts = [part(dist("exponential", 500), id=name, spares=pool) for name in "ab"]
    found = run(*parts, hours=1e6, operations={"assets": 4}, fleet={"cannibalise_hours": hours}, samples=20)
    assert_unavailability(found, 1 - availability)


def test_a_unit_that_is_taken_keeps_its_age():
    never = inventory(0, -1, 1, 1000)
    first = part(1000, id="a", spares=never, starting_age_hours={"each": [900, 500]})
    second = part(1000, id="b", spares=never, starting_age_hours={"each": [0, 800]})
    found = run(first, second, hours=2000, operations={"assets": 2}, fleet={"cannibalise_hours": 5})
    # The first asset is down from 100 hours. At 200 it takes the other's unit, which has 300 hours left.
    assert 2 * 2000 * found.availability.mean == approx(100 + 200 + 300)


@BOTH
def test_a_baseline_can_have_false_alarms(fleet):
    policy = {"kind": "unscheduled", "false_alarms_per_1000_hours": 2, "false_alarm_cost": 50}
    assert_mean(run(part(1e9), hours=5000, fleet=fleet, policy=policy, samples=2000).life_cycle_cost, 100 + 10 * 50)


@BOTH
def test_a_delivery_is_booked_in_before_it_is_used(fleet):
    found = run(part(spares=inventory(0, -1, 1, 2, receipt_hours=5)), hours=1500, fleet=fleet)
    assert found.downtime_hours.mean == approx(53)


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


@pytest.mark.parametrize("seed", range(20))
def test_entries_add_up_to_the_cost(seed):
    cost = phmstudio.simulate(project := supported_fleet(seed)).strategies["only"].histories["life_cycle_cost"]
    assert sum(entry.cost for entry in journal(project, "only", 1)) == approx(project.operations.assets * cost[1])


@pytest.mark.parametrize(
    ("fleet", "site", "message"),
    [
        ({"sites": [{"id": "a", "name": "A"}, {"id": "b", "name": "B"}]}, "a", "fleet.sites.b: has no assets"),
        ({"sites": [{"id": "a", "name": "A", "crews": 0}]}, "a", "fleet.sites.a.crews: must be at least 1"),
        ({"sites": [{"id": "a", "name": "A"}]}, None, "groups.g.site: must be chosen"),
        ({}, "a", "groups.g.site: the fleet has no sites"),
        ({"shift": {"start_hour": 8, "hours": 0}}, None, "fleet.shift.hours: must be at least"),
    ],
)
def test_what_cannot_be_is_refused_by_its_field(fleet, site, message):
    with pytest.raises(phmstudio.ProjectError, match=message):
        run(operations={"groups": [{"id": "g", "name": "G", "assets": 1, "site": site}]}, fleet=fleet)


def weekly(hours):
    return {"shift": {"start_hour": 8, "hours": hours, "days_per_week": 1}}


def test_a_late_inspection_finds_a_defect_that_has_shown_since_it_fell_due():
    """Due at 700 hours, it is made on the Monday at 848, and the defect shows from 800."""
    policy = inspection(700, p_f_hours=200, inspection_hours=1, wait_for_spare=True)
    found = run(part(1000), hours=1010, fleet=weekly(8), policy=policy)
    assert (found.scheduled_events.mean, found.unscheduled_events.mean) == (1, 0)


@pytest.mark.parametrize("hours", [4, 24, 700])
def test_one_visit_is_one_chance_however_many_inspections_fell_due(hours):
    policy = inspection(hours, p_f_hours=290, detection_probability=0.2, inspection_hours=1, wait_for_spare=True)
    found = run(part(1000, scheduled=work(0.25)), hours=1010, fleet=weekly(1.5), policy=policy, samples=12_000)
    assert_mean(found.scheduled_events, 0.2)


@BOTH
def test_a_fleet_that_has_been_inspected_fails_no_more_often_at_first_than_in_the_long_run(fleet):
    """Three inspections can find each defect, so an eighth of the units fail."""
    policy = inspection(500, p_f_hours=1500, detection_probability=0.5)
    unit = part(10_250, unscheduled=work(0))
    project = built(unit, hours=1500, fleet=fleet, base=policy, operations={"start": "in_service"})
    found = phmstudio.simulate(project.with_only("base"), samples=150_000).strategies["base"]
    mean_stay = 9000 / 2 + 9500 / 4 + 10_000 / 8 + 10_250 / 8
    assert_mean(found.unscheduled_events, 1500 / mean_stay / 8)
    assert_mean(found.scheduled_events, 1500 / mean_stay * 7 / 8)


@BOTH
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
    project = built(unit, hours=300, fleet=fleet, base=baseline, policy={"kind": "unscheduled"})
    for found in phmstudio.simulate(project, samples=6000).strategies.values():
        assert_mean(found.unscheduled_events, 1 / 3)
        assert found.scheduled_events.mean == 0


@BOTH
def test_a_new_monitor_is_untried_on_the_units_that_the_baselines_inspections_have_missed(fleet):
    baseline = inspection(500, p_f_hours=1000, detection_probability=0.9)
    monitor = {"kind": "precursor", "prognostic_distance_hours": 50, "detection_probability": 0.5}
    project = built(part(1200, starting_age_hours=600), hours=700, fleet=fleet, base=baseline, policy=monitor)
    assert_mean(phmstudio.simulate(project, samples=4000).strategies["other"].scheduled_events, 0.5)
