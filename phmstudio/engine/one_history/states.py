"""This module finds what each asset of a fleet was doing at every moment of one history."""

from dataclasses import dataclass

import numpy as np

from phmstudio.engine.common.arrays import Flags, Floats, Integers
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.workers import Progress, no_progress
from phmstudio.engine.fleet.timeline import FleetTimeline
from phmstudio.engine.fleet.versions import Workloads
from phmstudio.engine.loop.records import NO_UNIT_OUT, StateField
from phmstudio.engine.running.tasks import prepare_tasks
from phmstudio.model.project import Project

MOST_TRACED_ASSETS = 60


@dataclass(frozen=True)
class UnitsOut:
    """In these spans an asset is up, with a redundant unit out of service or with a hidden failure."""

    asset: Integers
    start_hours: Floats
    end_hours: Floats
    component: Integers  # by position


@dataclass(frozen=True)
class States:
    """These spans of time are in order of asset and then of time."""

    assets: int
    asset: Integers
    start_hours: Floats
    end_hours: Floats
    is_down: Flags
    phase: Integers  # a `Phase`, which matters while it is up
    cause: Integers  # a `Cause`, while it is down
    component: Integers  # that it is down for, by position
    units_out: UnitsOut


def asset_states(project: Project, strategy_id: str, history: int, progress: Progress = no_progress) -> States:
    """Return the states of the first assets in one history, counted from 0."""
    project = project.with_only(strategy_id)
    calendar, assets = Calendar(project.operations.life_years), min(project.operations.assets, MOST_TRACED_ASSETS)
    workloads = Workloads(
        project, project.strategies[0], [task.workload for task in prepare_tasks(project, calendar, progress)]
    )
    timeline = FleetTimeline(project, project.strategies[0], workloads, np.array([history]), traced_assets=assets)
    timeline.run(progress)
    records = np.hstack(timeline.trace)
    records = records[:, np.argsort(records[StateField.ASSET], kind="stable")]
    records = records[:, _ends(records, calendar) > records[StateField.SINCE]]
    units_out = _units_out(_changes(records, StateField.UNIT_OUT), calendar)
    records = _changes(records, StateField.PHASE, StateField.IS_DOWN, StateField.CAUSE, StateField.COMPONENT)
    codes = records.astype(np.int64)
    return States(
        assets,
        codes[StateField.ASSET],
        records[StateField.SINCE],
        _ends(records, calendar),
        codes[StateField.IS_DOWN] == 1,
        codes[StateField.PHASE],
        codes[StateField.CAUSE],
        codes[StateField.COMPONENT],
        units_out,
    )


def _changes(records: Floats, *fields: StateField) -> Floats:
    """Return only the records in which one of these fields changes, as an asset is written down again and again."""
    return records[:, np.diff(records[[StateField.ASSET, *fields]], prepend=np.nan).any(axis=0)]


def _units_out(records: Floats, calendar: Calendar) -> UnitsOut:
    codes, some = records.astype(np.int64), records[StateField.UNIT_OUT] != NO_UNIT_OUT
    hours = records[StateField.SINCE, some], _ends(records, calendar)[some]
    return UnitsOut(codes[StateField.ASSET, some], *hours, codes[StateField.UNIT_OUT, some])


def _ends(records: Floats, calendar: Calendar) -> Floats:
    has_next = np.diff(records[StateField.ASSET], append=np.inf) == 0
    return np.where(has_next, np.roll(records[StateField.SINCE], -1), calendar.end_hours)
