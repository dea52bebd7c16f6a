"""This study finds the cheapest settings of each strategy, and confirms them on fresh histories."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.collector import summarised
from phmstudio.engine.results.decision import choose_leader
from phmstudio.engine.results.result import Figures, figures_data, summary_data
from phmstudio.model.data.paths import value_at
from phmstudio.model.faults import ProjectError, input_error
from phmstudio.model.project import Project, Strategy
from phmstudio.model.questions.studies import Optimize
from phmstudio.model.questions.variables import resolve
from phmstudio.studies.common.comparison import Judgement, judge, mean_costs
from phmstudio.studies.common.defaults import default_strategy, own_settings
from phmstudio.studies.common.finding import Finding, Outputs, mean_of
from phmstudio.studies.common.runner import VariationRunner
from phmstudio.studies.common.stocks import stocked_component, with_own_spares, with_stocks_shared
from phmstudio.studies.common.variations import require_unrelaxed, require_usable, with_numbers
from phmstudio.studies.optimizing.decision_variables import as_own_change, baseline_stock_variables, decision_variables
from phmstudio.studies.optimizing.optimum import Optimum, confirm
from phmstudio.studies.optimizing.pacing import OfferPacer
from phmstudio.studies.optimizing.search import SettingSearch
from phmstudio.studies.optimizing.tuned_baseline import baseline_copy_for, with_baseline_copy

# As shares of one strategy's search: tuning the baseline's stocks, and running every strategy with the best settings.
_BASELINE_WORK, _CLOSING_WORK = 0.4, 0.1
_NOT_A_SETTING = (
    "a monitoring system's detection and warning belong to the product, and cannot be tuned; "
    "tune how long a warned unit runs on, or use a sweep or break-even"
)


@dataclass(frozen=True)
class Optimized(Finding):
    """An `Optimized` is the optimiser's answer: each tuned strategy's optimum, and every strategy's figures."""

    study: Optimize
    optima: dict[str, Optimum]
    figures: dict[str, Figures]  # of every strategy, with the best settings in place
    fresh: dict[str, Figures]  # the same, on histories that no search saw; these are the ones to quote
    fresh_costs: dict[str, Floats]  # each strategy's life cycle cost in each of those histories
    unmoved: list[str]  # strategies that were not tuned, and keep their stocks as the new ones suit them less
    judgement: Judgement  # on those histories, of the strategy asked about or else of the leader
    baseline_copy: Strategy | None = None  # it was tuned in the baseline's place

    @property
    def as_searched(self) -> "Optimized":
        """Return this result with the copy of the baseline added to its project, and named in its study."""
        if not self.baseline_copy or self.baseline_copy in self.project.strategies:
            return self
        project, study = with_baseline_copy(self.project, self.study, self.baseline_copy)
        return replace(self, project=project, study=study)

    @property
    def stocks(self) -> set[str]:
        """Return the ids of the components whose stocks were tuned."""
        searched = self.as_searched
        return _tuned_stocks(_with_each_optimum(searched.project, searched.study, self.optima), self.optima)

    @property
    def cheapest(self) -> str:
        """Return the strategy asked about, or else the cheapest one tuned, preferring those that meet the floor."""
        return self.as_searched.study.strategy or min(
            self.optima,
            key=lambda key: (not self.optima[key].meets_floor, mean_of(self.figures[key]["life_cycle_cost"])),
        )

    def _optimum_data(self, key: str) -> dict[str, Any]:
        optimum = self.optima[key]
        paths = [tuned.variable.dotted for tuned in optimum.tuned]
        return {
            "strategy": key,
            "value": optimum.tuned[0].value,
            "values": {path: tuned.value for path, tuned in zip(paths, optimum.tuned, strict=True)},
            **figures_data(self.figures[key]),
            "flat_ranges": {path: list(tuned.flat) for path, tuned in zip(paths, optimum.tuned, strict=True)},
            "on_bound": any(tuned.on_bound for tuned in optimum.tuned),
            "run_to_failure_is_best": optimum.run_to_failure_is_best,
            "meets_floor": optimum.meets_floor,
            "confirmed": optimum.confirmed,
            "fresh": figures_data(optimum.fresh) | {"gain": summary_data(optimum.gain)},
            "frontier": [
                {
                    "values": dict(zip(paths, setting, strict=True)),
                    "life_cycle_cost": outcome.cost,
                    "availability": outcome.availability,
                }
                for setting, outcome in optimum.frontier()
            ],
        }

    def data(self) -> dict[str, Any]:
        return {
            "best": self._optimum_data(self.cheapest),
            "optima": {key: self._optimum_data(key) for key in self.optima},
            "strategies": {key: figures_data(figures) for key, figures in self.figures.items()},
            "fresh_strategies": {key: figures_data(figures) for key, figures in self.fresh.items()},
            **self.judgement.data(),
        }

    def applied_to(self, project: Project) -> Project:
        if self.baseline_copy:
            project = project.model_copy(update={"strategies": (*project.strategies, self.baseline_copy)})
        return _with_optima(project, self.as_searched.study, self.optima, self.unmoved)


