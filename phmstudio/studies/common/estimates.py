"""This module estimates a component's means from a few draws. They choose what to try, and a simulation judges it."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from phmstudio.engine.common.arrays import Flags, Floats
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.policies.removals import draw_lives, draw_removals, rule_for
from phmstudio.engine.policies.workload import Workload, estimate
from phmstudio.engine.sampling.distributions import Distribution
from phmstudio.engine.sampling.inputs import DepotVisit, Inputs, Work
from phmstudio.engine.sampling.limits import MOST_EVENTS
from phmstudio.engine.sampling.plans import Plan
from phmstudio.engine.sampling.preview import mean_input
from phmstudio.engine.sampling.usage_periods import usage_periods
from phmstudio.model.data.paths import with_value
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.policies import RUN_TO_FAILURE
from phmstudio.model.inputs.spares import AsNeeded, Repairable
from phmstudio.model.project import HOURS_PER_DAY, Project, Simulation, Strategy

_HISTORIES, _UNITS = 64, 32


def programme_investments(project: Project, strategy: Strategy) -> dict[str, float]:
    """Return one asset's share of each programme investment over the whole life, undiscounted."""
    years, project = project.operations.life_years, project.model_copy(update={"simulation": Simulation()})
    inputs = Inputs(project, Plan.of_whole_asset(strategy), np.arange(_HISTORIES), Calendar(years))
    amounts = {"non_recurring": inputs.non_recurring, "annual": inputs.annual * (years - strategy.starts_year)}
    return {name: float(np.mean(amount)) / project.operations.assets for name, amount in amounts.items()}


def site_shares(project: Project) -> dict[str, float]:
    """Return each site's share of the assets. It is empty for a project with no sites."""
    operations, sites = project.operations, project.fleet.sites if project.fleet else ()
    return {
        site.id: sum(group.assets for group in operations.groups if group.site == site.id) / operations.assets
        for site in sites
    }


