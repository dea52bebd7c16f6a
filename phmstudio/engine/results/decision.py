"""This module decides which two strategies are compared, and gives the figures of that pair. Every outlet uses it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from phmstudio.engine.results.outlook import Outlook
from phmstudio.engine.results.paired import ROUNDING, beyond_sampling_error
from phmstudio.engine.results.result import RunResult, StrategyResult
from phmstudio.engine.results.statistics import Summary
from phmstudio.model.data.paths import with_value
from phmstudio.model.project import Project
from phmstudio.model.rivals import uses_phm


class StrategyPair(NamedTuple):
    """The `leader` is judged against the `rival`. Both are ids, and they are equal if there is nothing to compare."""

    leader: str
    rival: str
    is_about_phm: bool  # the leader uses PHM, and the rival is the cheapest strategy that does not


def rank_by_cost(project: Project, mean_costs: Mapping[str, float]) -> list[str]:
    """Return the ids in `mean_costs`, cheapest first. A tie goes to the baseline, and then by order of id."""
    left, ranked = sorted(mean_costs, key=lambda key: (key != project.baseline_id, key)), []
    while left:
        lowest = min(mean_costs[key] for key in left)
        ranked.append(next(key for key in left if not mean_costs[key] - lowest > ROUNDING * abs(lowest)))
        left.remove(ranked[-1])
    return ranked


def rival_candidates(project: Project, leader_id: str) -> list[str]:
    """Return the ids of the strategies without PHM that this one must beat. There are none unless it uses PHM."""
    without_phm = [one.id for one in project.strategies if not uses_phm(one)]
    return [] if leader_id in without_phm else without_phm


def choose_pair(project: Project, mean_costs: Mapping[str, float], leader_id: str | None = None) -> StrategyPair:
    """Return the cheapest strategy with PHM and the cheapest without, of those in `mean_costs`.

    If either kind is lacking, return the cheapest strategy other than the baseline, and the baseline. `leader_id` names
    the leader instead; its rival is the baseline unless it uses PHM and some strategy does not.
    """
    ranked, baseline = rank_by_cost(project, mean_costs), project.baseline_id
    for leader in ranked if leader_id is None else [leader_id]:
        candidates = rival_candidates(project, leader)
        if rivals := [key for key in ranked if key in candidates]:
            return StrategyPair(leader, rivals[0], is_about_phm=True)
    if leader_id is None:
        leader_id = next((key for key in ranked if key != baseline), baseline)
    return StrategyPair(leader_id, baseline, is_about_phm=False)


def mean_costs_of(result: RunResult) -> dict[str, float]:
    """Return each strategy's mean life cycle cost per asset, by id."""
    return {key: one.life_cycle_cost.mean for key, one in result.strategies.items()}


@dataclass(frozen=True)
class Decision:
    """A `Decision` judges one strategy of a run against another. Money is for the programme, unless `per_asset`."""

    result: RunResult
    leader: StrategyResult
    rival: StrategyResult
    is_about_phm: bool
    per_asset: bool

    @classmethod
    def of(cls, result: RunResult, leader_id: str | None = None, per_asset: bool = False) -> "Decision":
        """Return the decision between the two strategies that `choose_pair` picks."""
        pair = choose_pair(result.project, mean_costs_of(result), leader_id)
        return cls(result, result.strategies[pair.leader], result.strategies[pair.rival], pair.is_about_phm, per_asset)

    @property
    def has_rival(self) -> bool:
        """Return whether there are two strategies. If not, there is no saving."""
        return self.leader is not self.rival

    @property
    def assets(self) -> int:
        """Return the number of assets that the money is for."""
        return 1 if self.per_asset else self.result.project.operations.assets

    @cached_property
    def outlook(self) -> Outlook:
        """Return the leader's savings, ROI, payback and chance of a loss, all measured against the rival."""
        if self.per_asset:
            return self.leader.per_asset.against(self.rival.per_asset)
        return self.leader.programme.against(self.rival.programme)

    @property
    def saving(self) -> Summary:
        """Return what the leader saves on the rival, which is its net present value. There must be a rival."""
        assert self.outlook.savings is not None
        return self.outlook.savings

    @property
    def is_clear(self) -> bool:
        """Return whether the saving or loss is beyond sampling error."""
        return beyond_sampling_error(self.saving, self.result.samples)

    @property
    def extra_investment(self) -> float:
        """Return how much more the leader invests than the rival, on average."""
        return (self.leader.investment.mean - self.rival.investment.mean) * self.assets

    @property
    def rebased_project(self) -> Project:
        """Return the project with the rival as its baseline. The true baseline still applied until the start."""
        project = self.result.project
        return with_value(project, ("baseline",), self.rival.id).with_incumbent(project.incumbent)


def challengers(result: RunResult) -> list[StrategyResult]:
    """Return every strategy but the baseline: the decision's leader, then those that have an ROI, cheapest first."""
    leader = Decision.of(result).leader
    others = [result.strategies[key] for key in rank_by_cost(result.project, mean_costs_of(result))]
    others.sort(key=lambda one: (one is not leader, one.programme.roi is None))
    return [one for one in others if one.id != result.baseline]
