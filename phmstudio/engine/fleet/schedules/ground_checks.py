"""These checks attend to units before, during and after a flight. `flight_hours` is always that of the next flight."""

from __future__ import annotations

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import allocate, part, record
from phmstudio.engine.fleet.monitors import Monitors
from phmstudio.engine.fleet.plans import Plans
from phmstudio.engine.fleet.tasks import Tasks
from phmstudio.engine.fleet.visits import Visits
from phmstudio.engine.loop.entities import Asset, Deferred, Planning, Socket, Stage
from phmstudio.engine.loop.equipment import Equipment
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.loop.stores import Stores
from phmstudio.engine.policies.remaining_life import Readings


@record
class StandbyRequest:
    socket: Socket
    hours_to_plan: float
    is_open: bool


@part
class GroundChecks:
    def __init__(
        self, equipment: Equipment, stores: Stores, jobs: Jobs, plans: Plans, tasks: Tasks, visits: Visits
    ) -> None:
        self._stores = stores
        self._jobs = jobs
        self._plans = plans
        self._tasks = tasks
        self._monitors: Monitors = tasks.monitors
        self._visits = visits
        self._readings: Readings = plans.readings
        self._requests = allocate(StandbyRequest, equipment.sockets_per_asset)  # of the asset that has just landed

    def check_if_due(self, socket: Socket) -> None:
        """Begin or defer an inspection or a false alarm that fell due in flight."""
        if len(socket.unit.task_states) > 0 and not self._tasks.are_listed:
            self._tasks.inspect_if_due(socket, socket.age(), 0.0, 0.0)
        is_alarm: bool = socket.job is None and socket.unit.alarm_age <= socket.age() + INSTANT_HOURS
        if is_alarm and not self._jobs.deferrals.defers(socket, Deferred.FALSE_ALARM, socket.component.policy):
            self._jobs.investigate_false_alarm(socket, socket.component.policy, socket.age())

    def on_return(self, socket: Socket, flight_hours: float, hours_ahead: float) -> None:
        """Go on to whatever else is due on a socket that is back. The hours are those left of any sortie under way."""
        if self._tasks.are_listed:
            self._tasks.remove_if_due(socket, socket.age(), flight_hours, hours_ahead)
            self._tasks.inspect_if_due(socket, socket.age(), flight_hours, hours_ahead)
        else:
            self._monitors.remove_if_warned(socket, socket.age(), flight_hours)
        self.check_if_due(socket)
        self._monitors.answer_false_alarms(socket)
        if self._tasks.are_listed and socket.job is None:
            self._tasks.plan_next(socket)
            if not socket.asset.is_away():
                self._tasks.inspect_those_running_on(socket)

    def remove_overdue(self, asset: Asset) -> None:
        """Remove the units that are already past their planned removal, so that they do not fly first."""
        for socket in asset.sockets:
            if socket.job is None and socket.age() > 0 and self._plans.hours_to_plan(socket) <= INSTANT_HOURS:
                self._jobs.remove_as_planned(socket)

    def attend_to_dates(self, asset: Asset, flight_hours: float, hours_ahead: float) -> None:
        """Begin the visits and listed tasks that are due, or that must not fall due in the next flight."""
        if self._tasks.are_listed:
            self._visits.attend(asset, flight_hours, hours_ahead)
            for socket in asset.sockets:
                if socket.job is None:
                    self._tasks.plan_next(socket)

    def attend_to_monitors(self, asset: Asset) -> None:
        for socket in asset.sockets:
            if socket.job is None:
                self._monitors.attend(socket)

    def before_flight(self, asset: Asset, flight_hours: float, preparation_hours: float) -> None:
        self.attend_to_dates(asset, flight_hours, preparation_hours + flight_hours)
        if self._monitors.systems > 0 and not self._tasks.are_listed:
            for socket in asset.sockets:
                self._monitors.remove_if_warned(socket, socket.age(), flight_hours)
        for socket in asset.sockets:
            if socket.job is None and socket.component.planning == Planning.BY_READINGS:
                self._readings.check(socket, flight_hours)

    def turns_back(self, asset: Asset, hours_to_go: float) -> bool:
        """Return whether a monitor warns, halfway through a flight, of a unit that the asset needs."""
        is_warned = False
        for socket in asset.sockets:
            if socket.job is None and socket.component.planning == Planning.BY_READINGS:
                warns: bool = self._readings.warns_in_flight(socket, hours_to_go)
                is_warned = is_warned or (warns and socket.block.redundancy_margin <= 0)
        return is_warned

    def after_flight(self, asset: Asset, flight_hours: float, standby_hours: float) -> None:
        """Begin the work that is due. `standby_hours` is the time from the turnaround to the next tasking."""
        requests = 0
        for socket in asset.sockets:
            if socket.job is not None:
                if socket.job.stage == Stage.HELD:
                    self._jobs.release(socket.job)
            elif self._attend(socket, flight_hours):
                request = self._requests[requests]
                request.socket, request.is_open = socket, True
                request.hours_to_plan = self._plans.hours_to_plan(socket)
                requests += 1
        self.attend_to_dates(asset, flight_hours, 0.0)
        if asset.alarm_due_hours <= asset.operated + INSTANT_HOURS:
            self._monitors.raise_false_alarms(asset)
        if self._monitors.systems > 0:
            for socket in asset.sockets:
                self._monitors.answer_false_alarms(socket)
        for routine_inspection in asset.whole.component.tasks:
            self._jobs.inspect(asset.whole, routine_inspection, 0.0)
        if requests > 0:
            self._use_standby(asset, requests, standby_hours)

    def _attend(self, socket: Socket, flight_hours: float) -> bool:
        """Do what a unit's policy needs, and return whether it would also like the standby time."""
        component = socket.component
        if len(component.monitors) > 0:
            self._monitors.take_warnings(socket, socket.age())
        if self._tasks.are_listed:
            self._tasks.remove_if_due(socket, socket.age(), flight_hours, 0.0)
        elif len(component.monitors) > 0:
            self._monitors.remove_if_warned(socket, socket.age(), flight_hours)
        if socket.job is not None:
            return False
        if component.planning == Planning.BY_READINGS:
            return self._readings.check(socket, flight_hours)
        if component.planning == Planning.BY_CYCLE:
            self._plans.cycles.on_landing(socket)
            if socket.job is None:
                self.check_if_due(socket)
            return False
        left = self._plans.hours_to_plan(socket)
        if component.order_ahead_hours > 0 and left <= component.order_ahead_hours + INSTANT_HOURS:
            self._stores.claim(socket)
        if self._plans.is_due_within_flight(socket, flight_hours):
            self._jobs.remove_as_planned(socket)
        elif socket.unit.false_removal_age <= socket.age():
            if not self._jobs.deferrals.defers(socket, Deferred.FALSE_REMOVAL, component.policy):
                self._jobs.remove_good_unit(socket, component.policy, socket.age())
        elif left <= component.fix_ahead_hours + INSTANT_HOURS:
            return True
        else:
            self.check_if_due(socket)
        return False

    def _use_standby(self, asset: Asset, requests: int, standby_hours: float) -> None:
        """Fix units ahead in the time that the open jobs leave, starting with the nearest to its removal."""
        job = asset.first_job
        while job is not None:
            standby_hours -= job.hours if job.is_blocking() else 0.0
            job = job.next_on_asset
        for _ in range(requests):
            socket = self._take_nearest(requests)
            hours = socket.component.mean_job_hours
            if socket.job is not None:  # a task has come first
                continue
            if standby_hours + INSTANT_HOURS < hours or not self._jobs.can_remove_early(socket):
                self.check_if_due(socket)
                continue
            standby_hours -= hours
            if socket.component.planning == Planning.BY_READINGS:
                self._readings.confirm_alarm(socket)
            else:
                self._jobs.remove_early(socket)

    def _take_nearest(self, requests: int) -> Socket:
        """Return the open request that is nearest its removal. Of equals, it is the first on the asset."""
        nearest = self._requests[0]
        for request in self._requests[1:requests]:
            is_nearer: bool = request.hours_to_plan < nearest.hours_to_plan - INSTANT_HOURS
            if request.is_open and (is_nearer or not nearest.is_open):
                nearest = request
        nearest.is_open = False
        return nearest.socket
