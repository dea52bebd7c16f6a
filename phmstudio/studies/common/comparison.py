"""This module sets a study's strategy against the rival that the `Decision` would pick, and against the baseline."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from phmstudio.engine.results.cash_flows import LEAST_INVESTMENT
from phmstudio.engine.results.collector import against_baseline, summarised
from phmstudio.engine.results.decision import choose_pair, rival_candidates
from phmstudio.engine.results.paired import difference, ratio_of_means
from phmstudio.engine.results.result import Figures, figures_data, plain_number, summary_data
from phmstudio.engine.results.statistics import Summary
from phmstudio.engine.running.measure import HistoryMetrics
from phmstudio.model.control import with_control
from phmstudio.model.data.paths import value_at
from phmstudio.model.metrics import AGAINST_BASELINE
from phmstudio.model.project import Project
from phmstudio.studies.common.runner import VariationRunner


@dataclass(frozen=True)
class StrategyComparison:
    """A `StrategyComparison` holds what one strategy gains on another in the same histories, for one asset.

    `roi` is a ratio of means, since a mean of ratios is ruled by the cheapest investments.
    """

    against: str
    name: str  # of that strategy, which may be a control that the project does not list
    figures: Figures  # as in a run whose baseline is that strategy
    savings: Summary
    cash_savings: Summary
    extra_investment: float  # the mean, and 0 if it invests no more
    surplus: Summary  # the savings beyond those that the target ROI asks for
    roi: float  # NaN with no extra investment
    roi_error: float

    @classmethod
    def of(
        cls, project: Project, own: HistoryMetrics, against: str, theirs: HistoryMetrics, target_roi: float = 0.0
    ) -> "StrategyComparison":
        gains = against_baseline(own, theirs)
        figures = summarised({key: one for key, one in own.items() if key not in AGAINST_BASELINE} | gains)
        savings, cash = Summary.of(gains["savings"]), Summary.of(difference(theirs["cash_cost"], own["cash_cost"]))
        common = (against, value_at(project, ("strategies", against, "name")), figures, savings, cash)
        extra = difference(own["investment"], theirs["investment"])
        if (invested := float(extra.mean())) <= LEAST_INVESTMENT:
            return cls(*common, 0.0, savings, math.nan, math.nan)
        roi, surplus = ratio_of_means(gains["savings"], extra), Summary.of(gains["savings"] - target_roi * extra)
        return cls(*common, invested, surplus, roi.mean, roi.standard_error)

    @property
    def meets_target(self) -> bool:
        return self.surplus.mean >= 0

    def data(self) -> dict[str, Any]:
        return {
            "strategy": self.against,
            **figures_data({key: one for key, one in self.figures.items() if key in AGAINST_BASELINE}),
            "cash_savings": summary_data(self.cash_savings),
            "mean_extra_investment": self.extra_investment,
            "roi_of_means": plain_number(self.roi),
        }


@dataclass(frozen=True)
class Judgement:
    """A `Judgement` is the decision on one strategy of a varied project. The rival may be the baseline."""

    leader: str
    rival: StrategyComparison
    baseline: StrategyComparison
    is_against_best: bool  # the leader uses PHM, and the rival is the cheapest strategy that does not
    is_chosen: bool  # the user chose the rival
    assets: int  # of the varied project

    @classmethod
    def of(
        cls, project: Project, found: Mapping[str, HistoryMetrics], leader_id: str, target_roi: float = 0.0
    ) -> "Judgement":
        """Judge a strategy, given the project and the histories of the strategies that `contenders` returns."""
        pair = choose_pair(project, mean_costs(found), leader_id)
        against = {
            key: StrategyComparison.of(project, found[leader_id], key, found[key], target_roi)
            for key in {pair.rival, project.baseline_id}
        }
        is_chosen = project.against not in (None, leader_id) and bool(rival_candidates(project, leader_id))
        rival, baseline = against[pair.rival], against[project.baseline_id]
        return cls(
            leader_id, rival, baseline, pair.is_about_phm and not is_chosen, is_chosen, project.operations.assets
        )

    @property
    def has_rival(self) -> bool:
        return self.rival.against != self.leader

    @property
    def has_other_rival(self) -> bool:
        """Return whether the rival is not the baseline."""
        return self.rival is not self.baseline

    def against(self, rival: bool) -> StrategyComparison:
        return self.rival if rival else self.baseline

    def data(self) -> dict[str, Any]:
        return {"leader": self.leader, "against_rival": self.rival.data() if self.has_rival else None}


def mean_costs(found: Mapping[str, HistoryMetrics]) -> dict[str, float]:
    return {key: float(one["life_cycle_cost"].mean()) for key, one in found.items()}


def contenders(project: Project, leader_id: str) -> tuple[Project, list[str]]:
    """Return the project with a strategy's control in it, and the ids of all that must be run to judge the strategy."""
    project = with_control(project, leader_id)
    return project, list(dict.fromkeys([project.baseline_id, leader_id, *rival_candidates(project, leader_id)]))


def judge(
    runner: VariationRunner,
    project: Project,
    leader_id: str,
    target_roi: float = 0.0,
    *,
    known: Mapping[str, HistoryMetrics] | None = None,
    fresh: bool = False,
) -> Judgement:
    """Run a strategy and its rivals, with its control derived from this project. Those `known` are not run again."""
    project, keys = contenders(project, leader_id)
    found = {key: (known or {}).get(key) or runner.histories(project, key, fresh=fresh) for key in keys}
    return Judgement.of(project, found, leader_id, target_roi)
