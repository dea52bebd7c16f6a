"""This module decides which two strategies are compared, and gives the figures of that pair. Every outlet uses it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar, cast

from phmstudio.engine.results.outlook import Outlook
from phmstudio.engine.results.paired import ROUNDING, beyond_sampling_error
from phmstudio.engine.results.rebasing import rebased
from phmstudio.engine.results.result import RunResult, StrategyResult
from phmstudio.engine.results.statistics import Summary
from phmstudio.model.control import CONTROL, control_of
from phmstudio.model.data.paths import value_at
from phmstudio.model.project import Project, Strategy
from phmstudio.model.rivals import uses_phm

_Found = TypeVar("_Found")


class StrategyPair(NamedTuple):
    """The `leader` is judged against the `rival`. Both are ids, and they are equal if there is nothing to compare."""

    leader: str
    rival: str
    is_about_phm: bool  # the leader uses PHM, and the rival does not, or is its control


def rank_by_cost(project: Project, mean_costs: Mapping[str, float]) -> list[str]:
    """Return the ids in `mean_costs`, cheapest first. A tie goes to the baseline, and then by order of id."""
    left, ranked = sorted(mean_costs, key=lambda key: (key != project.baseline_id, key)), []
    while left:
        lowest = min(mean_costs[key] for key in left)
        ranked.append(next(key for key in left if not mean_costs[key] - lowest > ROUNDING * abs(lowest)))
        left.remove(ranked[-1])
    return ranked


def rival_candidates(project: Project, leader_id: str) -> list[str]:
    """Return the ids of the strategies that this one must beat: the user's choice or, for PHM, all without it.

    The control is among them only if the project holds it; see `model.control.with_control`.
    """
    by_id = {one.id: one for one in project.strategies}
    if project.against in by_id and project.against != leader_id:
        return [str(project.against)]
    if not uses_phm(by_id[leader_id]):
        return []
    control = control_of(project, by_id[leader_id]).id
    if project.against == CONTROL and control in by_id:
        return [control]
    return [key for key, one in by_id.items() if key == control or not uses_phm(one)]


def choose_leader(project: Project, mean_costs: Mapping[str, float]) -> str:
    """Return the user's choice, or the cheapest strategy with PHM, or else the cheapest change from the baseline."""
    if project.leader in mean_costs:
        return str(project.leader)
    ranked = [key for key in rank_by_cost(project, mean_costs) if key != project.against]
    with_phm = {one.id for one in project.strategies if uses_phm(one)}
    changes = [key for key in ranked if key in with_phm] or [key for key in ranked if key != project.baseline_id]
    return changes[0] if changes else project.baseline_id


def choose_pair(project: Project, mean_costs: Mapping[str, float], leader_id: str | None = None) -> StrategyPair:
    """Return the leader and the cheapest of its candidates in `mean_costs`, or the baseline if it has none."""
    leader = leader_id or choose_leader(project, mean_costs)
    candidates = rival_candidates(project, leader)
    rival = next((key for key in rank_by_cost(project, mean_costs) if key in candidates), project.baseline_id)
    own, theirs = (value_at(project, ("strategies", key)) for key in (leader, rival))
    is_about_phm = uses_phm(own) and (not uses_phm(theirs) or control_of(project, own).id == rival)
    return StrategyPair(leader, rival, is_about_phm)


def mean_costs_of(result: RunResult) -> dict[str, float]:
    """Return each strategy's mean life cycle cost per asset, by id."""
    return {key: one.life_cycle_cost.mean for key, one in result.strategies.items()}


def _once(result: RunResult, key: object, make: Callable[[], _Found]) -> _Found:
    if key not in result.views:
        result.views[key] = make()
    return cast(_Found, result.views[key])


@dataclass(frozen=True)
class Decision:
    """A `Decision` judges one strategy of a run against another. Money is for the programme, unless `per_asset`."""

    result: RunResult
    leader: StrategyResult
    rival: StrategyResult
    is_about_phm: bool
    per_asset: bool

    @classmethod
    def of(cls, result: RunResult, *, per_asset: bool = False) -> "Decision":
        """Return the run's decision. Its own `result` has the control as one of the strategies."""
        result = result.with_control
        pair = _once(result, "pair", lambda: choose_pair(result.project, mean_costs_of(result)))
        return cls(result, result.strategies[pair.leader], result.strategies[pair.rival], pair.is_about_phm, per_asset)

    @property
    def pair(self) -> tuple[Strategy, Strategy]:
        """Return the inputs of the leader and of the rival."""
        by_id = {one.id: one for one in self.result.project.strategies}
        return by_id[self.leader.id], by_id[self.rival.id]

    @cached_property
    def control(self) -> StrategyResult | None:
        """Return the results of the leader without its monitoring, or None if it has none or they could not be run."""
        leader = self.pair[0]
        return self.result.strategies.get(control_of(self.result.project, leader).id) if uses_phm(leader) else None

    @property
    def against_rival(self) -> RunResult:
        """Return the run with every strategy's savings measured against the rival, and not against the baseline."""
        return _once(self.result, ("against", self.rival.id), lambda: rebased(self.result, self.rival.id))

    @property
    def as_shown(self) -> RunResult:
        """Return `against_rival` with the pair named in its project, so that every chart and table knows the two."""
        run, pair = self.against_rival, {"leader": self.leader.id, "against": self.rival.id if self.has_rival else None}
        key = ("shown", self.leader.id, self.rival.id)
        return _once(self.result, key, lambda: replace(run, project=run.project.model_copy(update=pair)))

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
        own, theirs = (one.per_asset if self.per_asset else one.programme for one in (self.leader, self.rival))
        return _once(
            self.result, ("outlook", self.leader.id, self.rival.id, self.per_asset), lambda: own.against(theirs)
        )

    @property
    def saving(self) -> Summary:
        """Return what the leader saves on the rival, which is its net present value. There must be a rival."""
        assert self.outlook.savings is not None
        return self.outlook.savings

    @property
    def cash_saving(self) -> Summary:
        """Return the part of the saving that is cash. There must be a rival."""
        assert self.outlook.cash_savings is not None
        return self.outlook.cash_savings

    @property
    def saving_on_control(self) -> Summary | None:
        """Return what the leader saves on its control, whichever the rival is."""
        if (control := self.control) is None:
            return None
        return replace(self, rival=control).saving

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
        return self.against_rival.project


def challengers(result: RunResult) -> list[StrategyResult]:
    """Return every strategy but the baseline: the decision's leader, then those that have an ROI, cheapest first."""
    leader = result.strategies[choose_leader(result.project, mean_costs_of(result))]
    others = [result.strategies[key] for key in rank_by_cost(result.project, mean_costs_of(result))]
    others.sort(key=lambda one: (one is not leader, one.programme.roi is None))
    return [one for one in others if one.id != result.baseline]
