"""Rough means of one component's inputs, from a few draws. They choose what to try; a simulation then judges it."""

import math
from functools import cached_property

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.policies.removals import draw_lives, draw_removals, rule_for
from phmstudio.engine.policies.workload import Workload, estimate
from phmstudio.engine.sampling.distributions import Distribution
from phmstudio.engine.sampling.inputs import Inputs, Work
from phmstudio.engine.sampling.limits import MOST_EVENTS
from phmstudio.engine.sampling.plans import Plan
from phmstudio.model.project import HOURS_PER_DAY, Component, Project, Simulation, Strategy
from phmstudio.model.spares import AsNeeded, Repairable

_HISTORIES, _UNITS = 64, 32


class Rough:
    def __init__(self, project: Project, component: Component, strategy: Strategy) -> None:
        # With a seed of its own, so that a caution that needs no run does not come and go with the run's seed.
        self._project = project.model_copy(update={"simulation": Simulation()})
        self.plan, self._calendar = Plan.of(component, strategy), Calendar(project.operations.life_years)
        self.inputs = Inputs(self._project, self.plan, np.arange(_HISTORIES), self._calendar)
        self._lanes, self._units = self.inputs.lanes(range(1)), np.arange(_UNITS)[:, None]

    def mean(self, distribution: Distribution) -> float:
        return float(np.mean(self._lanes.draw(distribution, "rough", self._units)))

    def work_hours(self, work: Work) -> float:
        share = work.replace_fraction
        return share * self.mean(work.replace_hours) + (1 - share) * self.mean(work.repair_hours)

    def event_cost(self, work: Work) -> float:
        """Of one event that waits for nothing."""
        spares, spare_cost = self.plan.spares, float(np.mean(self.inputs.unit_cost))
        if isinstance(spares, Repairable):
            condemned = spares.condemn_fraction
            spare_cost = condemned * spare_cost + (1 - condemned) * self.mean(self.inputs.depot_visit.cost)
        materials = work.replace_fraction * spare_cost + (1 - work.replace_fraction) * self.mean(work.repair_cost)
        return materials + self.work_hours(work) * self.mean(work.downtime_cost_per_hour)

    @property
    def investments(self) -> dict[str, float]:
        """On one asset over the whole life, undiscounted, counting only the first unit."""
        inputs, years = self.inputs, self._project.operations.life_years
        times = {"non_recurring": 1, "per_socket": 1, "per_unit": 1, "annual": years}
        quantity = self.plan.component.quantity
        return {name: float(np.mean(getattr(inputs, name))) * count * quantity for name, count in times.items()}

    @property
    def investment(self) -> float:
        return sum(self.investments.values())

    @property
    def lives_hours(self) -> Floats:
        return draw_lives(rule_for(self.inputs), self._lanes, self._units).own_life_hours.ravel()

    @property
    def removal_scatter(self) -> float:
        """The standard deviation of the age at which units leave, over its mean: 1 for random failures."""
        ages = draw_removals(rule_for(self.inputs), self._lanes, self._units).age_hours
        return float(ages.std() / ages.mean()) if ages.mean() > 0 else math.inf

    @cached_property
    def _workload(self) -> Workload:
        return estimate(self._project, Plan(self.plan.component, self.plan.policy, AsNeeded.default()), self._calendar)

    def _hourly(self, if_planned: float, if_failed: float) -> float:
        """An amount for each event, as a long-run rate over all the sockets that share a shelf."""
        project, share = self._project, self._workload.planned_share
        sockets = project.operations.assets * self.plan.component.quantity if project.fleet else 1
        return (
            (share * if_planned + (1 - share) * if_failed)
            * sockets
            * min(self._workload.units, MOST_EVENTS)
            / self._calendar.end_hours
        )

    @property
    def units_in_pipeline(self) -> float:
        """On order or in repair, on average, if no job ever waited (Palm's theorem)."""
        spares, inputs = self.plan.spares, self.inputs
        if isinstance(spares, AsNeeded):
            return 0.0
        days = self.mean(inputs.lead_time_days)
        if isinstance(spares, Repairable):
            days = spares.condemn_fraction * days + (1 - spares.condemn_fraction) * self.mean(
                inputs.depot_visit.turnaround_days
            )
        demand = self._hourly(inputs.scheduled.replace_fraction, inputs.unscheduled.replace_fraction)
        return demand * days * HOURS_PER_DAY

    @property
    def busy_crews(self) -> float:
        return self._hourly(self.work_hours(self.inputs.scheduled), self.work_hours(self.inputs.unscheduled))