def _tuned_stocks(project: Project, optima: dict[str, Optimum]) -> set[str]:
    paths = (path for one in optima.values() for tuned in one.tuned for path in tuned.variable.paths(project))
    return {component for path in paths if (component := stocked_component(path))}


def _with_each_optimum(project: Project, study: Optimize, optima: dict[str, Optimum]) -> Project:
    for key, optimum in optima.items():
        if study.spares or study.strategy not in (None, key):
            project = with_own_spares(project, key)
        # A task that is best as it is gets no change, so that it still follows today's.
        moved = [one for one in optimum.tuned if not (one.variable.maintenance and one.value == one.variable.present)]
        project = with_numbers(project, (one.variable for one in moved), [one.value for one in moved])
    return project


def _with_optima(project: Project, study: Optimize, optima: dict[str, Optimum], unmoved: Sequence[str]) -> Project:
    """Return the project with the best settings, and with any tuned stocks written on the components."""
    tuned = _with_each_optimum(project, study, optima)
    return with_stocks_shared(project, tuned, list(optima), unmoved) if _tuned_stocks(tuned, optima) else tuned


def _worse_with_new_stocks(runner: VariationRunner, study: Optimize, optima: dict[str, Optimum]) -> list[str]:
    """Return the strategies that were not tuned, and that the components' new stocks would suit less than the old."""
    others = [one.id for one in runner.project.strategies if one.id not in optima]
    moved, unmoved = (_with_optima(runner.project, study, optima, kept) for kept in ((), others))

    def rank(project: Project, key: str) -> tuple[float, float]:
        found = runner.histories(project, key)
        return max((study.availability_floor or 0) - found["availability"].mean(), 0), found["life_cycle_cost"].mean()

    def is_worse(key: str) -> bool:
        differs = value_at(moved, ("strategies", key)) != value_at(unmoved, ("strategies", key))
        return differs and rank(moved, key) > rank(unmoved, key)

    return [key for key, worse in zip(others, runner.each(is_worse, others), strict=True) if worse]


def _optimum(search: SettingSearch, study: Optimize) -> Optimum:
    best = search.run(study)
    if math.isinf(search.outcomes[best].cost):
        raise input_error("no setting in the range can be run", ("studies", study.id, "vary"))
    return confirm(search, best)


def _baseline_optimum(runner: VariationRunner, study: Optimize, optima: dict[str, Optimum]) -> Optimum | None:
    """Tune the baseline's stocks as another strategy's were, or the gain from tuning would pass for that strategy's."""
    key, tuned = runner.project.baseline_id, _with_each_optimum(runner.project, study, optima)
    project = with_own_spares(tuned, key)
    if not (decisions := baseline_stock_variables(project, study, _tuned_stocks(tuned, optima))):
        return None
    found = _optimum(SettingSearch(runner, project, key, decisions, study.availability_floor or 0.0), study)
    if found.meets_floor:
        return found
    # Chasing a floor that is out of its reach would overstock the baseline, and so flatter the other strategy.
    return replace(_optimum(SettingSearch(runner, project, key, decisions, 0.0), study), meets_floor=False)


