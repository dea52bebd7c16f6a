"""This module presents a finding of any kind."""

from dataclasses import replace
from importlib import import_module
from typing import Any

from phmstudio.present.lost_output import lost_output
from phmstudio.present.studies.common import Presentation
from phmstudio.present.studies.saved import SavedAnswer
from phmstudio.studies.common.finding import Finding

_UNFINISHED = "The study has not run to its end, so there may be a better answer."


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


def present(finding: Finding) -> Presentation:
    """Present a finding, through `present` in the module that is named after the study's kind."""
    if isinstance(finding, SavedAnswer):
        return finding.shown
    shown: Presentation = import_module(f"phmstudio.present.studies.{finding.project.studies[0].kind}").present(finding)
    if loss := _output_given_up(finding):
        shown = replace(shown, answer=f"{loss} {shown.answer}")
    if not finding.unfinished:
        return shown
    return replace(
        shown,
        answer=f"Best so far: {shown.answer}",
        details=[_UNFINISHED, *shown.details],
        provisos=[_UNFINISHED, *shown.provisos],
    )


def answer_data(finding: Finding) -> dict[str, Any]:
    """Return a finding's numbers and its words as plain data, for scripts."""
    shown = present(finding)
    return finding.to_json() | {"answer": shown.answer, "remarks": list(shown.details)}
