"""This module warns if a fixed interval, which needs no investment, would take much of what PHM saves."""

from functools import partial

from phmstudio.cautions.caution import Caution, SuggestedFix
from phmstudio.cautions.inputs import monitored
from phmstudio.cautions.trials import CautionTrials
from phmstudio.cautions.wording import about, for_whom
from phmstudio.engine.results.paired import mean_difference, ratio_of_means
from phmstudio.model.editing import edits
from phmstudio.model.inputs.policies import FixedInterval
from phmstudio.model.project import Project, Strategy
from phmstudio.model.rivals import ages_without_limit, uses_phm
from phmstudio.present.formats import rounded
from phmstudio.studies.common.rivals import best_interval_hours, rival_strategy

_MUCH = 1 / 3  # of the saving
# The long-run optimum ignores waiting and the end of life, so its neighbours are tried too where that is cheap.
_FACTORS, _FEWEST_HISTORIES_TO_SEARCH, _MOST_COMPONENTS_TO_SEARCH = (1.0, 0.8, 1.2), 50, 10


def _added(strategy: Strategy, project: Project) -> Project:
    """Return the project with this strategy added, and with the cheapest without PHM as its rival again."""
    return edits.append(project, "strategies", strategy)[0].model_copy(update={"against": None})


def _caution(trials: CautionTrials, what: str, gain: float, fix: SuggestedFix) -> Caution:
    return trials.staked(
        Caution("weak_baseline", ("baseline",), what, fix),
        -gain,
        lambda scope: (
            f" would save {about(gain, scope)} on {trials.rival.name}, "
            f"where {trials.leader.name} saves {about(trials.saving, scope)}{for_whom(scope)}."
        ),
    )


def _passed_over(trials: CautionTrials) -> Caution | None:
    """Warn if the project already has such a strategy, and the user has chosen a weaker rival."""
    fixed = [
        one
        for one in trials.project.strategies
        if not uses_phm(one) and any(isinstance(policy, FixedInterval) for policy in one.policies.values())
    ]
    if not (trials.project.against and fixed):
        return None
    best = min(fixed, key=lambda one: trials.means[one.id])
    gain = trials.means[trials.rival.id] - trials.means[best.id]
    if not (0 < _MUCH * trials.saving <= gain and trials.could_matter(gain)):
        return None
    fix = SuggestedFix("Compare with that strategy", lambda project: project.model_copy(update={"against": best.id}))
    return _caution(trials, f"{best.name}, with no monitor,", gain, fix)


def weak_baseline(trials: CautionTrials) -> Caution | None:
    """Warn if the rival, given tuned intervals for the monitored parts, would take a third of PHM's saving or more."""
    project, phm, rival = trials.project, trials.leader, trials.rival
    if not (
        trials.decision.is_about_phm and mean_difference(trials.before(rival), trials.before(phm)).is_surely_positive
    ):
        return None
    if caution := _passed_over(trials):
        return caution
    parts = [
        one
        for one in monitored(project, phm)
        if not ages_without_limit(one) and best_interval_hours(project, one, rival)
    ]
    if not parts:
        return None
    searching = (
        trials.histories >= _FEWEST_HISTORIES_TO_SEARCH and len(project.components) <= _MOST_COMPONENTS_TO_SEARCH
    )
    tried = []
    for factor in _FACTORS if searching else _FACTORS[:1]:
        tuned = rival_strategy(project, FixedInterval, parts, rival, factor)
        tuned = tuned.model_copy(update={"name": "Tuned fixed interval", "monitors": ()})
        alone = project.model_copy(update={"strategies": (tuned,)}).with_incumbent(project.incumbent)
        tried.append((trials.cost(alone, tuned.id), tuned))
    cost, tuned = min(tried, key=lambda trial: float(trial[0].mean()))
    saving, is_cheaper = trials.saving, mean_difference(trials.before(rival), cost).is_surely_positive
    # As a share in the same histories, in which most of the luck cancels.
    share = ratio_of_means(trials.before(rival) - cost, trials.before(rival) - trials.before(phm)).mean
    if saving <= 0 or share < _MUCH or not is_cheaper or not trials.could_matter(share * saving):
        return None
    what = "Fixed intervals"
    if len(project.components) == 1 and isinstance(policy := tuned.policy_for(parts[0]), FixedInterval):
        what = f"A fixed interval of {rounded(policy.interval_hours)} operating hours"
    fix = SuggestedFix("Add that strategy", partial(_added, tuned))
    return _caution(trials, f"{what}, with no investment,", share * saving, fix)
