"""This study finds how good an input must be to meet an availability contract (Jazouli and Sandborn)."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from phmstudio.engine.common.arrays import Floats, broadcast
from phmstudio.engine.results.collector import against_baseline, summarised
from phmstudio.engine.results.result import Figures, figures_data, plain_number, summary_data
from phmstudio.engine.results.statistics import Summary
from phmstudio.engine.running.measure import LOWEST_AVAILABILITY
from phmstudio.engine.sampling.distributions import draw_once
from phmstudio.engine.sampling.draws import history_keys
from phmstudio.engine.sampling.preview import typical, typical_life_hours
from phmstudio.model.faults import input_error
from phmstudio.model.fields import specs
from phmstudio.model.inputs.components import Maintenance
from phmstudio.model.inputs.spares import AsNeeded
from phmstudio.model.project import Project, Strategy
from phmstudio.model.questions.studies import Require
from phmstudio.model.questions.variables import Variable, life_variable, resolve
from phmstudio.studies.common.defaults import default_strategy
from phmstudio.studies.common.finding import Finding
from phmstudio.studies.common.ranges import values_of
from phmstudio.studies.common.runner import VariationRunner
from phmstudio.studies.common.variations import require_unrelaxed, require_usable
from phmstudio.studies.requiring.mean_life import MeanLife, life_parameter_path, mean_life_of
from phmstudio.studies.requiring.solver import NotOneWay, Solution, Solver


@dataclass(frozen=True)
class Requirement:
    """A `Requirement` is one strategy's answer. Its costs are those of each history at that history's own answer."""

    solution: Solution
    figures: Figures

    @property
    def required(self) -> Summary | None:
        """Summarise the histories' own answers where the requirement can be met, or return None if it never can."""
        possible = self.solution.values[self.solution.possible]
        return Summary.of(possible) if len(possible) else None

    def easiest_first(self) -> Floats:
        """Return the histories' own answers, from the least demanding to the most."""
        values = np.sort(self.solution.values[self.solution.possible])
        return values if self.solution.more_is_better else values[::-1]

    @property
    def best_possible(self) -> Summary | None:
        """Return the availability that the impossible histories reach at best, or None if there are none."""
        impossible = self.solution.histories[LOWEST_AVAILABILITY][~self.solution.possible]
        return Summary.of(impossible) if len(impossible) else None


@dataclass(frozen=True)
class Required(Finding):
    """A `Required` is the answer of a design for availability: each strategy's requirement."""

    study: Require
    variable: Variable
    availability: Floats  # required, in each history
    strategies: dict[str, Requirement]
    across: dict[float, dict[str, tuple[Summary | None, Figures]]]
    mean_life: MeanLife | None  # if the input sizes a life

    @property
    def leading(self) -> str:
        """Return the strategy asked about or, with none, the one that needs least."""

        def demand(key: str) -> float:
            value = self.answer(key)
            if math.isnan(value):
                return math.inf
            return value if self.strategies[key].solution.more_is_better else -value

        return self.study.strategy or min(self.strategies, key=demand)

    def meeting(self, key: str) -> int:
        """Return how many histories met the requirement when they were run forward."""
        return int((self.strategies[key].solution.histories[LOWEST_AVAILABILITY] >= self.availability - 1e-12).sum())

    def _strategy_data(self, key: str) -> dict[str, Any]:
        requirement = self.strategies[key]
        solution = requirement.solution
        return {
            "required": summary_data(requirement.required),
            "required_with_confidence": plain_number(solution.answer),
            "mean_life_hours_with_confidence": self.mean_life and plain_number(self.mean_life.at(solution.answer)),
            "better_value_that_fails": plain_number(solution.better_that_fails),
            "range": sorted(solution.span),
            "bound": "least" if solution.more_is_better else "most",
            "possible_share": float(solution.possible.mean()),
            "best_possible_availability": summary_data(requirement.best_possible),
            "at_limit_share": float(solution.at_limit.mean()),
            "solved_directly_share": float(solution.direct.mean()),
            "check": {
                "answer_meets_share": solution.answer_meets / len(self.availability),
                "meets_share": self.meeting(key) / len(self.availability),
                "worse_fails_share": float(solution.worse_fails.mean()),
            },
        } | figures_data(requirement.figures)

    def data(self) -> dict[str, Any]:
        across = [
            {
                "value": value,
                "strategies": {
                    key: {"required": summary_data(one)} | figures_data(rest) for key, (one, rest) in point.items()
                },
            }
            for value, point in self.across.items()
        ]
        strategies = {key: self._strategy_data(key) for key in self.strategies}
        return {
            "strategy": self.leading,
            "judged_on": "fleet" if self.project.fleet else "asset",
            **strategies[self.leading],
            "strategies": strategies,
            "points": across,
        }

    def answer(self, key: str) -> float:
        """Return the value that meets the requirement with the study's confidence, or NaN if none does."""
        return self.strategies[key].solution.answer

    def applied_to(self, project: Project) -> Project | None:
        value = self.answer(self.leading)
        return None if math.isnan(value) else self.variable.set_to(project, value)


