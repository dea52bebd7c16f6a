"""This module writes every history of every strategy as CSV."""

from collections.abc import Iterator

import numpy as np

from phmstudio.engine.common.workers import Progress, no_progress
from phmstudio.engine.results.result import RunResult
from phmstudio.model.metrics import metrics_of
from phmstudio.present.metrics import quantity_of
from phmstudio.present.scope import Scope
from phmstudio.present.strategy_table import provenance_line
from phmstudio.present.table import delimited

_ROWS_AT_ONCE = 2000
# Scripts read these headings, so they do not follow the labels.
_HEADINGS = {
    "unscheduled_events": "Unscheduled events",
    "scheduled_events": "Scheduled events",
    "life_lost_hours": "Life thrown away (op. hours)",
    "use_achieved": "Use achieved (%)",
}


def histories_csv(result: RunResult, progress: Progress = no_progress) -> Iterator[bytes]:
    """Yield the CSV file in pieces, as there may be millions of rows."""
    strategies = list(result.strategies.values())
    metrics = [key for key in metrics_of(result.project) if any(key in one.histories for one in strategies)]
    quantities = [quantity_of(metric, result.project) for metric in metrics]
    marking = [[result.project.marking]] if result.project.marking else []
    named = (_HEADINGS.get(metric, one.heading) for metric, one in zip(metrics, quantities, strict=True))
    headings = ["Strategy", "History", *named, "Run"]
    yield delimited([*marking, headings]).encode("utf-8-sig")
    missing, whom = np.full(result.samples, np.nan), Scope(result.project, per_asset=True).words
    run = f"{provenance_line(result.project, result.input_sha256)}; each row is {whom}"
    for position, strategy in enumerate(strategies):
        for first in range(0, result.samples, _ROWS_AT_ONCE):
            progress((position + first / result.samples) / len(strategies))
            columns = (
                (strategy.histories.get(metric, missing)[first : first + _ROWS_AT_ONCE] * quantity.factor).tolist()
                for metric, quantity in zip(metrics, quantities, strict=True)
            )
            rows = enumerate(zip(*columns, strict=True), first + 1)
            yield delimited([strategy.name, number, *row, run if number == 1 else ""] for number, row in rows).encode()
    yield delimited(marking).encode()
