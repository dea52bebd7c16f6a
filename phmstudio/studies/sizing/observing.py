"""This module simulates a fleet with given stocks, and notes what happened to each part."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from phmstudio.engine.accounts.dated import Handover
from phmstudio.engine.accounts.ledger import Cause, Outages, Purchases
from phmstudio.engine.accounts.tally import Tally
from phmstudio.engine.common.arrays import Floats, Integers
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.fleet.batches import FleetTask
from phmstudio.engine.results.collector import history_metrics
from phmstudio.engine.results.statistics import Summary
from phmstudio.engine.running.measure import HistoryMetrics, combine_metrics
from phmstudio.engine.running.tasks import most_histories_in_batch, prepare_tasks, split_into_batches, tasks_to_run
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.engine.sampling.service import service_hours
from phmstudio.model.inputs.spares import AsNeeded, Spares
from phmstudio.model.project import Project
from phmstudio.studies.common.runner import VariationRunner
from phmstudio.studies.sizing.staffing import Crews, with_crews

_HISTORIES_IN_A_BATCH = 100  # at least, where there are enough; a few batches let a few cores share the work
_BATCHES = 8


def padded_sum(first: Floats, second: Floats) -> Floats:
    """Add two arrays, taking the shorter as zero beyond its end."""
    total = np.zeros(max(len(first), len(second)))
    total[: len(first)] = first
    total[: len(second)] += second
    return total


class PartRecord(NamedTuple):
    """A `PartRecord` holds one part's totals for the whole fleet, over all the histories."""

    demands: float
    stock_outs: float
    down_hours: Floats  # by cause
    pipeline_hours: Floats  # spent with 0, 1, 2, … units in the pipeline; empty unless asked for

    def joined(self, other: "PartRecord") -> "PartRecord":
        return PartRecord(
            self.demands + other.demands,
            self.stock_outs + other.stock_outs,
            self.down_hours + other.down_hours,
            padded_sum(self.pipeline_hours, other.pipeline_hours),
        )


@dataclass(frozen=True)
class Observation:
    """An `Observation` is what one simulation with given stocks and crews saw."""

    histories: HistoryMetrics
    parts: dict[str, PartRecord]  # by component, and last for the whole asset
    hours: float  # of all the histories together
    assets: float  # in service, on average

    @property
    def availability(self) -> Summary:
        return Summary.of(self.histories["availability"])

    def assets_down(self, cause: Cause, keys: Sequence[str] = ()) -> float:
        """Return the mean number of assets that are down for this cause, in these components or in all."""
        return math.fsum(self.parts[key].down_hours[cause] for key in keys or self.parts) / self.hours


class _Watcher(Tally):
    """A `_Watcher` is a tally that also counts one part's demands, and follows the size of its pipeline."""

    def __init__(
        self, watchers: dict[str, "_Watcher"], pipelines: bool, inputs: Inputs, lanes: Lanes, handover: Handover | None
    ) -> None:
        super().__init__(inputs, lanes, series=False, handover=handover)
        watchers[inputs.plan.component.id] = self
        self.demands, self._changes = 0, list[tuple[Floats, int]]()
        self._watches = pipelines and not isinstance(inputs.plan.spares, AsNeeded)
        self._end, self._histories = inputs.calendar.end_hours, len(lanes)
        self._net = np.zeros(len(lanes))

    def _note(self, history: Integers, hours: Floats, change: int) -> None:
        """Note a change in the pipeline. The histories are laid end to end, so that one sort serves them all."""
        self._changes.append((history * self._end + np.clip(hours, 0, self._end), change))
        self._net += np.bincount(history, minlength=self._histories) * change

    def record_outages(self, outages: Outages) -> None:
        super().record_outages(outages)
        self.demands += int(np.count_nonzero(outages.replaced))
        if self._watches and outages.fleet:
            self._note(outages.lanes.number[outages.replaced], outages.fleet.demand_hours[outages.replaced], 1)

    def record_purchases(self, purchases: Purchases) -> None:
        super().record_purchases(purchases)
        if self._watches and not purchases.opening:
            self._note(purchases.lanes.number, purchases.delivered_hours, -purchases.units)

    def record_units_away(self, lanes: Lanes, return_hours: Floats) -> None:
        super().record_units_away(lanes, return_hours)
        if self._watches:
            self._note(lanes.number, np.zeros(len(lanes)), 1)
            self._note(lanes.number, return_hours, -1)

    def pipeline_hours(self) -> Floats:
        """Return the hours spent with 0, 1, 2, … units in the pipeline, or nothing if it was not followed."""
        if not self._watches:
            return np.empty(0)
        ends = np.arange(self._histories + 1) * self._end  # each history's end empties the pipeline for the next
        hours = np.concatenate([ends, *(hours for hours, _ in self._changes)])
        changes = np.concatenate([[0], -self._net, *(np.full(len(hours), change) for hours, change in self._changes)])
        order = np.argsort(hours)
        sizes = np.maximum(np.cumsum(changes[order])[:-1], 0).astype(np.int64)
        return np.asarray(np.bincount(sizes, np.diff(hours[order])), np.float64)


