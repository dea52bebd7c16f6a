"""How far each figure moved between two runs, and the standard error of that move.

A figure's sampling error is, to first order, the mean of one term for each history (the delta method). Runs with one
seed share their random numbers history by history, so the terms are subtracted before their scatter is measured.
"""

import math
from typing import NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.cash_flows import LEAST_INVESTMENT
from phmstudio.engine.results.outlook import Outlook
from phmstudio.engine.results.result import Result, StrategyResult
from phmstudio.engine.results.statistics import Summary, difference, margin_of_error, weight_key
from phmstudio.engine.sampling.inputs import mean_discount_rate
from phmstudio.model.metrics import metrics_of


class Measured(NamedTuple):
    """A figure of one run. It is NaN where it is undefined."""

    value: float
    terms: tuple[Floats, ...] = ()  # none if its error is unknown; of several sets, the one with more error counts


class Change(NamedTuple):
    """Whatever is undefined or unknown is NaN."""

    before: float
    after: float
    difference: float
    standard_error: float
    is_beyond_sampling_error: bool | None


_UNDEFINED = Measured(math.nan)
_ROUNDING = 1e-12


def change_in(before: Measured, after: Measured, samples: tuple[int, int], *, same_seed: bool) -> Change:
    gap = float(difference(np.array([after.value]), np.array([before.value]))[0])
    if math.isnan(gap) or not (before.terms and after.terms) or min(samples) < 2:
        return Change(before.value, after.value, gap, math.nan, None)
    pairs = ((before.terms[at], after.terms[at]) for at in (0, -1))
    error = max(_error_of_gap(*pair, samples, same_seed) for pair in pairs)
    error *= error > _ROUNDING * max(abs(before.value), abs(after.value))
    return Change(before.value, after.value, gap, error, abs(gap) > margin_of_error(error, min(samples)))


def _variance(terms: Floats) -> float:
    return float(np.var(terms - terms[0], ddof=1))


def _error_of_gap(first: Floats, second: Floats, samples: tuple[int, int], same_seed: bool) -> float:
    """More samples only add histories, so the shorter run is paired with the start of the longer."""
    if not same_seed:
        return math.sqrt(_variance(first) / samples[0] + _variance(second) / samples[1])
    (short, few), (long, many) = sorted(zip((first, second), samples, strict=True), key=lambda pair: pair[1])
    kept = min(len(short), len(long))  # only the first histories keep their cash flows
    paired = _variance(difference(long[:kept] / many, short[:kept] / few))
    return math.sqrt(few * paired + (many - few) * _variance(long) / many**2)


def _mean(values: Floats, times: float = 1) -> Measured:
    return Measured(Summary.of(values).mean * times, (values * times,))


def _ratio_terms(above: Floats, below: Floats) -> Floats:
    return difference(above, above.mean() / below.mean() * below) / float(below.mean())


def _ratio(value: float | None, above: Floats, below: Floats) -> Measured:
    if value is None or math.isnan(value):
        return _UNDEFINED
    return Measured(value, (_ratio_terms(above, below) if below.any() else below,))


def returns(result: Result, outlook: Outlook, assets: int) -> dict[str, Measured]:
    """The figures that are measured against another strategy. The outlook is for so many assets."""
    if outlook.savings is None:
        return {}
    own, rival = outlook.records
    saved = difference(rival.histories["life_cycle_cost"], own.histories["life_cycle_cost"])
    extra = difference(own.histories["investment"], rival.histories["investment"])
    paths = difference(rival.cumulative_cost_paths, own.cumulative_cost_paths)
    means = difference(rival.mean_cumulative_cost, own.mean_cumulative_cost)
    is_pooled, years = assets > 1 and result.project.fleet is None, result.calendar.point_years
    roi, lost = _UNDEFINED, (saved < 0).astype(np.float64)
    if outlook.roi:
        # A pooled programme's ROI averages over the inputs, like a mean of ratios, but sums over luck first.
        each = [saved / extra] if (extra > LEAST_INVESTMENT).all() else []
        roi = Measured(outlook.roi.mean, (*each, _ratio_terms(saved, extra)) if is_pooled else tuple(each))
    return {
        "savings": _mean(saved, assets),
        "roi": roi,
        "payback_years": _payback(outlook.payback_years, paths, means, years),
        "probability_of_loss": Measured(outlook.probability_of_loss or 0.0, () if is_pooled else (lost,)),
        "benefit_cost_ratio": _ratio(outlook.benefit_cost_ratio, saved, extra),
        "internal_rate_of_return": _internal_rate(result, outlook.internal_rate_of_return, paths, means),
    }


def _payback(when: float | None, paths: Floats, means: Floats, years: Floats) -> Measured:
    """A history that is ahead at that time brings it forward, by as long as the mean takes to earn as much."""
    if not when:
        return _UNDEFINED if when is None else Measured(0.0, (np.zeros(paths.shape[1]),))
    at = int(np.flatnonzero(means < 0)[-1])
    length = years[at + 1] - years[at]
    ahead = paths[at] + (paths[at + 1] - paths[at]) * (when - years[at]) / length
    return Measured(when, (-ahead * length / (means[at + 1] - means[at]),))


def _internal_rate(result: Result, rate: float | None, paths: Floats, means: Floats) -> Measured:
    """A history's worth at that rate, over how fast the mean worth falls as the rate rises."""
    if rate is None:
        return _UNDEFINED
    years = result.calendar.point_years
    exponents = -math.log((1 + rate) / (1 + mean_discount_rate(result.project))) * years
    factors = np.exp(exponents - exponents.max())
    if not (fall := float((years * factors) @ np.diff(means, prepend=0))):
        return Measured(rate)
    return Measured(rate, ((1 + rate) * factors @ np.diff(paths, axis=0, prepend=0) / fall,))


def totals(result: Result, strategy: StrategyResult, *, per_asset: bool) -> dict[str, Measured]:
    """Its money, and its returns on the baseline."""
    outlook = strategy.per_asset if per_asset else strategy.programme
    assets = 1 if per_asset else result.project.operations.assets
    spent = {metric: _mean(strategy.histories[metric], assets) for metric in ("life_cycle_cost", "investment")}
    return spent | returns(result, outlook, assets)


def performance(result: Result, strategy: StrategyResult) -> dict[str, Measured]:
    """Its availability, counts and hours, which are the same for one asset as for the programme."""
    histories, baseline = (record.histories for record in strategy.per_asset.records)
    planned, failed = histories["scheduled_events"], histories["unscheduled_events"]
    found = {}
    for metric in metrics_of(result.project):
        if metric == "failures_avoided":
            if strategy.id != result.baseline:
                found["failure_reduction"] = _ratio(strategy.failure_reduction, -failed, baseline["unscheduled_events"])
            found[metric] = _ratio(strategy.failures_avoided, planned, planned + failed)
        elif (weights := histories.get(weight_key(metric))) is not None:
            defined = np.isfinite(histories[metric])
            above, below = np.where(defined, histories[metric], 0) * weights, np.where(defined, weights, 0)
            found[metric] = _ratio(strategy.fleet[metric].mean, above, below)
        elif metric in histories and metric not in ("life_cycle_cost", "investment"):
            found[metric] = _mean(histories[metric])
    return found
