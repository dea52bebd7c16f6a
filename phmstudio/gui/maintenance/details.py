"""This module builds the form of one task or visit, with what a strategy changes in it, and that of a defect."""

from dataclasses import replace
from functools import partial

from phmstudio.gui.common.widgets import heading
from phmstudio.gui.editors.base import Editor, FaultLabel, LiveLabel, shown_if
from phmstudio.gui.editors.fields import ChoiceField
from phmstudio.gui.editors.forms import add_field, add_identifier
from phmstudio.gui.project.document import Document
from phmstudio.model.data.paths import with_value
from phmstudio.model.data.schedule_text import intervals_text, task_text
from phmstudio.model.editing import edits
from phmstudio.model.editing.task_references import (
    VISITS,
    at_own_interval,
    change_place,
    changed_item,
    without_empty_changes,
)
from phmstudio.model.faults import Place
from phmstudio.model.fields import Form, Spec, specs
from phmstudio.model.inputs.tasks import Task, TaskChange, Visit

_INTERVALS = ("interval_hours", "interval_days")
_OF_INSPECTIONS = ("detection_probability", "hours", "cost")
_FLAGS = {"": None, "Yes": True, "No": False}
_TASK_FIELDS = ("visit", "every", *_INTERVALS, "mandatory", *_OF_INSPECTIONS, "wait_for_spare", "wait_for_visit_hours")
_VISIT_FIELDS = (
    "together",
    "next_in_days",
    "downtime_cost_per_hour",
    "every_hours",
    "every_days",
    "hours",
    "cost",
    "mandatory",
)


def _visit_field(document: Document, path: Place, spec: Spec) -> Editor:
    """Return a list of the visits. Picking one clears the intervals, and picking none keeps how often it comes."""

    def options() -> list[tuple[str, str]]:
        return [("", spec.blank.capitalize()), *((visit.id, visit.name) for visit in document.value(VISITS))]

    def pick(visit_id: str) -> None:
        old = document.value(path[:-1])
        if visit_id:
            new = old.model_copy(update={"visit": visit_id, **dict.fromkeys(_INTERVALS)})
        elif isinstance(old, Task) and (visit := document.value((*VISITS, old.visit or ""))):
            new = at_own_interval(old, visit)
        else:
            new = old.model_copy(update={"visit": None, "every": type(old).model_fields["every"].default})
        project = with_value(edits.with_default_stated(document.project, path), path[:-1], new)
        document.apply(without_empty_changes(project), f"change {spec.label}", path)

    return ChoiceField(document, path, spec, options, lambda: document.value(path) or "", pick)


def _changed_flag_field(document: Document, path: Place, spec: Spec) -> Editor:
    def current() -> str:
        return next(word for word, flag in _FLAGS.items() if flag is document.value(path))

    options = [(word, word or spec.blank.capitalize()) for word in _FLAGS]
    return ChoiceField(document, path, spec, lambda: options, current, lambda word: document.set(path, _FLAGS[word]))


def _applies(document: Document, place: Place) -> bool:
    """Return whether a field means anything, given the others. One that holds something is always shown."""
    group, name = document.value(place[:-1]), place[-1]
    if getattr(group, name) != type(group).model_fields[name].default or place in document.state.unread:
        return True
    if isinstance(group, Visit):
        return name != "next_in_days" or (group.together and group.every_days is not None)
    task = group.applied_to(document.value(changed_item(place))) if isinstance(group, TaskChange) else group
    if not isinstance(task, Task):
        return True
    if name in _INTERVALS:
        return group.visit is None
    if name in ("visit", "wait_for_visit_hours"):
        return bool(document.value(VISITS))
    return task.visit is not None if name == "every" else name not in _OF_INSPECTIONS or task.kind == "inspect"


def _add_one(place: Place, form: Editor) -> None:
    document = form.document
    spec = specs(type(document.value(place[:-1])))[place[-1]]
    if spec.form is Form.VISIT:
        form.add(_visit_field(document, place, spec))
    elif spec.form is Form.FLAG and spec.blank:
        form.add(_changed_flag_field(document, place, replace(spec, form=Form.CHOICE)))
    else:
        add_field(form, place)


def _add_those_that_apply(form: Editor, path: Place, names: tuple[str, ...]) -> None:
    described = specs(type(form.document.value(path)))
    for place in ((*path, name) for name in names if name in described):
        form.add(shown_if(form.document, place, partial(_applies, form.document, place), partial(_add_one, place)))


def add_item_form(form: Editor, path: Place, strategy_id: str, *, is_of_changes: bool) -> None:
    """Add today's fields of a task or a visit or, with `is_of_changes`, those that a strategy gives it."""
    document = form.document
    names = _VISIT_FIELDS if path[:2] == VISITS else _TASK_FIELDS
    if not is_of_changes:
        form.add(FaultLabel(document, path))
        _add_those_that_apply(form, path, ("name", *names))
        add_identifier(form, path)
        return
    place = change_place(strategy_id, path)

    def is_kept() -> bool:
        is_unread = any(path[: len(place)] == place for path in document.state.unread)
        return is_unread or not document.value(place).dropped

    def today() -> str:
        item = document.value(path)
        if isinstance(item, Task):
            return f"Today: {task_text(item, document.value(VISITS))}."
        return f"Today: every {intervals_text(item.every_hours, item.every_days)}."

    form.add(LiveLabel(document, today, wrap=True), FaultLabel(document, place))
    add_field(form, (*place, "dropped"))
    form.add(shown_if(document, place, is_kept, lambda inner: _add_those_that_apply(inner, place, names)))


def add_defect_form(form: Editor, modes: list[Place]) -> None:
    """Add the P-F interval of each of a part's failure modes."""
    for path in modes:
        form.add(heading(form.document.value(path).name))
        add_field(form, (*path, "p_f_hours"))
