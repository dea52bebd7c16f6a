"""This module chooses what a new study is about: a strategy, an input and its range."""

from collections.abc import Sequence
from contextlib import suppress

from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.fleet.versions import tasked_sorties
from phmstudio.engine.results.decision import choose_leader
from phmstudio.engine.running.tasks import prepare_tasks
from phmstudio.model.checking.checks import require_valid
from phmstudio.model.faults import ProjectError
from phmstudio.model.inputs.monitors import PRICES
from phmstudio.model.inputs.policies import tunable_field
from phmstudio.model.inputs.policy_fields import Investment
from phmstudio.model.project import ProgrammeInvestment, Project, Strategy
from phmstudio.model.questions.studies import Range, Steps
from phmstudio.model.questions.variables import resolve
from phmstudio.model.rivals import optional_tasks, uses_phm
from phmstudio.studies.common.ranges import suggested_range
from phmstudio.studies.common.runner import VariationRunner

_MOST_EVENTS = 500_000  # for each strategy; the window waits for them


def _quick_mean_costs(project: Project, strategies: Sequence[Strategy]) -> dict[str, float]:
    """Return mean costs on as many of the project's histories as are quick to run, or nothing if none is."""
    require_valid(project)
    events = sum(task.effort for task in prepare_tasks(project, Calendar(project.operations.life_years)))
    events = events / len(project.strategies) + tasked_sorties(project)
    affordable = int(_MOST_EVENTS / max(events * (project.operations.assets if project.fleet else 1), 1))
    if not affordable:
        return {}
    runner = VariationRunner(project, samples=min(affordable, project.simulation.samples))
    return {one.id: float(runner.histories(project, one.id)["life_cycle_cost"].mean()) for one in strategies}


def invests(strategy: Strategy) -> bool:
    """Say whether a strategy has any investment, in its policies, in its monitoring systems or for the programme."""
    in_sockets = any(policy.investment != Investment() for policy in strategy.policies.values())
    in_systems = any(getattr(one, name) for one in strategy.monitors for name in PRICES)
    return in_sockets or in_systems or strategy.programme_investment != ProgrammeInvestment()


def default_strategy(project: Project, among: Sequence[Strategy] = ()) -> Strategy:
    """Return the strategy that the `Decision` would judge, of these strategies or of all.

    A study asks about a change, so the baseline is passed over unless it is alone. Where the choice turns on costs, a
    short run gives them. If the project cannot be run quickly, the first id wins.
    """
    strategies = {one.id: one for one in among or project.strategies if one.id != project.baseline_id}
    if not strategies:
        return next(one for one in project.strategies if one.id == project.baseline_id)
    costs = dict.fromkeys(strategies, 0.0)
    if len(strategies) > 1 and project.leader not in strategies and sum(map(uses_phm, strategies.values())) != 1:
        with suppress(ProjectError):
            costs |= _quick_mean_costs(project, list(strategies.values()))
    return strategies.get(choose_leader(project, costs)) or next(iter(strategies.values()))


def default_range(project: Project, dotted: str) -> Range:
    """Return a range for an input. An unusable path still gets one, so that the study's own check can explain it."""
    try:
        return suggested_range(project, resolve(project, dotted))
    except ValueError:
        return Range(path=dotted, low=0, high=1)


def task_settings(project: Project, strategy: Strategy) -> list[str]:
    """Return the path, within the strategy, of each interval that it is free to choose for a task.

    An interval that is a distribution describes removals that nobody plans.
    """
    return [
        f"task_changes.{component.id}.{task.id}.{name}"
        for component in project.components
        for task in optional_tasks(strategy, component)
        for name in (("every",) if task.visit else ("interval_hours", "interval_days"))
        if isinstance(getattr(task, name), int | float)
    ]


def monitor_settings(strategy: Strategy) -> list[str]:
    """Return the path, within the strategy, of the one setting of each monitoring system that its user may choose."""
    return [f"monitors.{one.id}.run_on_hours" for one in strategy.monitors if one.parts]


def own_settings(project: Project, strategy: Strategy) -> list[str]:
    """Return the path, within the strategy, of each setting of a policy, a monitoring system or a task."""
    policies = [f"policies.{key}.{name}" for key, one in strategy.policies.items() if (name := tunable_field(one))]
    return [*policies, *monitor_settings(strategy), *task_settings(project, strategy)]


def default_input(project: Project) -> str:
    """Return the path of the default strategy's quoted detection or first setting, or else of the support life."""
    strategy = default_strategy(project)
    settings = [f"monitors.{one.id}.detection_probability" for one in strategy.monitors if one.parts]
    settings += own_settings(project, strategy)
    return f"strategies.{strategy.id}.{settings[0]}" if settings else "operations.life_years"


def default_steps(project: Project, dotted: str, points: int) -> Steps:
    """Return this many even steps over the `default_range` of an input."""
    return Steps(**dict(default_range(project, dotted)), points=points)
