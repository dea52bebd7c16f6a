"""The crews at each site take jobs in the order in which the jobs became ready."""

from __future__ import annotations

from collections.abc import Sequence

from phmstudio.engine.common.compilable import allocate, part, record, routine
from phmstudio.engine.loop.assets import Assets
from phmstudio.engine.loop.clock import Clock
from phmstudio.engine.loop.counters import Counter, Counters
from phmstudio.engine.loop.entities import Asset, Job, JobQueue, Phase, Stage
from phmstudio.engine.loop.shifts import Shifts
from phmstudio.engine.loop.timers import Timers


@routine
def is_next_on_the_ground(job: Job) -> bool:
    """Return whether this job may begin on an asset that flies sorties.

    Such an asset has one job in work at a time, on the ground, and first those that keep it down.
    """
    asset = job.socket.asset
    if asset.job_in_work is not None or asset.phase == Phase.OPERATING:
        return False
    if job.is_blocking():
        return True
    other = asset.first_job
    while other is not None and not (other.stage == Stage.AWAITING_CREW and other.is_blocking()):
        other = other.next_on_asset
    return other is None


@record
class Workforce:
    crews: int
    free: int
    ready: JobQueue


@part
class Crews:
    """A job that has a crew keeps it while work pauses between shifts."""

    def __init__(
        self,
        clock: Clock,
        timers: Timers,
        counters: Counters,
        assets: Assets,
        shifts: Shifts,
        by_site: Sequence[int],
        assets_fly: bool,
    ) -> None:
        self._clock = clock
        self._timers = timers
        self._counters = counters
        self._assets = assets
        self.shifts = shifts
        self._assets_fly = assets_fly
        self._first_site: int = len(by_site)  # at which a job or a crew has become ready since the last dispatch
        self._last_site: int = -1
        self._queues = allocate(JobQueue, len(by_site))
        self._workforces = allocate(Workforce, len(by_site))
        for site in range(len(by_site)):
            self._workforces[site].crews, self._workforces[site].ready = by_site[site], self._queues[site]

    def start(self) -> None:
        for workforce in self._workforces:
            workforce.free = workforce.crews
            workforce.ready.first = None

    def one_is_free(self, asset: Asset) -> bool:
        """Return whether a crew is free at the asset's site."""
        return self._workforces[asset.site].free > 0

    def call(self, job: Job) -> None:
        """Queue a job for a crew. The job must have all else that it needs."""
        job.stage = Stage.AWAITING_CREW
        self._workforces[job.socket.asset.site].ready.join(job)
        self._note_change_at(job.socket.asset.site)

    def _note_change_at(self, site: int) -> None:
        self._first_site, self._last_site = min(self._first_site, site), max(self._last_site, site)

    def dismiss(self, job: Job) -> None:
        """Free the crew that is working on this job."""
        workforce = self._workforces[job.socket.asset.site]
        workforce.free += 1
        if workforce.ready.first is not None:
            self._note_change_at(job.socket.asset.site)
        job.socket.asset.job_in_work = None

    def dispatch(self) -> None:
        """Send free crews to the jobs that await them."""
        if self._assets_fly:  # a landing can free a job too
            self._first_site, self._last_site = 0, len(self._workforces) - 1
        if self._last_site >= 0:
            self._send_crews()
            self._first_site, self._last_site = len(self._workforces), -1

    def _send_crews(self) -> None:
        for workforce in self._workforces[self._first_site : self._last_site + 1]:
            ahead: Job | None = None
            job = workforce.ready.first
            while job is not None and workforce.free > 0:
                if self._assets_fly and not is_next_on_the_ground(job):
                    ahead = job
                else:
                    workforce.ready.leave(job, ahead)
                    workforce.free -= 1
                    self._begin(job)
                job = job.next_in_queue

    def _begin(self, job: Job) -> None:
        self._assets.touch(job.socket.asset)
        job.socket.asset.job_in_work = job
        job.stage = Stage.IN_WORK
        self._counters.add(Counter.CREW_HOURS, self._hours_within_life(job))
        self._timers.set(job.timer, self.shifts.end_of_work(self._clock.now, job.hours))

    def _hours_within_life(self, job: Job) -> float:
        return min(job.hours, self.shifts.working_hours(self._clock.now, self._clock.end_hours))

    def count_work_left(self, job: Job) -> None:
        """Count the hours that a crew has still to work on a job that was begun before day 0."""
        if job.stage == Stage.IN_WORK and job.needs_crew:
            job.hours = self.shifts.working_hours(self._clock.now, self._timers.time_of(job.timer))
            self._counters.add(Counter.CREW_HOURS, self._hours_within_life(job))

    def put_aside(self, job: Job) -> None:
        """Stop a job that is in work, and queue what is left of it."""
        job.hours = self.shifts.working_hours(self._clock.now, self._timers.time_of(job.timer))
        self._timers.cancel(job.timer)
        self._counters.add(Counter.CREW_HOURS, -self._hours_within_life(job))
        self.dismiss(job)
        self.call(job)

    def drop(self, job: Job) -> None:
        """Take a job from its crew or its queue, as its asset retires."""
        if job.stage == Stage.IN_WORK and job.needs_crew:
            self.put_aside(job)
        if job.stage == Stage.AWAITING_CREW:
            self._workforces[job.socket.asset.site].ready.withdraw(job)
