"""New studies that ask a sensible question of a project as it is."""

import math

from phmstudio.engine.sampling.preview import typical, typical_life_hours
from phmstudio.model.fields import specs
from phmstudio.model.policies import Investment, Monitor, Replay, setting_of
from phmstudio.model.project import Maintenance, Project, Strategy
from phmstudio.model.spares import AsNeeded
from phmstudio.model.studies import (
    Allocate,
    BreakEven,
    Optimize,
    PriceAlgorithm,
    Range,
    Require,
    Sensitivity,
    Steps,
    Study,
    Sweep,
)
from phmstudio.model.variables import life_of, resolve
from phmstudio.studies.ranges import suggested_range


def _invests(strategy: Strategy) -> bool:
    return any(policy.investment != Investment() for policy in strategy.policies.values())


def challenger(project: Project) -> Strategy:
    """The strategy that a question is most likely to be about."""

    def interest(strategy: Strategy) -> tuple[bool, ...]:
        monitors = any(isinstance(policy, Monitor) for policy in strategy.policies.values())
        return strategy.id != project.baseline_id, _invests(strategy), monitors, bool(strategy.policies)

    return max(project.strategies, key=interest)


def range_of(project: Project, dotted: str) -> Range:
    """An unusable path still gets a range, so that the study's own check can explain it."""
    try:
        return suggested_range(project, resolve(project, dotted))
    except ValueError:
        return Range(path=dotted, low=0, high=1)


def likely_input(project: Project, strategy: Strategy | None = None) -> str:
    strategy = strategy or challenger(project)
    settings = [f"{key}.{name}" for key, policy in strategy.policies.items() if (name := setting_of(policy))]
    return f"strategies.{strategy.id}.policies.{settings[0]}" if settings else "operations.life_years"


def steps_of(project: Project, dotted: str, points: int) -> Steps:
    return Steps(**dict(range_of(project, dotted)), points=points)


def _nines_within_reach(project: Project) -> float:
    """90%, 99%, 99.9% and so on: the most that the time to replace leaves room for."""
    first = project.components[0]
    work = typical(first.unscheduled.replace_hours, specs(Maintenance)["replace_hours"])
    lost = work / max(typical_life_hours(first), 1) * sum(component.quantity for component in project.components)
    if not isinstance(first.spares, AsNeeded) or not lost:
        return 0.99
    return round(1 - 10.0 ** min(max(math.ceil(math.log10(lost)), -6), -1), 6)


def new_study(project: Project, kind: type[Study]) -> Study:
    strategy, name = challenger(project), kind.title
    component = next(iter(strategy.policies), project.components[0].id)
    if kind is Sweep:
        return Sweep(name=name, vary=steps_of(project, likely_input(project), 41))
    if kind is Optimize:
        return Optimize(name=name, strategy=strategy.id, spares=not any(map(setting_of, strategy.policies.values())))
    if kind is BreakEven:
        annual = f"strategies.{strategy.id}.policies.{component}.investment.annual"
        return BreakEven(name=name, strategy=strategy.id, vary=range_of(project, annual))
    if kind is Require:
        return Require(
            name=name,
            availability=_nines_within_reach(project),
            solve=life_of(project, project.components[0].id).dotted,
        )
    if kind is Sensitivity:
        compared = _invests(strategy) and strategy.id != project.baseline_id
        return Sensitivity(name=name, strategy=strategy.id, metric="roi" if compared else "life_cycle_cost")
    if kind is PriceAlgorithm:
        replaying = (one for one in project.strategies if any(isinstance(p, Replay) for p in one.policies.values()))
        return PriceAlgorithm(name=name, strategy=next(replaying, strategy).id)
    return Allocate(name="Allocation")
