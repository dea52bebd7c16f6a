from pathlib import Path

from phmstudio.files.project_file import load
from phmstudio.model.data.paths import with_value
from phmstudio.model.inputs.fleet import Continuous
from phmstudio.model.inputs.policies import Precursor
from phmstudio.model.project import Project


def everything():
    return load(Path(__file__).parents[1] / "files" / "frozen" / "version-2-support.phm")


def bases(assets, *, constant_life=False, work_hours=0, fleet=None):
    """Sherbrooke's example, in which 100 assets make 23.2 demands a year."""
    hours, keys = 100 * 8760 / 23.2, [f"base-{at}" for at in range(len(assets))]
    life = hours if constant_life else {"dist": "exponential", "mean": hours}
    groups = [{"id": key, "name": key, "assets": count, "site": key} for key, count in zip(keys, assets, strict=True)]
    spares = {"kind": "repairable", "initial": 0, "turnaround_days": 0.02531 * 365}
    unit = {
        "id": "unit",
        "name": "Unit",
        "unit_cost": 1000,
        "failure_modes": [{"name": "Random", "time_to_failure": life}],
        "unscheduled": {"replace_hours": work_hours},
        "spares": spares | {"local_repair_fraction": 0.2, "local_turnaround_days": 3.65},
    }
    return Project.model_validate(
        {
            "name": "Bases",
            "operations": {"life_years": 5, "operating_hours_per_year": 8760, "assets": sum(assets), "groups": groups},
            "components": [unit],
            "strategies": [{"id": "base", "name": "Run to failure"}],
            "simulation": {"samples": 40, "seed": 1},
            "fleet": {"sites": [{"id": key, "name": key, "shipping_days": 3.65} for key in keys]} | (fleet or {}),
        }
    )


def running():
    """The same on a continuous schedule, which is quicker to simulate, with a precursor as its PHM."""
    project = with_value(everything(), ("fleet", "schedule"), Continuous())
    precursor = Precursor(prognostic_distance_hours=50, wait_for_spare=True)
    return with_value(project, ("strategies", "phm", "policies"), {"pump": precursor, "fan": precursor})
