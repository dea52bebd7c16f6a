"""Marks the values that the program made up, records accepted cautions, and keeps both in step with edits."""

from collections.abc import Iterable, Iterator
from typing import Any

from phmstudio.model.data.paths import find, followed, step_to, value_at
from phmstudio.model.faults import Path
from phmstudio.model.fields import Node
from phmstudio.model.inputs.review import Acceptance, Review, Source
from phmstudio.model.inputs.values import Triangular
from phmstudio.model.project import Project


def _review(project: Project) -> Review:
    return project.review or Review.default()


def _with(project: Project, **changes: Any) -> Project:
    review = _review(project).model_copy(update=changes)
    return project.model_copy(update={"review": review.unless_empty()})


def _place(dotted: str) -> Path:
    return tuple(dotted.split("."))


def placeholders(project: Project) -> list[Path]:
    """The places that still hold the value that the program made up."""
    marks = _review(project).placeholders
    return [_place(dotted) for dotted, value in marks.items() if find(project, _place(dotted)) == value]


def marked(project: Project, places: Iterable[Path]) -> Project:
    marks = {".".join(place): value_at(project, place) for place in places}
    return _with(project, placeholders=_review(project).placeholders | marks)


def confirmed(project: Project, place: Path) -> Project:
    """Without the marks at or below a place."""
    marks = _review(project).placeholders
    return _with(project, placeholders={key: one for key, one in marks.items() if _place(key)[: len(place)] != place})


def stated_numbers(value: Any, place: Path) -> list[Path]:
    """Every number at or below a place that is not at its default. A triangle's three corners are one guess."""
    if isinstance(value, int | float | Triangular) and not isinstance(value, bool):
        return [place]
    parts: Iterable[tuple[str, Any]] = ()
    if isinstance(value, Node):
        parts = ((name, part) for name, part in value if part != type(value).model_fields[name].default)
    elif isinstance(value, dict):
        parts = value.items()
    elif isinstance(value, tuple):
        parts = ((step_to(item, at), item) for at, item in enumerate(value) if isinstance(item, Node))
    return [found for step, part in parts for found in stated_numbers(part, (*place, step))]


def made_up(project: Project, place: Path) -> Project:
    """Marks every stated number at or below a place."""
    return marked(project, stated_numbers(value_at(project, place), place))


def with_guesses_marked(before: Project, after: Project, place: Path) -> Project:
    """For a group that became another kind: marks its numbers, but for the user's own that it took over."""
    unconfirmed = set(placeholders(before))
    own = [value_at(before, one) for one in stated_numbers(find(before, place), place) if one not in unconfirmed]
    stated = stated_numbers(value_at(after, place), place)
    return marked(after, (one for one in stated if value_at(after, one) not in own))


def with_marks_copied(project: Project, source: Path, copies: Iterable[Path]) -> Project:
    """A copy of a made-up value is made up too."""
    endings = [place[len(source) :] for place in placeholders(project) if place[: len(source)] == source]
    return marked(project, ((*copy, *ending) for copy in copies for ending in endings))


def reason_for(project: Project, code: str, path: str) -> str | None:
    return next((one.reason for one in _review(project).accepted if (one.code, one.path) == (code, path)), None)


def with_reason(project: Project, code: str, path: str, reason: str | None) -> Project:
    """Accepts a caution or, with no reason, opens it again."""
    others = tuple(one for one in _review(project).accepted if (one.code, one.path) != (code, path))
    return _with(project, accepted=(*others, Acceptance(code=code, path=path, reason=reason)) if reason else others)


def carried_over(before: Project, after: Project) -> Project:
    """After an edit, the review follows whatever was moved or renamed, and forgets what was changed or removed."""
    if after.review is None:
        return after
    old, marks, accepted = _review(before), {}, []
    # Most edits touch one component, and following every mark of forty would be felt at each key.
    earlier = {one.id: one for one in before.components}
    untouched = {("components", one.id) for one in after.components if earlier.get(one.id) is one}
    for dotted, value in after.review.placeholders.items():
        if _place(dotted)[:2] in untouched:
            marks[dotted] = value
            continue
        is_old = old.placeholders.get(dotted) is value
        place = followed(before, after, _place(dotted)) if is_old else _place(dotted)
        if place and find(after, place) == value:
            marks[".".join(place)] = value
    for one in after.review.accepted:
        place = followed(before, after, _place(one.path)) if one in old.accepted else _place(one.path)
        if place and (len(place) < 2 or place[0] not in ("components", "strategies") or find(after, place[:2])):
            accepted.append(one.model_copy(update={"path": ".".join(place)}))
    sources = tuple(_sources_followed(before, after, untouched))
    return _with(after, placeholders=marks, accepted=tuple(accepted), sources=sources)


def _sources_followed(before: Project, after: Project, untouched: set[tuple[str, str]]) -> Iterator[Source]:
    """A source outlives a change of its input's value, as the user wrote it; its fingerprint tells of the change."""
    old = {id(one) for one in _review(before).sources}
    for one in _review(after).sources:
        if id(one) not in old or _place(one.path)[:2] in untouched:
            yield one
        elif (place := followed(before, after, _place(one.path))) and find(after, place) is not None:
            yield one if place == _place(one.path) else one.model_copy(update={"path": ".".join(place)})
