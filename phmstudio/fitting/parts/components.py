"""Writes a part's figures into a component."""

from collections.abc import Mapping
from typing import Any

from phmstudio.files.tables.cells import name_key
from phmstudio.fitting.parts.lives import lives_of
from phmstudio.fitting.parts.modes import Part
from phmstudio.model.data.paths import NodeT
from phmstudio.model.editing.edits import unused_name
from phmstudio.model.inputs.components import Component, FailureMode
from phmstudio.model.inputs.spares import AsNeeded, Inventory, Repairable, Spares
from phmstudio.model.inputs.values import Exponential, Weibull, joint_factors_of

DEFAULT_SOURCE = "A default MTBF."
_LISTED, _SHAPED = "MTBF from ", "MTBF and shape from "

Numbers = Mapping[str, float]


def changed(group: NodeT, **values: Any) -> NodeT:
    """With those of the values that are not None."""
    return group.model_copy(update={name: value for name, value in values.items() if value is not None})


def takes_life(component: Component, part: Part) -> bool:
    """A life that says more than the list does, or that has a source of its own such as a fit, is kept."""
    for mode in component.failure_modes:
        life = mode.time_to_failure
        is_listed = mode.source == DEFAULT_SOURCE or mode.source.startswith((_LISTED, _SHAPED))
        if isinstance(life, Exponential):
            is_listed = is_listed or (not mode.source and len(component.failure_modes) == 1)
        elif not isinstance(life, Weibull) or not (mode.source.startswith(_SHAPED) or part.modes[0].shape):
            return False
        if not is_listed or joint_factors_of(life):
            return False
    return len(component.failure_modes) == 1 or bool(part.modes[0].name)


def failure_modes(part: Part, source: str, old: tuple[FailureMode, ...] = ()) -> tuple[FailureMode, ...]:
    """A mode that was there before keeps its place, and whatever the list does not state."""
    known = {name_key(mode.name): mode for mode in old}
    if len(old) == 1 and not part.modes[0].name:
        known[""] = old[0]
    names: list[str] = []
    for mode in part.modes:
        names.append(unused_name(mode.name, names))
    befores = [known.get(name_key(name)) for name in names]
    shapes = [mode.shape or _shape_of(before) for mode, before in zip(part.modes, befores, strict=True)]
    lives = lives_of([mode.rate for mode in part.modes], shapes)
    if all(mode.scale for mode in part.modes):
        lives = [Weibull(shape=mode.shape or 1.0, scale=mode.scale or 0.0) for mode in part.modes]
    made = []
    for mode, name, before, life in zip(part.modes, names, befores, lives, strict=True):
        where = f"{_SHAPED if isinstance(life, Weibull) else _LISTED}{source}, row {mode.row}."
        start = before or FailureMode(name=name or _usual_name(mode.shape), time_to_failure=life)
        if not name and start.name == _usual_name(None):
            start = changed(start, name=_usual_name(mode.shape))
        is_same = before is not None and before.time_to_failure == life
        made.append(changed(start, time_to_failure=life, monitored=mode.monitored, source=None if is_same else where))
    places = {id(mode): at for at, mode in enumerate(old)}
    order = sorted(range(len(made)), key=lambda at: places.get(id(befores[at]), len(old)))
    return tuple(made[at] for at in order)


def _shape_of(mode: FailureMode | None) -> float | None:
    life = mode.time_to_failure if mode and mode.source.startswith(_SHAPED) else None
    return life.shape if isinstance(life, Weibull) and isinstance(life.shape, int | float) else None


def _usual_name(shape: float | None) -> str:
    return "Random failure" if shape in (None, 1) else "Wear-out" if shape and shape > 1 else "Early failure"


def is_repairable(numbers: Numbers) -> bool:
    return bool(numbers.get("turnaround") or numbers.get("repair_cost"))


def _spares(old: Spares, numbers: Numbers, usual_stock: int) -> Spares:
    stock, lead = int(numbers["stock"]) if "stock" in numbers else None, numbers.get("lead")
    if is_repairable(numbers) and not isinstance(old, Repairable):
        kept = {
            name: getattr(old, name) for name in ("initial", "lead_time_days", "carrying_rate") if hasattr(old, name)
        }
        old = changed(Repairable(initial=usual_stock, turnaround_days=0), **kept)
    if isinstance(old, Repairable):
        return changed(
            old,
            initial=stock,
            turnaround_days=numbers.get("turnaround"),
            depot_cost=numbers.get("repair_cost"),
            condemn_fraction=numbers.get("condemned"),
            lead_time_days=lead,
        )
    if isinstance(old, AsNeeded):
        if not lead:
            return old
        old = Inventory(initial=usual_stock, reorder_at=usual_stock - 1, order_quantity=1, lead_time_days=lead)
    one_for_one = stock is not None and (old.reorder_at, old.order_quantity) == (old.initial - 1, 1)
    return changed(old, initial=stock, lead_time_days=lead, reorder_at=(stock or 0) - 1 if one_for_one else None)


def _with_work(component: Component, numbers: Numbers) -> Component:
    """Labour is paid for any replacement, and the cost of a failure only after one."""
    failed, planned = component.unscheduled, component.scheduled
    labour, extra, costs = (
        numbers.get("labour_cost"),
        numbers.get("failure_cost"),
        (failed.event_cost, (planned or failed).event_cost),
    )
    event_cost = None
    if labour is not None or extra is not None:
        before, shared = (one if isinstance(one, int | float) else 0.0 for one in costs)
        shared = min(before, shared)
        event_cost = (shared if labour is None else labour) + (before - shared if extra is None else extra)
    now = changed(failed, replace_hours=numbers.get("repair"), downtime_cost_per_hour=numbers.get("downtime_cost"))
    hours = numbers.get("planned_time")
    if hours is None and "planned_time_share" in numbers and isinstance(now.replace_hours, int | float):
        hours = float(f"{now.replace_hours * numbers['planned_time_share']:.12g}")
    if hours is None and planned and planned.replace_hours == failed.replace_hours:
        hours = numbers.get("repair")  # or a quicker repair would leave planned work the slower
    planned = changed(
        planned or now,
        replace_hours=hours,
        downtime_cost_per_hour=numbers.get("planned_downtime_cost"),
        event_cost=numbers.get("planned_cost", labour),
    )
    now = changed(now, event_cost=event_cost)
    return changed(component, unscheduled=now, scheduled=planned if component.scheduled or planned != now else None)


def updated(component: Component, numbers: Numbers, usual_stock: int, owned: float | None) -> Component:
    """Return the component with these figures. `owned` is the stock that the list itself states, if any."""
    quantity = int(numbers.get("quantity", component.quantity))
    if owned is not None and component.owned_spares not in (
        0,
        getattr(component.spares, "initial", component.owned_spares),
    ):
        numbers = {key: one for key, one in numbers.items() if key != "stock"}  # the user has chosen another level
    if "required" in numbers:
        required = int(numbers["required"])
        component = component.model_copy(update={"required": None if required == quantity else required})
    return changed(
        _with_work(component, numbers),
        unit_cost=numbers.get("price"),
        quantity=quantity,
        spares=_spares(component.spares, numbers, usual_stock),
        owned_spares=None if owned is None else int(owned),
    )
