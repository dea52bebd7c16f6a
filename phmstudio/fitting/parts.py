"""A parts list as components. Importing it again updates them by name."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from phmstudio.files.tables.cells import question
from phmstudio.files.tables.meanings import Columns, ColumnUnit, Meaning
from phmstudio.files.tables.numbers import UNITS
from phmstudio.files.tables.table import refuse_any, rows_text
from phmstudio.model import edits
from phmstudio.model.checks import MOST_COMPONENTS, number_problem
from phmstudio.model.faults import Fault, ProjectError, refusal
from phmstudio.model.fields import POSITIVE, Form, Spec, Unit, specs
from phmstudio.model.number_text import signs_of
from phmstudio.model.paths import with_value
from phmstudio.model.project import HOURS_PER_DAY, HOURS_PER_YEAR, Component, FailureMode, Maintenance, Project
from phmstudio.model.spares import AsNeeded, Inventory
from phmstudio.model.values import Exponential, joint_factors_of

_H = f"(?:{UNITS['hours']})"
_MILLION, _THOUSAND = r"(?:millions?|mio|m|1e\+?0?6|10\^6|10⁶|1 ?000 ?000)", r"(?:thousands?|k|1 ?000s?|000s|1e3|10\^3)"
_FACTORS = {
    "minutes": 1 / 60,
    "hours": 1,
    "days": HOURS_PER_DAY,
    "weeks": 7 * HOURS_PER_DAY,
    "months": HOURS_PER_YEAR / 12,
    "years": HOURS_PER_YEAR,
}
_HOURS = {name: ColumnUnit(UNITS[name], factor) for name, factor in _FACTORS.items()}
_DAYS = {name: ColumnUnit(unit.pattern, unit.factor / HOURS_PER_DAY) for name, unit in _HOURS.items()}
_LIVES = {name: unit for name, unit in _HOURS.items() if name != "minutes"} | {
    "thousand-hours": ColumnUnit(f"(x ?)?{_THOUSAND} ?{_H}", 1e3),
    "million-hours": ColumnUnit(f"(x ?)?{_MILLION} ?{_H}", 1e6),
}
_RATES = {
    "per-hour": ColumnUnit(f"(1 )?per {_H}", 1),
    "per-thousand-hours": ColumnUnit(f"per {_THOUSAND} ?{_H}", 1e-3),
    "per-million-hours": ColumnUnit(f"fpmh|per {_MILLION} ?{_H}", 1e-6),
    "fit": ColumnUnit(rf"fits?|per (billion|1e\+?0?9|10\^9|10⁹|1 ?000 ?000 ?000) {_H}", 1e-9),
    "per-year": ColumnUnit(f"(1 )?per ({UNITS['years']})", 1 / HOURS_PER_YEAR),
}
_FILLER = "in|of|to|op|operating|flight|flying|mean|average|avg|predicted|observed|estimated|unit|part|time"
_OF_ALL = "total|extended|system|sum"  # of all of a part's sockets together
_LIFE_WORDS, _RATE_WORDS = "mtbf|mttf|mtbur|mtbr|time between failures?|mean life", "failure rate|fail rate|lambda|λ"
PART_MEANINGS = (
    Meaning("mtbf", "MTBF", (_LIFE_WORDS,), _OF_ALL, _LIVES, "hours", f"{_LIFE_WORDS}|{_FILLER}", vital=True),
    Meaning(
        "rate",
        "Failure rate",
        (f"{_RATE_WORDS}|fpmh|fits?|failures per",),
        _OF_ALL,
        _RATES,
        filler=f"{_RATE_WORDS}|failures|f|{_FILLER}",
    ),
    Meaning(
        "repair",
        "Repair time",
        ("mttr|(repair|replace|replacement) (time|hours|h)|time to (repair|replace)",),
        units=_HOURS,
        usual_unit="hours",
        filler=f"mttr|repair|replace|replacement|{_FILLER}",
    ),
    Meaning(
        "lead",
        "Lead time",
        ("lead|leadtime|delivery",),
        "date",
        _DAYS,
        "days",
        f"lead|leadtime|delivery|procurement|supplier|calendar|{_FILLER}",
    ),
    Meaning(
        "price", "Price", ("unit (price|cost)", "price|cost"), f"{_OF_ALL}|repair|downtime|cent(re|er)|code|account"
    ),
    Meaning(
        "quantity",
        "Quantity",
        ("quantity|qty|qpa|qpei", "^(count|installed|sockets)$|(#|no|number) (in|per|installed|fitted)"),
        "spares?|order|ordered|stock|hand|failures?|failed|removals?|removed",
    ),
    Meaning("subgroup", "Subgroup", ("^sub ?(group|system)$",)),
    Meaning("group", "Group", ("^(group|system|category)$",)),
    Meaning(
        "name",
        "Name",
        (
            "name|nomenclature",
            "^(sub ?assembly|component|lru|part|equipment|assembly)$",
            "description",
            "item|part|component",
        ),
        "vendor|supplier|manufacturer|maker|oem|owner|file|sheet",
        leads=True,
    ),
)
# What stands in for a missing column or an empty cell.
DEFAULTS = {
    "price": Spec("Price", "Of one unit.", Form.NUMBER, Unit.MONEY),
    "repair": Spec("Repair time", "Downtime to replace a unit.", Form.NUMBER, Unit.HOURS),
    "downtime_cost": Spec("Downtime cost", "What an hour out of service costs.", Form.NUMBER, Unit.MONEY_PER_HOUR),
    "quantity": specs(Component)["quantity"],
    "mtbf": Spec(
        "MTBF", "With none, such rows are left out.", Form.NUMBER, Unit.OPERATING_HOURS, POSITIVE, blank="leave out"
    ),
    "lead": Spec("Lead time", "With none, spares are bought as needed.", Form.NUMBER, Unit.DAYS, blank="no wait"),
    "spares": specs(Inventory)["initial"],
}
USUAL_DEFAULTS = {"quantity": 1.0, "spares": 1.0, "downtime_cost": 0.0}
_LISTED_SOURCE, _DEFAULT_SOURCE = "MTBF from ", "A default MTBF."
_NUMBERS = ("mtbf", "quantity", "price", "repair", "lead")


@dataclass(frozen=True)
class Part:
    row: int
    name: str
    fuller_names: tuple[str, ...]  # with its groups, as another list may have needed
    numbers: Mapping[str, float]  # only those that the row gives


@dataclass(frozen=True)
class ImportedParts:
    project: Project
    added: list[str]  # ids
    updated: list[str]
    removed: int
    left_out: dict[str, list[int]]  # rows, by reason
    notes: list[str]

    @property
    def summary(self) -> str:
        rows = sum(map(len, self.left_out.values()))
        removed = f", {self.removed:,} removed" * bool(self.removed)
        return (
            f"Components: {len(self.added):,} added, {len(self.updated):,} updated{removed}. Rows left out: {rows:,}."
        )


def _groups(columns: Columns) -> list[tuple[str, str]]:
    """A group's name is written once, and holds until the next."""
    found, group, subgroup = [], "", ""
    for new_group, new_subgroup in zip(columns.texts("group"), columns.texts("subgroup"), strict=True):
        group, subgroup = new_group or group, new_subgroup or (subgroup if new_group in ("", group) else "")
        found.append((group, subgroup))
    return found