def _finding(
    runner: VariationRunner, study: Optimize, optima: dict[str, Optimum], unmoved: list[str] | None = None
) -> Optimized:
    """Run every strategy with the best settings. By default, all those that were not tuned keep their stocks."""
    if unmoved is None:
        unmoved = [one.id for one in runner.project.strategies if one.id not in optima]
    best = _with_optima(runner.project, study, optima, unmoved)
    figures, fresh = runner.figures(best), runner.compared(best, fresh=True)
    summaries = {key: summarised(histories) for key, histories in fresh.items()}
    costs = {key: histories["life_cycle_cost"] for key, histories in fresh.items()}
    leader = study.strategy or choose_leader(best, mean_costs(fresh))
    judgement = judge(runner, best, leader, known=fresh, fresh=True)
    found = Optimized(runner.project, study, dict(optima), figures, summaries, costs, unmoved, judgement)
    present = runner.as_it_stands(found.cheapest, fresh=True)
    return replace(found, outputs=Outputs(fresh[found.cheapest], present))


def _offer_if_due(pacer: OfferPacer, search: SettingSearch, study: Optimize, finished: dict[str, Optimum]) -> None:
    """Offer a search's best setting so far, beside the optima that are finished."""
    if not pacer.is_due or math.isinf(search.outcomes[best := min(search.outcomes, key=search.rank)].cost):
        return

    def offer() -> None:
        with suppress(ProjectError):  # this setting fails on fresh histories, but the search may leave it
            optima = finished | {search.strategy_id: confirm(search, best)}
            search.runner.offer(_finding(search.runner, study, optima))

    pacer.offer((search.strategy_id, best), offer)


def _optimize(runner: VariationRunner, study: Optimize) -> Optimized:
    project, searches = runner.project, []
    for key in [study.strategy] if study.strategy else [strategy.id for strategy in project.strategies]:
        own = with_own_spares(project, key) if study.spares else project
        decisions = [one for one in decision_variables(own, study, key) if not one.variable.sets_starting_ages(project)]
        if decisions:
            searches.append(SettingSearch(runner, own, key, decisions, study.availability_floor or 0.0))
    if not searches:
        free = " that is not mandatory" if project.lists_maintenance else ""
        raise input_error(
            f"there is nothing to tune: it has no interval, distance or margin{free}; "
            "optimise its spares, or add a range",
            ("studies", study.id, "strategy"),
        )
    sizes_stocks = study.spares or any(stocked_component(resolve(project, span.path).path) for span in study.vary)
    baseline_follows = sizes_stocks and study.strategy not in (None, project.baseline_id)
    optima, pacer = dict[str, Optimum](), OfferPacer()
    for search in runner.stages(searches, later=_BASELINE_WORK if baseline_follows else _CLOSING_WORK):
        if runner.preview:
            search.after_trial = partial(_offer_if_due, pacer, search, study, optima)
        optima[search.strategy_id] = _optimum(search, study)
        if runner.preview and baseline_follows:
            runner.offer(_finding(runner, study, optima))
    if baseline_follows and (baseline := _baseline_optimum(runner, study, optima)):
        optima[project.baseline_id] = baseline
    runner.plan(2 * len(project.strategies) + 3)
    return _finding(runner, study, optima, _worse_with_new_stocks(runner, study, optima))


def run(runner: VariationRunner, study: Optimize) -> Optimized:
    """Tune the study's strategy, or every strategy. A baseline that sets the starting ages is tuned as a copy."""
    project = runner.project
    for position, span in enumerate(study.vary):
        place = ("studies", study.id, "vary", str(position))
        variable = resolve(project, (as_own_change(span, study.strategy) if study.strategy else span).path)
        if reason := variable.why_fixed(project):
            raise input_error(reason, (*place, "path"))
        if variable.is_quoted_performance:
            raise input_error(_NOT_A_SETTING, (*place, "path"))
        require_unrelaxed(project, variable, (span.low, span.high), (*place, "path"))
        require_usable(project, variable, (span.low, span.high), place)
    if not (copy := baseline_copy_for(project, study)):
        return _optimize(runner, study)
    widened, of_the_copy = with_baseline_copy(project, study, copy)
    as_asked: Callable[[Any], Optimized] = partial(replace, project=project, study=study, baseline_copy=copy)
    preview = (lambda found: runner.offer(as_asked(found))) if runner.preview else None
    return as_asked(_optimize(runner.for_project(widened, preview), of_the_copy))


def default_study(project: Project) -> Optimize:
    """Ask for the default strategy's best settings or, if it has none, its best spares."""
    strategy = default_strategy(project)
    has_settings = bool(own_settings(project, strategy))
    return Optimize(name=Optimize.term, strategy=strategy.id, spares=not has_settings)
