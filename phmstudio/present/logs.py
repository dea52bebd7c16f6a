"""This module shows a prognostic algorithm's log: its predictions, and the warning that each threshold gives."""

from typing import Any

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.policies.replay import Alarms
from phmstudio.engine.results.prognostic_metrics import ALPHA, HORIZON_BAND, log_metrics
from phmstudio.model.data.number_text import counted
from phmstudio.model.fields import Unit
from phmstudio.model.inputs.logs import PredictionLog
from phmstudio.present.chart import Band, Chart, Line, ReferenceLine, Series
from phmstudio.present.colours import NEUTRAL, PALETTE
from phmstudio.present.formats import Quantity, rounded
from phmstudio.present.table import Cell, Figure, Table

THRESHOLD = Quantity("Threshold", Unit.OPERATING_HOURS)
NEAR_THE_END = 30  # units of the log
_MOST_RUNS_DRAWN = 60


def log_errors(log: PredictionLog) -> dict[str, Any]:
    """Return the statistics of predicted less true remaining life, in the log's own unit."""
    true = np.concatenate([run.true for run in log.runs])
    errors = np.concatenate([run.predicted for run in log.runs]) - true

    def scores(some: Floats) -> dict[str, float] | None:
        return {"bias": float(some.mean()), "rmse": float(np.sqrt(np.mean(some**2)))} if len(some) else None

    same_run = np.concatenate([np.arange(len(run.true)) > 0 for run in log.runs])[1:]
    pairs = errors[:-1][same_run], errors[1:][same_run]
    varied = len(pairs[0]) > 2 and min(map(np.std, pairs)) > 1e-9
    return {
        "runs": len(log.runs),
        "readings": log.readings,
        "error": scores(errors),
        "error_in_last_30": scores(errors[true <= NEAR_THE_END]),
        "lag_1_correlation": float(np.corrcoef(*pairs)[0, 1]) if varied else None,
    }


def log_summary(log: PredictionLog) -> list[str]:
    """Return a sentence on the size and errors of a log, and then any caution about it."""
    found = log_errors(log)
    parts = [
        f"bias {rounded(scores['bias'], 4)} and RMSE {rounded(scores['rmse'], 4)} {where}"
        for scores, where in (
            (found["error"], "overall"),
            (found["error_in_last_30"], f"within {NEAR_THE_END} units of failure"),
        )
        if scores
    ]
    sentences = [
        f"{counted(len(log.runs), 'run')} and {counted(log.readings, 'reading')}. In log units: {'; '.join(parts)}."
    ]
    if found["lag_1_correlation"] is not None:
        sentences[0] += f" The correlation of one error with the next is {found['lag_1_correlation']:.2f}."
    return [*sentences, f"Caution: {log.caution()}."] if log.caution() else sentences


def metrics_summary(log: PredictionLog) -> str:
    """State the standard prognostic metrics of a log, or return "" if it has none."""
    if not (found := log_metrics(log)):
        return ""
    first, stay = (THRESHOLD.text(found[f"prognostic_horizon{way}_hours"], 3) for way in ("", "_to_stay_in"))
    return (
        f"Prognostic horizon: the median run comes within {HORIZON_BAND:.0%} of its life {first} before failure, and "
        f"stays there from {stay}. Alpha–lambda: halfway to failure, {found['alpha_lambda']:.0%} of runs are within "
        f"{ALPHA:.0%} of the truth. Relative accuracy: {rounded(found['relative_accuracy_halfway'])} halfway, and "
        f"{rounded(found['mean_relative_accuracy'])} over all readings."
    )


def predictions_chart(log: PredictionLog, threshold_hours: float | None = None) -> Chart:
    """Chart predicted against true remaining life, with a line for each run."""
    runs = log.runs[:_MOST_RUNS_DRAWN]
    true, predicted = (
        np.concatenate([[*getattr(run, name), np.nan] for run in runs]) * log.hours_per_unit
        for name in ("true", "predicted")
    )
    ends = np.array([0, np.nanmax(true)])
    series: list[Series] = [
        Line("Each run", PALETTE[2], true, predicted),
        Line("Perfect", NEUTRAL, ends, ends, dashed=True),
    ]
    series += [ReferenceLine("Threshold", "", threshold_hours, upright=False)] if threshold_hours is not None else []
    x, y = (Quantity(label, Unit.OPERATING_HOURS) for label in ("True remaining life", "Predicted"))
    note = "Time runs from right to left. Above the dashed line, a prediction is too hopeful."
    if runs != log.runs:
        note += f" The first {len(runs)} runs are drawn."
    return Chart("Prediction against truth", x, y, series, note)


def _warnings(log: PredictionLog, readings_in_a_row: int, points: int, most: float = 0) -> tuple[Floats, Floats]:
    thresholds = np.linspace(0, float(f"{max(log.typical_length_hours / 2, most):.2g}"), points)
    return thresholds, np.array([Alarms(log, float(one), readings_in_a_row).of_each_run() for one in thresholds])


def warning_chart(log: PredictionLog, readings_in_a_row: int = 1, threshold_hours: float | None = None) -> Chart:
    """Chart the warning time that each threshold gives."""
    thresholds, hours = _warnings(log, readings_in_a_row, 51, threshold_hours or 0)
    series: list[Series] = [
        Line("Median run", PALETTE[2], thresholds, np.median(hours, axis=1)),
        Band("Least to most", PALETTE[2], thresholds, hours.min(axis=1), hours.max(axis=1)),
        Line("Perfect", NEUTRAL, thresholds[[0, -1]], thresholds[[0, -1]], dashed=True),
    ]
    series += [ReferenceLine("Threshold", "", threshold_hours)] if threshold_hours is not None else []
    y, note = Quantity("Warning time", Unit.OPERATING_HOURS), "The life truly left at the alarm; 0 is a missed failure."
    return Chart("Warning time against threshold", THRESHOLD, y, series, note)


def warning_table(log: PredictionLog, readings_in_a_row: int = 1) -> Table:
    """Tabulate the missed runs and the warning time at eleven thresholds."""
    rows: list[list[Cell]] = [
        [
            Figure(rounded(number, 5), float(number))
            for number in (threshold, (hours == 0).sum(), hours.min(), np.median(hours), hours.max())
        ]
        for threshold, hours in zip(*_warnings(log, readings_in_a_row, 11), strict=True)
    ]
    warnings = (f"{word} warning (operating hours)" for word in ("Least", "Median", "Most"))
    return Table([THRESHOLD.heading, "Runs missed", *warnings], rows)
