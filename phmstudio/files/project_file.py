"""Reading and writing `.phm` files."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from phmstudio.files import json_text
from phmstudio.files.atomic import write_atomically
from phmstudio.files.examples import PREFIX, example_content
from phmstudio.files.overrides import override
from phmstudio.model.checks import require_sound
from phmstudio.model.faults import refusal
from phmstudio.model.plain_data import from_data, quoted, to_data
from phmstudio.model.project import Project

FORMAT = "phmstudio"
FORMAT_VERSION = 1
LARGEST_FILE_BYTES = 64 * 2**20
_TOO_LARGE = f"a project file may be at most {LARGEST_FILE_BYTES // 2**20} MB, and this is larger"


def load(path: str | os.PathLike[str], *, overrides: Mapping[str, Any] | None = None) -> Project:
    """Reads a project file, or `example:NAME`. Raises ProjectError for anything wrong with it.

    `overrides` maps dotted paths to plain JSON values that replace the file's own.
    """
    project = load_draft(path, overrides)
    require_sound(project)
    return project


def load_draft(path: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None) -> Project:
    """Reads a project that has the right shape, even if its numbers need correcting."""
    data = _without_header(json_text.parse(json_text.decode(_content(os.fspath(path)))))
    for dotted, value in (overrides or {}).items():
        override(data, dotted, value)
    return from_data(data)


def _content(source: str) -> bytes:
    if source.startswith(PREFIX):
        return example_content(source.removeprefix(PREFIX))
    try:
        with Path(source).open("rb") as file:
            content = file.read(LARGEST_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise refusal(f"the file cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(content) > LARGEST_FILE_BYTES:
        raise refusal(_TOO_LARGE)
    return content


def _without_header(data: Any) -> dict[str, Any]:
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise refusal(f'must be "{FORMAT}"; this is not a PHM Studio project', ("format",))
    version = data.get("version")
    if version is None:
        raise refusal(f"is missing; this release reads version {FORMAT_VERSION}", ("version",))
    if type(version) not in (int, float) or version < 1 or version % 1:
        raise refusal(f"must be a whole number from 1, not {quoted(version)}", ("version",))
    if version > FORMAT_VERSION:
        message = (
            f"the file is version {version}, but this release reads up to {FORMAT_VERSION}; use a newer PHM Studio"
        )
        raise refusal(message, ("version",))
    return {key: value for key, value in data.items() if key not in ("format", "version")}


def save(project: Project, path: str | os.PathLike[str]) -> None:
    """Writes a project atomically. Raises OSError, and leaves any old file whole, if it cannot."""
    content = json_text.dump({"format": FORMAT, "version": FORMAT_VERSION, **to_data(project)}).encode()
    if len(content) > LARGEST_FILE_BYTES:
        raise OSError(_TOO_LARGE)
    write_atomically(Path(path), content)
