"""Presents a finding of any kind."""

from collections.abc import Callable
from typing import Any

from phmstudio.present.studies.allocate import present_allocation
from phmstudio.present.studies.break_even import present_break_even
from phmstudio.present.studies.common import Presentation
from phmstudio.present.studies.optimize import present_optimum
from phmstudio.present.studies.price_algorithm import present_price
from phmstudio.present.studies.require import present_requirement
from phmstudio.present.studies.sensitivity import present_sensitivity
from phmstudio.present.studies.sweep import present_sweep
from phmstudio.studies.study_runner import Finding

_PRESENTERS: dict[str, Callable[[Any], Presentation]] = {
    "sweep": present_sweep,
    "optimize": present_optimum,
    "break_even": present_break_even,
    "require": present_requirement,
    "allocate": present_allocation,
    "price_algorithm": present_price,
    "sensitivity": present_sensitivity,
}


def present(finding: Finding) -> Presentation:
    return _PRESENTERS[finding.project.studies[0].kind](finding)
