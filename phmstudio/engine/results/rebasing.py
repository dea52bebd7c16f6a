"""This module measures a finished strategy's savings against any other that was run on the same histories."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from phmstudio.engine.common.arrays import Floats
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
        by_component = {key: _component_saving(own, other, key) for key in {**own.components, **other.components}}
    return replace(
        own,
        **figures,
        histories=histories,
        estimates=estimates,
        component_savings=by_component,
        programme=own.programme.against(other.programme),
        per_asset=own.per_asset.against(other.per_asset),
    )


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
    kept = min(len(costs) for one in (own, other) for costs in one.component_costs.values())

    def first_costs(one: StrategyResult) -> Floats:
        return one.component_costs[key][:kept] if key in one.components else np.zeros(kept)

    def mean_cost(one: StrategyResult) -> Floats:
        return one.components[key]["cost_by_cause"].mean[-1:] if key in one.components else np.zeros(1)

    first, share = Summary.of(difference(first_costs(other), first_costs(own))), kept / len(own.histories["investment"])
    mean = float(difference(mean_cost(other), mean_cost(own))[0])
    return replace(first, mean=mean, standard_error=first.standard_error * math.sqrt(share))
