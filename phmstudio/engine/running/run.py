"""This module simulates a project: every strategy, on the same histories, batch by batch."""

import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from phmstudio.engine.accounts.tally import Totals
from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.workers import (
    MOST_THREADS,
    Progress,
    WorkItem,
    available_cores,
    no_progress,
    run_in_order,
    stage_progress,
)
from phmstudio.engine.fleet.batches import FleetTask
from phmstudio.engine.results.collector import Collector, breakdown, most_paths
from phmstudio.engine.results.decision import choose_leader, mean_costs_of
from phmstudio.engine.results.outlook import Outlook
from phmstudio.engine.results.pooling import Pooling
from phmstudio.engine.results.rebasing import joined_to
from phmstudio.engine.results.result import ControlResult, RunResult, StrategyResult
from phmstudio.engine.results.statistics import Estimate
from phmstudio.engine.running.memory import require_memory
from phmstudio.engine.running.second_asset import count_uncertain_inputs, is_pooled, paired_histories, run_second_asset
from phmstudio.engine.running.tasks import (
    SocketTask,
    most_histories_in_batch,
    prepare_tasks,
    run_socket_task,
    split_into_batches,
    tasks_to_run,
)
from phmstudio.engine.sampling.inputs import Inputs, mean_discount_rate
from phmstudio.model.checking.checks import require_valid
from phmstudio.model.control import control_of
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.data.plain_data import input_hash
from phmstudio.model.faults import ProjectError, input_error
from phmstudio.model.project import Project, Simulation, Strategy
from phmstudio.model.rivals import uses_phm

_SECONDS_BETWEEN_PREVIEWS = 0.7


class _TaskOutcome(NamedTuple):
    """An outcome holds what one task found in one batch."""

    strategies: list[Strategy]
    components: dict[str, tuple[Totals, dict[str, Estimate]]]
    fleet_metrics: dict[str, Floats]
    second_asset: dict[str, Floats]
    drawn: dict[str, Floats]  # each uncertain input's value in each history


def _with_breakdowns(totals: dict[str, Totals]) -> dict[str, tuple[Totals, dict[str, Estimate]]]:
    return {key: (one, breakdown(one)) for key, one in totals.items()}


