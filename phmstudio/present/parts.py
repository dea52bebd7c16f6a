"""This module shows an imported parts list as tables: the parts, and what importing them would change."""

from typing import Any

from phmstudio.fitting.parts import ImportedParts
from phmstudio.fitting.parts.changes import component_of
from phmstudio.fitting.parts.tasks import INSPECTION, LIMIT, task_of
from phmstudio.model.data.number_text import counted, days_text
from phmstudio.model.data.paths import label_at, spec_at
from phmstudio.model.data.plain_data import to_data
from phmstudio.model.editing.review_edits import placeholders
from phmstudio.model.fields import Node, Spec, Unit, specs
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.spares import Repairable
from phmstudio.model.inputs.tasks import Task
from phmstudio.model.inputs.values import DISTRIBUTIONS, Weibull, kind_in_words, parameter_specs
from phmstudio.model.project import Project
from phmstudio.present.formats import percent, rounded
from phmstudio.present.table import BLANK, Cell, Figure, Table


def _figure(value: Any) -> Cell:
    if value is None:
        return BLANK
    return Figure(rounded(value, 6), value) if isinstance(value, int | float) else "its own"


def _interval(task: Task | None) -> Cell:
    if task is None:
        return BLANK
    if task.visit or isinstance(task.interval_hours, Node):
        return "its own"
    hours = [f"{rounded(task.interval_hours, 6)} operating hours"] if task.interval_hours else []
    return " or ".join([*hours, days_text(task.interval_days)] if task.interval_days else hours)


def parts_table(imported: ImportedParts) -> Table:
    """Tabulate the parts that were added or updated. Columns that are empty for every part are left out."""

    made_up = {place[1] for place in placeholders(imported.project) if place[-1] == "p_f_hours"}

    def defect(component: Component) -> Cell:
        hours = {
            mode.p_f_hours if isinstance(mode.p_f_hours, int | float | None) else "" for mode in component.failure_modes
        }
        if len(hours) > 1:
            return "by mode"
        shown = _figure(hours.pop())
        return f"{shown.text}, made up" if component.id in made_up and isinstance(shown, Figure) else shown

    def cells(component: Component) -> dict[str, Cell]:
        lives, spares = [mode.time_to_failure for mode in component.failure_modes], component.spares
        life, pool = lives[0] if len(lives) == 1 else None, spares if isinstance(spares, Repairable) else None
        shape = life.shape if isinstance(life, Weibull) else None
        return {
            "Part": component.name,
            "Change": "New" if component.id in added else "None" if component.id in unchanged else "Updated",
            "Life limit": _interval(task_of(component, LIMIT)),
            "Inspected\nevery": _interval(task_of(component, INSPECTION)),
            "Defect shows\n(operating hours)": defect(component),
            "MTBF\n(operating hours)": _figure(imported.mean_lives.get(component.id, "its own")),
            "Shape": _figure(shape),
            "Failure\nmodes": _figure(None if life else len(lives)),
            "Quantity": _figure(component.quantity),
            "Required": _figure(component.required),
            f"Price\n({currency})": _figure(component.unit_cost),
            "Repair time\n(hours)": _figure(component.unscheduled.replace_hours),
            "Lead time\n(days)": _figure(getattr(spares, "lead_time_days", None)),
            "Stock": _figure(getattr(spares, "initial", None)),
            "Owned": _figure(component.owned_spares or None),
            f"Repair cost\n({currency})": _figure(pool and pool.depot_cost),
            "Turnaround\n(days)": _figure(pool and pool.turnaround_days),
        }

    added, unchanged, currency = set(imported.added), set(imported.unchanged), imported.project.economics.currency
    listed = added | set(imported.updated)
    rows = [cells(one) for one in imported.project.components if one.id in listed]
    headings = [name for name in rows[0] if any(row[name] is not BLANK for row in rows)]
    headings = [name for name in headings if name != "Change" or imported.updated]
    return Table(headings, [[row[name] for name in headings] for row in rows])


def _amount(number: float, unit: Unit, currency: str) -> str:
    if unit.is_share:
        return percent(number)
    words = unit.text(currency)
    return f"{rounded(number, 6)} {words.removesuffix('s') if number == 1 else words}".strip()


def _words(value: Any, spec: Spec, currency: str) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, int | float):
        return _amount(value, spec.unit, currency)
    if isinstance(value, Task):
        work = "Replace after" if value.kind == "replace" else "Inspect every"
        return f"{work} {_interval(value)}{', mandatory' if value.mandatory else ''}" if not value.visit else value.name
    if isinstance(value, Node):
        fields = parameter_specs(type(value), spec) if isinstance(value, DISTRIBUTIONS) else specs(type(value))
        figures = [
            f"{fields[name].label.lower()} {_words(part, fields[name], currency)}"
            for name, part in value
            if name in fields and isinstance(part, int | float | Node) and not isinstance(part, bool)
            if part != type(value).model_fields[name].default
        ]
        title = getattr(value, "name", "") or kind_in_words(value, spec)
        return ": ".join(filter(None, (title, ", ".join(figures)))) or "On"
    if isinstance(value, dict | tuple):
        return counted(len(value), "item")
    return "None" if value is None else dict(spec.choices).get(value, value)


def changes_table(before: Project, imported: ImportedParts) -> Table:
    """Tabulate each input that the import would change, with its value before and after."""
    after = imported.project
    everything = {one.id: one for one in (*before.components, *after.components)}
    rows = []
    for change in imported.changes:
        component = everything.get(component_of(change))
        if component and len(change.place) == 2:
            rows.append([component.name, "The whole part", *(("", "Added") if change.after else ("", "Removed"))])
            continue
        # Looking an id up among thousands, for each of thousands of changes, would take minutes.
        project = before if change.after is None else after
        if component and change.after is not None:
            project = project.model_copy(update={"components": (component,)})
        steps = [
            step for step in label_at(project, change.place).split(" › ") if not component or step != component.name
        ]
        spec = spec_at(project, change.place)
        values = (_words(one, spec, after.economics.currency) for one in (change.before, change.after))
        rows.append([component.name if component else "", " › ".join(steps), *values])
    return Table(["Part", "Input", "Now", "After the import"], rows)


def changes_data(imported: ImportedParts) -> list[dict[str, Any]]:
    """Return each change that the import would make, as plain data."""
    return [
        {"path": ".".join(one.place), "before": to_data(one.before), "after": to_data(one.after)}
        for one in imported.changes
    ]
