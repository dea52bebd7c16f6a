"""What a strategy may cost and save, for the whole programme or for one asset."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results import cash_flows
from phmstudio.engine.results.doubt import Split
from phmstudio.engine.results.paired import ROUNDING, difference, ratio_of_means
from phmstudio.engine.results.pooling import Pooling
from phmstudio.engine.results.statistics import Summary

POOLED_METRICS = ("life_cycle_cost", "investment", "scheduled_events", "unscheduled_events")


@dataclass(frozen=True)
class Record:
    """One strategy's histories, per asset."""

    histories: Mapping[str, Floats]
    second_asset: Mapping[str, Floats]  # in every other one of the first histories; empty unless pooling needs it
    cumulative_cost_paths: Floats
    mean_cumulative_cost: Floats


class _Series(NamedTuple):
    """One quantity in each history."""

    values: Floats
    second_asset: Floats | None

    @classmethod
    def of(cls, record: Record, metric: str) -> "_Series":
        return cls(record.histories[metric], record.second_asset.get(metric))

    @classmethod
    def gap(cls, first: Record, second: Record, metric: str) -> "_Series":
        one, other = cls.of(first, metric), cls.of(second, metric)
        if one.second_asset is None or other.second_asset is None:
            return cls(difference(one.values, other.values), None)
        return cls(difference(one.values, other.values), difference(one.second_asset, other.second_asset))


def _centred(draws: Floats, mean: float, values: Floats) -> Floats:
    """On the mean of every history, and within what single assets did, as any mean of assets must be."""
    nil = np.abs(draws) <= ROUNDING * np.abs(values).max()  # no saving at all must not be nudged into a loss
    centred: Floats = np.clip(draws + (mean - draws.mean()), values.min(), values.max())
    centred[nil] = 0
    return centred


class Outlook:
    """Totals for so many assets, at present value. What is measured against the baseline is None for the baseline.

    With no `pooling`, each history is already a draw: there is one asset, or the assets were simulated together.
    Figures are worked out when they are first asked for.
    """

    def __init__(
        self,
        own: Record,
        baseline: Record,
        assets: int,
        pooling: Pooling | None,
        point_years: Floats,
        discount_rate: float,
    ) -> None:
        self._own, self._baseline, self._assets, self._pooling = own, baseline, assets, pooling
        self._point_years, self._discount_rate = point_years, discount_rate

    @property
    def records(self) -> tuple[Record, Record]:
        """The strategy's own histories, and those that it is measured against."""
        return self._own, self._baseline

    def _draws(self, *series: _Series) -> list[Floats]:
        """Draws that belong together."""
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
        splits = [*(Split(one.explained, max(one.shared, last.shared)) for one in splits), last]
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
        """Equally likely values of `life_cycle_cost`, `investment`, `savings`, `roi` or `failures_avoided`."""
        if metric == "failures_avoided":
            planned, failed = self._draws(*(_Series.of(self._own, one) for one in POOLED_METRICS[2:]))
            some = planned + failed > 0
            return planned[some] / (planned + failed)[some]
        return self._spent[POOLED_METRICS.index(metric)] if metric in POOLED_METRICS else self._returns[metric]

    def against(self, other: "Outlook") -> "Outlook":
        """With any other strategy of the same run in the baseline's place."""
        return Outlook(self._own, other._own, self._assets, self._pooling, self._point_years, self._discount_rate)

    def savings_on(self, other: "Outlook") -> Floats:
        """Draws of the savings against any other strategy of the same run."""
        return self._draws(_Series.gap(other._own, self._own, "life_cycle_cost"))[0]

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
    def roi(self) -> Summary | None:
        """Also None unless every draw invests more than the baseline."""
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
    def probability_of_loss(self) -> float | None:
        return float(np.mean(self.draws("savings") < 0)) if self._returns else None

    @property
    def probability_of_saving(self) -> float | None:
        return float(np.mean(self.draws("savings") > 0)) if self._returns else None

    @cached_property
    def _mean_savings(self) -> Floats:
        return difference(self._baseline.mean_cumulative_cost, self._own.mean_cumulative_cost)

    @property
    def benefit_cost_ratio(self) -> float | None:
        return cash_flows.benefit_cost_ratio(float(self._saved.values.mean()), float(self._extra.values.mean()))

    @cached_property
    def internal_rate_of_return(self) -> float | None:
        return cash_flows.internal_rate(self._mean_savings, self._point_years, self._discount_rate)

    @property
    def payback_years(self) -> float | None:
        return cash_flows.discounted_payback(self._mean_savings, self._point_years)

    @cached_property
    def cumulative_savings_paths(self) -> Floats:
        """Points × draws."""
        paths = difference(self._baseline.cumulative_cost_paths, self._own.cumulative_cost_paths)
        return self._paths(paths, self._mean_savings, self._saved)
