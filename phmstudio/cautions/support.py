"""This module finds the cautions about hidden failures, repairs, shifts and false alarms. They need no run."""

import math

from phmstudio.cautions.caution import Caution, SuggestedFix
from phmstudio.cautions.sites import site_without_assets, sites_named_alike
from phmstudio.engine.sampling.preview import mean_input
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.editing.fleet_edits import wait_for_spare_places
from phmstudio.model.fields import FRACTION
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.fleet import Sorties
from phmstudio.model.inputs.policies import (
    FixedInterval,
    Monitor,
    PeriodicInspection,
    PreventiveCycle,
    Unscheduled,
)
from phmstudio.model.inputs.tasks import Task
from phmstudio.model.inputs.values import value_bounds
from phmstudio.model.project import HOURS_PER_DAY, HOURS_PER_YEAR, Project, Strategy
from phmstudio.model.rivals import ages_without_limit, uses_phm, usual_false_alarms

_DAYS_IN_A_WEEK = 7
_UNWATCHED = "its monitor does not watch that mode"
_FIX_LABELS = {
    "": "Go to the failure mode",
    "detection_probability": "Enter the detection probability",
    "interval_hours": "Enter the interval",
}


def is_redundant(component: Component) -> bool:
    return (component.required or component.quantity) < component.quantity


def hours_of_use(project: Project) -> float:
    """Return an upper bound on the operating hours of one asset in the support life."""
    operations = project.operations
    if project.fleet and isinstance(project.fleet.schedule, Sorties):
        return operations.life_years * HOURS_PER_YEAR
    yearly = mean_input(operations, "operating_hours_per_year") * max(operations.usage_by_year, default=1.0)
    return operations.life_years * yearly


def _why_never_found(project: Project, component: Component, strategy: Strategy) -> tuple[str, str] | None:
    """Return why this policy may leave a hidden failure unfound, and which of its fields is to blame, if any."""
    hidden = [mode for mode in component.failure_modes if mode.hidden]
    policy, systems = strategy.policy_for(component), strategy.monitors_of(component)
    is_seen = all(mode.monitored for mode in hidden)
    if is_seen and any(value_bounds(one.detection_of(component.id), FRACTION)[0] == 1 for one in systems):
        return None
    if systems and isinstance(policy, Unscheduled):
        return "a unit that its monitor misses is never inspected" if is_seen else _UNWATCHED, ""
    if isinstance(policy, Unscheduled):
        return "it has no inspection, planned removal or monitor", ""
    if isinstance(policy, PeriodicInspection) and not policy.detection_probability:
        return "its inspections have a detection probability of 0%", "detection_probability"
    if isinstance(policy, PeriodicInspection) and policy.interval_hours >= hours_of_use(project):
        return "its interval between inspections is as long as the whole support life", "interval_hours"
    if policy.is_phm and not is_seen:
        return _UNWATCHED, ""
    if isinstance(policy, Monitor) and policy.detection_probability != 1:
        return "a unit that its monitor misses is never inspected", "detection_probability"
    return None


def _finds_hidden_failures(project: Project, strategy: Strategy, task: Task) -> bool:
    """Return whether a task would find a hidden failure within the support life."""
    hours, days = task.interval_hours and mean_input(task, "interval_hours"), task.interval_days
    for visit in (one for one in strategy.visits_for(project.operations) if one.id == task.visit):
        hours, days = (gap and gap * task.every for gap in (visit.every_hours, visit.every_days))
    life_days = project.operations.life_years * HOURS_PER_YEAR / HOURS_PER_DAY
    # In service, each asset is anywhere in its cycle, so even a long one comes round.
    comes = (hours or math.inf) < hours_of_use(project) or (days or math.inf) < life_days
    return (comes or project.operations.start == "in_service") and task.detection_probability > 0


def hidden_never_found(project: Project) -> Caution | None:
    """Warn of a hidden failure mode that some strategy may never find."""
    for component in project.components:
        modes = component.failure_modes
        hidden = sorted((at for at, mode in enumerate(modes) if mode.hidden), key=lambda at: modes[at].monitored)
        for strategy in project.strategies if hidden else ():
            policy = strategy.policy_for(component)
            tasks = strategy.tasks_for(component)
            if any(_finds_hidden_failures(project, strategy, task) for task in tasks):
                continue
            if not (reason := _why_never_found(project, component, strategy)):
                continue
            if tasks and isinstance(policy, Unscheduled) and not strategy.watches(component):
                reason = "none of its tasks would find it within the support life", ""
            chances = ["the unit fails in another way"] if len(hidden) < len(modes) else []
            if any(
                getattr(one, "false_alarms_per_1000_hours", 0) for one in (policy, *strategy.monitors_of(component))
            ):
                chances.append("a false alarm is looked into")
            until = f"until {' or '.join(chances)}" if chances else "for the rest of the support life"
            (why, field), mode = reason, ("components", component.id, "failure_modes", str(hidden[0]), "hidden")
            return Caution(
                "hidden_never_found",
                ("strategies", strategy.id, "policies", component.id, field) if field else mode,
                f"{modes[hidden[0]].name} of {component.name} is marked Hidden, and under {strategy.name} {why}, "
                f"so it can stay failed {until}.",
                SuggestedFix(_FIX_LABELS[field]),
            )
    return None


