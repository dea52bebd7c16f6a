"""What each asset of a fleet was doing at every moment of one history."""

from dataclasses import dataclass

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.workers import Progress, no_progress
from phmstudio.engine.fleet.timeline import FleetTimeline
from phmstudio.engine.running.tasks import prepare
from phmstudio.model.project import Project

MOST_TRACED_ASSETS = 60


@dataclass(frozen=True)
class States:
    """Spans of time, in order of asset and then of time. A state is one of `loop.codes`."""

    assets: int
    asset: Integers
    start_hours: Floats
    end_hours: Floats
    state: Integers
    component: Integers  # that it is down for, by position; -1 if it is up


def asset_states(project: Project, strategy_id: str, history: int, progress: Progress = no_progress) -> States:
    project = project.with_only(strategy_id)
    calendar, assets = Calendar(project.operations.life_years), min(project.operations.assets, MOST_TRACED_ASSETS)
    workloads = [task.workload for task in prepare(project, calendar, progress)]
    timeline = FleetTimeline(project, project.strategies[0], workloads, np.array([history]), traced_assets=assets)
    timeline.run(progress)
    records = np.hstack(timeline.trace)
    asset, start, state, component = records[:, np.argsort(records[0], kind="stable")]
    end = np.where(np.diff(asset, append=-1) == 0, np.roll(start, -1), calendar.end_hours)
    kept = end > start
    return States(
        assets,
        asset[kept].astype(np.int64),
        start[kept],
        end[kept],
        state[kept].astype(np.int64),
        component[kept].astype(np.int64),
    )
