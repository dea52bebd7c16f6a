"""This module edits a project's structure, and keeps every reference to a component, strategy, task or visit right."""

import re
from collections.abc import Callable, Collection
from typing import Any

from phmstudio.model.data.paths import find, position_in, step_to, value_at, with_value
from phmstudio.model.data.plain_data import id_problem
from phmstudio.model.editing.review_edits import with_numbers_as_placeholders, with_placeholders_copied
from phmstudio.model.editing.study_references import ids_named_by_studies, maps_by_component, with_studies_redirected
from phmstudio.model.editing.task_references import (
    VISITS,
    change_maps,
    change_place,
    changed_item,
    is_task_list,
    places_at_visit,
    with_change,
    with_changes_rekeyed,
    with_visit_vacated,
)
from phmstudio.model.faults import Place
from phmstudio.model.inputs.components import Component, FailureMode, Maintenance
from phmstudio.model.inputs.fleet import Fleet
from phmstudio.model.inputs.monitors import MonitoringSystem, WatchedPart
from phmstudio.model.inputs.policies import (
    RUN_TO_FAILURE,
    FixedInterval,
    LifeConsumption,
    PeriodicInspection,
    Policy,
    Precursor,
    Prediction,
    PreventiveCycle,
    RemainingLife,
    tunable_field,
)
from phmstudio.model.inputs.policy_fields import Investment
from phmstudio.model.inputs.spares import AsNeeded, Inventory, Repairable, Spares
from phmstudio.model.inputs.tasks import TaskChange, VisitChange
from phmstudio.model.inputs.values import Exponential, Weibull
from phmstudio.model.project import Economics, Operations, Project, Strategy
from phmstudio.model.questions.studies import ComponentAllocation

_DEFAULT_ENTRIES = {("strategies", "policies"): RUN_TO_FAILURE, ("studies", "components"): ComponentAllocation()}
NEW_NAME = "New project"
WARNING_SHARE = 0.05  # of the mean life


def new_project(*, in_service: bool = False) -> Project:
    """Return a small fleet that runs as it is, for the user to overwrite."""
    component = _new_component("component-1", "Part 1")
    project = Project(
        name=NEW_NAME,
        operations=Operations(
            life_years=20, operating_hours_per_year=3000, start="in_service" if in_service else "new"
        ),
        economics=Economics(discount_rate=0.05),
        components=(component,),
        strategies=(
            Strategy(id="unscheduled", name="Today"),  # scripts name the baseline of an import by this id
            Strategy(id="phm", name="PHM", monitors=(made_up_system("PHM", [component], 500),)),
        ),
        fleet=Fleet(),
    )
    return with_numbers_as_placeholders(project, ())


def made_up_system(name: str, parts: Collection[Component], warning_hours: float) -> MonitoringSystem:
    """Return a system to overwrite. One that was free, never missed or raised no false alarm would flatter PHM."""
    return MonitoringSystem(
        id="phm",
        name=name,
        parts={part.id: WatchedPart.default() for part in parts},
        detection_probability=0.9,
        warning_hours=warning_hours,
        wait_for_spare=True,
        false_alarms_per_1000_hours=len(parts) / 10,
        false_alarm_cost=500,
        development=5000,
        per_asset=5000,
    )


def warning_guess(life_hours: float) -> float:
    """Return a made-up warning for a part of this mean life."""
    return float(f"{life_hours * WARNING_SHARE:.2g}")


def _new_component(identifier: str, name: str) -> Component:
    return Component(
        id=identifier,
        name=name,
        unit_cost=10_000,
        failure_modes=(FailureMode(name="Wear-out", time_to_failure=Weibull(shape=3, scale=10_000)),),
        unscheduled=Maintenance(replace_hours=4, downtime_cost_per_hour=2000),
        scheduled=Maintenance(replace_hours=2, downtime_cost_per_hour=500),
    )


def unused_name(wanted: str, taken: Collection[str], joiner: str = " ") -> str:
    """Return the wanted name, with a number after it if it is taken."""
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted}{joiner}{number}"
    return name


def unused_id(name: str, taken: Collection[str]) -> str:
    """Return an id that is made from a name, and is not taken."""
    slug = re.sub(r"\W+", "-", name.lower()).strip("-") or "item"
    return unused_name(slug, taken, "-")


def _ids_in_use(project: Project, collection: Place) -> set[str]:
    return {item.id for item in value_at(project, collection)} | (
        set() if collection == ("studies",) else ids_named_by_studies(project)
    )


def with_items(project: Project, collection: Place, items: tuple[Any, ...]) -> Project:
    """Return the project with other items in a list. Failure modes go by position, so studies follow their moves."""
    if collection[-1] == "failure_modes":
        unclaimed: list[Any] = list(items)
        steps = {}
        for old, mode in enumerate(value_at(project, collection)):
            new = next((at for at, item in enumerate(unclaimed) if item is mode), None)
            steps[str(old)] = "deleted" if new is None else str(new)
            if new is not None:
                unclaimed[new] = None
        project = with_studies_redirected(project, collection, steps)
    return with_value(project, collection, items)


