"""A monitoring system is added to today's maintenance. These cases are worked by hand, or are true of any fleet."""

from copy import deepcopy

import numpy as np
import pytest
from pytest import approx

import phmstudio
from phmstudio.engine.forecast.drivers import rank_drivers
from phmstudio.engine.one_history.journal import journal
from phmstudio.engine.running.measure import measure
from phmstudio.model.faults import ProjectError
from phmstudio.model.inputs.monitors import PRICES
from tests.builders import YEAR, assert_mean, dist, interval, inventory, part, project, sorties, work
from tests.engine.histories import assert_same_histories, histories_of
from tests.engine.reference_comparison import short_warm_up
from tests.maintenance import events, mode, task, visit
from tests.seeded_fleets import seeds
from tests.seeded_monitors import monitored_fleet_data

PRICED = {"development": 1000, "per_asset": 100, "annual": 10, "annual_per_asset": 1}


def system(id="hums", **fields):
    return {"id": id, "name": id.upper(), "parts": {"part": {}}, "warning_hours": 400} | fields


def monitored(*parts, monitors, today=(), changes=None, **more):
    """Return a fleet whose strategy "new" has these systems, and whose baseline has those of `today`."""
    base, new = {"id": "base", "name": "Base", "monitors": list(today)}, {"id": "new", "name": "New"}
    return project(*parts, strategies=[base, new | {"monitors": monitors} | (changes or {})], **{"fleet": {}} | more)


def results(fleet, samples=2):
    return phmstudio.simulate(fleet, samples=samples, threads=1).strategies


@pytest.mark.parametrize(
    ("run_on", "first"),
    [(0, (600, "After a warning (HUMS)")), (399, (999, "After a warning (HUMS)")), (400, (1000, "Failure (Wear)"))],
)
def test_a_warned_unit_runs_on_and_may_fail(run_on, first):
    assert events(monitored(monitors=[system(run_on_hours=run_on)]), "new")[0][1:] == (
        first[0],
        f"{first[1]}: replaced",
    )


def test_running_on_for_the_whole_warning_saves_no_unit_by_rounding():
    quoted = system(warning_hours=100.1, run_on_hours=100.1)
    fleet = monitored(part(dist("weibull", 5, 1000)), monitors=[quoted])
    assert results(fleet, 50)["new"].scheduled_events.mean == 0


def test_the_spare_is_ordered_at_the_warning():
    fleet = monitored(part(spares=inventory(0, -1, 1, 10)), monitors=[system(run_on_hours=200)], hours=1000)
    assert results(fleet)["new"].downtime_hours.mean == approx(40)


def test_it_warns_no_sooner_than_the_defect_shows_and_only_of_modes_that_it_sees():
    assert events(monitored(part(failure_modes=mode(1000, p_f_hours=50)), monitors=[system()]), "new")[0][1] == 950
    modes = [*mode(2000), {"name": "Crack", "time_to_failure": 1000, "monitored": False}]
    assert events(monitored(part(failure_modes=modes), monitors=[system()]), "new")[0][2] == "Failure (Crack): replaced"


def test_two_systems_miss_independently_and_a_part_may_differ_from_the_quotation():
    systems = [system(detection_probability=0.5), system("oil", parts={"part": {"detection_probability": 0.6}})]
    assert results(monitored(monitors=systems, hours=20 * YEAR), 50)["new"].failures_avoided == approx(0.8, abs=0.015)


def test_the_policy_stays_in_force():
    fleet = monitored(monitors=[system()], changes={"policies": {"part": interval(500)}})
    assert events(fleet, "new")[0] == (500, 500, "Planned: replaced")


@pytest.mark.parametrize(("visit_days", "age"), [(20, 900), (30, 720)])
def test_opportunistic_work_acts_only_on_a_warning_that_has_come(visit_days, age):
    fleet = monitored(
        monitors=[system(run_on_hours=300)],
        changes={"opportunistic_window_hours": 5000},
        operations={"visits": [visit(every_days=visit_days, hours=1)]},
    )
    assert next(one[1] for one in events(fleet, "new") if "replaced" in one[2]) == age


