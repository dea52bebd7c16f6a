"""What PHM must beat: the best strategy that does without it."""

from collections.abc import Mapping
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
    """Whether any of its policies monitors a unit."""
    return any(policy.is_phm for policy in strategy.policies.values())


def usual_false_alarms(policy: Policy) -> dict[str, Any]:
    """The fields for those that crews or a built-in test raise. A policy that is made up in its place has them too."""
    if not isinstance(policy, Unscheduled | FixedInterval | PreventiveCycle) or not policy.false_alarms_per_1000_hours:
        return {}
    return {name: value for name, value in policy if name.startswith("false_alarm")}


def ages_without_limit(component: Component) -> bool:
    """Whether planned work leaves a unit older every time, so that no fixed interval can be kept to."""
    work = component.scheduled or component.unscheduled
    return work.replace_fraction == 0 and (work.age_kept == 1 or (work.age_kept > 0 and work.age_kept_of == "last_run"))


def best_without_phm(project: Project, mean_costs: Mapping[str, float]) -> Strategy | None:
    """The cheapest strategy with no monitoring, of those whose id is in `mean_costs`. The baseline wins a tie."""
    plain = [one for one in project.strategies if one.id in mean_costs and not uses_phm(one)]
    return min(plain, key=lambda one: (mean_costs[one.id], one.id != project.baseline_id, one.id), default=None)


def missing_rivals(project: Project) -> dict[type[Policy], list[Component]]:
    """The usual policies that no strategy without PHM tries on the monitored parts, with the parts that they suit."""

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
