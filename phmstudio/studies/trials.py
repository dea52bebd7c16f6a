"""The settings of one strategy that a search has tried, and what each cost."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from phmstudio.engine.common.workers import Progress, part_of
from phmstudio.engine.results.statistics import Estimate
from phmstudio.model.checking.checks import find_faults
from phmstudio.model.faults import ProjectError
from phmstudio.model.project import Project
from phmstudio.model.questions.variables import Variable
from phmstudio.studies.study_runner import StudyRunner, with_numbers

Setting: TypeAlias = tuple[float, ...]
CREW_MUST_SAVE = 0.002  # of the life cycle cost


@dataclass(frozen=True)
class Knob:
    variable: Variable
    low: float
    high: float


class Trial(NamedTuple):
    cost: float
    standard_error: float
    availability: float


_CANNOT_RUN = Trial(math.inf, math.nan, 0.0)


def crews_are_free(project: Project) -> bool:
    return not (project.fleet and project.fleet.crew_cost_per_year)


class Trials:
    """Simulates each setting once, however often it is asked for. It chooses none itself."""

    def __init__(
        self, runner: StudyRunner, project: Project, strategy_id: str, knobs: Sequence[Knob], floor: float
    ) -> None:
        self.after_trial: Callable[[Progress], None] | None = None
        self._runner, self._project, self._strategy_id, self.knobs, self._floor = (
            runner,
            project,
            strategy_id,
            knobs,
            floor,
        )
        self.trials: dict[Setting, Trial] = {}

    @property
    def project(self) -> Project:
        return self._project

    def project_at(self, setting: Setting) -> Project:
        return with_numbers(self._project, [knob.variable for knob in self.knobs], setting)

    def rank(self, setting: Setting) -> tuple[float, float]:
        """Least is best: first the shortfall from the floor, then the cost."""
        return max(self._floor - self.trials[setting].availability, 0), self.cost(setting)

    def cost(self, setting: Setting) -> float:
        """A crew that is given no cost must earn a little, or the answer would always be more."""
        if not crews_are_free(self._project):
            return self.trials[setting].cost
        crews = sum(value for knob, value in zip(self.knobs, setting, strict=True) if knob.variable.is_crews)
        return self.trials[setting].cost * (1 + CREW_MUST_SAVE * crews)

    def attempt(self, settings: Iterable[Setting], progress: Progress) -> list[Setting]:
        def trial(setting: Setting, report: Progress) -> Trial:
            project = self.project_at(setting)
            if len(self.knobs) > 1 and find_faults(project):  # each range is sound alone, but two may clash
                return _CANNOT_RUN
            try:
                found = self._runner.histories(project, self._strategy_id, report)
            except ProjectError:
                return _CANNOT_RUN  # time stands still at this setting
            cost = Estimate.of(found["life_cycle_cost"][None, :])
            return Trial(float(cost.mean[0]), float(cost.standard_error[0]), float(found["availability"].mean()))

        wanted = list(dict.fromkeys(settings))
        new = [setting for setting in wanted if setting not in self.trials]
        with closing(self._runner.in_turn(trial, new, progress)) as outcomes:
            for done, (setting, outcome) in enumerate(zip(new, outcomes, strict=True), 1):
                self.trials[setting] = outcome
                if self.after_trial:
                    self.after_trial(part_of(progress, done / len(new), 0))
        return wanted
