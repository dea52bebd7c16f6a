"""This module says what a saved answer depends on, how it follows its study through edits, and how it is applied."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from phmstudio.model.data.paths import place_after_edit
from phmstudio.model.data.plain_data import from_data, input_hash, to_data
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import Study

DAMAGED = "*damaged*"  # holds what cannot be told apart by study; no id may have a star in it
_APPLIED_TO = ("operations", "economics", "components", "strategies", "baseline", "fleet")


def answer_inputs_hash(project: Project, study: Study) -> str:
    """Return a hash of all that the study's answer depends on. Titles, notes and the marking change no number."""
    unnamed = study.model_copy(update={"id": "study", "name": ""})
    return input_hash(project.model_copy(update={"name": "", "notes": "", "marking": "", "studies": (unnamed,)}))


def with_answers_carried(before: Project, after: Project) -> Project:
    """Return `after` with each study's latest answer. An answer goes with its study, and comes back on undo."""
    latest, had = before.answers or {}, {study.id for study in before.studies}
    answers = {key: answer for key, answer in latest.items() if key not in had}
    restored = {study.id for study in after.studies}
    for key in had:
        place = place_after_edit(before, after, ("studies", key))
        if place and place[1] in restored:
            restored.remove(place[1])
            if key in latest:
                answers[place[1]] = latest[key]
    answers |= {key: answer for key, answer in (after.answers or {}).items() if key in restored}
    return after.with_answers(dict(sorted(answers.items())))


def changes_between(before: Project, after: Project) -> list[dict[str, Any]]:
    """Return the changes, each with the steps to a place (`at`) and its new `value`. With no value, the key goes."""
    old, new = ({key: data[key] for key in _APPLIED_TO if key in data} for data in map(to_data, (before, after)))
    return list(_changes(old, new, []))


def _changes(old: Any, new: Any, at: list[str | int]) -> Iterator[dict[str, Any]]:
    if isinstance(old, list) and isinstance(new, list) and len(old) <= len(new):
        old, new = dict(enumerate(old)), dict(enumerate(new))
    if isinstance(old, dict) and isinstance(new, dict):
        yield from ({"at": [*at, step]} for step in old if step not in new)
        for step, value in new.items():
            yield from _changes(old[step], value, [*at, step]) if step in old else [{"at": [*at, step], "value": value}]
    elif old != new:
        yield {"at": at, "value": new}


def with_changes(project: Project, changes: list[dict[str, Any]]) -> Project:
    """Return the project with the changes made. Raise LookupError, TypeError or ValueError if they do not fit."""
    data = to_data(project.without_review())
    for change in deepcopy(changes):
        *steps, last = change["at"]
        holder = data
        for step in steps:
            holder = holder[step]
        if "value" not in change:
            del holder[last]
        elif isinstance(holder, list) and last == len(holder):
            holder.append(change["value"])
        else:
            holder[last] = change["value"]
    changed = from_data(data)
    return project.model_copy(update={key: getattr(changed, key) for key in _APPLIED_TO})
