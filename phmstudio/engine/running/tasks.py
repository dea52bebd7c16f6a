"""What there is to simulate, cut into pieces and batches, and how one component's sockets are run."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from phmstudio.engine.accounts.tally import Tally, Totals
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.workers import Progress, no_progress, part_of
from phmstudio.engine.fleet.batches import FleetTask, most_histories
from phmstudio.engine.fleet.timeline import workloads_of
from phmstudio.engine.policies.removals import rule_for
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
class Task:
    plan: Plan
    strategies: list[Strategy]
    workload: Workload

    @property
    def effort(self) -> float:
        return self.plan.component.quantity * (self.workload.events + 5)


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


def most_lanes(task: Task, calendar: Calendar) -> int:
    spares = task.plan.spares
    rows = calendar.periods + (most_open_orders(spares) if isinstance(spares, Inventory) else 0)
    return min(MOST_LANES, _MOST_TABLE_CELLS // rows)


def pieces_of(project: Project, tasks: list[Task]) -> Sequence[Task | FleetTask]:
    """Sockets are simulated component by component, and a fleet strategy by strategy."""
    if project.fleet is None:
        return tasks
    return [
        FleetTask(
            one,
            workloads_of(
                project, one, [task.workload for task in tasks if any(user is one for user in task.strategies)]
            ),
        )
        for one in project.strategies
    ]


def most_histories_in_batch(project: Project, tasks: list[Task], calendar: Calendar) -> int:
    fleet_tasks = [piece for piece in pieces_of(project, tasks) if isinstance(piece, FleetTask)]
    return (
        most_histories(project, fleet_tasks, calendar)
        if fleet_tasks
        else min(most_lanes(task, calendar) for task in tasks)
    )


def batches_of(samples: int, most: int) -> list[range]:
    """Batches of nearly equal size. They do not depend on the number of threads, so neither does any rounding."""
    count = -(-samples // most)
    return [range(samples * at // count, samples * (at + 1) // count) for at in range(count)]


def run_task(task: Task, inputs: Inputs, report: Progress, ledger: Callable[[Inputs, Lanes], Tally] = Tally) -> Totals:
    """All sockets of one component, for one batch of histories."""
    quantity, rule = task.plan.component.quantity, rule_for(inputs)
    together = max(1, most_lanes(task, inputs.calendar) // inputs.size)
    combined: Totals | None = None
    for first in range(0, quantity, together):
        sockets = range(first, min(first + together, quantity))
        lanes = socket_lanes(inputs, sockets)
        tally = ledger(inputs, lanes)
        try:
            SocketTimeline(
                rule, lanes, task.workload, tally, part_of(report, first / quantity, len(sockets) / quantity)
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
