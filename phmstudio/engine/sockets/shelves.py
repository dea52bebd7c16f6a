"""Each independent socket has its own inventory of spares."""

import numpy as np

from phmstudio.engine.accounts.ledger import Ledger, Purchases
from phmstudio.engine.common.arrays import Floats, Integers, Numbers, broadcast, is_zero
from phmstudio.engine.sampling.distributions import Fixed
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.model.inputs.spares import Inventory
from phmstudio.model.project import HOURS_PER_DAY


def most_open_orders(rules: Inventory) -> int:
    """Return the most orders that can be unopened. The stock position never passes reorder point + order quantity."""
    return (rules.reorder_at + 1) // rules.order_quantity + 1


def lead_hours(inputs: Inputs, lanes: Lanes, order: Integers) -> Numbers:
    """Return the hours from each order until its units can be used."""
    hours, spares = lanes.draw(inputs.lead_time_days, "lead time", order) * HOURS_PER_DAY, inputs.plan.spares
    return hours + spares.receipt_hours if isinstance(spares, Inventory) and spares.receipt_hours else hours


def placed_orders(
    inputs: Inputs, rules: Inventory, lanes: Lanes, order: Integers, hours: Floats, opening: bool
) -> Purchases:
    delay = lanes.draw(inputs.payment_delay_days, "payment delay", order)
    paid = hours if is_zero(delay) else hours + broadcast(delay, len(hours)) * HOURS_PER_DAY
    return Purchases(lanes, rules.order_quantity, hours, hours + lead_hours(inputs, lanes, order), paid, opening)


class Shelves:
    """Orders wait in a ring until a demand opens them; only then does it matter whether they have arrived."""

    def __init__(self, inputs: Inputs, rules: Inventory, lanes: Lanes, ledger: Ledger) -> None:
        self._inputs, self._rules, self._lanes, self._ledger = inputs, rules, lanes, ledger
        self._slots = most_open_orders(rules)
        self._deliveries = np.full((self._slots, len(lanes)), np.inf)
        self._placed = np.zeros(len(lanes), np.int64)
        self._opened = np.zeros(len(lanes), np.int64)
        self._loose = np.full(len(lanes), rules.initial)  # units left of the initial stock or the last order opened
        self._position = np.full(len(lanes), rules.initial)  # on hand + on order − waiting

        start = np.zeros(len(lanes))
        if rules.initial:
            ledger.record_purchases(
                Purchases(lanes, rules.initial, start, start, start, opening=True, owned=inputs.owned_spares)
            )
        for _ in range((rules.reorder_at - rules.initial) // rules.order_quantity + 1):
            self._order(lanes.number, start, opening=True)

    def take(self, lane: Integers, hours: Floats) -> tuple[Integers, Floats]:
        """Take a spare in each lane. Return the positions in `lane` that may have to wait, and their waits."""
        self._position[lane] = position = self._position.take(lane) - 1
        low = np.flatnonzero(position <= self._rules.reorder_at)
        if len(low):
            self._order(lane.take(low), hours.take(low))
        self._loose[lane] = loose = self._loose.take(lane) - 1
        empty = np.flatnonzero(loose < 0)
        return empty, np.maximum(self._open_next(lane.take(empty)) - hours.take(empty), 0)

    def _cells(self, order: Integers, lane: Integers) -> Integers:
        return (order - order // self._slots * self._slots) * len(self._lanes) + lane

    def _order(self, lane: Integers, hours: Floats, opening: bool = False) -> None:
        lanes, order = self._lanes.at(lane), self._placed.take(lane)
        purchases = placed_orders(self._inputs, self._rules, lanes, order, hours, opening)
        self._deliveries.ravel()[self._cells(order, lane)] = purchases.delivered_hours
        self._placed[lane] = order + 1
        self._position[lane] += self._rules.order_quantity
        self._ledger.record_purchases(purchases)

    def _open_next(self, lane: Integers) -> Floats:
        deliveries, order = self._deliveries.ravel(), self._opened.take(lane)
        oldest = earliest = self._cells(order, lane)
        if self._slots > 1 and not isinstance(self._inputs.lead_time_days, Fixed):
            # Scattered lead times let a later order overtake an earlier one.
            earliest = self._deliveries[:, lane].argmin(axis=0) * len(self._lanes) + lane
        delivered = deliveries.take(earliest)
        deliveries[earliest] = deliveries.take(oldest)
        deliveries[oldest] = np.inf
        self._opened[lane] = order + 1
        self._loose[lane] = self._rules.order_quantity - 1
        return delivered