def _row_numbers(columns: Columns, currency: str) -> list[dict[str, float]]:
    table, found = columns.table, {key: columns.numbers(key) for key in _NUMBERS}
    rates = columns.numbers("rate") if None in found["mtbf"] else [None] * len(table.rows)
    if "price" in columns.of:
        named = re.findall(r"[$€£¥₹₩]|\b(?:USD|EUR|GBP|CAD|AUD|CHF|JPY)\b", columns.heading("price").upper())
        for sign in {*table.written_beside(columns.of["price"], "currency"), *named} - {
            *signs_of(currency),
            "kr",
            "kr.",
            "zł",
        }:
            if sign[-1] not in signs_of(currency):
                raise refusal(f"the prices are in {sign}, but the project is in {currency}; nothing is converted")
        if re.search(r"(?i)\b(k|m|thousands?|millions?|000s?|k(usd|eur|gbp))\b", columns.heading("price")):
            raise refusal(f'"{columns.heading("price")}" seems to be in thousands or millions; give the prices in full')
    refuse_any(
        table.fault(at, columns.of[key], problem)
        for key, numbers in (found | {"rate": rates}).items()
        for at, number in enumerate(numbers)
        if number is not None and not (key == "quantity" and number == 0)
        if (
            problem := "must be a whole number"
            if key == "quantity" and number % 1
            else number_problem(number, DEFAULTS.get(key, DEFAULTS["repair"]))
        )
    )
    found["mtbf"] = [
        mtbf or (float(f"{min(1 / rate, 1e15):.12g}") if rate else None)
        for mtbf, rate in zip(found["mtbf"], rates, strict=True)
    ]
    return [
        {key: one for key, numbers in found.items() if (one := numbers[at]) is not None} for at in range(len(rates))
    ]


