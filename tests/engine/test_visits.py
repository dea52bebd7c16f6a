"""Visits stop an asset or pass it by, and work runs beside them. These cases are worked by hand."""

import numpy as np
import pytest
from pytest import approx

from phmstudio.engine.one_history.journal import journal
from tests.builders import YEAR, interval, part, project, run, work
from tests.maintenance import events, mode, task, visit


def with_visits(*visits, **operations):
    return {"operations": {"visits": list(visits)} | operations, "fleet": {}}


def visit_hours(described, strategy="base", history=0):
    return [hours for hours, _, event in events(described, strategy, history) if event.startswith("Visit")]


def test_a_visit_by_hours_waits_for_the_asset_and_one_by_the_calendar_does_not():
    for trigger, hours in (({"every_hours": 240}, [240, 504, 768]), ({"every_days": 10}, [240, 480, 720])):
        assert visit_hours(project(part(1e6), hours=800, **with_visits(visit(hours=24, **trigger)))) == hours


def test_a_route_costs_money_and_no_time():
    found = run(part(1e6, unit_cost=0), **with_visits(visit(every_days=30, cost=5, downtime_cost_per_hour=99)))
    assert (found.life_cycle_cost.mean, found.availability.mean) == (60, 1)


def test_of_two_visits_at_once_the_dearer_pays():
    visits = (
        visit("long", every_days=200, hours=30, downtime_cost_per_hour=1),
        visit("dear", every_days=200, hours=10, downtime_cost_per_hour=100),
    )
    found = run(part(1e6, unit_cost=0), **with_visits(*visits))
    assert (found.downtime_hours.mean, found.life_cycle_cost.mean) == approx((30, 1020))


def test_a_task_can_come_at_every_third_visit():
    described = project(part(1e6, tasks=[task("replace", visit="visit", every=3)]), **with_visits(visit(every_days=50)))
    assert [hours / 24 for hours, _, event in events(described) if "Planned" in event] == [150, 300]


def test_a_visits_staff_inspect_but_its_replacements_queue_for_the_crew():
    stop, fleet = {"visits": [visit(every_days=200, hours=1)]}, {"crews": 1}
    looked_at = part(1e6, quantity=3, tasks=[task("inspect", visit="visit", hours=10)])
    replaced = part(1e6, quantity=3, scheduled=work(10), tasks=[task("replace", visit="visit")])
    assert [run(one, operations=stop, fleet=fleet).downtime_hours.mean for one in (looked_at, replaced)] == [10, 30]


def test_what_a_route_finds_can_wait_for_the_shutdown():
    look = task("inspect", visit="route", wait_for_visit_hours=500)
    visits = with_visits(visit("route", every_days=10), visit("shutdown", every_days=50, hours=48))
    described = project(part(failure_modes=mode(1300, p_f_hours=400), tasks=[look]), **visits)
    assert next(one for one in events(described) if "Planned" in one[2]) == (
        1200,
        1200,
        "Planned (Inspect): replaced",
    )


@pytest.mark.parametrize(("policy", "window"), [(interval(1000, fix_ahead_hours=300), 0), (interval(1000), 300)])
def test_a_visit_is_a_slot_and_an_opportunity(policy, window):
    strategy = {"opportunistic_window_hours": window}
    described = project(part(1e6), policy=policy, strategy=strategy, **with_visits(visit(every_days=30, hours=24)))
    assert next(age for _, age, event in events(described, "other") if "Planned" in event) == 720


def test_a_dropped_visit_takes_its_tasks_with_it_and_a_changed_one_counts_from_the_last():
    limited, visits = part(1e6, tasks=[task("replace", visit="visit")]), with_visits(visit(every_days=100))
    for change, days in (({"dropped": True}, [100]), ({"every_days": 120}, [100, 220, 340])):
        strategy = {"visit_changes": {"visit": change}, "starts_year": 0.5}
        described = project(limited, policy={"kind": "unscheduled"}, strategy=strategy, **visits)
        assert [hours / 24 for hours, _, event in events(described, "other") if "Planned" in event] == days


def test_assets_in_service_are_spread_evenly_unless_they_stop_together():
    for together, gaps in ((False, [YEAR / 4] * 3), (True, [0] * 3)):
        stop = visit(every_days=365, together=together)
        described = project(part(1e6), **with_visits(stop, assets=4, start="in_service"))
        assert np.diff(visit_hours(described)) == approx(gaps, abs=1e-5)


def test_the_date_of_the_next_shutdown_can_be_stated():
    stop = visit(every_days=1460, hours=200, together=True, next_in_days=100)
    described = project(part(1e6), hours=5 * YEAR, **with_visits(stop, assets=2, start="in_service"))
    assert [hours / 24 for hours in visit_hours(described, history=3)] == [100, 100, 1560, 1560]


def test_the_event_list_adds_up_when_work_was_begun_before_day_0():
    pool = {"kind": "repairable", "initial": 1, "turnaround_days": 60, "depot_cost": 30}
    busy = part(500, unscheduled=work(100, 2, event_cost=9), spares=pool, owned_spares=1)
    stop = visit(every_days=20, hours=200, cost=4, downtime_cost_per_hour=3)
    settings = with_visits(stop, assets=5, start="in_service")
    entries = journal(project(busy, **settings), "base", 0)
    assert sum(entry.cost for entry in entries) == approx(5 * run(busy, **settings).histories["life_cycle_cost"][0])
    assert min(entry.years for entry in entries) == 0
    assert any("before day 0" in entry.event for entry in entries)
