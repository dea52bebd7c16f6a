"""What a new study is most likely to be about: a strategy, an input and its range."""

from phmstudio.model.inputs.policies import Monitor, setting_of
from phmstudio.model.inputs.policy_fields import Investment
from phmstudio.model.project import ProgrammeInvestment, Project, Strategy
from phmstudio.model.questions.studies import (
    Range,
    Steps,
)
from phmstudio.model.questions.variables import resolve
from phmstudio.studies.ranges import suggested_range


def invests(strategy: Strategy) -> bool:
    in_sockets = any(policy.investment != Investment() for policy in strategy.policies.values())
    return in_sockets or strategy.programme_investment != ProgrammeInvestment()


def challenger(project: Project) -> Strategy:
    """The strategy that a question is most likely to be about."""

    def interest(strategy: Strategy) -> tuple[bool, ...]:
        monitors = any(isinstance(policy, Monitor) for policy in strategy.policies.values())
        return strategy.id != project.baseline_id, invests(strategy), monitors, bool(strategy.policies)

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
