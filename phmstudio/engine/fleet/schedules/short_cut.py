"""The short cut skips the timers for a removal that waits for nothing, and ends before anything else happens."""

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import part
from phmstudio.engine.loop.clock import Clock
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
    """The short cut is open only to a fleet with no tasks, visits, shift, opportunistic work or trace.

    It does not look out for a monitoring system's false alarms either.
    """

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
        """Return whether every socket is required, the unit's removal is what is due, and a spare is at hand."""
        component, unit = socket.component, socket.unit
        is_removal: bool = socket.due_age == unit.leaving_age() and socket.due_age < unit.hidden_life
        if not (is_removal and unit.deferred == Deferred.NOTHING and component.required == component.quantity):
            return False
        if self._stores.store_of(socket).rule.supply == Supply.AS_NEEDED:
            return True
        claims_first: bool = component.policy.waits_for_spare and unit.leaves_as_planned()
        is_overdue: bool = socket.age() > socket.due_age + INSTANT_HOURS  # it ran on, and was then cannibalised
        return self._stores.has_free_spare(socket) and not (claims_first or is_overdue or self._jobs.has_delay)

    def _comes_first(self, time: float) -> bool:
        return time < min(self._timers.next_time(), self._clock.end_hours) - INSTANT_HOURS

    def replace(self, socket: Socket, reached: float) -> bool:
        """Do the whole job and move the clock to its end, if that is possible, and return whether it was.

        The asset's wear has `reached` so far. If the spare that it orders is due before that end, it only opens the
        job.
        """
        if not (self._is_open and self._crews.one_is_free(socket.asset) and self._is_plain(socket)):
            return False
        if self._jobs.deferrals.first_postponed is not None:  # it may be due to begin in this very instant
            return False
        asset, unit, start = socket.asset, socket.unit, self._clock.now
        is_scheduled = unit.leaves_as_planned()
        is_delayed: bool = self._jobs.has_delay and not is_scheduled
        ready = start + self._jobs.next_delay(asset) if is_delayed else start
        finish = ready + (unit.scheduled_hours if is_scheduled else unit.unscheduled_hours)
        alone = (
            asset.first_job is None
            and asset.first_hidden_failure is None
            and not asset.is_unavailable
            and self._wear.next_due_of_others(socket) > reached
        )
        if not (alone and self._comes_first(finish)):
            return False
        job = self._jobs.new_removal(socket, is_scheduled, unit.leaving_age())
        if job.remedy == Remedy.REPLACE:
            job.has_asked, job.asked_at = True, ready
            self._stores.promise(socket)
            self._stores.ask(job)
            if not self._comes_first(finish):
                self._jobs.open_with_spare(job)
                return True
        self._counters.add(Counter.CREW_HOURS, job.hours)
        self._counters.add(Counter.TIMES_DOWN, finish - start > INSTANT_HOURS)
        self._downtime.asset_goes_down()
        self._clock.now = asset.since = finish
        job.charged_delay, job.charged_work = ready - start, finish - ready
        asset.delays += int(is_delayed)
        self._downtime.add_outage(start)
        self._downtime.asset_comes_up()
        self._units.install_next(job)
        self._jobs.file(job)
        self._host.count_events(2)
        return True

    def run_on(self, socket: Socket) -> bool:
        """Move the clock on to the asset's next removal if nothing else is due first, and return whether it did."""
        asset = socket.asset
        time = self._clock.time_after(self._wear.next_due(asset) - asset.operated)
        if not self._comes_first(time) or self._host.stopped or self._clock.pace == 0:
            return False
        self._clock.now = asset.since = time
        return True
