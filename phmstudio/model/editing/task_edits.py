"""This module adds tasks and visits, and clears them all."""

from typing import Literal

from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.editing import edits
from phmstudio.model.editing.review_edits import with_numbers_as_placeholders
from phmstudio.model.editing.task_references import CHANGES, VISITS
from phmstudio.model.faults import Place
from phmstudio.model.inputs.tasks import Task, Visit
from phmstudio.model.project import Project

TaskKind = Literal["replace", "inspect"]
TASK_NAMES: dict[TaskKind, str] = {"replace": "Replacement", "inspect": "Inspection"}
_SHARE_OF_LIFE = {"replace": 0.7, "inspect": 0.1}


def with_task(project: Project, component_id: str, kind: TaskKind) -> tuple[Project, Place]:
    """Add a task that does not yet say when it comes. Return the project and the task's path.

    It waits for its spare as a new policy does, or a monitor would be credited with that difference.
    """
    task = Task(id="", name=TASK_NAMES[kind], kind=kind, wait_for_spare=True)
    return edits.append_to(project, ("components", component_id, "tasks"), task)


def with_task_guessed(project: Project, component_id: str, kind: TaskKind, life_hours: float) -> tuple[Project, Place]:
    """Add a task whose interval is made up from the part's life. Return the project and the task's path."""
    project, path = with_task(project, component_id, kind)
    project = with_value(project, (*path, "interval_hours"), float(f"{life_hours * _SHARE_OF_LIFE[kind]:.2g}"))
    return with_numbers_as_placeholders(project, path), path


def with_visit_guessed(project: Project) -> tuple[Project, Place]:
    """Add a visit with a made-up interval and time. Return the project and the visit's path."""
    visit = Visit(id="", name=f"Visit {len(value_at(project, VISITS)) + 1}", every_days=365, hours=24)
    project, path = edits.append_to(project, VISITS, visit)
    return with_numbers_as_placeholders(project, path), path


def without_maintenance(project: Project) -> Project:
    """Return the project with no tasks or visits, and no changes to them."""
    components = tuple(one.model_copy(update={"tasks": ()}) for one in project.components)
    strategies = tuple(one.model_copy(update={name: {} for name in CHANGES}) for one in project.strategies)
    return with_value(project, VISITS, ()).model_copy(update={"components": components, "strategies": strategies})
