"""As an asset goes down for a removal, opportunistic work also removes the units that are nearly due."""

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import part
from phmstudio.engine.fleet.plans import Plans
from phmstudio.engine.loop.entities import Asset
from phmstudio.engine.loop.jobs import Jobs


@part
class Opportunities:
    def __init__(self, jobs: Jobs, plans: Plans) -> None:
        self._jobs = jobs
        self._plans = plans
        self.window_hours = 0.0

    def take(self, asset: Asset) -> bool:
        """Open any opportunistic work, before the asset's review, and return whether there was some."""
        if self.window_hours == 0 or asset.is_down:
            return False
        job = asset.first_job
        while job is not None and not (job.removes_unit() and job.is_blocking()):
            job = job.next_on_asset
        if job is None:
            return False
        taken = False
        for socket in asset.sockets:
            is_near = socket.job is None and self._plans.hours_to_plan(socket) <= self.window_hours + INSTANT_HOURS
            if is_near and self._jobs.can_remove_early(socket):
                self._jobs.remove_early(socket)
                taken = True
        return taken
