"""A fault in a task or a visit gets a message that names its field."""

import pytest

import phmstudio
from phmstudio.model.checking.checks import find_cautions, find_faults
from phmstudio.model.data.paths import label_at
from tests.builders import part, precursor, project, sorties
from tests.maintenance import mode, task, visit

TASK, VISIT = "components.part.tasks.replace", "operations.visits.visit"
LIMIT, MONTHLY = task("replace", interval_hours=100), visit(every_days=30)


def described(tasks=(), visits=(), fleet=None, **strategy):
    return project(part(tasks=list(tasks)), operations={"visits": list(visits)}, fleet=fleet or {}, strategy=strategy)


@pytest.mark.parametrize(
    ("fields", "path", "words"),
    [
        ({"tasks": [task("replace")]}, f"{TASK}.interval_hours", "a calendar one or a visit"),
        ({"tasks": [task("replace", visit="vist")], "visits": [MONTHLY]}, f"{TASK}.visit", '"visit"'),
        ({"tasks": [LIMIT | {"visit": "visit"}], "visits": [MONTHLY]}, f"{TASK}.visit", "not both"),
        ({"tasks": [LIMIT | {"every": 2}]}, f"{TASK}.every", "at a visit"),
        ({"tasks": [LIMIT | {"cost": 5}]}, f"{TASK}.cost", "only for an inspection"),
        (
            {"tasks": [LIMIT | {"interval_hours": 3, "mandatory": True}], "fleet": sorties()},
            f"{TASK}.interval_hours",
            "flight",
        ),
        ({"visits": [visit()]}, f"{VISIT}.every_hours", "needs an interval"),
        ({"visits": [MONTHLY | {"every_hours": 5}]}, f"{VISIT}.every_days", "or by the calendar"),
        ({"visits": [MONTHLY | {"hours": 800}]}, f"{VISIT}.hours", "720 hours between visits"),
        ({"visits": [visit(every_hours=1e-4)]}, f"{VISIT}.every_hours", "1,000,000 visits"),
        ({"visits": [MONTHLY | {"next_in_days": 3}]}, f"{VISIT}.next_in_days", "at once"),
        (
            {"tasks": [LIMIT], "task_changes": {"part": {"replce": {}}}},
            "strategies.base.task_changes.part.replce",
            "replace",
        ),
        ({"visits": [MONTHLY | {"together": True, "next_in_days": 31}]}, f"{VISIT}.next_in_days", "30 days between"),
        ({"task_changes": {"prt": {}}}, "strategies.base.task_changes.prt", "no part"),
        (
            {"visits": [MONTHLY], "visit_changes": {"visit": {"hours": 900}}},
            "strategies.base.visit_changes.visit.hours",
            "720",
        ),
    ],
)
def test_a_fault_names_its_field(fields, path, words):
    (fault,) = find_faults(described(**fields))
    assert fault.path == path
    assert words in fault.message


def test_tasks_and_visits_need_a_fleet():
    faults = find_faults(project(part(tasks=[LIMIT]), operations={"visits": [MONTHLY]}))
    assert {fault.path: fault.message for fault in faults} == dict.fromkeys(
        ("operations.visits", "components.part.tasks"), "needs a fleet"
    )


def test_two_tasks_cannot_share_an_id():
    with pytest.raises(phmstudio.ProjectError, match="used twice"):
        described([LIMIT, LIMIT])


@pytest.mark.parametrize("fields", [{"kind": "inspect", "interval_days": 1e-6}, {"interval_hours": 1e-5}])
def test_a_task_that_never_lets_time_advance_is_named(fields):
    with pytest.raises(phmstudio.ProjectError) as refusal:
        phmstudio.simulate(described([task("replace") | fields]), samples=2)
    assert refusal.value.faults[0].path == f"{TASK}.{list(fields)[-1]}"


def test_an_inspection_that_can_find_nothing_is_pointed_out():
    (caution,) = find_cautions(described([task("inspect", interval_hours=100)]))
    assert "can find nothing" in caution.message


def test_a_change_is_named_after_its_part_and_its_task():
    changed = described([LIMIT], task_changes={"part": {"replace": {"interval_hours": 5}}})
    place = ("strategies", "base", "task_changes", "part", "replace", "interval_hours")
    assert label_at(changed, place).endswith("Part › Replace › Operating interval")


@pytest.mark.parametrize(("distance", "cautions"), [(300, 0), (301, 1)])
def test_a_warning_that_the_defect_cuts_short_is_pointed_out(distance, cautions):
    monitored = project(part(failure_modes=mode(1000, p_f_hours=300)), policy=precursor(distance))
    assert ["at most 300 hours" in one.message for one in find_cautions(monitored)] == [True] * cautions


def test_a_limit_that_repairs_can_never_keep_to_is_refused():
    patched = part(tasks=[LIMIT], scheduled={"replace_fraction": 0, "age_kept": 1})
    assert [fault.path for fault in find_faults(project(patched, fleet={}))] == [f"{TASK}.interval_hours"]


def test_owned_spares_that_no_stock_uses_are_pointed_out():
    assert [one.path for one in find_cautions(project(part(owned_spares=5)))] == ["components.part.owned_spares"]
