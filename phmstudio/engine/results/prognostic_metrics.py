"""These are the standard measures of a prognostic algorithm (Saxena, Celaya, Saha, Saha and Goebel, 2010)."""

from typing import NamedTuple

import numpy as np

from phmstudio.model.inputs.logs import LoggedRun, PredictionLog

ALPHA = 0.2  # of the true remaining life
LAMBDA = 0.5  # of the way from a run's first reading to its failure
HORIZON_BAND = 0.1  # of the true remaining life at a run's first reading
_ROUNDING = 1 + 1e-12


class RunMetrics(NamedTuple):
    """Horizons are in the log's unit, and 0 if there is none. A reading at the failure has no relative error."""

    relative_accuracy: list[float]
    within_alpha: list[bool]
    halfway: int  # the position of the reading that is nearest to lambda
    horizon_at_first_entry: float
    horizon_to_stay_in: float


def run_metrics(run: LoggedRun) -> RunMetrics:
    true, predicted = np.array([run.true, run.predicted])
    errors, before = np.abs(predicted - true)[true > 0], true[true > 0]
    inside = errors <= HORIZON_BAND * true[0] * _ROUNDING
    stays = np.logical_and.accumulate(inside[::-1])[::-1]
    return RunMetrics(
        (1 - errors / before).tolist(),
        (errors <= ALPHA * before * _ROUNDING).tolist(),
        int(np.abs(before - (1 - LAMBDA) * true[0]).argmin()),
        float(before[inside].max(initial=0)),
        float(before[stays].max(initial=0)),
    )


def log_metrics(log: PredictionLog) -> dict[str, float]:
    """Return the measures with each run counted once, or none if no reading comes before a failure."""
    if not (runs := [run_metrics(run) for run in log.runs if run.true[0] > 0]):
        return {}
    first, stay = np.median([(run.horizon_at_first_entry, run.horizon_to_stay_in) for run in runs], axis=0)
    return {
        "prognostic_horizon_hours": float(first * log.hours_per_unit),
        "prognostic_horizon_to_stay_in_hours": float(stay * log.hours_per_unit),
        "alpha_lambda": float(np.mean([run.within_alpha[run.halfway] for run in runs])),
        "share_within_alpha": float(np.mean([np.mean(run.within_alpha) for run in runs])),
        "relative_accuracy_halfway": float(np.mean([run.relative_accuracy[run.halfway] for run in runs])),
        "mean_relative_accuracy": float(np.mean([np.mean(run.relative_accuracy) for run in runs])),
    }
