"""This study finds the value of an input at which mean savings equal the target ROI × the mean extra investment."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from phmstudio.engine.results.result import figures_data, plain_number
from phmstudio.model.data.paths import value_at
from phmstudio.model.faults import ProjectError, input_error
from phmstudio.model.inputs.monitors import PRICES
from phmstudio.model.inputs.values import DISTRIBUTIONS
from phmstudio.model.project import Project, Strategy
from phmstudio.model.questions.studies import BreakEven, Range
from phmstudio.model.questions.variables import Variable, detection_places, list_variables, resolve
from phmstudio.studies.common.comparison import Judgement, contenders, judge
from phmstudio.studies.common.defaults import default_range, default_strategy
from phmstudio.studies.common.finding import Finding
from phmstudio.studies.common.ranges import evenly
from phmstudio.studies.common.runner import VariationRunner
from phmstudio.studies.common.variations import range_refusal, require_usable

_GRID_POINTS, _HALVINGS, _MOST_CROSSINGS = 21, 20, 4
_CLOSER_LOOKS, _POINTS_OF_A_LOOK = 2, 9
_USUAL_REFINING_POINTS = 8  # it only paces the progress bar


def _point_data(point: Judgement) -> dict[str, Any]:
    return figures_data(point.baseline.figures) | {
        "against_baseline": point.baseline.data(),
        "against_best_without_phm": point.rival.data() if point.is_against_best else None,
        "against_rival": point.rival.data(),
    }


@dataclass(frozen=True)
class Crossing:
    """A `Crossing` is a value of the input at which the target is just met."""

    value: float  # on the side that meets the target
    standard_error: float
    is_most: bool  # the target is met below it; or else above it
    point: Judgement

    def data(self) -> dict[str, Any]:
        return {
            "value": self.value,
            "standard_error": plain_number(self.standard_error),
            "met": "below" if self.is_most else "above",
        } | _point_data(self.point)


@dataclass(frozen=True)
class BrokeEven(Finding):
    """A `BrokeEven` is the answer of a break-even study: the points that were run, and the crossings among them."""

    study: BreakEven
    variable: Variable
    metric: str  # "savings" where ROI is undefined, since the two are zero together
    points: dict[float, Judgement]
    crossings: list[Crossing]  # nearest to the present value first
    rival_crossings: list[Crossing]  # the same, against the rival at each value

    @property
    def to_apply(self) -> Crossing | None:
        """Return the first crossing against the rival, or else the baseline, unless it relaxes a mandatory task."""
        first = next(iter([*self.rival_crossings, *self.crossings]), None)
        return first if first and not self.variable.relaxes(self.project, first.value) else None

    @property
    def has_other_rival(self) -> bool:
        return any(point.has_other_rival for point in self.points.values())

    def data(self) -> dict[str, Any]:
        crossings = [one.data() for one in self.crossings]
        first = self.rival_crossings[0] if self.rival_crossings else None
        return {
            "break_even": crossings[0] if crossings else None,
            "break_even_against_best_without_phm": first.data() if first and first.point.is_against_best else None,
            "break_even_against_rival": first and first.data(),
            "crossings": crossings,
            "metric": self.metric,
            "points": [{"value": value} | _point_data(point) for value, point in self.points.items()],
        }

    def applied_to(self, project: Project) -> Project | None:
        return self.variable.set_to(project, self.to_apply.value) if self.to_apply else None


class _CrossingSearch:
    """A `_CrossingSearch` keeps the points that have been run, and searches among them for the target."""

    def __init__(self, runner: VariationRunner, variable: Variable, at: Callable[[float], Judgement]) -> None:
        self._runner, self._variable, self._at = runner, variable, at
        self.points: dict[float, Judgement] = {}

    def add(self, values: list[float]) -> None:
        """Run those of these values that are new."""
        new = [value for value in values if value not in self.points]
        self.points |= zip(new, self._runner.each(self._at, new), strict=True)
        self.points = {value: self.points[value] for value in sorted(self.points)}

    def _brackets(self, rival: bool) -> list[tuple[float, float]]:
        meets = {value: point.against(rival).meets_target for value, point in self.points.items()}
        return [(left, right) for left, right in pairwise(meets) if meets[left] != meets[right]]

    def _either_side_of_a_line(self, rival: bool, good: float, slope: float) -> list[float]:
        """Return values around the crossing if the surplus is a line, as it is in a price. Otherwise return none."""
        surplus = {value: point.against(rival).surplus.mean for value, point in self.points.items()}
        on_line = [surplus[good] + slope * (value - good) for value in surplus]
        if not slope or not np.allclose(on_line, list(surplus.values()), rtol=1e-7):
            return []
        if not (crossing := good - surplus[good] / slope):
            return []
        step = 10.0 ** (math.floor(math.log10(abs(crossing))) - 5)
        return [float(f"{crossing + steps * step:.6g}") for steps in (0, 1, -1)]

    def _refine(self, rival: bool, ends: tuple[float, float]) -> Crossing:
        good, bad = ends if self.points[ends[0]].against(rival).meets_target else ends[::-1]
        point, is_count = self.points[good], self._variable.is_count
        slope = (point.against(rival).surplus.mean - self.points[bad].against(rival).surplus.mean) / (good - bad)
        guesses = [] if is_count else self._either_side_of_a_line(rival, good, slope)
        for _ in range(_HALVINGS):
            middle = float((good + bad) // 2) if is_count else float(f"{(good + bad) / 2:.6g}")
            guesses = [one for one in guesses if min(good, bad) < one < max(good, bad)]
            middle = guesses[0] if guesses else middle
            if middle in (good, bad):
                break
            found = self._at(middle)
            good, bad, point = (middle, bad, found) if found.against(rival).meets_target else (good, middle, point)
        error = math.nan if is_count else point.against(rival).surplus.standard_error / abs(slope)
        return Crossing(good, error, good < bad, point)

    def crossings(self, *, rival: bool) -> list[Crossing]:
        """Return where the target is crossed against the rival or the baseline, nearest the present value first."""
        # A narrow peak or dip may cross the target between two points, so look closer where they come nearest to it.
        for _ in range(_CLOSER_LOOKS):
            if self._brackets(rival):
                break
            values = list(self.points)
            nearest = int(np.argmin([abs(point.against(rival).surplus.mean) for point in self.points.values()]))
            low, high = values[max(nearest - 1, 0)], values[min(nearest + 1, len(values) - 1)]
            self.add(evenly(self._variable, low, high, _POINTS_OF_A_LOOK).tolist())
        brackets = sorted(self._brackets(rival), key=lambda ends: abs(sum(ends) / 2 - (self._variable.value or 0)))
        return self._runner.each(partial(self._refine, rival), brackets[:_MOST_CROSSINGS])


def run(runner: VariationRunner, study: BreakEven) -> BrokeEven:
    """Run a grid over the range, and then close in on each crossing of the target."""
    project, span, place = runner.project, study.vary, ("studies", study.id)
    variable, key = resolve(project, span.path), study.strategy
    require_usable(project, variable, (span.low, span.high), (*place, "vary"))

    def at(value: float) -> Judgement:
        changed = variable.set_to(project, value)
        try:
            return judge(runner, changed, key, study.target_roi)
        except ProjectError as error:
            raise range_refusal(changed, value, error, (*place, "vary")) from None

    values = evenly(variable, span.low, span.high, _GRID_POINTS).tolist()
    if variable.present is not None and span.low < variable.present < span.high:
        values = sorted({*values, float(variable.present)})
    curve = _CrossingSearch(runner, variable, at)
    runner.plan((len(values) + _USUAL_REFINING_POINTS) * len(contenders(project, key)[1]))
    curve.add(values)
    metric = "roi" if any(point.baseline.extra_investment for point in curve.points.values()) else "savings"
    if metric == "savings" and study.target_roi:
        raise input_error(
            "ROI is undefined, as this strategy invests no more than the baseline; use 0", (*place, "target_roi")
        )
    crossings = rival_crossings = curve.crossings(rival=False)
    if any(point.has_other_rival for point in curve.points.values()):
        rival_crossings = curve.crossings(rival=True)
    return BrokeEven(project, study, variable, metric, curve.points, crossings, rival_crossings)


def _is_an_amount(project: Project, dotted: str) -> bool:
    """Say whether a path leads to an amount itself, and not to a parameter of its distribution."""
    return not isinstance(value_at(project, resolve(project, dotted).path[:-1]), DISTRIBUTIONS)


def default_study(project: Project) -> BreakEven:
    """Ask how large the default strategy's monitoring system's price, programme budget or annual investment, may be."""
    strategy = default_strategy(project)
    component = next(iter(strategy.policies), project.components[0].id)
    annual = f"strategies.{strategy.id}.policies.{component}.investment.annual"
    budget = f"strategies.{strategy.id}.programme_investment.non_recurring"
    amounts = [one.dotted for one in list_variables(project) if one.is_number and one.value]
    path = next((one for one in amounts if one.startswith(budget) and _is_an_amount(project, one)), annual)
    if system := next(iter(strategy.monitors), None):
        price = next((name for name in ("per_asset", *PRICES) if getattr(system, name)), "per_asset")
        path = f"strategies.{strategy.id}.monitors.{system.id}.{price}"
    return BreakEven(name=BreakEven.term, strategy=strategy.id, vary=default_range(project, path))


def monitored_strategies(project: Project) -> list[Strategy]:
    """Return the strategies, other than the baseline, that have a monitor with a detection."""
    return [one for one in project.strategies if one.id != project.baseline_id and detection_places(project, one.id)]


def detection_study(project: Project) -> BreakEven:
    """Ask how many failures the default strategy's monitors must warn of for it to pay."""
    key = default_strategy(project, monitored_strategies(project)).id
    span = Range(path=f"strategies.{key}.monitors.*.detection_probability", low=0, high=1)
    return BreakEven(name=BreakEven.term, strategy=key, vary=span)
