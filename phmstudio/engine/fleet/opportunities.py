"""As an asset goes down for a removal, opportunistic work also removes the units that are nearly due."""

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import part
from phmstudio.engine.fleet.plans import Plans
from phmstudio.engine.fleet.tasks import Tasks
from phmstudio.engine.loop.entities import Asset, Socket
from phmstudio.engine.loop.jobs import Jobs


@part
class Opportunities:
    def __init__(self, jobs: Jobs, plans: Plans, tasks: Tasks) -> None:
        self._jobs = jobs
        self._plans = plans
        self._tasks = tasks
        self.window_hours = 0.0

    def _is_within_window(self, socket: Socket) -> bool:
        hours = min(self._plans.hours_to_plan(socket), socket.hours_to_warned_removal())
        if self._tasks.are_listed:
            hours = min(hours, self._tasks.hours_to_removal(socket))
        return hours <= self.window_hours + INSTANT_HOURS

    def is_near_at_visit(self, socket: Socket) -> bool:
        """Return whether a visit that stops the asset is the time to fix this unit ahead, or an opportunity for it."""
        lead = socket.component.fix_ahead_hours
        if lead > 0 and self._plans.hours_to_plan(socket) <= lead + INSTANT_HOURS:
            return True
        return self.window_hours > 0 and self._is_within_window(socket)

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
            if socket.job is None and self._is_within_window(socket) and self._jobs.can_remove_early(socket):
                self._jobs.remove_early(socket)
                taken = True
        return taken
