"""This module lets a script run a study of any kind."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from phmstudio.engine.common.workers import Progress, no_progress
from phmstudio.model.data.plain_data import from_data, to_data
from phmstudio.model.editing import edits
from phmstudio.model.faults import input_error, suggestion
from phmstudio.model.project import Project
from phmstudio.present.studies.any_study import answer_data, present_for_scripts
from phmstudio.present.studies.saving import with_answer
from phmstudio.scripting.projects import plain_value
from phmstudio.studies import running
from phmstudio.studies.common.finding import Finding


class Answer:
    """An `Answer` is what `phmstudio.run_study` returns."""

    def __init__(self, project: Project, finding: Finding) -> None:
        self._asked_of, self._finding, shown = project, finding, present_for_scripts(finding)
        self._can_be_applied = bool(shown.apply_text)
        self.text: str = shown.answer
        self.remarks: list[str] = list(shown.details)
        self.table: list[list[str | float]] = shown.table.records()  # the headings, then the rows

    def __repr__(self) -> str:
        return f"<Answer: {self.text}>"

    @cached_property
    def project(self) -> Project:
        """Return the project with the study in it, and with this answer kept for the window and for reports."""
        return with_answer(self._asked_of, self._finding)

    def applied(self) -> Project:
        """Return the project after Apply. Raise ProjectError if the answer has nothing to apply."""
        if not self._can_be_applied or (applied := self._finding.applied_to(self.project)) is None:
            raise input_error("its answer has nothing to apply", ("studies", self._finding.project.studies[0].id))
        return applied

    def to_json(self) -> dict[str, Any]:
        """Return plain data, as the study's command prints it with `--json`."""
        return answer_data(self._finding)


def run_study(
    project: Project, study: str | Mapping[str, Any], *, threads: int | None = None, progress: Progress | None = None
) -> Answer:
    """Run the project's study with that id, or a new one that is given as a project file holds it.

    `threads` and `progress` are as for `simulate`. Raise ProjectError if the project or the study has a fault.
    """
    if not isinstance(study, str):
        (new,) = from_data(to_data(project.without_review()) | {"studies": [plain_value(study)]}).studies
        if "id" in study:
            replaced = {one.id: one for one in project.studies} | {new.id: new}
            project, study = project.with_studies(*replaced.values()), new.id
        else:
            project, (_, study) = edits.append(project, "studies", new)
    studies = {one.id: one for one in project.studies}
    if study not in studies:
        raise input_error(
            f'the project has no study "{study}"; {suggestion(study, studies) if studies else "it has none"}'
        )
    return Answer(project, running.run_study(project, studies[study], threads, progress or no_progress))
