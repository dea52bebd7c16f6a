"""This module says what each column of inputs shows for a part, and what entering a value there changes.

A column works on a row: the project cut down to one component and one strategy. Places in a row are those of the whole
project, and finding one does not search a thousand components.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

from phmstudio.engine.sampling.preview import typical_life_hours
from phmstudio.gui.common.widgets import capitalised
from phmstudio.gui.maintenance.task_columns import task_changes
from phmstudio.gui.parts.new_policy import new_policy
from phmstudio.model.data.paths import find, value_at, with_value
from phmstudio.model.editing import edits, review_edits
from phmstudio.model.editing.monitor_edits import with_monitoring
from phmstudio.model.editing.site_edits import sites_of
from phmstudio.model.faults import Place
from phmstudio.model.fields import Form, Node, Spec, Unit, specs
from phmstudio.model.inputs.components import Component, FailureMode, Maintenance
from phmstudio.model.inputs.monitors import PRICES, MonitoringSystem, WatchedPart
from phmstudio.model.inputs.policies import (
    POLICIES,
    RUN_TO_FAILURE,
    FixedInterval,
    Monitor,
    PeriodicInspection,
    Policy,
    Prediction,
    Replay,
)
from phmstudio.model.inputs.policy_fields import Investment
from phmstudio.model.inputs.spares import SPARES, AsNeeded, Inventory, Repairable, Spares, initial_units
from phmstudio.model.inputs.values import Exponential, Weibull, kind_in_words, parameter_specs
from phmstudio.model.project import Project
from phmstudio.model.rivals import uses_policies

_YES_OR_NO = (("Yes", True), ("No", False))
_LIFE = specs(FailureMode)["time_to_failure"]
_WORK = specs(Maintenance)
_OF_AGE_KEPT = (_WORK["age_kept"], _WORK["age_kept_of"])
# Those of repairs come last, so that no column moves when they appear.
_WORK_ORDER = sorted(_WORK, key=lambda name: name in Maintenance.default().idle_fields)
_WEIBULL = parameter_specs(Weibull, _LIFE)


class InputCell(NamedTuple):
    """An `InputCell` is one input of one part. With no `put`, the input is too big for a cell, and `value` names it."""

    place: Place
    value: Any
    spec: Spec
    put: Callable[[Any], Project] | None = None  # gives the row with another value here
    options: tuple[tuple[str, Any], ...] = ()  # (label, value)
    is_implied: bool = False  # it follows from other cells


@dataclass(frozen=True)
class InputColumn:
    """An `InputColumn` finds one input's cell in any part's row."""

    spec: Spec
    cell: Callable[[Project], InputCell | None]  # None where it does not apply to the part
    letters: int = 0  # its least width
    only_with: type[Node] | None = None  # shown only once a part has a policy, or spares, of this kind


def _component(row: Project) -> Place:
    return ("components", row.components[0].id)


def _policy(row: Project) -> Place:
    return ("strategies", row.strategies[0].id, "policies", row.components[0].id)


def _own_spares(row: Project) -> Place:
    return ("strategies", row.strategies[0].id, "spares", row.components[0].id)


def _spares(row: Project) -> Place:
    return _own_spares(row) if row.strategies[0].spares else (*_component(row), "spares")


def _cell(row: Project, place: Place, spec: Spec) -> InputCell:
    value = value_at(row, place)
    if isinstance(value, Node | dict):
        return InputCell(place, kind_in_words(value, spec) if isinstance(value, Node) else "Line items", spec)
    options = _YES_OR_NO if spec.form is Form.FLAG else tuple((label, word) for word, label in spec.choices)
    return InputCell(place, value, spec, partial(with_value, row, place), options)


def _field(
    group_of: Callable[[Project], Place], within: Place, names: tuple[str, ...], row: Project
) -> InputCell | None:
    """Return the cell of the first of the named fields that the part has, or None."""
    place = (*group_of(row), *within)
    row = edits.with_default_stated(row, place)
    described = specs(type(value_at(row, place)))
    return next((_cell(row, (*place, name), described[name]) for name in names if name in described), None)


def _field_column(group_of: Callable[[Project], Place], kind: type[Node], name: str, *within: str) -> InputColumn:
    return InputColumn(specs(kind)[name], partial(_field, group_of, within, (name,)))


def _scheduled(name: str, row: Project) -> InputCell:
    place, same = (*_component(row), "scheduled"), row.components[0].scheduled is None
    if same:
        row = with_value(row, place, row.components[0].unscheduled)
        row = review_edits.with_placeholders_copied(row, (*place[:-1], "unscheduled"), [place])
    cell = _cell(row, (*place, name), specs(Maintenance)[name])
    return cell._replace(is_implied=same, place=place if same and not cell.put else cell.place)


def _life(name: str, row: Project) -> InputCell | None:
    """Return the cell of a life's "shape", "scale" or "mean". An exponential life is a Weibull of shape 1."""
    modes, place = row.components[0].failure_modes, (*_component(row), "failure_modes", "0", "time_to_failure")
    if len(modes) != 1:
        return InputCell(place[:3], f"{len(modes)} modes", _LIFE) if name == "mean" else None
    life = modes[0].time_to_failure
    if isinstance(life, Weibull):
        return _weibull_mean(row, place, life) if name == "mean" else _cell(row, (*place, name), _WEIBULL[name])
    if name == "mean":
        return _cell(row, (*place, name) if hasattr(life, name) else place, _LIFE)
    if not isinstance(life, Exponential) or isinstance(mean := life.mean, Node) or life.joint_factors:
        return None
    if name == "scale":
        return _cell(row, (*place, "mean"), _LIFE)._replace(is_implied=True)

    def with_shape(shape: float) -> Project:
        scale = mean / math.gamma(1 + 1 / shape) if _WEIBULL["shape"].limits.admit(shape) else mean
        changed = with_value(row, place, Weibull.model_construct(shape=shape, scale=scale))
        was_made_up = (*place, "mean") in review_edits.placeholders(row)
        return review_edits.with_placeholders(changed, [(*place, "scale")] if was_made_up else [])

    return InputCell((*place, name), 1.0, _WEIBULL[name], with_shape, is_implied=True)


