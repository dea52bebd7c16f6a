"""Runs many variations of one project on the same histories, repeating only the parts that differ."""

import math
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from phmstudio.engine.common.workers import Job, Progress, part_of, run_in_order
from phmstudio.engine.results.collector import against_baseline, summarised
from phmstudio.engine.results.result import Figures, provenance
from phmstudio.engine.results.statistics import Summary
from phmstudio.engine.running.measure import Histories, combined, independent_parts, measure
from phmstudio.model.checking.checks import find_faults
from phmstudio.model.data.paths import label_at
from phmstudio.model.data.plain_data import input_hash, to_data
from phmstudio.model.faults import Path, ProjectError, refusal
from phmstudio.model.project import Project
from phmstudio.model.questions.variables import Variable

ItemT = TypeVar("ItemT")
T = TypeVar("T")
_MOST_NUMBERS_KEPT = 25_000_000


@dataclass(frozen=True)
class Finding:
    """What a study found. Its project holds that study and no other."""

    project: Project
    unfinished: bool = field(default=False, kw_only=True)  # the best so far, of a study that had not ended

    @property
    def input_sha256(self) -> str:
        return input_hash(self.project)

    def to_json(self) -> dict[str, Any]:
        about = provenance(self.project, self.input_sha256) | {"study": to_data(self.project.studies[0])}
        return about | ({"unfinished": True} if self.unfinished else {}) | self.data()

    def data(self) -> dict[str, Any]:
        raise NotImplementedError

    def applied_to(self, project: Project) -> Project | None:
        """The project with the answer put into it, if there is an answer to put."""
        return None


class StudyRunner:
    def __init__(self, project: Project, threads: int, preview: Callable[[Finding], None] | None = None) -> None:
        self.project, self.threads, self.preview = project, threads, preview
        self.samples = project.simulation.samples
        self._unchanged = {
            (strategy.id, part.components[0].id): part
            for strategy in project.strategies
            for part in independent_parts(project.with_only(strategy.id))
        }
        self._kept: dict[tuple[str, str, bool], Histories] = {}

    def offer(self, finding: Finding) -> None:
        """Shows the best answer so far, which the user keeps on stopping the study. Nothing in it may change later."""
        if self.preview:
            self.preview(replace(finding, unfinished=True))

    def each(self, work: Callable[[ItemT, Progress], T], items: Sequence[ItemT], progress: Progress) -> list[T]:
        with closing(self.in_turn(work, items, progress)) as outcomes:
            return list(outcomes)

    def in_turn(
        self, work: Callable[[ItemT, Progress], T], items: Sequence[ItemT], progress: Progress
    ) -> Generator[T, None, None]:
        """Each outcome as it arrives. Close it to stop the workers."""
        return run_in_order((Job(partial(work, item), 1 / len(items)) for item in items), self.threads, progress)

    def histories(self, project: Project, strategy_id: str, report: Progress, *, fresh: bool = False) -> Histories:
        """`fresh` takes the histories that follow the project's own, which no search has seen."""
        parts = independent_parts(project.with_only(strategy_id))
        numbers = np.arange(self.samples) + self.samples * fresh

        def run(position: int, part: Project) -> Histories:
            key = (strategy_id, part.components[0].id, fresh)
            unchanged = part == self._unchanged.get(key[:2])
            if unchanged and key in self._kept:
                return self._kept[key]
            found = measure(part, numbers, part_of(report, position / len(parts), 1 / len(parts)))
            if unchanged and (len(self._kept) + 1) * len(found) * self.samples <= _MOST_NUMBERS_KEPT:
                self._kept[key] = found
            return found

        report(0.0)
        return combined(run(position, part) for position, part in enumerate(parts))

    def compared(
        self, project: Project, report: Progress, strategy_ids: Iterable[str] = (), *, fresh: bool = False
    ) -> dict[str, Histories]:
        """These strategies, or all, each with its savings and ROI."""
        wanted = list(strategy_ids) or [strategy.id for strategy in project.strategies]
        keys = list(dict.fromkeys([project.baseline_id, *wanted]))
        found = {
            key: self.histories(project, key, part_of(report, at / len(keys), 1 / len(keys)), fresh=fresh)
            for at, key in enumerate(keys)
        }
        baseline = found[project.baseline_id]
        return {
            key: found[key] if key == keys[0] else found[key] | against_baseline(found[key], baseline) for key in wanted
        }

    def figures(
        self, project: Project, report: Progress, strategy_ids: Iterable[str] = (), *, fresh: bool = False
    ) -> dict[str, Figures]:
        compared = self.compared(project, report, strategy_ids, fresh=fresh)
        return {key: summarised(histories) for key, histories in compared.items()}


def mean_of(figure: Summary | float | None) -> float:
    return math.nan if figure is None else figure.mean if isinstance(figure, Summary) else figure


def error_of(figure: Summary | float | None) -> float:
    return figure.standard_error if isinstance(figure, Summary) else math.nan


def with_numbers(project: Project, variables: Sequence[Variable], numbers: Sequence[float]) -> Project:
    for variable, number in zip(variables, numbers, strict=True):
        project = variable.set_to(project, float(number))
    return project


def unusable(project: Project, number: float, error: ProjectError, place: Path) -> ProjectError:
    """Blames the study's range for a fault that one of its values brings about."""
    fault = error.faults[0]
    return refusal(f"at {number:,.6g}, {label_at(project, fault.place)}: {fault.message}", place)


def require_usable(project: Project, variable: Variable, numbers: Iterable[float], place: Path) -> None:
    for number in numbers:
        if faults := find_faults(changed := variable.set_to(project, float(number))):
            raise unusable(changed, number, ProjectError(faults), place)
