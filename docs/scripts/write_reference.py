"""This script writes docs/reference.md and the JSON Schema from the labels, units and help that the window shows."""

from collections.abc import Iterator
from pathlib import Path

from phmstudio.files.json_text import dump
from phmstudio.files.schema import project_schema
from phmstudio.model.data.plain_data import file_order
from phmstudio.model.fields import Form, Node, Spec, field_names, groups_in, specs
from phmstudio.model.inputs.components import Maintenance
from phmstudio.model.inputs.fleet import Fleet
from phmstudio.model.inputs.logs import LoggedRun, PredictionLog
from phmstudio.model.metrics import METRIC_SPECS
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import ComponentAllocation, InefficiencyParts, Range, Steps

PAGE = Path(__file__).resolve().parent.parent / "reference.md"
SCHEMA = PAGE.with_name("project.schema.json")
OPENING = """\
# Fields and metrics

Each input and result, with its key in the [project file](project-file.md) or in JSON. A share is a fraction in the file
and a percentage in the window. ★ marks a value: a number or a distribution.
`docs/scripts/write_reference.py` writes this page."""
_HEADINGS: dict[type[Node], str] = {
    Maintenance: "Work after a failure, and planned work",
    PredictionLog: "Prediction log",
    LoggedRun: "A logged run",
    Steps: "A study's range",
    Fleet: "Schedule, crews and sites",
    InefficiencyParts: "Inefficiency by cause",
    ComponentAllocation: "A part in an allocation",
}
# The label of a list is a plural, and a section describes one of its items.
_SINGULARS = {"Parts": "Part", "Failure modes": "Failure mode", "Strategies": "Strategy", "Studies": "Study"}


def _groups_in(owner: type[Node]) -> Iterator[tuple[type[Node], str]]:
    """Yield each group that a field holds, at any depth, with a heading made from that field's label."""
    for name, spec in specs(owner).items():
        groups = groups_in(owner.model_fields[name].annotation) if spec.form is Form.GROUP else []
        label = _SINGULARS.get(spec.label, spec.label)
        for group in groups:
            yield group, _HEADINGS.get(group) or (f"{label}: {group.title}" if group.title else label)
        for group in groups:
            yield from _groups_in(group)


def _default(group: type[Node], name: str, spec: Spec) -> str:
    field = group.model_fields[name]
    if field.is_required():
        return "must be given"
    if isinstance(field.default, bool | str):
        word = str(field.default).lower() if isinstance(field.default, bool) else field.default
        return f"`{word}`" if word else ""
    return f"{field.default:g}" if isinstance(field.default, int | float) else spec.blank


def _row(name: str, spec: Spec, *more: str) -> str:
    star = " ★" if spec.form in (Form.VALUE, Form.ITEMISED) else ""
    needs = f" Needs {spec.needs.value}." if spec.needs.value else ""
    choices = f" ({', '.join(f'`{word}`' for word, _ in spec.choices)})" if spec.choices else ""
    cells = [spec.label + star, f"`{name}`", spec.unit.text("currency"), *more, spec.help + choices + needs]
    return f"| {' | '.join(cells)} |"


def _section(title: str, group: type[Node]) -> str:
    described = specs(group)
    parts = [f"## {title}"]
    if "kind" in field_names(group):
        parts.append(f'`"kind": "{group.model_fields["kind"].default}"`. {group.__doc__}')
    names = [name for name, _ in file_order(group) if name in described]
    rows = [_row(name, described[name], _default(group, name, described[name])) for name in names]
    if rows:
        parts.append("\n".join(["| Field | Key | Unit | Default | Meaning |", "|---|---|---|---|---|", *rows]))
    return "\n\n".join(parts)


def page() -> str:
    metrics = [
        "| Metric | Key | Unit | Meaning |",
        "|---|---|---|---|",
        *(_row(*item) for item in METRIC_SPECS.items()),
    ]
    headings: dict[type[Node], str] = {Project: "Project"}
    headings.update(_groups_in(Project))
    del headings[Range]  # Steps has all of its fields
    sections = (_section(heading, group) for group, heading in headings.items())
    return "\n\n".join([OPENING, *sections, "## Metrics", "\n".join(metrics)]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
    SCHEMA.write_text(dump(project_schema()), encoding="utf-8")
