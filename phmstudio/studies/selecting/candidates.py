"""This module gathers the strategies whose policies `select` chooses among, tunes them if asked, and prices them."""

from dataclasses import dataclass, replace

import numpy as np

from phmstudio.engine.sampling.preview import typical_life_hours
from phmstudio.model.control import control_of
from phmstudio.model.editing.edits import unused_id
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.policies import FixedInterval, PeriodicInspection, PreventiveCycle, tunable_field
from phmstudio.model.inputs.values import Exponential, Weibull
from phmstudio.model.project import Project, Strategy
from phmstudio.model.questions.maintenance import keeping_mandatory
from phmstudio.model.questions.selection import Select
from phmstudio.model.questions.variables import resolve
from phmstudio.model.rivals import uses_phm
from phmstudio.studies.common.component_costs import ComponentCosts, component_costs, with_strategies
from phmstudio.studies.common.rivals import rival_strategy
from phmstudio.studies.common.runner import VariationRunner
from phmstudio.studies.common.tuner import RUNS_TO_TUNE, tune_parts
from phmstudio.studies.common.variations import DecisionVariable, with_numbers
from phmstudio.studies.common.warning_limits import held_if_exact, within_defect
from phmstudio.studies.selecting.knapsack import Option
from phmstudio.studies.selecting.mixes import Candidate, Mix, has_programme, is_alike, with_baseline_settings
from phmstudio.studies.selecting.problem import PartPrices, PricedMix, Programme, SelectionProblem

_WORTHWHILE = 0.03  # of a part's cost: the least that a made-up interval must save
# As shares of the mean life. Removing units almost as soon as they are fitted cannot pay, and is slow to simulate.
_SHORTEST_INTERVALS = {FixedInterval: 0.05, PreventiveCycle: 0.05, PeriodicInspection: 0.002}
_WIDEST_MARGIN = 0.5


def _wears_out(component: Component) -> bool:
    """Say whether a planned removal could gain anything: some mode's hazard may rise with age, or a mode is hidden."""

    def can_rise(life: object) -> bool:
        if isinstance(life, Weibull) and isinstance(life.shape, float | int) and not life.location:
            return life.shape > 1
        return not isinstance(life, Exponential)

    return any(mode.hidden or can_rise(mode.time_to_failure) for mode in component.failure_modes)


def candidates_of(project: Project, study: Select) -> list[Candidate]:
    """Return the baseline, the other strategies, their controls, and the copies that the study adds.

    The baseline stays as it is, since it sets the starting ages and the savings. A copy is tuned in its place.
    The others come without any change that relaxes a mandatory task or visit.
    """
    baseline = project.incumbent
    others = [keeping_mandatory(project, one) for one in project.strategies if one.id != baseline.id]

    def tunable(strategy: Strategy) -> list[Component]:
        return [one for one in project.components if study.tune and tunable_field(strategy.policy_for(one))]

    def renamed(strategy: Strategy, name: str) -> Strategy:
        return strategy.model_copy(update={"name": name, "id": unused_id(name, [one.strategy.id for one in found])})

    found = [Candidate(baseline, baseline), *(Candidate(one, one, tunable(one)) for one in others)]
    for one in others:
        # A stock that was cut to meet a target would otherwise be counted against the monitor.
        if any(
            one.policy_for(part) != baseline.policy_for(part) and one.spares_for(part) != baseline.spares_for(part)
            for part in project.components
        ):
            restocked = renamed(one, f"{one.name}, baseline's spares").model_copy(update={"spares": baseline.spares})
            found.append(Candidate(restocked, one, tunable(one), has_baseline_spares=True))
    for one in filter(uses_phm, project.strategies):
        # What a strategy changes besides its monitors must be on offer without them, or they would be bought for it.
        control = control_of(project, one).model_copy(update={"monitors": ()})
        has_news = control.visit_changes != baseline.visit_changes or any(
            not any(is_alike(control, other.strategy, part) for other in found if not has_programme(other.payer))
            and not is_alike(control, baseline, part)
            for part in project.components
        )
        if has_news and control.id not in [other.id for other in project.strategies]:
            control = renamed(control, control.name)
            found.append(Candidate(control, control if uses_phm(baseline) else baseline))
    if tunable(baseline):
        found.append(Candidate(renamed(baseline, f"{baseline.name}, tuned"), baseline, tunable(baseline)))
    if study.fixed_interval_rival and (wearing := list(filter(_wears_out, project.components))):
        rival = renamed(rival_strategy(project, FixedInterval, wearing, baseline), "Tuned fixed interval")
        found.append(Candidate(rival, baseline, wearing, is_rival=True))
    return found


