"""The cheapest settings of each strategy, confirmed on histories that the search never saw."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from phmstudio.engine.common.workers import Progress, part_of
from phmstudio.engine.results.collector import summarised
from phmstudio.engine.results.result import Figures, difference, figures_data, summary_data
from phmstudio.engine.results.statistics import Summary, beyond_sampling_error, margin_of_error
from phmstudio.engine.running.measure import Histories
from phmstudio.model.data.paths import find, value_at, with_value
from phmstudio.model.faults import ProjectError, refusal
from phmstudio.model.inputs.policies import RUN_TO_FAILURE, Unscheduled, setting_of
from phmstudio.model.project import Project, Strategy
from phmstudio.model.questions.studies import Optimize, Range
from phmstudio.model.questions.variables import EVERY_COMPONENT, resolve
from phmstudio.model.rivals import usual_false_alarms
from phmstudio.studies.method import Method
from phmstudio.studies.pacing import Pacer
from phmstudio.studies.ranges import suggested_range
from phmstudio.studies.search import Search
from phmstudio.studies.sizing.head_start import head_start
from phmstudio.studies.starting import challenger
from phmstudio.studies.stocks import stock_field, stock_fields, stocked_component, with_own_spares, with_stocks_shared
from phmstudio.studies.study_runner import Finding, StudyRunner, mean_of, require_usable, with_numbers
from phmstudio.studies.successor import asked_of, has_successor, successor_of
from phmstudio.studies.together import knobs_tuned_together
from phmstudio.studies.trials import Knob, Setting, Trial

FLAT_SHARE = 0.01


@dataclass(frozen=True)
class Tuned:
    """The best value of one knob, and the cost on either side of it."""

    knob: Knob
    value: float
    curve: dict[float, Trial]
    flat: tuple[float, float]  # within FLAT_SHARE of the least cost, and meeting the floor

    @property
    def on_bound(self) -> bool:
        """Whether a wider range is possible, and might do better."""
        limits = self.knob.variable.spec.limits
        return self.value in (self.knob.low, self.knob.high) and limits.low < self.value < limits.high


@dataclass(frozen=True)
class Optimum:
    tuned: list[Tuned]
    trials: dict[Setting, Trial]
    meets_floor: bool
    fresh: Figures
    gain: Summary | None  # over the present settings, on the fresh histories
    confirmed: bool  # no rival is cheaper, and the floor holds, on the fresh histories
    run_to_failure_is_best: bool  # or, at least, no setting is clearly cheaper
    cost_of_running_to_failure: float  # on the fresh histories
    is_coarse: bool = False  # many parts' settings were tuned in the same runs

    def frontier(self) -> list[tuple[Setting, Trial]]:
        """The trials that no other beats on both cost and availability, cheapest first."""
        kept: list[tuple[Setting, Trial]] = []
        for setting, trial in sorted(self.trials.items(), key=lambda item: (item[1].cost, -item[1].availability)):
            if math.isfinite(trial.cost) and (not kept or trial.availability > kept[-1][1].availability):
                kept.append((setting, trial))
        return kept


@dataclass(frozen=True)
class Optimized(Finding):
    study: Optimize
    optima: dict[str, Optimum]
    figures: dict[str, Figures]  # of every strategy, with the best settings in place
    fresh: dict[str, Figures]  # the same, on histories that no search saw; these are the ones to quote
    unmoved: list[str]  # strategies that were not tuned, and keep their stocks as the new ones suit them less
    successor: Strategy | None = None  # a copy of the baseline that was tuned in its place

    @property
    def as_searched(self) -> "Optimized":
        """With any successor in its project, and its study about that."""
        if not self.successor or self.successor in self.project.strategies:
            return self
        project, study = asked_of(self.successor, self.project, self.study)
        return replace(self, project=project, study=study)

    @property
    def stocks(self) -> set[str]:
        """The components whose stocks were tuned."""
        searched = self.as_searched
        return _tuned_stocks(_with_each_optimum(searched.project, searched.study, self.optima), self.optima)

    @property
    def cheapest(self) -> str:
        """The one asked about; or else among the tuned strategies, and those that meet the floor if any do."""
        return self.as_searched.study.strategy or min(
            self.optima,
            key=lambda key: (not self.optima[key].meets_floor, mean_of(self.figures[key]["life_cycle_cost"])),
        )

    def _optimum_data(self, key: str) -> dict[str, Any]:
        optimum = self.optima[key]
        paths = [tuned.knob.variable.dotted for tuned in optimum.tuned]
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
                    "life_cycle_cost": trial.cost,
                    "availability": trial.availability,
                }
                for setting, trial in optimum.frontier()
            ],
        }

    def data(self) -> dict[str, Any]:
        return {
            "best": self._optimum_data(self.cheapest),
            "optima": {key: self._optimum_data(key) for key in self.optima},
            "strategies": {key: figures_data(figures) for key, figures in self.figures.items()},
            "fresh_strategies": {key: figures_data(figures) for key, figures in self.fresh.items()},
        }

    def applied_to(self, project: Project) -> Project:
        if self.successor:
            project = project.model_copy(update={"strategies": (*project.strategies, self.successor)})
        return _with_optima(project, self.as_searched.study, self.optima, self.unmoved)


def _tuned_stocks(project: Project, optima: dict[str, Optimum]) -> set[str]:
    """By component."""
    paths = (path for one in optima.values() for tuned in one.tuned for path in tuned.knob.variable.paths(project))
    return {component for path in paths if (component := stocked_component(path))}


def _with_each_optimum(project: Project, study: Optimize, optima: dict[str, Optimum]) -> Project:
    for key, optimum in optima.items():
        if study.spares or study.strategy not in (None, key):
            project = with_own_spares(project, key)
        project = with_numbers(
            project, [one.knob.variable for one in optimum.tuned], [one.value for one in optimum.tuned]
        )
    return project


def _with_optima(project: Project, study: Optimize, optima: dict[str, Optimum], unmoved: Sequence[str]) -> Project:
    tuned = _with_each_optimum(project, study, optima)
    return with_stocks_shared(project, tuned, list(optima), unmoved) if _tuned_stocks(tuned, optima) else tuned


def _worse_with_new_stocks(
    runner: StudyRunner, study: Optimize, optima: dict[str, Optimum], progress: Progress
) -> list[str]:
    """The strategies that were not tuned, and that the components' new stocks would suit less than the old."""
    others = [one.id for one in runner.project.strategies if one.id not in optima]
    moved, unmoved = (_with_optima(runner.project, study, optima, kept) for kept in ((), others))

    def rank(project: Project, key: str, report: Progress) -> tuple[float, float]:
        found = runner.histories(project, key, report)
        return max((study.availability_floor or 0) - found["availability"].mean(), 0), found["life_cycle_cost"].mean()

    def is_worse(key: str, report: Progress) -> bool:
        if value_at(moved, ("strategies", key)) == value_at(unmoved, ("strategies", key)):
            return False
        return rank(moved, key, part_of(report, 0, 0.5)) > rank(unmoved, key, part_of(report, 0.5, 0.5))

    return [key for key, worse in zip(others, runner.each(is_worse, others, progress), strict=True) if worse]


