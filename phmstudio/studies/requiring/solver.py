"""This module finds, in each history, the worst value of an input that still meets an availability requirement."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from phmstudio.engine.common.arrays import Flags, Floats, Integers
from phmstudio.engine.running.measure import LOWEST_AVAILABILITY, HistoryMetrics, measure
from phmstudio.engine.running.tasks import MOST_LANES
from phmstudio.engine.sampling.preview import typical
from phmstudio.model.checking.service_checks import service_faults
from phmstudio.model.checking.task_checks import task_faults
from phmstudio.model.data.paths import value_at
from phmstudio.model.faults import ProjectError
from phmstudio.model.fields import Form, Unit, specs
from phmstudio.model.inputs.policies import FixedInterval
from phmstudio.model.project import HOURS_PER_YEAR, Operations, Project
from phmstudio.model.questions.maintenance import INTERVALS
from phmstudio.model.questions.studies import Require
from phmstudio.model.questions.variables import Variable
from phmstudio.studies.common.ranges import suggested_range
from phmstudio.studies.common.runner import VariationRunner
from phmstudio.studies.common.stocks import stock_field
from phmstudio.studies.requiring import direct_life

_WORSE = 0.01  # the answer, made worse by this share, must fail
_ROUNDING = 1e-12
_MOST_UNITS = 50_000  # in a history; sets the shortest life that is tried
_MANY_EVENTS = 5_000  # in a history
_SAFER_FACTORS = (1.03, 1.1, 1.25, 1.5, 2)
_PILOT_HISTORIES = 100
_RUNS_IF_DIRECT, _RUNS_OF_A_SEARCH = 7, 30  # typically; they only pace the progress bar
# Where chance hides which way an input works, these are known.
_MORE_IS_BETTER = dict.fromkeys(("crews", "initial", "reorder_at", "at_sites", "days_per_week", "p_f_hours"), True)
_MORE_IS_BETTER |= dict.fromkeys(("lead_time_days", "turnaround_days", "shipping_days", "local_turnaround_days"), False)
_MORE_IS_BETTER |= dict.fromkeys(("replace_hours", "repair_hours", "false_alarm_hours", "receipt_hours"), False)


class NotOneWay(ValueError):
    """The input does not move availability, or moves it both ways."""


@dataclass(frozen=True)
class Solution:
    """A `Solution` holds one strategy's answer. Its arrays have an entry for each history."""

    values: Floats  # where the requirement is impossible, the value that comes closest
    possible: Flags
    at_limit: Flags  # even the worst value tried meets it
    direct: Flags
    more_is_better: bool
    histories: HistoryMetrics  # run forward at `values`
    worse_fails: Flags
    best_fails: Flags  # it can be met, but not at the best end of the range
    span: tuple[float, float]  # the best and the worst value tried
    answer: float  # one value, to four digits, that meets it with the study's confidence; NaN if none does
    answer_meets: int  # histories
    better_that_fails: float  # a value on the safe side of the answer that lacks the confidence; NaN if none was found


