"""This module tracks which assets are up, and how long each has operated or been down."""

from phmstudio.engine.accounts.ledger import Cause
from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import part, routine
from phmstudio.engine.loop.charges import Charges
from phmstudio.engine.loop.clock import NEVER, Clock
from phmstudio.engine.loop.counters import Counter, Counters
from phmstudio.engine.loop.downtime import Downtime
from phmstudio.engine.loop.entities import Asset, Phase
from phmstudio.engine.loop.equipment import Equipment


@routine
def has_blocking_job(asset: Asset) -> bool:
    """Return whether any open job keeps the asset down."""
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
            asset.first_job = asset.job_in_work = asset.first_hidden_failure = None
            asset.since, asset.operated, asset.visit_due_hours = self._clock.now, 0.0, NEVER
            asset.is_down = asset.is_unavailable = asset.awaits_review = asset.has_a_past = False
            asset.delays = asset.units_taken = asset.open_visits = 0
            asset.phase, asset.alarm_due_hours = Phase.ABSENT, NEVER
            self._charges.trace(asset, 0.0, None, Cause.UNSCHEDULED)

    def touch(self, asset: Asset) -> None:
        """Bring an asset's accounts up to now, and have it reviewed. Call this before any change to the asset."""
        if not asset.awaits_review:
            asset.awaits_review = True
            asset.next_to_review = self.to_review
            self.to_review = asset
        start, now = asset.since, self._clock.now
        if now == start:
            return
        asset.since = now
        if asset.is_unavailable:
            self._charges.charge(asset, start)
            self._downtime.add_outage(start)
            if asset.outage_is_new and now - asset.down_since > INSTANT_HOURS:
                self._counters.add(Counter.TIMES_DOWN, 1.0)
                asset.outage_is_new = False
        if not asset.is_down and asset.phase == Phase.OPERATING:
            asset.operated += self._clock.window_hours_since(start) * self._clock.pace

    def set_down(self, asset: Asset, is_down: bool) -> None:
        """Record whether the asset's review found it down. A hidden failure can make it unavailable even so."""
        hidden = asset.first_hidden_failure
        while hidden is not None and not hidden.is_hidden_outage():
            hidden = hidden.next_on_asset
        is_unavailable: bool = is_down or hidden is not None
        if is_unavailable and not asset.is_unavailable:
            self._downtime.asset_goes_down()
            asset.down_since, asset.outage_is_new = self._clock.now, True
        elif asset.is_unavailable and not is_unavailable:
            self._downtime.asset_comes_up()
        asset.is_down, asset.is_unavailable = is_down, is_unavailable
        if not is_unavailable:
            self._charges.trace(asset, self._clock.now, None, Cause.UNSCHEDULED)
