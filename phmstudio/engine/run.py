"""Simulates a project: every strategy, on the same histories, batch by batch."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from phmstudio.engine.arrays import Floats
from phmstudio.engine.calendar import Calendar
from phmstudio.engine.collector import Collector, breakdown
from phmstudio.engine.fleet.batches import FleetTask, most_histories
from phmstudio.engine.inputs import Inputs, Lanes, Plan, distinct_plans
from phmstudio.engine.memory import require_room
from phmstudio.engine.result import Result
from phmstudio.engine.shelves import most_open_orders
from phmstudio.engine.sockets import EndlessHistory, SocketTimeline
from phmstudio.engine.statistics import Estimate
from phmstudio.engine.tally import Tally, Totals
from phmstudio.engine.workers import MOST_THREADS, Job, Progress, available_cores, no_progress, part_of, run_in_order
from phmstudio.engine.workload import MOST_EVENTS, Workload, endless_fault, estimate
from phmstudio.model.checks import require_sound
from phmstudio.model.faults import ProjectError, refusal
from phmstudio.model.plain_data import input_hash
from phmstudio.model.project import Project, Simulation, Strategy
from phmstudio.model.spares import Inventory

# Wide enough that threads seldom wait for the interpreter's lock, and narrow enough to stay near the cache.
MOST_LANES = 20_000
_MOST_TABLE_CELLS = 2_000_000


@dataclass(frozen=True)
class Task:
    plan: Plan
    strategies: list[Strategy]
    workload: Workload

    @property
    def effort(self) -> float:
        return self.plan.component.quantity * (self.workload.events + 5)


class _Piece(NamedTuple):
    strategies: list[Strategy]
    components: dict[str, tuple[Totals, dict[str, Estimate]]]
    metrics: dict[str, Floats]


def simulate(
    project: Project,
    *,
    samples: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Runs every strategy of a project. Raises ProjectError if the project cannot be run.

    `samples` and `seed` replace the project's own. `threads` is all cores unless given, and never changes a result.
    `progress` is called on the calling thread with the share done, from 0 to 1; if it raises, the run stops.
    """
    project = with_settings(project.with_studies(), samples, seed)
    progress = progress or no_progress
    require_room(project, thread_count(threads))
    calendar = Calendar(project.operations.life_years)
    tasks = prepare(project, calendar, progress)
    samples = project.simulation.samples
    collectors = {strategy.id: Collector(strategy, samples, calendar) for strategy in project.strategies}
    baseline = collectors[project.baseline_id]
    pieces = pieces_of(project, tasks)
    batches = batches_of(samples, most_histories_in_batch(project, tasks, calendar))

    def work(piece: Task | FleetTask, batch: range, report: Progress) -> _Piece:
        if isinstance(piece, FleetTask):
            totals, metrics, _ = piece.run(project, np.arange(batch.start, batch.stop), report)
            strategies = [piece.strategy]
        else:
            inputs = Inputs(project, piece.plan, np.arange(batch.start, batch.stop), calendar)
            totals, metrics, strategies = (
                {piece.plan.component.id: run_task(piece, inputs, report)},
                {},
                piece.strategies,
            )
        return _Piece(strategies, {key: (one, breakdown(one)) for key, one in totals.items()}, metrics)

    efforts = [piece.effort(project) if isinstance(piece, FleetTask) else piece.effort for piece in pieces]
    whole = samples * sum(efforts)
    jobs = (
        Job(partial(work, piece, batch), len(batch) * effort / whole)
        for batch in batches
        for piece, effort in zip(pieces, efforts, strict=True)
    )
    with closing(run_in_order(jobs, thread_count(threads), progress)) as outcomes:
        for batch in batches:
            for outcome in islice(outcomes, len(pieces)):
                for strategy in outcome.strategies:
                    collectors[strategy.id].add_metrics(batch, outcome.metrics)
                    for key, (totals, estimates) in outcome.components.items():
                        collectors[strategy.id].add_component(key, totals, estimates)
            baseline_cost = baseline.end_batch(batch, None)
            for collector in collectors.values():
                if collector is not baseline:
                    collector.end_batch(batch, baseline_cost)
    strategies = {}
    for key, collector in collectors.items():
        strategies[key] = collector.result(baseline)
        progress(1.0)
    return Result(project, strategies, input_hash(project))


