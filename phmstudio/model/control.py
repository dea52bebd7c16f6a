"""The control of a strategy is that strategy without its monitoring. PHM is credited only with what it adds to that."""

from typing import Any

from phmstudio.model.fields import FRACTION
from phmstudio.model.inputs.monitors import MonitoringSystem
from phmstudio.model.inputs.policies import RUN_TO_FAILURE, Policy, Unscheduled
from phmstudio.model.inputs.values import Itemised, Value, value_bounds
from phmstudio.model.project import ProgrammeInvestment, Project, Strategy
from phmstudio.model.questions.maintenance import keeping_mandatory
from phmstudio.model.rivals import uses_phm

CONTROL = "control"
_RATE, _EACH_ALARM = "false_alarms_per_1000_hours", ("false_alarm_hours", "false_alarm_cost")


def control_id(project: Project) -> str:
    """Return "control", with a number after it if one of the project's own strategies has that id."""
    taken, key, number = {one.id for one in project.strategies}, CONTROL, 1
    while key in taken:
        number += 1
        key = f"{CONTROL}-{number}"
    return key


def control_of(project: Project, strategy: Strategy) -> Strategy:
    """Return a PHM strategy without its monitoring, or the project's own strategy that does the same."""
    today = project.incumbent
    # Only a monitor that can warn of something could be the reason for relaxing a rule.
    kept = keeping_mandatory(project, strategy) if can_warn(strategy) else strategy
    policies = {key: _unmonitored(one, today.policies.get(key, RUN_TO_FAILURE)) for key, one in kept.policies.items()}
    paid_today = ProgrammeInvestment.default() if uses_phm(today) else today.programme_investment
    programme = {name: _also_paid(amount, getattr(paid_today, name)) for name, amount in kept.programme_investment}
    control = kept.model_copy(
        update={
            "id": control_id(project),
            "name": f"{strategy.name} without monitoring",
            "policies": policies,
            "programme_investment": paid_today.model_copy(update=programme),
            "monitors": tuple(_rollout_alone(one) for one in kept.monitors if one.rollout_years),
        }
    )
    conduct = _conduct(project, control)
    return next((one for one in project.strategies if not uses_phm(one) and _conduct(project, one) == conduct), control)


def with_control(project: Project, strategy_id: str) -> Project:
    """Return the project with this strategy's control added, unless it uses no PHM or the project has its control."""
    strategy = next(one for one in project.strategies if one.id == strategy_id)
    if not uses_phm(strategy) or (control := control_of(project, strategy)) in project.strategies:
        return project
    return project.model_copy(update={"strategies": (*project.strategies, control), "baseline": project.baseline_id})


def can_warn(strategy: Strategy) -> bool:
    """Return whether any of a strategy's monitors may detect a failure."""
    chances = [getattr(one, "detection_probability", 1.0) for one in strategy.policies.values() if one.is_phm]
    chances += [monitor.detection_of(part) for monitor in strategy.monitors for part in monitor.parts]
    return any(value_bounds(chance, FRACTION)[1] > 0 for chance in chances)


def _unmonitored(policy: Policy, today: Policy) -> Policy:
    """Return the policy with no monitor, and with no more false alarms than it has or than there are today."""
    rate = min(getattr(policy, _RATE, 0.0), 0.0 if today.is_phm else getattr(today, _RATE, 0.0))
    if not policy.is_phm and rate == getattr(policy, _RATE, 0.0):
        return policy
    alarms: dict[str, Any] = {_RATE: rate}
    alarms |= {name: _lesser(getattr(policy, name), getattr(today, name)) if rate else 0.0 for name in _EACH_ALARM}
    return (RUN_TO_FAILURE if policy.is_phm else policy).model_copy(update=alarms)


def _lesser(own: Value, today: Value) -> Value:
    return min(own, today) if isinstance(own, int | float) and isinstance(today, int | float) else own


def _also_paid(amount: Itemised, today: Itemised) -> Itemised:
    """Return what the baseline pays too, as the rest of a PHM strategy's investment is for its monitoring."""
    if isinstance(amount, dict) and isinstance(today, dict):
        return {name: item for name, item in amount.items() if today.get(name) == item} or 0.0
    if isinstance(amount, int | float) and isinstance(today, int | float):
        return min(amount, today)
    return amount if amount == today else 0.0


def _rollout_alone(monitor: MonitoringSystem) -> MonitoringSystem:
    """Return a free system that watches nothing, so that changes reach each asset on the same dates as before."""
    return MonitoringSystem.model_construct(
        id=monitor.id, name=monitor.name, warning_hours=0.0, rollout_years=monitor.rollout_years
    )


def _maintenance(project: Project, strategy: Strategy) -> tuple[Any, ...]:
    """Return what is done under a strategy once it has started, however that is written."""
    policies = [strategy.policy_for(one) for one in project.components]
    return (
        [RUN_TO_FAILURE if _does_nothing(one) else one for one in policies],
        [strategy.tasks_for(one) for one in project.components],
        strategy.visits_for(project.operations),
        strategy.opportunistic_window_hours,
        strategy.inspection,
        strategy.programme_investment,
    )


def _does_nothing(policy: Policy) -> bool:
    return (
        isinstance(policy, Unscheduled)
        and not policy.false_alarms_per_1000_hours
        and policy.investment == RUN_TO_FAILURE.investment
    )


def _conduct(project: Project, strategy: Strategy) -> tuple[Any, ...]:
    """Return all that bears on the results of a strategy without PHM, so that two that run alike compare equal."""
    maintenance = _maintenance(project, strategy)
    invests = strategy.programme_investment != ProgrammeInvestment.default() or any(
        one.investment != RUN_TO_FAILURE.investment for one in strategy.policies.values()
    )
    changes = maintenance != _maintenance(project, project.incumbent)
    paid = [one for one in strategy.monitors if one != _rollout_alone(one)]
    return (
        maintenance,
        [strategy.spares_for(one) for one in project.components],
        paid,
        strategy.investment_factor if invests or paid else None,
        (strategy.starts_year, sorted({one.rollout_years for one in strategy.monitors} - {0})) if changes else None,
    )