def _affects(variable: Variable, strategy: Strategy) -> bool:
    overridden = (
        variable.path[0] == "components" and variable.path[2] == "spares" and variable.path[1] in strategy.spares
    )
    return variable.strategy in (None, strategy.id) and not overridden


def _solve_all(
    runner: VariationRunner,
    project: Project,
    study: Require,
    variable: Variable,
    required: Floats,
    known: dict[str, Solution],
) -> dict[str, Requirement]:
    """Solve for each strategy that the study asks about, except those whose solutions are already `known`."""
    wanted = [
        one for one in project.strategies if study.strategy is None or one.id in (study.strategy, project.baseline_id)
    ]

    solvers = {
        one.id: Solver(runner, project.with_only(one.id), study, variable, required)
        for one in wanted
        if _affects(variable, one) and one.id not in known
    }

    def solve(key: str) -> Solution | str:
        """Return the solution, or why there is none."""
        if key not in solvers:
            return known.get(key, "this strategy does not use it")
        try:
            return solvers[key].solve()
        except NotOneWay as cause:
            return str(cause)

    runner.plan(sum(solver.expected_runs for solver in solvers.values()))
    keys = [one.id for one in wanted]
    outcomes = dict(zip(keys, runner.each(solve, keys), strict=True))
    solutions = {key: outcome for key, outcome in outcomes.items() if isinstance(outcome, Solution)}
    if not solutions or (study.strategy and study.strategy not in solutions):
        raise input_error(
            str(outcomes[study.strategy or variable.strategy or keys[-1]]), ("studies", study.id, "solve")
        )
    base = project.baseline_id
    baseline = solutions[base].histories if base in solutions else runner.histories(project, base)
    return {
        key: Requirement(
            one, summarised(one.histories if key == base else one.histories | against_baseline(one.histories, baseline))
        )
        for key, one in solutions.items()
    }


def run(runner: VariationRunner, study: Require) -> Required:
    """Solve for the input as the project stands, and again at each value of `across`."""
    project, place = runner.project, ("studies", study.id)
    variable = resolve(project, study.solve, life=True)
    ends = (-math.inf if study.low is None else study.low, math.inf if study.high is None else study.high)
    require_unrelaxed(project, variable, ends, (*place, "solve"))
    require_usable(project, variable, (end for end in (study.low, study.high) if end is not None), (*place, "solve"))
    keys = history_keys(project.simulation.seed, "", np.arange(runner.samples))
    required = broadcast(
        draw_once(study.availability, specs(Require)["availability"], keys, "required availability"), runner.samples
    )
    values: list[float] = []
    if study.across:
        other = resolve(project, study.across.path)
        values = values_of(study.across, other).tolist()
        require_usable(project, other, (values[0], values[-1]), (*place, "across"))
    stages = runner.stages([project, *(other.set_to(project, value) for value in values)])
    found, across = _solve_all(runner, next(stages), study, variable, required, {}), {}
    for value, changed in zip(values, stages, strict=True):
        known = {key: one.solution for key, one in found.items() if not other.can_affect(project, key)}
        point = _solve_all(runner, changed, study, variable, required, known)
        across[value] = {key: (one.required, one.figures) for key, one in point.items()}
    return Required(project, study, variable, required, found, across, mean_life_of(project, variable))


def _nines_within_reach(project: Project) -> float:
    """Return the highest of 90%, 99%, 99.9% and so on that the time to replace leaves room for."""
    first = project.components[0]
    work = typical(first.unscheduled.replace_hours, specs(Maintenance)["replace_hours"])
    lost = work / max(typical_life_hours(first), 1) * sum(component.quantity for component in project.components)
    if not isinstance(first.spares, AsNeeded) or not lost:
        return 0.99
    return round(1 - 10.0 ** min(max(math.ceil(math.log10(lost)), -6), -1), 6)


def default_study(project: Project) -> Require:
    """Ask what life the first component needs, for an availability that is within reach."""
    first = project.components[0].id
    life = life_parameter_path(project, first) or life_variable(project, first).dotted
    return Require(
        name=Require.term, availability=_nines_within_reach(project), solve=life, strategy=default_strategy(project).id
    )
