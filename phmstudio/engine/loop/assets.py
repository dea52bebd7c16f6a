"""Which assets are up, and how long each has operated or been down."""

from phmstudio.engine.accounts.ledger import Cause
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import part, routine
from phmstudio.engine.loop.charges import Charges
from phmstudio.engine.loop.clock import Clock
from phmstudio.engine.loop.counters import Counter, Counters
from phmstudio.engine.loop.downtime import Downtime
from phmstudio.engine.loop.entities import Asset, Phase
from phmstudio.engine.loop.equipment import Equipment


@routine
def has_blocking_job(asset: Asset) -> bool:
    job = asset.first_job
    while job is not None and not job.is_blocking():
        job = job.next_on_asset
    return job is not None


@part
class Assets:
    def __init__(
        self, clock: Clock, counters: Counters, equipment: Equipment, downtime: Downtime, charges: Charges
    ) -> None:
        self._clock = clock
        self._counters = counters
        self._equipment = equipment
        self._downtime = downtime
        self._charges = charges
        self.to_review: Asset | None = None  # those that have changed in this instant, linked, the latest first

    def start(self) -> None:
        self.to_review = None
        for asset in self._equipment.assets:
            asset.first_job = asset.job_in_work = None
            asset.since = asset.operated = 0.0
            asset.is_down = asset.awaits_review = False
            asset.delays = 0
            asset.phase = Phase.ABSENT
            self._charges.trace(asset, 0.0, None, Cause.UNSCHEDULED)

    def touch(self, asset: Asset) -> None:
        """Brings an asset's accounts up to now, and has it reviewed. It must come before any change to the asset."""
        if not asset.awaits_review:
            asset.awaits_review = True
            asset.next_to_review = self.to_review
            self.to_review = asset
        start, now = asset.since, self._clock.now
        if now == start:
            return
        asset.since = now
        if asset.is_down:
            self._charges.charge(asset, start)
            self._downtime.add_outage(start)
            if asset.outage_is_new and now - asset.down_since > INSTANT_HOURS:
                self._counters.add(Counter.TIMES_DOWN, 1.0)
                asset.outage_is_new = False
        elif asset.phase == Phase.OPERATING:
            asset.operated += self._clock.window_hours_since(start) * self._clock.pace

    def set_down(self, asset: Asset, is_down: bool) -> None:
        """The outcome of a review."""
        if is_down and not asset.is_down:
            self._downtime.asset_goes_down()
            asset.down_since, asset.outage_is_new = self._clock.now, True
        elif asset.is_down and not is_down:
            self._downtime.asset_comes_up()
        asset.is_down = is_down
        if not is_down:
            self._charges.trace(asset, self._clock.now, None, Cause.UNSCHEDULED)
