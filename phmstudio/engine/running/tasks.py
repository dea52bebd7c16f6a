"""This module lists what there is to simulate, sizes its batches, and runs one component's sockets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from phmstudio.engine.accounts.tally import Tally, Totals
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.workers import Progress, no_progress, stage_progress
from phmstudio.engine.fleet.batches import FleetTask, most_histories
from phmstudio.engine.fleet.versions import Workloads
from phmstudio.engine.policies.removals import rule_for
from phmstudio.engine.policies.rule import PolicyRule
from phmstudio.engine.policies.starting_ages import socket_lanes
from phmstudio.engine.policies.workload import Workload, endless_fault, estimate
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.engine.sampling.limits import MOST_EVENTS
from phmstudio.engine.sampling.plans import Plan, distinct_plans
from phmstudio.engine.sockets.shelves import most_open_orders
from phmstudio.engine.sockets.timeline import EndlessHistory, SocketTimeline
from phmstudio.model.faults import ProjectError
from phmstudio.model.inputs.spares import Inventory
from phmstudio.model.project import Project, Strategy

# Wide enough that threads seldom wait for the interpreter's lock, and narrow enough to stay near the cache.
MOST_LANES = 20_000
_MOST_TABLE_CELLS = 2_000_000


@dataclass(frozen=True)
class SocketTask:
    """A socket task simulates one component, for all the strategies that treat it alike."""

    plan: Plan
    strategies: list[Strategy]
    workload: Workload

    @property
    def effort(self) -> float:
        """Return roughly the number of events in one history."""
        return self.plan.component.quantity * (self.workload.events + 5)


def prepare_tasks(project: Project, calendar: Calendar, progress: Progress = no_progress) -> list[SocketTask]:
    """Return a task for each way that a component is treated. Raise ProjectError if one has too many events."""
    tasks = []
    for plan, strategies in distinct_plans(project):
        progress(0.0)
        tasks.append(SocketTask(plan, strategies, estimate(project, plan, calendar)))
    endless = [task for task in tasks if task.workload.events > MOST_EVENTS]
    if endless:
        raise ProjectError(
            dict.fromkeys(endless_fault(task.plan, task.strategies[0], task.workload) for task in endless)
        )
    return tasks


def most_lanes(task: SocketTask, calendar: Calendar) -> int:
    """Return how many sockets, over all histories, can be simulated side by side."""
    spares = task.plan.spares
    rows = calendar.periods + (most_open_orders(spares) if isinstance(spares, Inventory) else 0)
    return min(MOST_LANES, _MOST_TABLE_CELLS // rows)


def tasks_to_run(project: Project, tasks: list[SocketTask]) -> Sequence[SocketTask | FleetTask]:
    """Return what is run for each batch: the socket tasks themselves, or in a fleet one task for each strategy."""
    if project.fleet is None:
        return tasks

    def workloads(strategy: Strategy) -> list[Workload]:
        return [task.workload for task in tasks if any(user is strategy for user in task.strategies)]

    return [FleetTask(one, Workloads(project, one, workloads(one))) for one in project.strategies]


def most_histories_in_batch(project: Project, tasks: list[SocketTask], calendar: Calendar) -> int:
    """Return the largest batch that suits every task."""
    fleet_tasks = [piece for piece in tasks_to_run(project, tasks) if isinstance(piece, FleetTask)]
    if fleet_tasks:
        return most_histories(project, fleet_tasks, calendar)
    return min(most_lanes(task, calendar) for task in tasks)


def split_into_batches(samples: int, most: int) -> list[range]:
    """Split histories into nearly equal batches. These do not depend on the threads, so neither does rounding."""
    count = -(-samples // most)
    return [range(samples * at // count, samples * (at + 1) // count) for at in range(count)]


def run_lanes(task: SocketTask, rule: PolicyRule[Any], lanes: Lanes, tally: Tally, report: Progress) -> Totals:
    """Simulate some sockets side by side, and return the tally's totals. Raise ProjectError if time stands still."""
    try:
        SocketTimeline(rule, lanes, task.workload, tally, report).run()
    except EndlessHistory:
        raise ProjectError([endless_fault(task.plan, task.strategies[0], task.workload)]) from None
    return tally.close()


def run_socket_task(
    task: SocketTask, inputs: Inputs, report: Progress, ledger: Callable[[Inputs, Lanes], Tally] = Tally
) -> Totals:
    """Simulate all of one component's sockets for a batch, and return their totals in each history."""
    quantity, rule = task.plan.component.quantity, rule_for(inputs)
    together = max(1, most_lanes(task, inputs.calendar) // inputs.size)
    combined: Totals | None = None
    for first in range(0, quantity, together):
        sockets = range(first, min(first + together, quantity))
        lanes = socket_lanes(inputs, sockets)
        stage = stage_progress(report, first / quantity, len(sockets) / quantity)
        totals = run_lanes(task, rule, lanes, ledger(inputs, lanes), stage)
        for start in range(0, len(lanes), inputs.size):
            socket = totals.columns(slice(start, start + inputs.size))
            if combined is None:
                combined = socket
            else:
                combined.include(socket)
    assert combined is not None
    return combined
