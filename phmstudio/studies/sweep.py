"""This study gives every metric of every strategy, at each value of one input or two."""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.result import Figures, figures_data
from phmstudio.model.checking.checks import require_valid
from phmstudio.model.faults import ProjectError
from phmstudio.model.metrics import HIGHER_IS_BETTER
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import Sweep
from phmstudio.model.questions.variables import Variable, resolve
from phmstudio.studies.common.defaults import default_input, default_steps
from phmstudio.studies.common.finding import Finding, error_of, mean_of
from phmstudio.studies.common.ranges import values_of
from phmstudio.studies.common.runner import VariationRunner
from phmstudio.studies.common.variations import range_refusal, require_usable, with_numbers


@dataclass(frozen=True)
class Swept(Finding):
    """A `Swept` holds every strategy's figures at each point of a sweep."""

    study: Sweep
    variables: list[Variable]
    axes: list[Floats]
    points: list[dict[str, Figures]]  # the second input changes fastest

    @property
    def settings(self) -> list[tuple[float, ...]]:
        """Return the inputs' values at each point."""
        return list(product(*(axis.tolist() for axis in self.axes)))

    def means(self, strategy_id: str, metric: str) -> Floats:
        """Return a metric's mean at each point, or NaN where the strategy has none."""
        return np.array([mean_of(point[strategy_id].get(metric)) for point in self.points])

    def errors(self, strategy_id: str, metric: str) -> Floats:
        return np.array([error_of(point[strategy_id].get(metric)) for point in self.points])

    def best(self, *, keeping_mandatory: bool = False) -> tuple[str, int] | None:
        """Return the strategy and the point at which the study's metric is best, of the strategies where it varies.

        With `keeping_mandatory`, points that relax a mandatory task or visit are passed over.
        """
        sign, candidates = -1 if self.study.metric in HIGHER_IS_BETTER else 1, []
        barred = [keeping_mandatory and self.relaxes(setting) for setting in self.settings]
        for key in self.points[0]:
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
                for setting, point in zip(self.settings, self.points, strict=True)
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

    def point(setting: tuple[float, ...]) -> dict[str, Figures]:
        changed = with_numbers(project, variables, setting)
        try:
            if study.second:
                require_valid(changed)  # two inputs that are each sound may contradict each other
            return runner.figures(changed)
        except ProjectError as error:
            raise range_refusal(changed, setting[0], error, (*place, "vary")) from None

    settings = list(product(*axes))
    runner.plan(len(settings) * len(project.strategies))
    return Swept(project, study, variables, axes, runner.each(point, settings))


def default_study(project: Project) -> Sweep:
    return Sweep(name=Sweep.title, vary=default_steps(project, default_input(project), 41))
