"""This module simulates a changed project on a few of the run's own histories, to see if the answer changes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

from phmstudio.cautions.caution import MATERIAL_SHARE
from phmstudio.cautions.wording import about, for_whom
from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.common.workers import Progress
from phmstudio.engine.fleet.versions import tasked_sorties
from phmstudio.engine.results.decision import choose_pair, mean_costs_of, rank_by_cost
from phmstudio.engine.results.paired import mean_difference
from phmstudio.engine.results.result import RunResult
from phmstudio.model.checking.checks import require_valid
from phmstudio.model.project import Project, Strategy
from phmstudio.studies.common.runner import VariationRunner

Costs: TypeAlias = Mapping[str, Floats]  # by strategy: the life cycle cost of one asset in each history
_NEGLIGIBLE_SHARE = 0.01  # of a life cycle cost
_EVENTS_IN_A_TRIAL, _FEWEST_HISTORIES, _MOST_HISTORIES = 120_000, 3, 300


def affordable_histories(result: RunResult) -> int:
    """Return how many histories of one strategy can be simulated in a moment. It may be more than the run has."""
    project, found = result.project, result.strategies.values()
    events = max(one.unscheduled_events.mean + one.scheduled_events.mean + one.false_alarms.mean for one in found)
    events += 3 * sum(component.quantity for component in project.components) + 2 * tasked_sorties(project)
    affordable = int(_EVENTS_IN_A_TRIAL / (events * (project.operations.assets if project.fleet else 1)))
    return min(max(affordable, min(result.samples, _FEWEST_HISTORIES)), _MOST_HISTORIES)


@dataclass(frozen=True)
class SavingChange:
    """This holds what one strategy saves on another for each asset, in the run and in a trial."""

    strategy: Strategy
    other: Strategy
    before: float
    after: float

    def clause(self, project: Project) -> str:
        """Return words such as "A would save about $5,000 on B, not $9,000"."""
        name, other, after = self.strategy.name, self.other.name, about(abs(self.after), project)
        before = about(abs(self.before), project).removeprefix("about ")
        if self.after > 0:
            now = f"not {before}" if self.before > 0 else f"where it now costs {before} more"
            return f"{name} would save {after} on {other}, {now}{for_whom(project)}"
        return f"{name} would cost {after} more than {other}, where it now saves {before}{for_whom(project)}"


class CautionTrials:
    """This tries changes to a project of several strategies, and judges them by what they do to its decision."""

    def __init__(self, result: RunResult, progress: Progress) -> None:
        self.result, self.project, self.means = result, result.project, mean_costs_of(result)
        by_id, pair = {one.id: one for one in self.project.strategies}, choose_pair(self.project, self.means)
        self.ranked = [by_id[key] for key in rank_by_cost(self.project, self.means)]
        self.leader, self.rival, self.is_about_phm = by_id[pair.leader], by_id[pair.rival], pair.is_about_phm
        # The decision measures the leader against the rival, and the tables measure it against the baseline.
        self.comparators = [by_id[key] for key in dict.fromkeys([pair.rival, result.baseline]) if key != pair.leader]
        self.contenders = list({one.id: one for one in (self.leader, *self.comparators, self.ranked[0])}.values())
        self.histories = affordable_histories(result)
        self._runner = VariationRunner(self.project, 1, progress, samples=self.histories)
        self._negligible = _NEGLIGIBLE_SHARE * self.means[self.ranked[0].id]
        self._before: dict[str, Floats] = {}

    def could_matter(self, amount: float) -> bool:
        """Return whether this much more or less on a contender's cost could change the answer. If not, try nothing."""
        gaps = [abs(self.means[one.id] - self.means[self.leader.id]) for one in self.contenders[1:]]
        return amount > max(MATERIAL_SHARE * min(gaps), self._negligible)

    def cost(self, project: Project, strategy_id: str) -> Floats:
        """Return a strategy's cost in each history of a changed project. Raise ProjectError if it cannot be run."""
        require_valid(project.with_only(strategy_id))
        return self._runner.histories(project, strategy_id)["life_cycle_cost"]

    def before(self, strategy: Strategy) -> Floats:
        """Return a strategy's cost as the project stands, in the histories that trials use."""
        if strategy.id not in self._before:
            kept = self.result.strategies[strategy.id].histories["life_cycle_cost"][: self.histories]
            self._before[strategy.id] = kept if len(kept) == self.histories else self.cost(self.project, strategy.id)
        return self._before[strategy.id]

    def is_cheaper(self, costs: Floats, strategy: Strategy) -> bool:
        """Return whether these costs are below the strategy's present ones, beyond sampling error."""
        return mean_difference(self.before(strategy), costs).is_surely_positive

    def _moved(self, strategy: Strategy, other: Strategy, after: Costs) -> SavingChange | None:
        """Return how the saving moves, or None if the move is within sampling error or negligible."""
        old = self.before(other) - self.before(strategy)
        new = after.get(other.id, self.before(other)) - after.get(strategy.id, self.before(strategy))
        shift, saving = mean_difference(new, old), self.means[other.id] - self.means[strategy.id]
        if not shift.is_beyond_sampling_error or abs(shift.mean) <= self._negligible:
            return None
        # There are two estimates of the new saving; the one with less scatter is quoted.
        estimate = float(new.mean()) if new.std() < (new - old).std() else saving + shift.mean
        return SavingChange(strategy, other, saving, estimate)

    def change(self, after: Costs, among: list[Strategy] | None = None) -> SavingChange | None:
        """Return the change in the answer, if these costs make another strategy cheapest or move the saving much."""
        cheapest = self.ranked[0]
        moves = (self._moved(one, cheapest, after) for one in among or self.contenders if one is not cheapest)
        if overtakers := [move for move in moves if move and move.after > self._negligible]:
            return max(overtakers, key=lambda move: move.after)
        for other in self.comparators:
            move = self._moved(self.leader, other, after)
            # A loss that stays a loss is the same answer.
            if (
                move
                and max(move.before, move.after) > 0
                and abs(move.after - move.before) > MATERIAL_SHARE * abs(move.before)
            ):
                return move
        return None
