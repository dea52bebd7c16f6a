"""This module converts between a project and the plain lists and dictionaries of JSON."""

import hashlib
import json
import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from phmstudio.model.checking.checks import MOST_COMPONENTS, MOST_FAILURE_MODES, MOST_STRATEGIES
from phmstudio.model.faults import Fault, Place, ProjectError, nearest_word, suggestion
from phmstudio.model.fields import Node, UnknownKey
from phmstudio.model.inputs.policies import Monitor
from phmstudio.model.inputs.values import UNKNOWN
from phmstudio.model.project import Project

_TAGS = ("kind", "dist")
_MOST_ENTRIES = {"components": MOST_COMPONENTS, "strategies": MOST_STRATEGIES, "failure_modes": MOST_FAILURE_MODES}
_ALWAYS_OPENED = 20_000  # entries; a draft that is only somewhat over a limit must open, so that it can be corrected
_MOST_FAULTS = 1000
_BATCH = 5000
_EXPECTED = {
    "float_type": "a number",
    "int_type": "a whole number",
    "finite_number": "a finite number",
    "string_type": "text in quotes",
    "string_unicode": "valid Unicode text",
    "bool_type": "true or false",
    "tuple_type": "a list in [ ]",
    "dict_type": "an object in { }",
    "model_type": "an object in { }",
}


def from_data(data: Any) -> Project:
    """Return the project that the data describes, or raise ProjectError for its shape. Numbers are not judged here."""
    _require_few(data, ())
    if (sample := _first_entries(data, [_BATCH])) != data:
        _validated(sample)  # a long file that is wrong throughout is refused for its first faults
    project = _validated(data)
    # Paths go by id, so nothing can be edited or even named until the ids are sound.
    faults = [fault for key in ("components", "strategies", "studies") for fault in _id_faults(project, key)]
    faults += _id_faults(project.operations, "groups", ("operations",))
    faults += _id_faults(project.operations, "visits", ("operations",))
    faults += [fault for one in project.components for fault in _id_faults(one, "tasks", ("components", one.id))]
    faults += [fault for one in project.strategies for fault in _id_faults(one, "monitors", ("strategies", one.id))]
    faults += _id_faults(project.fleet, "sites", ("fleet",)) if project.fleet else []
    if faults:
        raise ProjectError(faults)
    return project


def _validated(data: Any) -> Project:
    try:
        return Project.model_validate(data)
    except ValidationError as error:
        raise ProjectError(_shape_faults(data, error.errors(include_url=False)[:_MOST_FAULTS])) from None


def _require_few(data: Any, place: Place) -> None:
    """Refuse a list that is far too long, as describing the faults of each entry takes minutes and gigabytes."""
    for key, most in _MOST_ENTRIES.items() if isinstance(data, dict) else ():
        if isinstance(entries := data.get(key), list):
            if len(entries) > _ALWAYS_OPENED:
                raise ProjectError([Fault((*place, key), f"must hold at most {most:,}, not {len(entries):,}")])
            for position, entry in enumerate(entries):
                _require_few(entry, (*place, key, str(position)))


def _first_entries(data: Any, room: list[int]) -> Any:
    """Return the data, with its lists cut to one entry once `room` has been used up."""
    if isinstance(data, dict):
        return {key: _first_entries(item, room) for key, item in data.items()}
    if not isinstance(data, list) or all(type(item) in (int, float) for item in data[:1]):
        return data
    kept = []
    for item in data:
        room[0] -= 1
        kept.append(_first_entries(item, room))
        if room[0] <= 0:
            break
    return kept


def id_problem(identifier: str) -> str | None:
    """Return why the text cannot be an id, or None if it can."""
    if not identifier or identifier != identifier.strip() or re.search(r"[.=*\x00-\x1f]", identifier):
        return 'must not be empty, start or end with a space, or hold ".", "=" or "*"'
    return None


def _id_faults(holder: Node, key: str, place: Place = ()) -> Iterator[Fault]:
    seen: set[str] = set()
    for position, item in enumerate(getattr(holder, key)):
        problem = f'"{item.id}" is used twice; ids must differ' if item.id in seen else id_problem(item.id)
        if problem:
            yield Fault((*place, key, str(position), "id"), problem)
        seen.add(item.id)
    if not seen and key in ("components", "strategies"):
        yield Fault((key,), "must hold at least one entry")


