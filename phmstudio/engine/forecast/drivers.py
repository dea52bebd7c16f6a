"""This module ranks the uncertain inputs by their share of the variance of the programme's savings."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.workers import Progress, no_progress, stage_progress
from phmstudio.engine.forecast.period_ledger import Flow
from phmstudio.engine.forecast.programme import SampleSize, sample_size_for, simulate_programme
from phmstudio.engine.forecast.shares import split_variance
from phmstudio.engine.results.paired import difference
from phmstudio.engine.running.run import thread_count
from phmstudio.model.checking.checks import require_valid
from phmstudio.model.data.paths import label_at, step_to
from phmstudio.model.faults import Place, input_error
from phmstudio.model.fields import Node
from phmstudio.model.project import Project

FEWEST_HISTORIES = 50


class Driver(NamedTuple):
    """A driver is an uncertain input, with its share of the variance."""

    place: Place
    label: str
    share: float


@dataclass(frozen=True)
class DriverRanking:
    """A ranking shares the variance among drivers, other inputs and chance. It has no shares if savings never vary."""

    project: Project
    strategy_id: str
    uncertain_inputs: int
    histories: int = 0  # none are run if no input is uncertain, or if the project has too few
    standard_deviation: float | None = None  # of the programme's savings, at present value
    drivers: tuple[Driver, ...] = ()  # the largest first
    other_inputs: float | None = None  # those too weak to be ranked, together
    chance: float | None = None

    def to_json(self) -> dict[str, Any]:
        figures = ("uncertain_inputs", "histories", "standard_deviation", "other_inputs", "chance")
        return {
            "strategy": self.strategy_id,
            "baseline": self.project.baseline_id,
            "drivers": [{"path": ".".join(one.place), "label": one.label, "share": one.share} for one in self.drivers],
        } | {key: getattr(self, key) for key in figures}


def rank_drivers(
    project: Project, strategy_id: str, threads: int | None = None, progress: Progress = no_progress
) -> DriverRanking:
    """Return what drives the variance of a strategy's savings against the baseline."""
    require_valid(project)
    if strategy_id == project.baseline_id:
        raise input_error("savings are measured against the baseline, so choose a strategy other than that")
    both, cores = (strategy_id, project.baseline_id), thread_count(threads)
    ends = np.array([Calendar(project.operations.life_years).end_hours])
    size, check_cancelled = sample_size_for(project, both, ends), stage_progress(progress, 0, 0)
    one_history = SampleSize(1, size.assets)
    names = {
        name for key in both for name in simulate_programme(project, key, ends, one_history, 1, check_cancelled).sources
    }
    if not names or size.histories < FEWEST_HISTORIES:
        return DriverRanking(project, strategy_id, len(names))
    own, baseline = (
        simulate_programme(project, key, ends, size, cores, stage_progress(progress, at / 2, 0.5))
        for at, key in enumerate(both)
    )
    costs = [
        np.sum([table[Flow.CASH :] for table in one.tables.values()], axis=(0, 1, 2, 4)) for one in (baseline, own)
    ]
    savings = difference(*costs)
    if np.ptp(savings) <= 1e-11 * np.abs(costs).max():
        return DriverRanking(project, strategy_id, len(names), size.histories, 0.0)
    # Two strategies' values for one input come from the same random number, so they count as one input.
    draws: dict[str, list[Floats]] = {name: [] for name in sorted(names)}
    for name, source in [*own.sources.items(), *baseline.sources.items()]:
        draws[name] += [new for new in source.draws if not any(np.array_equal(new, old) for old in draws[name])]
    found, followed = split_variance(savings, draws), size.assets / project.operations.assets
    chance = found.residual * followed  # chance averages out further over all the assets than over a sample
    whole, sources, drivers = (
        sum(found.inputs.values()) + found.other_inputs + chance,
        baseline.sources | own.sources,
        [],
    )
    for name, variance in sorted(found.inputs.items(), key=lambda pair: -pair[1]):
        place = _place_of_input(project, both, name, sources[name].value)
        drivers.append(Driver(place, label_at(project, place), variance / whole))
    deviation = float(savings.std() * np.sqrt(whole)) / followed
    others = found.other_inputs / whole
    return DriverRanking(
        project, strategy_id, len(names), size.histories, deviation, tuple(drivers), others, chance / whole
    )


def _place_of_input(project: Project, strategy_ids: tuple[str, str], name: str, value: object) -> Place:
    """Return an input's path. Copying leaves one value in several places, so the name of its draws chooses one."""
    owner, _, purpose = name.partition("/")
    words = {owner, *purpose.replace("/", " ").split(), *purpose.split("/")}

    def likeness(place: Place) -> tuple[bool, int, bool]:
        user = place[1] if place[0] == "strategies" else strategy_ids[0]
        return user in strategy_ids, len(words.intersection(place)), user == strategy_ids[0]

    return max(_places_of(value, project.with_studies(), ()), key=likeness)


def _places_of(value: object, within: object, place: Place) -> Iterator[Place]:
    if within is value:
        yield place
    elif isinstance(within, Node | dict):
        for step, child in dict(within).items():
            yield from _places_of(value, child, (*place, step))
    elif isinstance(within, tuple) and within and isinstance(within[0], Node):
        for position, child in enumerate(within):
            yield from _places_of(value, child, (*place, step_to(child, position)))