def _weibull_mean(row: Project, place: Place, life: Weibull) -> InputCell:
    shape, scale = life.shape, life.scale
    if isinstance(shape, Node) or isinstance(scale, Node) or life.location or not _WEIBULL["shape"].limits.admit(shape):
        return InputCell(place, life.title, _LIFE)
    factor, place = math.gamma(1 + 1 / shape), (*place, "scale")
    return InputCell(
        place, float(f"{scale * factor:.6g}"), _LIFE, lambda mean: with_value(row, place, mean / factor), (), True
    )


def _life_hours(row: Project) -> float:
    """Return the part's mean life, from its cell if it can, as the general way takes seconds for a thousand parts."""
    cell = _life("mean", row)
    is_sound = cell and cell.put and _LIFE.limits.admit(cell.value)
    return cell.value if cell and is_sound else typical_life_hours(row.components[0])


def _kinds(row: Project, place: Place, now: Node, kinds: tuple[Any, ...], put: Callable[[Any], Project]) -> InputCell:
    """Return a cell that picks a group's kind. A logged algorithm is left out, as only its form can ask for a log."""
    offered = [one for one in kinds if one is type(now) or (row.has(one.needs) and one is not Replay)]
    options = tuple((one.title, one) for one in offered)
    return InputCell(
        place, type(now), Spec("", "", Form.CHOICE), lambda one: row if one is type(now) else put(one), options
    )


def _policy_kind(row: Project) -> InputCell:
    place, component = _policy(row), row.components[0]
    old = row.strategies[0].policy_for(component)

    def put(kind: type[Policy]) -> Project:
        policy = new_policy(row, place, kind, _life_hours(row))
        if policy == RUN_TO_FAILURE:
            return edits.remove(row, place)
        return review_edits.with_guesses_as_placeholders(row, with_value(row, place, policy), place)

    return _kinds(row, place, old, POLICIES, put)


