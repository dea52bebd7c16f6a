"""This study gives every metric of every strategy, at each value of one input or two."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.collector import summarised
from phmstudio.engine.results.result import Figures, figures_data
from phmstudio.engine.results.statistics import Summary
from phmstudio.model.checking.checks import require_valid
from phmstudio.model.control import with_control
from phmstudio.model.faults import ProjectError
from phmstudio.model.metrics import AGAINST_BASELINE, HIGHER_IS_BETTER
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import Sweep
from phmstudio.model.questions.variables import Variable, resolve
from phmstudio.studies.common.comparison import Judgement, judge
from phmstudio.studies.common.defaults import default_input, default_steps, default_strategy
from phmstudio.studies.common.finding import Finding, Outputs, error_of, mean_of
from phmstudio.studies.common.ranges import values_of
from phmstudio.studies.common.runner import VariationRunner
from phmstudio.studies.common.variations import range_refusal, require_usable, with_numbers

AGAINST_RIVAL = "*against rival*"  # stands beside the strategies' ids, none of which may have a star in it


@dataclass(frozen=True)
class Swept(Finding):
    """A `Swept` holds every strategy's figures at each point of a sweep."""

    study: Sweep
    variables: list[Variable]
    axes: list[Floats]
    points: list[dict[str, Figures]]  # the second input changes fastest
    judgements: list[Judgement]  # at each point, of the strategy that the inputs belong to, or else of the leader

    @property
    def varies_the_pair(self) -> bool:
        """Return whether each input is shared, or belongs to the judged strategy or to the rival that was chosen."""
        return {one.strategy for one in self.variables} <= {None, self.judgements[0].leader, self.project.against}

    @property
    def leads_with_rival(self) -> bool:
        """Return whether the metric is a gain, and the gain on the baseline is not the one that decides."""
        is_gain = self.study.metric in AGAINST_BASELINE
        return self.varies_the_pair and is_gain and any(one.has_other_rival for one in self.judgements)

    def figure(self, at: int, key: str, metric: str) -> Summary | float | None:
        """Return a strategy's figure at a point. `AGAINST_RIVAL` gives the judged strategy's gains on its rival."""
        if key != AGAINST_RIVAL:
            return self.points[at][key].get(metric)
        return self.judgements[at].rival.figures.get(metric) if metric in AGAINST_BASELINE else None

    @property
    def settings(self) -> list[tuple[float, ...]]:
        """Return the inputs' values at each point."""
        return list(product(*(axis.tolist() for axis in self.axes)))

    def means(self, strategy_id: str, metric: str) -> Floats:
        """Return a metric's mean at each point, or NaN where the strategy has none."""
        return np.array([mean_of(self.figure(at, strategy_id, metric)) for at in range(len(self.points))])

    def errors(self, strategy_id: str, metric: str) -> Floats:
        return np.array([error_of(self.figure(at, strategy_id, metric)) for at in range(len(self.points))])

    def best(self, *, keeping_mandatory: bool = False) -> tuple[str, int] | None:
        """Return the strategy and the point at which the study's metric is best, of the strategies where it varies.

        With `keeping_mandatory`, points that relax a mandatory task or visit are passed over.
        """
        sign, candidates = -1 if self.study.metric in HIGHER_IS_BETTER else 1, []
        barred = [keeping_mandatory and self.relaxes(setting) for setting in self.settings]
        for key in [AGAINST_RIVAL] if self.leads_with_rival else self.points[0]:
            means = sign * self.means(key, self.study.metric)
            allowed = np.where(barred, np.nan, means)
            if len(np.unique(means[np.isfinite(means)])) > 1 and np.isfinite(allowed).any():
                candidates.append((float(np.nanmin(allowed)), key, int(np.nanargmin(allowed))))
        return min(candidates)[1:] if candidates else None

    def relaxes(self, setting: tuple[float, ...]) -> bool:
        """Return whether a point relaxes a mandatory task or visit."""
        return any(one.relaxes(self.project, value) for one, value in zip(self.variables, setting, strict=True))

    def data(self) -> dict[str, Any]:
        return {
            "points": [
                dict(zip(("value", "second_value"), setting, strict=False))
                | {"strategies": {key: figures_data(figures) for key, figures in point.items()}}
                | judgement.data()
                for setting, point, judgement in zip(self.settings, self.points, self.judgements, strict=True)
            ]
        }

    def applied_to(self, project: Project) -> Project | None:
        best = self.best(keeping_mandatory=True)
        return best and with_numbers(project, self.variables, self.settings[best[1]])


def run(runner: VariationRunner, study: Sweep) -> Swept:
    """Run every strategy at every point. Raise ProjectError if any point cannot be run."""
    project, place = runner.project, ("studies", study.id)
    ranges = {key: steps for key, steps in (("vary", study.vary), ("second", study.second)) if steps}
    variables = [resolve(project, steps.path) for steps in ranges.values()]
    axes = [values_of(steps, variable) for steps, variable in zip(ranges.values(), variables, strict=True)]
    for key, variable, axis in zip(ranges, variables, axes, strict=True):
        require_usable(project, variable, (axis[0], axis[-1]), (*place, key))

    owners = [one for one in project.strategies if any(variable.strategy == one.id for variable in variables)]
    leader = default_strategy(
        project, [one for one in owners if one.id not in (project.baseline_id, project.against)]
    ).id

    def point(setting: tuple[float, ...]) -> tuple[dict[str, Figures], Judgement]:
        changed = with_numbers(project, variables, setting)
        try:
            if study.second:
                require_valid(changed)  # two inputs that are each sound may contradict each other
            found = runner.compared(changed)
            return {key: summarised(one) for key, one in found.items()}, judge(runner, changed, leader, known=found)
        except ProjectError as error:
            raise range_refusal(changed, setting[0], error, (*place, "vary")) from None

    settings = list(product(*axes))
    runner.plan(len(settings) * len(with_control(project, leader).strategies) + 3)
    points, judgements = zip(*runner.each(point, settings), strict=True)
    swept = Swept(project, study, variables, axes, list(points), list(judgements))
    if not (best := swept.best()):
        return swept
    key = leader if best[0] == AGAINST_RIVAL else best[0]
    answer = runner.histories(with_numbers(project, variables, settings[best[1]]), key)
    return replace(swept, outputs=Outputs(answer, runner.as_it_stands(key)))


def default_study(project: Project) -> Sweep:
    return Sweep(name=Sweep.term, vary=default_steps(project, default_input(project), 41))
