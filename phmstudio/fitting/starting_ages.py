"""The units that life data shows still running, as the ages with which a fleet starts."""

import re
from dataclasses import dataclass

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.files.tables.cells import question
from phmstudio.fitting.life_data import LifeData
from phmstudio.model.checking.service_checks import service_faults
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.service import ListedAges, StartingAge
from phmstudio.model.inputs.values import Discrete, Empirical
from phmstudio.model.project import Project

MOST_STORED = 200_000
_TAKEN_OUT = re.compile("remov|schedul|overhaul|cannibal|retire|scrap|replaced|withdrawn|sold|preventive", re.I)


@dataclass(frozen=True)
class Running:
    ages: Floats  # in the table's own unit
    counts: Floats
    taken_out: int  # suspensions that are not among them

    @property
    def units(self) -> int:
        return int(self.counts.sum())


def still_running(data: LifeData) -> Running:
    """Give it every mode's data: a unit that failed by another mode is a suspension, but is not running."""
    is_out = np.array([bool(_TAKEN_OUT.search(status)) for status in data.statuses or [""] * len(data.lower)])
    runs = ~data.failed & ~is_out
    return Running(data.lower[runs], data.count[runs], int(data.count[~data.failed & is_out].sum()))


def matching_assets(project: Project, component_id: str, running: Running) -> int | None:
    """Another number of assets that has one socket for each running unit. Groups would no longer add up."""
    assets, left_over = divmod(running.units, value_at(project, ("components", component_id, "quantity")))
    is_other = assets not in (0, project.operations.assets) and not left_over
    return assets if is_other and not project.operations.groups and running.units <= MOST_STORED else None


def with_starting_ages(
    project: Project, component_id: str, running: Running, hours_per_unit: float, *, match_assets: bool = False
) -> tuple[Project, str]:
    """Returns the project, and sentences that say what was done."""
    if not running.units:
        raise question("starting_ages", "the table has no unit that is still running")
    component: Component = value_at(project, ("components", component_id))
    said = []
    if match_assets and running.units != project.operations.assets * component.quantity:
        if (assets := matching_assets(project, component_id, running)) is None:
            cause = (
                f"{running.units:,} running units cannot be listed as assets of {component.quantity:,} positions each"
            )
            raise question("match_assets", "the fleet has groups; change them" if project.operations.groups else cause)
        project = with_value(project, ("operations", "assets"), assets)
        said.append(f"The number of assets becomes {assets:,}.")
    place, sockets = ("components", component_id, "starting_age_hours"), project.operations.assets * component.quantity
    ages = _ages(running, hours_per_unit, sockets)
    project = with_value(project, place, ages)
    if fault := next((one for one in service_faults(project) if one.place == place), None):
        raise question("starting_ages", fault.message)
    if isinstance(ages, ListedAges):
        said.append(
            f"Each position starts with the age of one running unit ({sockets:,} in all), in the table's order."
        )
    else:
        said.append(f"Running units: {running.units:,}; positions: {sockets:,}.")
        said.append("So each position draws its starting age from theirs, as an empirical distribution.")
    return project, " ".join(said + _caveats(project, component_id, running))


def _ages(running: Running, hours_per_unit: float, sockets: int) -> StartingAge:
    hours = [float(f"{age * hours_per_unit:.10g}") for age in running.ages]
    if running.units > MOST_STORED:
        return Discrete(values=tuple(hours), probabilities=tuple((running.counts / running.units).tolist()))
    each = tuple(np.repeat(hours, running.counts.astype(int)).tolist())
    return ListedAges(each=each) if running.units == sockets else Empirical(values=each)


def _caveats(project: Project, component_id: str, running: Running) -> list[str]:
    said = [
        f"Suspensions left out, as their status says that they were removed: {running.taken_out:,}."
        if running.taken_out
        else "Every suspension is taken to be still running."
    ]
    if any(component_id in group.starting_age_hours for group in project.operations.groups):
        said.append("A group that states its own age keeps it.")
    if project.operations.start == "new" and any(one.starting_age_hours is None for one in project.components):
        said.append("Parts with no starting age still start new; the Fleet page can put them in service.")
    return said
