"""This case checks the standard measures of a prognostic algorithm, on one run that is worked by hand."""

from phmstudio.engine.results.prognostic_metrics import log_metrics, run_metrics
from phmstudio.model.inputs.logs import LoggedRun, PredictionLog
from phmstudio.validation.checks import CaseResult, holds, within

_INTRODUCTION = """\
One run, worked by hand. Its true remaining life is 100, 80, 60, 40, 20 and 10 hours, and the predictions are 130, 88,
75, 44, 17 and 11. The band for the prognostic horizon is 10% of the life, or 10 hours either way."""


def prognostic_metrics() -> CaseResult:
    """Check the relative accuracy, the accuracy band and the prognostic horizon."""
    run = LoggedRun(name="A", true=(100, 80, 60, 40, 20, 10), predicted=(130, 88, 75, 44, 17, 11))
    found = log_metrics(PredictionLog(hours_per_unit=1, runs=(run,)))
    expected = "no, yes, no, yes, yes, yes"
    inside = ", ".join("yes" if one else "no" for one in run_metrics(run).within_alpha)
    checks = [
        within("Mean relative accuracy", 0.833333, found["mean_relative_accuracy"], 1e-6),
        holds("Within 20% of the truth", expected, inside, inside == expected),
        within("Prognostic horizon, at first entry", 80, found["prognostic_horizon_hours"], 1e-6),
        within("Prognostic horizon, to stay in", 40, found["prognostic_horizon_to_stay_in_hours"], 1e-6),
    ]
    return CaseResult("Prognostic metrics", _INTRODUCTION, checks)
