"""Cannibalising takes a unit from an asset that awaits a spare anyway, if that returns another asset to service."""

from phmstudio.engine.common.calendar import INSTANT_HOURS
from phmstudio.engine.common.compilable import part, routine
from phmstudio.engine.loop.assets import Assets
from phmstudio.engine.loop.buffer import Buffer
from phmstudio.engine.loop.crews import Crews
from phmstudio.engine.loop.entities import Asset, Job, Remedy, Socket, Stage
from phmstudio.engine.loop.equipment import Equipment
from phmstudio.engine.loop.jobs import Jobs
from phmstudio.engine.loop.stores import Stores
from phmstudio.engine.loop.units import Units


@routine
def is_hole(job: Job) -> bool:
    """Return whether the job awaits a spare that its asset cannot do without, given the later jobs in its block."""
    later, other = 0, job.next_on_asset
    while other is not None:
        later += int(other.socket.block is job.socket.block and other.stage == Stage.AWAITING_SPARE)
        other = other.next_on_asset
    return job.stage == Stage.AWAITING_SPARE and later >= job.component.quantity - job.component.required


@routine
def count_holes(asset: Asset) -> int:
    """Return the number of spares without which the asset cannot return to service."""
    holes, job = 0, asset.first_job
    while job is not None:
        holes += int(is_hole(job))
        job = job.next_on_asset
    return holes


@part
class Cannibalising:
    def __init__(
        self,
        buffer: Buffer,
        equipment: Equipment,
        assets: Assets,
        units: Units,
        stores: Stores,
        crews: Crews,
        jobs: Jobs,
        is_allowed: bool,
        hours_stream: int,
    ) -> None:
        self._buffer = buffer
        self._equipment = equipment
        self._assets = assets
        self._units = units
        self._stores = stores
        self._crews = crews
        self._jobs = jobs
        self.is_allowed = is_allowed
        self._hours_stream = hours_stream

    def take_one(self) -> bool:
        """Move a unit for the job that has waited longest, of those it would help. Return whether one moved."""
        recipient: Job | None = None
        donor: Socket | None = None
        for asset in self._equipment.assets:
            if count_holes(asset) != 1:
                continue
            job = asset.first_job
            while job is not None and not is_hole(job):
                job = job.next_on_asset
            if job is not None and (recipient is None or job.asked_at < recipient.asked_at - INSTANT_HOURS):
                found = self._donor_for(job)
                if found is not None:
                    recipient, donor = job, found
        if recipient is None or donor is None:
            return False
        self._move(donor, recipient)
        return True

    def _donor_for(self, job: Job) -> Socket | None:
        """Return a donor socket on the asset that already lacks most, so that the holes gather on few."""
        best: Socket | None = None
        most, first = 0, job.socket.block.sockets[0].place
        for asset in self._equipment.assets:
            holes = count_holes(asset) if asset.site == job.socket.asset.site and asset is not job.socket.asset else 0
            if holes > most:
                for socket in asset.sockets[first : first + job.component.quantity]:
                    if socket.job is None and holes > most:
                        best, most = socket, holes
        return best

    def _move(self, donor: Socket, job: Job) -> None:
        socket, asset = job.socket, job.socket.asset
        self._assets.touch(asset)
        self._assets.touch(donor.asset)
        refitting = self._jobs.open_for_taken_unit(donor, job)
        self._stores.store_of(socket).waiting.substitute(job, refitting)
        # Each socket goes on counting its own units and inspections.
        for slot in range(len(socket.unit.task_states)):
            own, taken = socket.unit.task_states[slot], donor.unit.task_states[slot]
            own.checks, taken.checks = taken.checks, own.checks
        socket.unit.number, donor.unit.number = donor.unit.number, socket.unit.number
        socket.unit, donor.unit = donor.unit, socket.unit
        socket.unit.awaits_slot = False
        socket.unit.forget_policy_finding()
        job.remedy = Remedy.CANNIBALISE
        if socket.component is not donor.component:  # a rollout has reached only one of the two assets
            self._units.follow_change(socket)
        for task in socket.component.monitors:
            socket.unit.task_states[task.slot].warn_no_sooner_than(socket.unit.idle_age)
        extra_hours = self._buffer.draw(self._hours_stream, asset.number, asset.units_taken)
        asset.units_taken += 1
        job.hours += extra_hours
        self._crews.call(job)
