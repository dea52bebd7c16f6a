"""Installs units, and draws their false alarms."""

from __future__ import annotations

from collections.abc import Sequence
from math import log
from typing import NamedTuple

from phmstudio.engine.common.compilable import Bits, allocate, part, prefetch, record
from phmstudio.engine.common.passes import uniform
from phmstudio.engine.loop.buffer import READ_AHEAD, Buffer
from phmstudio.engine.loop.clock import NEVER, Clock
from phmstudio.engine.loop.entities import Deferred, Socket, Unit
from phmstudio.engine.loop.equipment import Equipment
from phmstudio.engine.loop.host import Host
from phmstudio.engine.sampling.draws import ALARM_BITS
from phmstudio.engine.sampling.limits import EVENTS_BEFORE_JUDGING, MOST_EVENTS

NOT_DRAWN = -1


class UnitColumns(NamedTuple):
    """Where each of a unit's numbers is in its draw. Those that a component does not need are left out."""

    stream: int
    width: int
    life: int
    unscheduled_hours: int
    planned_age: int = NOT_DRAWN
    scheduled_hours: int = NOT_DRAWN
    replaced_if_unscheduled: int = NOT_DRAWN
    replaced_if_scheduled: int = NOT_DRAWN
    starting_age: int = NOT_DRAWN
    until_monitor_fails: int = NOT_DRAWN
    until_false_removal: int = NOT_DRAWN
    false_removal_hours: int = NOT_DRAWN
    logged_run: int = NOT_DRAWN
    monitored_life: int = NOT_DRAWN


@record
class Columns:
    stream: int
    width: int
    has_rare_ones: bool  # of a monitor that fails, pulls good units or replays a log
    life: int
    unscheduled_hours: int
    planned_age: int
    scheduled_hours: int
    replaced_if_unscheduled: int
    replaced_if_scheduled: int
    starting_age: int
    until_monitor_fails: int
    until_false_removal: int
    false_removal_hours: int
    logged_run: int
    monitored_life: int


@part
class Units:
    def __init__(
        self,
        clock: Clock,
        host: Host,
        buffer: Buffer,
        equipment: Equipment,
        by_component: Sequence[UnitColumns],
        alarm_purpose: Bits,
    ) -> None:
        self._clock = clock
        self._host = host
        self._buffer = buffer
        self._equipment = equipment
        self._alarm_purpose = alarm_purpose
        self._units = allocate(Unit, len(equipment.sockets))
        self._columns = allocate(Columns, len(by_component))
        for number in range(len(by_component)):
            columns, given = self._columns[number], by_component[number]
            columns.stream, columns.width = given.stream, given.width
            columns.life = given.life
            columns.unscheduled_hours = given.unscheduled_hours
            columns.planned_age = given.planned_age
            columns.scheduled_hours = given.scheduled_hours
            columns.replaced_if_unscheduled = given.replaced_if_unscheduled
            columns.replaced_if_scheduled = given.replaced_if_scheduled
            columns.starting_age = given.starting_age
            columns.until_monitor_fails = given.until_monitor_fails
            columns.until_false_removal = given.until_false_removal
            columns.false_removal_hours = given.false_removal_hours
            columns.logged_run = given.logged_run
            columns.monitored_life = given.monitored_life
            columns.has_rare_ones = (
                max(columns.until_monitor_fails, columns.until_false_removal, columns.logged_run) != NOT_DRAWN
            )

    def install_first(self, socket: Socket) -> None:
        socket.unit = self._units[socket.number]
        socket.next_draws = socket.end_of_draws = 0
        self._install(socket, 0)

    def install_next(self, socket: Socket) -> None:
        """A unit that is repaired in place is as good as new, and counts as the next."""
        self.limit_events(socket, socket.unit.number + 1)
        self._install(socket, socket.unit.number + 1)

    def _install(self, socket: Socket, number: int) -> None:
        columns, at = self._columns[socket.component.number], self._find_draws(socket, number)
        self._fit(socket, number, at, self._drawn(at, columns.starting_age, 0.0))

    def change_policy(self, socket: Socket) -> None:
        """The socket's component has just changed. A unit that stays keeps its age and life, and gets a new plan."""
        socket.next_draws = socket.end_of_draws
        job, number = socket.job, socket.unit.number
        if job is None or not job.removes_unit():
            at = self._find_draws(socket, number)
            self._fit(socket, number, at, socket.age() if job is None else job.age)

    def _find_draws(self, socket: Socket, number: int) -> int:
        columns, at = self._columns[socket.component.number], socket.next_draws
        if at == socket.end_of_draws:
            at = self._buffer.find(columns.stream, socket.lane, number)
            socket.end_of_draws = self._buffer.end_of_block(columns.stream, socket.lane)
        socket.next_draws = at + columns.width
        prefetch(self._buffer.numbers[at + READ_AHEAD])
        return at

    def _fit(self, socket: Socket, number: int, at: int, age: float) -> None:
        """Its monitor starts to work now."""
        columns, unit = self._columns[socket.component.number], socket.unit
        unit.number = number
        unit.life = unit.own_life = self._buffer.numbers[at + columns.life]
        unit.unscheduled_hours = self._buffer.numbers[at + columns.unscheduled_hours]
        unit.planned_age = max(self._drawn(at, columns.planned_age, NEVER), age)
        unit.scheduled_hours = self._drawn(at, columns.scheduled_hours, unit.unscheduled_hours)
        unit.replaced_if_unscheduled = self._drawn(at, columns.replaced_if_unscheduled, 1.0) == 1
        unit.replaced_if_scheduled = self._drawn(at, columns.replaced_if_scheduled, 1.0) == 1
        unit.false_removal_age = NEVER
        if columns.has_rare_ones:
            unit.life = min(unit.life, age + self._drawn(at, columns.until_monitor_fails, NEVER))
            unit.false_removal_age = age + self._drawn(at, columns.until_false_removal, NEVER)
            unit.false_removal_hours = self._drawn(at, columns.false_removal_hours, 0.0)
            unit.logged_run = int(self._drawn(at, columns.logged_run, 0.0))
            unit.monitored_life = self._drawn(at, columns.monitored_life, NEVER)
        unit.installed_at = socket.asset.operated - age
        unit.awaits_slot = False
        unit.deferred = Deferred.NOTHING
        unit.alarms_drawn = 0
        unit.alarm_age = age
        self.draw_next_alarm(socket)

    def _drawn(self, at: int, column: int, otherwise: float) -> float:
        return otherwise if column == NOT_DRAWN else self._buffer.numbers[at + column]

    def draw_next_alarm(self, socket: Socket) -> None:
        unit, gap = socket.unit, socket.component.mean_alarm_gap_hours
        if gap == 0:
            unit.alarm_age = NEVER
            return
        unit.alarm_age -= gap * log(
            uniform(socket.key, self._alarm_purpose, (unit.number << ALARM_BITS) + unit.alarms_drawn)
        )
        unit.alarms_drawn += 1

    def limit_events(self, socket: Socket, events: int) -> None:
        """Gives up, long before it gets there, on a socket whose pace so far would take it well past the limit."""
        if events > EVENTS_BEFORE_JUDGING:
            allowed = EVENTS_BEFORE_JUDGING + 4 * MOST_EVENTS * self._clock.now / self._clock.end_hours
            if events > allowed or events > MOST_EVENTS:
                self._host.give_up(socket.component.number)

    def fetch_ahead(self, socket_number: int) -> None:
        prefetch(self._equipment.sockets[socket_number])
        prefetch(self._units[socket_number])
