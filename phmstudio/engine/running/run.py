"""Simulates a project: every strategy, on the same histories, batch by batch."""

import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from phmstudio.engine.accounts.tally import Totals
from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.workers import (
    MOST_THREADS,
    Job,
    Progress,
    available_cores,
    no_progress,
    part_of,
    run_in_order,
)
from phmstudio.engine.fleet.batches import FleetTask
from phmstudio.engine.results.collector import Collector, breakdown, most_paths
from phmstudio.engine.results.outlook import Outlook
from phmstudio.engine.results.pooling import Pooling
from phmstudio.engine.results.result import Result
from phmstudio.engine.results.statistics import Estimate
from phmstudio.engine.running.memory import require_room
from phmstudio.engine.running.second_asset import count_uncertain_inputs, is_pooled, paired, run_second_asset
from phmstudio.engine.running.tasks import Task, batches_of, most_histories_in_batch, pieces_of, prepare, run_task
from phmstudio.engine.sampling.inputs import Inputs, mean_discount_rate
from phmstudio.model.checking.checks import require_sound
from phmstudio.model.data.paths import with_value
from phmstudio.model.data.plain_data import input_hash
from phmstudio.model.faults import refusal
from phmstudio.model.project import Project, Simulation, Strategy

_SECONDS_BETWEEN_PREVIEWS = 0.7


class _Piece(NamedTuple):
    strategies: list[Strategy]
    components: dict[str, tuple[Totals, dict[str, Estimate]]]
    metrics: dict[str, Floats]
    second_asset: dict[str, Floats]
    drawn: dict[str, Floats]


class Run:
    """Histories so far, to which more can be added. `preview` is shown the result now and then, as batches arrive."""

    def __init__(
        self, project: Project, threads: int | None, progress: Progress, preview: Callable[[Result], None] | None = None
    ) -> None:
        require_sound(project)
        self._project, self._threads, self._preview = project.with_studies(), thread_count(threads), preview
        require_room(self._project, self._threads)
        self._calendar = Calendar(project.operations.life_years)
        tasks = prepare(self._project, self._calendar, progress)
        self._pieces, self._batch_size = (
            pieces_of(self._project, tasks),
            most_histories_in_batch(self._project, tasks, self._calendar),
        )
        self._uncertain = count_uncertain_inputs(self._project, tasks, self._calendar) if is_pooled(project) else 0
        if self._uncertain:
            require_room(self._project, self._threads, uncertain_inputs=self._uncertain)
        self._drawn: dict[str, list[Floats]] = {}  # each uncertain input, batch by batch
        sites = [site.id for site in project.fleet.sites] if project.fleet else []
        self.collectors = {
            strategy.id: Collector(strategy, self._calendar, sites) for strategy in self._project.strategies
        }
        self.samples, self._next_preview = 0, time.monotonic() + _SECONDS_BETWEEN_PREVIEWS

    def _work(self, piece: Task | FleetTask, batch: range, report: Progress) -> _Piece:
        histories = np.arange(batch.start, batch.stop)
        second: dict[str, Floats] = {}
        drawn: dict[str, Floats] = {}
        if isinstance(piece, FleetTask):
            totals, metrics, _ = piece.run(self._project, histories, report)
            strategies = [piece.strategy]
        else:
            kept = most_paths(self._calendar) if self._uncertain else 0
            if first := paired(batch, kept):
                share = len(first) / (len(first) + 2 * len(batch))  # with no series it takes about half as long
                second = run_second_asset(self._project, piece, first, self._calendar, part_of(report, 0, share))
                report = part_of(report, share, 1 - share)
            inputs = Inputs(self._project, piece.plan, histories, self._calendar)
            totals, metrics, strategies = (
                {piece.plan.component.id: run_task(piece, inputs, report)},
                {},
                piece.strategies,
            )
            if batch.start < kept:
                drawn = {name: values[: kept - batch.start].copy() for name, values in inputs.drawn.items()}
        return _Piece(strategies, {key: (one, breakdown(one)) for key, one in totals.items()}, metrics, second, drawn)

    def extend_to(self, samples: int, progress: Progress) -> None:
        if self.samples:
            require_room(with_settings(self._project, samples, None), self._threads, copies=2)
        for collector in self.collectors.values():
            collector.make_room(samples)
        first, pieces, baseline = self.samples, self._pieces, self.collectors[self._project.baseline_id]
        batches = [range(first + one.start, first + one.stop) for one in batches_of(samples - first, self._batch_size)]
        efforts = [piece.effort(self._project) if isinstance(piece, FleetTask) else piece.effort for piece in pieces]
        whole = (samples - first) * sum(efforts)
        jobs = (
            Job(partial(self._work, piece, batch), len(batch) * effort / whole)
            for batch in batches
            for piece, effort in zip(pieces, efforts, strict=True)
        )
        with closing(run_in_order(jobs, self._threads, progress)) as outcomes:
            for batch in batches:
                drawn: dict[str, Floats] = {}
                for outcome in islice(outcomes, len(pieces)):
                    drawn = outcome.drawn | drawn
                    for strategy in outcome.strategies:
                        self.collectors[strategy.id].add_metrics(batch, outcome.metrics)
                        self.collectors[strategy.id].add_second_asset(batch, outcome.second_asset)
                        for key, (totals, estimates) in outcome.components.items():
                            self.collectors[strategy.id].add_component(key, totals, estimates)
                for name, values in drawn.items():
                    self._drawn.setdefault(name, []).append(values)
                baseline_cost = baseline.end_batch(batch, None)
                for collector in self.collectors.values():
                    if collector is not baseline:
                        collector.end_batch(batch, baseline_cost)
                        collector.compare_components(batch, baseline)
                self.samples = batch.stop
                if batch is not batches[-1]:
                    self.offer_preview()

    def offer_preview(self) -> None:
        if self._preview and self.samples > 1 and (started := time.monotonic()) >= self._next_preview:
            self._preview(self.result(no_progress))
            # Summing up takes longer as the run grows, and must stay a small part of it.
            self._next_preview = time.monotonic() + max(_SECONDS_BETWEEN_PREVIEWS, 10 * (time.monotonic() - started))

    def result(self, progress: Progress) -> Result:
        project, strategies = with_value(self._project, ("simulation", "samples"), self.samples), {}
        records = {key: collector.record(self.samples) for key, collector in self.collectors.items()}
        assets, pooling, rate = project.operations.assets, None, mean_discount_rate(project)
        if is_pooled(project):
            drawn = {name: np.concatenate(batches) for name, batches in self._drawn.items()}
            pooling = Pooling(assets, min(self.samples, most_paths(self._calendar)), drawn, project.simulation.seed)
        for key, collector in self.collectors.items():
            programme, per_asset = (
                Outlook(records[key], records[project.baseline_id], *scope, self._calendar.point_years, rate)
                for scope in ((assets, pooling), (1, None))
            )
            strategies[key] = collector.result(self.collectors[project.baseline_id], self.samples, programme, per_asset)
            progress(1.0)
        return Result(project, strategies, input_hash(project))


