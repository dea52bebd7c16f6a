"""Work pauses between shifts, and work that can wait is begun when a shift suits it."""

import pytest
from pytest import approx

from tests.builders import (
    assert_mean,
    dist,
    inspection,
    interval,
    inventory,
    part,
    run,
    work,
)

WEEKDAYS = {"crews": 1, "shift": {"start_hour": 8, "hours": 8, "days_per_week": 5}}


def weekly(hours):
    return {"shift": {"start_hour": 8, "hours": hours, "days_per_week": 1}}


def test_work_pauses_between_shifts():
    unit, fleet = part(dist("exponential", 1000), unscheduled=work(2)), {"shift": {"start_hour": 8, "hours": 8}}
    assert_mean(run(unit, hours=4e6, fleet=fleet, samples=30).fleet["mean_downtime_hours"], 8.6826)


def test_a_job_on_friday_evening_waits_for_monday():
    fleet = {"crews": 1, "shift": {"start_hour": 8, "hours": 8, "days_per_week": 5}}
    found = run(part(4 * 24 + 15, unscheduled=work(3)), hours=200, fleet=fleet)
    assert (found.downtime_hours.mean, found.fleet["crew_wait_hours"].mean) == (approx(67), approx(64))
    assert found.fleet["crew_use"].mean == approx(3 / 48)


@pytest.mark.parametrize(
    ("due", "waits", "down"), [(4 * 24 + 17, False, 65), (4 * 24 + 17, True, 2), (4 * 24 + 15, True, 2)]
)
def test_an_inspection_that_is_due_late_on_friday_can_wait_for_monday_with_its_unit_running(due, waits, down):
    policy = inspection(due, inspection_hours=2, wait_for_spare=waits)
    unit = part(1e9, spares=inventory(0, -1, 1, 1000))
    found = run(unit, hours=200, fleet=WEEKDAYS, policy=policy)
    assert (found.downtime_hours.mean, found.spares_bought.mean) == (approx(down), 0)


@pytest.mark.parametrize(("hours", "down"), [(1, 1), (3, 3), (9, 9 + 64)])
def test_a_removal_that_can_wait_is_not_begun_too_late_in_a_shift_unless_no_shift_can_hold_it(hours, down):
    policy = interval(4 * 24 + 15) | {"wait_for_spare": True}
    found = run(part(1e9, scheduled=work(hours)), hours=200, fleet=WEEKDAYS, policy=policy)
    assert found.downtime_hours.mean == approx(down)


def test_an_aircraft_that_always_lands_late_in_the_shift_still_gets_its_planned_work():
    fleet = WEEKDAYS | {"schedule": {"kind": "sorties", "flight_hours": 8}}
    policy = interval(20) | {"wait_for_spare": True}
    assert run(part(1e9, scheduled=work(3)), hours=96, use=2920, fleet=fleet, policy=policy).scheduled_events.mean == 1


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
