"""Assets run continuously, or in a daily operating period that is followed by a maintenance slot."""

from __future__ import annotations

from math import ceil

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import allocate, part, prefetch, record
from phmstudio.engine.fleet.backlog import Backlog
from phmstudio.engine.fleet.monitors import Monitors
from phmstudio.engine.fleet.plans import Plans
from phmstudio.engine.fleet.schedules.base import Schedule
from phmstudio.engine.fleet.schedules.short_cut import ShortCut
from phmstudio.engine.fleet.tasks import Tasks
from phmstudio.engine.fleet.visits import Visits
from phmstudio.engine.loop.assets import Assets, has_blocking_job
from phmstudio.engine.loop.clock import NEVER, Clock
from phmstudio.engine.loop.entities import Asset, Deferred, Phase, Socket
from phmstudio.engine.loop.equipment import Equipment
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.loop.stores import Stores
from phmstudio.engine.loop.timers import Event, Timer, Timers
from phmstudio.engine.loop.units import Units
from phmstudio.engine.loop.wear import WearQueue
from phmstudio.model.project import HOURS_PER_DAY

_SOCKETS_THAT_FIT_THE_CACHE = 3000
_ASSETS_THAT_FIT_THE_CACHE = 500


@record
class SlotRequest:
    is_wanted: bool  # some unit on the asset would like the next slot


