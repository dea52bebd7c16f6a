"""This module reduces batches of one strategy's histories to its result."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from phmstudio.engine.accounts.ledger import Cause, Cost
from phmstudio.engine.accounts.tally import Totals
from phmstudio.engine.common.arrays import Floats, accumulate_rows
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.results.cash_flows import LEAST_INVESTMENT
from phmstudio.engine.results.outlook import Outlook, StrategyHistories
from phmstudio.engine.results.paired import difference
from phmstudio.engine.results.result import SHARED_COST, SITE_METRICS, Figures, StrategyResult
from phmstudio.engine.results.statistics import (
    Estimate,
    Summary,
    is_metric,
    site_key,
    summary_of,
)
from phmstudio.model.metrics import METRIC_SPECS
from phmstudio.model.project import Strategy

# Series of single histories are kept for percentile bands and sample paths only; means use every history.
MOST_PATHS = 10_000
_MOST_PATH_NUMBERS = 1_000_000


def most_paths(calendar: Calendar) -> int:
    return min(MOST_PATHS, _MOST_PATH_NUMBERS // calendar.periods)


def breakdown(totals: Totals) -> dict[str, Estimate]:
    """Return cost and downtime by cause, each with its total as a last row, events by cause, and the stock."""
    return {
        "cost_by_cause": Estimate.with_total(totals.cost, totals.total_cost),
        "downtime_hours_by_cause": Estimate.with_total(totals.downtime_hours, totals.total_downtime_hours),
        "events_by_cause": Estimate.of(totals.events),
        "spares_on_hand": Estimate.of(totals.on_hand),
        "stock_outs": Estimate.of(totals.stock_outs_by_period),
    }


def history_metrics(totals: Totals) -> dict[str, Floats]:
    events = totals.events
    return {
        "life_cycle_cost": totals.total_cost,
        "investment": totals.cost[Cost.INVESTMENT],
        "availability": totals.availability,
        "unscheduled_events": events[Cause.UNSCHEDULED] + events[Cause.MONITOR_FAILURES],
        "scheduled_events": events[Cause.SCHEDULED],
        "false_alarms": events[Cause.FALSE_ALARMS],
        "spares_bought": totals.spares_bought,
        "stock_outs": events[Cause.WAITING_FOR_SPARES],
        "downtime_hours": totals.total_downtime_hours,
        "cash_cost": totals.cash_cost,
    }


def failure_reduction(histories: Mapping[str, Floats], baseline: Mapping[str, Floats]) -> float | None:
    """Return the share of the baseline's unscheduled events that are avoided, or None if it has none."""
    failures, before = (float(one["unscheduled_events"].sum()) for one in (histories, baseline))
    return 1 - failures / before if before else None


def against_baseline(histories: Mapping[str, Floats], baseline: Mapping[str, Floats]) -> dict[str, Floats]:
    """Return the savings in each history, and the ROI if every history invests more than the baseline does."""
    savings = difference(baseline["life_cycle_cost"], histories["life_cycle_cost"])
    extra = difference(histories["investment"], baseline["investment"])
    return {"savings": savings, "roi": savings / extra} if (extra > LEAST_INVESTMENT).all() else {"savings": savings}


def summarised(histories: dict[str, Floats]) -> Figures:
    """Return every metric of one strategy. Those against the baseline are there only if `histories` has savings."""
    figures: Figures = {metric: summary_of(histories, metric) for metric in histories if is_metric(metric)}
    scheduled, unscheduled = (float(histories[key].sum()) for key in ("scheduled_events", "unscheduled_events"))
    figures["failures_avoided"] = scheduled / (scheduled + unscheduled) if scheduled else 0.0
    if (savings := histories.get("savings")) is not None:
        figures.setdefault("roi", None)
        figures["probability_of_saving"] = float(np.mean(savings > 0))
        figures["probability_of_loss"] = float(np.mean(savings < 0))
    return figures


def _merge(kept: dict[str, Estimate], new: dict[str, Estimate]) -> None:
    for key, estimate in new.items():
        kept[key] = kept[key].merged(estimate) if key in kept else estimate