def _parts(columns: Columns, currency: str) -> list[Part]:
    """Parts that share a name get as much of their groups as tells them apart."""
    table, names = columns.table, columns.texts("name")
    forms = [
        (name, f"{name} ({subgroup or group})", f"{name} ({group}, {subgroup})")
        if name and (group or subgroup)
        else (name,) * 3
        for name, (group, subgroup) in zip(names, _groups(columns), strict=True)
    ]
    counts = [Counter(form[level].casefold() for form in forms) for level in range(3)]
    parts, taken, numbered = [], set[str](), []
    for row, form, numbers in zip(table.row_numbers, forms, _row_numbers(columns, currency), strict=True):
        level = next((level for level in range(3) if counts[level][form[level].casefold()] == 1), 2)
        name = form[level] and edits.unused(form[level], taken)
        numbered += [row] * (name != form[level])
        parts.append(Part(row, name, form[level + 1 :], numbers))
        taken.add(name)
    if numbered:
        table.notes.append(f"Numbered, as their names came before: {rows_text(numbered)}.")
    return parts


def _new_component(part: Part, identifier: str, numbers: Mapping[str, float], source: str) -> Component:
    mode = FailureMode(name="Random failure", time_to_failure=Exponential(mean=numbers["mtbf"]), source=source)
    work = Maintenance(downtime_cost_per_hour=numbers["downtime_cost"])
    return _updated(
        Component(id=identifier, name=part.name, unit_cost=0, failure_modes=(mode,), unscheduled=work), numbers, source
    )


def _has_plain_mtbf(component: Component) -> bool:
    """A life with a source of its own, such as a fit, is worth more than a line in a list."""
    if len(component.failure_modes) != 1 or not isinstance(
        (mode := component.failure_modes[0]).time_to_failure, Exponential
    ):
        return False
    listed = mode.source in ("", _DEFAULT_SOURCE) or mode.source.startswith(_LISTED_SOURCE)
    return listed and not joint_factors_of(mode.time_to_failure)


def _updated(component: Component, numbers: Mapping[str, float], source: str) -> Component:
    changes: dict[tuple[str, ...], Any] = {
        ("unit_cost",): numbers.get("price"),
        ("unscheduled", "replace_hours"): numbers.get("repair"),
    }
    if "quantity" in numbers:
        changes["quantity",] = int(numbers["quantity"])
    if "mtbf" in numbers and _has_plain_mtbf(component):
        changes["failure_modes", "0", "time_to_failure"] = Exponential(mean=numbers["mtbf"])
        changes["failure_modes", "0", "source"] = source
    if "lead" in numbers and not isinstance(component.spares, AsNeeded):
        changes["spares", "lead_time_days"] = numbers["lead"]
    elif numbers.get("lead"):
        stock = int(numbers["spares"])
        changes["spares",] = Inventory(
            initial=stock, reorder_at=stock - 1, order_quantity=1, lead_time_days=numbers["lead"]
        )
    for path, value in changes.items():
        component = component if value is None else with_value(component, path, value)
    return component


