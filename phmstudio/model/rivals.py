"""What PHM must beat: the best strategy that does without it."""

from collections.abc import Mapping

from phmstudio.model.policies import Monitor, RemainingLife
from phmstudio.model.project import Project, Strategy


def uses_phm(strategy: Strategy) -> bool:
    """Whether any of its policies monitors a unit."""
    return any(isinstance(policy, Monitor | RemainingLife) for policy in strategy.policies.values())


def best_without_phm(project: Project, mean_costs: Mapping[str, float]) -> Strategy | None:
    """The cheapest strategy with no monitoring, of those whose id is in `mean_costs`. The baseline wins a tie."""
    plain = [one for one in project.strategies if one.id in mean_costs and not uses_phm(one)]
    return min(plain, key=lambda one: (mean_costs[one.id], one.id != project.baseline_id, one.id), default=None)
