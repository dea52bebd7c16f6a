"""This module holds the projects and checks that the tests of several studies share."""

import json
from pathlib import Path

import phmstudio
from phmstudio.model.data.plain_data import from_data, to_data
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import (
    Steps,
    Sweep,
)
from phmstudio.present.studies.any_study import present
from phmstudio.studies.running import run_study
from tests.builders import YEAR, data, dist, interval, part, precursor, project

WORK = {"unscheduled": {"event_cost": 5000}, "scheduled": {"event_cost": 900}}
POOL = {"kind": "repairable", "initial": 20, "turnaround_days": 10, "depot_cost": 4000}
EVERYTHING = Path(__file__).parents[1] / "files" / "frozen" / "version-2-in-service.phm"
GROUPS = [{"id": "old", "name": "Old", "assets": 2}, {"id": "new", "name": "New", "assets": 6, "joins_year": 1}]
DEAR = {"unscheduled": {"replace_hours": 1, "downtime_cost_per_hour": 1000}, "scheduled": {}}
FEW = {"samples": 3}
ANNUAL = "strategies.other.policies.part.investment.annual"
INTERVAL = "strategies.other.policies.part.interval_hours"
LIFE = "components.part.failure_modes"


def everything(samples=3):
    return phmstudio.load(EVERYTHING, overrides={"simulation.samples": samples})


def assert_can_be_shown(finding):
    json.dumps(finding.to_json(), allow_nan=False)
    shown = present(finding)
    assert shown.answer.endswith(".")
    assert {len(row) for row in shown.table.rows} <= {len(shown.table.headings)}
    for chart in (make() for make in shown.charts.values()):
        assert chart.note or chart.series
        if chart.series:
            assert chart.readout(*(low for low, _ in chart.extent()), 1, 1)
            assert len(chart.records()) > 1


def grouped(**component):
    plain = data(part(**component), hours=2 * YEAR, use=1000, fleet={}, simulation={"samples": 2})
    plain["operations"] |= {"assets": 8, "groups": GROUPS}
    return plain


def swept(project, path, *values):
    return run_study(project, Sweep(vary=Steps(path=path, low=0, high=1, values=values)))


def inspected(interval_hours):
    """A defect shows for 200 hours, and a failure is so dear that the best interval is the longest that misses none."""
    unit = {
        "id": "unit",
        "name": "Unit",
        "unit_cost": 10_000,
        "failure_modes": [{"name": "Random", "time_to_failure": {"dist": "weibull", "shape": 2, "scale": 20_000}}],
        "unscheduled": {"replace_hours": 0, "event_cost": 50_000},
        "scheduled": {"replace_hours": 0},
    }
    inspection = {"kind": "inspection", "interval_hours": interval_hours, "p_f_hours": 200, "inspection_cost": 100}
    monitor = {"kind": "precursor", "prognostic_distance_hours": 50, "investment": {"per_socket": 200_000}}
    policies = {"interval": {"kind": "fixed_interval", "interval_hours": 9000}, "inspect": inspection, "phm": monitor}
    return Project.model_validate(
        {
            "name": "Inspected",
            "operations": {"life_years": 20, "operating_hours_per_year": 8000},
            "components": [unit],
            "strategies": [
                {"id": "base", "name": "Run to failure"},
                *({"id": key, "name": key, "policies": {"unit": policy}} for key, policy in policies.items()),
            ],
            "simulation": {"samples": 40, "seed": 1},
        }
    )


def with_strategy(base, key, policies):
    plain = to_data(base)
    plain["strategies"].append({"id": key, "name": key.capitalize(), "policies": policies})
    return from_data(plain)


def load_project(name, **overrides):
    return phmstudio.load(Path(__file__).parent / "projects" / f"{name}.phm", overrides=overrides)


def three_ways():
    """Over two years, failing costs 1,200 with its units, the interval 300, and PHM 200 before its investment."""
    base = project(part(1.5 * YEAR, **DEAR), hours=2 * YEAR, policy=precursor(9), simulation=FEW)
    return with_strategy(base, "fixed", {"part": interval(0.9 * YEAR)})


def mean_cost(project, key):
    return phmstudio.simulate(project).strategies[key].life_cycle_cost.mean


def in_service(hours=2000, **more):
    """The baseline replaces at 2,000 h, which is far too late."""
    plain = data(part(dist("weibull", 3, 1000), **WORK), hours=hours, policy=precursor(20), **more)
    plain["operations"]["start"] = "in_service"
    plain["strategies"][0]["policies"] = {"part": interval(2000)}
    return plain | {"simulation": {"samples": 200}}
