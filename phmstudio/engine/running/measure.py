"""This module finds each history's totals and nothing else, for studies that run a project many times."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeAlias

import numpy as np

from phmstudio.engine.accounts.tally import Tally
from phmstudio.engine.common.arrays import Floats, Integers
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.workers import Progress, stage_progress
from phmstudio.engine.fleet.batches import FleetTask
from phmstudio.engine.results.collector import history_metrics
from phmstudio.engine.running.tasks import (
    SocketTask,
    most_histories_in_batch,
    prepare_tasks,
    run_socket_task,
    split_into_batches,
    tasks_to_run,
)
from phmstudio.engine.sampling.inputs import Inputs
from phmstudio.engine.sampling.plans import Plan, has_programme_investment
from phmstudio.engine.sockets.lowest import OutageTally, SocketOutages, lowest_availability
from phmstudio.model.project import ProgrammeInvestment, Project

HistoryMetrics: TypeAlias = dict[str, Floats]  # each metric's value in each history
LOWEST_AVAILABILITY = "lowest_availability"
_MOST_OUTAGES_HELD = 2_000_000
_TOTALS_ONLY = partial(Tally, series=False)


def split_by_component(project: Project) -> list[Project]:
    """Split a project of one strategy into a project for each component, so that a study repeats only what changed.

    A fleet cannot be split, and is returned whole.
    """
    if project.fleet:
        return [project]
    (strategy,) = project.strategies
    parts: list[Project] = []
    if project.operations.start == "new" and all(one.starting_age_hours is None for one in project.components):
        project = project.with_incumbent(None)  # so that a change to the baseline does not count as one to these
    for component in project.components:
        own: dict[str, object] = {
            "policies": {component.id: strategy.policy_for(component)},
            "spares": {component.id: strategy.spares_for(component)},
        }
        if parts:
            own["programme_investment"] = ProgrammeInvestment.default()  # the first part pays it
        parts.append(
            project.model_copy(update={"components": (component,), "strategies": (strategy.model_copy(update=own),)})
        )
    return parts


def combine_metrics(parts: Iterable[HistoryMetrics]) -> HistoryMetrics:
    """Return the metrics of independent parts together: availabilities multiply, and the rest add up."""
    total: HistoryMetrics = {}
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
    each_period: bool = False,
    for_batch: Callable[[slice], Project] | None = None,
) -> HistoryMetrics:
    """Run a project that has one strategy, and return each metric's value in each of these histories.

    With `contract_hours` (0 for "at all times"), it also finds the lowest availability: counted from the start of life
    or, with `each_period`, within each period alone. `for_batch` gives the project with arrays in place of some values,
    for a slice of the histories; `project` then only sizes the work.
    """
    calendar = Calendar(project.operations.life_years)
    tasks = prepare_tasks(project, calendar)
    most, first_task = most_histories_in_batch(project, tasks, calendar), tasks_to_run(project, tasks)[0]
    if contract_hours is not None and not project.fleet:
        held = sum(task.effort for task in tasks) + (calendar.end_hours / contract_hours if contract_hours else 0)
        most = max(min(most, int(_MOST_OUTAGES_HELD / held)), 1)
    batches = []
    for batch in split_into_batches(len(histories), most):
        chosen = slice(batch.start, batch.stop)
        stage = stage_progress(report, batch.start / len(histories), len(batch) / len(histories))
        batch_project = for_batch(chosen) if for_batch else project
        if isinstance(first_task, FleetTask):
            totals, metrics, lowest = first_task.run(
                batch_project, histories[chosen], stage, _TOTALS_ONLY, contract_hours, each_period
            )
            found = combine_metrics(map(history_metrics, totals.values())) | metrics
            batches.append(found if contract_hours is None else found | {LOWEST_AVAILABILITY: lowest})
        else:
            batches.append(
                _measure_sockets(batch_project, tasks, histories[chosen], stage, contract_hours, each_period)
            )
    return {metric: np.concatenate([batch[metric] for batch in batches]) for metric in batches[0]}


def _measure_sockets(
    project: Project,
    tasks: list[SocketTask],
    histories: Integers,
    report: Progress,
    contract_hours: float | None,
    each_period: bool,
) -> HistoryMetrics:
    calendar, sockets = Calendar(project.operations.life_years), list[SocketOutages]()
    ledger = _TOTALS_ONLY if contract_hours is None else partial(OutageTally, sockets)
    strategy, found = project.strategies[0], HistoryMetrics()
    for position, component in enumerate(project.components):
        inputs = Inputs(project, Plan.of(component, strategy), histories, calendar)
        totals = run_socket_task(
            tasks[position], inputs, stage_progress(report, position / len(tasks), 1 / len(tasks)), ledger
        )
        found = combine_metrics([found, history_metrics(totals)])
    if has_programme_investment(strategy):
        inputs = Inputs(project, Plan.of_whole_asset(strategy), histories, calendar)
        found = combine_metrics([found, history_metrics(_TOTALS_ONLY(inputs, inputs.lanes(range(1))).close())])
    if contract_hours is not None:
        found[LOWEST_AVAILABILITY] = lowest_availability(
            sockets, len(histories), calendar.end_hours, contract_hours, each_period
        )
    return found
