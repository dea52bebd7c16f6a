"""One strategy set against another on the same histories, and against the best that does without PHM."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from phmstudio.engine.results.result import difference, plain_number, summary_data
from phmstudio.engine.results.statistics import Summary
from phmstudio.engine.running.measure import Histories
from phmstudio.model.data.paths import value_at
from phmstudio.model.project import Project
from phmstudio.model.rivals import best_without_phm, uses_phm

_LEAST_INVESTMENT = 1e-6  # less than this is rounding


@dataclass(frozen=True)
class Comparison:
    """Money is per asset. ROI is a ratio of means, since a mean of ratios is ruled by the cheapest investments."""

    against: str
    savings: Summary
    extra_investment: float  # the mean, and 0 if it invests no more
    surplus: Summary  # the savings beyond those that the target ROI asks for
    roi: float  # NaN with no extra investment
    roi_error: float

    @classmethod
    def of(cls, found: Mapping[str, Histories], key: str, against: str, target_roi: float = 0.0) -> "Comparison":
        savings = difference(found[against]["life_cycle_cost"], found[key]["life_cycle_cost"])
        extra = difference(found[key]["investment"], found[against]["investment"])
        summary, invested = Summary.of(savings), float(extra.mean())
        if invested <= _LEAST_INVESTMENT:
            return cls(against, summary, 0.0, summary, math.nan, math.nan)
        roi = summary.mean / invested
        error = Summary.of(savings - roi * extra).standard_error / invested  # by the delta method
        return cls(against, summary, invested, Summary.of(savings - target_roi * extra), roi, error)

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


def rival_ids(project: Project, strategy_id: str) -> list[str]:
    """The strategies without PHM that this one must beat. There are none unless it uses PHM itself."""
    if not uses_phm(value_at(project, ("strategies", strategy_id))):
        return []
    return [one.id for one in project.strategies if not uses_phm(one)]


def with_best_rival(
    project: Project, found: Mapping[str, Histories], strategy_id: str, target_roi: float = 0.0
) -> Comparison | None:
    """`found` holds the strategy and all its `rival_ids`."""
    costs = {key: float(found[key]["life_cycle_cost"].mean()) for key in rival_ids(project, strategy_id)}
    rival = best_without_phm(project, costs)
    return Comparison.of(found, strategy_id, rival.id, target_roi) if rival else None