def _inserted(project: Project, collection: Place, position: int, item: Any) -> tuple[Project, Place]:
    items = value_at(project, collection)
    changed = with_items(project, collection, (*items[:position], item, *items[position:]))
    return changed, (*collection, step_to(item, position))


def add(project: Project, collection: Place) -> tuple[Project, Place]:
    """Append a new component, strategy or failure mode. Return the project and the new item's path.

    A strategy starts as a copy of the baseline.
    """
    items = value_at(project, collection)
    names = {item.name for item in items}
    item: Component | FailureMode
    if collection == ("components",):
        name = unused_name(f"Part {len(items) + 1}", names)
        item = _new_component(unused_id(name.replace("Part", "component"), _ids_in_use(project, collection)), name)
    elif collection == ("strategies",):
        return with_strategy_as_today(project, f"Strategy {len(items) + 1}")
    else:
        item = FailureMode(name=unused_name(f"Mode {len(items) + 1}", names), time_to_failure=Exponential(mean=100_000))
    project, path = _inserted(project, collection, len(items), item)
    return with_numbers_as_placeholders(project, path), path


def with_strategy_as_today(project: Project, name: str) -> tuple[Project, Place]:
    """Add a strategy that does what the baseline does. Return the project and the strategy's path."""
    today = ("strategies", project.baseline_id)
    copy = find(project, today, Strategy(id="", name="")).model_copy(update={"name": name})
    project, path = append(project, "strategies", copy)
    return with_placeholders_copied(project, today, [path]), path


def append(project: Project, key: str, item: Any) -> tuple[Project, Place]:
    """Append a ready-made strategy or study, under an unused name and id. Return the project and the item's path."""
    return append_to(project, (key,), item)


def append_to(project: Project, collection: Place, item: Any) -> tuple[Project, Place]:
    """Append an item to any list, under an unused name and id. Return the project and the item's path."""
    items = value_at(project, collection)
    name = unused_name(item.name, {other.name for other in items})
    renamed = item.model_copy(update={"name": name, "id": unused_id(name, _ids_in_use(project, collection))})
    return _inserted(project, collection, len(items), renamed)


def _with_references(
    project: Project, collection: Place, change: Callable[[dict[str, Any]], dict[str, Any]]
) -> Project:
    """Return the project with `change` applied to each map whose keys are the ids of a list's items."""
    if collection != ("components",):
        return with_changes_rekeyed(project, collection, change)
    for place in maps_by_component(project):
        project = with_value(project, place, change(value_at(project, place)))
    return project


def duplicate(project: Project, path: Place) -> tuple[Project, Place]:
    """Copy a list item, and return the project and the copy's path. Each strategy treats the copy as the original."""
    items, original = value_at(project, path[:-1]), value_at(project, path)
    update = {"name": unused_name(f"{original.name} copy", {item.name for item in items})}
    if hasattr(original, "id"):
        update["id"] = unused_id(update["name"], _ids_in_use(project, path[:-1]))
        project = _with_references(
            project, path[:-1], lambda old: old | {update["id"]: old[original.id]} if original.id in old else old
        )
        for place in maps_by_component(project) if isinstance(original, Component) else change_maps(project, path[:-1]):
            project = with_placeholders_copied(project, (*place, original.id), [(*place, update["id"])])
    project, copy = _inserted(project, path[:-1], position_in(items, path[-1]) + 1, original.model_copy(update=update))
    return with_placeholders_copied(project, path, [copy]), copy


def remove(project: Project, path: Place) -> Project:
    """Return the project without an item of a list or a map, and without whatever refers to it.

    The tasks of a removed visit stay, and come as often as they did.
    """
    items = value_at(project, path[:-1])
    if isinstance(items, dict):
        return with_value(project, path[:-1], _without(items, path[-1]))
    if path[:-1] == VISITS:
        project = with_visit_vacated(project, path[-1])
    position = position_in(items, path[-1])
    project = with_items(project, path[:-1], items[:position] + items[position + 1 :])
    project = _with_references(project, path[:-1], lambda old: _without(old, path[-1]))
    return _with_strategy_renamed(project, path, None)


def _with_strategy_renamed(project: Project, path: Place, key: str | None) -> Project:
    """Return the project with its baseline and its comparison following a strategy that has another id, or has gone."""
    names = [name for name in ("baseline", "leader", "against") if path == ("strategies", getattr(project, name))]
    return project.model_copy(update=dict.fromkeys(names, key)) if names else project


def move(project: Project, path: Place, offset: int) -> Project:
    """Return the project with a list item moved by `offset` places, or unchanged if that would pass an end."""
    items = list(value_at(project, path[:-1]))
    position = position_in(items, path[-1])
    if not 0 <= position + offset < len(items):
        return project
    items.insert(position + offset, items.pop(position))
    if path[:-1] == ("strategies",):
        # An unnamed baseline is the first strategy; reordering must not change what ROI is measured against.
        project = with_value(project, ("baseline",), project.baseline_id)
    return with_items(project, path[:-1], tuple(items))