class Collector:
    """A collector takes one strategy's batches in order, and within a batch its components in order."""

    def __init__(self, strategy: Strategy, calendar: Calendar, sites: Sequence[str] = ()) -> None:
        self._strategy, self._samples, self._sites = strategy, 0, sites
        self.histories: dict[str, Floats] = {}
        self._estimates: dict[str, Estimate] = {}
        self._components: dict[str, dict[str, Estimate]] = {}
        self._most_paths = most_paths(calendar)
        self._second_asset: dict[str, Floats] = {}
        self._batch_costs: dict[str, Floats] = {}  # by component, as are the next two
        self._savings: dict[str, Estimate] = {}
        self._first_costs: dict[str, list[Floats]] = {}
        self._cost_paths, self._availability_paths = (
            np.empty((calendar.periods + 1, 0)),
            np.empty((calendar.periods, 0)),
        )
        self._asset: Totals | None = None
        self._alone: dict[str, Estimate] = {}  # the first component's, until a second comes

    def make_room(self, samples: int) -> None:
        """Make room for so many histories, in new arrays, so that any result already handed out stays as it is."""

        def widened(old: Floats, width: int) -> Floats:
            new = np.empty((*old.shape[:-1], width))
            new[..., : old.shape[-1]] = old
            return new

        self._samples, paths = samples, min(samples, self._most_paths)
        self.histories = {metric: widened(values, samples) for metric, values in self.histories.items()}
        self._cost_paths, self._availability_paths = (
            widened(self._cost_paths, paths),
            widened(self._availability_paths, paths),
        )

    def add_metrics(self, batch: range, metrics: dict[str, Floats]) -> None:
        for metric, values in metrics.items():
            if metric not in self.histories:
                self.histories[metric] = np.empty(self._samples)
            self.histories[metric][batch.start : batch.stop] = values

    def add_second_asset(self, batch: range, metrics: dict[str, Floats]) -> None:
        """Add one component's share for a second asset, in the even-numbered histories that were run."""
        first = (batch.start + 1) // 2
        for metric, values in metrics.items():
            if metric not in self._second_asset:
                self._second_asset[metric] = np.zeros((self._most_paths + 1) // 2)
            self._second_asset[metric][first : first + len(values)] += values

    def add_component(self, component: str, totals: Totals, estimates: dict[str, Estimate]) -> None:
        _merge(self._components.setdefault(component, {}), estimates)
        self._batch_costs[component] = totals.total_cost
        if self._asset is None:
            self._asset, self._alone = totals.without_stock(), estimates
            return
        if self._alone:
            self._asset, self._alone = self._asset.copy(), {}  # other strategies may share the first component's
        self._asset.include(totals)

    def end_batch(self, batch: range, baseline_cumulative_cost: Floats | None) -> Floats:
        """Add up the batch's components, and return its cumulative cost at each point."""
        totals, self._asset = self._asset, None
        assert totals is not None
        self.add_metrics(batch, history_metrics(totals))
        estimates = {key: one for key, one in (self._alone or breakdown(totals)).items() if key.endswith("_by_cause")}
        estimates["cost"] = Estimate.of(totals.cost_by_point)
        cumulative = accumulate_rows(totals.cost_by_point.copy())
        estimates["cumulative_cost"] = Estimate.of(cumulative)
        estimates["availability"] = Estimate.of(totals.availability_by_period)
        for key, rows in zip(("unscheduled", "scheduled"), np.split(totals.events_by_period, 2), strict=True):
            estimates[f"{key}_events"] = Estimate.of(rows)
        if baseline_cumulative_cost is not None:
            estimates["cumulative_savings"] = Estimate.of(difference(baseline_cumulative_cost, cumulative))
        _merge(self._estimates, estimates)
        for kept, new in ((self._cost_paths, cumulative), (self._availability_paths, totals.availability_by_period)):
            room = kept[:, batch.start : batch.stop]
            room[:] = new[:, : room.shape[1]]
        if (left := min(MOST_PATHS, _MOST_PATH_NUMBERS // len(self._batch_costs) + 1) - batch.start) > 0:
            for key, cost in self._batch_costs.items():
                self._first_costs.setdefault(key, []).append(cost[:left].copy())
        return cumulative

    def compare_components(self, baseline: "Collector") -> None:
        """Add the batch's savings on the baseline, component by component."""
        for key, cost in self._batch_costs.items():
            _merge(self._savings, {key: Estimate.of(difference(baseline._batch_costs[key], cost)[None, :])})

    def _component_costs(self) -> dict[str, Floats]:
        return {key: np.concatenate(batches) for key, batches in self._first_costs.items()}

    def _component_savings(self, baseline: "Collector") -> dict[str, Summary]:
        own, theirs = self._component_costs(), baseline._component_costs()
        return {
            key: replace(
                Summary.of(difference(theirs[key], own[key])),
                mean=float(estimate.mean[0]),
                standard_error=float(estimate.standard_error[0]),
            )
            for key, estimate in self._savings.items()
        }

    def record(self, samples: int) -> StrategyHistories:
        return StrategyHistories(
            {metric: values[:samples] for metric, values in self.histories.items()},
            {metric: values[: (samples + 1) // 2] for metric, values in self._second_asset.items()},
            self._cost_paths[:, :samples],
            self._estimates["cumulative_cost"].mean,
        )

    def compared(self, baseline: "Collector", samples: int) -> dict[str, Floats]:
        """Return the first so many histories, with their savings and ROI."""
        own, theirs = (
            {metric: values[:samples] for metric, values in one.histories.items()} for one in (self, baseline)
        )
        return own if baseline is self else own | against_baseline(own, theirs)

    def result(self, baseline: "Collector", samples: int, programme: Outlook, per_asset: Outlook) -> StrategyResult:
        histories = self.compared(baseline, samples)
        figures: dict[str, Any] = dict.fromkeys(("savings", "roi", "probability_of_saving", "probability_of_loss"))
        figures |= summarised(histories)
        fleet = {
            metric: figures.pop(metric)
            for metric, spec in METRIC_SPECS.items()
            if spec.needs.value and metric in figures
        }
        return StrategyResult(
            self._strategy.id,
            self._strategy.name,
            **figures,
            failure_reduction=None
            if baseline is self
            else failure_reduction(histories, baseline.compared(baseline, samples)),
            programme=programme,
            per_asset=per_asset,
            component_savings=self._component_savings(baseline),
            component_costs=self._component_costs(),
            fleet=fleet,
            sites={
                site: {metric: Summary.of(histories[site_key(site, metric)]) for metric in SITE_METRICS}
                for site in self._sites
            },
            shared_cost=Summary.of(histories[SHARED_COST]) if self._sites else None,
            histories={metric: values for metric, values in histories.items() if is_metric(metric)},
            estimates=dict(self._estimates),
            components={key: dict(part) for key, part in self._components.items()},
            cumulative_cost_paths=self._cost_paths[:, :samples],
            availability_paths=self._availability_paths[:, :samples],
        )
