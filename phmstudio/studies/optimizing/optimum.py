"""This module describes the best setting that a search found, and checks it on histories that the search never saw."""

import math
from dataclasses import dataclass

import numpy as np

from phmstudio.engine.results.collector import summarised
from phmstudio.engine.results.paired import difference, margin_of_error, mean_difference
from phmstudio.engine.results.result import Figures
from phmstudio.engine.results.statistics import Summary
from phmstudio.engine.running.measure import HistoryMetrics
from phmstudio.model.data.paths import find, with_value
from phmstudio.model.faults import ProjectError
from phmstudio.model.inputs.policies import RUN_TO_FAILURE, Unscheduled
from phmstudio.model.project import Project
from phmstudio.model.questions.variables import Variable
from phmstudio.model.rivals import usual_false_alarms
from phmstudio.studies.common.pareto import pareto_front
from phmstudio.studies.common.warning_limits import has_no_error, longest_warning_hours
from phmstudio.studies.optimizing.search import SettingSearch
from phmstudio.studies.optimizing.trials import Setting, SettingOutcome

FLAT_SHARE = 0.01
_NEARLY = 0.95


@dataclass(frozen=True)
class TunedVariable:
    """A `TunedVariable` holds the best value of one input, and the cost on either side of it."""

    variable: Variable
    value: float
    curve: dict[float, SettingOutcome]
    flat: tuple[float, float]  # within FLAT_SHARE of the least cost, and meeting the floor
    on_bound: bool  # a wider range is possible, and might do better
    at_p_f: bool  # it is a warning, and is about as long as the defect shows
    has_no_error: bool  # it sets when to act on a forecast or a warning that is exact


@dataclass(frozen=True)
class Optimum:
    """An `Optimum` is the best setting found for one strategy."""

    tuned: list[TunedVariable]
    trials: dict[Setting, SettingOutcome]
    meets_floor: bool
    fresh: Figures
    gain: Summary | None  # over the present settings, on the fresh histories
    confirmed: bool  # no other local minimum is cheaper, and the floor holds, on the fresh histories
    run_to_failure_is_best: bool  # or, at least, no setting is clearly cheaper
    cost_of_running_to_failure: float  # on the fresh histories
    is_coarse: bool  # many parts' settings were tuned in the same runs

    def frontier(self) -> list[tuple[Setting, SettingOutcome]]:
        """Return the trials that no other beats on both cost and availability, cheapest first."""
        trials = [(setting, outcome) for setting, outcome in self.trials.items() if math.isfinite(outcome.cost)]
        costs, _, availabilities = np.array([outcome for _, outcome in trials]).T
        return [trials[at] for at in pareto_front(costs, availabilities)]


def _tuned_variable(search: SettingSearch, best: Setting, at: int) -> TunedVariable:
    line = [setting for setting in search.line(best, at) if math.isfinite(search.outcomes[setting].cost)]
    shortfall, cost = search.rank(best)
    near = [search.shortfall(one) <= shortfall and search.cost(one) <= cost * (1 + FLAT_SHARE) for one in line]
    left = right = line.index(best)
    while left > 0 and near[left - 1]:
        left -= 1
    while right < len(line) - 1 and near[right + 1]:
        right += 1
    decision, value, curve = search.decisions[at], best[at], {one[at]: search.outcomes[one] for one in line}
    limits = decision.variable.spec.limits
    at_p_f = value >= _NEARLY * longest_warning_hours(search.project, decision.variable)
    at_rule = value == decision.variable.present and bool(decision.variable.why_mandatory(search.project))
    is_exact = has_no_error(search.project, decision.variable)
    is_held = at_p_f or at_rule or (is_exact and decision.low == decision.high)
    on_bound = value in (decision.low, decision.high) and limits.low < value < limits.high and not is_held
    flat = line[left][at], line[right][at]
    return TunedVariable(decision.variable, value, curve, flat, on_bound, at_p_f, is_exact)


def _is_clearly_dearer(first: HistoryMetrics, second: HistoryMetrics) -> bool:
    gap = mean_difference(first["life_cycle_cost"], second["life_cycle_cost"])
    # One history has no sampling error to go by, and the plain difference is then all that is known.
    return gap.mean > 0 if gap.samples == 1 else gap.is_surely_positive


def confirm(search: SettingSearch, best: Setting) -> Optimum:
    """Run the best setting on fresh histories, beside the present one, running to failure, and other local minima."""
    runner, floor, winner = search.runner, search.availability_floor, search.project_at(best)
    tuned, line = [_tuned_variable(search, best, at) for at in range(len(best))], search.line(best, 0)
    # Minima within the flat range are the same optimum.
    minima = [line[at] for at in search.minima(line) if not tuned[0].flat[0] <= line[at][0] <= tuned[0].flat[1]]
    policies = {path[:4] for one in tuned for path in one.variable.paths(winner) if path[2:3] == ("policies",)}
    unplanned = winner
    for path in policies:
        unplanned = with_value(unplanned, path, Unscheduled(**usual_false_alarms(find(winner, path, RUN_TO_FAILURE))))

    def run(project: Project) -> HistoryMetrics | None:
        try:
            return runner.histories(project, search.strategy_id, fresh=True)
        except ProjectError:
            if project is winner:
                raise
            return None

    projects = [winner, runner.project, unplanned, *map(search.project_at, minima[:3])]
    fresh, present, to_failure, *others = runner.each(run, projects)
    assert fresh is not None
    availability = Summary.of(fresh["availability"])
    misses_floor = availability.mean + margin_of_error(availability.standard_error, runner.samples) < floor
    is_beaten = any(one and one["availability"].mean() >= floor and _is_clearly_dearer(fresh, one) for one in others)
    run_to_failure_is_best = False
    if policies and to_failure and to_failure["availability"].mean() >= floor:
        run_to_failure_is_best = not _is_clearly_dearer(to_failure, fresh)
    return Optimum(
        tuned,
        dict(search.outcomes),
        meets_floor=not search.shortfall(best),
        fresh=summarised(fresh),
        gain=Summary.of(difference(present["life_cycle_cost"], fresh["life_cycle_cost"])) if present else None,
        confirmed=not (misses_floor or is_beaten),
        run_to_failure_is_best=run_to_failure_is_best,
        cost_of_running_to_failure=float(to_failure["life_cycle_cost"].mean()) if to_failure else math.nan,
        is_coarse=bool(search.tuned_together),
    )
