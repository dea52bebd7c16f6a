"""This module gives failure modes their P-F intervals, without which an inspection would find nothing."""

from phmstudio.engine.sampling.preview import mean_input, typical_life_hours
from phmstudio.files.tables.cells import name_key
from phmstudio.fitting.parts.components import changed
from phmstudio.fitting.parts.tasks import INSPECTION, ListedTasks, has_tasks, task_of
from phmstudio.model.editing.review_edits import placeholders, review_of, with_placeholders, with_review
from phmstudio.model.faults import Place, first_few
from phmstudio.model.inputs.policies import Precursor
from phmstudio.model.inputs.tasks import Task
from phmstudio.model.inputs.values import field_bounds
from phmstudio.model.project import HOURS_PER_DAY, HOURS_PER_YEAR, Component, Project


def _monitors(project: Project, component: Component) -> list[Precursor]:
    return [one for strategy in project.strategies if isinstance(one := strategy.policy_for(component), Precursor)]


def _guess(project: Project, component: Component, inspection: Task) -> float:
    """Return twice the interval, as inspections are usually set at half the P-F interval.

    It is at most half the life, or every look would condemn the unit. It is never so short as to cut a warning.
    """
    hours = [typical_life_hours(component) / 2]
    if inspection.interval_hours is not None:
        hours.append(2 * mean_input(inspection, "interval_hours"))
    if inspection.interval_days is not None:
        use = mean_input(project.operations, "operating_hours_per_year")
        hours.append(2 * inspection.interval_days * HOURS_PER_DAY * use / HOURS_PER_YEAR)
    warnings = [one.prognostic_distance_hours + _earliest(one) for one in _monitors(project, component)]
    return max([float(f"{min(hours):.3g}"), *warnings])


def _earliest(monitor: Precursor) -> float:
    """Return how much sooner than its distance a monitor can warn, or 0 if its error has no bound."""
    error = field_bounds(monitor, "error_hours")[0]
    return -error if -float("inf") < error < 0 else 0.0


def _is_cut(project: Project, component: Component) -> bool:
    shown = (mode for mode in component.failure_modes if mode.monitored and mode.p_f_hours is not None)
    shortest = min((mean_input(mode, "p_f_hours") for mode in shown), default=float("inf"))
    return any(one.prognostic_distance_hours > shortest for one in _monitors(project, component))


def with_defects(project: Project, listed: ListedTasks, notes: list[str]) -> Project:
    """Return the project with the list's P-F intervals. An inspected part with none gets the default, or a guess."""
    made_up, components = set(placeholders(project)), {one.id: one for one in project.components}
    marks, default = dict(review_of(project).placeholders), listed.defaults.get("p_f")
    guessed: list[Place] = []
    for key, part in listed.parts.items():
        component = components[key]
        places = [
            ("components", key, "failure_modes", str(at), "p_f_hours") for at in range(len(component.failure_modes))
        ]
        stated = {name_key(row.mode): row.numbers["p_f"] for row in part.rows if "p_f" in row.numbers}
        hours = [
            stated.get(name_key(mode.name), stated.get("", None if place in made_up else mode.p_f_hours))
            for mode, place in zip(component.failure_modes, places, strict=True)
        ]
        inspection = task_of(component, INSPECTION) or next(
            (one for one in component.tasks if one.kind == "inspect"), None
        )
        if not (stated or has_tasks(part) or (made_up.intersection(places) and not inspection)):
            continue
        is_blind = all(one is None for one in hours) and not all(mode.hidden for mode in component.failure_modes)
        if inspection and not stated and default is not None and (is_blind or listed.defaults_for_all):
            hours = [default for _ in hours]
        elif inspection and is_blind:
            hours = [_guess(project, component, inspection) for _ in hours]
            guessed += places
        for place in places:
            marks.pop(".".join(place), None)
        modes = zip(component.failure_modes, hours, strict=True)
        components[key] = changed(
            component, failure_modes=tuple(mode.model_copy(update={"p_f_hours": one}) for mode, one in modes)
        )
    project = changed(project, components=tuple(components.values()))
    if guessed:
        notes.append(
            f"Inspected parts with no P-F interval: {len({place[1] for place in guessed}):,}. How long their defects "
            "show is made up, from the inspection's interval, and stays marked until you replace it. It decides what "
            "inspections find, and no monitor warns sooner."
        )
    if cut := [components[key].name for key in listed.parts if _is_cut(project, components[key])]:
        notes.append(
            f"The monitor's warning is cut to the P-F interval, as no defect shows sooner: {first_few(cut, 5)}."
        )
    return with_placeholders(with_review(project, placeholders=marks), guessed)
