"""One store of spares for each component, served first come, first served."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from phmstudio.engine.common.compilable import allocate, part, record
from phmstudio.engine.loop.buffer import Buffer
from phmstudio.engine.loop.clock import Clock
from phmstudio.engine.loop.counters import Counter, Counters
from phmstudio.engine.loop.entities import Job, Line, Socket, Stage
from phmstudio.engine.loop.records import Records
from phmstudio.engine.loop.timers import Event, Timer, Timers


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


@record
class Store:
    number: int  # its component's
    supply: Supply
    order_table: int
    supply_hours_stream: int
    early_supply_hours_stream: int  # for a unit that goes to the depot before it has failed
    initial: int
    reorder_at: int
    order_quantity: int
    on_hand: int
    promised: int  # to jobs that have yet to ask, as they await a landing or a delay
    position: int  # on hand + on order − waiting − claimed ahead
    orders: int  # placed so far
    waiting: Line


@record
class Delivery:
    store: Store
    timer: Timer
    next_unused: Delivery


@part
class Stores:
    def __init__(
        self,
        clock: Clock,
        timers: Timers,
        counters: Counters,
        buffer: Buffer,
        records: Records,
        by_component: Sequence[StoreSettings],
        most_deliveries: int,
    ) -> None:
        self._clock = clock
        self._timers = timers
        self._counters = counters
        self._buffer = buffer
        self._records = records
        self._stores = allocate(Store, len(by_component))
        self._lines = allocate(Line, len(by_component))
        for number in range(len(by_component)):
            store, settings = self._stores[number], by_component[number]
            store.number = number
            store.supply = settings.supply
            store.order_table = settings.order_table
            store.supply_hours_stream = settings.supply_hours_stream
            store.early_supply_hours_stream = settings.early_supply_hours_stream
            store.initial = settings.initial
            store.reorder_at = settings.reorder_at
            store.order_quantity = settings.order_quantity
            store.waiting = self._lines[number]
        self._deliveries = allocate(Delivery, most_deliveries + 1)  # the last only ends the chain of unused ones
        for number in range(most_deliveries):
            self._deliveries[number].timer = timers.issue(Event.DELIVERY, number)
        self._unused: Delivery = self._deliveries[0]

    def start(self) -> None:
        self._unused = self._deliveries[0]
        for number in range(1, len(self._deliveries)):
            self._deliveries[number - 1].next_unused = self._deliveries[number]
        for store in self._stores:
            store.on_hand = store.position = store.initial
            store.orders = store.promised = 0
            store.waiting.first = None
            self._reorder(store, True)

    def store_of(self, socket: Socket) -> Store:
        return self._stores[socket.component.position]

    def _order(self, store: Store, is_opening: bool, is_early: bool) -> None:
        delivery = self._unused
        self._unused = delivery.next_unused
        delivery.store = store
        delivery.timer.rank = store.number
        stream = store.early_supply_hours_stream if is_early else store.supply_hours_stream
        hours = self._buffer.draw(stream, 0, store.orders)
        self._timers.set(delivery.timer, self._clock.now + hours)
        self._records.write_order(store.order_table, store.orders, is_opening, is_early)
        store.orders += 1
        store.position += store.order_quantity

    def _reorder(self, store: Store, is_opening: bool) -> None:
        while store.supply == Supply.INVENTORY and store.position <= store.reorder_at:
            self._order(store, is_opening, False)

    def claim(self, socket: Socket) -> None:
        """Counts a socket's next demand against the stock position now. If the unit is repaired, the claim stands."""
        if not socket.spare_is_claimed:
            socket.spare_is_claimed = True
            store = self.store_of(socket)
            store.position -= 1
            self._reorder(store, False)

    def drop_claim(self, socket: Socket) -> None:
        """As its asset retires."""
        self.store_of(socket).position += int(socket.spare_is_claimed)
        socket.spare_is_claimed = False

    def drop_demand(self, job: Job) -> None:
        """Of a replacement whose asset retires. A spare that is already in hand goes with the asset."""
        store = self.store_of(job.socket)
        if not job.has_asked:
            store.promised -= 1
        elif job.stage == Stage.AWAITING_SPARE:
            store.waiting.withdraw(job)
            store.position += 1
            job.has_asked = False

    def promise(self, socket: Socket) -> None:
        """Keeps a spare from work that could wait, until this socket's job asks for it."""
        self.store_of(socket).promised += 1

    def has_free_spare(self, socket: Socket) -> bool:
        store = self.store_of(socket)
        return store.supply == Supply.AS_NEEDED or store.on_hand > store.promised

    def ask(self, job: Job) -> bool:
        """For the spare that it was promised. Returns whether it got one; if not, it has joined the line."""
        store = self.store_of(job.socket)
        store.promised -= 1
        self._counters.add(Counter.DEMANDS, 1.0)
        if store.supply == Supply.AS_NEEDED:
            return True
        self.claim(job.socket)
        job.socket.spare_is_claimed = False
        if store.supply == Supply.REPAIRABLE:
            self._order(store, False, not job.is_failure())  # the removed unit goes to the depot
        if store.on_hand > 0:
            store.on_hand -= 1
            return True
        store.waiting.join(job)
        return False

    def receive(self, delivery_number: int) -> Store:
        delivery = self._deliveries[delivery_number]
        delivery.next_unused = self._unused
        self._unused = delivery
        delivery.store.on_hand += delivery.store.order_quantity
        return delivery.store

    def serve_next(self, store: Store) -> Job | None:
        """Gives a spare to the first job in line, if it can, and returns that job."""
        job = store.waiting.first
        if job is None or store.on_hand == 0:
            return None
        store.on_hand -= 1
        store.waiting.leave(job, None)
        return job
