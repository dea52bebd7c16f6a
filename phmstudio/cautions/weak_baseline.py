"""Whether a fixed interval, which needs no investment, would take much of what PHM saves."""

from functools import partial

import numpy as np

from phmstudio.cautions.caution import Caution, Mend
from phmstudio.cautions.inputs import monitored
from phmstudio.cautions.rough import Rough
from phmstudio.cautions.trials import Trials, is_surely_positive
from phmstudio.cautions.wording import about, for_whom
from phmstudio.model.data.paths import value_at
from phmstudio.model.editing import edits
from phmstudio.model.inputs.policies import FixedInterval
from phmstudio.model.project import Project, Strategy
from phmstudio.model.rivals import ages_without_limit, uses_phm, usual_false_alarms
from phmstudio.present.formats import rounded

_MUCH = 1 / 3  # of the saving
_WORTHWHILE = 0.97  # of the cost of running to failure
# The long-run optimum ignores waiting and the end of life, so its neighbours are tried too where that is cheap.
_FACTORS, _FEWEST_HISTORIES_TO_SEARCH, _MOST_COMPONENTS_TO_SEARCH = (1.0, 0.8, 1.2), 20, 10


def best_interval_hours(rough: Rough) -> float | None:
    """Age replacement: the least long-run cost for each operating hour. None if running to failure is as good."""
    lives = np.sort(rough.lives_hours)
    planned, failed = rough.event_cost(planned=True), rough.event_cost(planned=False)
    # The shortest few lives say too little, and would make a tiny interval look safe.
    at = np.arange(len(lives) // 200, len(lives))
    ages, share_failed = lives[at] * 0.99, at / len(lives)
    hours_run = (np.cumsum(lives) - lives)[at] / len(lives) + (1 - share_failed) * ages
    rates = (share_failed * failed + (1 - share_failed) * planned) / np.maximum(hours_run, 1e-9)
    return float(ages[rates.argmin()]) if rates.min() * lives.mean() < _WORTHWHILE * failed else None


def _round_down(hours: float) -> float:
    """To two digits. Rounding up could pass a life that has no scatter."""
    step = 10.0 ** (np.floor(np.log10(hours)) - 1)
    return float(f"{hours // step * step:.2g}")


def _added(strategy: Strategy, project: Project) -> Project:
    return edits.append(project, "strategies", strategy)[0]


def weak_baseline(trials: Trials) -> Caution | None:
    project, phm, rival = trials.project, trials.judged, trials.rival
    if rival is None or not uses_phm(phm) or not is_surely_positive(trials.before(rival) - trials.before(phm)):
        return None
    intervals = {
        component.id: hours
        for component in monitored(project, phm)
        if not ages_without_limit(component) and (hours := best_interval_hours(Rough(project, component, rival)))
    }
    if not intervals:
        return None
    searching = (
        trials.histories >= _FEWEST_HISTORIES_TO_SEARCH and len(project.components) <= _MOST_COMPONENTS_TO_SEARCH
    )
    tried = []
    for factor in _FACTORS if searching else _FACTORS[:1]:
        policies = {
            # A planner who would wait for a spare under PHM would do so under an interval too.
            key: FixedInterval(
                interval_hours=_round_down(hours * factor),
                wait_for_spare=getattr(phm.policies[key], "wait_for_spare", False),
                **usual_false_alarms(rival.policy_for(value_at(project, ("components", key)))),
            )
            for key, hours in intervals.items()
        }
        tuned = rival.model_copy(update={"name": "Tuned fixed interval", "policies": rival.policies | policies})
        alone = project.model_copy(update={"strategies": (tuned,)}).with_incumbent(project.incumbent)
        cost = trials.cost(alone, tuned.id)
        tried.append((trials.before(rival) - cost, tuned, next(iter(policies.values())).interval_hours))
    gain, tuned, hours = max(tried, key=lambda trial: float(trial[0].mean()))
    saving = trials.means[rival.id] - trials.means[phm.id]
    # As a share in the same histories, in which most of the luck cancels.
    share = float(gain.mean() / (trials.before(rival) - trials.before(phm)).mean())
    if saving <= 0 or share < _MUCH or not is_surely_positive(gain) or not trials.could_matter(share * saving):
        return None
    what = (
        f"A fixed interval of {rounded(hours)} operating hours" if len(project.components) == 1 else "Fixed intervals"
    )
    return Caution(
        "weak_baseline",
        ("baseline",),
        f"{what}, with no investment, would save {about(share * saving, project)} on {rival.name}, "
        f"where {phm.name} saves {about(saving, project)}{for_whom(project)}.",
        Mend("Add that strategy", partial(_added, tuned)),
    )
