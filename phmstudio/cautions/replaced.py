"""This module warns if a monitoring policy takes the place of a life limit or an inspection that is done today."""

from dataclasses import replace
from functools import partial

from phmstudio.cautions.caution import Caution, SuggestedFix
from phmstudio.cautions.trials import CautionTrials
from phmstudio.cautions.wording import about
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.editing import edits
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.policies import RUN_TO_FAILURE, FixedInterval, PeriodicInspection
from phmstudio.model.inputs.tasks import Task, TaskChange
from phmstudio.model.project import Project, Strategy
from phmstudio.model.rivals import uses_phm
from phmstudio.present.formats import listed
from phmstudio.present.scope import Scope

_NOUNS = {FixedInterval: "life limit", PeriodicInspection: "inspection"}
_MOST_NAMED = 3


def _task_for(policy: FixedInterval | PeriodicInspection) -> Task:
    fields = {"interval_hours": policy.interval_hours, "wait_for_spare": policy.wait_for_spare}
    if isinstance(policy, FixedInterval):
        return Task(id="", name="Life limit", kind="replace").model_copy(update=fields)
    look = {"hours": policy.inspection_hours, "cost": policy.inspection_cost}
    task = Task(id="", name="Inspection", kind="inspect", detection_probability=policy.detection_probability)
    return task.model_copy(update=fields | look)


def _as_todays_task(project: Project, part: Component) -> Project:
    """Return the project with the baseline's policy on a part as a task, which a monitor is then added to."""
    today = project.incumbent.policy_for(part)
    assert isinstance(today, FixedInterval | PeriodicInspection)
    project, (*_, key) = edits.append_to(project, ("components", part.id, "tasks"), _task_for(today))
    for at, mode in enumerate(part.failure_modes):
        if mode.monitored and mode.p_f_hours is None and (hours := getattr(today, "p_f_hours", 0)):
            project = with_value(project, ("components", part.id, "failure_modes", str(at), "p_f_hours"), hours)
    rest = {name: value for name, value in today if name != "kind" and hasattr(RUN_TO_FAILURE, name)}
    for strategy in project.strategies:
        if (policy := strategy.policy_for(part)) == today:
            place = ("strategies", strategy.id, "policies", part.id)
            project = with_value(project, place, RUN_TO_FAILURE.model_copy(update=rest))
        elif not policy.is_phm:  # it goes on doing without
            changes = strategy.task_changes.get(part.id, {}) | {key: TaskChange(dropped=True)}
            project = with_value(project, ("strategies", strategy.id, "task_changes", part.id), changes)
    return project


def _as_todays_tasks(keys: list[str], project: Project) -> Project:
    for key in keys:
        project = _as_todays_task(project, value_at(project, ("components", key)))
    return project


def _unmonitored(project: Project, strategy: Strategy, parts: list[Component]) -> Project:
    policies = strategy.policies | {one.id: project.incumbent.policy_for(one) for one in parts}
    return with_value(project, ("strategies", strategy.id, "policies"), policies)


def _both_ways(noun: str, together: float, scope: Scope) -> str:
    return (
        f"; with monitors and {noun}s together it would save {about(together, scope)}, "
        f"and with those parts left on their {noun}s alone"
    )


def monitor_replaces_task(trials: CautionTrials) -> Caution | None:
    """Warn if much of the saving goes when today's limits, or else its inspections, go on beside the monitors."""
    project, leader = trials.project, trials.leader
    for kind, noun in _NOUNS.items() if project.fleet else ():
        parts = [
            one
            for one in project.components
            if leader.policy_for(one).is_phm and isinstance(project.incumbent.policy_for(one), kind)
        ]
        if not parts or trials.saving <= 0:
            continue
        names = listed([one.name for one in parts]) if len(parts) <= _MOST_NAMED else f"{parts[0].name} and others"
        what = f"{len(parts)} of today's {noun}s, on" if parts[1:] else f"today's {noun} of"
        caution = Caution(
            "monitor_replaces_task",
            ("strategies", leader.id, "policies", parts[0].id),
            f"The monitoring policies of {leader.name} replace {what} {names}",
            SuggestedFix(f"Keep today's {noun}s", partial(_as_todays_tasks, [one.id for one in parts])),
        )
        change = trials.change(_as_todays_tasks([one.id for one in parts], project))
        if not change or change.after > change.before:
            continue
        # A monitor may be allowed beside a limit or not, so the figure is given for both.
        alone = _unmonitored(project, leader, parts)
        worst = trials.change(alone) if uses_phm(value_at(alone, ("strategies", leader.id))) else None
        if worst and change.after > max(worst.after, 0):
            return trials.raised(caution, worst, partial(_both_ways, noun, change.after))
        return trials.raised(replace(caution, message=f"{caution.message}; with both together"), change)
    return None