def _spares_kind(row: Project) -> InputCell:
    place = _spares(row)
    old = value_at(row, place)

    def put(kind: type[Spares]) -> Project:
        new, usual = edits.new_spares(kind), type(old).model_fields
        kept = {name: value for name, value in old if name in specs(kind) and value != usual[name].default}
        changed = with_value(row, place, new.model_copy(update=kept))
        return review_edits.with_guesses_as_placeholders(row, changed, place)

    return _kinds(row, place, old, SPARES, put)


_DIFFERS = Spec(
    "This strategy only", "Whether these spares are the strategy's own, or the part's under all.", Form.FLAG
)


def _spares_differ(row: Project) -> InputCell:
    place, common = _own_spares(row), (*_component(row), "spares")
    differs = find(row, place) is not None

    def put(wanted: bool) -> Project:
        if wanted == differs:
            return row
        if differs:
            return edits.remove(row, place)
        return review_edits.with_placeholders_copied(with_value(row, place, value_at(row, common)), common, [place])

    # Its faults are kept at the common spares' kind, as the strategy's own may not exist.
    return InputCell((*common, "kind"), differs, _DIFFERS, put, _YES_OR_NO)


def _stock_at(site_id: str, spec: Spec, row: Project) -> InputCell | None:
    if isinstance(spares := value_at(row, _spares(row)), AsNeeded):
        return None
    place = (*_spares(row), "at_sites", site_id)
    return InputCell(place, spares.at_sites.get(site_id, 0), spec, partial(with_value, row, place))


@lru_cache(maxsize=256)  # the table is rebuilt, and loses its selection, unless its columns stay the same objects
def _site_column(site_id: str, name: str) -> InputColumn:
    spec = replace(specs(Inventory)["at_sites"], label=f"At {name[:20]}", form=Form.COUNT)
    return InputColumn(spec, partial(_stock_at, site_id, spec))


_INITIAL = _field_column(_spares, Inventory, "initial")
_OWNED = _field_column(_component, Component, "owned_spares")
_OWNED = replace(_OWNED, spec=replace(_OWNED.spec, label="Already owned"))
_AT_DEPOT = replace(_INITIAL, spec=replace(_INITIAL.spec, label="At the depot"))


def _policy_hours_column(label: str, sentence: str, *names: str) -> InputColumn:
    return InputColumn(Spec(label, sentence, Form.NUMBER, Unit.OPERATING_HOURS), partial(_field, _policy, (), names))


def _inspection_column(name: str) -> InputColumn:
    return replace(_field_column(_policy, PeriodicInspection, name), only_with=PeriodicInspection)


def _investment_column(name: str, label: str) -> InputColumn:
    column = _field_column(_policy, Investment, name, "investment")
    return replace(column, spec=replace(column.spec, label=label))


def _system(row: Project) -> Place:
    """Return the path of the system that covers the part, or () if none does."""
    systems = row.strategies[0].monitors_of(row.components[0])
    return ("strategies", row.strategies[0].id, "monitors", systems[0].id) if systems else ()


def _monitored(row: Project) -> InputCell | None:
    strategy, key = row.strategies[0], row.components[0].id
    if not strategy.monitors:
        return None
    place = (*(_system(row) or ("strategies", strategy.id, "monitors", strategy.monitors[0].id)), "parts", key)
    return InputCell(place, bool(_system(row)), _MONITORED, partial(with_monitoring, row, strategy.id, key), _YES_OR_NO)


def _own_figure(name: str, row: Project) -> InputCell | None:
    """Return the cell of a covered part's detection or warning, which shows the system's unless it has its own."""
    if not (system := _system(row)):
        return None
    place, spec = (*system, "parts", row.components[0].id, name), specs(WatchedPart)[name]
    if value_at(row, place) is not None:
        return _cell(row, place, spec)
    quoted = _cell(row, (*system, name), spec).value
    return InputCell(place, quoted, spec, partial(with_value, row, place), is_implied=True)


