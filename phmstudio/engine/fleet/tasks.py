"""This module carries out the tasks that are due on a unit, and wakes the loop for those that go by the calendar.

`flight_hours` is the length of the next flight, and `hours_ahead` the time until it lands. Both are 0 where no flight
is being planned. A mandatory task is done early, if it would otherwise fall due in that flight.
"""

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import part, routine
from phmstudio.engine.fleet.monitors import Monitors
from phmstudio.engine.loop.clock import NEVER, Clock
from phmstudio.engine.loop.entities import NO_VISIT, POLICY_SLOT, Asset, Deferred, InstalledUnit, Socket, TaskRule
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.loop.timers import Timers


@routine
def is_needless(unit: InstalledUnit, task: TaskRule) -> bool:
    """Return whether the task is an inspection that nothing requires, of a unit whose defect is already known."""
    return unit.found_by is not None and task.inspects and not task.is_mandatory


@part
class Tasks:
    """`are_listed` is whether the project has tasks or visits of its own, besides what its policies call for."""

    def __init__(self, clock: Clock, timers: Timers, jobs: Jobs, monitors: Monitors, are_listed: bool) -> None:
        self._clock = clock
        self._timers = timers
        self._jobs = jobs
        self.monitors = monitors
        self.are_listed = are_listed

    def wake_at(self, asset: Asset, date: float) -> None:
        """Wake the asset by this date. It is attended to only if something is still due then."""
        if date < self._clock.end_hours and not (
            asset.date_timer.is_set and self._timers.time_of(asset.date_timer) <= date
        ):
            self._timers.set(asset.date_timer, max(date, self._clock.now))  # an overdue one does not jump the line

    def look_over(self, asset: Asset) -> None:
        """Have the asset attended to in this instant, as what its work waits for may have changed."""
        asset.must_be_looked_over = True
        self.wake_at(asset, self._clock.now)

    def has_date_due(self, socket: Socket) -> bool:
        """Return whether a task that is not already waiting has reached its date."""
        for task in socket.component.tasks:
            state = socket.unit.task_states[task.slot]
            if state.due_date <= self._clock.now + INSTANT_HOURS and not (
                state.is_held or is_needless(socket.unit, task)
            ):
                return True
        return False

    def plan_next(self, socket: Socket) -> None:
        """Note the age and the date at which the unit next needs a task that is not already waiting."""
        unit = socket.unit
        unit.task_age = self.monitors.next_age(socket)
        for task in socket.component.tasks:
            state = unit.task_states[task.slot]
            if not (state.is_held or is_needless(unit, task)):
                unit.task_age = min(unit.task_age, state.due_age)
                self.wake_at(socket.asset, state.due_date)

    def release_holds(self, socket: Socket) -> None:
        """Let the tasks that had to wait be tried again."""
        for state in socket.unit.task_states:
            state.is_held = False

    def _is_due(self, socket: Socket, task: TaskRule, age: float, flight_hours: float, hours_ahead: float) -> bool:
        state = socket.unit.task_states[task.slot]
        if state.is_requested or state.is_held or state.due_age <= age + INSTANT_HOURS:
            return True
        if state.due_date <= self._clock.now + INSTANT_HOURS:
            return True
        # A task that comes round within a single flight gains nothing by being early.
        looks_ahead: bool = task.is_mandatory or not (task.inspects or task.is_irregular)
        if looks_ahead and state.due_age < age + flight_hours - INSTANT_HOURS and state.interval_hours >= flight_hours:
            return True
        ends_in_flight: bool = state.due_date < self._clock.now + hours_ahead - INSTANT_HOURS
        return task.is_mandatory and ends_in_flight and task.calendar_hours >= hours_ahead

    def remove_if_due(self, socket: Socket, age: float, flight_hours: float, hours_ahead: float) -> None:
        """Make each call for the unit's removal that stands, until one takes it out."""
        if socket.unit.awaits_visit:
            socket.unit.awaits_visit = False
            self._jobs.remove_as_planned(socket)
        if socket.job is None:
            self._jobs.act_on_finding(socket)
        for task in socket.component.tasks:
            if socket.job is None and not task.inspects and self._is_due(socket, task, age, flight_hours, hours_ahead):
                socket.unit.task_states[task.slot].is_held = True
                self._jobs.call_for_removal(socket, task, age)
        self.monitors.remove_if_warned(socket, age, flight_hours)

    def inspect_if_due(self, socket: Socket, age: float, flight_hours: float, hours_ahead: float) -> None:
        """Begin the first of the inspections that are due. The others follow as the socket returns."""
        for task in socket.component.tasks:
            if socket.job is not None or not task.inspects or is_needless(socket.unit, task):
                continue
            if not self._is_due(socket, task, age, flight_hours, hours_ahead):
                continue
            if task.visit != NO_VISIT and task.mean_hours == 0:
                self._jobs.inspect_in_service(socket, task, age)
            elif self._jobs.deferrals.defers(socket, Deferred.INSPECTION, task):
                socket.unit.task_states[task.slot].is_held = True
            else:
                self._jobs.inspect(socket, task, age)

    def inspect_those_running_on(self, returned: Socket) -> None:
        """Try again the inspections that waited for this socket, on units whose deferred work left them no room."""
        for socket in returned.block.sockets:
            if socket.is_postponed and socket.block.is_redundant:
                self.inspect_if_due(socket, socket.age(), 0.0, 0.0)

    def attend(self, socket: Socket, age: float) -> None:
        """Do what is due on a unit now, removals first."""
        self.monitors.take_warnings(socket, age)
        self.remove_if_due(socket, age, 0.0, 0.0)
        self.inspect_if_due(socket, age, 0.0, 0.0)

    def hours_to_removal(self, socket: Socket) -> float:
        """Return the operating hours until a listed task is known to remove the unit, or NEVER."""
        unit, hours = socket.unit, NEVER
        if unit.found_by is not None and unit.found_by.slot != POLICY_SLOT:
            return 0.0
        for task in socket.component.tasks:
            state = unit.task_states[task.slot]
            if task.inspects:
                continue
            if state.is_held:
                return 0.0
            if not task.is_irregular:
                hours = min(hours, state.due_age - socket.age())
            if task.calendar_hours < NEVER:
                hours = min(hours, self._clock.operating_hours_until(state.due_date))
        return hours
