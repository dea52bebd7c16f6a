"""This module measures a finished strategy's savings against any other that was run on the same histories."""

import math
from dataclasses import replace
from typing import Any

from phmstudio.engine.results.collector import against_baseline, failure_reduction, summarised
from phmstudio.engine.results.paired import difference
from phmstudio.engine.results.result import RunResult, StrategyResult
from phmstudio.engine.results.statistics import Estimate, Summary
from phmstudio.model.data.paths import with_value

_COMPARED = ("savings", "roi", "probability_of_saving", "probability_of_loss")


def measured_against(own: StrategyResult, other: StrategyResult) -> StrategyResult:
    """Return a strategy's results with `other` as its baseline. Against itself, it has no savings."""
    histories = {metric: values for metric, values in own.histories.items() if metric not in _COMPARED}
    estimates = {key: one for key, one in own.estimates.items() if key != "cumulative_savings"}
    figures: dict[str, Any] = dict.fromkeys((*_COMPARED, "failure_reduction"))
    by_component: dict[str, Summary] = {}
    if own is not other:
        histories |= against_baseline(histories, other.histories)
        figures |= {key: figure for key, figure in summarised(histories).items() if key in _COMPARED}
        figures["failure_reduction"] = failure_reduction(histories, other.histories)
        estimates["cumulative_savings"] = _cumulative_savings(own, other)
        by_component = {key: _component_saving(own, other, key) for key in own.components}
    return replace(
        own,
        **figures,
        histories=histories,
        estimates=estimates,
        component_savings=by_component,
        programme=own.programme.against(other.programme),
        per_asset=own.per_asset.against(other.per_asset),
    )


def joined_to(result: RunResult, alone: StrategyResult) -> StrategyResult:
    """Return a strategy that was run by itself on the same histories, as if it had been in this run.

    Without a fleet, a run has a row for the programme's investment only if one of its strategies has any.
    """
    baseline = result.strategies[result.baseline]
    nothing = {
        key: {name: Estimate(one.count, 0 * one.mean, 0 * one.squares) for name, one in estimates.items()}
        for key, estimates in baseline.components.items()
        if key not in alone.components
    }
    costs = {**alone.component_costs, **{key: 0 * baseline.component_costs[key] for key in nothing}}
    return measured_against(replace(alone, components={**alone.components, **nothing}, component_costs=costs), baseline)


def rebased(result: RunResult, rival_id: str) -> RunResult:
    """Return the run with this strategy as its baseline. The true baseline still applied until the start."""
    if rival_id == result.baseline:
        return result
    project = with_value(result.project, ("baseline",), rival_id).with_incumbent(result.project.incumbent)
    rival = result.strategies[rival_id]
    strategies = {key: measured_against(one, rival) for key, one in result.strategies.items()}
    return RunResult(project, strategies, result.input_sha256, result.version)


def _cumulative_savings(own: StrategyResult, other: StrategyResult) -> Estimate:
    """Return the savings so far. The means are of all the histories, and the scatter is that of those kept."""
    kept = Estimate.of(difference(other.cumulative_cost_paths, own.cumulative_cost_paths))
    theirs, ours = (one.estimates["cumulative_cost"] for one in (other, own))
    return Estimate(
        ours.count, difference(theirs.mean, ours.mean), kept.squares * (ours.count - 1) / max(kept.count - 1, 1)
    )


def _component_saving(own: StrategyResult, other: StrategyResult, key: str) -> Summary:
    kept = min(len(one.component_costs[key]) for one in (own, other))
    first = Summary.of(difference(*(one.component_costs[key][:kept] for one in (other, own))))
    mean = difference(*(one.components[key]["cost_by_cause"].mean[-1:] for one in (other, own)))
    share = kept / len(own.histories["investment"])
    return replace(first, mean=float(mean[0]), standard_error=first.standard_error * math.sqrt(share))
