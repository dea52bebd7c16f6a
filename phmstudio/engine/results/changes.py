"""This module measures how far each figure moved between two runs, and the standard error of that move."""

import math
from typing import NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.cash_flows import LEAST_INVESTMENT
from phmstudio.engine.results.outlook import Outlook
from phmstudio.engine.results.paired import PairedEstimate, difference, error_between_runs, ratio_terms
from phmstudio.engine.results.result import RunResult, StrategyResult
from phmstudio.engine.results.statistics import Summary, weight_key
from phmstudio.engine.sampling.inputs import mean_discount_rate
from phmstudio.model.metrics import metrics_of


class MeasuredFigure(NamedTuple):
    """This is a figure of one run, NaN if it is undefined, with each history's term in its sampling error."""

    value: float
    terms: tuple[Floats, ...] = ()  # none if its error is unknown; of several sets, the one with more error counts


class FigureChange(NamedTuple):
    """A `FigureChange` holds one figure in two runs. Whatever is undefined or unknown is NaN."""

    before: float
    after: float
    difference: float
    standard_error: float
    is_beyond_sampling_error: bool | None


_UNDEFINED = MeasuredFigure(math.nan)
_NEGLIGIBLE_ERROR = 1e-12  # of the figure


def change_in(
    before: MeasuredFigure, after: MeasuredFigure, samples: tuple[int, int], *, same_seed: bool
) -> FigureChange:
    """Return the change in a figure between two runs, which have these numbers of histories."""
    gap = float(difference(np.array([after.value]), np.array([before.value]))[0])
    if math.isnan(gap) or not (before.terms and after.terms) or min(samples) < 2:
        return FigureChange(before.value, after.value, gap, math.nan, None)
    error = max(error_between_runs(before.terms[at], after.terms[at], samples, same_seed=same_seed) for at in (0, -1))
    if not error > _NEGLIGIBLE_ERROR * max(abs(before.value), abs(after.value)):
        error = 0.0
    is_clear = PairedEstimate(gap, error, min(samples)).is_beyond_sampling_error
    return FigureChange(before.value, after.value, gap, error, is_clear)


def _mean(values: Floats, assets: float = 1) -> MeasuredFigure:
    return MeasuredFigure(Summary.of(values).mean * assets, (values * assets,))


def _ratio(value: float | None, numerators: Floats, denominators: Floats) -> MeasuredFigure:
    if value is None or math.isnan(value):
        return _UNDEFINED
    return MeasuredFigure(value, (ratio_terms(numerators, denominators) if denominators.any() else denominators,))


def returns(result: RunResult, outlook: Outlook, assets: int) -> dict[str, MeasuredFigure]:
    """Return the figures that are measured against another strategy, from an outlook for this many assets."""
    if outlook.savings is None:
        return {}
    saved, extra = outlook.savings_by_history, outlook.extra_investment_by_history
    paths, means = outlook.savings_paths_by_history, outlook.mean_savings_path
    is_pooled, years = assets > 1 and result.project.fleet is None, result.calendar.point_years
    roi, lost = _UNDEFINED, (saved < 0).astype(np.float64)
    if outlook.roi:
        # A pooled programme's ROI averages over the inputs, like a mean of ratios, but sums over luck first.
        each = [saved / extra] if (extra > LEAST_INVESTMENT).all() else []
        roi = MeasuredFigure(outlook.roi.mean, (*each, ratio_terms(saved, extra)) if is_pooled else tuple(each))
    return {
        "savings": _mean(saved, assets),
        "roi": roi,
        "payback_years": _payback(outlook.payback_years, paths, means, years),
        "probability_of_loss": MeasuredFigure(outlook.probability_of_loss or 0.0, () if is_pooled else (lost,)),
        "benefit_cost_ratio": _ratio(outlook.benefit_cost_ratio, saved, extra),
        "internal_rate_of_return": _internal_rate(result, outlook.internal_rate_of_return, paths, means),
    }


def _payback(when: float | None, paths: Floats, means: Floats, years: Floats) -> MeasuredFigure:
    """Measure the payback. A history that is ahead then brings it forward by the time the mean takes to catch up."""
    if not when:
        return _UNDEFINED if when is None else MeasuredFigure(0.0, (np.zeros(paths.shape[1]),))
    at = int(np.flatnonzero(means < 0)[-1])
    length = years[at + 1] - years[at]
    ahead = paths[at] + (paths[at + 1] - paths[at]) * (when - years[at]) / length
    return MeasuredFigure(when, (-ahead * length / (means[at + 1] - means[at]),))


def _internal_rate(result: RunResult, rate: float | None, paths: Floats, means: Floats) -> MeasuredFigure:
    """Measure the rate. A history's term is its worth at that rate ÷ how fast the mean worth falls with the rate."""
    if rate is None:
        return _UNDEFINED
    years = result.calendar.point_years
    exponents = -math.log((1 + rate) / (1 + mean_discount_rate(result.project))) * years
    factors = np.exp(exponents - exponents.max())
    if not (fall := float((years * factors) @ np.diff(means, prepend=0))):
        return MeasuredFigure(rate)
    return MeasuredFigure(rate, ((1 + rate) * factors @ np.diff(paths, axis=0, prepend=0) / fall,))


def totals(result: RunResult, strategy: StrategyResult, *, per_asset: bool) -> dict[str, MeasuredFigure]:
    """Return a strategy's cost and investment, and its returns on the baseline."""
    outlook = strategy.per_asset if per_asset else strategy.programme
    assets = 1 if per_asset else result.project.operations.assets
    spent = {metric: _mean(strategy.histories[metric], assets) for metric in ("life_cycle_cost", "investment")}
    return spent | returns(result, outlook, assets)


def performance(result: RunResult, strategy: StrategyResult) -> dict[str, MeasuredFigure]:
    """Return a strategy's availability, and its counts and hours per asset."""
    histories, baseline = strategy.histories, result.strategies[result.baseline].histories
    planned, failed = histories["scheduled_events"], histories["unscheduled_events"]
    found = {}
    for metric in metrics_of(result.project):
        if metric == "failures_avoided":
            if strategy.id != result.baseline:
                found["failure_reduction"] = _ratio(strategy.failure_reduction, -failed, baseline["unscheduled_events"])
            found[metric] = _ratio(strategy.failures_avoided, planned, planned + failed)
        elif (weights := histories.get(weight_key(metric))) is not None:
            defined = np.isfinite(histories[metric])
            numerators, denominators = np.where(defined, histories[metric], 0) * weights, np.where(defined, weights, 0)
            found[metric] = _ratio(strategy.fleet[metric].mean, numerators, denominators)
        elif metric in histories and metric not in ("life_cycle_cost", "investment", "savings", "roi"):
            found[metric] = _mean(histories[metric])
    return found
