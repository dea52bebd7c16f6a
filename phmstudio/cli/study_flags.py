"""This module makes a study's flags from its fields, and reads them back as a study.

The key `warning_hours` gives `--warning-hours`, unless its `Spec` names another flag. A nested group gives a flag for
each of its fields. A flag that is left out takes its field's default, or the one in `study_defaults`.
"""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, get_origin

from phmstudio.cli.study_defaults import DEFAULTS_IN_WORDS, StudyData, with_defaults
from phmstudio.files import json_text
from phmstudio.model.data.plain_data import from_data, to_data
from phmstudio.model.faults import Fault, Place, ProjectError, input_error
from phmstudio.model.fields import Form, Node, Spec, groups_in, specs
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import BaseStudy, Range, Require, Steps, Study, kind_of
from phmstudio.studies.common.defaults import default_range

_MOST_RANGES = 20
_AS_JSON = (Form.VALUE, Form.ITEMISED)
_ARGPARSE_SETTINGS: dict[Form, dict[str, Any]] = {
    Form.FLAG: {"action": BooleanOptionalAction},
    Form.COUNT: {"type": int, "metavar": "N"},
    Form.NUMBER: {"type": float, "metavar": "X"},
    Form.NUMBERS: {"type": float, "nargs": "+", "metavar": "X"},
    Form.STRATEGY: {"metavar": "ID"},
    Form.METRIC: {"metavar": "METRIC"},
    Form.INPUT: {"metavar": "PATH"},
    Form.INPUTS: {"action": "append", "metavar": "PATH"},
    **{form: {"metavar": "X"} for form in _AS_JSON},
}


def hyphenated(key: str) -> str:
    return key.replace("_", "-")


@dataclass(frozen=True)
class _StudyField:
    """A flag sets this field of a study, or of the group that the study holds under `parent`."""

    group: type[Node]
    key: str
    parent: "_StudyField | None" = None

    @property
    def spec(self) -> Spec:
        return specs(self.group)[self.key]

    @property
    def flags(self) -> list[str]:
        return self.spec.flag.split() or [f"--{hyphenated(self.key)}"]

    @property
    def place(self) -> Place:
        return (self.parent.key, self.key) if self.parent else (self.key,)

    @property
    def nested_groups(self) -> list[type[Node]]:
        return groups_in(self.group.model_fields[self.key].annotation) if self.spec.form is Form.GROUP else []

    @property
    def is_range(self) -> bool:
        return any(issubclass(group, Range) for group in self.nested_groups)

    @property
    def is_by_component(self) -> bool:
        return self.parent is not None and self.parent.is_a(dict)

    def is_a(self, container: type) -> bool:
        return get_origin(self.group.model_fields[self.key].annotation) is container


def _fields(kind: type[Study]) -> Iterator[_StudyField]:
    for field in (_StudyField(kind, key) for key in specs(kind) if key not in specs(BaseStudy)):
        if field.nested_groups and not field.is_range:
            yield from (_StudyField(group, key, field) for group in field.nested_groups for key in specs(group))
        else:
            yield field


def _fields_by_flag(kind: type[Study]) -> dict[str, list[_StudyField]]:
    """Return the fields that each flag sets. Fields that share a flag take its values in order."""
    by_flag: dict[str, list[_StudyField]] = {}
    for field in _fields(kind):
        by_flag.setdefault(field.flags[0], []).append(field)
    return by_flag


def _help(field: _StudyField, default_in_words: str = "") -> str:
    spec, default = field.spec, field.group.model_fields[field.key].default
    unit = spec.unit.in_files
    label = f"{field.parent.spec.label}: {spec.label}" if field.parent else spec.label
    text = f"{label} ({unit}). {spec.help}" if unit not in ("", label.lower()) else f"{label}. {spec.help}"
    if spec.form in _AS_JSON:
        text += " Give a number, or a distribution as JSON."
    if type(default) in (int, float, str) and not default_in_words:
        default_in_words = hyphenated(default) if spec.choices else str(to_data(default))
    if words := default_in_words or spec.blank:
        text += f" Default: {words}."
    return text.replace("%", "%%")


def add_flags(parser: ArgumentParser, kind: type[Study]) -> None:
    """Add the flags of one kind of study. Each keeps its value under its own name, dashes included."""
    defaults_in_words = DEFAULTS_IN_WORDS.get(kind, {})
    for flag, fields in _fields_by_flag(kind).items():
        field, default = fields[0], defaults_in_words.get(flag, "")
        is_required = field.group.model_fields[field.key].is_required() and not (field.parent or default)
        add = partial(parser.add_argument, *field.flags, dest=flag, required=is_required, help=_help(field, default))
        ends: dict[str, Any] = {"nargs": 2, "type": float, "metavar": ("LOW", "HIGH")}
        if field.is_range and flag == "--vary":
            repeats = "; may repeat" if len(fields) > 1 or field.is_a(tuple) else ""
            add(action="append", metavar="PATH", help=f"An input to vary{repeats}. {field.spec.help}")
            parser.add_argument("--range", dest="--range", action="append", help="One for each --vary.", **ends)
        elif field.is_range:
            add(nargs=3, metavar=("PATH", "LOW", "HIGH"))
        elif flag == "--range":
            add(help="Where to look. Default: automatic.", **ends)
        elif field.is_by_component:
            add(action="append", metavar="ID=X")
        elif field.spec.choices:
            add(choices=[hyphenated(word) for word, _ in field.spec.choices])
        else:
            add(**_ARGPARSE_SETTINGS.get(field.spec.form, {"metavar": "TEXT"}))
        for key in _step_keys(field):
            step = _StudyField(Steps, key)
            text = _help(step, defaults_in_words.get(f"--{key}", ""))
            parser.add_argument(f"--{key}", dest=f"--{key}", help=text, **_ARGPARSE_SETTINGS[step.spec.form])
    if kind is Require:
        parser.add_argument("--component", metavar="ID", help="Whose time to failure, if there are several.")


