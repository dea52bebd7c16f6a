"""This module lets a script edit and save a project, and compare two results."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from phmstudio.engine.results.result import RunResult
from phmstudio.files import project_file
from phmstudio.files.examples import EXAMPLE_PREFIX
from phmstudio.files.overrides import overridden
from phmstudio.model.checking.checks import require_valid
from phmstudio.model.data.plain_data import to_data
from phmstudio.model.faults import input_error
from phmstudio.model.fields import Node
from phmstudio.model.project import Project
from phmstudio.present.changes import Comparison


def plain_value(value: Any) -> Any:
    """Return a value as JSON would hold it. Scripts often have NumPy's numbers, or a part of another project."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: plain_value(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain_value(item) for item in value]
    return to_data(value) if isinstance(value, Node) else value


def edit(project: Project, changes: Mapping[str, Any]) -> Project:
    """Return a copy with a new value at each dotted path. Raise ProjectError if the copy has a fault."""
    changed = overridden(to_data(project), {dotted: plain_value(value) for dotted, value in changes.items()})
    require_valid(changed)
    return changed


def save(project: Project, path: str | os.PathLike[str]) -> None:
    """Write a project file. Raise OSError, and leave any old file whole, if it cannot be written."""
    if not isinstance(project, Project):  # or it would replace the file with one that cannot be opened
        raise TypeError(f"save takes a Project, not {type(project).__name__}")
    if os.fspath(path).startswith(EXAMPLE_PREFIX):
        raise input_error("an example cannot be changed; give the name of a file", ("path",))
    project_file.save(project, path)


def compare(before: RunResult, after: RunResult) -> Comparison:
    """Return which inputs differ between two results of `simulate`, and how far each figure moved."""
    if not (isinstance(before, RunResult) and isinstance(after, RunResult)):
        raise TypeError("compare takes two results; call simulate on each project first")
    return Comparison(before, after)
