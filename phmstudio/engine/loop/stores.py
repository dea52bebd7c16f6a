"""The stores hold spares, and serve jobs first come, first served.

A component has one central store. In a fleet with sites that is the depot, and each site has a store that it supplies.
"""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from phmstudio.engine.common.compilable import allocate, part, record
from phmstudio.engine.loop.buffer import Buffer
from phmstudio.engine.loop.clock import NEVER, Clock
from phmstudio.engine.loop.counters import Counter, Counters
from phmstudio.engine.loop.entities import Job, JobQueue, Socket, Stage
from phmstudio.engine.loop.records import Records
from phmstudio.engine.loop.timers import Event, Timer, Timers

_SHIPMENT = -1  # from the depot to a site


class Supply(IntEnum):
    AS_NEEDED = 0
    INVENTORY = 1
    REPAIRABLE = 2


class StoreSettings(NamedTuple):
    supply: Supply
    order_table: int
    supply_hours_stream: int = 0
    early_supply_hours_stream: int = 0
    initial: int = 0
    reorder_at: int = 0
    order_quantity: int = 1
    at_sites: Sequence[int] = ()
    local_hours_stream: int = 0  # for each unit removed at a site: the hours to repair it there, or NEVER


@record
class StoreRule:
    """A store is run by one of these during the warm-up, and by another from day 0."""

    supply: Supply
    supply_hours_stream: int
    early_supply_hours_stream: int  # for a unit that goes to the depot before it has failed
    local_hours_stream: int
    initial: int
    reorder_at: int
    order_quantity: int


@record
class Store:
    number: int
    depot: Store | None  # that supplies it, if it is a site's
    site: int  # −1 for the central store
    rule: StoreRule
    order_table: int
    on_hand: int  # below zero if its stock was cut on day 0, until enough units have come
    promised: int  # to jobs that have yet to ask, as they await a landing or a delay
    position: int  # on hand + on order − waiting − claimed ahead
    orders: int  # placed so far
    waiting: JobQueue
    units_removed: int  # at all the sites of a depot
    first_owed: Delivery | None  # to its sites; linked, oldest first
    last_owed: Delivery


@record
class Delivery:
    store: Store
    timer: Timer
    order: int  # its number among the orders or the repairs, or _SHIPMENT
    next_unused: Delivery
    next_owed: Delivery | None


@record
class Route:
    """A route leads from the depot to one site."""

    hours_stream: int
    shipments: int


