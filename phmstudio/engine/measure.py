"""Each history's totals and nothing else, for studies that run a project many times."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeAlias

import numpy as np

from phmstudio.engine.arrays import Floats, Integers
from phmstudio.engine.calendar import Calendar
from phmstudio.engine.collector import history_metrics
from phmstudio.engine.inputs import Inputs, Plan
from phmstudio.engine.lowest import Downtime, WatchingTally, lowest_availability
from phmstudio.engine.run import batches_of, prepare, run_task
from phmstudio.engine.tally import Tally
from phmstudio.engine.workers import Progress, part_of
from phmstudio.model.project import Project, Strategy

Histories: TypeAlias = dict[str, Floats]  # each metric's value in each history
LOWEST = "lowest_availability"
_MOST_OUTAGES_HELD = 2_000_000


def alone(project: Project, strategy: Strategy) -> Project:
    return project.model_copy(update={"strategies": (strategy,), "baseline": None})


def independent_parts(project: Project) -> list[Project]:
    """Smaller projects whose results combine into this one's, so that a study need repeat only those it changes."""
    (strategy,) = project.strategies
    parts = []
    for component in project.components:
        own = {
            "policies": {component.id: strategy.policy_for(component)},
            "spares": {component.id: strategy.spares_for(component)},
        }
        parts.append(
            project.model_copy(update={"components": (component,), "strategies": (strategy.model_copy(update=own),)})
        )
    return parts


def combined(parts: Iterable[Histories]) -> Histories:
    total: Histories = {}
    for part in parts:
        for metric, values in part.items():
            join = np.multiply if metric == "availability" else np.add
            total[metric] = join(total[metric], values) if metric in total else values
    return total


def measure(
    project: Project,
    histories: Integers,
    report: Progress,
    *,
    contract_hours: float | None = None,
    for_batch: Callable[[slice], Project] | None = None,
) -> Histories:
    """Runs a project that has one strategy.

    With `contract_hours` (0 for "at all times"), it also finds the lowest availability. `for_batch` gives the project
    with arrays in place of some values, for a slice of the histories; `project` then only sizes the work.
    """
    calendar = Calendar(project.operations.life_years)
    tasks = prepare(project, calendar)
    count, effort = len(batches_of(len(histories), tasks, calendar)), sum(task.effort for task in tasks)
    if contract_hours is not None:
        held = effort + (calendar.end_hours / contract_hours if contract_hours else 0)
        count = min(max(count, math.ceil(len(histories) * held / _MOST_OUTAGES_HELD)), len(histories))
    batches = []
    for number in range(count):
        chosen = slice(len(histories) * number // count, len(histories) * (number + 1) // count)
        exact = for_batch(chosen) if for_batch else project
        sockets: list[Downtime] = []
        ledger = partial(Tally, series=False) if contract_hours is None else partial(WatchingTally, sockets)
        parts, done = [], 0.0
        for task, component in zip(tasks, exact.components, strict=True):
            inputs = Inputs(exact, Plan.of(component, exact.strategies[0]), histories[chosen], calendar)
            share = task.effort / effort / count
            parts.append(history_metrics(run_task(task, inputs, part_of(report, number / count + done, share), ledger)))
            parts, done = [combined(parts)], done + share
        if contract_hours is not None:
            parts[0][LOWEST] = lowest_availability(sockets, len(histories[chosen]), calendar.end_hours, contract_hours)
        batches += parts
    return {metric: np.concatenate([batch[metric] for batch in batches]) for metric in batches[0]}
