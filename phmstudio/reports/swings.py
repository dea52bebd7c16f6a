"""What the net present value becomes if one kind of input is wrong, for every part at once."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from phmstudio.cautions.trials import affordable_histories
from phmstudio.engine.common.workers import Progress
from phmstudio.engine.results.decision import Decision
from phmstudio.engine.results.statistics import Summary, beyond_sampling_error, difference
from phmstudio.engine.running.run import thread_count
from phmstudio.model.checking.checks import require_sound
from phmstudio.model.data.paths import find, spec_at, with_value
from phmstudio.model.faults import Path, ProjectError
from phmstudio.model.fields import ANY
from phmstudio.model.project import Project
from phmstudio.studies.sensitivity import scaled
from phmstudio.studies.study_runner import StudyRunner

_CHANGE, _IN_WORDS = 0.2, "a fifth"  # "20% lower" could mean 85% less 20 points
_FEWEST_HISTORIES = 8
_SOCKETS_ARE_QUICKER = 10  # than a fleet, for each event


class Lever(NamedTuple):
    subject: str  # with its verb, as in "lives are"
    places: list[Path]
    ways: tuple[str, str] = ("lower", "higher")


class Swing(NamedTuple):
    condition: str  # such as "lives are a fifth longer"
    saving: float  # in the decision's scope
    standard_error: float
    is_clear: bool  # the change is beyond sampling error


class Swings(NamedTuple):
    histories: int
    found: list[Swing]


def _downtime(project: Project) -> Lever:
    places: list[Path] = [
        ("components", part.id, work, "downtime_cost_per_hour")
        for part in project.components
        for work in ("unscheduled", "scheduled")
    ]
    places += [("strategies", one.id, "inspection", "downtime_cost_per_hour") for one in project.strategies]
    return Lever("the cost of an hour down is", places)


def _levers(project: Project, proposal_id: str) -> Iterator[Lever]:
    parts = [("components", one.id) for one in project.components]
    pools: list[Path] = [(*part, "spares") for part in parts]
    pools += [("strategies", one.id, "spares", key) for one in project.strategies for key in one.spares]
    lives: list[Path] = [
        (*part, "failure_modes", str(at), "time_to_failure")
        for part, one in zip(parts, project.components, strict=True)
        for at in range(len(one.failure_modes))
    ]
    yield Lever("lives are", lives, ("shorter", "longer"))
    yield Lever("use is", [("operations", "operating_hours_per_year")])
    yield Lever("unit prices are", [(*part, "unit_cost") for part in parts])
    yield Lever(
        "the event and repair costs of a failure are",
        [(*part, "unscheduled", name) for part in parts for name in ("event_cost", "repair_cost")],
    )
    yield _downtime(project)
    yield Lever("depot costs are", [(*pool, *when, "depot_cost") for pool in pools for when in ((), ("early",))])
    yield Lever(
        "the chance of detection is",
        [("strategies", proposal_id, "policies", part[1], "detection_probability") for part in parts],
    )
    yield Lever("the discount rate is", [("economics", "discount_rate")])


def _pulled(project: Project, lever: Lever, factor: float) -> tuple[Project, bool]:
    """And whether a limit held any input back."""
    is_held = False
    for place in lever.places:
        if value := find(project, place):
            limits = spec_at(project, place).limits
            changed = scaled(value, factor, limits)
            is_held |= changed != scaled(value, factor, ANY)
            project = with_value(project, place, changed)
    return project, is_held


def saving_in_cash(decision: Decision, threads: int | None, progress: Progress) -> Summary | None:
    """The net present value if downtime cost nothing, on all the run's histories. None if it does cost nothing."""
    project = decision.result.project
    free = project
    for place in _downtime(project).places:
        free = with_value(free, place, 0.0) if find(free, place) else free
    if free == project:
        return None
    runner = StudyRunner(free, thread_count(threads))
    theirs, own = runner.each(
        lambda one, report: runner.histories(free, one.id, report)["life_cycle_cost"],
        (decision.rival, decision.leader),
        progress,
    )
    return Summary.of(difference(theirs, own) * decision.assets)


def swings_of(decision: Decision, threads: int | None, progress: Progress) -> Swings:
    """On the run's first histories, as many as are quick. Each change is added to the whole run's figure."""
    result, project = decision.result, decision.result.project
    quick = affordable_histories(result) * (1 if project.fleet else _SOCKETS_ARE_QUICKER)
    count = min(max(quick, _FEWEST_HISTORIES), result.samples)
    project = with_value(project, ("simulation", "samples"), count)
    # Planned work that is not stated would otherwise follow the cost of a failure.
    parts = tuple(one.model_copy(update={"scheduled": one.scheduled or one.unscheduled}) for one in project.components)
    project = with_value(project, ("components",), parts)
    runner, pair = StudyRunner(project, thread_count(threads)), (decision.rival, decision.leader)
    before = difference(*(one.histories["life_cycle_cost"][:count] for one in pair))

    def swing(trial: tuple[Lever, int], report: Progress) -> Swing | None:
        lever, side = trial
        changed, is_held = _pulled(project, lever, 1 + _CHANGE * (1 if side else -1))
        if changed == project:
            return None
        try:
            require_sound(changed)
            after = difference(*(runner.histories(changed, one.id, report)["life_cycle_cost"] for one in pair))
        except ProjectError:
            return None
        if not (shifts := difference(after, before) * decision.assets).any():
            return None
        shift = Summary.of(shifts)
        condition = f"{lever.subject} {_IN_WORDS} {lever.ways[side]}" + " (as far as it can be)" * is_held
        saving = decision.saving.mean + shift.mean
        error = math.hypot(shift.standard_error, decision.saving.standard_error)
        return Swing(condition, saving, error, beyond_sampling_error(shift, count))

    trials = [(lever, side) for lever in _levers(project, decision.leader.id) for side in (0, 1)]
    return Swings(count, sorted(filter(None, runner.each(swing, trials, progress)), key=lambda one: one.saving))
