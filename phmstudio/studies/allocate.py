"""This study allocates PHM coverage among the components.

It follows Luna, "Towards Defining and Allocating PHM Requirements for Military Systems".
PHM that covers a share f of the failures, with an inefficiency ε, leaves λ(1 − f(1 − ε)) critical (equation 8), and
critical availability is 1 − λ × mean downtime (equation 3). Luna's asset runs throughout its operating period. One that
runs for only a share of it fails that much less often in the period, so λ is multiplied by that share there.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.policies.removals import draw_lives, rule_for
from phmstudio.engine.results.result import plain_number
from phmstudio.engine.sampling.distributions import chance_of_being_least, mean_of_least
from phmstudio.engine.sampling.inputs import Inputs
from phmstudio.engine.sampling.plans import Plan
from phmstudio.engine.sampling.preview import mean_input
from phmstudio.engine.sampling.usage_periods import usage_periods
from phmstudio.model.editing import edits
from phmstudio.model.faults import input_error
from phmstudio.model.fields import Needs
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.fleet import Sorties, Window
from phmstudio.model.inputs.monitors import MonitoringSystem, WatchedPart
from phmstudio.model.inputs.policies import RUN_TO_FAILURE, Policy, Precursor
from phmstudio.model.inputs.scaling import stated_mean
from phmstudio.model.project import HOURS_PER_DAY, HOURS_PER_YEAR, Project, Strategy
from phmstudio.model.questions.studies import Allocate, ComponentAllocation, Improvement, InefficiencyParts, Mtbcf
from phmstudio.studies.common.finding import Finding
from phmstudio.studies.common.runner import VariationRunner

_HISTORIES_FOR_UNCERTAIN_MEANS = 2000
_UNITS_IN_A_HISTORY = 100


def coverage_for(gain: Any, inefficiency: float) -> Any:
    """Return the coverage that raises an MTBCF by the share `gain`."""
    return gain / (1 + gain) / (1 - inefficiency)


@dataclass(frozen=True)
class CoverageShare:
    """A `CoverageShare` is the coverage that one component is allocated."""

    component: Component
    mtbf_hours: float  # of one unit
    coverage: float
    inefficiency: float
    feasible_coverage: float
    monitored_share: float  # of its failures; a monitor can cover no more

    @property
    def is_possible(self) -> bool:
        return self.coverage <= self.monitored_share + 1e-12

    @property
    def remaining(self) -> float:
        """Return the share of its failures that stay critical."""
        return 1 - self.coverage * (1 - self.inefficiency)

    @property
    def new_mtbf_hours(self) -> float:
        """Return one unit's mean time between critical failures with PHM, or NaN if none would be left."""
        return self.mtbf_hours / self.remaining if self.remaining > 0 else math.nan

    @property
    def flag(self) -> str:
        """Return why the coverage is not feasible, or "" if it is."""
        if self.coverage > 1 + 1e-12:
            return "above 100%"
        if not self.is_possible:
            return "above its monitored share"
        return "above feasible" if self.coverage > self.feasible_coverage + 1e-12 else ""


