"""This module keeps the settings of one strategy that a search has tried, and what each cost."""

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from typing import NamedTuple, TypeAlias

from phmstudio.engine.results.statistics import Estimate
from phmstudio.model.checking.checks import find_faults
from phmstudio.model.faults import ProjectError
from phmstudio.model.project import Project
from phmstudio.studies.common.runner import VariationRunner
from phmstudio.studies.common.variations import DecisionVariable, with_numbers

Setting: TypeAlias = tuple[float, ...]  # a value for each decision variable
CREW_MUST_SAVE = 0.002  # of the life cycle cost


class SettingOutcome(NamedTuple):
    """A `SettingOutcome` holds the means for one asset. The cost is infinite if the setting cannot be run."""

    cost: float
    standard_error: float
    availability: float


_CANNOT_RUN = SettingOutcome(math.inf, math.nan, 0.0)


def crews_are_free(project: Project) -> bool:
    return not (project.fleet and project.fleet.crew_cost_per_year)


class SettingTrials:
    """A `SettingTrials` simulates each setting once, however often it is asked for. It chooses none itself."""

    def __init__(
        self,
        runner: VariationRunner,
        project: Project,
        strategy_id: str,
        decisions: Sequence[DecisionVariable],
        availability_floor: float,
    ) -> None:
        self.runner, self.project, self.strategy_id = runner, project, strategy_id
        self.decisions, self.availability_floor = list(decisions), availability_floor
        self.outcomes: dict[Setting, SettingOutcome] = {}
        self.after_trial: Callable[[], None] | None = None

    def project_at(self, setting: Setting) -> Project:
        return with_numbers(self.project, (one.variable for one in self.decisions), setting)

    def shortfall(self, setting: Setting) -> float:
        """Return how far a setting's availability is below the floor, or 0 if it meets the floor."""
        return max(self.availability_floor - self.outcomes[setting].availability, 0)

    def cost(self, setting: Setting) -> float:
        """Return a setting's cost. A crew that is given no cost adds a little, or more would always be better."""
        if not crews_are_free(self.project):
            return self.outcomes[setting].cost
        crews = sum(value for one, value in zip(self.decisions, setting, strict=True) if one.variable.is_crews)
        return self.outcomes[setting].cost * (1 + CREW_MUST_SAVE * crews)

    def rank(self, setting: Setting) -> tuple[float, float]:
        """Return a key that sorts the best setting first: by the shortfall, and then by the cost."""
        return self.shortfall(setting), self.cost(setting)

    def _simulate(self, setting: Setting) -> SettingOutcome:
        project = self.project_at(setting)
        if len(self.decisions) > 1 and find_faults(project):  # each range is sound alone, but two may clash
            return _CANNOT_RUN
        try:
            found = self.runner.histories(project, self.strategy_id)
        except ProjectError:
            return _CANNOT_RUN  # time stands still at this setting
        cost = Estimate.of(found["life_cycle_cost"][None, :])
        return SettingOutcome(float(cost.mean[0]), float(cost.standard_error[0]), float(found["availability"].mean()))

    def attempt(self, settings: Iterable[Setting]) -> list[Setting]:
        """Simulate those of these settings that are new, and return them all without repeats."""
        wanted = list(dict.fromkeys(settings))
        new = [setting for setting in wanted if setting not in self.outcomes]
        with closing(self.runner.in_turn(self._simulate, new)) as outcomes:
            for setting, outcome in zip(new, outcomes, strict=True):
                self.outcomes[setting] = outcome
                if self.after_trial:
                    self.after_trial()
        return wanted