class Run:
    """A run holds the histories so far, and can add more. `preview` is shown the result now and then as it grows."""

    def __init__(
        self,
        project: Project,
        threads: int | None,
        progress: Progress,
        preview: Callable[[RunResult], None] | None = None,
        pairs_assets: bool = False,
    ) -> None:
        """Set `pairs_assets` to run a second asset even if no input is uncertain, to match a run in which one is."""
        require_valid(project)
        self._project, self._threads, self._preview = project.with_studies(), thread_count(threads), preview
        require_memory(self._project, self._threads)
        self._calendar = Calendar(project.operations.life_years)
        tasks = prepare_tasks(self._project, self._calendar, progress)
        self._tasks = tasks_to_run(self._project, tasks)
        self._batch_size = most_histories_in_batch(self._project, tasks, self._calendar)
        uncertain_inputs = count_uncertain_inputs(self._project, tasks, self._calendar) if is_pooled(project) else 0
        if uncertain_inputs:
            require_memory(self._project, self._threads, uncertain_inputs=uncertain_inputs)
        self._pooled_histories = most_paths(self._calendar) if uncertain_inputs or pairs_assets else 0
        self._drawn: dict[str, list[Floats]] = {}  # each uncertain input, batch by batch
        sites = [site.id for site in project.fleet.sites] if project.fleet else []
        self.collectors = {
            strategy.id: Collector(strategy, self._calendar, sites) for strategy in self._project.strategies
        }
        self._control_runs: dict[str, Run] = {}  # by leader
        self.samples, self._next_preview = 0, time.monotonic() + _SECONDS_BETWEEN_PREVIEWS

    @property
    def own_share(self) -> float:
        """Return about how much of the work is for the project's own strategies, and not for a control."""
        project, count = self._project, len(self._project.strategies)
        lacks = any(control_of(project, one) not in project.strategies for one in project.strategies if uses_phm(one))
        return count / (count + 1) if lacks else 1.0

    def _work(self, task: SocketTask | FleetTask, batch: range, report: Progress) -> _TaskOutcome:
        histories, kept = np.arange(batch.start, batch.stop), self._pooled_histories
        if isinstance(task, FleetTask):
            totals, metrics, _ = task.run(self._project, histories, report)
            return _TaskOutcome([task.strategy], _with_breakdowns(totals), metrics, {}, {})
        second, drawn = {}, {}
        if paired := paired_histories(batch, kept):
            share = len(paired) / (len(paired) + 2 * len(batch))  # with no series it takes about half as long
            second = run_second_asset(self._project, task, paired, self._calendar, stage_progress(report, 0, share))
            report = stage_progress(report, share, 1 - share)
        inputs = Inputs(self._project, task.plan, histories, self._calendar)
        totals = {task.plan.component.id: run_socket_task(task, inputs, report)}
        if batch.start < kept:
            drawn = {name: values[: kept - batch.start].copy() for name, values in inputs.drawn.items()}
        return _TaskOutcome(task.strategies, _with_breakdowns(totals), {}, second, drawn)

    def extend_to(self, samples: int, progress: Progress) -> None:
        """Simulate more histories, until there are this many in all."""
        if self.samples:
            require_memory(_with_settings(self._project, samples=samples), self._threads, copies=2)
        for collector in self.collectors.values():
            collector.make_room(samples)
        first, tasks, baseline = self.samples, self._tasks, self.collectors[self._project.baseline_id]
        batches = [
            range(first + one.start, first + one.stop) for one in split_into_batches(samples - first, self._batch_size)
        ]
        efforts = [task.effort(self._project) if isinstance(task, FleetTask) else task.effort for task in tasks]
        whole = (samples - first) * sum(efforts)
        jobs = (
            WorkItem(partial(self._work, task, batch), len(batch) * effort / whole)
            for batch in batches
            for task, effort in zip(tasks, efforts, strict=True)
        )
        with closing(run_in_order(jobs, self._threads, progress)) as outcomes:
            for batch in batches:
                drawn: dict[str, Floats] = {}
                for outcome in islice(outcomes, len(tasks)):
                    drawn = outcome.drawn | drawn
                    for strategy in outcome.strategies:
                        self.collectors[strategy.id].add_metrics(batch, outcome.fleet_metrics)
                        self.collectors[strategy.id].add_second_asset(batch, outcome.second_asset)
                        for key, (totals, estimates) in outcome.components.items():
                            self.collectors[strategy.id].add_component(key, totals, estimates)
                for name, values in drawn.items():
                    self._drawn.setdefault(name, []).append(values)
                baseline_cost = baseline.end_batch(batch, None)
                for collector in self.collectors.values():
                    if collector is not baseline:
                        collector.end_batch(batch, baseline_cost)
                        collector.compare_components(baseline)
                self.samples = batch.stop
                if batch is not batches[-1]:
                    self.offer_preview()

    def offer_preview(self) -> None:
        """Show the result so far, unless the last preview was too recent."""
        if self._preview and self.samples > 1 and (started := time.monotonic()) >= self._next_preview:
            self._preview(self.result(no_progress))
            # Summing up takes longer as the run grows, and must stay a small part of it.
            self._next_preview = time.monotonic() + max(_SECONDS_BETWEEN_PREVIEWS, 10 * (time.monotonic() - started))

    def result(self, progress: Progress, *, controlled: bool = True) -> RunResult:
        """Return the result of the histories so far. The leader's control is run on as many, if it is needed."""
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
            progress(0.0)
        result = RunResult(project, strategies, input_hash(project))
        return _controlled(result, self._threads, progress, self._control_runs) if controlled else result


