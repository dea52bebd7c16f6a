"""Turns what the ledger records into present values."""

from typing import NamedTuple

import numpy as np

from phmstudio.engine.accounts.ledger import Outages, Purchases
from phmstudio.engine.common.arrays import Floats, Integers, Numbers, is_zero, pick
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.project import HOURS_PER_YEAR
from phmstudio.model.spares import AsNeeded, Inventory


class OutageCosts(NamedTuple):
    working: Numbers
    waiting: Numbers
    repairs: Numbers
    crew_waiting: Numbers
    delay: Numbers


class UnitCosts(NamedTuple):
    parts: Numbers
    investment: Numbers


def _times(amount: Numbers, factor: Numbers) -> Numbers:
    return 0.0 if is_zero(amount) else amount * factor


class Pricing:
    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self._decay: Numbers = -np.log1p(inputs.discount_rate)

    def discount(self, history: Integers, hours: Floats) -> Numbers:
        if is_zero(self._decay):
            return 1.0
        if self._inputs.whole_year_discounting:
            years = np.floor((hours + INSTANT_HOURS) * (1 / HOURS_PER_YEAR))
        else:
            years = hours * (1 / HOURS_PER_YEAR)
        return np.exp(years * pick(self._decay, history))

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
        )

    def purchases(self, purchases: Purchases) -> UnitCosts:
        history, inputs = purchases.lanes.history, self._inputs
        units = purchases.units * self.discount(history, purchases.paid_hours)
        if purchases.depot_cost is not None:
            return UnitCosts(units * purchases.depot_cost, 0.0)
        monitors = 0.0 if is_zero(inputs.per_unit) else units * pick(inputs.per_unit, history)
        return UnitCosts(units * pick(inputs.unit_cost, history), monitors)

    def installation(self, lanes: Lanes) -> UnitCosts:
        """The first unit, and the investment that is due at the start."""
        inputs = self._inputs
        investment = inputs.non_recurring + inputs.per_socket + inputs.per_unit
        return UnitCosts(pick(inputs.unit_cost, lanes.history), pick(investment, lanes.history))

    def annual(self, lanes: Lanes) -> Floats:
        """A row for each year's end. It has one column if all lanes agree."""
        calendar = self._inputs.calendar
        return self._on_points(lanes, calendar.year_ends, self._inputs.annual)

    def carrying(self, lanes: Lanes, on_hand: Floats) -> Floats:
        """A row for each year's start, from the stock at every point. A spare's price includes its PHM hardware."""
        inputs, starts = self._inputs, self._inputs.calendar.year_starts
        rate = 0.0 if isinstance(inputs.plan.spares, AsNeeded) else inputs.plan.spares.carrying_rate
        charges = on_hand[starts]
        charges *= self._on_points(lanes, starts, rate * (inputs.unit_cost + inputs.per_unit))
        return charges

    def _on_points(self, lanes: Lanes, points: Integers, amount: Numbers) -> Floats:
        """A yearly amount, at one point for each year. A last part-year pays its share."""
        calendar = self._inputs.calendar
        hours = calendar.point_hours[points][:, None]
        return calendar.year_shares[:, None] * pick(amount, lanes.history) * self.discount(lanes.history, hours)
