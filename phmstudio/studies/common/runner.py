"""This module runs variations of a project on the same histories. It also reports progress and checks for Cancel."""

import threading
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from phmstudio.engine.common.workers import Progress, WorkItem, no_progress, run_in_order
from phmstudio.engine.results.collector import against_baseline, summarised
from phmstudio.engine.results.result import Figures, RunResult
from phmstudio.engine.running.measure import HistoryMetrics, combine_metrics, measure, split_by_component
from phmstudio.engine.running.run import simulate, thread_count
from phmstudio.model.control import with_control
from phmstudio.model.project import Project
from phmstudio.studies.common.finding import Finding
from phmstudio.studies.common.progress import RunCounter

ItemT = TypeVar("ItemT")
T = TypeVar("T")
_MOST_NUMBERS_KEPT = 25_000_000


class VariationRunner:
    """A `VariationRunner` simulates changed copies of one project, and repeats only the components that differ.

    A run is one strategy on all the runner's histories. The caller says with `plan` how many runs it expects, and the
    runner tells `progress` the share that is done, always on the caller's thread. If `progress` raises, the work stops.
    """

    def __init__(
        self,
        project: Project,
        threads: int | None = None,
        progress: Progress = no_progress,
        preview: Callable[[Finding], None] | None = None,
        *,
        samples: int | None = None,
    ) -> None:
        """Give `samples` to use that many histories, from the first, in place of the project's number."""
        self.project, self.threads, self.preview = project, thread_count(threads), preview
        self.samples = samples or project.simulation.samples
        self._progress, self._counter = progress, RunCounter()
        self._thread = threading.local()  # in a worker, `progress` is the pool's, which raises once the work is stopped
        self._kept: dict[tuple[str, str, int, bool], HistoryMetrics] = {}
        self._turns: dict[tuple[str, str, int, bool], threading.Lock] = {}

    def for_project(self, project: Project, preview: Callable[[Finding], None] | None = None) -> "VariationRunner":
        """Return a runner of another project, whose runs count towards the same progress."""
        other = VariationRunner(project, self.threads, self._progress, preview)
        other._counter, other._thread = self._counter, self._thread
        return other

    def plan(self, runs: float) -> None:
        """Expect about this many more runs, in the present stage if there is one. A later plan replaces this one."""
        self._counter.plan(runs)

    def stages(self, items: Sequence[ItemT], later: float = 0) -> Iterator[ItemT]:
        """Yield items of about equal work, each of which makes its own plan. `later` more such items' work follows."""
        return self._counter.stages(items, later)

    def check_cancelled(self) -> None:
        """Report the progress, which raises if the user has cancelled. Only long work between runs need call it."""
        self._thread_progress(self._counter.share)

    @property
    def _thread_progress(self) -> Progress:
        return getattr(self._thread, "progress", self._progress)

    @contextmanager
    def counting(self, runs: float = 1) -> Iterator[Progress]:
        """Count a direct call of the engine as this many runs, and yield the progress callback to give to that call."""
        counted = 0.0

        def count(share: float) -> None:
            nonlocal counted
            self._counter.add(runs * max(share - counted, 0))
            counted = max(share, counted)
            self.check_cancelled()

        count(0.0)
        try:
            yield count
        finally:
            self._counter.add(runs * (1 - counted))

    def offer(self, finding: Finding) -> None:
        """Show the best answer so far, which the user keeps on stopping the study. Nothing in it may change later."""
        if self.preview:
            self.preview(replace(finding, unfinished=True))

    def each(self, work: Callable[[ItemT], T], items: Iterable[ItemT]) -> list[T]:
        """Return the outcome of `work` for each item, in order. The items share the threads."""
        with closing(self.in_turn(work, items)) as outcomes:
            return list(outcomes)

    def in_turn(self, work: Callable[[ItemT], T], items: Iterable[ItemT]) -> Generator[T, None, None]:
        """Yield the outcomes that `each` would return, as they arrive. Close the generator to stop the workers."""
        caller_progress = self._thread_progress

        def job(item: ItemT, pool_progress: Progress) -> T:
            before, self._thread.progress = self._thread_progress, pool_progress
            try:
                return work(item)
            finally:
                self._thread.progress = before

        jobs = (WorkItem(partial(job, item), 0.0) for item in items)
        return run_in_order(jobs, self.threads, lambda _: caller_progress(self._counter.share))

    @cached_property
    def _unchanged_parts(self) -> dict[tuple[str, str], list[Project]]:
        """Return the pieces of the project's strategies and of their controls, by strategy and first component."""
        found: dict[tuple[str, str], list[Project]] = {}
        for strategy in self.project.strategies:
            widened = with_control(self.project, strategy.id)
            for one in (strategy, *widened.strategies[len(self.project.strategies) :]):
                for part in split_by_component(widened.with_only(one.id)):
                    found.setdefault((one.id, part.components[0].id), []).append(part)
        return found

    def histories(self, project: Project, strategy_id: str, *, fresh: bool = False) -> HistoryMetrics:
        """Return each metric of one strategy in each history. Raise ProjectError if the engine cannot run it.

        `fresh` takes the histories that follow the runner's own, which no search has seen.
        """
        parts = split_by_component(project.with_only(strategy_id))
        numbers = np.arange(self.samples) + (self.samples if fresh else 0)

        def run(part: Project) -> HistoryMetrics:
            unchanged = self._unchanged_parts.get((strategy_id, part.components[0].id), [])
            with self.counting(1 / len(parts)) as progress:
                if part not in unchanged:
                    return measure(part, numbers, progress)
                key = (strategy_id, part.components[0].id, unchanged.index(part), fresh)
                with self._turns.setdefault(key, threading.Lock()):  # so that two threads do not both run it
                    found = self._kept.get(key) or measure(part, numbers, progress)
                    if (len(self._kept) + 1) * len(found) * self.samples <= _MOST_NUMBERS_KEPT:
                        self._kept[key] = found
                    return found

        return combine_metrics(map(run, parts))

    def compared(
        self, project: Project, strategy_ids: Iterable[str] = (), *, fresh: bool = False
    ) -> dict[str, HistoryMetrics]:
        """Return the histories of these strategies, or of all, each with its savings and ROI on the baseline."""
        wanted = list(strategy_ids) or [strategy.id for strategy in project.strategies]
        baseline = self.histories(project, project.baseline_id, fresh=fresh)

        def with_savings(strategy_id: str) -> HistoryMetrics:
            if strategy_id == project.baseline_id:
                return baseline
            found = self.histories(project, strategy_id, fresh=fresh)
            return found | against_baseline(found, baseline)

        return {key: with_savings(key) for key in dict.fromkeys(wanted)}

    def as_it_stands(self, strategy_id: str, *, fresh: bool = False) -> dict[str, HistoryMetrics]:
        """Return the histories of the baseline and of a strategy, with nothing varied."""
        keys = dict.fromkeys([self.project.baseline_id, strategy_id])
        return {key: self.histories(self.project, key, fresh=fresh) for key in keys}

    def figures(self, project: Project, strategy_ids: Iterable[str] = (), *, fresh: bool = False) -> dict[str, Figures]:
        """Return a summary of each metric that `compared` gives."""
        compared = self.compared(project, strategy_ids, fresh=fresh)
        return {key: summarised(histories) for key, histories in compared.items()}

    def result(self, project: Project, seed: int | None = None) -> RunResult:
        """Run every strategy in full, on all the threads. This is slower, but gives each component's costs."""
        with self.counting(len(project.strategies)) as progress:
            return simulate(project, samples=self.samples, seed=seed, threads=self.threads, progress=progress)