def change_key(project: Project, path: Place, key: str) -> Project:
    """Return the project with an id or a line item's name changed. Raise ValueError if the key cannot be used."""
    items, old = value_at(project, path[:-1]), path[-1]
    if key == old:
        return project
    project = with_studies_redirected(project, path[:-1], {old: key})
    if isinstance(items, dict):
        if not key or key == "dist" or key in items:
            raise ValueError('must not be empty, "dist", or the name of another line item')
        return with_value(project, path[:-1], _renamed(items, old, key))
    if problem := "is already in use" if any(item.id == key for item in items) else id_problem(key):
        raise ValueError(problem)
    project = with_value(project, (*path, "id"), key)
    project = _with_references(project, path[:-1], lambda references: _renamed(references, old, key))
    for place in places_at_visit(project, old) if path[:-1] == VISITS else ():
        project = with_value(project, (*place, "visit"), key)
    return _with_strategy_renamed(project, path, key)


def _without(items: dict[str, Any], key: str) -> dict[str, Any]:
    return {name: item for name, item in items.items() if name != key}


def _renamed(items: dict[str, Any], old: str, new: str) -> dict[str, Any]:
    return {new if name == old else name: item for name, item in items.items()}


def convert_policy(kind: type[Policy], old: Policy, typical_life_hours: float, *, in_fleet: bool = False) -> Policy:
    """Return a policy of another kind that keeps the fields the two share, with a first guess at its setting."""

    def share_of_life(share: float, digits: int = 1) -> float:
        return float(f"{typical_life_hours * share:.{digits}g}")

    shared = {name: getattr(old, name) for name in kind.model_fields if name != "kind" and hasattr(old, name)}
    if kind is not type(old) and PeriodicInspection in (kind, type(old)):
        # Its interval, its detection and its time share only their names with those of other policies.
        shared = {name: shared[name] for name in ("wait_for_spare", "investment") if name in shared}
    elif old.is_phm and not kind.is_phm:
        # A monitor's false alarms go with it.
        shared = {name: value for name, value in shared.items() if not name.startswith("false_alarm")}
    if "wait_for_spare" in kind.model_fields:
        shared.setdefault("wait_for_spare", in_fleet)
    if kind is FixedInterval:
        shared.setdefault("interval_hours", share_of_life(0.7, digits=2))
    elif kind in (Precursor, LifeConsumption):
        warning = share_of_life(WARNING_SHARE)
        if isinstance(old, Precursor | LifeConsumption):
            warning = getattr(old, tunable_field(old) or "")
        shared["prognostic_distance_hours" if kind is Precursor else "safety_margin_hours"] = warning
    p_f_hours = share_of_life(0.2)
    guesses: dict[type, dict[str, float]] = {
        PeriodicInspection: {
            "interval_hours": p_f_hours / 2,  # the usual rule, which gives two chances to find each defect
            "p_f_hours": p_f_hours,
            "detection_probability": 0.9,
            "inspection_hours": 0.5,
            "inspection_cost": 100.0,
        },
        Prediction: {"missed_failure_probability": 0.05, "prediction_sd_hours": share_of_life(0.02)},
        RemainingLife: {"safety_factor_hours": 10.0},
        PreventiveCycle: {"cycle_hours": share_of_life(0.5)},
    }
    shared = guesses.get(kind, {}) | shared
    return kind.model_construct(**shared)


def with_monitor_guessed(policy: Policy, unit_cost: float) -> Policy:
    """Return a new monitor with a guess at its misses and price. A perfect, free one would pay on every part."""
    guesses: dict[str, Any] = {"detection_probability": 0.9} if hasattr(policy, "detection_probability") else {}
    if policy.investment == Investment.default():
        per_socket, annual = (float(f"{max(unit_cost, 0) * share:.2g}") for share in (0.1, 0.01))
        guesses["investment"] = Investment.model_construct(per_socket=per_socket, annual=annual)
    return policy.model_copy(update=guesses)


def new_spares(kind: type[Spares]) -> Spares:
    """Return a first guess at spares of this kind."""
    if kind is Repairable:
        return Repairable(initial=4, turnaround_days=30)
    return Inventory(initial=2, reorder_at=1, order_quantity=1, lead_time_days=90) if kind is Inventory else AsNeeded()


def with_default_stated(project: Project, path: Place) -> Project:
    """Return the project with a default written out, if the path leads to a policy, allocation or change left out."""
    if (item := changed_item(path)) and find(project, item) and find(project, path[:2]):
        place, kind = change_place(path[1], item), TaskChange if is_task_list(item[:-1]) else VisitChange
        return project if find(project, place) else with_change(project, place, kind.default())
    default = _DEFAULT_ENTRIES.get((path[0], path[2])) if len(path) > 3 else None
    entries = find(project, path[:3]) if default else None
    if entries is not None and path[3] not in entries and find(project, ("components", path[3])):
        return with_value(project, path[:4], default)
    return project