def _widest_range(project: Project, variable: Variable) -> tuple[float, float]:
    years, name = project.operations.life_years, variable.path[-1]
    hours = years * typical(project.operations.operating_hours_per_year, specs(Operations)["operating_hours_per_year"])
    if variable.is_life:
        # A fleet runs every socket for each trial, so it is spared the very shortest lives.
        return hours / (_MOST_UNITS // 10 if project.fleet else _MOST_UNITS), 64 * hours
    usual, limits, unit = suggested_range(project, variable), variable.spec.limits, variable.spec.unit
    if name in ("min", "mode", "max", "width", "quantity", "required", *INTERVALS) or (
        unit is Unit.YEARS and name != "life_years"
    ):
        return usual.low, usual.high
    low = limits.low if limits.admit(limits.low) else usual.low / 64
    if "policies" in variable.path and unit is Unit.OPERATING_HOURS:
        return low, usual.high  # much more warning than this only removes units sooner
    whole_life = {Unit.OPERATING_HOURS: 64 * hours, Unit.HOURS: years * HOURS_PER_YEAR, Unit.DAYS: years * 365}
    return low, min(max(usual.high * 64, whole_life.get(unit, 0) if name != "sd" else 0), limits.high)


def _within_service(project: Project, variable: Variable, end: float, other_end: float) -> float:
    """Draw an end of a range in until the fleet's ages, dates and visits allow it."""

    def is_allowed(value: float) -> bool:
        changed = variable.set_to(project, value)
        return not (any(service_faults(changed)) or any(task_faults(changed)))

    good = float(variable.value) if isinstance(variable.value, int | float) else other_end
    if is_allowed(end) or not is_allowed(good):
        return end
    for _ in range(60):
        middle = float(f"{(good + end) / 2:.4g}")
        good, end = (middle, end) if is_allowed(middle) else (good, middle)
    return good


def _roundings(value: float, sign: float) -> list[float]:
    """Return the value rounded to four digits on the safe side, after the other side if that is within tolerance."""
    if not value:
        return [value]
    unit = 10.0 ** (math.floor(math.log10(abs(value))) - 3)
    risky, safe = (float(f"{sign * to_whole(sign * value / unit) * unit:.4g}") for to_whole in (math.floor, math.ceil))
    return [risky, safe] if risky != safe and abs(risky - value) <= 1e-4 * abs(value) else [safe]


class Solver:
    """A `Solver` tries a ladder of values from the best to the worst, and then halves the gap in each history."""

    def __init__(
        self, runner: VariationRunner, project: Project, study: Require, variable: Variable, required: Floats
    ) -> None:
        """Take a project with one strategy, and the availability that each history must reach."""
        self._runner, self._project, self._study, self._variable = runner, project, study, variable
        self._required, self._all_histories = required, np.arange(len(required))
        self._contract_hours = (study.contract_period_years or 0) * HOURS_PER_YEAR
        # The engine takes a number for each history only where a distribution could stand.
        self._varies_by_history = variable.spec.form in (Form.VALUE, Form.ITEMISED)
        self._is_direct = variable.is_life and not self._contract_hours and direct_life.applies(project)
        self._failed_by_refusal = np.zeros(len(required), np.bool_)  # the last value that failed could not be run
        self._is_slow = np.zeros(len(required), np.bool_)  # the last run had many events
        self.expected_runs = _RUNS_IF_DIRECT if self._is_direct else _RUNS_OF_A_SEARCH

    def _measure(
        self, value: float, histories: Integers, for_batch: Callable[[slice], Project] | None = None
    ) -> HistoryMetrics:
        with self._runner.counting(len(histories) / len(self._required)) as progress:
            return measure(
                self._variable.set_to(self._project, value),
                histories,
                progress,
                contract_hours=self._contract_hours,
                each_period=self._study.judges_each_period,
                for_batch=for_batch,
            )

    def _forward(self, histories: Integers, values: Floats) -> HistoryMetrics:
        """Run each history at its own value."""
        if self._varies_by_history:
            sizing = float(np.quantile(values, 0.1))
            return self._measure(sizing, histories, lambda batch: self._variable.set_to(self._project, values[batch]))
        found: HistoryMetrics = {}
        for value in np.unique(values):
            group = np.flatnonzero(values == value)
            part = self._measure(float(value), histories[group])
            for metric, numbers in part.items():
                found.setdefault(metric, np.empty(len(values)))[group] = numbers
        return found

    def _lowest(self, histories: Integers, values: Floats | float) -> Floats:
        if not len(histories):
            return np.zeros(0)
        try:
            found = self._forward(histories, np.broadcast_to(values, len(histories)).astype(np.float64))
        except ProjectError:
            self._failed_by_refusal[histories] = True
            return np.zeros(len(histories))  # time stands still there, so it is no answer
        lowest = found[LOWEST_AVAILABILITY]
        self._failed_by_refusal[histories[lowest < self._required[histories] - _ROUNDING]] = False
        self._is_slow[histories] = found["scheduled_events"] + found["unscheduled_events"] > _MANY_EVENTS
        return lowest

    def _meets(self, histories: Integers, values: Floats | float) -> Flags:
        return self._lowest(histories, values) >= self._required[histories] - _ROUNDING

    def _ladder(self) -> tuple[list[float], int]:
        """Return values from the best to the worst, and how many of the first may each be the best there is."""
        project, variable, study = self._project, self._variable, self._study
        low, high = _widest_range(project, variable)
        low, high = _within_service(project, variable, low, high), _within_service(project, variable, high, low)
        low, high = low if study.low is None else study.low, high if study.high is None else study.high
        if low >= high:
            raise NotOneWay(f"the range from {low:,.6g} to {high:,.6g} is empty")
        steps = math.ceil(math.log(high / low, 4)) if low > 0 else 8
        rungs = {low, *((high / 4**step if low > 0 else low + (high - low) / 4**step) for step in range(steps))}
        ladder = sorted(
            {float(round(rung)) for rung in rungs} if variable.is_count else map(float, rungs), reverse=True
        )
        if not variable.is_life:
            return (ladder if self._more_is_better(ladder) else ladder[::-1]), 1
        strategy, component = project.strategies[0], value_at(project, variable.path[:2])
        limits = [task.interval_hours for task in strategy.tasks_for(component) if task.kind == "replace"]
        if isinstance(policy := strategy.policy_for(component), FixedInterval):
            limits.append(policy.interval_hours)
        if low < (limit := min((one for one in limits if isinstance(one, int | float)), default=high)) < high:
            # Past the interval every unit is removed first, and that work may be longer than a failure's.
            return [high, limit, *(rung for rung in ladder if rung < limit)], 2
        return ladder, 1

    def _more_is_better(self, falling: list[float]) -> bool:
        pilot = self._all_histories[:_PILOT_HISTORIES]
        changes = np.diff([self._lowest(pilot, rung) for rung in falling], axis=0)
        # Every step of the ladder is tested, and one false sign refuses the study, so 95% confidence is too little.
        clear = np.abs(changes.mean(axis=1)) > 3 * changes.std(axis=1) / math.sqrt(len(pilot)) + _ROUNDING
        signs = set(np.sign(changes.mean(axis=1))[clear])
        span = f"from {falling[-1]:,.6g} to {falling[0]:,.6g}"
        if len(signs) > 1:
            raise NotOneWay(
                f"it both raises and lowers availability {span}; give a narrower range, or optimise it instead"
            )
        if np.abs(changes).max() <= _ROUNDING:
            raise NotOneWay(f"it does not change availability {span}")
        if signs:
            return bool(signs.pop() < 0)
        if (known := _MORE_IS_BETTER.get((stock_field(path := self._variable.path) or path[-1:])[0])) is not None:
            return known
        if changes.min() < -_ROUNDING and changes.max() > _ROUNDING:
            raise NotOneWay(f"its effect on availability {span} is lost in sampling error")
        return bool(changes.sum() < 0)

    def _halve(self, histories: Integers, good: Floats, bad: Floats) -> Floats:
        # Without a number for each history, each distinct value is a run of its own, so the answer is coarser.
        tolerance, is_count = 1e-4 if self._varies_by_history else 5e-3, self._variable.is_count
        for _ in range(40):
            # Towards a value at which time stands still, as where a life equals its safety margin, each halving
            # doubles the events. So the search stops as soon as the answer's own check would pass.
            share = np.where((self._failed_by_refusal & self._is_slow)[histories], _WORSE, tolerance)
            unsettled = np.flatnonzero(np.abs(good - bad) > (1 if is_count else share * np.abs(good) + 1e-9))
            if not len(unsettled):
                break
            middle = (good[unsettled] + bad[unsettled]) // 2 if is_count else (good[unsettled] + bad[unsettled]) / 2
            met = self._meets(histories[unsettled], middle)
            good[unsettled[met]], bad[unsettled[~met]] = middle[met], middle[~met]
        return good

    def _descend(self, histories: Integers, good: Floats, ladder: list[float]) -> Floats:
        """Go from values that meet the requirement down the ladder to the first that does not, and back by halves."""
        bad, sign = np.full(len(good), np.nan), np.sign(ladder[0] - ladder[-1])
        for rung in ladder:
            trying = np.flatnonzero(np.isnan(bad) & (sign * (good - rung) > 0))
            met = self._meets(histories[trying], rung)
            good[trying[met]], bad[trying[~met]] = rung, rung
        return self._halve(histories, good, np.where(np.isnan(bad), good, bad))

    def _worse(self, values: Floats, ladder: list[float]) -> Floats:
        step = np.ones(len(values)) if self._variable.is_count else _WORSE * np.abs(values) + 1e-6 * (values == 0)
        worse: Floats = np.clip(values - np.sign(ladder[0] - ladder[-1]) * step, min(ladder), max(ladder))
        return worse

    def _directly(self, ladder: list[float]) -> tuple[Floats, Flags]:
        """Return the direct method's answers, and in which histories a run forward confirms them."""
        histories, values = self._all_histories, np.full(len(self._all_histories), ladder[0])
        if not self._is_direct:
            return values, np.zeros(len(histories), np.bool_)
        for batch in np.array_split(histories, math.ceil(len(histories) / MOST_LANES)):
            with self._runner.counting(len(batch) / len(histories)) as progress:
                values[batch] = direct_life.least_life_hours(
                    self._project, self._variable, batch, self._required[batch], ladder[-1], progress
                )
        at_limit = values == ladder[-1]
        values[~at_limit] *= 1 + 1e-9
        exact = self._meets(histories, values) & (values <= ladder[0])
        doubtful = np.flatnonzero(exact & ~at_limit)
        exact[doubtful] = ~self._meets(doubtful, values[doubtful] * (1 - 1e-4))
        return values, exact

    def _one_value(self, values: Floats, ladder: list[float]) -> tuple[float, int]:
        """Return one value that has the study's confidence, and how many histories it satisfies.

        It starts from the histories' own answers. Availability can be ragged, so the value is run in them all.
        """
        sign, needed = (
            np.sign(ladder[0] - ladder[-1]),
            math.ceil(self._study.confidence * len(self._all_histories) - 1e-9),
        )
        easiest_first, at = sign * np.sort(sign * values), max(needed, 1) - 1
        if at >= len(values):
            return math.nan, 0
        for attempt in range(12):
            value = float(easiest_first[at]) if at < len(values) and attempt < 11 else ladder[0]
            for quoted in [value] if self._variable.is_count or value == ladder[-1] else _roundings(value, sign):
                if (meets := int(self._meets(self._all_histories, quoted).sum())) >= needed:
                    return quoted, meets
            if value == ladder[0]:
                break
            at += (needed - meets) * 2**attempt
        return math.nan, 0

    def _better_that_fails(self, answer: float, ladder: list[float]) -> float:
        """Return a safer value that lacks the confidence, or NaN. One outage may be split between two periods."""
        if not self._study.judges_each_period or math.isnan(answer):
            return math.nan
        sign, needed = np.sign(ladder[0] - ladder[-1]), self._study.confidence * len(self._all_histories) - 1e-9
        safer = np.clip(answer * np.array(_SAFER_FACTORS) ** sign, min(ladder), max(ladder))
        for value in dict.fromkeys((np.round(safer) if self._variable.is_count else safer).tolist()):
            if self._meets(self._all_histories, value).sum() < needed:
                return float(value)
        return math.nan

    def solve(self) -> Solution:
        """Return the solution. Raise NotOneWay unless the input moves availability in one direction."""
        ladder, tops = self._ladder()
        values, direct = self._directly(ladder)
        rest, possible, best = np.flatnonzero(~direct), direct.copy(), np.full(len(direct), -1.0)
        best_fails = np.zeros(len(direct), np.bool_)
        if tops > 1:
            best_fails = ~self._meets(self._all_histories, ladder[0])
        for top in ladder[:tops]:
            lowest = self._lowest(rest, top)
            met = lowest >= self._required[rest] - _ROUNDING
            better = met | (~possible[rest] & (lowest > best[rest]))
            values[rest[better]], best[rest[better]] = top, lowest[better]
            possible[rest[met]] = True

        searching, worse_fails = np.flatnonzero(possible & ~direct), np.zeros(len(direct), np.bool_)
        checking = np.flatnonzero(possible)
        for _ in range(30):
            values[searching] = self._descend(searching, values[searching], ladder)
            checking = checking[values[checking] != ladder[-1]]
            worse = self._worse(values[checking], ladder)
            met = self._meets(checking, worse)
            worse_fails[checking[~met]] = True
            # False alarms and the like make availability ragged, so a little worse can meet it again. Go on from there.
            searching = checking = checking[met]
            values[searching], direct[searching] = worse[met], False
            if not len(searching):
                break
        forward = self._forward(self._all_histories, values)
        answer, answer_meets = self._one_value(values[possible], ladder)
        return Solution(
            values,
            possible,
            possible & (values == ladder[-1]),
            direct,
            ladder[0] > ladder[-1],
            forward,
            worse_fails,
            possible & best_fails,
            (ladder[0], ladder[-1]),
            answer,
            answer_meets,
            self._better_that_fails(answer, ladder),
        )
