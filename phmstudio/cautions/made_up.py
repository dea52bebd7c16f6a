"""This module warns of values that nobody chose: those that the program made up, and false alarms that are free."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from phmstudio.cautions.caution import MATERIAL_SHARE, Caution, SuggestedFix
from phmstudio.cautions.trials import CautionTrials
from phmstudio.engine.sampling.preview import typical_life_hours
from phmstudio.model.data.number_text import counted
from phmstudio.model.data.paths import label_at, spec_at, value_at, with_value
from phmstudio.model.editing.review_edits import as_counted, placeholders
from phmstudio.model.faults import Place, ProjectError
from phmstudio.model.fields import ANY, Form, Needs, Unit
from phmstudio.model.inputs.monitors import MonitoringSystem
from phmstudio.model.inputs.policies import Monitor, Unscheduled
from phmstudio.model.inputs.scaling import scaled
from phmstudio.model.project import Project, Strategy

_MONEY = (Unit.MONEY, Unit.MONEY_PER_HOUR, Unit.MONEY_PER_YEAR)
# A made-up value may well be wrong by these factors, either way.
_PRICE_FACTOR, _DISCOUNT_FACTOR, _OTHER_FACTOR = 3.0, 1.5, 2.0
_RATE = "false_alarms_per_1000_hours"
_PLAUSIBLE_ALARM = {"false_alarm_hours": 2.0, "false_alarm_removal_fraction": 0.25}
_LISTS = {"components", "strategies", "policies", "failure_modes", "tasks", "visits", "monitors", "parts", "sites"}
_MOST_NAMED, _FEWEST_HISTORIES = 3, 2
_HISTORIES_TO_TRY_ALL, _MOST_PARTS_TO_TRY_ALL, _ALWAYS_TRIED = 30, 5, 4


class _Kind(NamedTuple):
    """The made-up values of one kind, such as every part's price, could move the saving by `stake` for each asset."""

    places: list[Place]
    name: str
    stake: float | None = None


def _is_used(project: Project, place: Place) -> bool:
    if place[0] == "components" and place[2:3] == ("scheduled",):
        part = value_at(project, place[:2])
        return bool(part.tasks) or any(
            one.watches(part) or not isinstance(one.policy_for(part), Unscheduled) for one in project.strategies
        )
    return place[:2] != ("operations", "operating_hours_per_year") or not project.has(Needs.SORTIES)


def _marked_kinds(project: Project) -> list[_Kind]:
    """Return the marked values that the project uses, grouped by field, with prices first as they are quick to try."""
    by_field: dict[Place, list[Place]] = {}
    for place in placeholders(project):
        if _is_used(project, place):
            field = tuple(step for above, step in zip(("", *place), place, strict=False) if above not in _LISTS)
            by_field.setdefault(field, []).append(place)
    kinds = [
        _Kind(places, label_at(project, places[0]) + (f" ({len(places) - 1} more like it)" if places[1:] else ""))
        for places in by_field.values()
    ]
    return sorted(kinds, key=lambda kind: spec_at(project, kind.places[0]).unit not in _MONEY)


def _is_free(monitor: Monitor | MonitoringSystem) -> bool:
    return not (monitor.false_alarm_hours or monitor.false_alarm_cost or monitor.false_alarm_removal_fraction)


def _free_alarms(strategies: Sequence[Strategy]) -> Iterator[Place]:
    """Yield the field to blame in each monitor whose false alarms cost nothing, or that is quoted as having none."""
    for strategy in strategies:
        for system in (one for one in strategy.monitors if one.parts):
            if not system.false_alarms_per_1000_hours or _is_free(system):
                field = "false_alarm_hours" if system.false_alarms_per_1000_hours else _RATE
                yield "strategies", strategy.id, "monitors", system.id, field
        for key, policy in strategy.policies.items():
            if isinstance(policy, Monitor) and policy.false_alarms_per_1000_hours and _is_free(policy):
                yield "strategies", strategy.id, "policies", key, "false_alarm_hours"


def _alarm_kinds(project: Project, strategies: Sequence[Strategy]) -> list[_Kind]:
    if not (places := list(_free_alarms(strategies))):
        return []
    name = value_at(project, places[0][:2]).name
    fault = "has no false alarms" if places[0][-1] == _RATE else "has false alarms that cost nothing"
    return [_Kind(places, f"that {name} {fault}")]


def _with_plausible_alarms(project: Project, places: list[Place]) -> Project:
    """Return the project with false alarms that take some work and, if none were quoted, equal the failures."""
    for place in places:
        monitor = value_at(project, place[:-1])
        fields = dict(_PLAUSIBLE_ALARM) if _is_free(monitor) else {}
        if place[-1] == _RATE:
            parts = (one for one in project.components if one.id in monitor.parts)
            fields[_RATE] = sum(1000 * one.quantity / max(typical_life_hours(one), 1) for one in parts)
        project = with_value(project, place[:-1], monitor.model_copy(update=fields))
    return project


def _multiplied(project: Project, places: list[Place], factor: float) -> Project:
    for place in places:
        spec, value = spec_at(project, place), value_at(project, place)
        value = scaled(value, factor, ANY if spec.form is Form.COUNT else spec.limits)
        project = with_value(project, place, round(value) if spec.form is Form.COUNT else value)
    return project