def simulate(
    project: Project,
    *,
    samples: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Result:
    """Runs every strategy of a project. Raises ProjectError if the project cannot be run.

    `samples` and `seed` replace the project's own. `threads` is all cores unless given, and never changes a result.
    `progress` is called on the calling thread with the share done, from 0 to 1; if it raises, the run stops.
    """
    return simulate_with_previews(_set(project, samples, seed), threads, progress or no_progress, None)


def simulate_with_previews(
    project: Project, threads: int | None, progress: Progress, preview: Callable[[Result], None] | None
) -> Result:
    run = Run(project, threads, progress, preview)
    run.extend_to(project.simulation.samples, progress)
    return run.result(progress)


def with_settings(project: Project, samples: int | None, seed: int | None) -> Project:
    """The project with another sample count or seed, checked."""
    if (changed := _set(project, samples, seed)) is not project:
        require_sound(changed)
    return changed


def _set(project: Project, samples: int | None, seed: int | None) -> Project:
    changes = {name: value for name, value in (("samples", samples), ("seed", seed)) if value is not None}
    if not changes:
        return project
    for name, value in changes.items():
        if isinstance(value, bool) or not isinstance(value, int | np.integer):
            raise refusal(f"must be a whole number, not {value!r}", ("simulation", name))
    settings = Simulation(**(dict(project.simulation) | {name: int(value) for name, value in changes.items()}))
    return project.model_copy(update={"simulation": settings})


def thread_count(threads: int | None) -> int:
    if threads is not None and not 1 <= threads <= MOST_THREADS:
        raise refusal(f"must be from 1 to {MOST_THREADS}, not {threads}", ("threads",))
    return threads or available_cores()
