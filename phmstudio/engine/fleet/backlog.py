"""Begins deferred work as soon as it can be begun."""

from phmstudio.engine.common.compilable import part
from phmstudio.engine.fleet.plans import Plans
from phmstudio.engine.loop.assets import Assets
from phmstudio.engine.loop.crews import Crews
from phmstudio.engine.loop.deferrals import Deferrals, next_deferred, will_need_spare
from phmstudio.engine.loop.entities import Deferred, Phase, Socket
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.loop.stores import Stores


@part
class Backlog:
    def __init__(
        self, assets: Assets, stores: Stores, crews: Crews, jobs: Jobs, plans: Plans, assets_fly: bool
    ) -> None:
        self._assets = assets
        self._stores = stores
        self._crews = crews
        self._jobs = jobs
        self._deferrals: Deferrals = jobs.deferrals
        self._plans = plans
        self._assets_fly = assets_fly

    def after_return(self, socket: Socket) -> None:
        """Its block may now be able to spare another."""
        waiting = next_deferred(socket.block)
        if waiting is not None:
            self._take_up(waiting)

    def dispatch_crews(self) -> None:
        """First to the jobs that await them, and then to units that run on until a spare and a crew are ready."""
        self._crews.dispatch()
        socket = self._deferrals.first_postponed
        while socket is not None and self._crews.free > 0:
            behind = socket.next_postponed
            if self._can_begin(socket):
                self._assets.touch(socket.asset)
                self._take_up(socket)
                self._crews.dispatch()
            socket = behind

    def _can_begin(self, socket: Socket) -> bool:
        if socket.cannot_be_spared() or (will_need_spare(socket) and not self._stores.has_free_spare(socket)):
            return False
        phase = socket.asset.phase
        is_idle: bool = phase == Phase.LANDED or phase == Phase.STANDBY or phase == Phase.GROUNDED
        return not self._assets_fly or (is_idle and socket.asset.job_in_work is None)

    def _take_up(self, socket: Socket) -> None:
        work = socket.unit.deferred
        if work == Deferred.REMOVAL:
            self._jobs.remove_early(socket)
        elif work == Deferred.FALSE_REMOVAL:
            self._jobs.remove_good_unit(socket, socket.age())
        elif work == Deferred.INSPECTION:
            self._plans.readings.inspect(socket)
        else:
            self._jobs.raise_false_alarm(socket, socket.age())
