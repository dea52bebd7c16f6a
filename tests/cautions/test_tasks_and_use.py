"""These tests check the cautions of projects with tasks and visits."""

import pytest

import phmstudio
from phmstudio.cautions.finding import before_running
from tests.builders import YEAR, dist, part, precursor, project
from tests.studies.maintained_projects import LIMIT, PHASE, helicopters, plant


def _messages(cautions):
    return {one.code: one.message for one in cautions}


def test_a_hidden_failure_that_a_task_finds_raises_nothing():
    assert "hidden_never_found" not in _messages(before_running(plant()))


def test_a_strategy_that_drops_that_task_is_named():
    found = _messages(before_running(plant(visit_changes={"stop": {"dropped": True}})))
    assert "under Other" in found["hidden_never_found"]


def test_a_strategy_that_cannot_run_the_stated_hours_is_named():
    operations = {"use_is_achieved": True}
    assert "use_not_achieved" not in _messages(
        phmstudio.simulate(helicopters(samples=4, operations=operations)).cautions
    )
    grounded = helicopters(
        samples=4, operations=operations, visit_changes={"phase": {"hours": 20 * PHASE["every_hours"]}}
    )
    message = _messages(phmstudio.simulate(grounded).cautions)["use_not_achieved"]
    assert message.startswith("Other runs only") and "Base" not in message


@pytest.mark.parametrize(("tasks", "is_weak"), [([], True), ([LIMIT | {"interval_hours": 2000}], False)])
def test_a_baseline_that_has_a_limit_is_not_called_weak(tasks, is_weak):
    unit = part(dist("weibull", 4, 5000), tasks=tasks, unscheduled={"event_cost": 9000}, scheduled={"event_cost": 900})
    base = project(unit, hours=10 * YEAR, policy=precursor(50), fleet={}, simulation={"samples": 100})
    assert ("weak_baseline" in _messages(phmstudio.simulate(base).cautions)) is is_weak
