"""This module sets a study's strategy against the baseline, and against the rival that the `Decision` would pick."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from phmstudio.engine.results.cash_flows import LEAST_INVESTMENT
from phmstudio.engine.results.decision import choose_pair
from phmstudio.engine.results.paired import difference, ratio_of_means
from phmstudio.engine.results.result import plain_number, summary_data
from phmstudio.engine.results.statistics import Summary
from phmstudio.engine.running.measure import HistoryMetrics
from phmstudio.model.project import Project


@dataclass(frozen=True)
class StrategyComparison:
    """A `StrategyComparison` holds what one strategy gains on another in the same histories, for one asset.

    ROI is a ratio of means, since a mean of ratios is ruled by the cheapest investments.
    """

    against: str
    savings: Summary
    extra_investment: float  # the mean, and 0 if it invests no more
    surplus: Summary  # the savings beyond those that the target ROI asks for
    roi: float  # NaN with no extra investment
    roi_error: float

    @classmethod
    def of(
        cls, found: Mapping[str, HistoryMetrics], strategy_id: str, against: str, target_roi: float = 0.0
    ) -> "StrategyComparison":
        savings = difference(found[against]["life_cycle_cost"], found[strategy_id]["life_cycle_cost"])
        extra = difference(found[strategy_id]["investment"], found[against]["investment"])
        summary, invested = Summary.of(savings), float(extra.mean())
        if invested <= LEAST_INVESTMENT:
            return cls(against, summary, 0.0, summary, math.nan, math.nan)
        roi = ratio_of_means(savings, extra)
        return cls(against, summary, invested, Summary.of(savings - target_roi * extra), roi.mean, roi.standard_error)

    @property
    def meets_target(self) -> bool:
        return self.surplus.mean >= 0

    def data(self) -> dict[str, Any]:
        return {
            "strategy": self.against,
            "savings": summary_data(self.savings),
            "mean_extra_investment": self.extra_investment,
            "roi_of_means": plain_number(self.roi),
        }


def against_rival(
    project: Project, found: Mapping[str, HistoryMetrics], strategy_id: str, target_roi: float = 0.0
) -> StrategyComparison | None:
    """Compare a strategy with the cheapest one without PHM, or return None if it has no such rival.

    `found` must hold the strategy and all its `rival_candidates`.
    """
    pair = choose_pair(project, {key: float(one["life_cycle_cost"].mean()) for key, one in found.items()}, strategy_id)
    return StrategyComparison.of(found, strategy_id, pair.rival, target_roi) if pair.is_about_phm else None
