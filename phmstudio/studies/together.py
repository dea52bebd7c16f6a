"""Tunes many parts' policies in the same runs of a fleet. One at a time, forty parts would take thousands of runs."""

from collections.abc import Sequence

from phmstudio.engine.common.workers import Progress, part_of
from phmstudio.model.checking.checks import find_faults
from phmstudio.model.data.paths import value_at
from phmstudio.model.faults import ProjectError
from phmstudio.studies.part_prices import Pricer
from phmstudio.studies.trials import Knob, Setting, Trials

_MOST_ONE_BY_ONE = 2
_ROUNDS = ((0.125, 0.25, 0.5, 2.0, 4.0, 8.0), (0.7, 1.4), (0.85, 1.2), (0.92, 1.09))  # times each part's best so far
_COMMON_FACTORS = (0.6, 0.8, 1.0, 1.25, 1.6)  # for what the parts do to each other, and for a floor on availability


def knobs_tuned_together(trials: Trials) -> list[int]:
    """The first policy setting of each component, in a fleet that has many."""
    first: dict[str, int] = {}
    for at, knob in enumerate(trials.knobs):
        variable = knob.variable
        is_of_a_policy = variable.path[2:3] == ("policies",) and not variable.everywhere and not variable.is_count
        if is_of_a_policy and variable.component:
            first.setdefault(variable.component, at)
    return list(first.values()) if trials.project.fleet and len(first) > _MOST_ONE_BY_ONE else []


def _times(knob: Knob, value: float, factor: float) -> float:
    """A setting of 0 has no multiples, so it moves from a small share of its range."""
    if factor == 1:
        return value
    return min(max(float(f"{(value or knob.high / 16) * factor:.3g}"), knob.low), knob.high)


def tuned_together(
    trials: Trials, start: Setting, moving: Sequence[int], strategy_id: str, threads: int, progress: Progress
) -> Setting:
    """Each run moves every part's setting, and each part keeps whichever costs it least. Whole runs then judge that."""
    pricer = Pricer(trials.project, threads, part_of(progress, 0, 0.7), 1 + sum(map(len, _ROUNDS)))

    def scaled(setting: Sequence[float], factor: float) -> Setting:
        return tuple(_times(trials.knobs[at], one, factor) if at in moving else one for at, one in enumerate(setting))

    def costs(setting: Setting) -> dict[str | None, float]:
        """By component; empty if the setting cannot be run."""
        pricer.project = project = trials.project_at(setting)
        if find_faults(project):
            return {}
        try:
            found = pricer.costs(value_at(project, ("strategies", strategy_id))).cost
        except ProjectError:
            return {}
        return {one.id: float(cost) for one, cost in zip(project.components, found, strict=True)}

    best, least = list(start), costs(start)
    for factors in _ROUNDS:
        for setting in [scaled(best, factor) for factor in factors]:
            found = costs(setting)
            for at in moving if found else ():
                if found[key := trials.knobs[at].variable.component] < least.get(key, float("inf")):
                    best[at], least[key] = setting[at], found[key]
    finalists = [start, *(scaled(best, factor) for factor in _COMMON_FACTORS)]
    return min(trials.attempt(finalists, part_of(progress, 0.7, 0.3)), key=trials.rank)
