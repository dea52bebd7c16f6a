"""This module holds the columns of the table of tasks. A semicolon parts several tasks, or modes, in one cell."""

import re

from phmstudio.gui.common.widgets import capitalised
from phmstudio.gui.maintenance.cells import (
    DROPPED,
    NOTHING,
    UNCHANGED,
    CellColumn,
    Draft,
    NameColumn,
    change_of,
    joined,
    other_changes,
)
from phmstudio.model.data.number_text import UnreadableNumber
from phmstudio.model.data.paths import children, value_at
from phmstudio.model.data.schedule_text import hours_text, in_cell, read_task, schedule_text, task_text
from phmstudio.model.editing import edits
from phmstudio.model.editing.monitor_edits import with_monitoring
from phmstudio.model.editing.task_edits import TASK_NAMES, TaskKind, with_task
from phmstudio.model.editing.task_references import change_place, rescheduled, with_change
from phmstudio.model.faults import Place
from phmstudio.model.fields import specs
from phmstudio.model.inputs.components import FailureMode
from phmstudio.model.inputs.policies import RUN_TO_FAILURE
from phmstudio.model.inputs.tasks import Task, TaskChange
from phmstudio.model.project import Project

_KIND_WORDS = {"replace": ("replacement", "replace", "life limit", "limit"), "inspect": ("inspection", "inspect")}
_SCHEDULE = ("interval_hours", "interval_days", "visit", "every")
_SPELT_OUT = (*_SCHEDULE, "mandatory", "detection_probability")
_MONITORED, _KEPT = "monitored", "tasks kept"


def _clauses(text: str) -> list[str]:
    return [" ".join(clause.split()) for clause in text.split(";")]


def _task_paths(project: Project, row: Place, kind: str = "") -> list[Place]:
    return [(*row, "tasks", task.id) for task in value_at(project, row).tasks if kind in ("", task.kind)]


class _Part(NameColumn):
    def items(self, project: Project, row: Place) -> list[Place]:
        return _task_paths(project, row)


class TaskColumn(CellColumn):
    """A `TaskColumn` holds a part's tasks of one kind."""

    def __init__(self, kind: TaskKind, title: str, help: str, share: float) -> None:
        self.kind, self.title, self.help, self.share = kind, title, help, share

    def text(self, project: Project, row: Place, strategy_id: str) -> str:
        visits = project.operations.visits
        return joined(task_text(value_at(project, path), visits) for path in self.items(project, row))

    def home(self, row: Place) -> Place:
        return (*row, "tasks", self.title)

    def places(self, project: Project, row: Place, strategy_id: str) -> list[Place]:
        return [self.home(row), *self.items(project, row)]

    def items(self, project: Project, row: Place) -> list[Place]:
        return _task_paths(project, row, self.kind)

    def enter(self, draft: Draft, row: Place, text: str) -> None:
        """Give each clause to the task that already reads so, or else to the next. Remove the tasks left over."""
        visits = draft.project.operations.visits
        unclaimed = {path: task_text(value_at(draft.project, path), visits) for path in self.items(draft.project, row)}
        changed = []
        for clause in (one for one in _clauses(text) if one.casefold() not in NOTHING):
            if same := next((path for path, shown in unclaimed.items() if shown == clause), None):
                del unclaimed[same]
                self._enter_task(draft, same, clause)
            else:
                changed.append(clause)
        left = list(unclaimed)
        for clause in changed:
            if left:
                path = left.pop(0)
            else:
                draft.project, path = with_task(draft.project, row[1], self.kind)
            self._enter_task(draft, path, clause)
        for path in left:
            remove_task(draft, path)

    def _enter_task(self, draft: Draft, path: Place, clause: str) -> None:
        task = value_at(draft.project, path)
        fields = read_task(clause, task, draft.project.operations.visits, draft.document.read)
        if task.mandatory and "mandatory" not in fields:
            draft.remarks.append('It is still mandatory. Type ", optional" after it if it is not.')
        draft.put(path, fields)


def remove_task(draft: Draft, path: Place) -> None:
    """Remove a task, and say so."""
    project = draft.project
    is_changed = any(change_of(project, one.id, path) != TaskChange.default() for one in project.strategies)
    what = f"{value_at(project, path).name} from {value_at(project, path[:2]).name}"
    draft.remarks.append(f"Removed {what}{', with what strategies changed in it' if is_changed else ''}.")
    draft.project = edits.remove(project, path)


