"""This module marks the values that the program made up, records accepted cautions, and keeps both right in edits."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from typing import Any

from phmstudio.model.data.paths import children, find, place_after_edit, value_at
from phmstudio.model.data.plain_data import to_data
from phmstudio.model.faults import Place
from phmstudio.model.fields import Node
from phmstudio.model.inputs.review import Acceptance, Review, Source
from phmstudio.model.inputs.values import Triangular
from phmstudio.model.project import Project
from phmstudio.model.questions.maintenance import INTERVALS, relaxations

APPROVAL = "needs_approval"  # the code of the caution whose acceptance is an approval
_TERMS_OF_APPROVAL = (*INTERVALS, "visit", "detection_probability", "mandatory", "dropped")


def review_of(project: Project) -> Review:
    """Return the project's review, or an empty one."""
    return project.review or Review.default()


def with_review(project: Project, **changes: Any) -> Project:
    """Return the project with these fields of its review changed. A review that is left empty is dropped."""
    review = review_of(project).model_copy(update=changes)
    return project.model_copy(update={"review": review.unless_empty()})


def _steps(dotted: str) -> Place:
    return tuple(dotted.split("."))


def placeholders(project: Project) -> list[Place]:
    """Return the places that still hold the value that the program made up."""
    marks = review_of(project).placeholders
    return [_steps(dotted) for dotted, value in marks.items() if find(project, _steps(dotted)) == value]


def as_counted(project: Project, places: Iterable[Place]) -> set[Place]:
    """Return the places of values as the user counts them, with a list of line items as one."""
    return {place[:-1] if isinstance(find(project, place[:-1]), dict) else place for place in places}


def with_placeholders(project: Project, places: Iterable[Place]) -> Project:
    """Return the project with the values at these places marked as made up."""
    marks = {".".join(place): value_at(project, place) for place in places}
    return with_review(project, placeholders=review_of(project).placeholders | marks)


def without_placeholders(project: Project, *places: Place) -> Project:
    """Return the project without the marks at or below some places."""
    gone, depths, marks = set(places), set(map(len, places)), review_of(project).placeholders
    kept = {key: one for key, one in marks.items() if not any(_steps(key)[:depth] in gone for depth in depths)}
    return with_review(project, placeholders=kept)


def stated_numbers(value: Any, place: Place) -> list[Place]:
    """Return the place of each number at or below a place that is not at its default. A triangle counts as one."""
    if isinstance(value, int | float | Triangular) and not isinstance(value, bool):
        return [place]
    parts = children(value)
    if isinstance(value, Node):
        parts = {name: part for name, part in parts.items() if part != type(value).model_fields[name].default}
    elif isinstance(value, tuple):
        parts = {step: item for step, item in parts.items() if isinstance(item, Node)}
    return [found for step, part in parts.items() for found in stated_numbers(part, (*place, step))]


def with_numbers_as_placeholders(project: Project, place: Place) -> Project:
    """Return the project with every stated number at or below a place marked as made up."""
    return with_placeholders(project, stated_numbers(value_at(project, place), place))


def with_guesses_as_placeholders(before: Project, after: Project, place: Place) -> Project:
    """Return `after` with the numbers of a group that changed kind marked, except the user's own that it kept."""
    unconfirmed = set(placeholders(before))
    own = [value_at(before, one) for one in stated_numbers(find(before, place), place) if one not in unconfirmed]
    stated = stated_numbers(value_at(after, place), place)
    return with_placeholders(after, (one for one in stated if value_at(after, one) not in own))


def with_placeholders_copied(project: Project, source: Place, copies: Iterable[Place]) -> Project:
    """Return the project with the marks under `source` on its copies, since those are made up too."""
    endings = [place[len(source) :] for place in placeholders(project) if place[: len(source)] == source]
    return with_placeholders(project, ((*copy, *ending) for copy in copies for ending in endings))


def _approved(project: Project, code: str, path: str) -> str:
    """Return a short hash of all that a strategy relaxes, if accepting this caution approves that."""
    if code != APPROVAL or not (strategy := find(project, _steps(path)[:2])):
        return ""
    terms = sorted(
        json.dumps([to_data(getattr(one, name, None)) for one in versions for name in _TERMS_OF_APPROVAL])
        for relaxed in relaxations(project, strategy)
        for versions in [(relaxed.today(project), value_at(project, relaxed.owner))]
    )
    return hashlib.sha256("".join(terms).encode()).hexdigest()[:16]


def acceptance_reason(project: Project, code: str, path: str) -> str | None:
    """Return the reason for which a caution was accepted, or None if it is open."""
    given = (one for one in review_of(project).accepted if (one.code, one.path) == (code, path))
    return next((one.reason for one in given if one.fingerprint in ("", _approved(project, code, path))), None)


def with_acceptance(project: Project, code: str, path: str, reason: str | None) -> Project:
    """Return the project with a caution accepted or, with no reason, open again."""
    accepted = tuple(one for one in review_of(project).accepted if (one.code, one.path) != (code, path))
    if reason:
        accepted += (Acceptance(code=code, path=path, reason=reason, fingerprint=_approved(project, code, path)),)
    return with_review(project, accepted=accepted)


def with_review_updated(before: Project, after: Project) -> Project:
    """Return `after` with a review that follows what an edit moved or renamed, and forgets what it changed."""
    if after.review is None:
        return after
    old, marks, accepted = review_of(before), {}, []
    # Most edits touch one component, and following every mark of forty would be felt at each key.
    earlier = {one.id: one for one in before.components}
    untouched = {("components", one.id) for one in after.components if earlier.get(one.id) is one}
    for dotted, value in after.review.placeholders.items():
        if _steps(dotted)[:2] in untouched:
            marks[dotted] = value
            continue
        is_old = old.placeholders.get(dotted) is value
        place = place_after_edit(before, after, _steps(dotted)) if is_old else _steps(dotted)
        if place and find(after, place) == value:
            marks[".".join(place)] = value
    for one in after.review.accepted:
        place = place_after_edit(before, after, _steps(one.path)) if one in old.accepted else _steps(one.path)
        if place and (len(place) < 2 or place[0] not in ("components", "strategies") or find(after, place[:2])):
            accepted.append(one.model_copy(update={"path": ".".join(place)}))
    sources = tuple(_sources_followed(before, after, untouched))
    return with_review(after, placeholders=marks, accepted=tuple(accepted), sources=sources)


def _sources_followed(before: Project, after: Project, untouched: set[tuple[str, str]]) -> Iterator[Source]:
    """Yield the sources at their new places. One outlives a change of value, which its fingerprint then shows."""
    old = {id(one) for one in review_of(before).sources}
    for one in review_of(after).sources:
        if id(one) not in old or _steps(one.path)[:2] in untouched:
            yield one
        elif (place := place_after_edit(before, after, _steps(one.path))) and find(after, place) is not None:
            yield one if place == _steps(one.path) else one.model_copy(update={"path": ".".join(place)})