def worst_shift(trials: CautionTrials, changes: Sequence[Project], histories: int, mirror: float = 0) -> float | None:
    """Return how far any of these changes moves the saving towards the other answer, or None if none can be tried.

    With `mirror`, a move away from the other answer stands for that share of it the opposite way.
    """
    moves, towards = [], 1 if trials.saving < 0 else -1
    for changed in (one for one in changes if one != trials.project):
        with suppress(ProjectError):
            shift = trials.shift(changed, histories)
            move = max(towards * shift.mean, -towards * shift.mean * mirror)
            moves.append(move if not abs(shift.mean) <= shift.standard_error else 0.0)
    return max(0.0, *moves) if moves else None


def is_at_stake(trials: CautionTrials, amount: float) -> bool:
    """Return whether such a move towards the other answer matters. With one strategy, the answer is its cost."""
    if len(trials.pair) == 1:
        return amount > MATERIAL_SHARE * trials.means[trials.leader.id]
    # A loss counts as a saving does, since a value that nobody chose may be further out than the trial supposes.
    return trials.could_matter(amount) or (trials.decision.is_clear and amount > abs(trials.saving))


def _stake(trials: CautionTrials, places: list[Place], histories: int) -> float | None:
    project = trials.project
    if (unit := spec_at(project, places[0]).unit) in _MONEY:
        # Costs are linear in a price, so one trial gives both directions.
        return worst_shift(trials, [_multiplied(project, places, _PRICE_FACTOR)], histories, 1 / _PRICE_FACTOR)
    factor = _DISCOUNT_FACTOR if unit is Unit.SHARE_PER_YEAR else _OTHER_FACTOR
    return worst_shift(trials, [_multiplied(project, places, one) for one in (factor, 1 / factor)], histories)


def _all_kinds(project: Project) -> list[_Kind]:
    return _marked_kinds(project) + _alarm_kinds(project, project.strategies)


def _count(project: Project, kinds: list[_Kind]) -> int:
    return len(as_counted(project, (place for kind in kinds for place in kind.places)))


def _caution(project: Project, kinds: list[_Kind], opening: str) -> Caution:
    place, which = kinds[0].places[0], ", such as" if len(kinds) > _MOST_NAMED else ":"
    return Caution(
        "placeholder_input",
        place,
        f"{opening}{which} {'; '.join(kind.name for kind in kinds[:_MOST_NAMED])}.",
        SuggestedFix(f"Enter {spec_at(project, place).label.lower()}"),
    )


def _could_change(project: Project, kinds: list[_Kind], *, tried_all: bool) -> Caution:
    count, total = _count(project, kinds), _count(project, _all_kinds(project))
    which = f"{'' if tried_all else 'At least '}{count:,} of the {total:,} made-up values"
    if count == total:
        which = f"The {total:,} made-up values" if total > 1 else "A made-up value"
    return _caution(project, kinds, f"{which} could change the answer")


def made_up_values(project: Project) -> Caution | None:
    """Warn of every made-up value that the project uses, as only a run can tell which of them matter."""
    if not (kinds := _all_kinds(project)):
        return None
    values = counted(count, "value") if (count := _count(project, kinds)) > 1 else "a value"
    return _caution(project, kinds, f"The answer uses {values} that the program made up")


def placeholder_input(trials: CautionTrials) -> Caution | None:
    """Warn of the made-up values that could change the answer, if each kind were wrong by a plausible factor."""
    project = trials.project
    alarms = _alarm_kinds(project, [trials.leader])
    covered = {place[:-1] for kind in alarms for place in kind.places}
    marked = [
        kind
        for kind in _marked_kinds(project)
        if not all(place[:-1] in covered and place[-1].startswith("false_alarm") for place in kind.places)
    ]
    if not (alarms or marked):
        return None
    histories = min(max(trials.histories // (3 * len(alarms + marked)), _FEWEST_HISTORIES), trials.histories)
    tried = [
        kind._replace(stake=worst_shift(trials, [_with_plausible_alarms(project, kind.places)], histories))
        for kind in alarms
    ]
    stake = math.hypot(*(kind.stake or 0 for kind in tried))
    is_large = trials.histories < _HISTORIES_TO_TRY_ALL or len(project.components) > _MOST_PARTS_TO_TRY_ALL
    for kind in marked:
        # In a large project the trials stop once it is known that the verdict is provisional.
        if len(tried) >= _ALWAYS_TRIED and is_large and is_at_stake(trials, stake):
            break
        tried.append(kind._replace(stake=_stake(trials, kind.places, histories)))
        stake = math.hypot(stake, tried[-1].stake or 0)  # the errors are independent
    untried = [kind for kind in tried if kind.stake is None]
    if not is_at_stake(trials, stake):
        return _could_change(project, untried, tried_all=True) if untried else None
    tried.sort(key=lambda kind: -(kind.stake or 0))
    notable = [kind for kind in tried if (kind.stake or 0) > MATERIAL_SHARE * (tried[0].stake or 0)]
    caution = _could_change(project, notable + untried, tried_all=len(tried) == len(alarms + marked))
    return trials.staked(caution, stake if trials.saving < 0 else -stake)
