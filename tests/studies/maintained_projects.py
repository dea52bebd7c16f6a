"""This module builds projects with tasks and visits: a few helicopters, and a plant with routes and a shutdown."""

from tests.builders import YEAR, dist, part, precursor, project, work

PHASE = {"id": "phase", "name": "Phase", "every_hours": 300, "hours": 72, "cost": 8000, "downtime_cost_per_hour": 200}
LIMIT = {"id": "limit", "name": "Life limit", "kind": "replace", "interval_hours": 3000, "mandatory": True}
LOOK = {"id": "look", "name": "Check", "kind": "inspect", "visit": "phase", "detection_probability": 0.7, "cost": 400}
LOSS = {"name": "Loss of aircraft", "probability": 0.05, "cost": 25_000_000}
LIMIT_HOURS = "components.gearbox.tasks.limit.interval_hours"
OWN_LOOK = "strategies.other.task_changes.bearing.look.every"


def _part(id, scale, tasks, *, unit_cost=20_000, **mode):
    modes = [{"name": "Wear", "time_to_failure": dist("weibull", 3, scale), "p_f_hours": 250} | mode]
    return part(
        id=id,
        unit_cost=unit_cost,
        failure_modes=modes,
        tasks=tasks,
        unscheduled=work(40, 500, event_cost=15_000),
        scheduled=work(10, 500),
        spares={"kind": "repairable", "initial": 3, "turnaround_days": 60, "depot_cost": unit_cost / 4},
    )


def helicopters(*, look=LOOK, phase=PHASE, samples=20, operations=None, **strategy):
    """Return eight aircraft in service. The gearbox has a mandatory limit, and the bearing is checked at each phase."""
    gearbox = _part("gearbox", 5000, [LIMIT], unit_cost=200_000, consequence=LOSS) | {"owned_spares": 2}
    return project(
        gearbox,
        _part("bearing", 2000, [look]),
        hours=5 * YEAR,
        use=600,
        operations={"assets": 8, "start": "in_service", "visits": [phase]} | (operations or {}),
        policy=precursor(100, detection_probability=0.8, investment={"per_socket": 2000}),
        strategy=strategy,
        fleet={},
        simulation={"samples": samples},
    )


def plant(samples=20, **strategy):
    """Return two trains in service. A route looks at the pump, and a shutdown renews the seal and tests the trip."""
    visits = [
        {"id": "route", "name": "Route", "every_days": 30, "cost": 300},
        {"id": "stop", "name": "Shutdown", "every_days": 730, "hours": 240, "cost": 200_000, "together": True},
    ]
    test = LOOK | {"id": "test", "name": "Proof test", "visit": "stop", "mandatory": True, "detection_probability": 1}
    return project(
        _part("pump", 20_000, [LOOK | {"visit": "route"}], p_f_hours=1500),
        _part("seal", 30_000, [{"id": "renew", "name": "Renewal", "kind": "replace", "visit": "stop"}]),
        _part("trip", 150_000, [test], hidden=True, monitored=False, p_f_hours=None),
        hours=8 * YEAR,
        use=8000,
        operations={"assets": 2, "start": "in_service", "visits": visits},
        policy=precursor(200, detection_probability=0.8, investment={"per_socket": 2000}),
        strategy=strategy,
        fleet={},
        simulation={"samples": samples},
    )