@dataclass(frozen=True)
class Allocated(Finding):
    """An `Allocated` is the answer of an allocation: each component's coverage, and the system's MTBCF."""

    study: Allocate
    shares: list[CoverageShare]
    mtbcf_hours: float
    goal_mtbcf_hours: float
    mean_downtime_hours: float
    parts: InefficiencyParts
    running_share: float  # of the operating period, in which units age

    @property
    def inefficiency(self) -> float:
        """Return the mean over all the failures that are covered, since a component may have its own."""
        covered = [share.component.quantity / share.mtbf_hours * share.coverage for share in self.shares]
        own = [share.inefficiency for share in self.shares]
        if set(own) == {_total(self.parts)} or not any(covered):
            return _total(self.parts)
        return float(np.average(own, weights=covered))

    @property
    def is_possible(self) -> bool:
        return all(share.is_possible for share in self.shares)

    @property
    def can_be_applied(self) -> bool:
        return self.is_possible and any(share.coverage > 0 for share in self.shares)

    @property
    def coverage(self) -> float:
        """Return the coverage that the goal asks of the system as a whole."""
        return max(1 - self.mtbcf_hours / self.goal_mtbcf_hours, 0) / (1 - self.inefficiency)

    @property
    def new_mtbcf_hours(self) -> float:
        rate = sum(share.component.quantity / share.mtbf_hours * share.remaining for share in self.shares)
        return 1 / rate if rate > 1e-12 / self.mtbcf_hours else math.inf

    @property
    def meets_goal(self) -> bool:
        return self.is_possible and self.new_mtbcf_hours >= self.goal_mtbcf_hours * (1 - 1e-9)

    def critical_availability(self, mtbcf_hours: float) -> float:
        """Return the critical availability that this MTBCF gives (equation 3)."""
        return max(1 - self.running_share * self.mean_downtime_hours / mtbcf_hours, 0)

    def data(self) -> dict[str, Any]:
        mtbcfs = {"": self.mtbcf_hours, "goal_": self.goal_mtbcf_hours, "new_": self.new_mtbcf_hours}
        system = {f"{key}mtbcf_hours": plain_number(hours) for key, hours in mtbcfs.items()}
        system |= {f"{key}critical_availability": self.critical_availability(hours) for key, hours in mtbcfs.items()}
        system |= {
            "coverage": self.coverage,
            "inefficiency": self.inefficiency,
            "mean_downtime_hours": self.mean_downtime_hours,
            "running_share": self.running_share,
        }
        components = {
            share.component.id: {
                "coverage": share.coverage,
                "inefficiency": share.inefficiency,
                "mtbf_hours": share.mtbf_hours,
                "new_mtbf_hours": plain_number(share.new_mtbf_hours),
                "feasible": not share.flag,
                "flag": share.flag or None,
            }
            for share in self.shares
        }
        return {"system": system | {"meets_goal": self.meets_goal}, "components": components}

    def _policy(self, share: CoverageShare) -> Precursor:
        # A component's own inefficiency is split like the system's; with no parts to go by, it is all missed failures.
        parts = self.parts if _total(self.parts) else InefficiencyParts(missed_failures=1)
        scale, covered_per_1000_hours = share.inefficiency / _total(parts), 1000 * share.coverage / share.mtbf_hours
        detected = share.coverage * (1 - parts.missed_failures * scale) / share.monitored_share
        pauses = bool(self.project.fleet and self.project.fleet.has(Needs.PAUSES))  # visits are too rare to wait for
        return Precursor(
            # Where there are pauses, the warning is used to reach one; the unit is not taken out in between.
            prognostic_distance_hours=self.study.warning_hours if not pauses else 0,
            fix_ahead_hours=self.study.warning_hours if pauses else 0,
            prediction_horizon_hours=self.study.warning_hours if pauses else 0,
            detection_probability=min(round(detected, 6), 1.0),
            false_alarms_per_1000_hours=float(f"{covered_per_1000_hours * parts.false_alarms * scale:.6g}"),
            monitor_failures_per_1000_hours=float(f"{covered_per_1000_hours * parts.monitor_failures * scale:.6g}"),
        )

    def _system(self) -> MonitoringSystem:
        """Return one monitoring system for all the covered parts. It cannot fail, so such failures count as missed."""
        parts, alarms = {}, 0.0
        for share in (one for one in self.shares if one.coverage > 0):
            policy = self._policy(share)
            lost = policy.monitor_failures_per_1000_hours * share.mtbf_hours / 1000 / share.monitored_share
            detected = max(stated_mean(policy.detection_probability) - lost, 0)
            parts[share.component.id] = WatchedPart(detection_probability=round(detected, 6))
            alarms += policy.false_alarms_per_1000_hours * share.component.quantity
        return MonitoringSystem(
            id="allocated",
            name="Allocated monitoring",
            parts=parts,
            warning_hours=self.study.warning_hours,
            false_alarms_per_1000_hours=float(f"{alarms:.6g}"),
        )

    def applied_to(self, project: Project) -> Project | None:
        if not self.can_be_applied:
            return None
        policies: dict[str, Policy] = {one.component.id: self._policy(one) for one in self.shares if one.coverage > 0}
        baseline = project.incumbent
        strategy = Strategy(
            id="",
            name="Allocated PHM",
            policies=policies,
            task_changes=baseline.task_changes,
            visit_changes=baseline.visit_changes,
        )
        if any(one.monitors for one in project.strategies):
            # The coverage is of the failures that there are without PHM, so it takes the place of today's monitors.
            kept = {key: one for key, one in baseline.policies.items() if not one.is_phm}
            fields = {"id": "", "name": strategy.name, "policies": kept, "monitors": (self._system(),)}
            strategy = baseline.model_copy(update=fields)
        return edits.append(project, "strategies", strategy)[0]


def _total(parts: InefficiencyParts) -> float:
    return parts.missed_failures + parts.false_alarms + parts.monitor_failures


def _failures_despite_tasks(inputs: Inputs) -> tuple[float, float]:
    """Return the hours run for each failure that the tasks let through, and the share of those that is monitored."""
    rule, lanes, index = rule_for(inputs), inputs.lanes(range(1)), np.arange(_UNITS_IN_A_HISTORY)[:, None]
    lives = draw_lives(rule, lanes, index)
    stays = np.minimum(lives.own_life_hours, rule.expected_removal_age(lanes, index, lives.by_mode))
    fails = stays == lives.own_life_hours
    failures = int(fails.sum())
    monitored = int(np.sum(fails & (lives.own_life_hours == rule.monitored_life(lives.by_mode))))
    # Where none fails, half a failure keeps the rate above zero, so that every method can share the coverage out.
    return float(stays.sum()) / max(failures, 0.5), monitored / failures if failures else 1.0


