"""This module installs units, and draws their false alarms."""

from __future__ import annotations

from collections.abc import Sequence
from math import log
from typing import NamedTuple

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import Bits, allocate, part, prefetch, record
from phmstudio.engine.common.passes import uniform
from phmstudio.engine.loop.buffer import READ_AHEAD, Buffer
from phmstudio.engine.loop.clock import NEVER, Clock
from phmstudio.engine.loop.entities import NOT_DRAWN, Deferred, InstalledUnit, Job, Remedy, Socket
from phmstudio.engine.loop.equipment import Equipment
from phmstudio.engine.loop.host import Host
from phmstudio.engine.loop.task_states import TaskStates
from phmstudio.engine.sampling.draws import ALARM_BITS
from phmstudio.engine.sampling.limits import EVENTS_BEFORE_JUDGING, MOST_EVENTS


class UnitColumns(NamedTuple):
    """These say where each of a unit's numbers is in its draw. Those that a component does not need are left out."""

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
    hidden_life: int = NOT_DRAWN
    earliest_warning_age: int = NOT_DRAWN
    consequence: int = NOT_DRAWN
    past_stream: int = NOT_DRAWN  # of each first unit: its calendar age, and the age that its last repair left


class Restoration(NamedTuple):
    """These say what a repair in place leaves of a unit's age. See `Work`."""

    unscheduled_share: float
    unscheduled_keeps_earlier: bool
    scheduled_share: float
    scheduled_keeps_earlier: bool


@record
class UnitLayout:
    stream: int
    width: int
    has_rare_columns: bool  # any of those from `until_monitor_fails` to `consequence`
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
    hidden_life: int
    earliest_warning_age: int
    consequence: int
    past_stream: int


@record
class AgeKept:
    unscheduled_share: float
    unscheduled_keeps_earlier: bool
    scheduled_share: float
    scheduled_keeps_earlier: bool


