"""This module builds the strategies that PHM must beat: running to failure, a fixed interval, and inspection."""

from collections.abc import Iterable, Sequence

import numpy as np

from phmstudio.engine.sampling.preview import mean_input, typical_life_hours
from phmstudio.model.editing import edits
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.policies import RUN_TO_FAILURE, FixedInterval, PeriodicInspection, Policy, Unscheduled
from phmstudio.model.inputs.tasks import TaskChange
from phmstudio.model.project import ProgrammeInvestment, Project, Strategy
from phmstudio.model.rivals import optional_tasks, rival_name, uses_phm, usual_false_alarms
from phmstudio.studies.common.estimates import ComponentEstimates

_WORTHWHILE = 0.97  # of the cost of running to failure


def best_interval_hours(project: Project, component: Component, base: Strategy) -> float | None:
    """Return the replacement age with the least long-run cost per operating hour, given the spares and tasks of `base`.

    Return None if doing without is about as good. The formula ignores waiting and the end of the support life.
    """
    estimates = ComponentEstimates(project, component, base)
    stays, fails = estimates.stays_without_policy()
    lives, fails = np.sort(stays), fails[np.argsort(stays)]
    planned, failed = estimates.event_cost(planned=True), estimates.event_cost(planned=False)
    # The shortest few lives say too little, and would make a tiny interval look safe.
    at = np.arange(len(lives) // 200, len(lives))
    ages, share_failed = lives[at] * 0.99, (np.cumsum(fails) - fails)[at] / len(lives)
    hours_run = (np.cumsum(lives) - lives)[at] / len(lives) + (1 - at / len(lives)) * ages
    rates = (share_failed * failed + (1 - share_failed) * planned) / np.maximum(hours_run, 1e-9)
    without = float(np.where(fails, failed, planned).mean())
    return float(ages[rates.argmin()]) if rates.min() * lives.mean() < _WORTHWHILE * without else None


def _round_down(hours: float) -> float:
    """Round down to two digits. Rounding up could pass a life that has no scatter."""
    step = 10.0 ** (np.floor(np.log10(hours)) - 1)
    return float(f"{hours // step * step:.2g}")


def _waits_for_spare(project: Project, component: Component) -> bool:
    """Say whether a rival waits. A planner who would wait for a spare under one policy would do so under another."""
    policies = (strategy.policy_for(component) for strategy in project.strategies)
    stated = [policy.wait_for_spare for policy in policies if hasattr(policy, "wait_for_spare")]
    stated += [one.wait_for_spare for strategy in project.strategies for one in strategy.monitors_of(component)]
    return any(stated) if stated else project.fleet is not None


def _inspection_for_defects(component: Component) -> dict[str, float]:
    """Return an inspection policy's P-F interval and half of it between looks, if the failure modes state one."""
    modes = [mode for mode in component.failure_modes if mode.monitored and mode.p_f_hours is not None]
    hours = min((mean_input(mode, "p_f_hours") for mode in modes), default=0.0)
    return {"p_f_hours": hours, "interval_hours": _round_down(hours / 2)} if hours else {}


def _without_optional_tasks(base: Strategy, components: Iterable[Component]) -> dict[str, dict[str, TaskChange]]:
    changes = dict(base.task_changes)
    for component in components:
        if dropped := {task.id: TaskChange(dropped=True) for task in optional_tasks(base, component)}:
            changes[component.id] = changes.get(component.id, {}) | dropped
    return changes


def _rival_policy(project: Project, kind: type[Policy], component: Component, base: Strategy, factor: float) -> Policy:
    fields = (
        usual_false_alarms(base.policy_for(component)) if "false_alarms_per_1000_hours" in kind.model_fields else {}
    )
    if "wait_for_spare" in kind.model_fields:
        fields["wait_for_spare"] = _waits_for_spare(project, component)
    if kind is FixedInterval and (hours := best_interval_hours(project, component, base)):
        fields["interval_hours"] = _round_down(hours * factor)
    if kind is PeriodicInspection:
        fields |= _inspection_for_defects(component)
    return edits.convert_policy(kind, RUN_TO_FAILURE, typical_life_hours(component)).model_copy(update=fields)


def rival_strategy(
    project: Project, kind: type[Policy], components: Sequence[Component], base: Strategy, interval_factor: float = 1.0
) -> Strategy:
    """Return a copy of `base`, with its id, that has a policy of this kind for each of these components.

    A fixed interval is `best_interval_hours` times `interval_factor`. Where no interval pays, and for inspection, the
    numbers are the editor's first guesses. The copy of a strategy with PHM has no monitoring system, and pays no
    programme investment. Tasks stay, except that running to failure drops those that are not mandatory.
    """
    policies = {one.id: _rival_policy(project, kind, one, base, interval_factor) for one in components}
    programme = ProgrammeInvestment.default() if uses_phm(base) else base.programme_investment
    return base.model_copy(
        update={
            "name": rival_name(project, kind),
            "policies": base.policies | policies,
            "programme_investment": programme,
            "monitors": (),
            "task_changes": _without_optional_tasks(base, components) if kind is Unscheduled else base.task_changes,
        }
    )
