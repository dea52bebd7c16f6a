"""This module builds the small made-up projects whose answers are known."""

from typing import Any, TypeAlias

from phmstudio.engine.results.result import StrategyResult
from phmstudio.engine.running.run import simulate
from phmstudio.model.data.plain_data import from_data
from phmstudio.model.project import HOURS_PER_YEAR

Data: TypeAlias = dict[str, Any]  # as in a project file


def weibull(shape: float, scale: float) -> Data:
    return {"dist": "weibull", "shape": shape, "scale": scale}


def exponential(mean: float) -> Data:
    return {"dist": "exponential", "mean": mean}


def part_data(life: Data | float, *, name: str = "part", hidden: bool = False, **fields: Any) -> Data:
    """Return a component that has one failure mode, and costs nothing unless `fields` says so."""
    modes = [{"name": "Failure", "time_to_failure": life, "hidden": hidden}]
    return {"id": name, "name": name, "unit_cost": 0, "failure_modes": modes} | fields


def project_data(
    parts: list[Data], hours: float, policy: Data | None = None, fleet: Data | None = None, **operations: Any
) -> Data:
    """Return a project that runs round the clock for `hours`. Its one strategy, "base", has the policy on "part"."""
    return {
        "name": "Known answer",
        "operations": {"life_years": hours / HOURS_PER_YEAR, "operating_hours_per_year": HOURS_PER_YEAR} | operations,
        "components": parts,
        "strategies": [{"id": "base", "name": "Base", "policies": {"part": policy} if policy else {}}],
        "fleet": fleet,
    }


def with_monitor(data: Data, **fields: Any) -> Data:
    """Return the project with a second strategy, "monitored", which adds a monitoring system to "part"."""
    system = {"id": "monitor", "name": "Monitor", "parts": {"part": {}}} | fields
    return data | {"strategies": [*data["strategies"], {"id": "monitored", "name": "Monitored", "monitors": [system]}]}


def run(data: Data, samples: int) -> StrategyResult:
    """Simulate the project, and return the result of its last strategy."""
    return list(simulate(from_data(data), samples=samples).strategies.values())[-1]
