"""This module tells PHM from the strategies that it must beat, and finds the usual rivals that a project lacks."""

from typing import Any

from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.policies import (
    FixedInterval,
    PeriodicInspection,
    Policy,
    PreventiveCycle,
    Unscheduled,
)
from phmstudio.model.inputs.tasks import Task
from phmstudio.model.project import Project, Strategy

_RIVALS: dict[type[Policy], str] = {
    Unscheduled: "Run to failure",
    FixedInterval: "Fixed interval",
    PeriodicInspection: "Periodic inspection",
}


def rival_name(project: Project, kind: type[Policy]) -> str:
    """Name one of the usual rivals. Nothing is run to failure past a mandatory task."""
    has_rules = any(task.mandatory for component in project.components for task in component.tasks)
    return "Mandatory tasks only" if kind is Unscheduled and has_rules else _RIVALS[kind]


def optional_tasks(strategy: Strategy, component: Component) -> list[Task]:
    """Return the component's tasks under a strategy that are mandatory neither there nor today."""
    today = {task.id for task in component.tasks if task.mandatory}
    return [task for task in strategy.tasks_for(component) if not task.mandatory and task.id not in today]


def _kinds_of_maintenance(strategy: Strategy, component: Component) -> set[type[Policy]]:
    """Return the component's kind of policy, and the kinds that its tasks amount to."""
    kinds = {type(strategy.policy_for(component))}
    kinds |= {FixedInterval if task.kind == "replace" else PeriodicInspection for task in strategy.tasks_for(component)}
    return kinds


def _does_the_least(strategy: Strategy, component: Component) -> bool:
    return isinstance(strategy.policy_for(component), Unscheduled) and not optional_tasks(strategy, component)


def uses_phm(strategy: Strategy) -> bool:
    """Say whether a strategy monitors any part, with a monitoring system or a policy."""
    return any(one.parts for one in strategy.monitors) or any(one.is_phm for one in strategy.policies.values())


def uses_policies(project: Project) -> bool:
    """Say whether a project describes its strategies as the papers do, by a policy for each part."""
    return project.fleet is None or any(one.policies for one in project.strategies)


def usual_false_alarms(policy: Policy) -> dict[str, Any]:
    """Return the fields for false alarms from crews or a built-in test, which a policy in its place has too."""
    if not isinstance(policy, Unscheduled | FixedInterval | PreventiveCycle) or not policy.false_alarms_per_1000_hours:
        return {}
    return {name: value for name, value in policy if name.startswith("false_alarm")}


def ages_without_limit(component: Component) -> bool:
    """Say whether planned work leaves a unit older every time, so that no fixed interval can be kept to."""
    work = component.scheduled or component.unscheduled
    return work.replace_fraction == 0 and (work.age_kept == 1 or (work.age_kept > 0 and work.age_kept_of == "last_run"))


def missing_rivals(project: Project) -> dict[type[Policy], list[Component]]:
    """Return the usual policies that no strategy without PHM tries on the monitored parts, and the parts they suit."""

    def is_monitored(component: Component) -> bool:
        return any(one.watches(component) for one in project.strategies)

    parts = list(filter(is_monitored, project.components)) or list(project.components)
    without_phm = [one for one in project.strategies if not uses_phm(one)]
    tried = {kind for one in without_phm for part in parts for kind in _kinds_of_maintenance(one, part)}
    missing: dict[type[Policy], list[Component]] = {}
    if not any(all(_does_the_least(one, part) for part in parts) for one in without_phm):
        missing[Unscheduled] = parts
    if not tried & {FixedInterval, PreventiveCycle}:
        missing[FixedInterval] = [part for part in parts if not ages_without_limit(part)]
    if PeriodicInspection not in tried:
        missing[PeriodicInspection] = parts
    return {kind: suited for kind, suited in missing.items() if suited}