def _as_the_strategy_has_it(project: Project, span: Range, strategy_id: str) -> Range:
    """A range for a component's spares is meant for the strategy's own copy of them, if it has one."""
    steps = span.path.split(".")
    if steps[0] != "components" or steps[2] != "spares":
        return span
    own = ".".join(("strategies", strategy_id, "spares", steps[1], *steps[3:]))
    meant = {path[1] for path in resolve(project, span.path).paths(project)}
    if not meant <= value_at(project, ("strategies", strategy_id, "spares")).keys():
        return span
    try:
        return span.model_copy(update={"path": resolve(project, own).dotted})
    except ValueError:
        raise refusal("this strategy has spares of another kind", ("studies", project.studies[0].id, "vary")) from None


def _knobs(project: Project, study: Optimize, strategy_id: str) -> list[Knob]:
    strategy: Strategy = value_at(project, ("strategies", strategy_id))
    ranges = [
        _as_the_strategy_has_it(project, span, strategy_id)
        for span in study.vary
        if resolve(project, span.path).strategy in (None, strategy_id)
    ]
    automatic = []
    if not (ranges if study.strategy is None else study.vary):
        automatic += [
            f"policies.{key}.{name}" for key, policy in strategy.policies.items() if (name := setting_of(policy))
        ]
        settings = {(type(one), getattr(one, name)) for one in strategy.policies.values() if (name := setting_of(one))}
        if project.fleet and len(automatic) > 1 and len(settings) == 1:
            # A fleet must be run whole for every trial, so a setting that its components share is tuned as one.
            automatic = [f"policies.{EVERY_COMPONENT}.{automatic[0].rpartition('.')[2]}"]
    if study.spares:
        automatic += [
            ".".join(("spares", key, *field))
            for key, one in strategy.spares.items()
            for field in stock_fields(project, one)
        ]
    variables = [resolve(project, span.path) for span in ranges]
    given = {span.path for span in ranges} | {".".join(path) for one in variables for path in one.paths(project)}
    for path in (f"strategies.{strategy_id}.{tail}" for tail in automatic):
        if path not in given:
            ranges.append(suggested_range(project, resolve(project, path)))
    return [Knob(resolve(project, span.path), span.low, span.high) for span in ranges if span.low < span.high]