class ComponentEstimates:
    """A `ComponentEstimates` gives rough costs, times and workloads of one component under one strategy."""

    def __init__(self, project: Project, component: Component, strategy: Strategy) -> None:
        # With a seed of its own, so that a caution that needs no run does not come and go with the run's seed.
        self._project = project.model_copy(update={"simulation": Simulation()})
        self.plan, self._calendar = Plan.of(component, strategy), Calendar(project.operations.life_years)
        self.inputs = Inputs(self._project, self.plan, np.arange(_HISTORIES), self._calendar)
        self._strategy = strategy
        self._lanes, self._units = self.inputs.lanes(range(1)), np.arange(_UNITS)[:, None]

    def mean(self, distribution: Distribution) -> float:
        return float(np.mean(self._lanes.draw(distribution, "rough", self._units)))

    def work_hours(self, work: Work) -> float:
        share = work.replace_fraction
        return share * self.mean(work.replace_hours) + (1 - share) * self.mean(work.repair_hours)

    def _depot_visit(self, planned: bool) -> DepotVisit:
        return self.inputs.early_depot_visit if planned else self.inputs.depot_visit

    @cached_property
    def _consequence_cost(self) -> float:
        """Return the mean cost of rare consequences for each failure."""
        if not (costs := self.inputs.consequence_costs):
            return 0.0
        lives, modes = draw_lives(rule_for(self.inputs), self._lanes, self._units), self.plan.component.failure_modes
        return sum(
            float(np.mean(lives.by_mode[at] == lives.own_life_hours))
            * mode.consequence.probability
            * self.mean(costs[at])
            for at, mode in enumerate(modes)
            if mode.consequence
        )

    def event_cost(self, *, planned: bool) -> float:
        """Return the mean cost of a planned removal or of a failure, if it waits for nothing."""
        work = self.inputs.scheduled if planned else self.inputs.unscheduled
        spare_cost = float(np.mean(self.inputs.unit_cost))
        if isinstance(self.plan.spares, Repairable):
            visit = self._depot_visit(planned)
            spare_cost = visit.condemn_fraction * spare_cost + (1 - visit.condemn_fraction) * self.mean(visit.cost)
        materials = work.replace_fraction * spare_cost + (1 - work.replace_fraction) * self.mean(work.repair_cost)
        if not planned:
            materials += self._consequence_cost
        return materials + self.mean(work.event_cost) + self.work_hours(work) * self.mean(work.downtime_cost_per_hour)

    def days_to_restock(self, *, planned: bool) -> float:
        """Return the mean days from a removal until the shelf has a unit in its place. The spares must be stocked."""
        days = self.mean(self.inputs.lead_time_days)
        if not isinstance(self.plan.spares, Repairable):
            return days + getattr(self.plan.spares, "receipt_hours", 0.0) / HOURS_PER_DAY
        visit = self._depot_visit(planned)
        return visit.condemn_fraction * days + (1 - visit.condemn_fraction) * self.mean(visit.turnaround_days)

    @property
    def investments(self) -> dict[str, float]:
        """Return each investment in one asset over the whole life, undiscounted, counting only the first unit."""
        inputs, years = self.inputs, self._project.operations.life_years - self._strategy.starts_year
        times = {"non_recurring": 1, "per_socket": 1, "per_unit": 1, "annual": years}
        quantity = self.plan.component.quantity
        return {name: float(np.mean(getattr(inputs, name))) * count * quantity for name, count in times.items()}

    @property
    def investment(self) -> float:
        return sum(self.investments.values())

    def stays_without_policy(self) -> tuple[Floats, Flags]:
        """Return a sample of the hours that new units stay in under the tasks alone, and which of them fail."""
        plan = replace(self.plan, policy=RUN_TO_FAILURE, monitors=())
        rule = rule_for(Inputs(self._project, plan, np.arange(_HISTORIES), self._calendar))
        lives = draw_lives(rule, self._lanes, self._units)
        hours = np.minimum(lives.own_life_hours, rule.expected_removal_age(self._lanes, self._units, lives.by_mode))
        return hours.ravel(), (hours == lives.own_life_hours).ravel()

    @property
    def removal_scatter(self) -> float:
        """Return the standard deviation of the age at which units leave, over its mean: 1 for random failures."""
        ages = draw_removals(rule_for(self.inputs), self._lanes, self._units).age_hours
        return float(ages.std() / ages.mean()) if ages.mean() > 0 else math.inf

    @cached_property
    def _workload(self) -> Workload:
        steady = with_value(self._project, ("operations", "usage_by_year"), ())
        return estimate(steady, replace(self.plan, spares=AsNeeded.default()), self._calendar)

    def _hourly(self, if_planned: float, if_failed: float) -> float:
        """Turn an amount for each event into an hourly rate over the sockets that share a shelf, at their busiest."""
        project, share = self._project, self._workload.planned_share
        assets, _, usage = usage_periods(project.operations)
        sockets = float((assets * usage).max()) * self.plan.component.quantity if project.fleet else 1
        return (
            (share * if_planned + (1 - share) * if_failed)
            * sockets
            * min(self._workload.units, MOST_EVENTS)
            / self._calendar.end_hours
        )

    @property
    def units_in_pipeline(self) -> float:
        """Return the mean number of units on order or in repair, if no job ever waited (Palm's theorem)."""
        spares, inputs = self.plan.spares, self.inputs
        if isinstance(spares, AsNeeded):
            return 0.0
        return HOURS_PER_DAY * self._hourly(
            inputs.scheduled.replace_fraction * self.days_to_restock(planned=True),
            inputs.unscheduled.replace_fraction * self.days_to_restock(planned=False),
        )

    @property
    def units_due_at_sites(self) -> dict[str, float]:
        """Return the mean number of units on their way to each site or in repair there, if the depot never runs out."""
        spares, inputs, fleet = self.plan.spares, self.inputs, self._project.fleet
        if not (fleet and fleet.sites) or isinstance(spares, AsNeeded):
            return {}
        daily = HOURS_PER_DAY * self._hourly(inputs.scheduled.replace_fraction, inputs.unscheduled.replace_fraction)
        local, shares = getattr(spares, "local_repair_fraction", 0.0), site_shares(self._project)
        repair = local * mean_input(spares, "local_turnaround_days") if local else 0.0
        return {
            site.id: daily * shares[site.id] * (repair + (1 - local) * mean_input(site, "shipping_days"))
            for site in fleet.sites
        }

    @property
    def busy_crews(self) -> float:
        """Return the mean number of crews at work on this component."""
        return self._hourly(self.work_hours(self.inputs.scheduled), self.work_hours(self.inputs.unscheduled))