@part
class Stores:
    """`before_day_0` is by component too. It is the same as `by_component` unless there is a warm-up."""

    def __init__(
        self,
        clock: Clock,
        timers: Timers,
        counters: Counters,
        buffer: Buffer,
        records: Records,
        by_component: Sequence[StoreSettings],
        before_day_0: Sequence[StoreSettings],
        shipping_streams: Sequence[int],
        most_deliveries: int,
    ) -> None:
        self._clock = clock
        self._timers = timers
        self._counters = counters
        self._buffer = buffer
        self._records = records
        self._routes = allocate(Route, len(shipping_streams))
        for site in range(len(shipping_streams)):
            self._routes[site].hours_stream = shipping_streams[site]
        self._per_component: int = 1 + len(shipping_streams)
        self._stores = allocate(Store, len(by_component) * self._per_component)
        self._queues = allocate(JobQueue, len(self._stores))
        self._rules = allocate(StoreRule, 2 * len(self._stores))  # of each store: before day 0, and from then on
        for number in range(len(self._stores)):
            store, position = self._stores[number], number // self._per_component
            store.number, store.site, store.waiting = number, number % self._per_component - 1, self._queues[number]
            store.order_table = by_component[position].order_table
            if store.site >= 0:
                store.depot = self._stores[position * self._per_component]
            for later in range(2):
                rule, given = self._rules[2 * number + later], (by_component if later else before_day_0)[position]
                rule.supply = given.supply
                if store.site >= 0:
                    rule.initial, rule.order_quantity = given.at_sites[store.site] if given.at_sites else 0, 1
                else:
                    rule.initial, rule.reorder_at = given.initial, given.reorder_at
                    rule.order_quantity, rule.local_hours_stream = given.order_quantity, given.local_hours_stream
                    rule.supply_hours_stream = given.supply_hours_stream
                    rule.early_supply_hours_stream = given.early_supply_hours_stream
        self._deliveries = allocate(Delivery, most_deliveries + 1)  # the last only ends the chain of unused ones
        for number in range(most_deliveries):
            self._deliveries[number].timer = timers.issue(Event.DELIVERY, number)
        self._unused: Delivery = self._deliveries[0]

    def start(self) -> None:
        self._unused = self._deliveries[0]
        for number in range(1, len(self._deliveries)):
            self._deliveries[number - 1].next_unused = self._deliveries[number]
        for route in self._routes:
            route.shipments = 0
        for store in self._stores:
            store.rule = self._rules[2 * store.number]
            store.on_hand = store.position = store.rule.initial
            store.orders = store.promised = store.units_removed = 0
            store.first_owed = None
            store.waiting.first = None
            self._reorder(store, True)

    def end_warm_up(self) -> None:
        """Put every store under the strategy's own rule. A pool keeps its queue, and its units that are away.

        A pool that is cut gives up the units last sent to the depot before any that are fit for use.
        """
        cut = 0
        for store in self._stores:
            rule = self._rules[2 * store.number + 1]
            if store.rule.supply == Supply.AS_NEEDED:
                store.position = 0  # claims on it meant nothing
            store.on_hand += rule.initial - store.rule.initial
            store.position += rule.initial - store.rule.initial
            cut += store.rule.initial - rule.initial
            store.rule = rule
            if (store.number + 1) % self._per_component == 0:
                self._give_up_units_away(self._stores[store.number + 1 - self._per_component], cut)
                cut = 0
        for delivery in self._deliveries[0 : len(self._deliveries) - 1]:
            if delivery.timer.is_set and delivery.order != _SHIPMENT:
                hours = self._timers.time_of(delivery.timer)
                self._records.write_unit_away(delivery.store.order_table, hours)
        for store in self._stores:
            self._reorder(store, True)
            self._ship(store)

    def _give_up_units_away(self, depot: Store, count: int) -> None:
        """Give up so many of the units in repair, if there are so many, in place of units from the shelves."""
        for _ in range(count):
            latest: Delivery | None = None
            for delivery in self._deliveries[0 : len(self._deliveries) - 1]:
                is_in_repair: bool = delivery.timer.is_set and delivery.store is depot
                if is_in_repair and (latest is None or delivery.order > latest.order):
                    latest = delivery
            if latest is None:
                return
            self._timers.cancel(latest.timer)
            latest.next_unused = self._unused
            self._unused = latest
            depot.on_hand += 1

    def numbered(self, number: int) -> Store:
        return self._stores[number]

    def count(self) -> int:
        return len(self._stores)

    def store_of(self, socket: Socket) -> Store:
        first = socket.component.position * self._per_component
        return self._stores[first if self._per_component == 1 else first + 1 + socket.asset.site]

    def _expect(self, store: Store, order: int) -> Delivery:
        delivery = self._unused
        self._unused = delivery.next_unused
        delivery.store, delivery.order, delivery.timer.rank = store, order, store.number
        store.position += store.rule.order_quantity
        return delivery

    def _order(self, store: Store, site: int, is_opening: bool, is_early: bool) -> None:
        """Order from the maker or, for a repairable pool, send a unit from this site for repair."""
        stream = store.rule.early_supply_hours_stream if is_early else store.rule.supply_hours_stream
        delivery, hours = self._expect(store, store.orders), self._buffer.draw(stream, 0, store.orders)
        self._timers.set(delivery.timer, self._clock.now + hours)
        self._records.write_order(store.order_table, store.orders, site, hours, is_opening, is_early, False)
        store.orders += 1

    def _reorder(self, store: Store, is_opening: bool) -> None:
        depot = store.depot
        while depot is None and store.rule.supply == Supply.INVENTORY and store.position <= store.rule.reorder_at:
            self._order(store, store.site, is_opening, False)
        while depot is not None and store.rule.supply != Supply.AS_NEEDED and store.position < store.rule.initial:
            self._requisition(depot, self._expect(store, _SHIPMENT))

    def _requisition(self, depot: Store, delivery: Delivery) -> None:
        delivery.next_owed = None
        if depot.first_owed is None:
            depot.first_owed = delivery
        else:
            depot.last_owed.next_owed = delivery
        depot.last_owed = delivery
        depot.position -= 1
        self._reorder(depot, False)
        self._ship(depot)

    def _ship(self, depot: Store) -> None:
        while depot.on_hand > 0 and depot.first_owed is not None:
            delivery = depot.first_owed
            depot.first_owed = delivery.next_owed
            depot.on_hand -= 1
            route = self._routes[delivery.store.site]
            hours = self._buffer.draw(route.hours_stream, 0, route.shipments)
            route.shipments += 1
            self._timers.set(delivery.timer, self._clock.now + hours)

    def _repairs_locally(self, store: Store, is_early: bool) -> bool:
        """Start a repair at the site if it can repair the removed unit, and return whether it can."""
        depot = store.depot
        if depot is None:
            return False
        hours = self._buffer.draw(depot.rule.local_hours_stream, 0, depot.units_removed)
        if hours < NEVER:
            delivery = self._expect(store, depot.units_removed)
            self._timers.set(delivery.timer, self._clock.now + hours)
            self._records.write_order(store.order_table, depot.units_removed, store.site, hours, False, is_early, True)
        depot.units_removed += 1
        return hours < NEVER

    def claim(self, socket: Socket) -> None:
        """Count a socket's next demand against the stock position now. If the unit is repaired, the claim stands."""
        if not socket.spare_is_claimed:
            socket.spare_is_claimed = True
            store = self.store_of(socket)
            store.position -= 1
            self._reorder(store, False)

    def drop_claim(self, socket: Socket) -> None:
        """Give up a socket's claim on a spare."""
        self.store_of(socket).position += int(socket.spare_is_claimed)
        socket.spare_is_claimed = False

    def drop_demand(self, job: Job) -> None:
        """Cancel the demand of a job whose asset retires. A spare that is already in hand goes with the asset."""
        store = self.store_of(job.socket)
        if not job.has_asked:
            store.promised -= 1
        elif job.stage == Stage.AWAITING_SPARE:
            store.waiting.withdraw(job)
            store.position += 1
            job.has_asked = False

    def promise(self, socket: Socket) -> None:
        """Keep a spare from work that could wait, until this socket's job asks for it."""
        self.store_of(socket).promised += 1

    def has_free_spare(self, socket: Socket) -> bool:
        store = self.store_of(socket)
        return store.rule.supply == Supply.AS_NEEDED or store.on_hand > store.promised

    def ask(self, job: Job) -> bool:
        """Take the spare that a job was promised, and return whether there was one. If not, the job joins the queue."""
        store = self.store_of(job.socket)
        store.promised -= 1
        self._counters.add(Counter.DEMANDS, 1.0)
        if store.rule.supply == Supply.AS_NEEDED:
            return True
        if store.rule.supply == Supply.REPAIRABLE and not self._repairs_locally(store, not job.is_failure()):
            self._order(store if store.depot is None else store.depot, store.site, False, not job.is_failure())
        self.claim(job.socket)
        job.socket.spare_is_claimed = False
        if store.on_hand > 0:
            store.on_hand -= 1
            return True
        store.waiting.join(job)
        return False

    def receive(self, delivery_number: int) -> Store:
        """Put a delivery on its shelf, and return that store."""
        delivery = self._deliveries[delivery_number]
        delivery.next_unused = self._unused
        self._unused = delivery
        delivery.store.on_hand += delivery.store.rule.order_quantity
        self._ship(delivery.store)
        return delivery.store

    def serve_next(self, store: Store) -> Job | None:
        """Give a spare to the first job in the queue, if there are both, and return that job."""
        job = store.waiting.first
        if job is None or store.on_hand <= 0:
            return None
        store.on_hand -= 1
        store.waiting.leave(job, None)
        return job
