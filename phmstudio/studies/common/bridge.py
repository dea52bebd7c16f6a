"""This module finds where the leader's saving comes from, by adding its changes to the rival one kind at a time."""

from dataclasses import dataclass
from enum import StrEnum, auto
from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

from phmstudio.engine.accounts.ledger import Cause, Cost
from phmstudio.engine.common.workers import Progress, no_progress
from phmstudio.engine.results.decision import Decision, rival_candidates
from phmstudio.engine.results.outlook import Outlook
from phmstudio.engine.results.paired import ROUNDING, difference
from phmstudio.engine.results.result import RunResult, StrategyResult
from phmstudio.engine.results.statistics import Summary
from phmstudio.engine.running.run import simulate_alone
from phmstudio.model.control import conduct, with_harmless_alarms, with_monitoring_of
from phmstudio.model.faults import ProjectError
from phmstudio.model.project import Strategy
from phmstudio.model.questions.maintenance import keeping_mandatory, relaxations

_OF_FALSE_ALARMS = [Cost.FALSE_ALARMS, Cost.MONITOR_FAILURES]
_NOTABLE_DOWNTIME = 0.001  # of all the time


class BridgeStep(StrEnum):
    """These steps lead from the baseline's cost to the leader's."""

    WITHOUT_MONITORS = auto()
    FAILURES_CAUGHT = auto()
    TASKS_RELAXED = auto()
    FALSE_ALARMS = auto()
    INVESTMENT = auto()


@dataclass(frozen=True)
class Bridge:
    """A `Bridge` splits the leader's mean saving on the baseline. Amounts are for the whole programme."""

    steps: dict[BridgeStep, float]
    saving_without_approval: Summary | None  # if neither side may relax what is mandatory; None if neither does


class _Spending(NamedTuple):
    """This splits one strategy's mean cost for the programme."""

    upkeep: float
    false_alarms: float
    investment: float

    @classmethod
    def of(cls, strategy: StrategyResult, assets: int) -> "_Spending":
        costs = strategy.estimates["cost_by_cause"].mean * assets
        alarms, investment = float(costs[_OF_FALSE_ALARMS].sum()), float(costs[Cost.INVESTMENT])
        return cls(strategy.life_cycle_cost.mean * assets - alarms - investment, alarms, investment)


# The window, the cautions and the reports all ask for the bridge of one run, and it may take simulations.
_KNOWN: WeakKeyDictionary[Outlook, dict[str, Bridge]] = WeakKeyDictionary()


def bridge_of(result: RunResult, threads: int | None = None, progress: Progress = no_progress) -> Bridge:
    """Return the bridge of a run's decision. A stage that equals none of the run's strategies is simulated."""
    decision = Decision.of(result)
    known = _KNOWN.setdefault(decision.leader.programme, {})
    if decision.rival.id not in known:
        known[decision.rival.id] = _bridge(decision, threads, progress)
    return known[decision.rival.id]


def known_bridge(result: RunResult) -> Bridge | None:
    """Return the bridge of a run's decision if `bridge_of` has found it, and otherwise None."""
    decision = Decision.of(result)
    return _KNOWN.get(decision.leader.programme, {}).get(decision.rival.id)


def with_bridge(result: RunResult, progress: Progress) -> RunResult:
    """Find a run's bridge, so that the window can show it at once, and return the run."""
    bridge_of(result, None, lambda _: progress(1.0))
    return result


def _bridge(decision: Decision, threads: int | None, progress: Progress) -> Bridge:
    result, (leader, rival) = decision.result, decision.pair
    project = result.project
    ran = [(conduct(project, one), result.strategies[one.id]) for one in project.strategies]

    def outcome(strategy: Strategy) -> StrategyResult | None:
        wanted = conduct(project, strategy)
        if (found := next((one for does, one in ran if does == wanted), None)) is None:
            try:
                found = simulate_alone(project, strategy, threads, progress)
            except ProjectError:
                return None  # it passes one of the engine's limits, so its step is counted with the next
            ran.append((wanted, found))
        return found

    # Assets that false alarms keep down run less, and so fail less. That is worth a run only if it is often.
    down = decision.leader.estimates["downtime_hours_by_cause"].mean[Cause.FALSE_ALARMS]
    harmless = partial(with_harmless_alarms, take_time=down < _NOTABLE_DOWNTIME * result.calendar.end_hours)
    unharmed = outcome(harmless(leader)) or decision.leader
    monitored = outcome(harmless(with_monitoring_of(leader, rival))) or unharmed
    stages = (result.strategies[result.baseline], decision.rival, monitored, unharmed, decision.leader)
    today, theirs, watched, changed, own = (_Spending.of(one, decision.assets) for one in stages)
    steps = {
        BridgeStep.WITHOUT_MONITORS: sum(today) - sum(theirs),
        BridgeStep.FAILURES_CAUGHT: theirs.upkeep - watched.upkeep,
        BridgeStep.TASKS_RELAXED: watched.upkeep - changed.upkeep,
        BridgeStep.FALSE_ALARMS: theirs.false_alarms - own.false_alarms + changed.upkeep - own.upkeep,
        BridgeStep.INVESTMENT: theirs.investment - own.investment,
    }
    nil = ROUNDING * abs(sum(today))
    steps = {step: amount if abs(amount) > nil else 0.0 for step, amount in steps.items()}
    if not any(relaxations(project, one) for one in (leader, rival)):
        return Bridge(steps, None)
    keys = rival_candidates(project, leader.id)
    permitted = [one for one in project.strategies if one.id in keys and not relaxations(project, one)]
    kept, *others = (outcome(keeping_mandatory(project, one)) for one in (leader, rival, *permitted))
    if not (kept and (best := min(filter(None, others), key=lambda one: one.life_cycle_cost.mean, default=None))):
        return Bridge(steps, None)
    saved = difference(*(one.histories["life_cycle_cost"] for one in (best, kept)))
    return Bridge(steps, Summary.of(saved * decision.assets))
