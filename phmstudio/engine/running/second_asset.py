"""This module adds a second asset to the first histories, with the same uncertain inputs but its own events.

Comparing the two shows how much of the scatter is chance, which averages out over a programme's assets.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from phmstudio.engine.accounts.tally import Tally
from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.workers import Progress
from phmstudio.engine.policies.removals import rule_for
from phmstudio.engine.policies.starting_ages import socket_lanes
from phmstudio.engine.results.collector import history_metrics
from phmstudio.engine.results.outlook import POOLED_METRICS
from phmstudio.engine.running.tasks import SocketTask, run_socket_task
from phmstudio.engine.sampling.inputs import Inputs
from phmstudio.model.project import Project


def is_pooled(project: Project) -> bool:
    """Return whether the programme's figures must be built up from simulations of one asset."""
    return project.fleet is None and project.operations.assets > 1


def count_uncertain_inputs(project: Project, tasks: Sequence[SocketTask], calendar: Calendar) -> int:
    """Return the number of values that are drawn once for each history."""
    names: set[str] = set()
    for task in tasks:
        inputs = Inputs(project, task.plan, np.arange(1), calendar)
        rule_for(inputs)  # a policy settles its own values
        socket_lanes(inputs, range(1))  # and so do starting ages
        names.update(inputs.drawn)
    return len(names)


def paired_histories(batch: range, most: int) -> range:
    """Return the histories that get a second asset. Every other one will do, and keeps the extra cost down."""
    return range(batch.start + batch.start % 2, min(batch.stop, most), 2)


def run_second_asset(
    project: Project, task: SocketTask, histories: range, calendar: Calendar, report: Progress
) -> dict[str, Floats]:
    """Return the second asset's pooled metrics in each of these histories."""
    inputs = Inputs(project, task.plan, np.array(histories), calendar, asset=1)
    metrics = history_metrics(run_socket_task(task, inputs, report, partial(Tally, series=False)))
    return {metric: metrics[metric] for metric in POOLED_METRICS}