def _decision_variable(project: Project, strategy: Strategy, component: Component) -> DecisionVariable:
    policy, life = strategy.policy_for(component), typical_life_hours(component)
    variable = resolve(project, f"strategies.{strategy.id}.policies.{component.id}.{tunable_field(policy)}")
    limits, shortest = variable.spec.limits, _SHORTEST_INTERVALS.get(type(policy))
    if shortest:
        return DecisionVariable(variable, min(variable.value, float(f"{shortest * life:.3g}")), limits.high)
    widest = min(float(f"{_WIDEST_MARGIN * life:.3g}"), limits.high)
    return held_if_exact(project, DecisionVariable(variable, limits.low, max(variable.value, widest)))


def _tuned(runner: VariationRunner, candidate: Candidate) -> Candidate:
    strategy = candidate.strategy
    in_a_mix = with_baseline_settings(strategy, runner.project.incumbent, strategy.starts_year)
    project = with_strategies(runner.project, in_a_mix)
    # The other strategies are needed to find the P-F intervals of their inspections.
    whole = with_strategies(project, in_a_mix, *(one for one in runner.project.strategies if one.id != strategy.id))
    decisions = [within_defect(whole, _decision_variable(project, strategy, part)) for part in candidate.to_tune]
    values = tune_parts(runner, project, strategy.id, decisions)
    policies = with_numbers(project, (one.variable for one in decisions), values).strategies[0].policies
    return replace(candidate, strategy=strategy.model_copy(update={"policies": policies}))


def _start_years(candidates: list[Candidate]) -> list[float]:
    return sorted({0.0, *(one.strategy.starts_year for one in candidates)})


def _versions(candidates: list[Candidate], strategy: Strategy) -> dict[float | None, Strategy]:
    """Return a strategy as it would be in a mix, by each year in which that could start.

    Under None is the strategy as it stands, if that is different again.
    """
    baseline, years = candidates[0].strategy, [one for one in _start_years(candidates) if one >= strategy.starts_year]
    versions: dict[float | None, Strategy] = {year: with_baseline_settings(strategy, baseline, year) for year in years}
    return versions if strategy in versions.values() else versions | {None: strategy}


def runs_to_price(candidates: list[Candidate]) -> int:
    """Return the number of runs that `tune_and_price` makes."""
    tuning = sum(RUNS_TO_TUNE for one in candidates if one.to_tune)
    return 1 + tuning + sum(len(_versions(candidates, one.strategy)) for one in candidates[1:])


@dataclass(frozen=True)
class PricedCandidates:
    """A `PricedCandidates` holds the problem to solve, and what was simulated in pricing it."""

    candidates: list[Candidate]  # after tuning
    baseline: ComponentCosts
    problem: SelectionProblem
    simulated: list[PricedMix]  # the baseline, and each strategy taken whole


def tune_and_price(runner: VariationRunner, candidates: list[Candidate]) -> PricedCandidates:
    """Tune the candidates, and find what each one's policy for each component saves on the baseline's."""
    project, candidates = runner.project, [_tuned(runner, one) if one.to_tune else one for one in candidates]
    baseline, years = component_costs(runner, project, project.incumbent), _start_years(candidates)
    groups = {year: [[Option(0, 0.0, 0.0)] for _ in project.components] for year in years}
    programmes = {year: {project.baseline_id: Programme(baseline.programme_investment)} for year in years}
    simulated = [PricedMix(Mix((0,) * len(project.components)), 0.0, 0.0)]
    for at, candidate in enumerate(candidates[1:], 1):
        differs = [not is_alike(candidate.strategy, project.incumbent, one) for one in project.components]
        is_another = any(differs) or candidate.strategy.visit_changes != project.incumbent.visit_changes
        for year, version in _versions(candidates, candidate.strategy).items():
            costs = component_costs(runner, project, version)
            if version == candidate.strategy and is_another and not candidate.is_rival:
                whole = Mix(tuple(at if one else 0 for one in differs), version.starts_year, whole=at)
                simulated.append(PricedMix.of(whole, costs, baseline))
            if year is None:
                continue
            extras, gains, alarms = PartPrices.of(project, version, costs, baseline)
            shared = costs.programme_investment if has_programme(candidate.payer) else 0.0
            programmes[year].setdefault(candidate.payer.id, Programme(shared, alarms))
            # The best of several intervals on a part that gains nothing would look good by luck alone.
            errors = np.nan_to_num(np.hypot(costs.standard_error, baseline.standard_error))
            is_worthwhile = gains > np.maximum(errors, _WORTHWHILE * baseline.cost)
            for position, group in enumerate(groups[year]):
                if not differs[position]:
                    if candidate.payer.id != project.baseline_id:
                        group.append(Option(at, 0.0, 0.0))
                elif is_worthwhile[position] or not candidate.is_rival:
                    group.append(Option(at, float(extras[position]), float(gains[position])))
    problem = SelectionProblem(groups, programmes, [one.payer.id for one in candidates], runner.check_cancelled)
    return PricedCandidates(candidates, baseline, problem, simulated)
