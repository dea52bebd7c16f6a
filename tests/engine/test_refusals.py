"""A project that cannot be simulated is refused, by the field that is at fault."""

import pytest

import phmstudio
from tests.builders import dist, interval, part, precursor, project, remaining_life, run, run_fleet, sorties

WINDOW = {"administrative_delay_hours": 1, "schedule": {"kind": "window", "operating_hours": 20}}


def group(**more):
    return {"groups": [{"id": "a", "name": "A", "assets": 1} | more]}


@pytest.mark.parametrize(
    ("endless", "path"),
    [
        (project(policy=precursor(2000)), "strategies.other.policies.part.prognostic_distance_hours"),
        (project(policy=interval(1e-6)), "strategies.other.policies.part.interval_hours"),
        (
            project(policy=precursor(1, false_alarms_per_1000_hours=1e9)),
            "strategies.other.policies.part.false_alarms_per_1000_hours",
        ),
        (project(part(1e-9)), "components.part.failure_modes"),
    ],
)
def test_a_project_in_which_time_stands_still_is_refused(endless, path):
    with pytest.raises(phmstudio.ProjectError) as refusal:
        phmstudio.simulate(endless)
    assert [fault.path for fault in refusal.value.faults] == [path]


def test_a_single_history_in_which_time_stands_still_is_refused():
    life = dist("exponential", dist("discrete", [1e-9, 1000], [0.01, 0.99]))
    with pytest.raises(phmstudio.ProjectError, match="advances"):
        phmstudio.simulate(project(part(life)), samples=1000)


@pytest.mark.parametrize(
    "settings", [{"samples": 0}, {"samples": 10**9}, {"samples": 2.5}, {"seed": -1}, {"threads": 0}]
)
def test_impossible_settings_are_refused(settings):
    with pytest.raises(phmstudio.ProjectError, match=next(iter(settings))):
        phmstudio.simulate(project(), **settings)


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
        ({"policy": remaining_life()}, "strategies.other.policies.part"),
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
        run_fleet(**changes)
    assert [fault.path for fault in refusal.value.faults] == [path]


def test_one_history_of_a_fleet_in_which_time_stands_still_is_refused():
    with pytest.raises(phmstudio.ProjectError, match="advances"):
        run_fleet(part(dist("exponential", dist("discrete", [1e-9, 1000], [0.01, 0.99]))), samples=1000)


@pytest.mark.parametrize(
    ("unit", "changes", "message"),
    [
        ({}, {"operations": group(assets=3)}, "operations.groups: their assets add up to 3"),
        ({}, {"operations": group(joins_year=0.5, retires_year=0.25)}, "groups.a.retires_year: must be later"),
        ({}, {"operations": group(joins_year=1)}, "groups.a.joins_year: must be before"),
        ({}, {"operations": group(starting_age_hours={"prat": 5})}, "starting_age_hours.prat: no part"),
        (
            {},
            {"operations": group(starting_age_hours={"part": 1000})},
            "starting_age_hours.part: 1,000 hours is an age",
        ),
        ({}, {"operations": {"usage_by_year": [1, 1.1]}}, "usage_by_year.1: makes the use up to 9,636"),
        ({}, {"operations": group(), "fleet": None}, "operations.groups: needs a fleet"),
        ({}, {"fleet": {"crew_cost_per_year": 5}}, "crew_cost_per_year: needs a fleet with a set number"),
        ({}, {"strategy": {"starts_year": 0.5}}, "starts_year: must be 0 for the baseline"),
        ({"starting_age_hours": {"each": [1, 2]}}, {}, "each: must list an age for each of the 1 positions"),
        ({"starting_age_hours": dist("exponential", 10)}, {}, "it can draw an age that no unit could reach"),
        ({"life": dist("weibull", 3, 1000), "starting_age_hours": 5000}, {}, "5,000 hours is an age that no unit"),
    ],
)
def test_an_impossible_fleet_in_service_is_refused_by_field(unit, changes, message):
    with pytest.raises(phmstudio.ProjectError, match=message):
        run(part(**unit), **{"fleet": {}} | changes)
