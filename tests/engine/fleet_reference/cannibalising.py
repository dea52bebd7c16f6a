"""This module moves a unit from an asset that awaits a spare anyway to one that it returns to service."""

from tests.engine.fleet_reference import jobs
from tests.engine.fleet_reference.events import INSTANT
from tests.engine.fleet_reference.jobs import Stage


def holes(asset):
    """Return the oldest jobs of each component that must get their spares before the asset can run."""
    found = []
    for component in dict.fromkeys(socket.component for socket in asset.sockets):
        waiting = [job for job in asset.jobs if job.component == component and job.stage is Stage.AWAITING_SPARE]
        found += waiting[: max(len(waiting) - (component.quantity - component.required), 0)]
    return found


def donor_for(fleet, job):
    """Return a socket that can give the job its unit, on the asset at that site with the most holes, or None."""
    neighbours = [one for one in fleet.assets if one is not job.asset and one.group.site == job.asset.group.site]
    sockets = [
        one for asset in neighbours if holes(asset) for one in asset.working_sockets() if one.component == job.component
    ]
    return max(sockets, key=lambda socket: len(holes(socket.asset)), default=None)


def cannibalise(fleet):
    while fleet.project.fleet.cannibalise_hours is not None:
        receiving = [found[0] for found in map(holes, fleet.assets) if len(found) == 1 and donor_for(fleet, found[0])]
        if not receiving:
            return
        job = next(one for one in receiving if one.asked_at <= min(other.asked_at for other in receiving) + INSTANT)
        _move(fleet, donor_for(fleet, job), job)


def _move(fleet, donor, job):
    refitting, line = jobs.refitting(donor, job), fleet.stores[job.component].queue_of(job.asset)
    fleet.workshop.hold(refitting)
    line[line.index(job)] = refitting
    job.socket.take_unit_from(donor, fleet.now)
    extra = fleet.whole.owner.distribution(fleet.project.fleet, "cannibalise_hours")
    job.hours += job.asset.draws.draw(extra, "cannibalise", job.asset.units_taken)
    job.asset.units_taken += 1
    job.has_taken_unit = True
    fleet.workshop.ask_for_crew(job)
