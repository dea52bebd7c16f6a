"""This module defines what every study returns, and reads the figures in it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.result import provenance
from phmstudio.engine.results.statistics import Summary
from phmstudio.model.data.plain_data import input_hash, to_data
from phmstudio.model.project import Project


class Outputs(NamedTuple):
    """An `Outputs` holds the histories that show whether a study's best answer gives up availability or sorties."""

    answer: Mapping[str, Floats]
    present: Mapping[str, Mapping[str, Floats]]  # by id, of strategies with nothing varied, in the same histories


@dataclass(frozen=True)
class Finding:
    """A `Finding` is the answer of one study. Its project holds that study and no other."""

    project: Project
    unfinished: bool = field(default=False, kw_only=True)  # the best so far, of a study that had not ended
    outputs: Outputs | None = field(default=None, kw_only=True, compare=False)  # if it recommends a change

    @property
    def input_sha256(self) -> str:
        return input_hash(self.project)

    def to_json(self) -> dict[str, Any]:
        """Return the answer's numbers as plain data, with the question and the record of its inputs."""
        about = provenance(self.project, self.input_sha256) | {"study": to_data(self.project.studies[0])}
        return about | ({"unfinished": True} if self.unfinished else {}) | self.data()

    def data(self) -> dict[str, Any]:
        """Return the JSON keys that belong to this kind of study."""
        raise NotImplementedError

    def applied_to(self, project: Project) -> Project | None:
        """Return the project with the answer put into it, or None if there is nothing to apply."""
        return None


def mean_of(figure: Summary | float | None) -> float:
    """Return a summary's mean, a plain number as it is, or NaN for a missing figure."""
    if figure is None:
        return math.nan
    return figure.mean if isinstance(figure, Summary) else figure


def error_of(figure: Summary | float | None) -> float:
    """Return a summary's standard error, or NaN for any other figure."""
    return figure.standard_error if isinstance(figure, Summary) else math.nan
