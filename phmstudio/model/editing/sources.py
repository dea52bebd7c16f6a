"""This module records where inputs came from, and tells whether an input is still what its source gave."""

import hashlib
import json
from collections.abc import Iterable
from typing import Any

from phmstudio.model.data.paths import find
from phmstudio.model.data.plain_data import to_data
from phmstudio.model.editing.review_edits import review_of, with_review
from phmstudio.model.faults import Place
from phmstudio.model.inputs.review import SavedFit, Source
from phmstudio.model.inputs.values import JOINT_FACTORS, joint_factors_of
from phmstudio.model.project import Project

CHANGED_SOURCE_NOTE = "Changed since this source was given:"


def _fingerprint(value: Any) -> str:
    """Return a short hash of a value. A fit has the same one whether or not its uncertainty is carried."""
    bare = value.model_copy(update={JOINT_FACTORS: None}) if joint_factors_of(value) else value
    return hashlib.sha256(json.dumps(to_data(bare, defaults=False), sort_keys=True).encode()).hexdigest()[:16]


def sources_of(project: Project) -> dict[Place, Source]:
    """Return the sources, by the place of the input that each is for."""
    return {tuple(one.path.split(".")): one for one in review_of(project).sources}


def is_current(project: Project, source: Source) -> bool:
    """Return whether a source's input is there, and unchanged since the source was stated."""
    value = find(project, tuple(source.path.split(".")))
    return value is not None and source.fingerprint in ("", _fingerprint(value))


def with_source(project: Project, places: Iterable[Place], text: str, fit: SavedFit | None = None) -> Project:
    """Return the project with this source for these inputs as they now are. With no text, they have none."""
    sources = sources_of(project)
    for place in places:
        sources.pop(place, None)
        if text:
            mark = _fingerprint(find(project, place))
            sources[place] = Source(path=".".join(place), text=text, fingerprint=mark, fit=fit)
    return with_review(project, sources=tuple(sources.values()))