def _step_keys(field: _StudyField) -> tuple[str, ...]:
    """Return the keys of `Steps` that have flags. A flag that needs a range's ends has no use for listed values."""
    if Steps not in field.nested_groups:
        return ()
    return ("points", "values") if field.flags[0] == "--vary" else ("points",)


def study_from(kind: type[Study], project: Project, arguments: Namespace) -> Study:
    """Return the study that the flags describe. Raise ProjectError if it has the wrong shape."""
    data: StudyData = {"kind": kind_of(kind)}
    for flag, fields in _fields_by_flag(kind).items():
        field, given = fields[0], vars(arguments)[flag]
        if field.is_range:
            data |= _ranges(fields, project, vars(arguments))
        elif given is None:
            continue
        elif flag == "--range":
            data |= {end.key: number for end, number in zip(fields, given, strict=True)}
        elif field.is_by_component:
            for component, _, number in (entry.partition("=") for entry in given):
                values = data.setdefault(field.place[0], {}).setdefault(component, {})
                values[field.key] = _json_value(number, f"{flag} {component}")
        elif field.parent:
            _nested_data(data, field)[field.key] = _value(field, given)
        else:
            data[field.key] = _value(field, given)
    (study,) = from_data(to_data(project) | {"studies": [with_defaults(kind, data, project, arguments)]}).studies
    return study


def _nested_data(data: StudyData, field: _StudyField) -> StudyData:
    """Return the data of the group that holds a field. Where the group has several kinds, the flag chooses one."""
    nested: StudyData = data.setdefault(field.place[0], {})
    if (kind := field.group.model_fields.get("kind")) and nested.setdefault("kind", kind.default) != kind.default:
        raise input_error(f"give only one {field.place[0]}", (field.flags[0],))
    return nested


def _value(field: _StudyField, given: Any) -> Any:
    if field.spec.choices:
        return next(word for word, _ in field.spec.choices if hyphenated(word) == given)
    return _json_value(given, field.flags[0]) if field.spec.form in _AS_JSON else given


def _json_value(text: str, flag: str) -> Any:
    try:
        return json_text.parse(text)
    except ProjectError:
        try:
            return float(text)  # such as .95, which is not JSON
        except ValueError:
            raise input_error(f'"{text}" is not a number or JSON', (flag,)) from None


def _ranges(fields: list[_StudyField], project: Project, given: dict[str, Any]) -> StudyData:
    """Return the data of the ranges that share one flag. `--points` applies to all, and `--values` to the first."""
    field, flag = fields[0], fields[0].flags[0]
    if flag == "--vary":
        paths, ends = given[flag] or [], given["--range"] or []
        most = _MOST_RANGES if field.is_a(tuple) else len(fields)
        if len(paths) > most or len(ends) not in (0, len(paths)):
            raise input_error(f"give at most {most}, and either one --range for each or none", (flag,))
        ranges = [dict(default_range(project, path)) for path in paths]
        for one, (low, high) in zip(ranges, ends, strict=False):
            one |= {"low": low, "high": high}
    elif given[flag]:
        path, low, high = given[flag]
        ranges = [{"path": path, "low": _json_value(low, flag), "high": _json_value(high, flag)}]
    else:
        return {}
    for key in _step_keys(field):
        if given[f"--{key}"] is not None:
            for one in ranges if key == "points" else ranges[:1]:
                one[key] = given[f"--{key}"]
    if field.is_a(tuple):
        return {field.key: ranges}
    return {field.key: one for field, one in zip(fields, ranges, strict=False)}


def with_flag_as_place(kind: type[Study], arguments: Namespace, fault: Fault) -> Fault:
    """Return a fault in a study with the flag to correct as its place. Any other fault is returned as it is."""
    if fault.place[:1] != ("studies",) or len(fault.place) < 3:
        return fault
    key, *rest = fault.place[2:]
    fields = [field for field in _fields(kind) if field.place[0] == key]
    if not fields:
        return fault
    # A fault in a whole group is laid on the first of its flags that was given.
    fields.sort(key=lambda field: (field.key not in rest[-1:], vars(arguments)[field.flags[0]] is None))
    field, flag = fields[0], fields[0].flags[0]
    if field.is_range:
        if step := next((step for step in _step_keys(field) if step in rest), None):
            flag = f"--{step}"
        elif flag == "--vary" and "path" not in rest:
            flag = "--range"
    elif field.is_by_component:
        flag = " ".join([flag, *rest[:1]])
    elif field.spec.form in _AS_JSON:
        flag = " ".join([flag, *rest])
    return Fault((flag,), fault.message)