class _Defect(CellColumn):
    title, share = "Defect shows for", 0.92
    help = "how long before a failure an inspection or a monitor could find it: the P-F interval. Type 250 h."

    def _texts(self, project: Project, row: Place) -> list[str]:
        modes = value_at(project, row).failure_modes
        return ["" if mode.p_f_hours is None else hours_text(mode.p_f_hours) for mode in modes]

    def text(self, project: Project, row: Place, strategy_id: str) -> str:
        texts = self._texts(project, row)
        return "; ".join(text or "none" for text in texts) if any(texts) else ""

    def home(self, row: Place) -> Place:
        return (*row, "failure_modes", "0", "p_f_hours")

    def places(self, project: Project, row: Place, strategy_id: str) -> list[Place]:
        return [(*path, "p_f_hours") for path in self.items(project, row)]

    def items(self, project: Project, row: Place) -> list[Place]:
        return [(*row, "failure_modes", step) for step in children(value_at(project, row).failure_modes)]

    def enter(self, draft: Draft, row: Place, text: str) -> None:
        paths, shown = self.items(draft.project, row), self._texts(draft.project, row)
        clauses = [""] * len(paths) if text.casefold() in NOTHING else _clauses(text)
        if len(clauses) != len(paths):
            names = "; ".join(value_at(draft.project, path).name for path in paths[:6])
            raise UnreadableNumber(f"needs a time, or none, for each failure mode, parted by semicolons ({names})")
        for path, old, clause in zip(paths, shown, clauses, strict=True):
            if clause.casefold() in NOTHING:
                draft.put(path, {"p_f_hours": None})
            elif clause != old:
                draft.put(path, {"p_f_hours": draft.document.read(clause, specs(FailureMode)["p_f_hours"])})


def task_changes(project: Project, row: Place, strategy_id: str) -> list[str]:
    """Return a clause for each of a part's tasks that a strategy changes or drops."""
    component, strategy = value_at(project, row), value_at(project, ("strategies", strategy_id))
    kept, changes = {task.id for task in strategy.tasks_for(component)}, []
    for path, task in zip(_task_paths(project, row), component.tasks, strict=True):
        change, label = change_of(project, strategy_id, path), _label(task, component.tasks)
        if task.id not in kept:
            changes.append(f"{label} dropped{'' if change.dropped else ' with its visit'}")
        elif what := joined((_spelt_out(project, task, change), other_changes(change, _SPELT_OUT)), ", "):
            changes.append(f"{label}: {what}")
    return changes


class _TaskChanges(CellColumn):
    share = 1.55
    help = "type inspection dropped, inspect every 600 h, replace at 4000 h, no change, monitored or not monitored."

    def text(self, project: Project, row: Place, strategy_id: str) -> str:
        component, strategy = value_at(project, row), value_at(project, ("strategies", strategy_id))
        policy, changes = strategy.policy_for(component), task_changes(project, row, strategy_id)
        planned = "" if policy.is_phm or type(policy) is type(RUN_TO_FAILURE) else policy.title
        if not (added := joined((_MONITORED if strategy.watches(component) else "", planned))):
            return capitalised(joined(changes)) or "No change"
        return capitalised(joined((added, joined(changes) or (_KEPT if component.tasks else ""))))

    def text_to_edit(self, project: Project, row: Place, strategy_id: str) -> str:
        tasks, clauses = value_at(project, row).tasks, []
        for path, task in zip(self.items(project, row), tasks, strict=True):
            change = change_of(project, strategy_id, path)
            if change.dropped:
                clauses.append(f"{_label(task, tasks)} dropped")
            elif what := _spelt_out(project, task, change):
                clauses.append(f"{_label(task, tasks)}: {what}")
        return joined(clauses)

    def home(self, row: Place) -> Place:
        return (*row, "tasks", "Changes")

    def places(self, project: Project, row: Place, strategy_id: str) -> list[Place]:
        return [self.home(row), *(change_place(strategy_id, path) for path in self.items(project, row))]

    def items(self, project: Project, row: Place) -> list[Place]:
        return _task_paths(project, row)

    def enter(self, draft: Draft, row: Place, text: str) -> None:
        """Replace what the cell spells out. What only the form can change stays, unless the cell is cleared."""
        component = value_at(draft.project, row)
        said: dict[str, str] = {}
        for clause in (one for one in _clauses(text) if one.casefold() not in (*UNCHANGED, _KEPT)):
            if clause.casefold() in (_MONITORED, f"not {_MONITORED}"):
                _monitor(draft, row, clause.casefold() == _MONITORED)
            elif component.tasks and (addressed := _addressed(clause, component.tasks)):
                said |= addressed
            else:
                draft.remarks.append(f"{component.name} has no such task today, so there is nothing to change.")
        if not said and text.casefold() not in UNCHANGED and _KEPT not in text.casefold():
            return
        for path, task in zip(self.items(draft.project, row), component.tasks, strict=True):
            change = change_of(draft.project, draft.strategy_id, path) if said else TaskChange.default()
            change = _changed(draft, task, change, said.get(task.id, ""))
            draft.project = with_change(draft.project, change_place(draft.strategy_id, path), change)


