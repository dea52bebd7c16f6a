"""The crews, which take jobs in the order in which the jobs became ready."""

from phmstudio.engine.common.compilable import allocate, part, routine
from phmstudio.engine.loop.assets import Assets
from phmstudio.engine.loop.clock import Clock
from phmstudio.engine.loop.counters import Counter, Counters
from phmstudio.engine.loop.entities import Job, Line, Phase, Stage
from phmstudio.engine.loop.timers import Timers


@routine
def is_next_on_the_ground(job: Job) -> bool:
    """An asset that flies has one job in work at a time, on the ground, and first those that keep it down."""
    asset = job.socket.asset
    if asset.job_in_work is not None or asset.phase == Phase.OPERATING:
        return False
    if job.is_blocking():
        return True
    other = asset.first_job
    while other is not None and not (other.stage == Stage.AWAITING_CREW and other.is_blocking()):
        other = other.next_on_asset
    return other is None


@part
class Crews:
    def __init__(
        self, clock: Clock, timers: Timers, counters: Counters, assets: Assets, crews: int, assets_fly: bool
    ) -> None:
        self._clock = clock
        self._timers = timers
        self._counters = counters
        self._assets = assets
        self._crews = crews
        self._assets_fly = assets_fly
        self._lines = allocate(Line, 1)
        self._ready: Line = self._lines[0]
        self.free = crews

    def start(self) -> None:
        self.free = self._crews
        self._ready.first = None

    def call(self, job: Job) -> None:
        """For a job that has all else that it needs."""
        job.stage = Stage.AWAITING_CREW
        self._ready.join(job)

    def dispatch(self) -> None:
        ahead: Job | None = None
        job = self._ready.first
        while job is not None and self.free > 0:
            if self._assets_fly and not is_next_on_the_ground(job):
                ahead = job
            else:
                self._ready.leave(job, ahead)
                self._begin(job)
            job = job.next_in_line

    def _begin(self, job: Job) -> None:
        self._assets.touch(job.socket.asset)
        self.free -= 1
        job.socket.asset.job_in_work = job
        job.stage = Stage.IN_WORK
        self._counters.add(Counter.CREW_HOURS, self._hours_within_life(job))
        self._timers.set(job.timer, self._clock.now + job.hours)

    def _hours_within_life(self, job: Job) -> float:
        return min(job.hours, self._clock.end_hours - self._clock.now)

    def put_aside(self, job: Job) -> None:
        """Stops a job that is in work. What is left of it joins the line."""
        job.hours = self._timers.time_of(job.timer) - self._clock.now
        self._timers.cancel(job.timer)
        self._counters.add(Counter.CREW_HOURS, -self._hours_within_life(job))
        self.free += 1
        job.socket.asset.job_in_work = None
        self.call(job)

    def drop(self, job: Job) -> None:
        """As its asset retires."""
        if job.stage == Stage.IN_WORK:
            self.put_aside(job)
        if job.stage == Stage.AWAITING_CREW:
            self._ready.withdraw(job)
