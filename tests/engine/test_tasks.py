"""Tasks stack on a part, by operating hours or by the calendar. These cases are worked by hand."""

import pytest
from pytest import approx

from phmstudio.engine.one_history.journal import journal
from tests.builders import (
    YEAR,
    assert_mean,
    dist,
    inventory,
    part,
    precursor,
    project,
    remaining_life,
    run,
    run_fleet,
    sorties,
    work,
)
from tests.maintenance import events, mode, task

NO_STOCK = inventory(0, -1, 1, 10)


def test_a_monitor_is_added_to_a_limit_and_does_not_replace_it():
    gearbox = part(5000, tasks=[task("replace", interval_hours=3000, mandatory=True)])
    assert events(project(gearbox, policy=precursor(100), fleet={}), "other")[:2] == [
        (3000, 3000, "Planned (Replace): replaced"),
        (6000, 3000, "Planned (Replace): replaced"),
    ]


@pytest.mark.parametrize(("mandatory", "age"), [(True, 1000), (False, 1240)])
def test_only_a_limit_that_is_not_mandatory_runs_on_until_its_spare_comes(mandatory, age):
    limit = task("replace", interval_hours=1000, wait_for_spare=True, mandatory=mandatory)
    assert events(project(part(5000, tasks=[limit], spares=NO_STOCK), fleet={}))[0][1] == approx(age)


def test_a_unit_that_runs_on_for_a_monitors_spare_still_leaves_at_its_limit():
    limited = part(1100, tasks=[task("replace", interval_hours=1000)], spares=NO_STOCK)
    found = events(project(limited, policy=precursor(200, wait_for_spare=True), fleet={}), "other")
    assert found[0] == (1000, 1000, "Planned (Replace): replaced")


@pytest.mark.parametrize(("mandatory", "down"), [(True, 24), (False, 0)])
def test_a_mandatory_limit_does_not_wait_to_spare_a_redundant_asset(mandatory, down):
    limit = task("replace", interval_hours=1000, mandatory=mandatory)
    pumps = part(5000, quantity=2, required=1, scheduled=work(24), tasks=[limit])
    assert run_fleet(pumps, hours=1500).downtime_hours.mean == approx(down)


@pytest.mark.parametrize(("use", "first"), [(YEAR, (1000, 1000)), (YEAR / 4, (2400, 600))])
def test_of_two_intervals_the_first_to_come_applies(use, first):
    hose = part(1e6, tasks=[task("replace", interval_hours=1000, interval_days=100)])
    assert events(project(hose, use=use, fleet={}))[0][:2] == approx(first)


def test_the_calendar_runs_for_a_cold_standby():
    pumps = part(1e6, quantity=2, required=1, standby_wear=0, tasks=[task("replace", interval_days=100)])
    assert run_fleet(pumps).scheduled_events.mean == 6


def test_a_repair_after_a_failure_does_not_restart_the_calendar():
    hose = part(1000, unscheduled={"replace_fraction": 0}, scheduled={}, tasks=[task("replace", interval_days=100)])
    assert [hours for hours, _, _ in events(project(hose, hours=3500, fleet={}))] == approx([1000, 2000, 2400, 3400])


def test_an_inspection_task_finds_only_a_defect_that_shows():
    look = [task("inspect", interval_hours=300, cost=7)]
    for shows, failures, planned in ((None, 1, 0), (50, 1, 0), (150, 0, 1)):
        found = run_fleet(part(failure_modes=mode(1000, p_f_hours=shows), tasks=look), hours=1100)
        assert (found.unscheduled_events.mean, found.scheduled_events.mean) == (failures, planned)
        assert found.life_cycle_cost.mean == 2 * 100 + 3 * 7


@pytest.mark.parametrize("fleet", [None, {}])
def test_no_monitor_warns_before_the_defect_shows(fleet):
    described = project(part(failure_modes=mode(1000, p_f_hours=300)), policy=precursor(870), fleet=fleet)
    assert events(described, "other")[0][1] == 700


def test_no_spare_is_ordered_before_the_defect_shows():
    policy = precursor(50, prediction_horizon_hours=900, order_ahead_hours=900)
    described = project(part(failure_modes=mode(1000, p_f_hours=100), spares=NO_STOCK), policy=policy, fleet={})
    assert next(one.years for one in journal(described, "other", 0) if "Ordered" in one.event) * YEAR == approx(900)


def test_an_alarm_from_a_reading_is_false_until_the_defect_shows():
    policy = remaining_life(safety_factor_hours=40)
    described = project(part(failure_modes=mode(100, p_f_hours=20)), policy=policy, fleet=sorties())
    assert next(age for _, age, event in events(described, "other") if "Planned" in event) == approx(80)


@pytest.mark.parametrize(("mandatory", "age"), [(True, 8), (False, 12)])
def test_a_mandatory_inspection_comes_before_the_flight_that_would_overrun_it(mandatory, age):
    look = task("inspect", interval_hours=10, mandatory=mandatory)
    assert events(project(part(1e6, tasks=[look]), fleet=sorties()))[0][1] == approx(age)


def test_a_strategy_changes_or_drops_a_task_from_when_it_starts():
    limited = part(1e6, tasks=[task("replace", interval_hours=1000)])
    for change, removals in (
        ({"interval_hours": 2000}, 4 + 2),
        ({"dropped": True}, 4),
        ({"interval_days": 20}, 4 + 9),
    ):
        strategy = {"task_changes": {"part": {"replace": change}}, "starts_year": 0.5}
        found = run_fleet(limited, policy={"kind": "unscheduled"}, strategy=strategy)
        assert found.scheduled_events.mean == removals


def test_a_rare_consequence_is_counted_and_priced_for_its_own_mode():
    loss = {"name": "Lost aircraft", "probability": 0.25, "cost": 1000}
    modes = mode(dist("exponential", 200), consequence=loss) + mode(dist("exponential", 200))
    found = run_fleet(part(failure_modes=modes, unit_cost=0), assets=3, samples=400)
    assert_mean(found.programme.consequences["Lost aircraft"], 3 * 0.25 * YEAR / 200)
    assert found.programme.life_cycle_cost.mean == approx(1000 * found.programme.consequences["Lost aircraft"].mean)


@pytest.mark.parametrize("fleet", [None, {}])
def test_owned_spares_are_not_bought_again_but_need_their_hardware(fleet):
    stocked = part(1e6, spares=inventory(4, 0, 1, 10), owned_spares=3)
    found = run(stocked, policy=precursor(1, investment={"per_unit": 10}), fleet=fleet)
    assert (found.life_cycle_cost.mean, found.investment.mean, found.spares_bought.mean) == (250, 50, 1)


@pytest.mark.parametrize("start", ["new", "in_service"])
def test_achieved_use_makes_up_for_downtime(start):
    often_down = part(dist("exponential", 100), unscheduled=work(200))
    operations = {"assets": 10, "use_is_achieved": True, "start": start}
    found = run_fleet(often_down, hours=10 * YEAR, use=1000, operations=operations, samples=100)
    assert found.fleet["use_achieved"].mean == approx(1, abs=0.002)
    assert_mean(found.unscheduled_events, 100)
    assert found.availability.mean == approx(1 - 2000 / YEAR, abs=0.004)


def test_use_that_cannot_be_achieved_is_reported_as_short():
    found = run_fleet(part(100, unscheduled=work(100)), operations={"use_is_achieved": True})
    assert found.fleet["use_achieved"].mean == approx(0.5, abs=0.01)