def _controlled(result: RunResult, threads: int | None, progress: Progress, runs: dict[str, Run]) -> RunResult:
    """Return the result with its leader's control. Only the leader is known to need one, so that is run last."""
    project = result.project
    leader = value_at(project, ("strategies", choose_leader(project, mean_costs_of(result))))
    control = control_of(project, leader) if uses_phm(leader) else leader
    found = None
    if result.control and result.control.strategy == control:
        found = result.control._replace(leader_id=leader.id)
    elif control not in project.strategies:
        # Without its monitors a strategy may pass the limit on events. The verdict then says that it has no control.
        with suppress(ProjectError):
            if leader.id not in runs:
                is_paired = result.strategies[leader.id].programme.has_second_asset
                runs[leader.id] = Run(_alone(project, control), threads, lambda _: progress(0.0), None, is_paired)
            if (run := runs[leader.id]).samples < result.samples:
                run.extend_to(result.samples, progress)
            own = run.result(no_progress, controlled=False).strategies[control.id]
            found = ControlResult(leader.id, control, joined_to(result, own))
    progress(1.0)
    return replace(result, control=found)


def _alone(project: Project, strategy: Strategy) -> Project:
    only = project.model_copy(update={"strategies": (strategy,), "baseline": None, "leader": None, "against": None})
    return only.with_incumbent(project.incumbent)


def simulate_alone(project: Project, strategy: Strategy, threads: int | None, progress: Progress) -> StrategyResult:
    """Return the results of one more strategy on the project's histories. It has no savings, and no control is run."""
    run = Run(_alone(project, strategy), threads, progress)
    run.extend_to(project.simulation.samples, progress)
    return run.result(no_progress, controlled=False).strategies[strategy.id]


def judged(
    result: RunResult, leader: str | None, against: str | None, threads: int | None, progress: Progress
) -> RunResult:
    """Return a finished run with another choice of comparison. Only a control that it lacks is simulated."""
    project = result.project.model_copy(update={"leader": leader, "against": against})
    return _controlled(replace(result, project=project, input_sha256=input_hash(project)), threads, progress, {})


def simulate(
    project: Project,
    *,
    samples: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> RunResult:
    """Run every strategy of a project, and return the result. Raise ProjectError if the project cannot be run.

    `samples` and `seed` replace the project's own. `threads` is all cores unless given, and never changes a result.
    `progress` is called on the calling thread with the share done, from 0 to 1; if it raises, the run stops.
    """
    project = _with_settings(project, samples=samples, seed=seed)
    return simulate_with_previews(project, threads, progress or no_progress, None)


def simulate_with_previews(
    project: Project, threads: int | None, progress: Progress, preview: Callable[[RunResult], None] | None
) -> RunResult:
    """Do as `simulate` does, and show `preview` the result so far now and then."""
    run = Run(project, threads, progress, preview)
    share = run.own_share
    run.extend_to(project.simulation.samples, stage_progress(progress, 0, share))
    return run.result(stage_progress(progress, share, 1 - share))


def _with_settings(project: Project, **given: int | None) -> Project:
    """Return the project with each simulation setting that is not None."""
    changes = {name: value for name, value in given.items() if value is not None}
    if not changes:
        return project
    for name, value in changes.items():
        if isinstance(value, bool) or not isinstance(value, int | np.integer):
            raise input_error(f"must be a whole number, not {value!r}", ("simulation", name))
    settings = Simulation(**(dict(project.simulation) | {name: int(value) for name, value in changes.items()}))
    return project.model_copy(update={"simulation": settings})


def thread_count(threads: int | None) -> int:
    """Return the number asked for, or all the cores for None. Raise ProjectError if it is out of range."""
    if threads is not None and not 1 <= threads <= MOST_THREADS:
        raise input_error(f"must be from 1 to {MOST_THREADS}, not {threads}", ("threads",))
    return threads or available_cores()
