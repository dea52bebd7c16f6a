"""This module reads back the answers that are saved in a project, and judges them against its present inputs."""

import hashlib
import json
from dataclasses import dataclass
from functools import partial
from typing import Any

from phmstudio.model.project import Project, Simulation
from phmstudio.model.questions.answers import DAMAGED, answer_inputs_hash, with_changes
from phmstudio.model.questions.studies import Study
from phmstudio.present.headline import LeadFigure
from phmstudio.present.saved_form import chart_from, table_from
from phmstudio.present.studies.common import Presentation
from phmstudio.studies.common.finding import Finding
from phmstudio.version import VERSION

LAYOUT = 1  # rises if a release saves answers that an earlier one would misread
RUN_FOR_ALL = "Run for all."  # ends a remark on what was not saved
_MISSHAPEN = (LookupError, TypeError, ValueError, AttributeError, OverflowError)


@dataclass(frozen=True)
class SavedAnswer(Finding):
    """A `SavedAnswer` stands wherever a finding does. Its project is the present one, with the histories that ran."""

    shown: Presentation
    shown_per_asset: Presentation
    version: str
    date: str
    basis: str
    inputs_changed: bool
    saved_sha256: str
    changes: list[dict[str, Any]] | None
    is_whole: bool  # it has all that a report prints

    @property
    def is_current(self) -> bool:
        return not self.inputs_changed and self.version == VERSION

    @property
    def input_sha256(self) -> str:
        return self.saved_sha256 if self.inputs_changed else super().input_sha256

    @property
    def why_stale(self) -> str:
        """Return why the answer is out of date, or "" if it is current."""
        reasons = ["the inputs have changed since"] if self.inputs_changed else []
        if self.version != VERSION:
            reasons.append(f"it was found by PHM Studio {self.version}, and this is {VERSION}")
        return "; ".join(reasons)

    def applied_to(self, project: Project) -> Project | None:
        if (
            self.changes is None
            or not self.is_current
            or answer_inputs_hash(project, self.project.studies[0]) != self.basis
        ):
            return None
        try:
            return with_changes(project, self.changes)
        except _MISSHAPEN:
            return None


def current_answers(project: Project) -> dict[str, Finding]:
    """Return, by study id, the saved answers that this release found for these very inputs. `present` takes each."""
    saved = {study.id: saved_answer(project, study) for study in project.studies}
    return {key: answer for key, answer in saved.items() if answer and answer.is_current and answer.is_whole}


def checksum(content: Any) -> str:
    """Return a hash that does not change if an editor sorts the keys, or writes 1 as 1.0."""
    canonical = json.dumps(json.loads(json.dumps(content), parse_int=float), sort_keys=True)
    return hashlib.sha256(canonical.encode()).hexdigest()


def saved_answer(project: Project, study: Study) -> SavedAnswer | None:
    """Return a study's saved answer, or None if it has none or has one that cannot be read."""
    try:
        data = (project.answers or {})[study.id]
        content = data["content"]
        if data["layout"] != LAYOUT or data["checksum"] != checksum(content):
            return None
        simulation = Simulation(samples=content["samples"], seed=content["seed"])
        return SavedAnswer(
            project.without_review().model_copy(update={"studies": (study,), "simulation": simulation}),
            *_in_both_scopes(content, project, study),
            str(data["version"]),
            str(data["date"]),
            content["basis_sha256"],
            content["basis_sha256"] != answer_inputs_hash(project, study),
            str(data["input_sha256"]),
            content["changes"],
            bool(content["whole"]),
            unfinished=bool(content["unfinished"]),
        )
    except _MISSHAPEN:
        return None


def has_unreadable_answer(project: Project, study: Study) -> bool:
    """Say whether the project holds an answer for a study that is damaged, or from a later release."""
    answers = project.answers or {}
    return saved_answer(project, study) is None and (study.id in answers or DAMAGED in answers)


def _in_both_scopes(content: dict[str, Any], project: Project, study: Study) -> tuple[Presentation, Presentation]:
    """Return the answer for the programme, and for one asset. An older file holds only one, and it says which."""
    shown = _presentation(content)
    if "per_asset" in content:
        return shown, _presentation(content | content["per_asset"])
    if project.operations.assets == 1 or not study.simulates:
        return shown, shown
    if study.kind in ("select", "size"):
        return shown, shown.with_proviso("This saved answer is for all the assets, and not for one.")
    return shown.with_proviso("This saved answer is for one asset, and not for all of them."), shown


def _presentation(content: dict[str, Any]) -> Presentation:
    charts = {str(one["name"]): partial(chart_from, one) for one in content["charts"]}
    for make in charts.values():
        make().extent()  # so that a misshapen chart is found now, and not as it is drawn
    return Presentation(
        str(content.get("sentence", content["answer"])),
        [str(remark) for remark in content["remarks"]],
        table_from(content["table"]),
        charts,
        str(content["apply"]),
        int(content["charts_in_report"]),
        [str(proviso) for proviso in content["provisos"]],
        str(content["table_name"]),
        [LeadFigure(*map(str, one)) for one in content.get("figures", ())],
        [str(warning) for warning in content.get("warnings", ())],
        [str(one) for one in content.get("sequel", ())],
    )
