"""Records where inputs came from, and tells whether an input is still what its source gave."""

import hashlib
import json
from collections.abc import Iterable
from typing import Any

from phmstudio.model.data.paths import find
from phmstudio.model.data.plain_data import to_data
from phmstudio.model.faults import Path
from phmstudio.model.inputs.review import KeptFit, Review, Source
from phmstudio.model.inputs.values import JOINT_FACTORS, joint_factors_of
from phmstudio.model.project import Project

CHANGED = "Changed since this source was given:"


def _fingerprint(value: Any) -> str:
    """A fit is the same fit whether or not its uncertainty is carried."""
    bare = value.model_copy(update={JOINT_FACTORS: None}) if joint_factors_of(value) else value
    return hashlib.sha256(json.dumps(to_data(bare, defaults=False), sort_keys=True).encode()).hexdigest()[:16]


def sources_of(project: Project) -> dict[Path, Source]:
    return {tuple(one.path.split(".")): one for one in (project.review or Review.default()).sources}


def is_current(project: Project, source: Source) -> bool:
    """Whether its input is there, and unchanged since the source was stated."""
    value = find(project, tuple(source.path.split(".")))
    return value is not None and source.fingerprint in ("", _fingerprint(value))


def with_source(project: Project, places: Iterable[Path], text: str, fit: KeptFit | None = None) -> Project:
    """States the source of these inputs, as they now are. With no text, they have none."""
    sources = sources_of(project)
    for place in places:
        sources.pop(place, None)
        if text:
            mark = _fingerprint(find(project, place))
            sources[place] = Source(path=".".join(place), text=text, fingerprint=mark, fit=fit)
    review = (project.review or Review.default()).model_copy(update={"sources": tuple(sources.values())})
    return project.model_copy(update={"review": review.unless_empty()})
