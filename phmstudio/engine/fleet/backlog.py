"""The backlog begins deferred work as soon as it can be begun."""

from phmstudio.engine.common.compilable import part
from phmstudio.engine.fleet.cannibalising import Cannibalising
from phmstudio.engine.fleet.plans import Plans
from phmstudio.engine.loop.assets import Assets
from phmstudio.engine.loop.clock import Clock
from phmstudio.engine.loop.crews import Crews
from phmstudio.engine.loop.deferrals import Deferrals, mean_hours_of_deferred, next_deferred, will_need_spare
from phmstudio.engine.loop.entities import Deferred, Phase, Socket
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.loop.shifts import Shifts
from phmstudio.engine.loop.stores import Stores
from phmstudio.engine.loop.timers import Event, Timer, Timers


@part
class Backlog:
    def __init__(
        self,
        clock: Clock,
        timers: Timers,
        assets: Assets,
        stores: Stores,
        crews: Crews,
        jobs: Jobs,
        plans: Plans,
        cannibalising: Cannibalising,
        assets_fly: bool,
    ) -> None:
        self._clock = clock
        self._timers = timers
        self._shift_timer: Timer = timers.issue(Event.SHIFT, 0)  # it only wakes the loop
        self._cannibalising = cannibalising
        self._assets = assets
        self._stores = stores
        self._crews = crews
        self._shifts: Shifts = crews.shifts
        self._jobs = jobs
        self._deferrals: Deferrals = jobs.deferrals
        self._plans = plans
        self._assets_fly = assets_fly

    def after_return(self, socket: Socket) -> None:
        """Deal with what a check has found, and then with any work that waited for this socket's return."""
        self._jobs.act_on_finding(socket)
        waiting = next_deferred(socket.block)
        if waiting is not None:
            self.take_up(waiting)

    def dispatch_crews(self) -> None:
        """Send crews to the jobs that await them, and then to units that run on until a spare and a crew are ready."""
        while self._cannibalising.is_allowed and self._cannibalising.take_one():
            pass
        self._crews.dispatch()
        socket = self._deferrals.first_postponed
        now = self._clock.now
        if socket is not None and not self._shifts.is_working(now):
            self._timers.set(self._shift_timer, self._shifts.next_working_time(now))
            return
        while socket is not None:
            behind = socket.next_postponed
            if self._is_too_late_in_shift(socket):
                self._timers.set(self._shift_timer, self._shifts.next_working_time(self._shifts.end_of_shift(now)))
            elif self._can_begin(socket):
                self._assets.touch(socket.asset)
                self.take_up(socket)
                self._crews.dispatch()
            socket = behind

    def _is_too_late_in_shift(self, socket: Socket) -> bool:
        """Return whether the socket's deferred work would have to pause if it began now.

        An asset that flies takes what time there is, as it may be away at the start of every shift.
        """
        if self._shifts.never_pause or self._assets_fly:
            return False
        return not self._shifts.has_time_for(self._clock.now, mean_hours_of_deferred(socket))

    def _can_begin(self, socket: Socket) -> bool:
        if socket.job is not None or not self._crews.one_is_free(socket.asset):
            return False
        if socket.cannot_be_spared() or (will_need_spare(socket) and not self._stores.has_free_spare(socket)):
            return False
        phase = socket.asset.phase
        is_idle: bool = phase == Phase.LANDED or phase == Phase.STANDBY or phase == Phase.GROUNDED
        return not self._assets_fly or (is_idle and socket.asset.job_in_work is None)

    def take_up(self, socket: Socket) -> None:
        """Begin the socket's deferred work."""
        work = socket.unit.deferred
        if work == Deferred.REMOVAL:
            self._jobs.remove_for(socket, socket.unit.deferred_task, socket.age())
        elif work == Deferred.FALSE_REMOVAL:
            self._jobs.remove_good_unit(socket, socket.unit.deferred_task, socket.age())
        elif work == Deferred.CONFIRMATION:
            self._plans.readings.confirm_alarm(socket)
        elif work == Deferred.INSPECTION:
            self._jobs.inspect(socket, socket.unit.deferred_task, socket.age())
        else:
            self._jobs.investigate_false_alarm(socket, socket.unit.deferred_task, socket.age())