@part
class Units:
    def __init__(
        self,
        clock: Clock,
        host: Host,
        buffer: Buffer,
        equipment: Equipment,
        by_component: Sequence[UnitColumns],
        restorations: Sequence[Restoration],
        alarm_purpose: Bits,
        task_states: TaskStates,
    ) -> None:
        self._clock = clock
        self._host = host
        self._buffer = buffer
        self._equipment = equipment
        self._alarm_purpose = alarm_purpose
        self._task_states = task_states
        self._ages_kept = allocate(AgeKept, len(restorations))
        for number in range(len(restorations)):
            kept, restoration = self._ages_kept[number], restorations[number]
            kept.unscheduled_share, kept.unscheduled_keeps_earlier = restoration[0], restoration[1]
            kept.scheduled_share, kept.scheduled_keeps_earlier = restoration[2], restoration[3]
        self._units = allocate(InstalledUnit, len(equipment.sockets))
        for socket in equipment.sockets:
            socket.unit = self._units[socket.number]
            task_states.attach(socket)
        self._columns = allocate(UnitLayout, len(by_component))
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
            columns.hidden_life = given.hidden_life
            columns.earliest_warning_age, columns.consequence = given.earliest_warning_age, given.consequence
            columns.past_stream = given.past_stream
            columns.logged_run = given.logged_run
            columns.monitored_life = given.monitored_life
            of_monitor = max(columns.until_monitor_fails, columns.until_false_removal, columns.logged_run)
            of_modes = max(columns.hidden_life, columns.earliest_warning_age, columns.consequence)
            columns.has_rare_columns = max(of_monitor, of_modes, columns.false_removal_hours) != NOT_DRAWN

    def install_first(self, socket: Socket) -> None:
        """Install the socket's first unit, which may have a past."""
        columns, unit = self._columns[socket.component.number], socket.unit
        socket.next_draws = socket.end_of_draws = 0
        at = self._find_draws(socket, 0)
        age = self._drawn(at, columns.starting_age, 0.0)
        self._install(socket, 0, at, age)
        unit.fitted_at, unit.idle_age = self._clock.now, age
        if columns.past_stream != NOT_DRAWN:
            past = self._buffer.find(columns.past_stream, socket.lane, 0)
            unit.fitted_at -= self._buffer.numbers[past]
            unit.repaired_age = self._buffer.numbers[past + 1]
        if len(unit.task_states) > 0:
            self._task_states.start(socket, at, age)

    def restate(self, socket: Socket) -> None:
        """Give the socket the unit of stated age, on day 0. If it is awaiting another unit, that one is new."""
        if socket.holds_its_unit():
            self.install_first(socket)
        else:
            socket.unit.number, socket.next_draws = 0, socket.end_of_draws
            self._find_draws(socket, 0)

    def install_next(self, job: Job) -> None:
        """Install the unit that follows a job. One repaired in place counts as the next, with the age it keeps."""
        socket, number = job.socket, job.socket.unit.number + 1
        age = self._age_after_repair(job) if job.remedy == Remedy.REPAIR else 0.0
        self.limit_events(socket, number)
        columns, at = self._columns[socket.component.number], self._find_draws(socket, number)
        if abs(self._drawn(at, columns.starting_age, 0.0) - age) > INSTANT_HOURS:
            at = self._buffer.redraw(columns.stream, socket.lane, number, age)
        self._install(socket, number, at, age)
        if job.remedy != Remedy.REPAIR or not job.is_failure():
            socket.unit.fitted_at = self._clock.now
        if len(socket.unit.task_states) > 0:
            self._task_states.restart(socket, at, age, job.remedy == Remedy.REPAIR and job.is_failure())

    def _age_after_repair(self, job: Job) -> float:
        kept, is_failure = self._ages_kept[job.component.position], job.is_failure()
        keeps_earlier: bool = kept.unscheduled_keeps_earlier if is_failure else kept.scheduled_keeps_earlier
        earlier = job.socket.unit.repaired_age if keeps_earlier else 0.0
        return earlier + (kept.unscheduled_share if is_failure else kept.scheduled_share) * (job.age - earlier)

    def _install(self, socket: Socket, number: int, at: int, age: float) -> None:
        unit = socket.unit
        unit.number = unit.drawn_as = number
        unit.drawn_in_lane, unit.fitted_age, unit.has_hidden_failure = socket.lane, age, False
        unit.repaired_age, unit.found_by = age, None
        self._fit(socket, at, age)

    def change_stream(self, socket: Socket) -> None:
        """Take the socket's next units from the version of its component that it has now."""
        socket.next_draws = socket.end_of_draws

    def follow_change(self, socket: Socket) -> None:
        """Plan the socket's unit again, after its policy or its tasks have changed. It keeps its age and its life."""
        self.change_stream(socket)
        if not socket.holds_its_unit():
            return
        unit, columns = socket.unit, self._columns[socket.component.number]
        at = self._find_draws(socket, unit.number)
        was_moved: bool = unit.drawn_in_lane != socket.lane or unit.drawn_as != unit.number
        if was_moved or abs(self._drawn(at, columns.starting_age, 0.0) - unit.fitted_age) > INSTANT_HOURS:
            at = self._buffer.redraw(columns.stream, unit.drawn_in_lane, unit.drawn_as, unit.fitted_age)
        age = socket.unit_age()
        if socket.component.changes_policy:
            tasks_work = unit.deferred
            self._fit(socket, at, age)
            unit.deferred = tasks_work
        self._task_states.follow_change(socket, at, age)

    def _find_draws(self, socket: Socket, number: int) -> int:
        columns, at = self._columns[socket.component.number], socket.next_draws
        if at == socket.end_of_draws:
            at = self._buffer.find(columns.stream, socket.lane, number)
            socket.end_of_draws = self._buffer.end_of_block(columns.stream, socket.lane)
        socket.next_draws = at + columns.width
        prefetch(self._buffer.numbers[at + READ_AHEAD])
        return at

    def _fit(self, socket: Socket, at: int, age: float) -> None:
        """Give the unit the draws that start at `at`. Its monitor starts to work now."""
        columns, unit = self._columns[socket.component.number], socket.unit
        unit.life = unit.own_life = self._buffer.numbers[at + columns.life]
        unit.unscheduled_hours = self._buffer.numbers[at + columns.unscheduled_hours]
        unit.planned_age = max(self._drawn(at, columns.planned_age, NEVER), age)
        unit.scheduled_hours = self._drawn(at, columns.scheduled_hours, unit.unscheduled_hours)
        unit.replaced_if_unscheduled = self._drawn(at, columns.replaced_if_unscheduled, 1.0) == 1
        unit.replaced_if_scheduled = self._drawn(at, columns.replaced_if_scheduled, 1.0) == 1
        unit.false_removal_age = unit.hidden_life = NEVER
        unit.monitor_fails = unit.failure_is_found = False
        unit.earliest_warning_age, unit.consequence, unit.task_age = -NEVER, 0, NEVER
        if columns.has_rare_columns:
            monitor_life = age + self._drawn(at, columns.until_monitor_fails, NEVER)
            unit.monitor_fails, unit.life = monitor_life < unit.life, min(unit.life, monitor_life)
            unit.hidden_life = self._drawn(at, columns.hidden_life, NEVER)
            unit.own_life = min(unit.own_life, unit.hidden_life)
            unit.false_removal_age = age + self._drawn(at, columns.until_false_removal, NEVER)
            unit.false_removal_hours = self._drawn(at, columns.false_removal_hours, 0.0)
            unit.logged_run = int(self._drawn(at, columns.logged_run, 0.0))
            unit.monitored_life = self._drawn(at, columns.monitored_life, NEVER)
            unit.earliest_warning_age = self._drawn(at, columns.earliest_warning_age, -NEVER)
            unit.consequence = int(self._drawn(at, columns.consequence, 0.0))
        socket.set_age(age)
        unit.awaits_slot = unit.awaits_visit = False
        unit.deferred = Deferred.NOTHING
        unit.alarms_drawn, unit.alarm_age = 0, age
        self.plan_next_false_alarm(socket)

    def _drawn(self, at: int, column: int, otherwise: float) -> float:
        return otherwise if column == NOT_DRAWN else self._buffer.numbers[at + column]

    def plan_next_false_alarm(self, socket: Socket) -> None:
        unit, gap = socket.unit, socket.component.mean_alarm_gap_hours
        if gap == 0:
            unit.alarm_age = NEVER
            return
        number = (unit.number << ALARM_BITS) + unit.alarms_drawn
        unit.alarm_age -= gap * log(uniform(socket.key, self._alarm_purpose, number))
        unit.alarms_drawn += 1

    def limit_events(self, socket: Socket, events: int) -> None:
        """Abandon the run if the socket's pace so far would take it well past the limit on events."""
        if events > EVENTS_BEFORE_JUDGING:
            allowed = EVENTS_BEFORE_JUDGING + 4 * MOST_EVENTS * self._clock.share_done()
            if events > allowed or events > MOST_EVENTS:
                self._host.give_up(socket.component.number)

    def fetch_next_draws(self, socket: Socket) -> None:
        prefetch(self._buffer.numbers[socket.next_draws])

    def fetch_ahead(self, socket_number: int) -> None:
        """Start to fetch a socket and its unit into the processor's cache."""
        prefetch(self._equipment.sockets[socket_number])
        prefetch(self._units[socket_number])
