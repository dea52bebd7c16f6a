"""This module gives failure modes their P-F intervals, without which an inspection would find nothing."""

import math
from collections.abc import Collection, Iterator

from phmstudio.engine.sampling.preview import mean_input, typical, typical_life_hours
from phmstudio.files.tables.cells import name_key
from phmstudio.fitting.parts.components import changed
from phmstudio.fitting.parts.tasks import ListedTasks, has_tasks
from phmstudio.model.data.paths import with_value
from phmstudio.model.editing.review_edits import placeholders, review_of, with_review
from phmstudio.model.faults import Place, first_few
from phmstudio.model.fields import specs
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.monitors import MonitoringSystem
from phmstudio.model.inputs.policies import Precursor
from phmstudio.model.inputs.tasks import Task
from phmstudio.model.inputs.values import Value, field_bounds
from phmstudio.model.project import HOURS_PER_DAY, HOURS_PER_YEAR, Project


def _warnings(project: Project, component: Component) -> Iterator[tuple[float, float]]:
    """Yield each monitor's usual warning of the component, and its longest if that has a bound."""
    for strategy in project.strategies:
        if isinstance(policy := strategy.policy_for(component), Precursor):
            hours, error = policy.prognostic_distance_hours, field_bounds(policy, "error_hours")[0]
            yield hours, hours - (error if -math.inf < error < 0 else 0.0)
        for system in strategy.monitors_of(component):
            hours = typical(system.warning_of(component.id), specs(MonitoringSystem)["warning_hours"])
            yield hours, hours


def _guess(project: Project, component: Component, inspection: Task) -> float:
    """Return twice the interval, as inspections are usually set at half the P-F interval.

    It is at most half the life, or nearly every look would condemn the unit.
    """
    hours = [typical_life_hours(component) / 2]
    if inspection.interval_hours is not None:
        hours.append(2 * mean_input(inspection, "interval_hours"))
    if inspection.interval_days is not None:
        use = mean_input(project.operations, "operating_hours_per_year")
        hours.append(2 * inspection.interval_days * HOURS_PER_DAY * use / HOURS_PER_YEAR)
    return float(f"{min(hours):.3g}")


def _is_cut(project: Project, component: Component) -> bool:
    shown = (mode for mode in component.failure_modes if mode.monitored and mode.p_f_hours is not None)
    shortest = min((mean_input(mode, "p_f_hours") for mode in shown), default=math.inf)
    return any(usual > shortest for usual, _ in _warnings(project, component))


def _defects(
    project: Project, component: Component, listed: ListedTasks, made_up: Collection[Place]
) -> Iterator[tuple[Place, Value | None, bool]]:
    """Yield the place of each mode's P-F interval, its value, and whether that is made up."""
    part, modes, default = listed.parts[component.id], component.failure_modes, listed.defaults.get("p_f")
    stated = {name_key(row.mode): row.numbers["p_f"] for row in part.rows if "p_f" in row.numbers}
    from_list = [stated.get(name_key(mode.name), stated.get("")) for mode in modes]
    inspections = [task for task in component.tasks if task.kind == "inspect"]
    is_blind = not any(from_list) and all(mode.p_f_hours is None for mode in modes) and has_tasks(part)
    for at, (mode, hours) in enumerate(zip(modes, from_list, strict=True)):
        place = ("components", component.id, "failure_modes", str(at), "p_f_hours")
        is_wanted = place in made_up or (is_blind and not mode.hidden)
        if hours is not None:
            yield place, hours, False
        elif inspections and default is not None and (is_wanted or listed.defaults_for_all):
            yield place, default, False
        elif inspections and is_wanted:
            # An earlier guess stands, as a new interval does not change how the part wears. None may cut a warning.
            guess = mean_input(mode, "p_f_hours") if place in made_up else _guess(project, component, inspections[0])
            yield place, max([guess, *(longest for _, longest in _warnings(project, component))]), True
        else:
            yield place, None if place in made_up else mode.p_f_hours, False


def with_defects(project: Project, listed: ListedTasks, notes: list[str]) -> Project:
    """Return the project with the list's P-F intervals. An inspected part with none gets the default, or a guess."""
    made_up, components = set(placeholders(project)), {one.id: one for one in project.components}
    marks, guessed = dict(review_of(project).placeholders), set()
    for key in listed.parts:
        for place, hours, is_guess in _defects(project, components[key], listed, made_up):
            marks.pop(".".join(place), None)
            if is_guess and hours is not None:
                marks[".".join(place)] = hours
                guessed.add(key)
            components[key] = with_value(components[key], place[2:], hours)
    if guessed:
        notes.append(
            f"Inspected parts with no P-F interval: {len(guessed):,}. How long their defects show is made up, from "
            "the inspection's interval, and stays marked until you replace it. It decides what inspections find, and "
            "no monitor warns sooner."
        )
    if cut := [components[key].name for key in listed.parts if _is_cut(project, components[key])]:
        notes.append(
            f"The monitor's warning is cut to the P-F interval, as no defect shows sooner: {first_few(cut, 5)}."
        )
    return with_review(changed(project, components=tuple(components.values())), placeholders=marks)
