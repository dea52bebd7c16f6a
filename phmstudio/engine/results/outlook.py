"""This module works out what a strategy may cost and save, for the whole programme or for one asset."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results import cash_flows
from phmstudio.engine.results.input_regression import VarianceSplit
from phmstudio.engine.results.paired import ROUNDING, difference, ratio_of_means
from phmstudio.engine.results.pooling import Pooling
from phmstudio.engine.results.statistics import CONSEQUENCE, Summary

_SPENT, _EVENTS = ("life_cycle_cost", "investment"), ("scheduled_events", "unscheduled_events")
POOLED_METRICS = (*_SPENT, *_EVENTS, "cash_cost")


@dataclass(frozen=True)
class StrategyHistories:
    """This holds the histories of one strategy, per asset."""

    histories: Mapping[str, Floats]
    second_asset: Mapping[str, Floats]  # in every other one of the first histories; empty unless pooling needs it
    cumulative_cost_paths: Floats
    mean_cumulative_cost: Floats


class _Series(NamedTuple):
    """A `_Series` holds one quantity in each history."""

    values: Floats
    second_asset: Floats | None

    @classmethod
    def of(cls, record: StrategyHistories, metric: str) -> "_Series":
        return cls(record.histories[metric], record.second_asset.get(metric))

    @classmethod
    def gap(cls, first: StrategyHistories, second: StrategyHistories, metric: str) -> "_Series":
        one, other = cls.of(first, metric), cls.of(second, metric)
        if one.second_asset is None or other.second_asset is None:
            return cls(difference(one.values, other.values), None)
        return cls(difference(one.values, other.values), difference(one.second_asset, other.second_asset))


def _centred(draws: Floats, mean: float, values: Floats) -> Floats:
    """Shift the draws onto `mean`, and keep them within what single assets did, as any mean of assets must be."""
    nil = np.abs(draws) <= ROUNDING * np.abs(values).max()  # no saving at all must not be nudged into a loss
    centred: Floats = np.clip(draws + (mean - draws.mean()), values.min(), values.max())
    centred[nil] = 0
    return centred


class Outlook:
    """An `Outlook` gives totals for a number of assets, at present value. The baseline has no savings or returns.

    With no `pooling`, each history is already a draw: there is one asset, or the assets were simulated together.
    Figures are worked out when they are first asked for.
    """

    def __init__(
        self,
        own: StrategyHistories,
        baseline: StrategyHistories,
        assets: int,
        pooling: Pooling | None,
        point_years: Floats,
        discount_rate: float,
    ) -> None:
        self._own, self._baseline, self._assets, self._pooling = own, baseline, assets, pooling
        self._point_years, self._discount_rate = point_years, discount_rate
        self._against: dict[int, Outlook] = {}  # kept, as the draws of each take a while

    @cached_property
    def consequences(self) -> dict[str, Summary]:
        """Return how many of each rare consequence these assets have, by its name."""
        counts = {key: one for key, one in self._own.histories.items() if key.startswith(CONSEQUENCE)}
        return {key.removeprefix(CONSEQUENCE): Summary.of(one * self._assets) for key, one in counts.items()}

    @property
    def has_second_asset(self) -> bool:
        return bool(self._own.second_asset)

    def _draws(self, *series: _Series) -> list[Floats]:
        """Return draws of each series. Those at one position belong to the same outcome."""
        if self._pooling is None:
            return [one.values * self._assets for one in series]
        splits = [self._pooling.split(*one) for one in series]
        pooled = self._pooling.pooled([one.values for one in series], splits, splits[0])
        return [
            _centred(draws, float(one.values.mean()), one.values) * self._assets
            for draws, one in zip(pooled, series, strict=True)
        ]

    def _paths(self, paths: Floats, means: Floats, total: _Series) -> Floats:
        if (pooling := self._pooling) is None:
            return paths * self._assets
        last = pooling.split(*total)
        # The second asset is known only at the end of life, so what it reveals there is taken to hold throughout.
        splits = [pooling.split(row, None) for row in paths[:-1]]
        splits = [*(VarianceSplit(one.explained, max(one.shared, last.shared)) for one in splits), last]
        pooled = pooling.pooled(list(paths), splits, last)
        ranges = [*paths[:-1], total.values]
        return np.array([_centred(*row) for row in zip(pooled, means, ranges, strict=True)]) * self._assets

    def _summary(self, series: _Series, draws: Floats) -> Summary:
        each = Summary.of(series.values)
        return replace(
            Summary.of(draws), mean=each.mean * self._assets, standard_error=each.standard_error * self._assets
        )

    @cached_property
    def _saved(self) -> _Series:
        return _Series.gap(self._baseline, self._own, "life_cycle_cost")

    @cached_property
    def _extra(self) -> _Series:
        return _Series.gap(self._own, self._baseline, "investment")

    @cached_property
    def _spent(self) -> list[Floats]:
        return self._draws(_Series.of(self._own, "life_cycle_cost"), _Series.of(self._own, "investment"))

    @cached_property
    def _returns(self) -> dict[str, Floats]:
        if self._own is self._baseline:
            return {}
        savings, extra = self._draws(self._saved, self._extra)
        invests = (extra > cash_flows.LEAST_INVESTMENT).all()
        return {"savings": savings, "roi": savings / extra} if invests else {"savings": savings}

    def draws(self, metric: str) -> Floats:
        """Return equally likely values of `life_cycle_cost`, `investment`, `savings`, `roi` or `failures_avoided`."""
        if metric == "failures_avoided":
            planned, failed = self._draws(*(_Series.of(self._own, one) for one in _EVENTS))
            some = planned + failed > 0
            return planned[some] / (planned + failed)[some]
        return self._spent[_SPENT.index(metric)] if metric in _SPENT else self._returns[metric]

    def against(self, other: "Outlook") -> "Outlook":
        """Return this outlook with another strategy of the same run in the baseline's place."""
        if other._own is self._baseline:
            return self
        if (key := id(other._own)) not in self._against:
            # A strategy that was run by itself, as a control is, knows only some of the uncertain inputs.
            pooling = max((self._pooling, other._pooling), key=lambda one: len(one.drawn) if one else 0)
            timing = self._point_years, self._discount_rate
            self._against[key] = Outlook(self._own, other._own, self._assets, pooling, *timing)
        return self._against[key]

    @property
    def savings_by_history(self) -> Floats:
        """Return the savings of one asset in each history."""
        return self._saved.values

    @property
    def extra_investment_by_history(self) -> Floats:
        """Return what one asset invests beyond the baseline, in each history."""
        return self._extra.values

    @cached_property
    def life_cycle_cost(self) -> Summary:
        return self._summary(_Series.of(self._own, "life_cycle_cost"), self.draws("life_cycle_cost"))

    @cached_property
    def investment(self) -> Summary:
        return self._summary(_Series.of(self._own, "investment"), self.draws("investment"))

    @cached_property
    def savings(self) -> Summary | None:
        return self._summary(self._saved, self.draws("savings")) if self._returns else None

    @cached_property
    def cash_cost(self) -> Summary:
        spent = _Series.of(self._own, "cash_cost")
        return self._summary(spent, self._draws(spent)[0])

    @cached_property
    def cash_savings(self) -> Summary | None:
        """Return the savings without downtime, lost sorties and rare consequences."""
        if self._own is self._baseline:
            return None
        saved = _Series.gap(self._baseline, self._own, "cash_cost")
        return self._summary(saved, self._draws(saved)[0])

    @cached_property
    def roi(self) -> Summary | None:
        """Return the ROI, or None if any draw has no extra investment."""
        if "roi" not in self._returns:
            return None
        summary = Summary.of(self.draws("roi"))
        if self._pooling is None:
            return summary
        # The draws all come from the same histories, so it is those that set the error, by the delta method.
        of_means = ratio_of_means(self._saved.values, self._extra.values)
        of_draws = float(self.draws("roi").std()) / math.sqrt(of_means.samples)
        return replace(summary, standard_error=max(of_means.standard_error, of_draws))

    @property
    def roi_of_means(self) -> float | None:
        """Return the mean savings ÷ the mean extra investment, or None if there is no extra investment."""
        return None if self.benefit_cost_ratio is None else self.benefit_cost_ratio - 1

    @property
    def mean_roi_misleads(self) -> bool:
        """Return whether the mean ROI is so far from `roi_of_means` that the latter should lead.

        The outcomes that invest little lift the mean of the ratios, which could then show a return beside a loss.
        """
        if self.roi is None or (of_means := self.roi_of_means) is None:
            return False
        return abs(self.roi.mean - of_means) > max(abs(of_means) / 10, 0.01) or self.roi.mean * of_means < 0

    @property
    def probability_of_loss(self) -> float | None:
        return float(np.mean(self.draws("savings") < 0)) if self._returns else None

    @property
    def probability_of_saving(self) -> float | None:
        return float(np.mean(self.draws("savings") > 0)) if self._returns else None

    @cached_property
    def mean_savings_path(self) -> Floats:
        """Return the mean savings so far of one asset, at each point in time."""
        return difference(self._baseline.mean_cumulative_cost, self._own.mean_cumulative_cost)

    @property
    def benefit_cost_ratio(self) -> float | None:
        return cash_flows.benefit_cost_ratio(float(self._saved.values.mean()), float(self._extra.values.mean()))

    @cached_property
    def internal_rate_of_return(self) -> float | None:
        return cash_flows.internal_rate(self.mean_savings_path, self._point_years, self._discount_rate)

    @property
    def payback_years(self) -> float | None:
        return cash_flows.discounted_payback(self.mean_savings_path, self._point_years)

    @property
    def savings_paths_by_history(self) -> Floats:
        """Return the savings so far of one asset, with a row for each point and a column for each history kept."""
        return difference(self._baseline.cumulative_cost_paths, self._own.cumulative_cost_paths)

    @cached_property
    def cumulative_savings_paths(self) -> Floats:
        """Return the savings so far of all the assets, with a row for each point in time and a column for each draw."""
        return self._paths(self.savings_paths_by_history, self.mean_savings_path, self._saved)

    @cached_property
    def cumulative_cost_paths(self) -> Floats:
        """Return the cost so far of all the assets, with a row for each point in time and a column for each draw."""
        own = self._own
        return self._paths(own.cumulative_cost_paths, own.mean_cumulative_cost, _Series.of(own, "life_cycle_cost"))
