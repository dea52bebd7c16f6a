"""This module warns if a monitor is credited with a warning that comes before the defect shows."""

from functools import partial

from phmstudio.cautions.caution import Caution, SuggestedFix
from phmstudio.cautions.trials import CautionTrials
from phmstudio.engine.sampling.preview import mean_input
from phmstudio.model.data.paths import with_value
from phmstudio.model.faults import Place
from phmstudio.model.fields import NOT_NEGATIVE
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.policies import LifeConsumption, PeriodicInspection, Precursor, Replay, tunable_field
from phmstudio.model.inputs.values import value_bounds
from phmstudio.model.project import Project, Strategy
from phmstudio.present.formats import rounded


def _defect_hours(project: Project, part: Component) -> float:
    """Return the longest mean P-F interval that the part's modes or else its inspections state, or 0 if none does."""
    modes = [mode for mode in part.failure_modes if mode.monitored]
    if all(mode.p_f_hours is not None for mode in modes):
        return max((mean_input(mode, "p_f_hours") for mode in modes), default=0.0)
    policies = (one.policy_for(part) for one in project.strategies)
    return max((mean_input(one, "p_f_hours") for one in policies if isinstance(one, PeriodicInspection)), default=0.0)


def _too_early(strategy: Strategy, part: Component, hours: float) -> dict[Place, Place]:
    """Return the fields that must be set to the P-F interval, each with the warning that it would cut short."""
    policy, found = strategy.policy_for(part), {}
    # A forecast is aimed no earlier than the defect shows. Cutting it short afterwards would also remove its error.
    if isinstance(policy, Precursor | LifeConsumption | Replay):
        place: Place = ("strategies", strategy.id, "policies", part.id, tunable_field(policy) or "")
        if getattr(policy, place[-1]) > hours:
            found[place] = place
    for system in strategy.monitors_of(part):
        if value_bounds(system.warning_of(part.id), NOT_NEGATIVE)[1] > hours:
            for at, mode in enumerate(part.failure_modes):
                if mode.monitored and mode.p_f_hours is None:
                    warning = ("strategies", strategy.id, "monitors", system.id, "warning_hours")
                    found["components", part.id, "failure_modes", str(at), "p_f_hours"] = warning
    return found


def _with_hours(hours: dict[Place, float], project: Project) -> Project:
    for place, number in hours.items():
        project = with_value(project, place, number)
    return project


def warning_beyond_defect(trials: CautionTrials) -> Caution | None:
    """Warn if the answer changes when no warning is longer than the P-F interval that inspections are held to."""
    project, leader = trials.project, trials.leader
    early = [
        (part, hours, fields)
        for part in filter(leader.watches, project.components)
        if (hours := _defect_hours(project, part)) and (fields := _too_early(leader, part, hours))
    ]
    if not early:
        return None
    part, hours, fields = early[0]
    others = ", and likewise for other parts" if early[1:] else ""
    caution = Caution(
        "warning_beyond_defect",
        next(iter(fields.values())),
        f"{leader.name} warns of a failure of {part.name} before its defect shows, which is only {rounded(hours, 4)} "
        f"operating hours ahead{others}",
        SuggestedFix(
            "Limit the warning", partial(_with_hours, {place: most for _, most, places in early for place in places})
        ),
    )
    return trials.if_fix_matters(caution, "with no earlier warning")
