"""This module reads and writes `.phm` files."""

import hashlib
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from phmstudio.files import json_text
from phmstudio.files.answers import parse_project
from phmstudio.files.atomic import write_atomically
from phmstudio.files.examples import EXAMPLE_PREFIX, example_content
from phmstudio.files.migrations import migrated, present_version
from phmstudio.files.overrides import overridden
from phmstudio.model.checking.checks import require_valid
from phmstudio.model.data.plain_data import to_data
from phmstudio.model.faults import ProjectError, input_error
from phmstudio.model.project import Project

FORMAT = "phmstudio"
LARGEST_FILE_BYTES = 64 * 2**20
_TOO_LARGE = f"a project file may be at most {LARGEST_FILE_BYTES // 2**20} MB, and this is larger"


def load(path: str | os.PathLike[str], *, overrides: Mapping[str, Any] | None = None) -> Project:
    """Read a project file, or `example:NAME`. Raise ProjectError for anything wrong with it.

    `overrides` maps dotted paths to plain JSON values that replace the file's own.
    """
    project = load_draft(path, overrides)
    require_valid(project)
    return project


def load_draft(path: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None) -> Project:
    """Read a project that has the right shape, even if its numbers need correcting."""
    data = _without_header(parse_project(json_text.decode(_content(os.fspath(path)))))
    return overridden(data, overrides or {})


def _content(source: str) -> bytes:
    if source.startswith(EXAMPLE_PREFIX):
        return example_content(source.removeprefix(EXAMPLE_PREFIX))
    if len(content := first_bytes(source, LARGEST_FILE_BYTES + 1)) > LARGEST_FILE_BYTES:
        raise input_error(_TOO_LARGE)
    return content


def first_bytes(path: str | Path, most: int) -> bytes:
    """Return the start of a file, so that a huge one is never read whole. Raise ProjectError if it cannot be read."""
    try:
        with Path(path).open("rb") as file:
            return file.read(most)
    except (OSError, ValueError) as error:
        raise input_error(f"the file cannot be read: {getattr(error, 'strerror', None) or error}") from None


def _without_header(data: Any) -> dict[str, Any]:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise input_error(f'must be "{FORMAT}"; this is not a PHM Studio project', ("format",))
    return migrated(
        {key: value for key, value in data.items() if key not in ("format", "version")}, data.get("version")
    )


def file_content(project: Project) -> bytes:
    """Return the bytes of a project's file. Raise OSError if it would be too large to open again."""
    content = json_text.dump({"format": FORMAT, "version": present_version(), **to_data(project)}).encode()
    if len(content) > LARGEST_FILE_BYTES:
        raise OSError(_TOO_LARGE)
    return content


def save(project: Project, path: str | os.PathLike[str]) -> str:
    """Write a project and return its fingerprint. Raise OSError, and leave any old file whole, on failure."""
    write_atomically(Path(path), content := file_content(project), backup=True)
    return hashlib.sha256(content).hexdigest()


def fingerprint(path: Path) -> str:
    """Return a hash of a file, or "" if it cannot be read. Dates would not do, as the clocks of shares drift."""
    try:
        return hashlib.sha256(_content(str(path))).hexdigest()
    except ProjectError:
        return ""
