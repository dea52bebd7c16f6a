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

    def __init__(self, fleet, component, inputs):
        self.fleet, self.component, self.rules, self.inputs = fleet, component, inputs.plan.spares, inputs
        self.shelves = []

    def open_books(self):
        """Pay for the initial spares beyond those that are owned, and for PHM hardware on all. Sell any surplus."""
        accounts, component, price = self.fleet.accounts, self.component, scalar(self.inputs.unit_cost)
        stock, owned = sum(shelf.level for shelf in self.shelves), component.described.owned_spares
        self.buy(SHARED, max(stock - owned, 0), 0)
        accounts.pay(SHARED, component, "investment", min(stock, owned) * component.per_unit, 0)
        surplus_value = max(owned - stock, 0) * price * self.fleet.project.economics.surplus_fraction
        accounts.pay(SHARED, component, "residual_value", -surplus_value, 0)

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

    def __init__(self, fleet, component, inputs):
        super().__init__(fleet, component, inputs)
        self.draws = component.owner.draws(asset=0, socket=0)
        self.shelves = [
            Shelf(site, self.level_at(site), self.level_at(site)) for site in (None, *fleet.project.fleet.sites)
        ]
        self.depot, self.owed = self.shelves[0], []  # the shelves of the sites that have asked it, in that order
        self.orders, self.units_removed = 0, 0
        self.years_counted = math.inf  # until the books are opened

    def level_at(self, site):
        return self.rules.at_sites.get(site.id, 0) if site else self.rules.initial

    def open_books(self):
        super().open_books()
        self.years_counted = 0
        self.reorder()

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
        mine = [job for job in jobs if job.component == self.component and self.shelf_of(job.asset) is shelf]
        return shelf.on_hand > sum(job.needs_spare and job.asked_at is None for job in mine)

    def position(self, shelf):
        assets = [asset for asset in self.fleet.assets if self.shelf_of(asset) is shelf]
        claims = sum(one.ordered_ahead for asset in assets for one in asset.sockets if one.component == self.component)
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
        while shelf.on_hand > 0 and shelf.waiting:
            shelf.on_hand -= 1
            self.fleet.workshop.give_spare(shelf.waiting.pop(0))
        while shelf is self.depot and shelf.on_hand > 0 and self.owed:
            shelf.on_hand -= 1
            self.ship(self.owed.pop(0))

    def ship(self, shelf):
        whole, site, shipments = self.fleet.whole.owner, shelf.site, self.fleet.shipments
        days = whole.distribution(site, "shipping_days", f"{site.id} shipping_days")
        hours = DAY * whole.draws(0).draw(days, f"shipping {site.id}", shipments[site.id])
        shipments[site.id] += 1
        shelf.coming.append(Delivery(self.fleet.now + hours, 1, is_shipment=True))

    def time_after(self, days, purpose):
        return self.fleet.now + DAY * self.draws.draw(days, purpose, self.orders)


class Inventory(Stock):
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
    def change_to(self, inputs):
        """Take up the strategy's rules. A smaller pool first gives up the units last sent to the depot.

        A shelf that must give up more than it has is left below zero, until enough units have come.
        """
        self.rules, self.inputs = inputs.plan.spares, inputs
        too_many = sum(shelf.level - self.level_at(shelf.site) for shelf in self.shelves)
        for shelf in self.shelves:
            shelf.on_hand += self.level_at(shelf.site) - shelf.level
            shelf.level = self.level_at(shelf.site)
        for _ in range(min(too_many, len(self.depot.coming))):
            self.depot.coming.pop()
            self.depot.on_hand += 1
        self.hand_out(self.depot)
        for shelf in self.shelves[1:]:
            self.top_up(shelf)
            self.hand_out(shelf)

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


_STORES = {"as_needed": Store, "inventory": Inventory, "repairable": Repairable}


def own_store(fleet, component):
    store = _STORES[component.spares.kind](fleet, component, component.inputs)
    store.open_books()
    return store


def warm_up_store(fleet, component):
    """Return the baseline's pool if the strategy has one to hand it to. Otherwise spares are never short."""
    if component.baseline_inputs.plan.spares.kind == component.spares.kind == "repairable":
        return Repairable(fleet, component, component.baseline_inputs)
    return Store(fleet, component, component.inputs)


def hand_over(store):
    """Return the store that follows the warm-up's on day 0."""
    fleet, component = store.fleet, store.component
    if isinstance(store, Repairable):
        store.change_to(component.inputs)
        store.open_books()
    else:
        for socket in fleet.sockets():
            socket.ordered_ahead = socket.ordered_ahead and socket.component != component
        store = own_store(fleet, component)
    if isinstance(store, Stock):
        store.take_stock()
    return store
