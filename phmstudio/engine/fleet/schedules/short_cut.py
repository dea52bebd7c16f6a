"""A short cut past the timers, for a removal that waits for nothing and ends before anything else happens."""

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import part
from phmstudio.engine.loop.clock import NEVER, Clock
from phmstudio.engine.loop.counters import Counter, Counters
from phmstudio.engine.loop.crews import Crews
from phmstudio.engine.loop.downtime import Downtime
from phmstudio.engine.loop.entities import Deferred, Remedy, Socket
from phmstudio.engine.loop.host import Host
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.loop.stores import Stores, Supply
from phmstudio.engine.loop.timers import Timers
from phmstudio.engine.loop.units import Units
from phmstudio.engine.loop.wear import WearQueue


@part
class ShortCut:
    """It is open only to a fleet with no operating window, shift, delay, opportunistic work or trace."""

    def __init__(
        self,
        clock: Clock,
        timers: Timers,
        host: Host,
        counters: Counters,
        downtime: Downtime,
        wear: WearQueue,
        units: Units,
        stores: Stores,
        crews: Crews,
        jobs: Jobs,
        is_open: bool,
    ) -> None:
        self._clock = clock
        self._timers = timers
        self._host = host
        self._counters = counters
        self._downtime = downtime
        self._wear = wear
        self._units = units
        self._stores = stores
        self._crews = crews
        self._jobs = jobs
        self._is_open = is_open

    def _is_plain(self, socket: Socket) -> bool:
        """Every socket is required, spares come as needed, and nothing happens to a unit but its removal."""
        component = socket.component
        extras = (
            component.mean_alarm_gap_hours
            + component.inspection_interval_hours
            + component.order_ahead_hours
            + component.fix_ahead_hours
        )
        as_needed = self._stores.store_of(socket).supply == Supply.AS_NEEDED
        is_ordinary: bool = (
            min(socket.unit.false_removal_age, socket.unit.hidden_life) >= NEVER
            and socket.unit.deferred == Deferred.NOTHING
        )
        return as_needed and is_ordinary and component.required == component.quantity and extras == 0

    def _comes_first(self, time: float) -> bool:
        return time < min(self._timers.next_time(), self._clock.end_hours) - INSTANT_HOURS

    def replace(self, socket: Socket, reached: float) -> bool:
        """Does the whole job, and moves the clock to its end, if it can. The asset's wear has `reached` so far."""
        if not (self._is_open and self._crews.one_is_free(socket.asset) and self._is_plain(socket)):
            return False
        if self._jobs.deferrals.first_postponed is not None:  # it may be due to begin in this very instant
            return False
        asset, unit, start = socket.asset, socket.unit, self._clock.now
        is_scheduled = unit.leaves_as_planned()
        finish = start + (unit.scheduled_hours if is_scheduled else unit.unscheduled_hours)
        alone = (
            asset.first_job is None
            and asset.first_unseen_failure is None
            and not asset.is_unavailable
            and self._wear.next_due_of_others(socket) > reached
        )
        if not (alone and self._comes_first(finish)):
            return False
        job = self._jobs.new_removal(socket, is_scheduled, unit.leaving_age())
        if job.remedy == Remedy.REPLACE:
            job.has_asked, job.asked_at = True, start
            self._counters.add(Counter.DEMANDS, 1.0)
        self._counters.add(Counter.CREW_HOURS, job.hours)
        self._counters.add(Counter.TIMES_DOWN, finish - start > INSTANT_HOURS)
        self._downtime.asset_goes_down()
        self._clock.now = asset.since = finish
        job.charged_work = finish - start
        self._downtime.add_outage(asset.site, start)
        self._downtime.asset_comes_up()
        self._units.install_next(job)
        self._jobs.file(job)
        self._host.count_events(2)
        return True

    def run_on(self, socket: Socket) -> bool:
        """After `replace`, moves the clock to the asset's next removal, if nothing else is due before that."""
        asset = socket.asset
        time = self._clock.now + self._clock.hours_to_operate(self._wear.next_due(asset) - asset.operated)
        if not self._comes_first(time) or self._host.stopped or self._clock.pace == 0:
            return False
        self._clock.now = asset.since = time
        return True
