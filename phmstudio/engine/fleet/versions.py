"""This module lists the versions of each component that one strategy's history goes through.

A component has the baseline's policy and tasks in the warm-up and until the strategy starts, and then its own. If
some of its starting ages are stated, the warm-up has a version of its own, with the ages of the long run.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from phmstudio.engine.accounts.dated import Handover
from phmstudio.engine.common.arrays import Integers, differ
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.fleet.component_batch import ComponentBatch, starting_state
from phmstudio.engine.fleet.warm_up_length import running_share, warm_up_hours
from phmstudio.engine.policies.starting_ages import has_long_run, rule_so_far
from phmstudio.engine.policies.workload import Workload, estimate
from phmstudio.engine.sampling.fittings import change_hours, fittings_of
from phmstudio.engine.sampling.inputs import Inputs
from phmstudio.engine.sampling.plans import WHOLE_ASSET, Plan
from phmstudio.engine.sampling.service import age_source, service_periods
from phmstudio.model.inputs.fleet import Sorties
from phmstudio.model.project import HOURS_PER_DAY, HOURS_PER_YEAR, Project, Strategy


def tasked_sorties(project: Project) -> float:
    """Return the sorties that each asset is tasked with over the whole life."""
    schedule = project.fleet and project.fleet.schedule
    daily = schedule.daily_sorties(project.operations.assets) if isinstance(schedule, Sorties) else 0
    return daily * 365 * project.operations.life_years


def plans_of(project: Project, strategy: Strategy) -> list[Plan]:
    """Return each component's plan and then the whole asset's, with the monitoring systems that are fitted to them."""
    plans = [*(Plan.of(component, strategy) for component in project.components), Plan.of_whole_asset(strategy)]
    if not (fittings := fittings_of(project, strategy)):
        return plans
    return [
        replace(
            plan,
            fittings=tuple(one for one in fittings if plan.is_whole_asset or plan.component.id in one.system.parts),
        )
        for plan in plans
    ]


def _former_plan(project: Project, plan: Plan) -> Plan | None:
    """Return the baseline's plan with this plan's spares and monitoring systems, or None if the two do the same."""
    baseline = project.incumbent
    former = Plan.of_whole_asset(baseline) if plan.is_whole_asset else Plan.of(plan.component, baseline)
    former = replace(former, spares=plan.spares, monitors=plan.monitors, fittings=plan.fittings)
    return former if differ(replace(former, investment_factor=plan.investment_factor), plan) else None


def _changes_policy(former: Plan, plan: Plan) -> bool:
    """Return whether the plans differ in more than today's tasks and visits, which carry no investment."""
    return differ(*((one.component, one.policy, one.routine_inspection) for one in (former, plan)))


def _whole_asset_workload(project: Project, plan: Plan, share: float) -> Workload:
    """Return the whole asset's workload, in which the inspections are its routine ones and its visits."""
    life_hours = project.operations.life_years * HOURS_PER_YEAR
    checks = tasked_sorties(project) if plan.routine_inspection else 0.0
    for visit in map(plan.visit, project.operations.visits):
        checks += (
            life_hours * share / visit.every_hours
            if visit.every_hours
            else life_hours / HOURS_PER_DAY / (visit.every_days or 1)
        )
    return Workload(0, 0, checks, 0, 0, (0.0,) if plan.routine_inspection else ())


class Workloads:
    """These size one strategy's run. Each is worked out once, from the project as the user gave it."""

    def __init__(self, project: Project, strategy: Strategy, of_components: Sequence[Workload]) -> None:
        self._project, self._strategy = project, strategy
        self.running_share = running_share(project) if project.lists_maintenance else 1.0
        self.own = [*of_components, _whole_asset_workload(project, Plan.of_whole_asset(strategy), self.running_share)]

    @cached_property
    def warm_up_hours(self) -> float:
        return warm_up_hours(self._project)

    @cached_property
    def former(self) -> dict[str, Workload]:
        """Return the baseline's workloads, by component id, where its plan differs from the strategy's."""
        project, found = self._project, {}
        for plan in plans_of(project, self._strategy):
            if (former := _former_plan(project, plan)) and plan.is_whole_asset:
                found[WHOLE_ASSET] = _whole_asset_workload(project, former, self.running_share)
            elif former:
                found[plan.component.id] = estimate(project, former, Calendar(project.operations.life_years))
        return found


class Versions:
    """These are one component's batches. `former` and `warm_up` are the same as the next where nothing changes."""

    def __init__(
        self,
        project: Project,
        strategy: Strategy,
        plan: Plan,
        workload: Workload,
        workloads: Workloads,
        histories: Integers,
    ) -> None:
        calendar, starts = Calendar(project.operations.life_years), strategy.starts_year * HOURS_PER_YEAR
        inputs, warm_up = Inputs(project, plan, histories, calendar), workloads.warm_up_hours
        start = starting_state(inputs)
        self.own = self.former = ComponentBatch(inputs, workload, start, 1 + warm_up / calendar.end_hours)
        self.handover: Handover | None = None
        self.changes_policy = self.changes_tasks = False
        reached = change_hours(project.operations, strategy)
        if (reached[-1] or warm_up) and (former := _former_plan(project, plan)):
            workload = workloads.former.get(plan.component.id, workload)
            inputs = Inputs(project, former, histories, calendar)
            self.former = ComponentBatch(
                inputs, workload, start, (min(reached[-1], calendar.end_hours) + warm_up) / calendar.end_hours
            )
            self.changes_policy, self.changes_tasks = _changes_policy(former, plan), differ(former.tasks, plan.tasks)
            if self.changes_policy and (starts or (reached[-1] and not plan.is_whole_asset)):
                self.handover = Handover(inputs, starts, reached)
        self.restated_assets = self._restated_assets(project) if warm_up and not plan.is_whole_asset else []
        self.warm_up = self.former
        if self.restated_assets:
            start = starting_state(inputs, self.restated_assets)
            self.warm_up = ComponentBatch(inputs, workload, start, warm_up / calendar.end_hours)

    def _restated_assets(self, project: Project) -> list[int]:
        """Return the assets whose units have on day 0 the ages that were stated for them, or first drawn."""
        component, settles = self.own.plan.component, has_long_run(rule_so_far(self.own.inputs))
        return [
            asset
            for period in service_periods(project.operations)
            if not period.joins_hours
            and not (settles and isinstance(age_source(project.operations, component, period.group), str))
            for asset in range(period.first_asset, period.first_asset + period.group.assets)
        ]

    @property
    def earlier(self) -> list[ComponentBatch]:
        """Return the versions before its own, each once."""
        return [one for one in dict.fromkeys((self.former, self.warm_up)) if one is not self.own]
