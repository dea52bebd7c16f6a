"""Runs until a metric's standard error is below a target, for every strategy that has that metric."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from phmstudio.engine.common.workers import Progress, part_of
from phmstudio.engine.results.result import Result
from phmstudio.engine.results.statistics import Summary, summary_of
from phmstudio.engine.running.run import Run
from phmstudio.model.checking.checks import most_samples
from phmstudio.model.faults import refusal, suggestion
from phmstudio.model.metrics import metrics_of
from phmstudio.model.project import Project

_FEWEST = 10  # histories, before a standard error is believed
_SHARES = ("failures_avoided", "probability_of_saving")  # of all histories together, with no error of their own


def metrics_with_errors(project: Project) -> list[str]:
    return [metric for metric in metrics_of(project) if metric not in _SHARES]


def _errors(summaries: Iterable[Summary]) -> list[float]:
    """A ratio has none until at least two histories have its event."""
    return [summary.standard_error for summary in summaries if math.isfinite(summary.standard_error)]


@dataclass(frozen=True)
class Target:
    metric: str
    standard_error: float

    def worst(self, result: Result) -> float:
        figures = (one.figure(self.metric) for one in result.strategies.values())
        return max(_errors(figure for figure in figures if isinstance(figure, Summary)), default=math.nan)


def simulate_until(
    project: Project,
    target: Target,
    threads: int | None,
    progress: Progress,
    preview: Callable[[Result], None] | None = None,
) -> Result:
    """It starts with the project's own sample count, and stops at the limit on samples even if it is not there yet.

    Where it stops depends only on the histories, so a plain run of that many gives the same figures.
    """
    if target.metric not in metrics_with_errors(project):
        raise refusal(
            f"must have a standard error; {suggestion(target.metric, metrics_with_errors(project))}", ("--metric",)
        )
    if not 0 < target.standard_error < math.inf:
        raise refusal("must be more than 0", ("--standard-error",))
    run, most = Run(project, threads, progress, preview), most_samples(project)
    wanted, foreseen = max(project.simulation.samples, _FEWEST), math.inf
    while True:
        run.extend_to(wanted, part_of(progress, run.samples / foreseen, (wanted - run.samples) / foreseen))
        baseline = run.collectors[project.baseline_id]
        found = (one.compared(baseline, run.samples) for one in run.collectors.values())
        errors = _errors(summary_of(histories, target.metric) for histories in found if target.metric in histories)
        if not errors or max(errors) < target.standard_error or run.samples >= most:
            return run.result(progress)
        run.offer_preview()
        # The error falls with the root of the count. A little over, or it would often just miss.
        foreseen = min(math.ceil(run.samples * min(max(errors) / target.standard_error, 1e6) ** 2 * 1.03), most)
        wanted = min(int(foreseen), 8 * run.samples)