@pytest.mark.parametrize(("warning", "run_on", "age"), [(1.5, 0, 102), (23, 0, 80), (23, 11, 88)])
def test_on_sorties_a_warning_is_heard_on_landing_and_no_flight_overruns_the_run_on(warning, run_on, age):
    fleet = monitored(part(102), monitors=[system(warning_hours=warning, run_on_hours=run_on)], fleet=sorties())
    assert events(fleet, "new")[0][1] == age


def test_a_unit_past_its_warning_warns_as_the_system_is_fitted():
    fleet = monitored(monitors=[system(run_on_hours=50)], changes={"starts_year": 800 / YEAR})
    assert events(fleet, "new")[0][1] == 850
    assert [one.years * YEAR for one in journal(fleet, "new", 0) if one.event == "Fitted with HUMS"] == approx([800])


def test_changes_reach_each_asset_with_its_last_system():
    fleet = monitored(
        part(1e9, tasks=[task("replace", interval_hours=100)]),
        monitors=[system(), system("late", parts={}, rollout_years=1000 / YEAR)],
        changes={"task_changes": {"part": {"replace": {"dropped": True}}}},
        operations={"assets": 2},
    )
    assert results(fleet)["new"].scheduled_events.mean == (2 + 7) / 2


def test_an_asset_that_joins_late_is_fitted_then_and_one_that_retires_first_never_is():
    groups = [{"id": "a", "name": "A", "assets": 1, "retires_year": 0.5}, {"id": "b", "name": "B", "assets": 1}]
    groups[1]["joins_year"] = 3.5
    operations = {"assets": 2, "groups": groups, "life_years": 4}
    fleet = monitored(
        monitors=[system(rollout_years=4, **PRICED)], changes={"investment_factor": 2}, operations=operations
    )
    assert 2 * results(fleet)["new"].investment.mean == approx(2 * (1000 + 100 + 4 * 10 + 0.5))


@pytest.mark.parametrize(
    ("start", "own", "paid"),
    [
        ("new", {}, (1111, 1111)),
        ("in_service", {}, (11, 11)),
        ("in_service", {"run_on_hours": 5}, (11, 11)),
        ("in_service", {"development": 2000}, (11, 2111)),
    ],
)
def test_a_system_that_is_already_fitted_is_not_bought_again(start, own, paid):
    found = results(monitored(today=[system(**PRICED)], monitors=[system(**PRICED | own)], operations={"start": start}))
    assert (found["base"].investment.mean, found["new"].investment.mean) == approx(paid)


def test_a_monitored_baseline_in_service_starts_in_its_long_run():
    today = [system(detection_probability=0.5, run_on_hours=100)]
    operations = {"start": "in_service", "assets": 100}
    found = results(monitored(today=today, monitors=today, hours=200, operations=operations), 400)["base"]
    assert_mean(found.unscheduled_events, 0.5 * 200 / 850)
    assert_mean(found.scheduled_events, 0.5 * 200 / 850)


def test_false_alarms_have_the_systems_own_terms_and_fall_evenly_on_its_sockets():
    terms = {"false_alarm_cost": 7, "false_alarm_removal_fraction": 0.25, "false_alarms_per_1000_hours": 40}
    quoted = system(parts={"part": {}, "fan": {}}, **terms)
    parts = part(1e9, quantity=3, required=1, standby_wear=0), part(1e9, "fan"), part(1e9, "other")
    fleet = monitored(*parts, monitors=[quoted], hours=1000)
    found = phmstudio.simulate(fleet, samples=1000).to_json()["strategies"]["new"]["components"]
    costs = [found[key]["cost_by_cause"].get("false_alarms", {"mean": 0})["mean"] for key in ("part", "fan", "other")]
    assert costs == approx([30 * 7, 10 * 7, 0], rel=0.04)
    assert found["part"]["cost_by_cause"]["spares"]["mean"] == approx(100 * 30 / 4, rel=0.04)


