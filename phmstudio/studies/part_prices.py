"""What every component costs under a strategy, read from one run of it; and all their settings tuned at once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from phmstudio.engine.accounts.ledger import Cost
from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.common.workers import Progress, part_of
from phmstudio.engine.results.result import Result, StrategyResult
from phmstudio.engine.running.run import simulate
from phmstudio.engine.sampling.plans import WHOLE_ASSET
from phmstudio.engine.sampling.preview import typical_life_hours
from phmstudio.model.checking.checks import find_faults
from phmstudio.model.faults import ProjectError
from phmstudio.model.fields import specs
from phmstudio.model.inputs.policies import FixedInterval, PeriodicInspection, Policy, PreventiveCycle, setting_of
from phmstudio.model.inputs.values import Exponential, Weibull
from phmstudio.model.project import Component, Project, Strategy
from phmstudio.model.rivals import usual_false_alarms

# Each round multiplies the best setting so far. A fleet gets fewer, as each factor costs a run of all of it.
_FLEET_ROUNDS = ((0.5, 2.0), (0.7, 1.4), (0.85, 1.2))
_SOCKET_ROUNDS = ((0.125, 0.25, 0.5, 2.0, 4.0, 8.0), (0.7, 1.4), (0.85, 1.2), (0.92, 1.09))
_FIRST_INTERVAL, _SHORTEST_INTERVAL, _FIRST_MARGIN, _WIDEST_MARGIN = 0.6, 0.05, 0.05, 0.5  # of the mean life
_SHORTEST_INSPECTION = 0.002  # likewise


@dataclass(frozen=True)
class Costs:
    """Means for the whole programme. The arrays have an entry for each component."""

    cost: Floats
    standard_error: Floats
    investment: Floats
    fee: float  # the programme investment
    total_cost: float
    total_investment: float

    @classmethod
    def of(cls, project: Project, result: StrategyResult) -> "Costs":
        assets, whole = project.operations.assets, result.components.get(WHOLE_ASSET)
        parts = [result.components[one.id]["cost_by_cause"] for one in project.components]
        return cls(
            assets * np.array([part.mean[-1] for part in parts]),
            assets * np.array([part.standard_error[-1] for part in parts]),
            assets * np.array([part.mean[Cost.INVESTMENT] for part in parts]),
            assets * float(whole["cost_by_cause"].mean[Cost.INVESTMENT]) if whole else 0.0,
            assets * result.life_cycle_cost.mean,
            assets * result.investment.mean,
        )


class Pricer:
    """Runs strategies beside the project's baseline, and counts the runs towards the progress."""

    def __init__(self, project: Project, threads: int, progress: Progress, runs: float) -> None:
        self.project, self._threads, self._progress, self._runs = project, threads, progress, runs
        self._done = 0.0

    def stage(self, runs: float) -> Progress:
        start, self._done = self._done, self._done + runs
        return part_of(self._progress, start / self._runs, runs / self._runs)

    def check_cancelled(self) -> None:
        """Lets the user stop the study between runs."""
        self._progress(min(self._done / self._runs, 1.0))

    def leave(self, runs: float) -> None:
        """Only so many runs are still to come."""
        self._done = max(self._done, self._runs - runs)

    def only(self, *strategies: Strategy) -> Project:
        changed = self.project.with_studies().model_copy(update={"strategies": strategies, "baseline": None})
        return changed.with_incumbent(self.project.incumbent)

    def run(self, strategies: Sequence[Strategy], seed: int | None = None) -> Result:
        return simulate(self.only(*strategies), seed=seed, threads=self._threads, progress=self.stage(len(strategies)))

    def costs(self, strategy: Strategy) -> Costs:
        return Costs.of(self.project, self.run([strategy]).strategies[strategy.id])


def _rounds(project: Project) -> Sequence[Sequence[float]]:
    return _FLEET_ROUNDS if project.fleet else _SOCKET_ROUNDS


def runs_to_tune(project: Project) -> int:
    return 1 + sum(map(len, _rounds(project)))


def _moved(component: Component, policy: Policy, factor: float) -> Policy:
    if not (name := setting_of(policy)):
        return policy
    limits = specs(type(policy))[name].limits
    life = typical_life_hours(component)
    now = getattr(policy, name) or _FIRST_MARGIN * life
    # Removing units almost as soon as they are fitted cannot pay, and would take very long to simulate.
    if isinstance(policy, FixedInterval | PreventiveCycle):
        wanted = max(now * factor, min(now, _SHORTEST_INTERVAL * life))
    elif isinstance(policy, PeriodicInspection):
        wanted = max(now * factor, min(now, _SHORTEST_INSPECTION * life))
    else:
        wanted = min(now * factor, max(now, _WIDEST_MARGIN * life))
    return policy.model_copy(update={name: min(max(float(f"{wanted:.3g}"), limits.low), limits.high)})


def tuned(pricer: Pricer, strategy: Strategy, components: Sequence[Component]) -> Strategy:
    """Each run tries a setting for every one of these components, and each keeps whichever costs it least."""
    positions = {one.id: at for at, one in enumerate(pricer.project.components)}
    best, least = dict(strategy.policies), pricer.costs(strategy).cost.copy()
    for factors in _rounds(pricer.project):
        centre = dict(best)
        for factor in factors:
            moved = {one.id: _moved(one, centre[one.id], factor) for one in components}
            faults = find_faults(pricer.only(strategy.model_copy(update={"policies": centre | moved})))
            refused = {step for fault in faults for step in fault.place[3:4]}
            moved = {key: policy for key, policy in moved.items() if key not in refused}
            try:
                cost = pricer.costs(strategy.model_copy(update={"policies": centre | moved})).cost
            except ProjectError:
                continue  # time stands still at one of these settings
            for key, policy in moved.items():
                if cost[positions[key]] < least[positions[key]]:
                    best[key], least[positions[key]] = policy, cost[positions[key]]
    return strategy.model_copy(update={"policies": best})


def wears_out(component: Component) -> bool:
    """Unless no mode's hazard rises with age, and none is hidden: a planned removal can then gain nothing."""

    def can_rise(life: object) -> bool:
        if isinstance(life, Weibull) and isinstance(life.shape, float | int) and not life.location:
            return life.shape > 1
        return not isinstance(life, Exponential)

    return any(mode.hidden or can_rise(mode.time_to_failure) for mode in component.failure_modes)


def first_intervals(project: Project) -> dict[str, Policy]:
    """Where the search for fixed intervals starts."""

    def interval(component: Component) -> FixedInterval:
        # A planner who would wait for a spare under PHM would do so under an interval too.
        waits = any(getattr(one.policy_for(component), "wait_for_spare", False) for one in project.strategies)
        hours = float(f"{_FIRST_INTERVAL * typical_life_hours(component):.3g}")
        alarms = usual_false_alarms(project.incumbent.policy_for(component))
        return FixedInterval(interval_hours=hours, wait_for_spare=waits, **alarms)

    return {one.id: interval(one) for one in project.components if wears_out(one)}