def with_settings(project: Project, samples: int | None, seed: int | None) -> Project:
    """The project with another sample count or seed, checked."""
    changes = {name: value for name, value in (("samples", samples), ("seed", seed)) if value is not None}
    for name, value in changes.items():
        if isinstance(value, bool) or not isinstance(value, int | np.integer):
            raise refusal(f"must be a whole number, not {value!r}", ("simulation", name))
    settings = Simulation(**(dict(project.simulation) | {name: int(value) for name, value in changes.items()}))
    project = project.model_copy(update={"simulation": settings})
    require_sound(project)
    return project


def thread_count(threads: int | None) -> int:
    if threads is not None and not 1 <= threads <= MOST_THREADS:
        raise refusal(f"must be from 1 to {MOST_THREADS}, not {threads}", ("threads",))
    return threads or available_cores()


def prepare(project: Project, calendar: Calendar, progress: Progress = no_progress) -> list[Task]:
    """What there is to simulate. Raises ProjectError if any of it would pass the limit on events."""
    tasks = []
    for plan, strategies in distinct_plans(project):
        progress(0.0)
        tasks.append(Task(plan, strategies, estimate(project, plan, calendar)))
    endless = [task for task in tasks if task.workload.events > MOST_EVENTS]
    if endless:
        raise ProjectError(
            dict.fromkeys(endless_fault(task.plan, task.strategies[0], task.workload) for task in endless)
        )
    return tasks


def _most_lanes(task: Task, calendar: Calendar) -> int:
    spares = task.plan.spares
    rows = calendar.periods + (most_open_orders(spares) if isinstance(spares, Inventory) else 0)
    return min(MOST_LANES, _MOST_TABLE_CELLS // rows)


def pieces_of(project: Project, tasks: list[Task]) -> Sequence[Task | FleetTask]:
    """Sockets are simulated component by component, and a fleet strategy by strategy."""
    if project.fleet is None:
        return tasks
    return [
        FleetTask(one, [task.workload for task in tasks if any(user is one for user in task.strategies)])
        for one in project.strategies
    ]


def most_histories_in_batch(project: Project, tasks: list[Task], calendar: Calendar) -> int:
    fleet_tasks = [piece for piece in pieces_of(project, tasks) if isinstance(piece, FleetTask)]
    return (
        most_histories(project, fleet_tasks, calendar)
        if fleet_tasks
        else min(_most_lanes(task, calendar) for task in tasks)
    )


def batches_of(samples: int, most: int) -> list[range]:
    """Batches of nearly equal size. They do not depend on the number of threads, so neither does any rounding."""
    count = -(-samples // most)
    return [range(samples * at // count, samples * (at + 1) // count) for at in range(count)]


def run_task(task: Task, inputs: Inputs, report: Progress, ledger: Callable[[Inputs, Lanes], Tally] = Tally) -> Totals:
    """All sockets of one component, for one batch of histories."""
    quantity = task.plan.component.quantity
    together = max(1, _most_lanes(task, inputs.calendar) // inputs.size)
    combined: Totals | None = None
    for first in range(0, quantity, together):
        sockets = range(first, min(first + together, quantity))
        lanes = inputs.lanes(sockets)
        tally = ledger(inputs, lanes)
        try:
            SocketTimeline(
                inputs, lanes, task.workload, tally, part_of(report, first / quantity, len(sockets) / quantity)
            ).run()
        except EndlessHistory:
            raise ProjectError([endless_fault(task.plan, task.strategies[0], task.workload)]) from None
        totals = tally.close()
        for start in range(0, len(lanes), inputs.size):
            socket = totals.columns(slice(start, start + inputs.size))
            if combined is None:
                combined = socket
            else:
                combined.include(socket)
    assert combined is not None
    return combined
