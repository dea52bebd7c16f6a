"""This module runs until a metric's standard error is below a target, for every strategy that has that metric."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from phmstudio.engine.common.workers import Progress, stage_progress
from phmstudio.engine.results.result import RunResult
from phmstudio.engine.results.statistics import Summary, summary_of
from phmstudio.engine.running.run import Run
from phmstudio.model.checking.checks import most_samples
from phmstudio.model.faults import input_error, suggestion
from phmstudio.model.metrics import metrics_of
from phmstudio.model.project import Project

_FEWEST_HISTORIES = 10  # before a standard error is believed
_SHARES = ("failures_avoided", "probability_of_saving")  # of all histories together, with no error of their own


def metrics_with_errors(project: Project) -> list[str]:
    """Return the project's metrics that have a standard error, and so can be a target."""
    return [metric for metric in metrics_of(project) if metric not in _SHARES]


def _finite_errors(summaries: Iterable[Summary]) -> list[float]:
    """Return the standard errors that exist. A ratio has none until at least two histories have its event."""
    return [summary.standard_error for summary in summaries if math.isfinite(summary.standard_error)]


@dataclass(frozen=True)
class PrecisionTarget:
    """A target gives the standard error that one metric should fall below."""

    metric: str
    standard_error: float

    def worst(self, result: RunResult) -> float:
        """Return the metric's largest standard error among the strategies, or NaN if none has one."""
        figures = (one.figure(self.metric) for one in result.strategies.values())
        return max(_finite_errors(figure for figure in figures if isinstance(figure, Summary)), default=math.nan)


def simulate_until(
    project: Project,
    target: PrecisionTarget,
    threads: int | None,
    progress: Progress,
    preview: Callable[[RunResult], None] | None = None,
) -> RunResult:
    """Add histories to the project's own number until the target or the limit on samples is reached.

    Where it stops depends only on the histories, so a plain run of that many gives the same figures.
    """
    if target.metric not in (allowed := metrics_with_errors(project)):
        raise input_error(f"must have a standard error; {suggestion(target.metric, allowed)}", ("--metric",))
    if not 0 < target.standard_error < math.inf:
        raise input_error("must be more than 0", ("--standard-error",))
    run, most = Run(project, threads, progress, preview), most_samples(project)
    wanted, expected_total = max(project.simulation.samples, _FEWEST_HISTORIES), math.inf
    while True:
        stage = stage_progress(progress, run.samples / expected_total, (wanted - run.samples) / expected_total)
        run.extend_to(wanted, stage)
        baseline = run.collectors[project.baseline_id]
        found = (one.compared(baseline, run.samples) for one in run.collectors.values())
        errors = _finite_errors(summary_of(one, target.metric) for one in found if target.metric in one)
        if not errors or max(errors) < target.standard_error or run.samples >= most:
            return run.result(lambda _: progress(1.0))
        run.offer_preview()
        # The error falls with the root of the count. Without 3% more, it would often just miss.
        expected_total = min(math.ceil(run.samples * min(max(errors) / target.standard_error, 1e6) ** 2 * 1.03), most)
        wanted = min(int(expected_total), 8 * run.samples)
