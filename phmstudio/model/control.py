"""The control of a strategy is that strategy without its monitoring. PHM is credited only with what it adds to that."""

import math
from typing import Any

from phmstudio.model.fields import NOT_NEGATIVE
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.monitors import MonitoringSystem
from phmstudio.model.inputs.policies import RUN_TO_FAILURE, Monitor, Policy, Unscheduled
from phmstudio.model.inputs.values import Itemised, Value, value_bounds
from phmstudio.model.project import ProgrammeInvestment, Project, Strategy
from phmstudio.model.questions.maintenance import MaintenanceField, keeping_mandatory, relaxations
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
    kept = keeping_mandatory(project, strategy, _relaxed_for_monitors(project, strategy))
    # Monitors that are there today are part of what a further one is added to.
    is_addition = any(one.parts and one not in today.monitors for one in strategy.monitors) or any(
        one.is_phm and one != today.policies.get(key) for key, one in strategy.policies.items()
    )
    policies = {
        key: one if is_addition and one == usual else _unmonitored(one, usual)
        for key, one in kept.policies.items()
        for usual in [today.policies.get(key, RUN_TO_FAILURE)]
    }
    staying = [one for one in kept.monitors if is_addition and one in today.monitors]
    rollouts = [_rollout_alone(one) for one in kept.monitors if one.rollout_years and one not in staying]
    still_monitors = uses_phm(kept.model_copy(update={"policies": policies, "monitors": tuple(staying)}))
    paid_today = ProgrammeInvestment.default() if uses_phm(today) and not still_monitors else today.programme_investment
    programme = {name: _also_paid(amount, getattr(paid_today, name)) for name, amount in kept.programme_investment}
    control = kept.model_copy(
        update={
            "id": control_id(project),
            "name": f"{strategy.name} ({'new ' if still_monitors else ''}monitors off)",
            "policies": policies,
            "programme_investment": paid_today.model_copy(update=programme),
            "monitors": (*staying, *rollouts),
        }
    )
    wanted = conduct(project, control)
    return next(
        (one for one in project.strategies if one.id != strategy.id and conduct(project, one) == wanted), control
    )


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


def with_harmless_alarms(strategy: Strategy, *, take_time: bool) -> Strategy:
    """Return the strategy with monitors whose false alarms pull no good unit and, unless `take_time`, stop nothing."""
    harmless = {_REMOVED: 0.0} if take_time else {_REMOVED: 0.0, "false_alarm_hours": 0.0}
    policies = {
        key: one.model_copy(update=harmless) if isinstance(one, Monitor) else one
        for key, one in strategy.policies.items()
    }
    monitors = tuple(one.model_copy(update=harmless) for one in strategy.monitors)
    return strategy.model_copy(update={"policies": policies, "monitors": monitors})


def _most(value: Value) -> float:
    return value_bounds(value, NOT_NEGATIVE)[1]


def can_warn(strategy: Strategy, component: Component) -> bool:
    """Return whether any of a strategy's monitors could ever have a unit of this part removed before it fails."""
    modes = [mode for mode in component.failure_modes if mode.monitored]
    shows = max((math.inf if mode.p_f_hours is None else _most(mode.p_f_hours) for mode in modes), default=0.0)
    policy = strategy.policy_for(component)
    return (policy.is_phm and shows > 0 and _most(getattr(policy, "detection_probability", 1.0)) > 0) or any(
        _most(one.detection_of(component.id)) > 0 and min(_most(one.warning_of(component.id)), shows) > one.run_on_hours
        for one in strategy.monitors_of(component)
    )


def _relaxed_for_monitors(project: Project, strategy: Strategy) -> list[MaintenanceField]:
    """Return the relaxations that a monitor could be the reason for, as it can warn of the parts that they protect."""

    def protected(relaxed: MaintenanceField) -> list[Component]:
        if relaxed.component:
            return [one for one in project.components if one.id == relaxed.component]
        served = [one for one in project.components if any(task.visit == relaxed.id for task in one.tasks)]
        return served or list(project.components)

    return [one for one in relaxations(project, strategy) if any(can_warn(strategy, part) for part in protected(one))]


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
    today = project.incumbent
    changes = systems != list(today.monitors) or maintenance != _maintenance(project, today)
    return (
        maintenance,
        [strategy.spares_for(one) for one in project.components],
        systems,
        strategy.investment_factor if invests or systems else None,
        (strategy.starts_year, sorted({one.rollout_years for one in strategy.monitors} - {0})) if changes else None,
    )