def hidden_on_cold_standby(project: Project) -> Caution | None:
    """Warn of a hidden failure mode on a standby unit that does not wear, and so can never fail unseen."""
    for component in project.components:
        if is_redundant(component) and not component.standby_wear and any(m.hidden for m in component.failure_modes):
            return Caution(
                "hidden_on_cold_standby",
                ("components", component.id, "standby_wear"),
                f"{component.name} has a hidden failure mode and a standby wear of 0%, so a unit that stands by "
                "never fails unseen, and is never due for the inspection that would find an earlier failure.",
                SuggestedFix("Enter the standby wear"),
            )
    return None


def repair_never_renews(project: Project) -> Caution | None:
    """Warn of planned work that leaves a unit older each time.

    An interval goes by the unit's age, so such a unit is due again ever sooner, which flatters any rival. A repair that
    takes off no age also leaves a unit about to fail again, whatever called for it.
    """
    for component in filter(ages_without_limit, project.components):
        keeps_all = (component.scheduled or component.unscheduled).age_kept == 1
        for strategy in project.strategies:
            is_by_age = isinstance(policy := strategy.policy_for(component), FixedInterval)
            is_by_age |= any(one.kind == "replace" and one.interval_hours for one in strategy.tasks_for(component))
            if is_by_age or (keeps_all and (isinstance(policy, Monitor) or strategy.monitors_of(component))):
                comes_to = "be always due at its interval" if is_by_age else "need that work again and again"
                return Caution(
                    "repair_never_renews",
                    ("components", component.id, "scheduled" if component.scheduled else "unscheduled", "age_kept"),
                    f"Planned work on {component.name} never replaces it, and leaves it older each time, so under "
                    f"{strategy.name} it comes to {comes_to}.",
                    SuggestedFix("Go to the age kept"),
                    voids_verdict=True,
                )
    return None


def with_waiting(project: Project) -> Project:
    """Return the project with every planned removal waiting for its spare."""
    for place in wait_for_spare_places(project):
        project = with_value(project, place, True)
    return project


def removed_off_shift(project: Project) -> Caution | None:
    """Warn of a rival that stops working units between shifts. No planner would, so it flatters PHM."""
    shift = project.fleet.shift if project.fleet else None
    if not shift or (shift.hours, shift.days_per_week) == (HOURS_PER_DAY, _DAYS_IN_A_WEEK):
        return None
    rivals = [one for one in project.strategies if not uses_phm(one)]
    for strategy in rivals if len(rivals) < len(project.strategies) else ():
        for component in project.components:
            policy = strategy.policy_for(component)
            if not (getattr(policy, "wait_for_spare", True) or is_redundant(component)):
                return Caution(
                    "removed_off_shift",
                    ("strategies", strategy.id, "policies", component.id, "wait_for_spare"),
                    f"{strategy.name} stops a working {component.name} for planned work even between shifts, and the "
                    "asset is then down until a crew comes in, which may flatter PHM.",
                    SuggestedFix("Let planned work wait", with_waiting),
                )
    return None


def _lost_alarms(project: Project) -> list[tuple[Strategy, Component]]:
    """Return where the baseline's false alarms are gone, though nothing was fitted that could have cured them."""
    return [
        (strategy, component)
        for component in project.components
        if usual_false_alarms(project.incumbent.policy_for(component))
        for strategy in project.strategies
        if isinstance(policy := strategy.policy_for(component), Unscheduled | FixedInterval | PreventiveCycle)
        and not policy.false_alarms_per_1000_hours
    ]


def _with_usual_alarms(project: Project) -> Project:
    for strategy, component in _lost_alarms(project):
        alarms = usual_false_alarms(project.incumbent.policy_for(component))
        policies = value_at(project, place := ("strategies", strategy.id, "policies"))
        policy = strategy.policy_for(component).model_copy(update=alarms)
        project = with_value(project, place, policies | {component.id: policy})
    return project


def false_alarms_vanish(project: Project) -> Caution | None:
    """Warn if a strategy loses the baseline's false alarms. That is an easy slip, as a part with no policy has none."""
    if not (lost := _lost_alarms(project)):
        return None
    strategy, component = lost[0]
    return Caution(
        "false_alarms_vanish",
        ("strategies", strategy.id, "policies", component.id),
        f"{component.name} has false alarms under {project.incumbent.name} but none under {strategy.name}, "
        "whose policy does nothing that could end them.",
        SuggestedFix("Give it the same false alarms", _with_usual_alarms),
    )


def support_cautions(project: Project) -> list[Caution | None]:
    """Return the outcome of the checks here and about sites that no trial can judge, as they have no fix to try."""
    checks = (hidden_never_found, hidden_on_cold_standby, repair_never_renews, site_without_assets, sites_named_alike)
    return [check(project) for check in checks]