def import_parts(
    project: Project, columns: Columns, defaults: Mapping[str, float], *, only_these: bool
) -> ImportedParts:
    """Defaults go into new components only. With `only_these`, components that the list does not name are removed."""
    columns.require_no_doubts()
    columns.require("name")
    refuse_any(
        Fault((f"default_{key}",), problem)
        for key, one in defaults.items()
        if (problem := number_problem(one, DEFAULTS[key]))
    )
    defaults = USUAL_DEFAULTS | dict(defaults)
    components = {component.id: component for component in project.components}
    by_name = {component.name.casefold(): component.id for component in reversed(project.components)}
    added, updated, notes = [], [], []
    left_out: dict[str, list[int]] = {}
    defaulted: dict[str, list[int]] = {}
    for part in _parts(columns, project.economics.currency):
        known = next(
            (by_name.pop(name.casefold()) for name in (part.name, *part.fuller_names) if name.casefold() in by_name),
            None,
        )
        source, numbers = f"{_LISTED_SOURCE}{columns.table.source}, row {part.row}.", {**defaults, **part.numbers}
        reasons = {
            "no name": not part.name,
            "a total in place of a name": re.fullmatch(r"(?i)(sub ?|grand )?(totals?|sum):?( \(.*)?", part.name),
            "a quantity of 0": not numbers["quantity"],
            "no MTBF or failure rate": not known and "mtbf" not in numbers,
        }
        if reason := next((reason for reason, holds in reasons.items() if holds), ""):
            left_out.setdefault(reason, []).append(part.row)
        elif known:
            if "mtbf" in part.numbers and not _has_plain_mtbf(components[known]):
                notes.append(f"{part.name} keeps its own failure modes, which say more than an MTBF.")
            components[known] = _updated(components[known], {**part.numbers, "spares": defaults["spares"]}, source)
            updated.append(known)
        else:
            for key in _NUMBERS:
                if key not in part.numbers and (key in defaults or key != "lead"):
                    defaulted.setdefault(key, []).append(part.row)
            added.append(identifier := edits.fresh_id(part.name, components))
            components[identifier] = _new_component(
                part, identifier, numbers, source if "mtbf" in part.numbers else _DEFAULT_SOURCE
            )
        if len(components) > MOST_COMPONENTS:
            raise refusal(f"a project may have at most {MOST_COMPONENTS:,} components")
    if not added and not updated:
        raise question("mtbf_column", "no row has a name and an MTBF or a failure rate; say which column holds one")
    if needed := [key for key in defaulted if key not in defaults]:
        raise ProjectError(
            Fault(
                (f"default_{key}",),
                f"give a default, as there is no {DEFAULTS[key].label.lower()} in {rows_text(defaulted[key])}",
            )
            for key in needed
        )
    notes += [f"Left out, with {reason}: {len(rows):,} ({rows_text(rows)})." for reason, rows in left_out.items()]
    notes += [
        f"{DEFAULTS[key].label} is the default, {defaults[key]:,.12g}, in {rows_text(rows)}."
        for key, rows in defaulted.items()
    ]
    notes += ["Downtime costs nothing on the new components."] * bool(added and not defaults["downtime_cost"])
    project = with_value(project, ("components",), tuple(components.values()))
    others = components.keys() - {*added, *updated} if only_these else set()
    emptied = [one for one in project.strategies if one.policies and others >= {*one.policies, *one.spares}]
    for identifier in others:
        project = edits.remove(project, ("components", identifier))
    for strategy in (one for one in emptied if one.id != project.baseline_id):
        project = edits.remove(project, ("strategies", strategy.id))
        notes.append(f'The strategy "{strategy.name}" goes too, as it was only about components that are removed.')
    return ImportedParts(project, added, updated, len(others), left_out, notes)