def _own_price(name: str, row: Project) -> InputCell | None:
    """Return the cell of a covered part's line item in a price that is itemised."""
    if not (system := _system(row)) or not isinstance(items := value_at(row, (*system, name)), dict):
        return None
    key = row.components[0].id
    return _cell(
        with_value(row, (*system, name), {key: 0.0} | items), (*system, name, key), specs(MonitoringSystem)[name]
    )


def _is_watched(row: Project) -> InputCell:
    strategy, component = row.strategies[0], row.components[0]
    if component.id in strategy.policies and strategy.policy_for(component).is_phm and not _system(row):
        return InputCell(_policy(row), "Yes", _MONITORED)
    return _monitored(row) or InputCell(("strategies", strategy.id, "monitors"), "No", _MONITORED)


def _tasks_changed(row: Project) -> InputCell:
    strategy, component = row.strategies[0], row.components[0]
    changes = "; ".join(task_changes(row, _component(row), strategy.id))
    place = ("strategies", strategy.id, "task_changes", component.id, *(task.id for task in component.tasks[:1]))
    words = capitalised(changes) or ("All kept" if component.tasks else "None")
    return InputCell(place if component.tasks else (*_component(row), "tasks"), words, _TASKS)


def _own_stock(row: Project) -> InputCell:
    """Return the cell of a part's stock. Typing in it changes this strategy's alone."""
    own, common, spares = _own_spares(row), (*_component(row), "spares"), value_at(row, _spares(row))
    if isinstance(spares, AsNeeded):
        return InputCell(_spares(row), spares.title, _STOCK)
    if spares.at_sites:
        return InputCell(_spares(row), f"{initial_units(spares):,} in all", _STOCK)

    def put(count: int) -> Project:
        if (changed := spares.model_copy(update={"initial": count})) == value_at(row, common):
            return edits.remove(row, own)
        return review_edits.with_placeholders_copied(with_value(row, own, changed), _spares(row), [own])

    return InputCell((*own, "initial"), spares.initial, _STOCK, put)