def _place(data: Any, location: tuple[int | str, ...]) -> Place:
    steps = []
    for step in location:
        if isinstance(step, str) and step.startswith("\0"):
            continue
        if isinstance(data, list) and isinstance(step, int):
            data = data[step] if step < len(data) else None  # a fault may be that the list is too short
            identifier = data.get("id") if isinstance(data, dict) else None
            steps.append(identifier if isinstance(identifier, str) and not id_problem(identifier) else str(step))
        else:
            data = data.get(step) if isinstance(data, dict) else None
            steps.append(str(step))
    return tuple(steps)


def _shape_faults(data: Any, errors: list[ErrorDetails]) -> list[Fault]:
    faults = []
    misspelt: set[Place] = set()
    for error in errors:
        place, given = _place(data, error["loc"]), error["input"]
        if isinstance(given, UnknownKey):
            faults.append(Fault(place, f"unknown key; {suggestion(place[-1], given.known)}"))
            misspelt.add((*place[:-1], nearest_word(place[-1], given.known) or ""))
        elif error["type"] == "union_tag_invalid":
            faults.append(_unknown_kind(place, error))
        else:
            faults.append(Fault(place, _message(error)))
    return [fault for fault in faults if not (fault.place in misspelt and fault.message == "is missing")]


def _unknown_kind(place: Place, error: ErrorDetails) -> Fault:
    key = error["ctx"]["tag"].split("\0")[1]
    known = re.findall(f"\0{key}\0(\\w+)\0", error["ctx"]["expected_tags"].replace("\\x00", "\0"))
    if not isinstance(error["input"], dict):
        return Fault(place, f"must be {_EXPECTED['dict_type']}, not {quoted(error['input'])}")
    if key not in error["input"]:
        return Fault((*place, key), f"is missing; the choices are {', '.join(known)}")
    given = error["input"][key]
    return Fault((*place, key), f"{quoted(given)} is unknown; {suggestion(str(given), known)}")


def _message(error: ErrorDetails) -> str:
    if error["type"] == "missing":
        return "is missing"
    if error["type"] == "literal_error":
        expected = error["ctx"]["expected"].replace("'", '"')
    elif (expected := _EXPECTED.get(error["type"])) is None:
        return error["msg"]
    return f"must be {expected}, not {quoted(error['input'])}"


def quoted(given: Any) -> str:
    """Return a short form of what a file holds, to show in a message."""
    if isinstance(given, dict | list):
        return "a list" if isinstance(given, list) else "an object"
    text = json.dumps(given, ensure_ascii=False, default=str).encode(errors="backslashreplace").decode()
    return text if len(text) <= 40 else text[:39] + "…"


@cache
def file_order(group: type[Node]) -> list[tuple[str, Any]]:
    """Return each key with its default, in the order of a file: a monitor's own fields before those it inherits."""
    inherited = Monitor.model_fields if issubclass(group, Monitor) else {}
    return sorted(
        ((name, field.default) for name, field in group.model_fields.items()), key=lambda x: x[0] in inherited
    )


def to_data(value: Any, *, defaults: bool = True) -> Any:
    """Return plain data with keys in a stable order, optionally without the fields that are at their defaults."""
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 2**53 else value
    if isinstance(value, Node):
        return {
            name: to_data(item, defaults=defaults)
            for name, default in file_order(type(value))
            if (item := getattr(value, name)) is not None
            and ((defaults and name != UNKNOWN) or name in _TAGS or item != default)
        }
    if isinstance(value, dict):
        return {key: to_data(item, defaults=defaults) for key, item in value.items()}
    if isinstance(value, tuple):
        return [to_data(item, defaults=defaults) for item in value]
    return value


def input_hash(project: Project) -> str:
    """Return the SHA-256 of the inputs. Defaults are left out, so a field added in a later release changes no hash."""
    text = json.dumps(to_data(project.without_review(), defaults=False), sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()
