"""Small simulations of a changed project on the run's own histories, and whether they change the answer."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from phmstudio.cautions.wording import about, for_whom
from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.common.workers import Progress
from phmstudio.engine.fleet.timeline import tasked_sorties
from phmstudio.engine.results.result import Result
from phmstudio.engine.running.measure import measure
from phmstudio.model.checking.checks import require_sound
from phmstudio.model.project import Project, Strategy
from phmstudio.model.rivals import best_without_phm, uses_phm

Costs: TypeAlias = Mapping[str, Floats]  # by strategy: the life cycle cost of one asset in each history
MATERIAL_SHARE = 0.25  # of a saving
_NEGLIGIBLE_SHARE = 0.01  # of a life cycle cost
_EVENTS_IN_A_TRIAL, _FEWEST_HISTORIES, _MOST_HISTORIES = 120_000, 3, 300
# Student's t at 97.5%, by histories. SciPy has it, but takes longer to load than most runs take.
_STUDENT = {2: 12.7, 3: 4.3, 4: 3.2, 5: 2.8}


def is_surely_positive(values: Floats) -> bool:
    """Whether the mean is above zero beyond sampling error."""
    count = len(values)
    return count > 1 and bool(values.mean() > _STUDENT.get(count, 2.6) * values.std(ddof=1) / math.sqrt(count))


@dataclass(frozen=True)
class Change:
    """What one strategy saves on another for each asset, in the run and in a trial."""

    strategy: Strategy
    other: Strategy
    before: float
    after: float

    def clause(self, project: Project) -> str:
        name, other, after = self.strategy.name, self.other.name, about(abs(self.after), project)
        before = about(abs(self.before), project).removeprefix("about ")
        if self.after > 0:
            now = f"not {before}" if self.before > 0 else f"where it now costs {before} more"
            return f"{name} would save {after} on {other}, {now}{for_whom(project)}"
        return f"{name} would cost {after} more than {other}, where it now saves {before}{for_whom(project)}"


class Trials:
    """`judged` is the cheapest strategy with PHM or, if there is none, the cheapest but for the baseline."""

    def __init__(self, result: Result, progress: Progress) -> None:
        self.result, self.project, self.progress = result, result.project, progress
        self.means = {key: one.life_cycle_cost.mean for key, one in result.strategies.items()}
        self.ranked = sorted(self.project.strategies, key=lambda strategy: self.means[strategy.id])
        self.baseline = next(one for one in self.ranked if one.id == result.baseline)
        self.judged = min((one for one in self.ranked if one is not self.baseline), key=lambda one: not uses_phm(one))
        self.rival = best_without_phm(self.project, self.means)
        self.histories = self._affordable_histories()
        self._before: dict[str, Floats] = {}

    def _affordable_histories(self) -> int:
        project, found = self.project, self.result.strategies.values()
        events = max(one.unscheduled_events.mean + one.scheduled_events.mean + one.false_alarms.mean for one in found)
        events += 3 * sum(component.quantity for component in project.components) + 2 * tasked_sorties(project)
        affordable = int(_EVENTS_IN_A_TRIAL / (events * (project.operations.assets if project.fleet else 1)))
        return min(max(affordable, min(self.result.samples, _FEWEST_HISTORIES)), _MOST_HISTORIES)

    @property
    def yardsticks(self) -> list[Strategy]:
        """What the verdict measures the judged strategy against."""
        found = {one.id: one for one in (self.baseline, self.rival) if one and one is not self.judged}
        return list(found.values())

    @property
    def contenders(self) -> list[Strategy]:
        return list({one.id: one for one in (self.judged, *self.yardsticks, self.ranked[0])}.values())

    def could_matter(self, amount: float) -> bool:
        """Whether so much more or less, on one contender's cost, could change the answer. It spares most trials."""
        gaps = [abs(self.means[one.id] - self.means[self.judged.id]) for one in self.contenders[1:]]
        return amount > max(MATERIAL_SHARE * min(gaps), _NEGLIGIBLE_SHARE * self.means[self.ranked[0].id])

    def cost(self, project: Project, strategy_id: str) -> Floats:
        """Raises ProjectError if the changed project cannot be run."""
        self.progress(0.0)
        require_sound(project := project.with_only(strategy_id))
        return measure(project, np.arange(self.histories), self.progress)["life_cycle_cost"]

    def before(self, strategy: Strategy) -> Floats:
        """Its cost as the project stands, in the histories that trials use."""
        if strategy.id not in self._before:
            kept = self.result.strategies[strategy.id].histories["life_cycle_cost"][: self.histories]
            self._before[strategy.id] = kept if len(kept) == self.histories else self.cost(self.project, strategy.id)
        return self._before[strategy.id]

    def _moved(self, strategy: Strategy, other: Strategy, after: Costs) -> Change | None:
        """None unless the saving moves beyond sampling error, and by more than a trifle."""
        old = self.before(other) - self.before(strategy)
        new = after.get(other.id, self.before(other)) - after.get(strategy.id, self.before(strategy))
        shift, saving = new - old, self.means[other.id] - self.means[strategy.id]
        if not (is_surely_positive(shift) or is_surely_positive(-shift)):
            return None
        if abs(shift.mean()) <= _NEGLIGIBLE_SHARE * self.means[self.ranked[0].id]:
            return None
        # Two estimates of the new saving; the one with less scatter is quoted.
        return Change(strategy, other, saving, float(new.mean() if new.std() < shift.std() else saving + shift.mean()))

    def change(self, after: Costs, among: list[Strategy] | None = None) -> Change | None:
        """How these costs change the answer: another strategy is cheapest, or the judged one's saving moves much."""
        trifle = _NEGLIGIBLE_SHARE * self.means[self.ranked[0].id]
        others = [one for one in among or self.contenders if one is not self.ranked[0]]
        moves = (self._moved(one, self.ranked[0], after) for one in others)
        if overtakers := [move for move in moves if move and move.after > trifle]:
            return max(overtakers, key=lambda move: move.after)
        for other in self.yardsticks:
            move = self._moved(self.judged, other, after)
            # A loss that stays a loss is the same answer.
            if (
                move
                and max(move.before, move.after) > 0
                and abs(move.after - move.before) > MATERIAL_SHARE * abs(move.before)
            ):
                return move
        return None