def _optimum(runner: StudyRunner, study: Optimize, key: str, search: Search, progress: Progress) -> Optimum:
    sized = head_start(search, study, key, runner.threads, part_of(progress, 0, 0.02))
    best = search.run(part_of(progress, 0.02, 0.88), sized)
    if math.isinf(search.trials[best].cost):
        raise refusal("no setting in the range can be run", ("studies", study.id, "vary"))
    return _confirm(runner, study, key, search, best, part_of(progress, 0.9, 0.1))


def _baseline_optimum(
    runner: StudyRunner, study: Optimize, optima: dict[str, Optimum], progress: Progress
) -> Optimum | None:
    """Its stocks, tuned as another strategy's were. Otherwise the gain from tuning would pass for that strategy's."""
    key, tuned = runner.project.baseline_id, _with_each_optimum(runner.project, study, optima)
    project, stocks = with_own_spares(tuned, key), _tuned_stocks(tuned, optima)
    if key in optima or not (stocks or study.spares):
        return None
    given = {
        (stocked_component(path), stock_field(path)): span
        for span in study.vary
        for path in resolve(tuned, span.path).paths(tuned)
    }
    knobs = []
    for component, spares in value_at(project, ("strategies", key, "spares")).items():
        for field in stock_fields(project, spares) if study.spares or component in stocks else ():
            variable = resolve(project, ".".join(("strategies", key, "spares", component, *field)))
            spans = [usual := suggested_range(project, variable), given.get((component, field), usual)]
            knobs.append(Knob(variable, min(span.low for span in spans), max(span.high for span in spans)))
    if not (knobs := [knob for knob in knobs if knob.low < knob.high]):
        return None
    search = Search(runner, project, key, knobs, study.availability_floor or 0.0)
    found = _optimum(runner, study, key, search, part_of(progress, 0, 0.8))
    if found.meets_floor:
        return found
    # Chasing a floor that is out of its reach would overstock the baseline, and so flatter the other strategy.
    unbound, cheapest = study.model_copy(update={"availability_floor": None}), Search(runner, project, key, knobs, 0.0)
    return replace(_optimum(runner, unbound, key, cheapest, part_of(progress, 0.8, 0.2)), meets_floor=False)


def optimize(runner: StudyRunner, study: Optimize, progress: Progress) -> Optimized:
    project, place = runner.project, ("studies", study.id)
    for position, span in enumerate(study.vary):
        require_usable(project, resolve(project, span.path), (span.low, span.high), (*place, "vary", str(position)))
    usual = _knobs(project, study, project.baseline_id) if study.strategy in (None, project.baseline_id) else []
    if not any(knob.variable.sets_starting_ages(project) for knob in usual) or has_successor(project, study):
        return _optimized(runner, study, progress)
    successor = successor_of(project)
    widened, asked = asked_of(successor, project, study)
    as_asked: Callable[[Any], Optimized] = partial(replace, project=project, study=study, successor=successor)
    preview = (lambda found: runner.offer(as_asked(found))) if runner.preview else None
    return as_asked(_optimized(StudyRunner(widened, runner.threads, preview), asked, progress))


def _offer_best(runner: StudyRunner, study: Optimize, optima: dict[str, Optimum], report: Progress) -> None:
    """Strategies that have not been tuned keep their stocks."""
    unmoved = [one.id for one in runner.project.strategies if one.id not in optima]
    best = _with_optima(runner.project, study, optima, unmoved)
    figures, fresh = runner.figures(best, report), runner.figures(best, report, fresh=True)
    runner.offer(Optimized(runner.project, study, dict(optima), figures, fresh, unmoved))


def _watch(runner: StudyRunner, study: Optimize, searches: dict[str, Search], optima: dict[str, Optimum]) -> None:
    """Has each search offer its best setting now and then, beside the `optima` that are finished by then."""
    pacer = Pacer()

    def after_trial(key: str, search: Search, report: Progress) -> None:
        if not pacer.is_due or math.isinf(search.trials[best := min(search.trials, key=search.rank)].cost):
            return

        def offer() -> None:
            with suppress(ProjectError):  # this setting fails on fresh histories, but the search may leave it
                optimum = replace(_confirm(runner, study, key, search, best, report), trials=dict(search.trials))
                _offer_best(runner, study, optima | {key: optimum}, report)

        pacer.offer((key, best), offer)

    for key, search in searches.items() if runner.preview else ():
        search.after_trial = partial(after_trial, key, search)


