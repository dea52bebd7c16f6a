"""These small fleets have a monitoring system that is added to today's maintenance."""

from tests.builders import YEAR, dist, part, project

SYSTEM = {
    "id": "hums",
    "name": "HUMS",
    "parts": {"part": {}},
    "warning_hours": 50,
    "false_alarms_per_1000_hours": 0.01,
    "false_alarm_cost": 100,
    "development": 400_000,
}
LIMIT = {"id": "limit", "name": "Life limit", "kind": "replace", "interval_hours": 500, "mandatory": True}


def monitored(system=None, strategy=None, **component):
    """Return ten assets with 100 random failures in all, which cost 20,100 each, or 2,100 if they are foreseen."""
    work = {"unscheduled": {"event_cost": 20_000}, "scheduled": {"event_cost": 2000}}
    return project(
        part(dist("exponential", 2000), **work | component),
        hours=5 * YEAR,
        use=4000,
        operations={"assets": 10},
        policy={"kind": "unscheduled"},
        strategy={"monitors": [SYSTEM | (system or {})]} | (strategy or {}),
        fleet={},
        simulation={"samples": 30},
    )


def relaxing(change=None):
    """Return a fleet whose monitor pays only because a mandatory limit goes."""
    changes = {"task_changes": {"part": {"limit": change or {"interval_hours": 4000}}}}
    return monitored({"development": 2e6}, changes, tasks=[LIMIT])