@part
class RunningSchedule(Schedule):
    """The continuous schedule is a window that lasts all day."""

    def __init__(
        self,
        clock: Clock,
        timers: Timers,
        equipment: Equipment,
        assets: Assets,
        wear: WearQueue,
        units: Units,
        stores: Stores,
        jobs: Jobs,
        plans: Plans,
        backlog: Backlog,
        tasks: Tasks,
        visits: Visits,
        short_cut: ShortCut,
    ) -> None:
        self._clock = clock
        self._timers = timers
        self._equipment = equipment
        self._assets = assets
        self._wear = wear
        self._units = units
        self._stores = stores
        self._jobs = jobs
        self._plans = plans
        self._backlog = backlog
        self._tasks = tasks
        self._monitors: Monitors = tasks.monitors
        self._visits = visits
        self._short_cut = short_cut
        self._slot_timer: Timer = timers.issue(Event.SCHEDULE, 0)
        self._slot_requests = allocate(SlotRequest, len(equipment.assets))
        self._last_slot = 0.0

    def start(self) -> None:
        self._last_slot = self._clock.now - HOURS_PER_DAY
        for request in self._slot_requests:
            request.is_wanted = False

    def on_join(self, asset: Asset) -> None:
        asset.phase = Phase.OPERATING

    def on_retire(self, asset: Asset) -> None:
        self._slot_requests[asset.number].is_wanted = False

    def set_usage(self, factor: float) -> None:
        self._clock.set_usage(factor)

    def _next_age(self, socket: Socket) -> float:
        """Return the age at which the unit next needs something that it is not already waiting for."""
        unit = socket.unit
        return min(
            unit.life,
            NEVER if unit.has_hidden_failure else unit.hidden_life,
            NEVER
            if socket.ignores_policy()
            else min(NEVER if unit.awaits_visit else unit.planned_age, unit.false_removal_age),
            unit.task_age,
            unit.alarm_age if unit.deferred == Deferred.NOTHING else NEVER,
            NEVER if socket.spare_is_claimed else unit.order_age,
            NEVER if unit.awaits_slot else unit.fix_ahead_age,
        )

    def queue(self, socket: Socket) -> None:
        if len(socket.unit.task_states) > 0:
            self._tasks.plan_next(socket)
        self._wear.add(socket, self._next_age(socket))

    def on_return(self, socket: Socket) -> None:
        self._tasks.release_holds(socket)
        self.queue(socket)
        self._backlog.after_return(socket)
        if socket.job is None and self._tasks.are_listed:
            self._tasks.attend(socket, socket.age())
        if socket.job is None and len(socket.component.monitors) > 0:
            self._monitors.attend(socket)
        if socket.job is None and (self._tasks.are_listed or len(socket.unit.task_states) > 0):
            self.queue(socket)  # without the tasks that now wait, or that a finding has made needless
        if self._tasks.are_listed and socket.block.is_redundant:
            self._tasks.inspect_those_running_on(socket)
            for other in socket.block.sockets:
                if other.job is None:
                    self.queue(other)

    def _next_due(self, asset: Asset) -> float:
        return min(self._wear.next_due(asset), asset.visit_due_hours, asset.alarm_due_hours)

    def review(self, asset: Asset) -> None:
        due = self._next_due(asset)
        self._assets.set_down(asset, has_blocking_job(asset))
        is_idle: bool = self._clock.pace == 0 and due > asset.operated + INSTANT_HOURS
        if asset.is_down or asset.phase == Phase.ABSENT or is_idle or due >= NEVER:
            self._timers.cancel(asset.timer)
            if asset.is_down and due <= asset.operated + INSTANT_HOURS:
                self._request_slots_while_down(asset)
            return
        time = self._clock.time_after(due - asset.operated)
        self._timers.set(asset.timer, time)
        if len(self._equipment.sockets) > _SOCKETS_THAT_FIT_THE_CACHE:
            self._units.fetch_ahead(asset.number * self._equipment.sockets_per_asset + self._wear.fetch_ahead(asset))

    def _reach_next_due(self, asset: Asset) -> float:
        """Run the asset on to what is due, and return the operating hours within which a socket is due now."""
        asset.operated = max(asset.operated, self._next_due(asset))  # despite rounding
        return asset.operated + INSTANT_HOURS * self._clock.pace

    def on_asset_timer(self, asset: Asset) -> None:
        if len(self._equipment.assets) > _ASSETS_THAT_FIT_THE_CACHE:
            following = self._timers.next_asset()
            prefetch(self._equipment.assets[following])
            self._units.fetch_ahead(following * self._equipment.sockets_per_asset)
        self._assets.touch(asset)
        reached = self._reach_next_due(asset)
        while self._wear.next_due(asset) <= reached:
            socket = self._wear.earliest(asset)
            self._units.fetch_next_draws(socket)
            if not self._short_cut.replace(socket, reached):
                self._attend(self._wear.first_due_by(asset, reached))
                continue
            if socket.job is not None:
                return
            self._plans.on_install(socket)
            self.queue(socket)
            if not self._short_cut.run_on(socket):
                return
            reached = self._reach_next_due(asset)
        if asset.visit_due_hours <= reached:
            self.attend_to_dates(asset)
        if asset.alarm_due_hours <= asset.operated + INSTANT_HOURS:
            self._monitors.raise_false_alarms(asset)
            self.attend_to_monitors(asset)

    def attend_to_monitors(self, asset: Asset) -> None:
        for socket in asset.sockets:
            if socket.job is None and len(socket.component.monitors) > 0:
                self._monitors.attend(socket)
                if socket.job is None:
                    self.queue(socket)

    def attend_to_dates(self, asset: Asset) -> None:
        self._visits.attend(asset, 0.0, 0.0)
        for socket in asset.sockets:
            if socket.job is None:
                self.queue(socket)

    def _attend(self, socket: Socket) -> None:
        due, unit, policy = self._next_age(socket), socket.unit, socket.component.policy
        age = socket.age() if socket.age() > due + INSTANT_HOURS else due  # it may be overdue
        if due == unit.life:
            self._jobs.remove(socket, False, age)
        elif due == unit.hidden_life and not unit.has_hidden_failure:
            self._jobs.start_hidden_failure(socket)
        elif due == unit.planned_age and not (socket.ignores_policy() or unit.awaits_visit):
            self._jobs.call_for_removal(socket, policy, age)
        elif due == unit.false_removal_age and not socket.ignores_policy():
            if not self._jobs.deferrals.defers(socket, Deferred.FALSE_REMOVAL, policy):
                self._jobs.remove_good_unit(socket, policy, age)
        elif due == unit.task_age:
            self._tasks.attend(socket, age)
        elif due == unit.alarm_age and unit.deferred == Deferred.NOTHING:
            if not self._jobs.deferrals.defers(socket, Deferred.FALSE_ALARM, policy):
                self._jobs.investigate_false_alarm(socket, policy, age)
        elif due == unit.order_age and not socket.spare_is_claimed:
            self._stores.claim(socket)
        else:
            self._request_slot(socket)
        if socket.job is None:
            self.queue(socket)

    def _next_slot(self, time: float) -> float:
        """Return the first slot that opens at or after this time, and has not opened already."""
        window = self._clock.window_hours
        days: float = max(
            ceil((time - window - INSTANT_HOURS) / HOURS_PER_DAY), self._clock.start_hours / HOURS_PER_DAY
        )
        return max(days * HOURS_PER_DAY + window, self._last_slot + HOURS_PER_DAY)

    def _request_slot(self, socket: Socket) -> None:
        socket.unit.awaits_slot = True
        self._slot_requests[socket.asset.number].is_wanted = True
        if not self._slot_timer.is_set:
            self._timers.set(self._slot_timer, self._next_slot(self._clock.now))

    def _request_slots_while_down(self, asset: Asset) -> None:
        """Request slots for a stopped asset. All else that is due waits until it runs again."""
        for socket in asset.sockets:
            unit = socket.unit
            if socket.job is None and not unit.awaits_slot and unit.fix_ahead_age <= socket.age() + INSTANT_HOURS:
                self._request_slot(socket)
                self.queue(socket)

    def on_own_timer(self) -> None:
        self._last_slot = self._next_slot(self._clock.now)
        for asset in self._equipment.assets:
            request = self._slot_requests[asset.number]
            if request.is_wanted:
                request.is_wanted = self._use_slot(asset)
            if request.is_wanted:
                self._timers.set(self._slot_timer, self._last_slot + HOURS_PER_DAY)

    def _use_slot(self, asset: Asset) -> bool:
        """Fix the asset's units ahead, and return whether any must try again tomorrow."""
        self._assets.touch(asset)
        left_over = False
        for socket in asset.sockets:
            if socket.unit.awaits_slot:
                has_run: bool = socket.age() > socket.unit.fitted_age + INSTANT_HOURS  # since it was fitted or repaired
                if socket.job is None and has_run and self._jobs.can_remove_early(socket):
                    self._jobs.remove_early(socket)
                else:
                    left_over = True
        return left_over
