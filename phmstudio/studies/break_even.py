"""The value of an input at which a strategy's mean ROI reaches a target."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from phmstudio.engine.common.workers import Progress, part_of
from phmstudio.engine.results.result import Figures, figures_data, plain_number
from phmstudio.model.faults import ProjectError, refusal
from phmstudio.model.project import Project
from phmstudio.model.studies import BreakEven
from phmstudio.model.variables import Variable, resolve
from phmstudio.studies.method import Method
from phmstudio.studies.ranges import evenly
from phmstudio.studies.starting import challenger, range_of
from phmstudio.studies.study_runner import Finding, StudyRunner, error_of, mean_of, require_usable, unusable

_GRID_POINTS, _HALVINGS, _MOST_CROSSINGS = 21, 20, 4
_CLOSER_LOOKS, _POINTS_OF_A_LOOK = 2, 9


@dataclass(frozen=True)
class Crossing:
    value: float  # on the side that meets the target
    standard_error: float
    is_most: bool  # the target is met below it; or else above it
    figures: Figures


@dataclass(frozen=True)
class BrokeEven(Finding):
    study: BreakEven
    variable: Variable
    metric: str  # "savings" where ROI is undefined, since the two are zero together
    points: dict[float, Figures]
    crossings: list[Crossing]  # nearest to the present value first

    def data(self) -> dict[str, Any]:
        crossings = [
            {
                "value": one.value,
                "standard_error": plain_number(one.standard_error),
                "met": "below" if one.is_most else "above",
            }
            | figures_data(one.figures)
            for one in self.crossings
        ]
        points = [{"value": value} | figures_data(figures) for value, figures in self.points.items()]
        return {
            "break_even": crossings[0] if crossings else None,
            "crossings": crossings,
            "metric": self.metric,
            "points": points,
        }

    def applied_to(self, project: Project) -> Project | None:
        return self.variable.set_to(project, self.crossings[0].value) if self.crossings else None


def break_even(runner: StudyRunner, study: BreakEven, progress: Progress) -> BrokeEven:
    project, span, place = runner.project, study.vary, ("studies", study.id)
    variable = resolve(project, span.path)
    require_usable(project, variable, (span.low, span.high), (*place, "vary"))

    def at(value: float, report: Progress) -> Figures:
        changed = variable.set_to(project, value)
        try:
            return runner.figures(changed, report, [study.strategy])[study.strategy]
        except ProjectError as error:
            raise unusable(changed, value, error, (*place, "vary")) from None

    values = evenly(variable, span.low, span.high, _GRID_POINTS).tolist()
    if variable.present is not None and span.low < variable.present < span.high:
        values = sorted({*values, float(variable.present)})
    points = dict(zip(values, runner.each(at, values, part_of(progress, 0, 0.5)), strict=True))
    metric = "roi" if any(figures["roi"] for figures in points.values()) else "savings"
    if metric == "savings" and study.target_roi:
        raise refusal(
            "ROI is undefined, as this strategy invests no more than the baseline; use 0", (*place, "target_roi")
        )

    def meets(figures: Figures) -> bool:
        # With no extra investment, any saving is an unbounded return.
        return mean_of(figures["roi"]) >= study.target_roi if figures["roi"] else mean_of(figures["savings"]) >= 0

    def refine(ends: tuple[float, float], report: Progress) -> Crossing:
        good, bad = ends if meets(points[ends[0]]) else ends[::-1]
        figures = points[good]
        slope = (mean_of(figures[metric]) - mean_of(points[bad][metric])) / (good - bad)
        for halving in range(_HALVINGS):
            middle = float((good + bad) // 2) if variable.is_count else float(f"{(good + bad) / 2:.6g}")
            if middle in (good, bad):
                break
            found = at(middle, part_of(report, halving / _HALVINGS, 1 / _HALVINGS))
            good, bad, figures = (middle, bad, found) if meets(found) else (good, middle, figures)
        error = error_of(figures[metric]) / abs(slope) if slope and not variable.is_count else math.nan
        return Crossing(good, error, good < bad, figures)

    # A narrow peak or dip may cross the target between two points, so look closer where they come nearest to it.
    for _ in range(_CLOSER_LOOKS):
        if len({meets(figures) for figures in points.values()}) > 1:
            break
        gaps = [abs(mean_of(points[value][metric]) - study.target_roi) for value in values]
        nearest = int(np.argmin(np.nan_to_num(gaps, nan=np.inf)))
        near = evenly(
            variable, values[max(nearest - 1, 0)], values[min(nearest + 1, len(values) - 1)], _POINTS_OF_A_LOOK
        )
        new = [value for value in near.tolist() if value not in points]
        points |= zip(new, runner.each(at, new, part_of(progress, 0.5, 0)), strict=True)
        points, values = dict(sorted(points.items())), sorted(points)

    brackets = [(left, right) for left, right in pairwise(values) if meets(points[left]) != meets(points[right])]
    brackets.sort(key=lambda ends: abs(sum(ends) / 2 - (variable.value or 0)))
    crossings = runner.each(refine, brackets[:_MOST_CROSSINGS], part_of(progress, 0.5, 0.5))
    return BrokeEven(project, study, variable, metric, points, crossings)


def _start(project: Project) -> BreakEven:
    strategy = challenger(project)
    component = next(iter(strategy.policies), project.components[0].id)
    annual = f"strategies.{strategy.id}.policies.{component}.investment.annual"
    return BreakEven(name=BreakEven.title, strategy=strategy.id, vary=range_of(project, annual))


METHOD = Method(start=_start, run=break_even)
