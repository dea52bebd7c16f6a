"""These tests cover the allocation of PHM coverage."""

import pytest
from pytest import approx

import phmstudio
from phmstudio.model.data.plain_data import from_data
from phmstudio.model.questions.studies import (
    Allocate,
    ComponentAllocation,
    CriticalAvailability,
    Improvement,
    InefficiencyParts,
)
from phmstudio.present.studies.any_study import present
from phmstudio.studies.running import run_study
from tests.builders import YEAR, assert_mean, dist, part, project
from tests.studies.helpers import grouped, load_project
from tests.studies.support_projects import running

PAIR = project(
    part(dist("exponential", 200), unscheduled={"replace_hours": 1}),
    part(dist("exponential", 400), id="b", quantity=2, unscheduled={"replace_hours": 1}),
)


def test_allocation_counts_only_the_hours_that_are_run():
    study = Allocate(goal=CriticalAvailability(critical_availability=0.99))
    light = run_study(load_project("light-use"), study)
    assert (light.critical_availability(light.mtbcf_hours), light.coverage) == (approx(0.995, abs=1e-5), 0)
    assert (present(light).apply_text, light.applied_to(light.project)) == ("", None)
    simulated = phmstudio.simulate(load_project("light-use")).strategies["rtf"].fleet["critical_availability"]
    assert simulated.mean == approx(0.995, abs=5e-4)  # a little of the downtime falls in the slot
    full = run_study(load_project("light-use", **{"operations.operating_hours_per_year": 8395}), study)
    assert full.coverage == approx(0.5 / 0.95)


@pytest.mark.parametrize(
    ("fleet", "share"), [(None, 2099 / 8760), ({"schedule": {"kind": "sorties", "flight_hours": 3}}, 3 / 24)]
)
def test_without_a_window_the_operating_period_is_the_whole_day(fleet, share):
    found = run_study(load_project("light-use", fleet=fleet), Allocate())
    assert found.critical_availability(found.mtbcf_hours) == approx(1 - 0.02 * share)


def test_the_system_coverage_follows_each_components_own_inefficiency():
    base = project(part(1000, id="a"), part(800, id="b"))
    own = {"a": ComponentAllocation(inefficiency=0.05), "b": ComponentAllocation(inefficiency=0.05)}
    found = run_study(base, Allocate(goal=Improvement(improvement=2), inefficiency=0.4, components=own))
    assert (found.coverage, found.inefficiency, found.meets_goal) == (approx(2 / 3 / 0.95), approx(0.05), True)


def test_an_allocation_allows_for_failure_modes_that_no_monitor_sees():
    modes = [
        {"name": "Seen", "time_to_failure": dist("exponential", 1000)},
        {"name": "Unseen", "time_to_failure": dist("exponential", 3000), "monitored": False},
    ]
    base = project(part(failure_modes=modes))
    doubled = run_study(base, Allocate(goal=Improvement(improvement=1), inefficiency=0, warning_hours=0.01))
    strategy = list(phmstudio.simulate(doubled.applied_to(base), samples=2000).strategies.values())[-1]
    assert_mean(strategy.unscheduled_events, YEAR / 750 / 2)
    too_much = run_study(base, Allocate(goal=Improvement(improvement=4), inefficiency=0))
    assert (too_much.shares[0].flag, too_much.meets_goal) == ("above its monitored share", False)
    assert too_much.applied_to(base) is None


def test_allocation_counts_the_hours_that_assets_in_service_run():
    plain = grouped(unscheduled={"replace_hours": 5})
    plain["operations"]["usage_by_year"] = [1, 3]
    assert run_study(from_data(plain), Allocate()).running_share == pytest.approx((2 * 1000 + 8 * 3000) / 10 / YEAR)


def test_allocation_says_what_it_leaves_out():
    details = " ".join(present(run_study(running(), Allocate(), 1)).details)
    assert "hidden failure goes unseen" in details and "the age that a repair keeps" in details


def test_allocation_by_weights_to_a_critical_availability():
    # The rate must fall from 0.01 to 0.006 an hour: three quarters of that from the first, which has 0.005.
    weights = {"part": ComponentAllocation(weight=3, feasible_coverage=0.7)}
    found = run_study(
        PAIR,
        Allocate(
            goal=CriticalAvailability(critical_availability=0.994),
            method="weights",
            inefficiency=0.2,
            components=weights,
        ),
    )
    assert [share.coverage for share in found.shares] == approx([0.75, 0.25])
    assert [(share.new_mtbf_hours, share.flag) for share in found.shares] == [
        (approx(500), "above feasible"),
        (approx(500), ""),
    ]
    assert (found.coverage, found.meets_goal) == (approx(0.5), True)


def test_coverage_above_100_percent_is_flagged_and_cannot_be_applied():
    found = run_study(PAIR, Allocate(goal=CriticalAvailability(critical_availability=0.9999)))
    assert (found.shares[0].flag, found.applied_to(PAIR), found.meets_goal) == ("above 100%", None, False)


def test_an_allocation_simulated_gives_the_rate_that_it_promised():
    parts = InefficiencyParts(missed_failures=0.1, false_alarms=0.1, monitor_failures=0.05)
    found = run_study(PAIR, Allocate(parts=parts, warning_hours=0.01))
    simulated = phmstudio.simulate(found.applied_to(PAIR), samples=1500).strategies["allocated-phm"]
    critical = simulated.histories["unscheduled_events"] + simulated.histories["false_alarms"]
    hours_up = YEAR - simulated.downtime_hours.mean / 3
    assert_mean(phmstudio.Summary.of(critical), hours_up / found.new_mtbcf_hours)