def _optimized(runner: StudyRunner, study: Optimize, progress: Progress) -> Optimized:
    project, place, searches = runner.project, ("studies", study.id), {}
    for key in [study.strategy] if study.strategy else [strategy.id for strategy in project.strategies]:
        own = with_own_spares(project, key) if study.spares else project
        if knobs := [knob for knob in _knobs(own, study, key) if not knob.variable.sets_starting_ages(project)]:
            searches[key] = Search(runner, own, key, knobs, study.availability_floor or 0.0)
    if not searches:
        raise refusal(
            "there is nothing to tune: it has no interval, distance or margin; optimise its spares, or add a range",
            (*place, "strategy"),
        )
    sizes_stocks = study.spares or any(stocked_component(resolve(project, span.path).path) for span in study.vary)
    baseline_follows = sizes_stocks and study.strategy not in (None, project.baseline_id)
    share = 0.96 / (len(searches) + baseline_follows)
    optima: dict[str, Optimum] = {}
    _watch(runner, study, searches, optima)
    for number, (key, search) in enumerate(searches.items()):
        optima[key] = _optimum(runner, study, key, search, part_of(progress, number * share, share))
    if baseline_follows and runner.preview:
        _offer_best(runner, study, optima, part_of(progress, share, 0))
    if baseline_follows and (baseline := _baseline_optimum(runner, study, optima, part_of(progress, share, share))):
        optima[project.baseline_id] = baseline
    unmoved = _worse_with_new_stocks(runner, study, optima, part_of(progress, 0.96, 0.01))
    best = _with_optima(project, study, optima, unmoved)
    figures = runner.figures(best, part_of(progress, 0.97, 0.015))
    fresh = runner.figures(best, part_of(progress, 0.985, 0.015), fresh=True)
    return Optimized(project, study, optima, figures, fresh, unmoved)


def _tuned(search: Search, best: Setting, at: int) -> Tuned:
    line = [setting for setting in search.line(best, at) if math.isfinite(search.trials[setting].cost)]
    shortfall, cost = search.rank(best)
    near = [search.rank(one)[0] <= shortfall and search.rank(one)[1] <= cost * (1 + FLAT_SHARE) for one in line]
    left = right = line.index(best)
    while left > 0 and near[left - 1]:
        left -= 1
    while right < len(line) - 1 and near[right + 1]:
        right += 1
    return Tuned(
        search.knobs[at], best[at], {one[at]: search.trials[one] for one in line}, (line[left][at], line[right][at])
    )


def _confirm(
    runner: StudyRunner, study: Optimize, key: str, search: Search, best: Setting, progress: Progress
) -> Optimum:
    floor, winner = study.availability_floor or 0.0, search.project_at(best)
    tuned, line = [_tuned(search, best, at) for at in range(len(best))], search.line(best, 0)
    # Dips within the flat range are the same optimum; the rivals are those beyond it.
    dips = [line[at] for at in search.minima(line) if not tuned[0].flat[0] <= line[at][0] <= tuned[0].flat[1]]
    rivals = [search.project_at(dip) for dip in dips[:3]]
    tuned_policies = {
        path[:4] for knob in search.knobs for path in knob.variable.paths(winner) if path[2:3] == ("policies",)
    }
    unplanned = winner
    for path in tuned_policies:
        unplanned = with_value(unplanned, path, Unscheduled(**usual_false_alarms(find(winner, path, RUN_TO_FAILURE))))

    def run(project: Project, report: Progress) -> Histories | None:
        try:
            return runner.histories(project, key, report, fresh=True)
        except ProjectError:
            if project is winner:
                raise
            return None

    fresh, present, to_failure, *others = runner.each(run, [winner, runner.project, unplanned, *rivals], progress)
    assert fresh is not None

    def gain_over(other: Histories) -> Summary:
        return Summary.of(difference(other["life_cycle_cost"], fresh["life_cycle_cost"]))

    def clearly(sign: int, other: Histories) -> bool:
        gain = gain_over(other)
        # One history has no sampling error to go by, and the plain difference is then all that is known.
        return sign * gain.mean > 0 and (runner.samples == 1 or beyond_sampling_error(gain, runner.samples))

    def allowed(other: Histories | None) -> bool:
        return other is not None and other["availability"].mean() >= floor

    availability = Summary.of(fresh["availability"])
    holds = not availability.mean + margin_of_error(availability.standard_error, runner.samples) < floor
    return Optimum(
        tuned,
        search.trials,
        meets_floor=search.rank(best)[0] == 0,
        fresh=summarised(fresh),
        gain=gain_over(present) if present else None,
        confirmed=holds and not any(other and allowed(other) and clearly(-1, other) for other in others),
        run_to_failure_is_best=bool(
            tuned_policies and to_failure and allowed(to_failure) and not clearly(1, to_failure)
        ),
        cost_of_running_to_failure=float(to_failure["life_cycle_cost"].mean()) if to_failure else math.nan,
        is_coarse=bool(knobs_tuned_together(search)),
    )


def _start(project: Project) -> Optimize:
    strategy = challenger(project)
    has_settings = any(map(setting_of, strategy.policies.values()))
    return Optimize(name=Optimize.title, strategy=strategy.id, spares=not has_settings)


METHOD = Method(start=_start, run=optimize)
