"""This module supplies spares. A component has a central shelf and, in a fleet with sites, one at each site."""

import math
from dataclasses import dataclass, field
from functools import partial

from tests.engine.fleet_reference.accounts import SHARED
from tests.engine.fleet_reference.draws import scalar
from tests.engine.fleet_reference.events import DAY, INSTANT, YEAR, Event, Priority


@dataclass(eq=False)
class Delivery:
    time: float
    units: int
    is_shipment: bool = False  # from the depot to a site


@dataclass(eq=False)
class Shelf:
    site: object  # None for the central one
    level: int  # at the start, which a site keeps to
    on_hand: int
    waiting: list = field(default_factory=list)  # jobs, in the order in which they asked
    coming: list = field(default_factory=list)


class Store:
    """This store buys spares as needed, and so is never short."""

    def __init__(self, fleet, component):
        self.fleet, self.component, self.rules, self.inputs = fleet, component, component.spares, component.inputs
        self.shelves = []

    def events(self):
        return []

    def has_spare_for_early_work(self, asset):
        return True

    def order_ahead(self, socket):
        socket.ordered_ahead = True

    def ask(self, job):
        self.buy(job.asset.group.site, 1, self.fleet.now)
        self.fleet.workshop.give_spare(job)

    def buy(self, site, units, paid_at):
        accounts = self.fleet.accounts
        accounts.counts["spares_bought"] += units
        accounts.pay(site, self.component, "spares", units * scalar(self.inputs.unit_cost), paid_at)
        accounts.pay(site, self.component, "investment", units * self.component.per_unit, paid_at)

    def all_waiting(self):
        return [job for shelf in self.shelves for job in shelf.waiting]

    def count(self, is_counted):
        """Return the units on the shelves and the chosen ones on their way, less those that jobs are waiting for."""
        coming = sum(delivery.units for shelf in self.shelves for delivery in shelf.coming if is_counted(delivery))
        return max(sum(shelf.on_hand for shelf in self.shelves) + coming - len(self.all_waiting()), 0)

    def owned(self):
        return self.count(lambda delivery: True)

    def grounding(self):
        """Return the hours after which a wait for a spare is charged at a share of its rate, and that share."""
        return math.inf, 1


class Stock(Store):
    """A stock can run out. Each kind is refilled in its own way, by `reorder` or `send_away`."""

    def __init__(self, fleet, component):
        super().__init__(fleet, component)
        self.draws = component.owner.draws(asset=0, socket=0)
        levels = [
            (None, self.rules.initial),
            *((one, self.rules.at_sites.get(one.id, 0)) for one in fleet.project.fleet.sites),
        ]
        self.shelves = [Shelf(site, level, level) for site, level in levels]
        self.depot, self.owed = self.shelves[0], []  # the shelves of the sites that have asked it, in that order
        self.orders, self.years_counted, self.units_removed = 0, 0, 0
        self.buy(SHARED, sum(level for _, level in levels), 0)

    def shelf_of(self, asset):
        return next((shelf for shelf in self.shelves[1:] if shelf.site.id == asset.group.site), self.depot)

    def queue_of(self, asset):
        return self.shelf_of(asset).waiting

    def events(self):
        place = self.fleet.components.index(self.component)
        yield Event(self.years_counted * YEAR, (Priority.STOCKTAKING, place), self.take_stock)
        for at, shelf in enumerate(self.shelves):
            for delivery in shelf.coming:
                yield Event(delivery.time, (Priority.DELIVERY, place, at), partial(self.receive, shelf, delivery))

    def take_stock(self):
        """Pay to carry the stock, counted after this instant's deliveries and before its demands. Shipments count."""
        fleet = self.fleet
        has_started = fleet.now >= fleet.strategy.starts_year * YEAR - INSTANT
        per_unit = self.component.investment(fleet.strategy, "per_unit") if has_started else self.component.per_unit
        units = self.count(lambda delivery: delivery.is_shipment or delivery.time <= fleet.now + INSTANT)
        value = units * (scalar(self.inputs.unit_cost) + per_unit) * fleet.accounts.share_of_year(self.years_counted)
        carrying = self.rules.carrying_rate * value
        fleet.accounts.pay(SHARED, self.component, "carrying", carrying, self.years_counted * YEAR)
        self.years_counted += 1

    def has_spare_for_early_work(self, asset):
        shelf, jobs = self.shelf_of(asset), self.fleet.workshop.jobs()
        mine = [job for job in jobs if job.component is self.component and self.shelf_of(job.asset) is shelf]
        return shelf.on_hand > sum(job.needs_spare and job.asked_at is None for job in mine)

    def position(self, shelf):
        assets = [asset for asset in self.fleet.assets if self.shelf_of(asset) is shelf]
        claims = sum(one.ordered_ahead for asset in assets for one in asset.sockets if one.component is self.component)
        owed = -len(self.owed) if shelf is self.depot else self.owed.count(shelf)
        return shelf.on_hand + sum(delivery.units for delivery in shelf.coming) + owed - len(shelf.waiting) - claims

    def order_ahead(self, socket):
        if not socket.ordered_ahead:
            socket.ordered_ahead = True
            self.top_up(self.shelf_of(socket.asset))

    def ask(self, job):
        shelf, was_claimed = self.shelf_of(job.asset), job.socket.ordered_ahead
        self.send_away(job, shelf)
        job.socket.ordered_ahead = False
        shelf.waiting.append(job)
        if not was_claimed:
            self.top_up(shelf)
        self.hand_out(shelf)

    def cancel_demand(self, job):
        """Take a job out of its queue as its asset retires, and refund what its site paid for the spare."""
        self.queue_of(job.asset).remove(job)
        self.fleet.accounts.move_to_site(job.asset.group.site, -job.spare_price)

    def send_away(self, job, shelf):
        """Send the removed unit for repair, if this kind of stock does so."""

    def reorder(self):
        """Order for the central shelf, if this kind of stock does so."""

    def top_up(self, shelf):
        while shelf is not self.depot and self.position(shelf) < shelf.level:
            self.owed.append(shelf)
            self.reorder()
            self.hand_out(self.depot)
        self.reorder()

    def receive(self, shelf, delivery):
        shelf.coming.remove(delivery)
        shelf.on_hand += delivery.units
        self.hand_out(shelf)

    def hand_out(self, shelf):
        while shelf.on_hand and shelf.waiting:
            shelf.on_hand -= 1
            self.fleet.workshop.give_spare(shelf.waiting.pop(0))
        while shelf is self.depot and shelf.on_hand and self.owed:
            shelf.on_hand -= 1
            self.ship(self.owed.pop(0))

    def ship(self, shelf):
        whole, site, shipments = self.fleet.whole.owner, shelf.site, self.fleet.accounts.counts
        days = whole.distribution(site, "shipping_days", f"{site.id} shipping_days")
        hours = DAY * whole.draws(0).draw(days, f"shipping {site.id}", shipments["shipped to", site.id])
        shipments["shipped to", site.id] += 1
        shelf.coming.append(Delivery(self.fleet.now + hours, 1, is_shipment=True))

    def time_after(self, days, purpose):
        return self.fleet.now + DAY * self.draws.draw(days, purpose, self.orders)


