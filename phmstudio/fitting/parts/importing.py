"""Puts a list's parts into a project."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from phmstudio.engine.sampling.preview import mean_input
from phmstudio.files.tables.cells import name_key, question
from phmstudio.files.tables.meanings import Columns, words_of
from phmstudio.files.tables.table import raise_if_any, rows_text
from phmstudio.fitting.leftovers import OTHER_COLUMNS
from phmstudio.fitting.parts.changes import Change, changes_between, component_of
from phmstudio.fitting.parts.clocks import Pace, hours_per_name
from phmstudio.fitting.parts.columns import DEFAULTS, HOURS_PER, INSPECTING, MONITORING, PLANNED, USUAL_DEFAULTS
from phmstudio.fitting.parts.components import (
    DEFAULT_SOURCE,
    changed,
    failure_modes,
    is_repairable,
    takes_life,
    updated,
)
from phmstudio.fitting.parts.currency import currency_of
from phmstudio.fitting.parts.defects import with_defects
from phmstudio.fitting.parts.modes import RATES_OF, RATIOS, REPEATED_MODES, Mode, Part, parts_of
from phmstudio.fitting.parts.monitors import Watch, monitoring_strategy, with_monitors
from phmstudio.fitting.parts.outline import ASSEMBLIES, QUANTITIES_PER, TOTALS, LeftOut, assemblies_among, counted_once
from phmstudio.fitting.parts.rows import (
    LIFE_COVERS,
    PRICE_COVERS,
    QUANTITY_COVERS,
    Row,
    read_rows,
    settle_intervals,
    settle_line_total,
)
from phmstudio.fitting.parts.systems import system_for, takes_a_system, with_system
from phmstudio.fitting.parts.tasks import ListedTasks, has_tasks, with_tasks
from phmstudio.fitting.parts.unread import NO_LIFE, require_lives, require_no_unread_columns
from phmstudio.model.checking.checks import MOST_COMPONENTS, number_problem
from phmstudio.model.data.number_text import counted
from phmstudio.model.data.paths import find, with_value
from phmstudio.model.editing import edits
from phmstudio.model.editing.fleet_edits import with_fleet
from phmstudio.model.editing.review_edits import with_placeholders, with_review_updated, without_placeholders
from phmstudio.model.editing.study_references import maps_by_component
from phmstudio.model.faults import Fault, first_few, input_error
from phmstudio.model.fields import specs
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.policies import Precursor
from phmstudio.model.inputs.spares import AsNeeded, Repairable
from phmstudio.model.project import Operations, Project, Simulation

PART_QUERIES = (
    *(TOTALS, ASSEMBLIES, QUANTITIES_PER, RATES_OF, RATIOS, REPEATED_MODES),
    *(LIFE_COVERS, PRICE_COVERS, QUANTITY_COVERS, NO_LIFE, OTHER_COLUMNS),
)
OPERATIONS = ("assets", "operating_hours_per_year", "life_years")
_NEEDED = ("price", "repair")
_NO_LIFE = "no MTBF or failure rate"
_POOL = ("turnaround", "repair_cost")
_SOCKET_HISTORIES, _FEWEST_SAMPLES = 100_000, 200  # a new fleet's first run should take seconds


@dataclass(frozen=True)
class Setting:
    """What a list does not say of the project around it."""

    operations: Mapping[str, Any] = field(default_factory=dict)  # by field; stating the assets makes a fleet
    monitor_all: bool = False
    defaults_for_all: bool = False  # the defaults that are given also go into components that are there already
    replace_lives: bool = False
    asks: bool = False  # it stops to ask for the assets and the planned work, where a script gets a note
    hours_per: Mapping[str, float] = field(default_factory=dict)  # by a unit that is counted, such as "starts"


@dataclass(frozen=True)
class ImportedParts:
    project: Project
    added: list[str]  # ids
    updated: list[str]  # those that the list names, changed or not
    unchanged: list[str]
    removed: int
    left_out: LeftOut
    notes: list[str]
    changes: list[Change]  # none for a new project
    mean_lives: dict[str, float]  # by id, of the components whose life is the list's

    @property
    def summary(self) -> str:
        counts = [f"{len(self.added):,} added", f"{len(self.updated) - len(self.unchanged):,} updated"]
        others = {"unchanged": len(self.unchanged), "removed": self.removed}
        counts += [f"{count:,} {word}" for word, count in others.items() if count]
        return f"Parts: {', '.join(counts)}. Rows left out: {sum(map(len, self.left_out.values())):,}."


def is_untouched(project: Project) -> bool:
    return project.components == edits.new_project().components


class _Names:
    """Hands out unused names, without counting up from 2 for each of thousands that are alike."""

    def __init__(self, joiner: str, taken: Collection[str] = ()) -> None:
        self._joiner, self._taken, self._last = joiner, set(map(name_key, taken)), Counter[str]()

    def unused(self, wanted: str) -> str:
        name, key = wanted, name_key(wanted)
        while name_key(name) in self._taken:
            self._last[key] += 1
            name = f"{wanted}{self._joiner}{self._last[key] + 1}"
        self._taken.add(name_key(name))
        return name


def _told_apart(parts: Sequence[Part], notes: list[str]) -> list[Part]:
    """Parts that share a name get as much of their groups as tells them apart."""
    forms = [
        (name, f"{name} ({subgroup or group})", f"{name} ({group}, {subgroup})") if group or subgroup else (name,) * 3
        for name, (group, subgroup) in ((part.name, part.rows[0].groups) for part in parts)
    ]
    counts = [Counter(name_key(form[level]) for form in forms) for level in range(3)]
    named, names, numbered = [], _Names(" "), []
    for part, form in zip(parts, forms, strict=True):
        level = next((level for level in range(3) if counts[level][name_key(form[level])] == 1), 2)
        name = names.unused(form[level])
        if name != form[level]:
            numbered.append(part.row)
        named.append(replace(part, name=name, fuller_names=form[level + 1 :]))
    notes += [f"Numbered, as their names came before: {rows_text(numbered)}."] if numbered else []
    return named


def _matched(
    project: Project, parts: Sequence[Part], defaults: Mapping[str, float], left_out: LeftOut
) -> list[tuple[Part, Component | None]]:
    by_name = {name_key(one.name): one for one in reversed(project.components)}
    found = []
    for part in parts:
        keys = (key for key in map(name_key, (part.name, *part.fuller_names)) if key in by_name)
        known = by_name.pop(next(keys, ""), None)
        if not part.numbers.get("quantity", 1):
            left_out.setdefault("a quantity of 0", []).append(part.row)
        elif not known and not part.modes and "mtbf" not in defaults:
            left_out.setdefault(_NO_LIFE, []).append(part.row)
        else:
            found.append((part, known))
    return found


def _require_few(rows: Sequence[Row]) -> None:
    """Counted before the search for totals and assemblies, which is slow on a list that could never be taken."""
    alive = [row for row in rows if row.name and row.has_life and row.numbers.get("quantity", 1)]
    count = len({name_key(row.name) if row.mode else row.number for row in alive})
    if count > 2 * MOST_COMPONENTS:  # up to half may yet prove to be assemblies
        raise input_error(f"a project may have at most {MOST_COMPONENTS:,} parts, and the list has {count:,}")


def _require_parts(columns: Columns, count: int) -> None:
    if count > MOST_COMPONENTS:
        raise input_error(f"a project may have at most {MOST_COMPONENTS:,} parts, and this would have {count:,}")
    if not count:
        rates = [at for at in columns.unused if {"rate", "fpmh", "λ"} & {*words_of(columns.table.headings[at]).split()}]
        if rates:
            raise question("rate_column", f'"{columns.table.headings[rates[0]]}" may hold the failure rate; choose it')
        message = "no row has a name and an MTBF or a failure rate; say which column holds the MTBF, or the rate"
        raise question("mtbf_column", message)


def _lacking(part: Part, known: Component | None) -> list[str]:
    """What a default must, or may, stand in for."""
    life = [] if part.modes else ["mtbf"]
    keys = [] if known else [*life, "quantity", *_NEEDED, "lead"]
    if is_repairable(part.numbers) and not (known and isinstance(known.spares, Repairable)):
        keys += _POOL
    return [key for key in keys if key not in part.numbers]


def _missing(columns: Columns, lacking: Mapping[str, list[int]], defaults: Mapping[str, float]) -> Iterator[Fault]:
    for key in (key for key in (*_NEEDED, *_POOL, "warning") if key in lacking and key not in defaults):
        message = f"give a default, as there is no {DEFAULTS[key].label.lower()} in {rows_text(lacking[key])}"
        if key == "turnaround":
            message += f'. If "{columns.heading("repair_cost")}" is not paid to a depot, choose it as the labour cost'
        yield Fault((f"default_{key}",), message)


def _unasked(new: Sequence[Part], given: Mapping[str, float], setting: Setting, starts_fleet: bool) -> Iterator[Fault]:
    def is_said(*keys: str) -> bool:
        return any(key in given or any(key in part.numbers for part in new) for key in keys)

    if starts_fleet and "assets" not in setting.operations:
        yield Fault(("assets",), "say how many share the spares")
    if starts_fleet and not is_said("downtime_cost"):
        yield Fault(("default_downtime_cost",), "say what an hour out of service costs after a failure, or 0")
    has_cost = given.get("downtime_cost") or any(part.numbers.get("downtime_cost") for part in new)
    if new and (starts_fleet or has_cost) and not is_said(*PLANNED):
        message = "say how planned work differs from a failure. If it costs the same, a warning saves little or nothing"
        yield Fault(("default_planned_downtime_cost",), message)


def _watch(part: Part, stated: Mapping[str, float], defaults: Mapping[str, float], monitor_all: bool) -> Watch | None:
    flags = [row.monitored for row in part.rows]
    is_listed = any(part.numbers.get(key) for key in MONITORING)
    if all(flag is False for flag in flags) or not (is_listed or any(flags) or monitor_all):
        return None
    known, usual = ({key: one[key] for key in MONITORING if key in one} for one in (stated, defaults))
    p_f_hours = min(row.numbers.get("p_f", math.inf) for row in part.rows)
    return Watch(known, usual, part.rate and 1 / part.rate, monitor_all or not is_listed, p_f_hours)


def _without(project: Project, others: set[str], notes: list[str]) -> Project:
    emptied = [
        one
        for one in project.strategies
        if one.policies and others >= {*one.policies, *one.spares, *one.task_changes}
        if not one.monitors
    ]
    named = {key for place in maps_by_component(project) for key in find(project, place)}
    for identifier in others & named:
        project = edits.remove(project, ("components", identifier))
    project = changed(project, components=tuple(one for one in project.components if one.id not in others))
    for strategy in (one for one in emptied if one.id != project.baseline_id):
        project = without_placeholders(edits.remove(project, ("strategies", strategy.id)), ("strategies", strategy.id))
        notes.append(f'The strategy "{strategy.name}" goes too, as it was only about parts that are removed.')
    return project


def _has_stated_fleet(project: Project, is_new: bool) -> bool:
    """Return whether the number of assets is the user's. A new project is a fleet of one until it is told otherwise."""
    return project.fleet is not None and not (is_new and project.operations.assets == 1)


