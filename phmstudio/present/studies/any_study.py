"""Presents a finding of any kind."""

from importlib import import_module

from phmstudio.present.studies.common import Presentation
from phmstudio.studies.study_runner import Finding


def present(finding: Finding) -> Presentation:
    """By the function of the same name in the module named after the study's kind."""
    shown: Presentation = import_module(f"phmstudio.present.studies.{finding.project.studies[0].kind}").present(finding)
    return shown