def test_a_range_on_detection_is_one_draw_for_the_whole_system_and_is_ranked():
    chance = dist("discrete", [0, 1], [0.5, 0.5])
    quoted = system(parts={"part": {}, "fan": {}}, detection_probability=chance, per_asset=dist("uniform", 0, 2000))
    parts = (part(id=name, unscheduled=work(1, 500), scheduled=work(0)) for name in ("part", "fan"))
    fleet = monitored(*parts, monitors=[quoted], simulation={"samples": 200})
    assert set(results(fleet, 40)["new"].histories["unscheduled_events"]) == {0, 16}
    places = [one.place for one in rank_drivers(fleet, "new", 1).drivers]
    assert places == [
        ("strategies", "new", "monitors", "hums", name) for name in ("detection_probability", "per_asset")
    ]


@pytest.mark.parametrize(
    "name",
    [
        "detection_probability",
        "warning_hours",
        "run_on_hours",
        "false_alarm_removal_fraction",
        "false_alarm_hours",
        "false_alarms_per_1000_hours",
        "false_alarm_cost",
        *PRICES,
    ],
)
def test_a_study_may_give_each_history_its_own_figure(name):
    quoted = system(warning_hours=0.8, false_alarms_per_1000_hours=5, false_alarm_cost=3, **PRICED)
    costly = part(unscheduled=work(9, 50), scheduled=work(1, 50))
    fleet, histories = monitored(costly, monitors=[quoted]).with_only("new"), np.arange(2)

    def costs(value):
        (strategy,) = fleet.strategies
        strategy = strategy.model_copy(update={"monitors": (strategy.monitors[0].model_copy(update={name: value}),)})
        changed = fleet.model_copy(update={"strategies": (strategy,)})
        return measure(fleet, histories, lambda _: None, for_batch=lambda _: changed)["life_cycle_cost"]

    low, high = costs(0.0), costs(1.0)
    assert costs(np.array([0.0, 1.0])) == approx([low[0], high[1]])
    assert low[1] != high[1]


@pytest.mark.parametrize("field", [{"warning_hours": 1000}, {"false_alarms_per_1000_hours": 1e6}])
def test_an_endless_project_is_refused_at_the_systems_field(field):
    with pytest.raises(ProjectError) as raised:
        results(monitored(monitors=[system(**field)]))
    assert [one.place for one in raised.value.faults] == [("strategies", "new", "monitors", "hums", *field)]


@short_warm_up()
@pytest.mark.parametrize("seed", seeds(8))
def test_a_blind_and_free_system_changes_nothing_but_when_the_changes_come(seed):
    blind = monitored_fleet_data(seed)
    baseline, strategy = blind["strategies"]
    baseline["monitors"] = []
    if any(one["unscheduled"].get("age_kept") for one in blind["components"]):
        blind["operations"]["start"] = "new"  # as the ages that repairs leave in service are slow to draw
    if seed % 2:  # with no changes, the dates do not matter either
        strategy = blind["strategies"][1] = baseline | {name: strategy[name] for name in ("id", "name", "monitors")}
    for one in strategy["monitors"]:
        one |= dict.fromkeys(["detection_probability", "false_alarms_per_1000_hours", *PRICES], 0)
        one["parts"] = {key: {} for key in one["parts"]}
    control = deepcopy(blind)
    control["strategies"][1]["monitors"] = [] if seed % 2 else [one | {"parts": {}} for one in strategy["monitors"]]
    assert_same_histories(histories_of(blind), histories_of(control))


def test_raising_detection_only_adds_warnings():
    def warned(chance):
        fleet = monitored(monitors=[system(detection_probability=chance)], hours=4 * YEAR)
        return {unit for unit, one in enumerate(events(fleet, "new")[:30]) if "warning" in one[2]}

    assert set() < warned(0.3) < warned(0.7)
