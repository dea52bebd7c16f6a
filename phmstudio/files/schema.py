"""This module makes the JSON Schema of a project file from the model."""

import math
from typing import Any

from phmstudio.files.migrations import present_version
from phmstudio.files.project_file import FORMAT
from phmstudio.model.fields import Form, Node, Spec, specs
from phmstudio.model.project import Project

_DEFAULT_KINDS = ("unscheduled", "as_needed", "continuous", "improvement")  # of a group that names none
_SAYS_NOTHING = (("additionalProperties", True), ("propertyNames", {"minLength": 0}))


def _groups(base: type[Node]) -> dict[str, type[Node]]:
    return {base.__name__: base} | {name: one for kind in base.__subclasses__() for name, one in _groups(kind).items()}


def _simplified(part: Any) -> Any:
    """Drop pydantic's made-up titles, and the keywords that say nothing, which differ between its versions.

    `oneOf` becomes `anyOf`, since the keys `kind` and `dist` tell the branches apart.
    """
    if isinstance(part, list):
        return [_simplified(item) for item in part]
    if not isinstance(part, dict):
        return part
    return {
        key.replace("oneOf", "anyOf"): _simplified(item)
        for key, item in part.items()
        if key != "title" and (key, item) not in _SAYS_NOTHING
    }


def _describe(field: dict[str, Any], spec: Spec) -> None:
    unit = spec.unit.in_files
    field |= {"title": spec.label, "description": f"{spec.help} Unit: {unit}." if unit else spec.help}
    if spec.form in (Form.COUNT, Form.NUMBER, Form.VALUE, Form.ITEMISED):
        limits = {
            "exclusiveMinimum" if spec.limits.excludes_low else "minimum": spec.limits.low,
            "maximum": spec.limits.high,
        }
        field |= {key: limit for key, limit in limits.items() if math.isfinite(limit)}


def project_schema() -> dict[str, Any]:
    groups = _groups(Node)
    for group in groups.values():
        group.model_rebuild()  # older versions of pydantic cannot write a default whose group is not built yet
    schema = _simplified(Project.model_json_schema())
    for name, definition in {"Project": schema, **schema["$defs"]}.items():
        for key, spec in specs(groups[name]).items():
            _describe(definition["properties"][key], spec)
        for key in ("kind", "dist"):
            if (
                "const" in definition["properties"].get(key, {})
                and definition["properties"][key]["const"] not in _DEFAULT_KINDS
            ):
                definition["required"] = [key, *definition.get("required", [])]
    schema["properties"] = {
        "format": {"const": FORMAT},
        "version": {"enum": list(range(1, present_version() + 1))},
        **schema["properties"],
    }
    schema["required"] = ["format", "version", *schema["required"]]
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "PHM Studio project",
        **schema,
        "description": (
            "The shape of a .phm file. `phmstudio check` also judges what no schema can, such as references."
        ),
    }
