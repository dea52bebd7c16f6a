"""This module sizes the batches of a fleet's histories, and runs one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from phmstudio.engine.accounts.tally import Tally, Totals
from phmstudio.engine.common.arrays import Floats, Integers
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.workers import Progress
from phmstudio.engine.fleet.outcome import fleet_metrics, per_asset
from phmstudio.engine.fleet.timeline import FleetTimeline
from phmstudio.engine.fleet.versions import Workloads, tasked_sorties
from phmstudio.engine.loop.counters import Counter
from phmstudio.model.project import Project, Strategy

_EVENTS_FOR_EACH_COMPONENT, _FEWEST_EVENTS, _MOST_EVENTS = 50_000, 600_000, 4_000_000  # in a batch
_MOST_HISTORIES, _MOST_TABLE_CELLS = 4096, 1_000_000


@dataclass(frozen=True)
class FleetTask:
    strategy: Strategy
    workloads: Workloads

    def effort(self, project: Project) -> float:
        """Return roughly how many events one history has."""
        sockets = zip(project.components, self.workloads.own, strict=False)
        return project.operations.assets * (
            sum(one.quantity * (load.events + 3) for one, load in sockets)
            + 2 * tasked_sorties(project)
            + (self.workloads.own[-1].inspections if project.operations.visits else 0)
        )

    def run(
        self,
        project: Project,
        histories: Integers,
        report: Progress,
        ledger: Callable[..., Tally] = Tally,
        contract_hours: float | None = None,
        each_period: bool = False,
    ) -> tuple[dict[str, Totals], dict[str, Floats], Floats]:
        """Return each component's totals per asset, the fleet's own metrics, and the lowest availability."""
        strategy = next(one for one in project.strategies if one.id == self.strategy.id)
        outcome = FleetTimeline(
            project, strategy, self.workloads, histories, ledger, contract_hours, each_period=each_period
        ).run(report)
        calendar = Calendar(project.operations.life_years)
        totals = per_asset(outcome, project, calendar)
        return totals, fleet_metrics(outcome, project, calendar), outcome.counters[Counter.LOWEST_AVAILABILITY]


def most_histories(project: Project, tasks: Sequence[FleetTask], calendar: Calendar) -> int:
    """Return the size of a batch: enough histories that setting it up is a small part of the work."""
    events = min(max(_EVENTS_FOR_EACH_COMPONENT * len(project.components), _FEWEST_EVENTS), _MOST_EVENTS)
    by_events = events / max(task.effort(project) for task in tasks)
    return max(
        int(min(by_events, _MOST_HISTORIES, _MOST_TABLE_CELLS / ((calendar.periods + 10) * len(project.components)))), 1
    )
