"""This module lists every input in few pages. What all parts share is said once, and the rest has a row for each."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from phmstudio.model.inputs.components import Component
from phmstudio.model.project import Project, Strategy
from phmstudio.present.formats import NOTHING
from phmstudio.present.studies.names import study_names
from phmstudio.present.table import Cell, Figure, Table
from phmstudio.reports.blocks import Block, Listing, Text
from phmstudio.reports.case import Case
from phmstudio.reports.inputs import PRINTED_DIGITS, Input, compact_inputs, with_distinct_names

NamedInputs: TypeAlias = tuple[str, list[Input]]
_LETTERS_ACROSS, _WIDEST_COLUMN = 118, 40
_APART = ("Notes", "Marking", "Parts", "Strategies", "Studies")


def _listing(inputs: Iterable[Input], first: str) -> Iterator[Block]:
    """Yield a line for each group. The inputs that are in no group go under `first`."""
    groups: dict[str, list[str]] = {}
    for one in inputs:
        words = one.with_unit if one.labels[-1] == "Kind" else f"{one.labels[-1]}: {one.with_unit}"
        groups.setdefault(" › ".join(one.labels[:-1]) or first, []).append(words)
    if groups:
        yield Listing([(name, "; ".join(words)) for name, words in groups.items()])


def _column(labels: tuple[str, ...], inputs: Sequence[Input | None]) -> tuple[str, list[Cell]]:
    """Return a heading and its cells. A unit that the whole column shares goes into the heading."""
    units = {one.unit for one in inputs if one and one.unit}
    unit = next(iter(units)) if len(units) == 1 else ""

    def cell(one: Input | None) -> Cell:
        if one is None:
            return NOTHING
        text = one.text if unit else one.with_unit
        return text if isinstance(one.value, str) else Figure(text, one.value)

    heading = ": ".join(label.removesuffix(" maintenance") for label in labels if label != "Policy")
    heading = "Policy" if heading == "Kind" else heading
    return (f"{heading} ({unit})" if unit else heading), list(map(cell, inputs))


def _letters(heading: str, cells: Sequence[Cell]) -> int:
    longest = max(len(cell if isinstance(cell, str) else cell.text) for cell in cells)
    return max(min(longest, _WIDEST_COLUMN), *map(len, heading.split())) + 2


def _by_row(rows: Sequence[NamedInputs], noun: str) -> Iterator[Block]:
    """Yield the inputs that are the same in every row, and then the others in tables that fit across a page."""
    keyed = [{one.labels: one for one in inputs} for _, inputs in rows]
    columns = {labels: [row.get(labels) for row in keyed] for labels in dict.fromkeys(k for row in keyed for k in row)}
    common = [first for first, *others in columns.values() if first and all(one == first for one in others)]
    if len(rows) > 1 and common:
        yield Text(f"The same for every {noun.lower()}:", "caption")
    yield from _listing(common, rows[0][0] if len(rows) == 1 else "General")
    names = [name for name, _ in rows]
    tables: list[list[tuple[str, list[Cell]]]] = []
    room = 0
    for labels in [labels for labels, inputs in columns.items() if inputs[0] not in common]:
        column = _column(labels, columns[labels])
        if (needed := _letters(*column)) > room:
            tables.append([])
            room = _LETTERS_ACROSS - _letters(noun, names)
        tables[-1].append(column)
        room -= needed
    for table in tables:
        lines = zip(names, *(cells for _, cells in table), strict=True)
        headings = [noun, *(heading for heading, _ in table)]
        yield Table(headings, [line for line in lines if set(line[1:]) != {NOTHING}])


def _modes(project: Project, part: Component) -> list[NamedInputs]:
    """Return the inputs of each failure mode, but for its source, which stands with the assumptions."""
    modes = ((mode.name, compact_inputs(project, mode)) for mode in part.failure_modes)
    return [(name, [one for one in inputs if one.labels != ("Source",)]) for name, inputs in modes]


def _parts(project: Project) -> Iterator[Block]:
    one_mode_each = all(len(part.failure_modes) == 1 for part in project.components)
    rows: list[NamedInputs] = []
    for part in project.components:
        own = [one for one in compact_inputs(project, part) if one.labels[0] not in ("Failure modes", "Tasks")]
        name, mode = _modes(project, part)[0]
        rows.append((part.name, [Input(("Failure mode",), name), *mode, *own] if one_mode_each else own))
    yield Text("Parts", "subheading")
    yield from _by_row(rows, "Part")
    if not one_mode_each:
        modes = [(f"{part.name} › {name}", mode) for part in project.components for name, mode in _modes(project, part)]
        yield Text("Failure modes", "subheading")
        yield from _by_row(modes, "Mode")
    if tasks := [
        (f"{part.name} › {one.name}", compact_inputs(project, one)) for part in project.components for one in part.tasks
    ]:
        yield Text("Tasks", "subheading")
        yield from _by_row(tasks, "Task")


def _strategy(project: Project, strategy: Strategy) -> Iterator[Block]:
    yield Text(f"Strategy: {strategy.name}", "subheading")
    own = compact_inputs(project, strategy.model_copy(update={"policies": {}, "spares": {}}))
    yield from _listing((one for one in own if one.labels[0] != "Policy"), "Whole strategy")
    rows = [
        (
            part.name,
            compact_inputs(project, strategy.policy_for(part), "Policy")
            + (compact_inputs(project, strategy.spares[part.id], "Spares") if part.id in strategy.spares else []),
        )
        for part in project.components
    ]
    if strategy.policies or strategy.spares or not strategy.monitors:
        yield from _by_row(rows, "Part")


def appendix(case: Case) -> Iterator[Block]:
    """Yield the appendix of inputs."""
    project = with_distinct_names(case.project)
    yield Text(f"Numbers are given to {PRINTED_DIGITS} significant digits. The workbook has them in full.", "note")
    yield Text("Project", "subheading")
    yield from _listing((one for one in compact_inputs(project, project) if one.labels[0] not in _APART), "General")
    yield from _parts(project)
    for strategy in project.strategies:
        yield from _strategy(project, strategy)
    if project.studies:
        yield Text("Studies", "subheading")
        inputs = (
            one for study in project.studies for one in compact_inputs(project, study, study_names(project)[study.id])
        )
        yield from _listing(inputs, "")
