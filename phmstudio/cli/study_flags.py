"""A study's flags, made from its fields: `warning_hours` becomes `--warning-hours`."""

import argparse
from typing import Any

from phmstudio.files import json_text
from phmstudio.model.data.plain_data import to_data
from phmstudio.model.faults import Fault, ProjectError, refusal
from phmstudio.model.fields import Form, Spec, specs
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import Question, Study
from phmstudio.studies.running import new_study

_AS_JSON = (Form.VALUE, Form.ITEMISED, Form.GROUP)
_READING: dict[Form, dict[str, Any]] = {
    Form.FLAG: {"action": argparse.BooleanOptionalAction},
    Form.COUNT: {"type": int, "metavar": "N"},
    Form.NUMBER: {"type": float, "metavar": "X"},
    Form.NUMBERS: {"type": float, "nargs": "+", "metavar": "X"},
    Form.STRATEGY: {"metavar": "ID"},
    Form.METRIC: {"metavar": "METRIC"},
    Form.INPUT: {"metavar": "PATH"},
    Form.INPUTS: {"action": "append", "metavar": "PATH"},
    **{form: {"metavar": "JSON"} for form in _AS_JSON},
}


def hyphenated(key: str) -> str:
    return key.replace("_", "-")


def json_value(text: str, flag: str) -> Any:
    try:
        return json_text.parse(text)
    except ProjectError:
        try:
            return float(text)  # such as .95, which is not JSON
        except ValueError:
            raise refusal(f'"{text}" is not a number or JSON', (flag,)) from None


def _own_fields(kind: type[Study]) -> dict[str, Spec]:
    return {name: spec for name, spec in specs(kind).items() if name not in specs(Question)}


def add_flags(parser: argparse.ArgumentParser, kind: type[Study]) -> None:
    for name, spec in _own_fields(kind).items():
        unit = "a fraction" if spec.unit.is_share else spec.unit.text("currency")
        meaning = f"{spec.label}{f' ({unit})' if unit else ''}. {spec.help}".replace("%", "%%")
        reading = _READING.get(spec.form, {"metavar": "TEXT"})
        if spec.choices:
            reading = {"choices": [hyphenated(word) for word, _ in spec.choices]}
        parser.add_argument(f"--{hyphenated(name)}", dest=f"study_{name}", help=meaning, **reading)


def definition_from(kind: type[Study], project: Project, arguments: argparse.Namespace) -> dict[str, Any]:
    """The study as a project file holds it. A flag that is left out takes the value that the window starts with."""
    definition: dict[str, Any] = to_data(new_study(project, kind))
    for name, spec in _own_fields(kind).items():
        if (given := getattr(arguments, f"study_{name}")) is None:
            continue
        if spec.form in _AS_JSON:
            given = json_value(given, f"--{hyphenated(name)}")
        elif spec.choices:
            given = next(word for word, _ in spec.choices if hyphenated(word) == given)
        definition[name] = given
    return definition


def by_field_flag(fault: Fault) -> Fault:
    """Blames the flag, for a fault in the study."""
    if fault.place[:1] != ("studies",) or len(fault.place) < 3:
        return fault
    return Fault((f"--{hyphenated(fault.place[2])}", *fault.place[3:]), fault.message)
