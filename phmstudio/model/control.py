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
_REMOVED = "false_alarm_removal_fraction"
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
    wanted = conduct(project, control)
    return next((one for one in project.strategies if not uses_phm(one) and conduct(project, one) == wanted), control)


def with_control(project: Project, strategy_id: str) -> Project:
    """Return the project with this strategy's control added, unless it uses no PHM or the project has its control."""
    strategy = next(one for one in project.strategies if one.id == strategy_id)
    if not uses_phm(strategy) or (control := control_of(project, strategy)) in project.strategies:
        return project
    return project.with_strategy(control)


def with_monitoring_of(leader: Strategy, rival: Strategy) -> Strategy:
    """Return the rival with the leader's monitoring and its price added, and with nothing else changed."""
    if not uses_phm(leader):
        return rival
    policies = {
        key: leader.policies.get(key, RUN_TO_FAILURE) if one.is_phm else one for key, one in rival.policies.items()
    }
    policies |= {key: one for key, one in leader.policies.items() if one.is_phm}
    kept = ("id", "name", "monitors", "programme_investment", "investment_factor", "starts_year")
    return rival.model_copy(update={"policies": policies} | {name: getattr(leader, name) for name in kept})


def without_false_removals(strategy: Strategy) -> Strategy:
    """Return the strategy with false alarms that never pull a good unit."""
    none = {_REMOVED: 0.0}
    policies = {
        key: one.model_copy(update=none) if hasattr(one, _REMOVED) else one for key, one in strategy.policies.items()
    }
    monitors = tuple(one.model_copy(update=none) for one in strategy.monitors)
    return strategy.model_copy(update={"policies": policies, "monitors": monitors})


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


def conduct(project: Project, strategy: Strategy) -> tuple[Any, ...]:
    """Return all that bears on a strategy's results, so that two that run alike compare equal."""
    maintenance = _maintenance(project, strategy)
    systems = [one for one in strategy.monitors if one != _rollout_alone(one)]
    invests = strategy.programme_investment != ProgrammeInvestment.default() or any(
        one.investment != RUN_TO_FAILURE.investment for one in strategy.policies.values()
    )
    changes = systems or uses_phm(project.incumbent) or maintenance != _maintenance(project, project.incumbent)
    return (
        maintenance,
        [strategy.spares_for(one) for one in project.components],
        systems,
        strategy.investment_factor if invests or systems else None,
        (strategy.starts_year, sorted({one.rollout_years for one in strategy.monitors} - {0})) if changes else None,
    )
