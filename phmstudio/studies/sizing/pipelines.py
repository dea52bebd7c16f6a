"""This module gives each part's curve of expected backorders by formula, for one store or for a depot and its sites.

A part's pipeline is the units that have been asked for and not yet made good by a delivery. With a stock of s, the
backorders are whatever the pipeline holds beyond s. By Palm's theorem it is Poisson, with a mean of the rate of demand
times the mean time to resupply.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers, Numbers
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.special import scipy_special
from phmstudio.engine.policies.removals import draw_removals, rule_for
from phmstudio.engine.sampling.distributions import Distribution
from phmstudio.engine.sampling.inputs import DepotVisit, Inputs
from phmstudio.engine.sampling.plans import Plan
from phmstudio.engine.sampling.preview import mean_input
from phmstudio.engine.sampling.usage_periods import usage_periods
from phmstudio.model.fields import Needs
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.fleet import Sorties
from phmstudio.model.inputs.spares import MOST_SPARES, AsNeeded, Inventory, Repairable
from phmstudio.model.project import HOURS_PER_DAY, Project, Simulation, Strategy
from phmstudio.studies.sizing.echelons import Echelons, backorders_at, best_places, with_batches
from phmstudio.studies.sizing.marginal_analysis import BackorderCurve, convex

_PILOT_HISTORIES, _PILOT_UNITS = 64, 32
_MOST_LEVELS = 12
_NEGLIGIBLE = 1e-7  # backorders


def poisson_chances(means: Floats, shares: Floats) -> Floats:
    """Return the chances of 0, 1, 2, … in a pipeline whose mean has each of these values for a share of the time."""
    most = float(means.max())
    counts = np.arange(min(int(most + 7 * math.sqrt(most)) + 9, MOST_SPARES + 1))[:, None]
    special = scipy_special()
    chances: Floats = np.sum(
        np.exp(special.xlogy(counts, means) - means - special.gammaln(counts + 1)) * shares, axis=1
    )
    if len(chances) > MOST_SPARES:
        chances[-1] += max(1 - chances.sum(), 0)
    return chances


def expected_backorders(chances: Floats) -> Floats:
    """Return the expected backorders with 0, 1, 2, … units in stock."""
    beyond = np.append(np.cumsum(chances[:0:-1])[::-1], 0.0)
    return np.cumsum(beyond[::-1])[::-1]


def convex_curve(price: float, backorders: Floats) -> BackorderCurve:
    """Return a convex curve that ends where the backorders become negligible."""
    return BackorderCurve(price, convex(backorders[: int(np.sum(backorders > _NEGLIGIBLE)) + 1]))


@dataclass(frozen=True)
class StockedPart:
    """A `StockedPart` is a component that is stocked, as one strategy uses it."""

    component: Component
    spares: Inventory | Repairable
    price: float  # with any monitoring hardware
    pipelines: Floats  # the mean at each level of the fleet's use, if no asset were ever down
    shares: Floats  # of the support life, at each level
    assets: int
    runs_on: bool  # a planned removal waits for its spare, so the pipeline depends on the stock

    def stocked_with(self, units: int) -> Inventory | Repairable:
        """Return the spares with this stock. An inventory reorders once below it, and keeps its order quantity."""
        rule = {"reorder_at": units - 1} if isinstance(self.spares, Inventory) else {}
        return self.spares.model_copy(update={"initial": units, **rule})

    def after_buying(self, units: int) -> Inventory | Repairable:
        """Return the spares with this many besides those that are owned, which are all kept."""
        owned = self.component.owned_spares
        # An inventory uses up what it holds beyond any need, and does not order it again.
        needed = min(owned, len(self.chances(1))) if isinstance(self.spares, Inventory) else owned
        spares = self.stocked_with(needed + units)
        return spares.model_copy(update={"initial": spares.initial + owned - needed})

    def _curve_of(self, backorders: Floats) -> BackorderCurve:
        """Return the curve against the units that are bought, from the backorders with each whole stock."""
        curve = convex_curve(self.price, backorders).backorders
        return BackorderCurve(self.price, curve[min(self.component.owned_spares, len(curve) - 1) :])

    def chances(self, availability: float) -> Floats:
        """Return the chance of each size of pipeline. An asset that is down wears nothing out."""
        return with_batches(poisson_chances(self.pipelines * availability, self.shares), _batch(self.spares))

    def _stopping_backorders(self, chances: Floats, assets: int) -> Floats:
        """Return, for each stock, only the backorders that keep an asset down."""
        sockets, redundancy_margin = (
            self.component.quantity,
            self.component.quantity - (self.component.required or math.inf),
        )
        if redundancy_margin <= 0:
            return expected_backorders(chances)
        down = _assets_down(len(chances), assets, sockets, int(redundancy_margin))
        return np.convolve(chances[::-1], down)[: len(chances)][::-1]

    def curve(self, chances: Floats) -> BackorderCurve:
        return self._curve_of(self._stopping_backorders(chances, self.assets))

    def by_formula(self, availability: float) -> BackorderCurve:
        return self.curve(self.chances(availability))

    @property
    def ample(self) -> int:
        """Return a stock that no job would wait for."""
        return 2 * len(self.chances(1)) + self.assets * self.component.quantity


@dataclass(frozen=True)
class PartAtSites(StockedPart):
    """A `PartAtSites` still has one number for its stock, as each number of units has its best places."""

    echelons: Echelons
    site_assets: dict[str, int]

    def _site_curve(self, site: int, chances: Floats) -> Floats:
        return self._stopping_backorders(chances, list(self.site_assets.values())[site])

    @cached_property
    def _places(self) -> Integers:
        return best_places(self.echelons, self._site_curve)

    def stocked_with(self, units: int) -> Inventory | Repairable:
        known = min(units, len(self._places) - 1)
        each, odd = divmod(units - known, len(self.site_assets))
        depot, *sites = self._places[known].tolist()
        stocks = {key: sites[at] + (each + 1 if at < odd else each) for at, key in enumerate(self.site_assets)}
        return super().stocked_with(depot).model_copy(update={"at_sites": {key: n for key, n in stocks.items() if n}})

    def by_formula(self, availability: float) -> BackorderCurve:
        return self._curve_of(backorders_at(self._places, self.echelons.busier(availability), self._site_curve))

    @property
    def ample(self) -> int:
        return len(self._places) + super().ample

    def as_seen(self, demands_an_hour: float, away_chances: Floats) -> "PartAtSites":
        return replace(self, echelons=self.echelons.as_seen(demands_an_hour, away_chances))


def _batch(spares: Inventory | Repairable) -> int:
    return spares.order_quantity if isinstance(spares, Inventory) else 1


def _assets_down(count: int, assets: int, sockets: int, redundant: int) -> Floats:
    """Return the assets down with 0, 1, 2, … backorders. Each falls on a working socket of an asset that is up."""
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
    """Return each level of assets in service times their use, and the share of the time at that level."""
    spans = usage_periods(project.operations)
    loads = spans.assets * spans.usage
    groups = np.rint(loads / (loads.max() or 1) * _MOST_LEVELS).astype(np.int64)
    hours, work = np.bincount(groups, spans.hours), np.bincount(groups, spans.hours * loads)
    return work[hours > 0] / hours[hours > 0], hours[hours > 0] / hours.sum()


def site_loads(project: Project) -> tuple[Floats, Floats]:
    """Return the levels of assets times use, with a column for each site, and the share of the time at each."""
    operations, sites = project.operations, [site.id for site in project.fleet.sites] if project.fleet else []
    life, usage = operations.life_years, np.array(operations.usage_by_year or (1.0,))
    dates = [year for group in operations.groups for year in (group.joins_year, group.retires_year or life)]
    edges = np.unique(np.minimum([*range(len(usage)), *dates, life], life))
    starts, years = edges[:-1], np.diff(edges)
    loads = np.zeros((len(starts), len(sites)))
    for group in operations.groups:
        serves = (group.joins_year <= starts) & (starts < (group.retires_year or life))
        loads[:, sites.index(group.site or "")] += group.assets * serves
    loads *= usage[np.minimum(starts.astype(np.int64), len(usage) - 1), None]
    _, levels = np.unique(np.rint(loads / np.maximum(loads.max(axis=0), 1e-9) * 4), axis=0, return_inverse=True)
    spent, work = np.bincount(levels.ravel(), years), np.zeros((levels.max() + 1, len(sites)))
    np.add.at(work, levels.ravel(), loads * years[:, None])
    return work / spent[:, None], spent / life


def _flow_of_a_socket(project: Project, plan: Plan, calendar: Calendar) -> tuple[float, float]:
    """Return a socket's demands an hour, and its mean pipeline.

    They come from a small sample of the units' lives under their policy and tasks, so that all are treated alike.
    """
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
    away = np.minimum(days * HOURS_PER_DAY + getattr(plan.spares, "receipt_hours", 0.0), calendar.end_hours)
    return float(np.mean(units.replaced)) / running, float(np.mean(units.replaced * away)) / running


def _at_sites(project: Project, part: StockedPart, demands: float, pipeline: float) -> PartAtSites:
    """Spread a part over the sites. `demands` and `pipeline` are one asset's, as if the depot made good every unit."""
    assert project.fleet is not None
    spares, sites, (loads, shares) = part.spares, project.fleet.sites, site_loads(project)
    local = spares.local_repair_fraction if isinstance(spares, Repairable) else 0.0
    echelons = Echelons(
        loads * demands,
        shares,
        (1 - local) * pipeline / demands if demands else 0.0,
        local * HOURS_PER_DAY * mean_input(spares, "local_turnaround_days") if local else 0.0,
        (1 - local) * HOURS_PER_DAY * np.array([mean_input(site, "shipping_days") for site in sites]),
        _batch(spares),
    )
    assets = {site.id: sum(one.assets for one in project.operations.groups if one.site == site.id) for site in sites}
    return PartAtSites(**vars(part), echelons=echelons, site_assets=assets)


