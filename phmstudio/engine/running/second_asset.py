"""A second asset in the first histories, with the same inputs and other luck, from which to tell the two apart."""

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
from phmstudio.engine.running.tasks import Task, run_task
from phmstudio.engine.sampling.inputs import Inputs
from phmstudio.model.project import Project


def is_pooled(project: Project) -> bool:
    """Whether the programme is more than was simulated."""
    return project.fleet is None and project.operations.assets > 1


def count_uncertain_inputs(project: Project, tasks: Sequence[Task], calendar: Calendar) -> int:
    names: set[str] = set()
    for task in tasks:
        inputs = Inputs(project, task.plan, np.arange(1), calendar)
        rule_for(inputs)  # a policy settles its own values
        socket_lanes(inputs, range(1))  # and so do starting ages
        names.update(inputs.drawn)
    return len(names)


def paired(batch: range, most: int) -> range:
    """The histories that get a second asset. Every other one will do, and keeps the run under twice its cost."""
    return range(batch.start + batch.start % 2, min(batch.stop, most), 2)


def run_second_asset(
    project: Project, task: Task, histories: range, calendar: Calendar, report: Progress
) -> dict[str, Floats]:
    inputs = Inputs(project, task.plan, np.array(histories), calendar, asset=1)
    metrics = history_metrics(run_task(task, inputs, report, partial(Tally, series=False)))
    return {metric: metrics[metric] for metric in POOLED_METRICS}