class Observer:
    """An `Observer` runs one strategy with different stocks. What does not depend on them is prepared once."""

    def __init__(self, runner: VariationRunner, strategy_id: str) -> None:
        project = runner.project
        self._runner, self._project = runner, project.with_only(strategy_id)
        self._calendar = calendar = Calendar(project.operations.life_years)
        tasks = prepare_tasks(self._project, calendar)
        (task,) = tasks_to_run(self._project, tasks)
        assert isinstance(task, FleetTask)
        self._task, self._most = task, most_histories_in_batch(self._project, tasks, calendar)
        served = float(service_hours(project.operations, np.array([0, calendar.end_hours]))[0])
        self._assets = project.operations.assets * served / calendar.end_hours

    def observe(
        self, spares: dict[str, Spares], crews: Crews, numbers: range, *, pipelines: bool = False
    ) -> Observation:
        """Run the histories with these numbers. With `pipelines`, also note the time spent at each pipeline size."""
        (strategy,), fleet = self._project.strategies, self._project.fleet
        assert fleet is not None
        strategy = strategy.model_copy(update={"spares": strategy.spares | spares})
        project = self._project.model_copy(update={"strategies": (strategy,), "fleet": with_crews(fleet, crews)})
        most = min(self._most, max(_HISTORIES_IN_A_BATCH, len(numbers) // _BATCHES))
        batches = (numbers[one.start : one.stop] for one in split_into_batches(len(numbers), most))
        histories, parts = zip(*self._runner.each(partial(self._batch, project, pipelines), batches), strict=True)
        return Observation(
            {metric: np.concatenate([batch[metric] for batch in histories]) for metric in histories[0]},
            {key: reduce(PartRecord.joined, (batch[key] for batch in parts)) for key in parts[0]},
            len(numbers) * self._calendar.end_hours,
            self._assets,
        )

    def _batch(self, project: Project, pipelines: bool, numbers: range) -> tuple[HistoryMetrics, dict[str, PartRecord]]:
        watchers: dict[str, _Watcher] = {}
        ledger = partial(_Watcher, watchers, pipelines)
        with self._runner.counting(len(numbers) / self._runner.samples) as progress:
            totals, metrics, _ = self._task.run(project, np.array(numbers), progress, ledger)
        assets = project.operations.assets
        parts = {
            key: PartRecord(
                watchers[key].demands,
                round(float(one.events[Cause.WAITING_FOR_SPARES].sum()) * assets),
                one.downtime_hours.sum(axis=1) * assets,
                watchers[key].pipeline_hours(),
            )
            for key, one in totals.items()
        }
        return combine_metrics(map(history_metrics, totals.values())) | metrics, parts