def stocked_parts(project: Project, strategy: Strategy) -> list[StockedPart]:
    """Return the parts that a strategy stocks, by id, so that the order of the components changes no answer."""
    calendar, (loads, shares) = Calendar(project.operations.life_years), _levels_of_use(project)
    pilot, overrun = project.model_copy(update={"simulation": Simulation()}), mean_input(strategy, "investment_factor")
    parts = []
    for component in sorted(project.components, key=lambda one: one.id):
        plan = Plan.of(component, strategy)
        if not isinstance(plan.spares, AsNeeded):
            price = mean_input(component, "unit_cost") + overrun * mean_input(plan.policy.investment, "per_unit")
            on_duty = component.required or component.quantity
            wearing = on_duty + (component.quantity - on_duty) * component.standby_wear
            demands, pipeline = (wearing * one for one in _flow_of_a_socket(pilot, plan, calendar))
            can_wait = (plan.policy, *(task for task in plan.tasks if task.kind == "inspect" or not task.mandatory))
            runs_on = any(getattr(one, "wait_for_spare", False) for one in can_wait)
            part = StockedPart(
                component, plan.spares, price, loads * pipeline, shares, project.operations.assets, runs_on
            )
            parts.append(_at_sites(project, part, demands, pipeline) if project.has(Needs.SITES) else part)
    return parts


def analytic_curves(parts: list[StockedPart], availability: float) -> list[BackorderCurve]:
    """Return each part's curve by formula, for a fleet with this availability."""
    return [part.by_formula(availability) for part in parts]
