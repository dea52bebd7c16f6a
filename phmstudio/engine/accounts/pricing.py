"""This module turns what the ledger records into present values."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from phmstudio.engine.accounts.dated import DatedCost, Handover
from phmstudio.engine.accounts.ledger import LostSorties, Outages, Purchases
from phmstudio.engine.common.arrays import Floats, Integers, Numbers, broadcast, is_zero, pick
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.inputs.spares import AsNeeded, Inventory
from phmstudio.model.project import HOURS_PER_YEAR


class OutageCosts(NamedTuple):
    working: Numbers
    waiting: Numbers
    repairs: Numbers
    crew_waiting: Numbers
    delay: Numbers
    events: Numbers
    consequences: Numbers


class UnitCosts(NamedTuple):
    parts: Numbers
    investment: Numbers


def _times(amount: Numbers, factor: Numbers) -> Numbers:
    return 0.0 if is_zero(amount) else amount * factor


class Pricing:
    def __init__(self, inputs: Inputs, handover: Handover | None = None) -> None:
        self._inputs, self._handover = inputs, handover
        self._decay: Numbers = -np.log1p(inputs.discount_rate)

    def discount(self, history: Integers, hours: Floats) -> Numbers:
        """Return the factor that brings a cost at each of these times to its present value."""
        if is_zero(self._decay):
            return 1.0
        if self._inputs.whole_year_discounting:
            years = hours + INSTANT_HOURS
            years *= 1 / HOURS_PER_YEAR
            np.floor(years, out=years)
        else:
            years = hours * (1 / HOURS_PER_YEAR)
        decay = pick(self._decay, history)
        exponent = years * decay if isinstance(decay, np.ndarray) else np.multiply(years, decay, out=years)
        return np.exp(exponent, out=exponent)

    def outages(self, outages: Outages) -> OutageCosts:
        factor = self.discount(outages.lanes.history, outages.start_hours)
        rate = _times(outages.downtime_cost_per_hour, factor)
        wait, spares = outages.wait_hours, self._inputs.plan.spares
        if not is_zero(wait) and isinstance(spares, Inventory) and spares.grounded_after_hours is not None:
            before = (
                wait - outages.fleet.grounded_hours if outages.fleet else np.minimum(wait, spares.grounded_after_hours)
            )
            wait = before + (wait - before) * spares.grounded_cost_fraction
        working, fleet = _times(rate, outages.work_hours), outages.fleet
        return OutageCosts(
            working if is_zero(outages.own_cost) else working + outages.own_cost * factor,
            _times(wait, rate),
            _times(outages.repair_cost, factor),
            _times(fleet.crew_wait_hours, rate) if fleet else 0.0,
            _times(fleet.delay_hours, rate) if fleet else 0.0,
            _times(outages.event_cost, factor),
            _times(outages.consequence_cost, factor),
        )

    def own_cost(self, outages: Outages) -> Numbers:
        """Return the price of each false alarm, inspection or visit. It is cash, unlike the hours that they take."""
        if is_zero(outages.own_cost):
            return 0.0
        return outages.own_cost * self.discount(outages.lanes.history, outages.start_hours)

    def downtime(self, outages: Outages, costs: OutageCosts) -> Numbers:
        """Return the part of these costs that is for hours down. The price of a check or a visit itself is not."""
        return costs.working - self.own_cost(outages) + costs.waiting + costs.crew_waiting + costs.delay

    def later_downtime(
        self, outages: Outages, costs: OutageCosts, ends: Floats
    ) -> Iterator[tuple[Integers, Integers, Floats]]:
        """Yield the outages that run past a period's end, that period from 0, and the cost of their later hours.

        In service, the first period pays for jobs that were open on day 0. It must then not pay for the future of its
        own jobs too, or it would look dearer than the rest. A new fleet's costs stay in the period of their job.
        """
        if not outages.fleet or self._inputs.project.operations.start == "new":
            return
        hours = outages.work_hours + outages.wait_hours + outages.fleet.crew_wait_hours + outages.fleet.delay_hours
        stop, inner = (
            outages.start_hours + hours,
            np.append(ends[ends < self._inputs.calendar.last_start_hours], np.inf),
        )
        period = np.searchsorted(inner, outages.start_hours + INSTANT_HOURS, side="right")
        some = np.flatnonzero(stop > inner.take(period))
        period, cost = period.take(some), broadcast(self.downtime(outages, costs), len(hours))
        while len(some):
            yield some, period, cost[some] * (stop[some] - inner[period]) / hours[some]
            goes_on = stop[some] > inner[period + 1]
            some, period = some[goes_on], period[goes_on] + 1

    def lost_sorties(self, sorties: LostSorties) -> Floats:
        return sorties.count * sorties.cost_of_each * self.discount(sorties.lanes.history, sorties.hours)

    def _per_unit(self, history: Integers, hours: Floats) -> Numbers:
        """Return the price of the monitoring hardware that comes with a unit ordered then."""
        own = pick(self._inputs.per_unit, history)
        if self._handover is None:
            return own
        return np.where(
            hours < self._handover.hours - INSTANT_HOURS, pick(self._handover.former.per_unit, history), own
        )

    def purchases(self, purchases: Purchases) -> UnitCosts:
        history = purchases.lanes.history
        units = purchases.units * self.discount(history, purchases.paid_hours)
        if purchases.depot_cost is not None:
            return UnitCosts(units * purchases.depot_cost, 0.0)
        monitors = _times(self._per_unit(history, purchases.placed_hours), units)
        if purchases.owned:
            units = units * max(1 - purchases.owned / purchases.units, 0.0)
        return UnitCosts(units * pick(self._inputs.unit_cost, history), monitors)

    def dated(self, lanes: Lanes, due: DatedCost) -> Floats:
        """Return a dated cost's present values, a row for each date. There is one column if all lanes agree."""
        return pick(due.amount, lanes.history) * self.discount(lanes.history, due.hours[:, None]) * due.times[:, None]

    def carrying(self, lanes: Lanes, on_hand: Floats) -> Floats:
        """Return the carrying cost at each year's start, from the stock at every point. It includes PHM hardware."""
        calendar, spares = self._inputs.calendar, self._inputs.plan.spares
        hours, charges = calendar.point_hours[calendar.year_starts][:, None], on_hand[calendar.year_starts]
        rate = 0.0 if isinstance(spares, AsNeeded) else spares.carrying_rate
        yearly = rate * (pick(self._inputs.unit_cost, lanes.history) + self._per_unit(lanes.history, hours))
        charges *= calendar.year_shares[:, None] * yearly * self.discount(lanes.history, hours)
        return charges

    def retrofit(self, lanes: Lanes, spares: Floats, hours: float) -> Floats:
        """Return the cost of fitting monitoring hardware to the spares that are owned as a strategy starts."""
        return spares * pick(self._inputs.per_unit, lanes.history) * self.discount(lanes.history, np.array([hours]))

    def residual_value(self, lanes: Lanes, spares: Floats) -> Floats:
        """Return what these spares are worth at the end of life, as a cost, and so below zero."""
        inputs = self._inputs
        credit = -inputs.project.economics.residual_fraction * pick(inputs.unit_cost + inputs.per_unit, lanes.history)
        return spares * credit * self.discount(lanes.history, inputs.calendar.point_hours[-1:])
