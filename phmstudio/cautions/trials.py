"""This module simulates a changed project on a few of the run's own histories, to see if the decision changes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from phmstudio.cautions.caution import MATERIAL_SHARE, Caution
from phmstudio.cautions.wording import about, for_whom
from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.common.workers import Progress
from phmstudio.engine.fleet.versions import tasked_sorties
from phmstudio.engine.results.decision import Decision, mean_costs_of, rival_candidates
from phmstudio.engine.results.paired import PairedEstimate, mean_difference
from phmstudio.engine.results.result import RunResult
from phmstudio.model.checking.checks import require_valid
from phmstudio.model.control import CONTROL, control_of, with_control
from phmstudio.model.data.paths import value_at
from phmstudio.model.inputs.review import Review
from phmstudio.model.project import Project, Strategy
from phmstudio.model.rivals import uses_phm
from phmstudio.present.formats import money
from phmstudio.present.scope import Scope
from phmstudio.studies.common.runner import VariationRunner

_NEGLIGIBLE_SHARE = 0.01  # of a life cycle cost
_EVENTS_IN_A_TRIAL, _FEWEST_HISTORIES, _MOST_HISTORIES = 120_000, 3, 300
_MOST_RIVALS = 5
_REACH = 2  # a change is taken to move no strategy's cost by more than this many times what it moves the pair's


def affordable_histories(result: RunResult) -> int:
    """Return how many histories of one strategy can be simulated in a moment. It may be more than the run has."""
    project, found = result.project, result.strategies.values()
    events = max(one.unscheduled_events.mean + one.scheduled_events.mean + one.false_alarms.mean for one in found)
    events += 3 * sum(component.quantity for component in project.components) + 2 * tasked_sorties(project)
    affordable = int(_EVENTS_IN_A_TRIAL / (events * (project.operations.assets if project.fleet else 1)))
    return min(max(affordable, min(result.samples, _FEWEST_HISTORIES)), _MOST_HISTORIES)


@dataclass(frozen=True)
class SavingChange:
    """This holds what the leader saves for each asset in the run, and in a trial whose rival is `rival`."""

    leader: Strategy
    rival: Strategy
    before: float
    after: float
    former_rival: str = ""  # its name, if the trial has another

    def clause(self, scope: Scope) -> str:
        """Return words such as "A would save about $5,000 on B, not $9,000"."""
        name, other, after = self.leader.name, self.rival.name, about(abs(self.after), scope)
        before = about(abs(self.before), scope).removeprefix("about ")
        if self.former_rival:
            before += f" {'on' if self.before > 0 else 'to'} {self.former_rival}"
        if self.after > 0:
            now = f"not {before}" if self.before > 0 else f"where it now loses {before}"
            return f"{name} would save {after} on {other}, {now}{for_whom(scope)}"
        return f"{name} would cost {after} more than {other}, where it now saves {before}{for_whom(scope)}"


class CautionTrials:
    """This tries changes to the user's project, and judges them by what they do to its decision.

    `project` is the user's, and `result` has the leader's control too. Money is for each asset.
    """

    def __init__(self, result: RunResult, progress: Progress, review: Review | None = None) -> None:
        """Give `review` if the project's own is not the one that was run."""
        self.decision = Decision.of(result, per_asset=True)
        self.project = result.project.model_copy(update={"review": review}) if review else result.project
        self.result, self.means = self.decision.result, mean_costs_of(self.decision.result)
        self.progress, by_id = progress, {one.id: one for one in self.result.project.strategies}
        self.leader, self.rival = self.decision.pair
        self.pair = list({one.id: one for one in (self.leader, self.rival)}.values())
        others = {*rival_candidates(self.result.project, self.leader.id)} & {*self.means} - {self.rival.id}
        # A change may make any of these the cheapest, and so the rival.
        self.rivals = [self.rival, *(by_id[key] for key in sorted(sorted(others), key=self.means.__getitem__))]
        del self.rivals[_MOST_RIVALS:]
        self.saving = self.means[self.rival.id] - self.means[self.leader.id]
        self.histories = affordable_histories(self.result)
        self._negligible = _NEGLIGIBLE_SHARE * min(self.means[one.id] for one in self.pair)
        self._runners: dict[int, VariationRunner] = {}
        self._known = {
            key: [(self.result.project.with_only(key).without_review(), one.histories["life_cycle_cost"])]
            for key, one in self.result.strategies.items()
        }

    @cached_property
    def _control_id(self) -> str | None:
        """Return the id of the strategy that is the leader's control in the run, if the control can be the rival."""
        control = self.decision.control
        return control.id if control and self.project.against in (None, CONTROL) else None

    def is_own(self, strategy: Strategy) -> bool:
        """Return whether a strategy is the user's, and not a control that was derived."""
        return any(one.id == strategy.id for one in self.project.strategies)

    def could_matter(self, amount: float) -> bool:
        """Return whether this much more or less on the saving could change the answer. If not, try nothing."""
        return amount > max(MATERIAL_SHARE * abs(self.saving), self._negligible)

    def changes_answer(self, after: float) -> bool:
        """Return whether this saving is another answer than the run's. A loss that stays a loss is the same one."""
        return max(self.saving, after) > 0 and self.could_matter(abs(after - self.saving))

    def staked(self, caution: Caution, shift: float, ending: Callable[[Scope], str] = lambda _: "") -> Caution:
        """Return the caution with its amount, given how far it could move the saving for each asset.

        `ending` writes the rest of its sentence, with any amounts in it for a given scope.
        """

        def words(scope: Scope) -> tuple[str, str]:
            amount = money(abs(shift) * scope.assets, self.project.economics.currency, 2)
            each = " per asset" if scope.assets < self.project.operations.assets else ""
            return caution.message + ending(scope), f"Could {'cost' if shift < 0 else 'add'} {amount}{each}"

        message, stake = words(Scope(self.project))
        turns = self.saving * (self.saving + shift) <= 0
        return replace(
            caution,
            message=message,
            stake=stake,
            amount=abs(shift) * self.project.operations.assets,
            reverses_verdict=turns and self.decision.has_rival and self.decision.is_clear,
            for_one_asset=words(Scope(self.project, per_asset=True)),
        )

    def raised(self, caution: Caution, change: SavingChange, middle: Callable[[Scope], str] = lambda _: "") -> Caution:
        """Return the caution with `middle` and this change's figures at the end of its sentence, and its amount."""
        shift = change.after - change.before
        return self.staked(caution, shift, lambda scope: f"{middle(scope)}, {change.clause(scope)}.")

    def cost(self, project: Project, strategy_id: str, histories: int | None = None) -> Floats:
        """Return a strategy's cost in each history of a changed project. Raise ProjectError if it cannot be run."""
        count, alone = histories or self.histories, project.with_only(strategy_id).without_review()
        for tried, costs in self._known.get(strategy_id, ()):
            if len(costs) >= count and tried == alone:
                return costs[:count]
        require_valid(alone)
        if count not in self._runners:
            unchanged = self.result.project.without_review()
            self._runners[count] = VariationRunner(unchanged, 1, self.progress, samples=count)
        costs = self._runners[count].histories(alone, strategy_id)["life_cycle_cost"]
        self._known.setdefault(strategy_id, []).append((alone, costs))
        return costs

    def before(self, strategy: Strategy) -> Floats:
        """Return a strategy's cost as the project stands, in the histories that trials use."""
        return self.cost(self.result.project, strategy.id)

    def in_changed(self, changed: Project, strategy: Strategy) -> list[tuple[Project, Strategy]]:
        """Return what stands for a strategy of the run in a changed project, whose control is derived again."""
        found = [(changed, one) for one in changed.strategies if one.id == strategy.id]
        if strategy.id != self._control_id or not uses_phm(leader := value_at(changed, ("strategies", self.leader.id))):
            return found
        control = control_of(changed, leader)
        others = [one for one in found if one[1] != control and not self.project.against]
        return [*others, (with_control(changed, leader.id), control)]

    def after(self, changed: Project, strategy: Strategy, histories: int | None = None) -> Floats:
        """Return the cost in a changed project of a strategy of the run, which may be the control."""
        project, one = self.in_changed(changed, strategy)[-1]
        return self.cost(project, one.id, histories)

    def shift(self, changed: Project, histories: int) -> PairedEstimate:
        """Return how a change moves the saving on the present rival or, with one strategy, the negative of its cost."""
        gaps = [self.before(one)[:histories] - self.after(changed, one, histories) for one in self.pair]
        return mean_difference(gaps[0], gaps[1] if len(gaps) > 1 else 0 * gaps[0])

    def saving_on(self, rival: Strategy, own: Floats, theirs: Floats) -> tuple[float, PairedEstimate]:
        """Return the leader's saving on a rival, given the costs of both in a trial, and how far it has moved."""
        old, new = self.before(rival) - self.before(self.leader), theirs - own
        # The luck of these few histories is known from the run, and is taken out as far as the trial shares it.
        spread = float(old.var())
        shared = min(max(float(((old - old.mean()) * (new - new.mean())).mean()) / spread, 0), 1) if spread else 1
        luck = float(old.mean()) - (self.means[rival.id] - self.means[self.leader.id])
        moved = mean_difference(new, self.before(self.rival) - self.before(self.leader))
        return float(new.mean()) - shared * luck, moved

    def judged(self, own: Floats, theirs: list[tuple[Strategy, Strategy, Floats]]) -> SavingChange | None:
        """Return the change in the answer, if any, given the costs in a trial of the leader and of some rivals.

        Each rival comes as it is in the run, as it is in the trial, and with its costs there.
        """
        savings = [(*self.saving_on(was, own, costs), now) for was, now, costs in theirs]
        after, moved, rival = min(savings, key=lambda saving: saving[0])
        if moved.is_beyond_sampling_error and self.changes_answer(after):
            former = "" if rival.name == self.rival.name else self.rival.name
            return SavingChange(self.leader, rival, self.saving, after, former)
        return None

    def change(self, changed: Project) -> SavingChange | None:
        """Return how the answer differs in a changed project, or None if it is the same within sampling error."""
        if changed == self.project:
            return None
        own = self.cost(changed, self.leader.id)
        reach = abs(float((own - self.before(self.leader)).mean()))
        theirs: list[tuple[Strategy, Strategy, Floats]] = []
        for rival in self.rivals:
            if self.means[rival.id] - self.means[self.rival.id] <= _REACH * reach:
                theirs += [(rival, one, self.cost(home, one.id)) for home, one in self.in_changed(changed, rival)]
                reach = max(reach, abs(float((theirs[0][2] - self.before(self.rival)).mean())))
        return self.judged(own, theirs)

    def if_fix_matters(self, caution: Caution | None, condition: str) -> Caution | None:
        """Return the caution with the figures that its fix leads to, or None if the fix leaves the answer as it is."""
        if not (caution and caution.fix.edit and (change := self.change(caution.fix.edit(self.project)))):
            return None
        return self.raised(replace(caution, message=f"{caution.message.removesuffix('.')}; {condition}"), change)
