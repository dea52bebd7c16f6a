"""Each part's curve of expected backorders, by formula, for one store that serves the whole fleet.

A part's pipeline is the units that have been asked for and not yet made good by a delivery. With a stock of s, the
backorders are whatever the pipeline holds beyond s. By Palm's theorem it is Poisson, with a mean of the rate of demand
times the mean time to resupply.
"""

import math
from dataclasses import dataclass

import numpy as np

from phmstudio.engine.common.arrays import Floats, Numbers
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.special import library
from phmstudio.engine.policies.removals import draw_removals, rule_for
from phmstudio.engine.sampling.distributions import Distribution
from phmstudio.engine.sampling.inputs import DepotVisit, Inputs
from phmstudio.engine.sampling.plans import Plan
from phmstudio.engine.sampling.preview import preview
from phmstudio.engine.sampling.stretches import stretches
from phmstudio.model.fields import Node, specs
from phmstudio.model.fleet import Sorties
from phmstudio.model.project import HOURS_PER_DAY, Component, Project, Simulation, Strategy
from phmstudio.model.spares import MOST_SPARES, AsNeeded, Inventory, Repairable
from phmstudio.model.values import Value
from phmstudio.studies.sizing.marginal_analysis import Curve, convex

_PILOT_HISTORIES, _PILOT_UNITS = 64, 32
_MOST_LEVELS = 12
NEGLIGIBLE = 1e-7  # backorders


def mean_input(group: Node, name: str) -> float:
    """Of a number, a distribution or line items."""
    value, spec = getattr(group, name), specs(type(group))[name]
    items: list[Value] = list(value.values()) if isinstance(value, dict) else [value]
    return math.fsum(preview(item, spec).mean if isinstance(item, Node) else item for item in items)


def poisson(means: Floats, shares: Floats) -> Floats:
    """The chance of 0, 1, 2, … in a pipeline whose mean has each of these values for a share of the time."""
    most = float(means.max())
    counts = np.arange(min(int(most + 7 * math.sqrt(most)) + 9, MOST_SPARES + 1))[:, None]
    special = library()
    chances: Floats = np.sum(
        np.exp(special.xlogy(counts, means) - means - special.gammaln(counts + 1)) * shares, axis=1
    )
    chances[-1] += max(1 - chances.sum(), 0) * (len(chances) > MOST_SPARES)
    return chances


def expected_backorders(chances: Floats) -> Floats:
    """With 0, 1, 2, … units in stock."""
    beyond = np.append(np.cumsum(chances[:0:-1])[::-1], 0.0)
    return np.cumsum(beyond[::-1])[::-1]


def trimmed(price: float, backorders: Floats) -> Curve:
    return Curve(price, convex(backorders[: int(np.sum(backorders > NEGLIGIBLE)) + 1]))


@dataclass(frozen=True)
class Part:
    """A component that is stocked, as one strategy uses it."""

    component: Component
    spares: Inventory | Repairable
    price: float  # with any monitoring hardware
    pipelines: Floats  # the mean at each level of the fleet's use, if no asset were ever down
    shares: Floats  # of the support life, at each level
    assets: int
    runs_on: bool  # a planned removal waits for its spare, so the pipeline depends on the stock

    def stocked_with(self, units: int) -> Inventory | Repairable:
        """An inventory reorders as soon as it falls below its stock, and keeps its order quantity."""
        rule = {"reorder_at": units - 1} if isinstance(self.spares, Inventory) else {}
        return self.spares.model_copy(update={"initial": units, **rule})

    def chances(self, availability: float) -> Floats:
        """Of each size of pipeline. An asset that is down wears nothing out."""
        chances = poisson(self.pipelines * availability, self.shares)
        if not isinstance(self.spares, Inventory) or (batch := self.spares.order_quantity) == 1:
            return chances
        # An order brings from 0 to batch − 1 units more than have been asked for, each as often as any other.
        below = np.append(0.0, np.cumsum(chances))
        sizes = np.arange(len(chances))
        lessened: Floats = (below[np.minimum(sizes + batch, len(chances))] - below[sizes]) / batch
        lessened[0] += 1 - lessened.sum()
        return lessened

    def curve(self, chances: Floats) -> Curve:
        """It counts only the backorders that keep an asset down."""
        sockets, spare = self.component.quantity, self.component.quantity - (self.component.required or math.inf)
        if spare <= 0:
            return trimmed(self.price, expected_backorders(chances))
        down = _assets_down(len(chances), self.assets, sockets, int(spare))
        return trimmed(self.price, np.convolve(chances[::-1], down)[: len(chances)][::-1])


