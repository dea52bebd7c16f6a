"""One pool of spares for each component, served first come, first served."""

from phmstudio.engine.loop.assets import Assets
from phmstudio.engine.loop.codes import (
    AS_NEEDED,
    BOOKS,
    DEMANDS,
    INITIAL,
    INVENTORY,
    NOBODY,
    ORDER_QUANTITY,
    ORDERS,
    REORDER_AT,
    REPAIRABLE,
    SETTINGS,
    STREAMS,
    SUPPLY,
    SUPPLY_HOURS,
    Wholes,
)


class Pools(Assets):
    on_hand: Wholes  # by component, like the tables below
    promised: Wholes  # to failed units that have yet to ask, as they await a landing or a delay
    position: Wholes  # on hand + on order − waiting − claimed ahead
    orders: Wholes
    first_waiting: Wholes
    last_waiting: Wholes
    next_in_line: Wholes  # by socket: behind it in the line for a spare, or for a crew
    claimed: Wholes  # by socket: its next spare has been ordered ahead

    # The lowest timers are deliveries, so that a spare that arrives as it is needed is not waited for.
    deliveries: int
    delivery_of: Wholes  # the component, by timer
    idle_timers: Wholes
    idle_count: int

    def reset_pools(self) -> None:
        self.idle_count = self.deliveries
        for timer in range(self.deliveries):
            self.idle_timers[timer] = self.deliveries - 1 - timer
        for component in range(self.components):
            self.on_hand[component] = self.position[component] = int(self.settings[component * SETTINGS + INITIAL])
            self.orders[component] = self.promised[component] = 0
            self.first_waiting[component] = NOBODY
            self._reorder(component, True)

    def _order(self, component: int, opening: bool) -> None:
        number = self.orders[component]
        self.orders[component] += 1
        self.position[component] += int(self.settings[component * SETTINGS + ORDER_QUANTITY])
        self.idle_count -= 1
        timer = self.idle_timers[self.idle_count]
        self.delivery_of[timer] = component
        self.timers.set(timer, self.now + self.tape.draw(component * STREAMS + SUPPLY_HOURS, 0, number))
        self.tape.write_four(component * BOOKS + ORDERS, self.tape.history, number, self.now, 1.0 if opening else 0.0)

    def _reorder(self, component: int, opening: bool) -> None:
        if self.settings[component * SETTINGS + SUPPLY] == INVENTORY:
            while self.position[component] <= self.settings[component * SETTINGS + REORDER_AT]:
                self._order(component, opening)

    def claim(self, socket: int) -> None:
        """Counts a socket's next demand against the stock position now. If the unit is repaired, the claim stands."""
        if not self.claimed[socket]:
            self.claimed[socket] = 1
            self.position[self.component_of[socket]] -= 1
            self._reorder(self.component_of[socket], False)

    def has_spare(self, socket: int) -> bool:
        component = self.component_of[socket]
        return self.setting(socket, SUPPLY) == AS_NEEDED or self.on_hand[component] > self.promised[component]

    def take_spare(self, socket: int) -> bool:
        """Takes one, or else joins the line."""
        component = self.component_of[socket]
        self.count(DEMANDS, 1.0)
        if self.setting(socket, SUPPLY) == AS_NEEDED:
            return True
        self.claim(socket)
        self.claimed[socket] = 0
        if self.setting(socket, SUPPLY) == REPAIRABLE:
            self._order(component, False)  # the removed unit goes to the depot
        if self.on_hand[component] > 0:
            self.on_hand[component] -= 1
            return True
        self.next_in_line[socket] = NOBODY
        if self.first_waiting[component] == NOBODY:
            self.first_waiting[component] = socket
        else:
            self.next_in_line[self.last_waiting[component]] = socket
        self.last_waiting[component] = socket
        return False

    def receive(self, timer: int) -> int:
        """Shelves a delivery, and returns its component."""
        component = self.delivery_of[timer]
        self.idle_timers[self.idle_count] = timer
        self.idle_count += 1
        self.on_hand[component] += int(self.settings[component * SETTINGS + ORDER_QUANTITY])
        return component

    def serve(self, component: int) -> int:
        """Gives a spare to the first socket in line, if it can, and returns that socket."""
        socket = self.first_waiting[component]
        if socket == NOBODY or self.on_hand[component] == 0:
            return NOBODY
        self.on_hand[component] -= 1
        self.first_waiting[component] = self.next_in_line[socket]
        return socket