_TASKS = Spec("Today's tasks", "What this strategy changes in the part's tasks.", Form.TEXT)
_STOCK = replace(_INITIAL.spec, label="Stock", help="The spares held at the start, under this strategy only.")
_MONITORED = Spec("Monitored", "Whether this strategy's monitoring system covers the part.", Form.FLAG)
_OWN_PRICES = {name: InputColumn(specs(MonitoringSystem)[name], partial(_own_price, name)) for name in PRICES}
NAME = InputColumn(replace(specs(Component)["name"], label="Part"), partial(_field, _component, (), ("name",)), 28)
POLICY = InputColumn(Spec("Policy", "How the part is maintained under this strategy.", Form.CHOICE), _policy_kind, 26)
_MEAN = Spec("Mean life", "The MTBF. Typing it sets a Weibull's scale, and keeps its shape.", Form.VALUE, _LIFE.unit)
COLUMN_SETS: dict[str, tuple[InputColumn, ...]] = {
    "Life and price": (
        _field_column(_component, Component, "quantity"),
        _field_column(_component, Component, "unit_cost"),
        InputColumn(replace(_WEIBULL["shape"], label="Weibull shape"), partial(_life, "shape")),
        InputColumn(replace(_WEIBULL["scale"], label="Weibull scale"), partial(_life, "scale"), 14),
        InputColumn(_MEAN, partial(_life, "mean")),
    ),
    "Work after a failure": tuple(_field_column(_component, Maintenance, name, "unscheduled") for name in _WORK_ORDER),
    "Planned work": tuple(InputColumn(_WORK[name], partial(_scheduled, name)) for name in _WORK_ORDER),
    "Spares": (
        InputColumn(replace(specs(Component)["spares"], form=Form.CHOICE), _spares_kind, 18),
        _INITIAL,
        _OWNED,
        _field_column(_spares, Inventory, "lead_time_days"),
        _field_column(_spares, Repairable, "turnaround_days"),
        _field_column(_spares, Repairable, "depot_cost"),
        replace(_field_column(_spares, Inventory, "reorder_at"), only_with=Inventory),
        replace(_field_column(_spares, Inventory, "order_quantity"), only_with=Inventory),
        InputColumn(_DIFFERS, _spares_differ),
    ),
    "Monitoring": (
        InputColumn(_MONITORED, _monitored),
        *(InputColumn(spec, partial(_own_figure, name)) for name, spec in specs(WatchedPart).items()),
        *_OWN_PRICES.values(),
    ),
    "Policy": (
        POLICY,
        _policy_hours_column(
            "Interval", "Of replacement or inspection, or a preventive cycle.", "interval_hours", "cycle_hours"
        ),
        _policy_hours_column(
            "Warning",
            "The warning time, safety margin, threshold or safety factor, whichever the policy has.",
            *("prognostic_distance_hours", "safety_margin_hours", "threshold_hours", "safety_factor_hours"),
        ),
        _field_column(_policy, Monitor, "detection_probability"),
        *(_inspection_column(name) for name in ("p_f_hours", "inspection_hours", "inspection_cost")),
        _field_column(_policy, Monitor, "false_alarms_per_1000_hours"),
        _field_column(_policy, FixedInterval, "wait_for_spare"),
        replace(_field_column(_policy, Prediction, "missed_failure_probability"), only_with=Prediction),
        replace(_field_column(_policy, Prediction, "prediction_sd_hours"), only_with=Prediction),
    ),
    "Investment": (
        POLICY,
        _investment_column("per_socket", "Hardware per position"),
        _investment_column("per_unit", "Hardware per unit"),
        _investment_column("annual", "Upkeep per position"),
        _investment_column("non_recurring", "Development per position"),
    ),
}
CHANGES = "Changes"  # the set on a strategy's own page
_CHANGES = (
    InputColumn(_MONITORED, _is_watched),
    InputColumn(_TASKS, _tasks_changed, 30),
    InputColumn(replace(_STOCK, form=Form.TEXT), _own_stock, 20),
    POLICY,
)


def column_sets(project: Project) -> list[str]:
    """Return the names of the sets of columns that a project uses."""
    unused = () if uses_policies(project) else ("Policy", "Investment")
    has_offer = any(one.monitors for one in project.strategies)
    return [name for name in COLUMN_SETS if name not in unused and (has_offer or name != "Monitoring")]


def columns_of(name: str, project: Project, strategy_id: str) -> list[InputColumn]:
    """Return a set's columns, without those that mean nothing in this project."""
    if name == CHANGES:
        is_used = {_TASKS.label: project.lists_maintenance, POLICY.spec.label: uses_policies(project)}
        return [NAME, *(one for one in _CHANGES if is_used.get(one.spec.label, True))]
    strategy = value_at(project, ("strategies", strategy_id))
    groups = (*strategy.policies.values(), *strategy.spares.values(), *(one.spares for one in project.components))
    kinds = {None, *map(type, groups)}
    works = [work for one in project.components for work in (one.unscheduled, one.scheduled) if work]
    unused = [
        spec for key, spec in _WORK.items() if all(key in one.idle_fields and not getattr(one, key) for one in works)
    ]
    unused += () if any(work.age_kept or work.age_kept_of != "whole_life" for work in works) else _OF_AGE_KEPT
    whole = [
        column
        for key, column in _OWN_PRICES.items()
        if not any(isinstance(getattr(one, key), dict) for one in strategy.monitors)
    ]
    columns = [one for one in COLUMN_SETS[name] if one.spec not in unused and one not in whole]
    if _INITIAL in columns and (sites := sites_of(project)):
        at = columns.index(_INITIAL)
        columns[at : at + 1] = _AT_DEPOT, *(_site_column(site.id, site.name) for site in sites)
    return [NAME, *(one for one in columns if one.only_with in kinds and project.has(one.spec.needs))]