def _assets_down(count: int, assets: int, sockets: int, redundant: int) -> Floats:
    """With 0, 1, 2, … backorders, each of which falls on a working socket of an asset that is still up."""
    with_holes, down = np.zeros(redundant + 2), np.zeros(count)
    with_holes[0] = assets
    for backorders in range(1, count):
        working = with_holes[:-1] * (sockets - np.arange(redundant + 1))
        if backorders > assets * (redundant + 1) or working.sum() <= 0:
            down[backorders] = down[backorders - 1] + 1  # so that the first spares are still seen to be of use
            continue
        moved = np.minimum(working / working.sum(), with_holes[:-1])
        with_holes[:-1] -= moved
        with_holes[1:] += moved
        down[backorders] = with_holes[-1]
    return down


def _levels_of_use(project: Project) -> tuple[Floats, Floats]:
    """The assets in service times their use, and the share of the time at each such level."""
    spans = stretches(project.operations)
    loads = spans.assets * spans.usage
    groups = np.rint(loads / (loads.max() or 1) * _MOST_LEVELS).astype(np.int64)
    hours, work = np.bincount(groups, spans.hours), np.bincount(groups, spans.hours * loads)
    return work[hours > 0] / hours[hours > 0], hours[hours > 0] / hours.sum()


def _pipeline_of_a_socket(project: Project, plan: Plan, calendar: Calendar) -> float:
    """From a small sample of the units' lives under their policy, so that every policy is treated alike."""
    inputs = Inputs(project, plan, np.arange(_PILOT_HISTORIES), calendar)
    lanes, index = inputs.lanes(range(1)), np.arange(_PILOT_UNITS)[:, None]
    units = draw_removals(rule_for(inputs), lanes, index)

    def mean(distribution: Distribution) -> float:
        return float(np.mean(lanes.draw(distribution, "pilot", index)))

    def days_away(visit: DepotVisit) -> float:
        condemned = visit.condemn_fraction
        return (1 - condemned) * mean(visit.turnaround_days) + condemned * mean(inputs.lead_time_days)

    ratio, ages = inputs.calendar_hours_per_operating_hour, units.age_hours
    if project.fleet and isinstance(schedule := project.fleet.schedule, Sorties):
        flight = mean(inputs.distribution(schedule, "flight_hours"))
        ratio = HOURS_PER_DAY / (flight * schedule.daily_sorties(project.operations.assets))
        ages = np.maximum(ages, flight)
    days: Numbers = mean(inputs.lead_time_days)
    if isinstance(plan.spares, Repairable):
        days = np.where(units.scheduled, days_away(inputs.early_depot_visit), days_away(inputs.depot_visit))
    running = float(np.mean(ages * ratio)) or float(np.mean(units.work_hours)) or 1.0
    away = np.minimum(days * HOURS_PER_DAY, calendar.end_hours)
    return float(np.mean(units.replaced * away)) / running


def stocked_parts(project: Project, strategy: Strategy) -> list[Part]:
    """In the order of their identifiers, so that the order of the list changes no answer."""
    calendar, (loads, shares) = Calendar(project.operations.life_years), _levels_of_use(project)
    pilot, overrun = project.model_copy(update={"simulation": Simulation()}), mean_input(strategy, "investment_factor")
    parts = []
    for component in sorted(project.components, key=lambda one: one.id):
        plan = Plan.of(component, strategy)
        if not isinstance(plan.spares, AsNeeded):
            price = mean_input(component, "unit_cost") + overrun * mean_input(plan.policy.investment, "per_unit")
            pipelines = loads * component.quantity * _pipeline_of_a_socket(pilot, plan, calendar)
            runs_on = getattr(plan.policy, "wait_for_spare", False)
            parts.append(Part(component, plan.spares, price, pipelines, shares, project.operations.assets, runs_on))
    return parts


def analytic_curves(parts: list[Part], availability: float) -> list[Curve]:
    return [part.curve(part.chances(availability)) for part in parts]
