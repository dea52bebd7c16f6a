"""This module presents a finding of any kind."""

from dataclasses import replace
from importlib import import_module
from typing import Any

from phmstudio.engine.results.decision import rival_candidates
from phmstudio.model.editing.study_references import references
from phmstudio.model.questions.selection import Select
from phmstudio.model.questions.size_study import Size
from phmstudio.model.questions.studies import Allocate, Sensitivity
from phmstudio.present.lost_output import lost_output
from phmstudio.present.maintenance import relaxing_words
from phmstudio.present.scope import Scope
from phmstudio.present.studies.common import Presentation
from phmstudio.present.studies.saved import SavedAnswer
from phmstudio.studies.common.finding import Finding

_UNFINISHED = "The study has not run to its end, so there may be a better answer."
_OF_EACH_ASSET = "Money is for one asset, as the study varies how many there are."


def _output_given_up(finding: Finding) -> str:
    """Say what availability or sorties the best answer clearly loses, or return "" if it loses none."""
    if not finding.outputs:
        return ""
    answer, present = finding.outputs
    # A tuned copy of the baseline is not in the project, and is the baseline until it is tuned.
    now = [one for one in finding.project.strategies if one.id in present]
    for strategy in sorted(now, key=lambda one: -float(present[one.id]["availability"].mean())):
        if loss := lost_output(answer, present[strategy.id]):
            return f"Compared with {strategy.name} as it is now, this answer {loss}."
    return ""


def _relaxing(finding: Finding) -> str:
    """Say which of the strategies that the study ran relax what is mandatory. A selection puts such changes back."""
    project, study = finding.project, finding.project.studies[0]
    if isinstance(study, Select | Allocate):
        return ""
    own = getattr(study, "strategy", None)
    keys = [own, *rival_candidates(project, own)] if own else [one.id for one in project.strategies]
    return relaxing_words(project, [one for one in project.strategies if one.id in keys])


def _varies_assets(finding: Finding) -> bool:
    """Say whether the study compares fleets of different sizes, whose totals would only favour the smallest."""
    study = finding.project.studies[0]
    return not isinstance(study, Sensitivity) and any(text.endswith(".assets") for *_, text in references(study, ()))


def present(finding: Finding, per_asset: bool = False) -> Presentation:
    """Present a finding for the programme or for one asset, through the module that is named after its kind."""
    if isinstance(finding, SavedAnswer):
        return finding.shown_per_asset if per_asset else finding.shown
    project, varies_assets = finding.project, _varies_assets(finding)
    module = import_module(f"phmstudio.present.studies.{project.studies[0].kind}")
    shown: Presentation = module.present(finding, Scope(project, per_asset or varies_assets))
    if varies_assets and not per_asset:
        shown = shown.with_proviso(_OF_EACH_ASSET)
    if relaxing := _relaxing(finding):
        shown = shown.with_proviso(f"{relaxing}. This answer assumes that approval.")
    if loss := _output_given_up(finding):
        shown = replace(shown, warnings=[loss, *shown.warnings])
    if finding.unfinished:
        shown = replace(shown, sentence=f"Best so far: {shown.sentence}").with_proviso(_UNFINISHED)
    return shown


def present_for_scripts(finding: Finding) -> Presentation:
    """Present a finding in the scope of its JSON: the programme for a selection or a sizing, and else one asset."""
    return present(finding, per_asset=not isinstance(finding.project.studies[0], Select | Size))


def answer_data(finding: Finding) -> dict[str, Any]:
    """Return a finding's numbers and its words as plain data, for scripts."""
    shown = present_for_scripts(finding)
    return finding.to_json() | {"answer": shown.answer, "remarks": list(shown.details)}