class Inventory(Stock):
    def __init__(self, fleet, component):
        super().__init__(fleet, component)
        self.reorder()

    def ask(self, job):
        accounts, price = self.fleet.accounts, scalar(self.inputs.unit_cost) + self.component.per_unit
        job.spare_price = accounts.present_value(price, self.fleet.now)
        accounts.move_to_site(job.asset.group.site, job.spare_price)
        super().ask(job)

    def reorder(self):
        units = self.rules.order_quantity
        while self.position(self.depot) <= self.rules.reorder_at:
            usable = self.time_after(self.inputs.lead_time_days, "lead time") + self.rules.receipt_hours
            self.depot.coming.append(Delivery(usable, units))
            self.buy(SHARED, units, self.time_after(self.inputs.payment_delay_days, "payment delay"))
            self.orders += 1

    def grounding(self):
        after = self.rules.grounded_after_hours
        return math.inf if after is None else after, self.rules.grounded_cost_fraction


class Repairable(Stock):
    def send_away(self, job, shelf):
        visit, now = self.inputs.depot_visit if job.is_failure else self.inputs.early_depot_visit, self.fleet.now
        number, self.units_removed = self.units_removed, self.units_removed + 1
        pay_for_repair = partial(self.fleet.accounts.pay, job.asset.group.site, self.component, "depot_repairs")
        if self.draws.uniform("local repair", number) < self.rules.local_repair_fraction:
            days = self.draws.draw(self.inputs.local_turnaround_days, "local turnaround", number)
            shelf.coming.append(Delivery(now + DAY * days, 1))
            pay_for_repair(self.draws.draw(visit.cost, "local cost", number), now)
            return
        if self.draws.uniform("condemn", self.orders) < visit.condemn_fraction:
            self.depot.coming.append(Delivery(self.time_after(self.inputs.lead_time_days, "lead time"), 1))
            self.buy(job.asset.group.site, 1, now)
        else:
            self.depot.coming.append(Delivery(self.time_after(visit.turnaround_days, "turnaround"), 1))
            pay_for_repair(self.draws.draw(visit.cost, "depot", self.orders), now)
        self.orders += 1


STORES = {"as_needed": Store, "inventory": Inventory, "repairable": Repairable}