def _failures(project: Project, component: Component) -> tuple[float, float, float]:
    """Return the mean time between failures, the mean downtime, and the share of failures whose mode is monitored."""
    histories = np.arange(_HISTORIES_FOR_UNCERTAIN_MEANS)
    plan = replace(Plan.of(component, project.incumbent), policy=RUN_TO_FAILURE, monitors=(), spares=component.spares)
    inputs = Inputs(project, plan, histories, Calendar(project.operations.life_years))
    work = inputs.unscheduled
    life, replacing, repair = (
        float(np.mean(mean_of_least(distributions, len(histories))))
        for distributions in (inputs.lives, [work.replace_hours], [work.repair_hours])
    )
    delay = 0.0
    if project.fleet:
        delays = inputs.distribution(project.fleet, "administrative_delay_hours")
        delay = float(np.mean(mean_of_least([delays], len(histories))))
    unseen = [at for at, mode in enumerate(component.failure_modes) if not mode.monitored]
    monitored = max(1 - sum(chance_of_being_least(inputs.lives, at) for at in unseen), 0)
    if plan.tasks:
        life, monitored = _failures_despite_tasks(inputs)
    downtime = delay + work.replace_fraction * replacing + (1 - work.replace_fraction) * repair
    return life, downtime, monitored if len(unseen) < len(component.failure_modes) else 0.0


def _running_share(project: Project) -> float:
    """Return the share of the operating period in which an asset runs. That period is all day, or a fleet's window."""
    schedule = project.fleet and project.fleet.schedule
    assets, hours, usage = usage_periods(project.operations)
    if isinstance(schedule, Sorties):
        # A tasking of so many assets is shared among those that are in service.
        sorties = np.array([schedule.daily_sorties(count) for count in assets])
        daily_hours = usage * sorties * mean_input(schedule, "flight_hours")
    else:
        daily_hours = (
            usage * mean_input(project.operations, "operating_hours_per_year") * HOURS_PER_DAY / HOURS_PER_YEAR
        )
    shares = np.minimum(daily_hours / (schedule.operating_hours if isinstance(schedule, Window) else HOURS_PER_DAY), 1)
    return float(shares[0] if len(shares) == 1 else np.average(shares, weights=assets * hours))


def _goal_mtbcf(study: Allocate, mtbcf: float, downtime: float, running_share: float) -> float:
    goal = study.goal
    if isinstance(goal, Improvement):
        return mtbcf * (1 + goal.improvement)
    if isinstance(goal, Mtbcf):
        return goal.mtbcf_hours
    if not downtime:
        raise input_error(
            "is needed, as the parts' failures take no time", ("studies", study.id, "mean_downtime_hours")
        )
    return running_share * downtime / (1 - goal.critical_availability) if goal.critical_availability < 1 else math.inf


def run(runner: VariationRunner, study: Allocate) -> Allocated:
    """Share the coverage that the goal needs among the components, by formula."""
    project, place = runner.project, ("studies", study.id)
    parts = study.parts or InefficiencyParts(missed_failures=study.inefficiency)
    if _total(parts) >= 1:
        raise input_error(
            "must be under 100%, or PHM gains nothing", (*place, "parts" if study.parts else "inefficiency")
        )
    runner.plan(len(project.components))

    def failures(component: Component) -> tuple[float, float, float]:
        with runner.counting():
            return _failures(project, component)

    lives, downtimes, monitored = np.array(runner.each(failures, project.components)).T
    rates = np.array([component.quantity for component in project.components]) / lives
    mtbcf = float(1 / rates.sum())
    downtime = study.mean_downtime_hours or float(rates @ downtimes * mtbcf)
    if not (running_share := _running_share(project)):
        raise input_error("leaves the assets idle in every year, so nothing can fail", ("operations", "usage_by_year"))
    goal = _goal_mtbcf(study, mtbcf, downtime, running_share)

    allotments = [study.components.get(component.id, ComponentAllocation()) for component in project.components]
    own = np.array([_total(parts) if one.inefficiency is None else one.inefficiency for one in allotments])
    if own.max() >= 1:
        key = project.components[int(own.argmax())].id
        raise input_error("must be under 100%, or PHM gains nothing", (*place, "components", key, "inefficiency"))
    if study.method == "likely_coverage":
        coverages = np.array([one.estimated_coverage * one.probability_of_success for one in allotments])
    else:
        given = np.array([one.weight for one in allotments])
        by_method = {"equal_weight": np.ones(len(rates)), "equal_coverage": rates * (1 - own), "weights": given}
        weights = by_method[study.method]
        if not weights.any():
            raise input_error("at least one weight must be above 0", (*place, "components"))
        coverages = max(1 / mtbcf - 1 / goal, 0) * weights / weights.sum() / rates / (1 - own)
    shares = [
        CoverageShare(
            component, float(life), float(coverage), float(inefficiency), allotment.feasible_coverage, float(seen)
        )
        for component, life, coverage, inefficiency, allotment, seen in zip(
            project.components, lives, coverages, own, allotments, monitored, strict=True
        )
    ]
    return Allocated(project, study, shares, mtbcf, goal, downtime, parts, running_share)


def default_study(project: Project) -> Allocate:
    return Allocate(name="Allocation")
