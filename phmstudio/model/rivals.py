"""What PHM must beat: the best strategy that does without it."""

from collections.abc import Mapping
from typing import Any

from phmstudio.model.policies import FixedInterval, Monitor, Policy, PreventiveCycle, RemainingLife, Unscheduled
from phmstudio.model.project import Component, Project, Strategy


def uses_phm(strategy: Strategy) -> bool:
    """Whether any of its policies monitors a unit."""
    return any(isinstance(policy, Monitor | RemainingLife) for policy in strategy.policies.values())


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
