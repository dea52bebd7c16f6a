"""This module tells PHM from the strategies that it must beat, and finds the usual rivals that a project lacks."""

from typing import Any

from phmstudio.model.inputs.policies import (
    FixedInterval,
    PeriodicInspection,
    Policy,
    PreventiveCycle,
    Unscheduled,
)
from phmstudio.model.project import Component, Project, Strategy

RIVALS: dict[type[Policy], str] = {
    Unscheduled: "Run to failure",
    FixedInterval: "Fixed interval",
    PeriodicInspection: "Periodic inspection",
}


def uses_phm(strategy: Strategy) -> bool:
    """Say whether any of a strategy's policies monitors a unit."""
    return any(policy.is_phm for policy in strategy.policies.values())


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
        return any(one.policy_for(component).is_phm for one in project.strategies)

    parts = list(filter(is_monitored, project.components)) or list(project.components)
    tried = [{type(one.policy_for(part)) for part in parts} for one in project.strategies if not uses_phm(one)]
    missing: dict[type[Policy], list[Component]] = {}
    if {Unscheduled} not in tried:
        missing[Unscheduled] = parts
    if not any(kinds & {FixedInterval, PreventiveCycle} for kinds in tried):
        missing[FixedInterval] = [part for part in parts if not ages_without_limit(part)]
    if not any(PeriodicInspection in kinds for kinds in tried):
        missing[PeriodicInspection] = parts
    return {kind: suited for kind, suited in missing.items() if suited}
