"""This module finds what the net present value becomes if one kind of input is wrong, for every part at once."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from phmstudio.cautions.trials import affordable_histories
from phmstudio.engine.common.workers import Progress
from phmstudio.engine.results.decision import Decision
from phmstudio.engine.results.paired import difference, mean_difference
from phmstudio.model.checking.checks import require_valid
from phmstudio.model.data.paths import find, spec_at, value_at, with_value
from phmstudio.model.faults import Place, ProjectError
from phmstudio.model.fields import ANY
from phmstudio.model.inputs.monitors import PRICES
from phmstudio.model.inputs.scaling import scaled
from phmstudio.model.project import Project
from phmstudio.model.questions.variables import detection_places, monitor_places
from phmstudio.studies.common.runner import VariationRunner

_CHANGE, _IN_WORDS = 0.2, "a fifth"  # "20% lower" could mean 85% less 20 points
_FEWEST_HISTORIES = 8
_SOCKETS_ARE_QUICKER = 10  # than a fleet, for each event
_LOST_SORTIE = ("fleet", "schedule", "lost_sortie_cost")


class InputGroup(NamedTuple):
    """An `InputGroup` holds the inputs of one kind, which are changed together."""

    subject: str  # with its verb, as in "lives are"
    places: list[Place]
    directions: tuple[str, str] = ("lower", "higher")


class SavingSwing(NamedTuple):
    """A `SavingSwing` is the decision's saving if one condition holds."""

    condition: str  # such as "lives are a fifth longer"
    saving: float  # in the decision's scope
    standard_error: float
    is_clear: bool  # the change is beyond sampling error


class SavingSwings(NamedTuple):
    """A `SavingSwings` lists the savings that were found, and the number of histories that each was run on."""

    histories: int
    found: list[SavingSwing]


def _downtime(project: Project) -> InputGroup:
    places: list[Place] = [
        ("components", part.id, work, "downtime_cost_per_hour")
        for part in project.components
        for work in ("unscheduled", "scheduled")
    ]
    places += [("strategies", one.id, "inspection", "downtime_cost_per_hour") for one in project.strategies]
    for visit in project.operations.visits:
        places.append(("operations", "visits", visit.id, "downtime_cost_per_hour"))
        places += [
            ("strategies", one.id, "visit_changes", visit.id, "downtime_cost_per_hour") for one in project.strategies
        ]
    return InputGroup("the cost of an hour down is", places)


def _of_each_mode(project: Project, *steps: str) -> list[Place]:
    return [
        ("components", part.id, "failure_modes", str(at), *steps)
        for part in project.components
        for at in range(len(part.failure_modes))
    ]


def _input_groups(project: Project, leader_id: str) -> Iterator[InputGroup]:
    parts = [("components", one.id) for one in project.components]
    pools: list[Place] = [(*part, "spares") for part in parts]
    pools += [("strategies", one.id, "spares", key) for one in project.strategies for key in one.spares]
    yield InputGroup("lives are", _of_each_mode(project, "time_to_failure"), ("shorter", "longer"))
    yield InputGroup("P-F intervals are", _of_each_mode(project, "p_f_hours"), ("shorter", "longer"))
    yield InputGroup("the cost of a rare consequence is", _of_each_mode(project, "consequence", "cost"))
    yield InputGroup("use is", [("operations", "operating_hours_per_year")])
    yield InputGroup("unit prices are", [(*part, "unit_cost") for part in parts])
    yield InputGroup(
        "the event and repair costs of a failure are",
        [(*part, "unscheduled", name) for part in parts for name in ("event_cost", "repair_cost")],
    )
    yield _downtime(project)
    yield InputGroup("the cost of a lost sortie is", [_LOST_SORTIE])
    yield InputGroup("depot costs are", [(*pool, *when, "depot_cost") for pool in pools for when in ((), ("early",))])
    # A system that is there today would be bought again if its figures changed.
    own = value_at(project, ("strategies", leader_id)).monitors
    fitted = {
        ("monitors", one.id) for one in own if one in project.incumbent.monitors and leader_id != project.baseline_id
    }

    def offered(places: list[Place]) -> list[Place]:
        return [place for place in places if place[2:4] not in fitted]

    def quoted(name: str) -> list[Place]:
        return offered(monitor_places(project, leader_id, name))

    yield InputGroup("the chance of detection is", offered(detection_places(project, leader_id)))
    yield InputGroup("the warning is", quoted("warning_hours"), ("shorter", "longer"))
    yield InputGroup(
        "the monitoring system's false alarms are", quoted("false_alarms_per_1000_hours"), ("fewer", "more")
    )
    yield InputGroup("the monitoring system's prices are", [place for name in PRICES for place in quoted(name)])
    yield InputGroup("the discount rate is", [("economics", "discount_rate")])


def _scaled_by(project: Project, group: InputGroup, factor: float) -> tuple[Project, bool]:
    """Return the project with these inputs multiplied by `factor`, and whether a limit held any of them back."""
    is_held = False
    for place in group.places:
        if value := find(project, place):
            limits = spec_at(project, place).limits
            changed = scaled(value, factor, limits)
            is_held |= changed != scaled(value, factor, ANY)
            project = with_value(project, place, changed)
    return project, is_held


def saving_swings(decision: Decision, threads: int | None, progress: Progress) -> SavingSwings:
    """Return the saving with each kind of input lower and higher, least first.

    It runs as many of the first histories as are quick, and adds each change to the whole run's figure.
    """
    result, project = decision.result, decision.result.project
    quick = affordable_histories(result) * (1 if project.fleet else _SOCKETS_ARE_QUICKER)
    count = min(max(quick, _FEWEST_HISTORIES), result.samples)
    # Planned work that is not stated would otherwise follow the cost of a failure.
    parts = tuple(one.model_copy(update={"scheduled": one.scheduled or one.unscheduled}) for one in project.components)
    project = with_value(project, ("components",), parts)
    runner, pair = VariationRunner(project, threads, progress, samples=count), (decision.rival, decision.leader)
    before = difference(*(one.histories["life_cycle_cost"][:count] for one in pair))

    def swing(trial: tuple[InputGroup, float, str]) -> SavingSwing | None:
        group, factor, direction = trial
        changed, is_held = _scaled_by(project, group, factor)
        if changed == project:
            return None
        try:
            require_valid(changed)
            after = difference(*(runner.histories(changed, one.id)["life_cycle_cost"] for one in pair))
        except ProjectError:
            return None
        if not difference(after, before).any():
            return None
        shift = mean_difference(after * decision.assets, before * decision.assets)
        condition = f"{group.subject} {_IN_WORDS} {direction}"
        if is_held:
            condition += " (as far as it can be)"
        error = math.hypot(shift.standard_error, decision.saving.standard_error)
        return SavingSwing(condition, decision.saving.mean + shift.mean, error, shift.is_beyond_sampling_error)

    trials = [
        (group, factor, direction)
        for group in _input_groups(project, decision.leader.id)
        for factor, direction in zip((1 - _CHANGE, 1 + _CHANGE), group.directions, strict=True)
    ]
    runner.plan(2 * len(trials))
    return SavingSwings(count, sorted(filter(None, runner.each(swing, trials)), key=lambda one: one.saving))
