"""Where spares come from. A component has one store for the whole fleet."""

import math
from dataclasses import dataclass
from functools import partial

from tests.engine.fleet_reference.draws import one
from tests.engine.fleet_reference.events import DAY, INSTANT, YEAR, Event, Turn


@dataclass(eq=False)
class Delivery:
    time: float
    units: int


class Store:
    """Spares as needed, which are never short."""

    def __init__(self, fleet, component):
        self.fleet, self.component, self.rules, self.inputs = fleet, component, component.spares, component.inputs
        self.on_hand = 0
        self.waiting, self.coming = [], []  # jobs, in the order in which they asked; deliveries

    def events(self):
        return []

    def has_spare_for_early_work(self):
        return True

    def order_ahead(self, socket):
        socket.ordered_ahead = True

    def ask(self, job):
        self.buy(1, self.fleet.now)
        self.fleet.workshop.give_spare(job)

    def buy(self, units, paid_at):
        accounts = self.fleet.accounts
        accounts.counts["spares_bought"] += units
        accounts.pay(self.component, "spares", units * one(self.inputs.unit_cost), paid_at)
        accounts.pay(self.component, "investment", units * self.component.per_unit, paid_at)

    def owned(self):
        """On hand, on order or in repair, less those that jobs are waiting for."""
        return max(self.on_hand + sum(delivery.units for delivery in self.coming) - len(self.waiting), 0)

    def grounding(self):
        """After how long a wait for a spare is charged at a share of its rate, and that share."""
        return math.inf, 1


class Shelf(Store):
    """A stock that can run out. Each kind has its own way to `replenish` it."""

    def __init__(self, fleet, component):
        super().__init__(fleet, component)
        self.draws = component.owner.draws(asset=0, socket=0)
        self.on_hand, self.orders, self.years_counted = self.rules.initial, 0, 0
        self.buy(self.rules.initial, 0)

    def events(self):
        place = self.fleet.components.index(self.component)
        yield Event(self.years_counted * YEAR, (Turn.STOCKTAKING, place), self.take_stock)
        for delivery in self.coming:
            yield Event(delivery.time, (Turn.DELIVERY, place), partial(self.receive, delivery))

    def take_stock(self):
        """With the deliveries of this instant, and before its demands."""
        has_started = self.fleet.now >= self.fleet.strategy.starts_year * YEAR - INSTANT
        per_unit = (
            self.component.investment(self.fleet.strategy, "per_unit") if has_started else self.component.per_unit
        )
        arriving = sum(delivery.units for delivery in self.coming if delivery.time <= self.fleet.now + INSTANT)
        value = max(self.on_hand + arriving - len(self.waiting), 0) * (one(self.inputs.unit_cost) + per_unit)
        value *= self.fleet.accounts.share_of_year(self.years_counted)
        self.fleet.accounts.pay(self.component, "carrying", self.rules.carrying_rate * value, self.years_counted * YEAR)
        self.years_counted += 1

    def has_spare_for_early_work(self):
        jobs = [job for job in self.fleet.workshop.jobs() if job.component is self.component]
        return self.on_hand > sum(job.needs_spare and job.asked_at is None for job in jobs)

    def ask(self, job):
        self.waiting.append(job)
        self.replenish(job)
        self.hand_out()

    def receive(self, delivery):
        self.coming.remove(delivery)
        self.on_hand += delivery.units
        self.hand_out()

    def hand_out(self):
        while self.on_hand and self.waiting:
            self.on_hand -= 1
            self.fleet.workshop.give_spare(self.waiting.pop(0))

    def time_after(self, days, purpose):
        return self.fleet.now + DAY * self.draws.draw(days, purpose, self.orders)


class Inventory(Shelf):
    def __init__(self, fleet, component):
        super().__init__(fleet, component)
        self.reorder()

    def order_ahead(self, socket):
        socket.ordered_ahead = True
        self.reorder()

    def replenish(self, job):
        job.socket.ordered_ahead = False
        self.reorder()

    def position(self):
        sockets = [one for asset in self.fleet.assets for one in asset.sockets if one.component is self.component]
        demands = len(self.waiting) + sum(socket.ordered_ahead for socket in sockets)
        return self.on_hand + sum(delivery.units for delivery in self.coming) - demands

    def reorder(self):
        units = self.rules.order_quantity
        while self.position() <= self.rules.reorder_at:
            self.coming.append(Delivery(self.time_after(self.inputs.lead_time_days, "lead time"), units))
            self.buy(units, self.time_after(self.inputs.payment_delay_days, "payment delay"))
            self.orders += 1

    def grounding(self):
        after = self.rules.grounded_after_hours
        return math.inf if after is None else after, self.rules.grounded_cost_fraction


class Repairable(Shelf):
    def replenish(self, job):
        visit = self.inputs.depot_visit if job.is_failure else self.inputs.early_depot_visit
        if self.draws.uniform("condemn", self.orders) < visit.condemn_fraction:
            self.coming.append(Delivery(self.time_after(self.inputs.lead_time_days, "lead time"), 1))
            self.buy(1, self.fleet.now)
        else:
            self.coming.append(Delivery(self.time_after(visit.turnaround_days, "turnaround"), 1))
            cost = self.draws.draw(visit.cost, "depot", self.orders)
            self.fleet.accounts.pay(self.component, "depot_repairs", cost, self.fleet.now)
        self.orders += 1


STORES = {"as_needed": Store, "inventory": Inventory, "repairable": Repairable}
