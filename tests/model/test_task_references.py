import pytest

from phmstudio.model.checking.checks import find_faults
from phmstudio.model.editing import edits
from phmstudio.model.editing.review_edits import placeholders, with_placeholders, with_review_updated
from phmstudio.model.editing.study_references import references
from phmstudio.model.questions.studies import Sensitivity
from tests.builders import part, project
from tests.maintenance import task, visit

GEAR, PHASE = ("components", "gear"), ("operations", "visits", "phase")
LOOK = (*GEAR, "tasks", "inspect")
CHANGED_COST = "strategies.new.task_changes.gear.inspect.cost"


@pytest.fixture
def linked():
    tasks = [task("inspect", visit="phase", every=2), task("replace", interval_hours=900)]
    new = {
        "id": "new",
        "name": "New",
        "task_changes": {"gear": {"inspect": {"every": 3, "cost": 5}, "replace": {"visit": "phase"}}},
        "visit_changes": {"phase": {"every_hours": 150}},
    }
    lean = {"id": "lean", "name": "Lean", "visit_changes": {"phase": {"dropped": True}}}
    return project(
        part(id="gear", tasks=tasks),
        part(id="pump"),
        fleet={},
        operations={"visits": [visit("phase", every_hours=100)]},
        strategies=[{"id": "base", "name": "Base"}, new, lean],
    )


def intervals(project, component=0):
    """Return the hours between each of a part's tasks, under each strategy."""
    found = {}
    for strategy in project.strategies:
        visits = {one.id: one.every_hours for one in strategy.visits_for(project.operations)}
        tasks = strategy.tasks_for(project.components[component])
        found[strategy.id] = [one.interval_hours or one.every * visits[one.visit] for one in tasks]
    return found


@pytest.mark.parametrize("path", [GEAR, LOOK, PHASE])
def test_another_identifier_changes_no_strategy(linked, path):
    changed = edits.change_key(linked, path, "other")
    assert find_faults(changed) == []
    assert intervals(changed) == intervals(linked) == {"base": [200, 900], "new": [450, 150], "lean": [900]}


def test_a_removed_visits_tasks_come_as_often_under_every_strategy(linked):
    changed = edits.remove(linked, PHASE)
    assert find_faults(changed) == []
    assert intervals(changed) == intervals(linked)
    assert changed.strategies[1].task_changes["gear"]["inspect"].cost == 5


@pytest.mark.parametrize("path", [GEAR, LOOK])
def test_the_changes_to_what_is_removed_go_with_it(linked, path):
    assert find_faults(edits.remove(linked, path)) == []


def test_a_copy_is_changed_as_its_original_is(linked):
    assert intervals(edits.duplicate(linked, GEAR)[0], 1) == intervals(linked)
    assert intervals(edits.duplicate(linked, LOOK)[0])["new"] == [450, 450, 150]
    copied, path = edits.duplicate(linked, PHASE)
    assert copied.strategies[2].drops_visit(path[-1])


@pytest.mark.parametrize(
    ("path", "before", "after"),
    [
        (GEAR, CHANGED_COST, "strategies.new.task_changes.x.inspect.cost"),
        (LOOK, CHANGED_COST, "strategies.new.task_changes.gear.x.cost"),
        (LOOK, "components.gear.tasks.inspect.cost", "components.gear.tasks.x.cost"),
        (PHASE, "strategies.new.visit_changes.phase.every_hours", "strategies.new.visit_changes.x.every_hours"),
    ],
)
def test_studies_and_made_up_values_follow_another_identifier(linked, path, before, after):
    studied = linked.with_studies(Sensitivity(id="swing", name="Swing", strategy="new", inputs=(before,)))
    marked = with_placeholders(studied, [tuple(before.split("."))])
    changed = with_review_updated(marked, edits.change_key(marked, path, "x"))
    assert after in [text for _, _, text in references(changed.studies, ("studies",))]
    assert placeholders(changed) == [tuple(after.split("."))]
