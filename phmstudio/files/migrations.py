"""This module brings a project file of any released version up to the present one.

A change that an older file would not survive needs a new version: append one step, and freeze files of the new version
beside those in `tests/files/frozen`. A new optional key needs neither.
"""

from collections.abc import Callable
from typing import Any

from phmstudio.model.data.plain_data import quoted
from phmstudio.model.faults import input_error


def _to_version_2(data: dict[str, Any]) -> dict[str, Any]:
    """Change nothing, as version 2 only adds keys. Its number keeps its files from a release with faulty rules."""
    return data


def _to_version_3(data: dict[str, Any]) -> dict[str, Any]:
    """Return the data as it is. Version 3 only adds keys, and a key that is left out keeps its meaning."""
    return data


# The first step takes version 1 to version 2, and so on. Each works on plain data, and may assume nothing about it.
STEPS: list[Callable[[dict[str, Any]], dict[str, Any]]] = [_to_version_2, _to_version_3]


def present_version() -> int:
    return len(STEPS) + 1


def migrated(data: dict[str, Any], version: Any) -> dict[str, Any]:
    """Return the data of a file of this version as the present version holds it."""
    if version is None:
        raise input_error(f"is missing; this release reads version {present_version()}", ("version",))
    if type(version) not in (int, float) or version < 1 or version % 1:
        raise input_error(f"must be a whole number from 1, not {quoted(version)}", ("version",))
    if version > present_version():
        message = f"the file is version {version}, but this release reads up to {present_version()}"
        raise input_error(f"{message}; use a newer PHM Studio", ("version",))
    for step in STEPS[int(version) - 1 :]:
        data = step(data)
    return data