def _as_fleet(project: Project, setting: Setting, is_new: bool, notes: list[str]) -> Project:
    if project.fleet and not is_new:
        return project
    assets = project.operations.assets
    if "assets" not in setting.operations and not _has_stated_fleet(project, is_new):
        notes.append(
            f"The project is taken as a fleet of {counted(assets, 'asset')}, which tasks, "
            "redundancy and shared spares need. Say how many assets there are, if that is wrong."
        )
        project = with_placeholders(project, [("operations", "assets")] if is_new else [])
    if is_new and project.simulation.samples == Simulation().samples:
        sockets = assets * sum(one.quantity for one in project.components)
        samples = min(max(round(_SOCKET_HISTORIES // sockets, -2), _FEWEST_SAMPLES), project.simulation.samples)
        project = with_value(project, ("simulation", "samples"), samples)
    return with_fleet(project, True)


def _with_part(
    project: Project, known: Component, part: Part, source: str, setting: Setting, notes: list[str]
) -> tuple[Project, Component]:
    """Gives a component that is there already the part's life, if it may have it."""
    if not part.modes:
        return project, known
    if not (setting.replace_lives or takes_life(known, part)):
        notes.append(f"{known.name} keeps its own failure modes, unless you choose to replace lives.")
        return project, known
    modes, old = failure_modes(part, source, known.failure_modes), known.failure_modes
    if len(old) > 1 and project.studies:  # a study names a mode by its position
        kept = tuple(mode for mode in old if mode.name in {one.name for one in modes})
        project = edits.with_items(project, ("components", known.id, "failure_modes"), kept)
    return project, changed(known, failure_modes=modes)


def _new_component(identifier: str, part: Part, source: str, defaults: Mapping[str, float]) -> Component:
    if part.modes:
        modes = failure_modes(part, source)
    else:
        stand_in = Mode("", 1 / defaults["mtbf"], part.rows[0].numbers.get("shape"))
        modes = (changed(failure_modes(replace(part, modes=(stand_in,)), source)[0], source=DEFAULT_SOURCE),)
    return Component(id=identifier, name=part.name, unit_cost=0, failure_modes=modes)


def _cautions(new: Sequence[Component], idle_stock: list[int]) -> Iterator[str]:
    if new and not any(one.unscheduled.downtime_cost_per_hour for one in new):
        yield "Downtime costs nothing on the new parts."
    if alike := sum(one.scheduled is None for one in new):
        yield f"Planned work is the same as a failure on {alike:,} of those added, so a warning saves little there."
    if idle_stock:
        yield f"The stock is not used, as there is no lead time or turnaround, in {rows_text(idle_stock)}."


def _require_enough(columns: Columns, listed: Mapping[str, Part], components: Mapping[str, Component]) -> None:
    if short := [
        part.row for key, part in listed.items() if (components[key].required or 0) > components[key].quantity
    ]:
        if "required" not in columns.of:
            raise input_error(
                f"the quantity in {rows_text(short)} is less than the project's number required; correct one"
            )
        message = f'"{columns.heading("required")}" is more than the quantity in {rows_text(short)}'
        raise question("required_column", f"{message}; correct it, or choose it as the quantity, or choose none")


def _stock_and_redundancy(listed: Mapping[str, Part], components: Mapping[str, Component]) -> Iterator[str]:
    stocked, redundant = (
        [components[key] for key, part in listed.items() if name in part.numbers] for name in ("stock", "required")
    )
    if owned := sum(one.owned_spares for one in stocked if not isinstance(one.spares, AsNeeded)):
        yield f"Spares that are owned already, and so are not bought again: {owned:,}."
    if chosen := [one.name for one in stocked if getattr(one.spares, "initial", one.owned_spares) != one.owned_spares]:
        yield f"The initial spares stay as you set them, and only those owned follow the list: {first_few(chosen, 5)}."
    if spare := [f"{one.name} ({one.required:,} of {one.quantity:,})" for one in redundant if one.required]:
        yield f"The asset needs only some of these to work: {first_few(spare, 5)}."


def import_parts(
    project: Project, columns: Columns, given: Mapping[str, float], *, only_these: bool, setting: Setting | None = None
) -> ImportedParts:
    """`given` are the defaults. With `only_these`, components that the list does not name are removed."""
    setting, before, is_new = setting or Setting(), project, only_these and is_untouched(project)
    settle_line_total(columns)
    settle_intervals(columns)
    columns.require_no_doubts()
    columns.require("name")
    numbers = [(f"default_{key}", one, DEFAULTS[key]) for key, one in given.items()]
    numbers += [(key, one, specs(Operations)[key]) for key, one in setting.operations.items() if key in OPERATIONS]
    numbers += [(hours_per_name(unit), one, HOURS_PER[unit]) for unit, one in setting.hours_per.items()]
    raise_if_any(Fault((name,), problem) for name, one, spec in numbers if (problem := number_problem(one, spec)))
    currency = currency_of(columns, project.economics.currency, may_change=is_new)
    defaults, notes, left_out = USUAL_DEFAULTS | dict(given), list[str](), LeftOut()
    assets = setting.operations.get("assets", project.operations.assets if _has_stated_fleet(project, is_new) else None)
    use = setting.operations.get("operating_hours_per_year", mean_input(project.operations, "operating_hours_per_year"))
    rows = read_rows(columns, assets, Pace(use, setting.hours_per))
    _require_few(rows)
    parts = _told_apart(counted_once(columns, parts_of(columns, rows), left_out), columns.table.notes)
    matched = _matched(project, parts, defaults, left_out)
    new = [part for part, known in matched if not known]
    _require_parts(columns, len(matched) if only_these or not matched else len(new) + len(project.components))
    require_no_unread_columns(columns)
    lifeless = set(left_out.get(_NO_LIFE, ())) - assemblies_among(columns, parts)
    require_lives(columns, [part for part in parts if part.row in lifeless])

    lacking: dict[str, list[int]] = {}
    components, identifiers = (
        {one.id: one for one in project.components},
        _Names("-", [one.id for one in project.components]),
    )
    added, named, watches, idle_stock, needs_fleet = [], [], {}, [], False
    lives: dict[str, float] = {}
    listed: dict[str, Part] = {}
    for part, known in matched:
        for key in _lacking(part, known):
            lacking.setdefault(key, []).append(part.row)
        usual = {key: one for key, one in (given if known else defaults).items() if key not in _POOL}
        stated = (usual if setting.defaults_for_all or not known else {}) | part.numbers
        stated |= {key: defaults[key] for key in _lacking(part, known) if key in _POOL and key in defaults}
        if known:
            project, component = _with_part(project, known, part, columns.table.source, setting, notes)
            named.append(known.id)
            if setting.defaults_for_all and "spares" in given:
                stated.setdefault("stock", given["spares"])
        else:
            added.append(identifiers.unused(edits.unused_id(part.name, ())))
            component = _new_component(added[-1], part, columns.table.source, defaults)
        components[component.id] = component = updated(
            component, stated, int(defaults["spares"]), part.numbers.get("stock")
        )
        listed[component.id] = part
        if not known or component.failure_modes is not known.failure_modes:
            lives[component.id] = 1 / part.rate if part.modes else defaults["mtbf"]
        is_stocked = not isinstance(component.spares, AsNeeded)
        if part.numbers.get("stock") and not is_stocked:
            idle_stock.append(part.row)
        needs_fleet |= isinstance(component.spares, Repairable) or (is_stocked and "stock" in part.numbers)
        needs_fleet |= has_tasks(part) or ("required" in part.numbers and component.required is not None)
        if watch := _watch(part, part.numbers | (stated if known else {}), defaults, setting.monitor_all):
            watches[component.id] = (part.row, watch)

    _require_enough(columns, listed, components)
    monitors = {key: watch for key, (_, watch) in watches.items()}
    if is_as_made := is_new and project.strategies == edits.new_project().strategies:  # nothing of the user's goes
        project = changed(project, strategies=project.strategies[:1])
    as_system = takes_a_system(project, monitors)
    strategy = None if as_system else monitoring_strategy(project, monitors)
    has_system = as_system and bool(system_for(project, monitors))
    for key, (row, watch) in watches.items():
        is_watched = has_system or (strategy and isinstance(strategy.policies.get(key), Precursor))
        if not (is_watched or watch.may_guess or "warning" in watch.stated):
            lacking.setdefault("warning", []).append(row)
    starts_fleet = is_new and (len(matched) > 1 or needs_fleet)
    raise_if_any(
        [*(_unasked(new, given, setting, starts_fleet) if setting.asks else ()), *_missing(columns, lacking, defaults)]
    )

    notes += [f"Left out, with {reason}: {len(rows):,} ({rows_text(rows)})." for reason, rows in left_out.items()]
    notes += [
        f"{DEFAULTS[key].label} is the default, {defaults[key]:,.12g}, in {rows_text(rows)}."
        for key, rows in lacking.items()
        if key in defaults
    ]
    if "shape" in columns.of and (unshaped := [mode.row for part in new for mode in part.modes if not mode.shape]):
        notes.append(f"Failures are taken as random, as there is no Weibull shape in {rows_text(sorted({*unshaped}))}.")
    notes += _cautions([components[key] for key in added], idle_stock)
    notes += _stock_and_redundancy(listed, components)
    has_defaults = any(USUAL_DEFAULTS.get(key) != one for key, one in given.items() if key not in INSPECTING)
    if named and not setting.defaults_for_all and has_defaults:
        notes.append("The defaults go into new parts only, unless you choose to apply them to all.")
    others = components.keys() - {*added, *named} if only_these else set()
    project = _without(changed(project, components=tuple(components.values())), others, [] if is_as_made else notes)
    if currency != project.economics.currency:
        project = with_value(project, ("economics", "currency"), currency)
        notes.append(f"The project takes the list's currency, {currency}.")
    for key, value in setting.operations.items():
        project = without_placeholders(with_value(project, ("operations", key), value), ("operations", key))
    if needs_fleet or "assets" in setting.operations:
        project = _as_fleet(project, setting, is_new, notes)
    project = with_review_updated(before, project)
    if monitors:
        project = (with_system if as_system else with_monitors)(project, monitors, notes)
    tasks = ListedTasks(listed, columns.of, given, setting.defaults_for_all)
    project = with_defects(with_tasks(project, tasks, notes), tasks, notes)
    changes = [] if is_new and not named else changes_between(before, project)
    is_first_monitor = strategy is None and not has_system
    touched = set(map(component_of, changes))
    unchanged = [key for key in named if key not in touched and not (is_first_monitor and key in monitors)]
    return ImportedParts(
        project, added, named, unchanged, 0 if is_new else len(others), left_out, notes, changes, lives
    )