def _monitor(draft: Draft, row: Place, is_monitored: bool) -> None:
    draft.project = with_monitoring(draft.project, draft.strategy_id, row[1], is_monitored)
    if value_at(draft.project, ("strategies", draft.strategy_id)).watches(value_at(draft.project, row)) != is_monitored:
        reason = "has no monitoring system; add one under PHM offer" if is_monitored else "monitors it by its policy"
        draft.remarks.append(f"This strategy {reason}.")


def _label(task: Task, tasks: tuple[Task, ...]) -> str:
    """Return the word for a task's kind or, where the part has several of that kind, the task's name."""
    if sum(one.kind == task.kind for one in tasks) == 1:
        return TASK_NAMES[task.kind].lower()
    return in_cell(task.name) if sum(one.name == task.name for one in tasks) == 1 else task.id


def _spelt_out(project: Project, task: Task, change: TaskChange) -> str:
    """Return what a change makes of a task's schedule, its detection and its being mandatory, where it states them."""
    changed, visits = change.applied_to(task), project.operations.visits
    is_rescheduled = any(getattr(change, name) is not None for name in _SCHEDULE)
    finds = "" if change.detection_probability is None else f"finds {change.detection_probability * 100:.10g}%"
    mandatory = "" if change.mandatory is None else "mandatory" if change.mandatory else "optional"
    return joined((schedule_text(changed, visits) if is_rescheduled else "", finds, mandatory), ", ")


def _addressed(clause: str, tasks: tuple[Task, ...]) -> dict[str, str]:
    """Return what a clause says of each task that it names, by id. A part's only task need not be named."""
    if dropping := re.fullmatch("(?:drop|no) (?:the )?(.+)", clause, re.IGNORECASE):
        clause = f"{dropping[1]} dropped"
    names: dict[str, list[Task]] = {word: list(tasks) for word in ("all", "tasks", "all tasks")}
    for kind, words in _KIND_WORDS.items():
        alike = [task for task in tasks if task.kind == kind]
        names |= {word + ending: alike for word in words for ending in ("", "s")}
    names |= {task.id.casefold(): [task] for task in tasks if task.id.casefold() not in names}
    names |= {name.casefold(): [task] for task in tasks for name in (in_cell(task.name), _label(task, tasks))}
    for name in sorted(filter(None, names), key=len, reverse=True):
        if match := re.fullmatch(rf"{re.escape(name)}:? (.+)", clause, re.IGNORECASE):
            return {task.id: match[1] for task in names[name]}
    if len(tasks) > 1:
        raise UnreadableNumber(f'must say which task it changes, as in "{_label(tasks[-1], tasks)} dropped"')
    return {tasks[0].id: clause}


def _changed(draft: Draft, task: Task, change: TaskChange, text: str) -> TaskChange:
    if text.casefold() in DROPPED:
        if task.mandatory and not change.dropped:
            draft.remarks.append(f"{task.name} is mandatory, so dropping it needs the rule to be changed.")
        return change.model_copy(update={"dropped": True})
    visits, current = draft.project.operations.visits, change.applied_to(task)
    fields = {} if text.casefold() in UNCHANGED else read_task(text, current, visits, draft.document.read)
    wanted = task.model_copy(update=fields)
    stated = {name: fields.get(name) for name in ("mandatory", "detection_probability")}
    change = rescheduled(change, task, wanted).model_copy(update=stated | {"dropped": False})
    if (result := schedule_text(change.applied_to(task), visits)) != schedule_text(wanted, visits):
        draft.remarks.append(f"A change keeps today's other interval, so this is {result}.")
    return change


REPLACE = TaskColumn(
    "replace",
    "Replace at",
    "the unit is removed at this age, whatever its condition. Type 3000 h, 5 years, 3000 h or 5 years, or a visit's "
    'name. Add ", mandatory" for a life limit.',
    1.15,
)
INSPECT = TaskColumn(
    "inspect",
    "Inspect",
    'type 300 h, 1 month, a visit\'s name, or every 2nd and its name. Add ", finds 70%". A semicolon begins another.',
    1.45,
)
TASK_COLUMNS = (
    _Part("Part", "select several rows to type once for them all.", 1.1),
    REPLACE,
    INSPECT,
    _Defect(),
    _TaskChanges(),
)
