"""This module ends the warm-up, in which the baseline runs before day 0, and hands its state to the strategy."""

from phmstudio.engine.common.compilable import part
from phmstudio.engine.fleet.pacing import Pacing
from phmstudio.engine.loop.assets import Assets
from phmstudio.engine.loop.clock import NEVER
from phmstudio.engine.loop.counters import Counter, Counters
from phmstudio.engine.loop.crews import Crews
from phmstudio.engine.loop.deferrals import will_need_spare
from phmstudio.engine.loop.downtime import Downtime
from phmstudio.engine.loop.entities import Phase
from phmstudio.engine.loop.equipment import Equipment
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.loop.stores import Stores, Supply


@part
class WarmUp:
    def __init__(
        self,
        counters: Counters,
        equipment: Equipment,
        downtime: Downtime,
        assets: Assets,
        stores: Stores,
        crews: Crews,
        jobs: Jobs,
        pacing: Pacing,
    ) -> None:
        self._counters = counters
        self._equipment = equipment
        self._downtime = downtime
        self._assets = assets
        self._stores = stores
        self._crews = crews
        self._jobs = jobs
        self._pacing = pacing

    def end(self) -> None:
        """Start every count from nothing, and put the strategy's own spares on the shelves."""
        self._pacing.forget_arrears()
        self._counters.clear()
        self._downtime.start_counting()
        for asset in self._equipment.assets:
            self._assets.touch(asset)
            self._counters.add(Counter.OPERATING_HOURS, -asset.operated)
            job = asset.first_job
            while job is not None:
                self._crews.count_work_left(job)
                job = job.next_on_asset
        for socket in self._equipment.sockets:
            if self._stores.store_of(socket).rule.supply == Supply.AS_NEEDED:
                self._stores.drop_claim(socket)
        self._stores.end_warm_up()
        for number in range(self._stores.count()):
            self._jobs.serve_queue(self._stores.numbered(number))
        for socket in self._equipment.sockets:
            is_warned: bool = socket.job is None and socket.hours_to_warned_removal() < NEVER / 2
            if socket.asset.phase != Phase.ABSENT and is_warned and socket.unit.replaced_if_scheduled:
                self._stores.claim(socket)
            if socket.is_postponed and will_need_spare(socket):
                self._stores.claim(socket)
