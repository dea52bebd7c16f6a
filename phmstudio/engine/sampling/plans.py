"""A plan says how one component is looked after under one strategy."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from phmstudio.engine.sampling.fittings import Fitting
from phmstudio.model.fields import LARGEST_NUMBER
from phmstudio.model.inputs.components import Component, FailureMode, Maintenance
from phmstudio.model.inputs.fleet import RoutineInspection
from phmstudio.model.inputs.monitors import MonitoringSystem
from phmstudio.model.inputs.policies import Policy, Unscheduled
from phmstudio.model.inputs.policy_fields import Investment
from phmstudio.model.inputs.spares import AsNeeded, Spares
from phmstudio.model.inputs.tasks import Task, Visit, VisitChange
from phmstudio.model.inputs.values import Value
from phmstudio.model.project import Project, Strategy

WHOLE_ASSET = "whole.asset"  # no component can have this id


@dataclass(frozen=True)
class Plan:
    """Strategies that agree on a plan share one simulation of the component."""

    component: Component
    policy: Policy
    spares: Spares
    investment_factor: Value = 1.0
    routine_inspection: RoutineInspection | None = None  # of the whole asset, after each flight
    tasks: tuple[Task, ...] = ()
    visit_changes: Mapping[str, VisitChange] = field(default_factory=dict)  # those that bear on it
    monitors: tuple[MonitoringSystem, ...] = ()  # that watch it once the strategy is in place
    # Only in a fleet's run: every system that ever watches it, the baseline's too. The whole asset has them all.
    fittings: tuple[Fitting, ...] = field(default=(), compare=False)

    @classmethod
    def of(cls, component: Component, strategy: Strategy) -> "Plan":
        policy, spares, tasks = (
            strategy.policy_for(component),
            strategy.spares_for(component),
            strategy.tasks_for(component),
        )
        changes = {one.visit: strategy.visit_changes[one.visit] for one in tasks if one.visit in strategy.visit_changes}
        monitors = tuple(strategy.monitors_of(component))
        return cls(component, policy, spares, strategy.investment_factor, None, tasks, changes, monitors)

    @classmethod
    def of_whole_asset(cls, strategy: Strategy) -> "Plan":
        """Return the plan of a component that never fails, for what belongs to the whole asset or the programme."""
        inspection, programme = strategy.inspection, strategy.programme_investment
        component = Component.model_construct(
            id=WHOLE_ASSET,
            name="Whole asset",
            unit_cost=0.0,
            failure_modes=(FailureMode.model_construct(name="Never", time_to_failure=LARGEST_NUMBER, monitored=False),),
            scheduled=Maintenance.model_construct(downtime_cost_per_hour=inspection.downtime_cost_per_hour),
        )
        investment = Investment.model_construct(non_recurring=programme.non_recurring, annual=programme.annual)
        policy = Unscheduled.model_construct(investment=investment)
        # A study may have put an array in a number's place.
        routine = inspection if np.any(inspection.hours != 0) or np.any(inspection.cost != 0) else None
        return cls(
            component, policy, AsNeeded.default(), strategy.investment_factor, routine, (), strategy.visit_changes
        )

    def visit(self, today: Visit) -> Visit:
        """Return one of today's visits as it is under this plan."""
        return self.visit_changes[today.id].applied_to(today) if today.id in self.visit_changes else today

    @property
    def is_whole_asset(self) -> bool:
        return self.component.id == WHOLE_ASSET


def has_programme_investment(strategy: Strategy) -> bool:
    """Return whether the strategy has any. A study may have put an array in a number's place."""
    return not all(isinstance(amount, int | float) and amount == 0 for _, amount in strategy.programme_investment)


def distinct_plans(project: Project) -> list[tuple[Plan, list[Strategy]]]:
    """Return each plan with the strategies that use it, by component. Without a fleet, the programme's comes last."""
    rows = [[Plan.of(component, strategy) for strategy in project.strategies] for component in project.components]
    if not project.fleet and any(map(has_programme_investment, project.strategies)):
        rows.append([Plan.of_whole_asset(strategy) for strategy in project.strategies])
    found: list[tuple[Plan, list[Strategy]]] = []
    for plans in rows:
        first = len(found)
        for plan, strategy in zip(plans, project.strategies, strict=True):
            users = next((users for other, users in found[first:] if other == plan), None)
            if users is None:
                found.append((plan, [strategy]))
            else:
                users.append(strategy)
    return found
