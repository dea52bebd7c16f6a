"""This case is Vandawaker, Jacques and Freels' study of what prognostic uncertainty does to a squadron."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from phmstudio.files.project_file import load
from phmstudio.model.questions.studies import Steps, Sweep
from phmstudio.present.formats import rounded
from phmstudio.studies.running import run_study
from phmstudio.validation.checks import CaseResult, Check, holds, reported, within

SAMPLES = 2  # each is twelve aircraft for fifteen years, so two are already steady
_FLYING = "daily_flying_hours"
BASELINES = {
    "baseline": {_FLYING: 27.94, "availability": 0.941, "mean_downtime_hours": 17.47, "life_lost_hours": 377.06},
    "lean": {_FLYING: 18.36, "availability": 0.618, "mean_downtime_hours": 171.82, "life_lost_hours": 376.49},
}
_INTRODUCTION = """\
Table 2 and section 4 of "Impact of Prognostic Uncertainty in System Health Monitoring"; this is the `squadron` example,
whose two studies are the sweeps behind Table 2 and figure 12. Equation 1's lognormal is read as having the true
remaining life as its own mean, and equation 2 as its own standard deviation.

The paper leaves out several inputs. They were chosen once, before any run, from three of its cases:

- From uncertainty 0: one 3-hour sortie a day for each aircraft (its flying hours), and a 17-hour standby window (its
  life lost).
- From uncertainty 100 with limit 0: a 20-hour monitor repair (its false alarm downtime), which renews every monitor on
  the aircraft.
- From the baseline with stock 4: a 1-hour routine inspection (its maintenance hours).
- From nothing: 1 hour each of preparation and turnaround, a half-hour launch window and a 40-hour order window.

Every other row is a prediction."""
_REMARKS = """\
Where we differ: our aircraft lose fewer sorties to long outages than the paper's, so the baselines and the limit of 0
fly more. The paper's 0.618 for the baseline with stock 1 is far below what a two-day lead time gives here. Our best
false alarm limit is {best:g} and the paper's is 4; it depends on the monitor repair time, which is not published.

Any agreement on availability with stock 4 is chance, as the mean downtime and the life lost show. Our aircraft is down
briefly after every flight, for its routine inspection; the paper's is down less often, and for longer."""


def _steps(strategy: str, field: str, *values: float) -> Steps:
    return Steps(path=f"strategies.{strategy}.policies.*.{field}", low=0, high=0, values=values)


def _falling(name: str, metric: str, points: Sequence[Any]) -> Check:
    means = [point[metric].mean for point in points]
    return holds(name, "falling", ", ".join(rounded(mean, 4) for mean in means), all(a > b for a, b in pairwise(means)))


def vandawaker() -> CaseResult:
    """Report the squadron's figures beside the paper's, and check the order of its findings."""
    project = load("example:squadron", overrides={"simulation.samples": SAMPLES})
    rising = Sweep(
        vary=_steps("phm", "uncertainty_factor", 0, 20, 50, 100), second=_steps("phm", "false_alarm_limit", 0, 10_000)
    )
    points: list[dict[str, Any]] = run_study(project, rising).points
    unlimited = [point["phm"] for point in points[1::2]]
    perfect, poor, repaired = unlimited[0], unlimited[-1], points[-2]["phm"]
    stocked, lean = points[0]["baseline"], points[0]["lean"]
    cases = {
        "Uncertainty 0": (perfect, {_FLYING: 35.98, "life_lost_hours": 15.63, "mean_downtime_hours": 3.24}),
        "Uncertainty 100, no limit": (poor, {_FLYING: 32.52, "availability": 0.969, "life_lost_hours": 35.40}),
        "Uncertainty 100, limit 0": (
            repaired,
            {_FLYING: 16.94, "availability": 0.754, "maintenance_hours_per_flying_hour": 4.198},
        ),
        "Baseline, stock 4": (stocked, BASELINES["baseline"]),
        "Baseline, stock 1": (lean, BASELINES["lean"]),
    }
    checks = [within("Uncertainty 0: availability", 0.983, perfect["availability"], 0.01)]
    for case, (figures, published) in cases.items():
        checks += [
            reported(f"{case}: {metric.replace('_', ' ')}", value, figures[metric])
            for metric, value in published.items()
        ]
    yearly_alarms = poor["false_alarms"].mean / 15
    checks.append(reported("Uncertainty 100, no limit: false alarms an aircraft-year", 196.65, yearly_alarms))
    for metric in (_FLYING, "availability"):
        words = metric.replace("_", " ").capitalize()
        checks.append(_falling(f"{words}: uncertainty 0; 100; 100 with limit 0", metric, (perfect, poor, repaired)))
        checks.append(_falling(f"{words}: perfect monitor; stock 4; stock 1", metric, (perfect, stocked, lean)))
    checks.append(_falling("Daily flying hours at uncertainty 0, 20, 50, 100", _FLYING, unlimited))
    checks.append(_falling("False alarms at uncertainty 100, 50, 20, 0", "false_alarms", unlimited[::-1]))

    each_limit = Sweep(vary=_steps("degrading", "false_alarm_limit", 0, 4, 10, 20, 40, 100))
    limits = run_study(project.with_only("degrading"), each_limit)
    best = limits.axes[0][limits.means("degrading", "availability").argmax()]
    name = "Degrading monitor: best limit of 0, 4, 10, 20, 40, 100"
    checks.append(holds(name, "above 0 and below 100", f"{best:g}", 0 < best < 100))
    remarks = _REMARKS.format(best=best)
    return CaseResult("Vandawaker, Jacques and Freels: prognostic uncertainty", _INTRODUCTION, checks, remarks)
