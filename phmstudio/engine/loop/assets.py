"""Which assets are up, and which job each of the others is down for. An hour down is charged to exactly one job."""

from phmstudio.engine.common.compilable import part, routine
from phmstudio.engine.loop.clock import Clock
from phmstudio.engine.loop.counters import Counter, Counters
from phmstudio.engine.loop.downtime import Downtime
from phmstudio.engine.loop.entities import Asset, Job, Phase, Stage
from phmstudio.engine.loop.equipment import Equipment
from phmstudio.engine.loop.records import Records


@routine
def find_blocking_job(asset: Asset) -> Job | None:
    """The oldest job that keeps the asset down or, while that awaits its turn, another such that is in work."""
    job = asset.first_job
    while job is not None and not job.is_blocking():
        job = job.next_on_asset
    if job is not None and job.stage == Stage.AWAITING_CREW:
        in_work = asset.job_in_work
        if in_work is not None and in_work.is_blocking():
            return in_work
    return job


@part
class Assets:
    """The states of the first `traced_assets` are written to the record table `state_table`."""

    def __init__(
        self,
        clock: Clock,
        counters: Counters,
        equipment: Equipment,
        downtime: Downtime,
        records: Records,
        traced_assets: int,
        state_table: int,
    ) -> None:
        self._clock = clock
        self._counters = counters
        self._equipment = equipment
        self._downtime = downtime
        self._records = records
        self._traced_assets = traced_assets
        self._state_table = state_table
        self.to_review: Asset | None = None  # those that have changed in this instant, linked, the latest first

    def start(self) -> None:
        self.to_review = None
        for asset in self._equipment.assets:
            asset.first_job = asset.job_in_work = asset.blocking_job = None
            asset.since = asset.operated = 0.0
            asset.awaits_review = False
            asset.delays = 0

    def touch(self, asset: Asset) -> None:
        """Brings an asset's accounts up to now, and has it reviewed. It must come before any change to the asset."""
        if not asset.awaits_review:
            asset.awaits_review = True
            asset.next_to_review = self.to_review
            self.to_review = asset
        start = asset.since
        if self._clock.now == start:
            return
        asset.since = self._clock.now
        job = asset.blocking_job
        if job is not None:
            self._charge(job, start)
            self._downtime.add_outage(start)
            self._counters.add(Counter.TIMES_DOWN, asset.outage_is_new)
            asset.outage_is_new = False
        elif asset.phase == Phase.OPERATING:
            asset.operated += self._clock.window_hours_since(start) * self._clock.pace

    def _charge(self, job: Job, start: float) -> None:
        now = self._clock.now
        if job.stage == Stage.IN_WORK:
            job.charged_work += now - start
        elif job.stage == Stage.AWAITING_CREW:
            job.charged_crew_wait += now - start
        elif job.stage == Stage.DELAYED:
            job.charged_delay += now - start
        else:
            job.charged_spare_wait += now - start
            grounded_from = job.asked_at + job.socket.component.grounded_after_hours
            job.charged_grounded += max(now - max(start, grounded_from), 0.0)

    def set_blocking_job(self, asset: Asset, job: Job | None) -> None:
        """The outcome of a review. With none, the asset is up."""
        if job is None and asset.blocking_job is not None:
            self._downtime.asset_comes_up()
        elif job is not None and asset.blocking_job is None:
            self._downtime.asset_goes_down()
            asset.outage_is_new = True
        asset.blocking_job = job
        if asset.number < self._traced_assets:
            self._records.write_state(self._state_table, asset)
