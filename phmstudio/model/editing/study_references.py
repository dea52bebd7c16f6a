"""This module keeps studies pointing at the same things when those are renamed or moved."""

from collections.abc import Iterator, Mapping
from typing import Any

from phmstudio.model.data.paths import children, with_value
from phmstudio.model.editing.task_references import change_maps
from phmstudio.model.faults import Place
from phmstudio.model.fields import Form, Node, Spec, specs
from phmstudio.model.inputs.monitors import PRICES
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import Allocate

_BY_COMPONENT = ("policies", "spares", "task_changes")
_REFERENCES = (Form.INPUT, Form.INPUTS, Form.STRATEGY, Form.METRIC)


def references(group: Any, place: Place) -> Iterator[tuple[Place, Spec, str]]:
    """Yield the place, the `Spec` and the text of each input, strategy and metric that a study names."""
    if isinstance(group, tuple):
        for step, item in children(group).items():
            yield from references(item, (*place, step))
    elif isinstance(group, Node):
        for name, spec in specs(type(group)).items():
            value = getattr(group, name)
            if spec.form is Form.GROUP:
                yield from references(value, (*place, name))
            elif spec.form is Form.INPUTS:
                yield from (((*place, name, str(position)), spec, item) for position, item in enumerate(value))
            elif spec.form in _REFERENCES and value is not None:
                yield (*place, name), spec, value


def ids_named_by_studies(project: Project) -> set[str]:
    """Return every id that a study names. Nothing new may take a deleted one, or the study would move to it."""
    named = {step for _, _, text in references(project.studies, ("studies",)) for step in text.split(".")}
    return named.union(*(study.components for study in project.studies if isinstance(study, Allocate)))


def maps_by_component(project: Project) -> list[Place]:
    """Return the place of every map in a strategy or a group whose keys are the ids of components.

    A line item in a monitoring system's price belongs to the part whose id it has.
    """
    return [
        *(
            ("strategies", strategy.id, "monitors", system.id, key)
            for strategy in project.strategies
            for system in strategy.monitors
            for key in ("parts", *PRICES)
            if isinstance(getattr(system, key), dict)
        ),
        *(("strategies", strategy.id, key) for strategy in project.strategies for key in _BY_COMPONENT),
        *(("operations", "groups", group.id, "starting_age_hours") for group in project.operations.groups),
    ]


def with_studies_redirected(project: Project, collection: Place, steps: Mapping[str, str]) -> Project:
    """Return the project with its studies following `steps`, which maps a collection's old steps to its new."""
    prefixes = [collection, *change_maps(project, collection)]
    if collection == ("components",):
        prefixes += maps_by_component(project)
        for study in project.studies:
            if isinstance(study, Allocate):
                allotments = {steps.get(key, key): allotment for key, allotment in study.components.items()}
                project = with_value(project, ("studies", study.id, "components"), allotments)
    moves = [(".".join((*prefix, old)), ".".join((*prefix, new))) for prefix in prefixes for old, new in steps.items()]
    for place, spec, text in list(references(project.studies, ("studies",))):
        if spec.form is Form.STRATEGY:
            moved = steps.get(text, text) if collection == ("strategies",) else text
        else:
            moved = next((new + text[len(old) :] for old, new in moves if f"{text}.".startswith(f"{old}.")), text)
        if moved != text:
            project = with_value(project, place, moved)
    return project
