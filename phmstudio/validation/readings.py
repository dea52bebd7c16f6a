"""This module runs other ways to read the papers, as changed examples. They are for the page, not the self-test."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from phmstudio.engine.results.result import StrategyResult
from phmstudio.engine.results.statistics import Summary
from phmstudio.engine.running.run import simulate
from phmstudio.files.project_file import load
from phmstudio.model.data.paths import find, value_at, with_value
from phmstudio.model.inputs.values import Discrete, Lognormal, Weibull
from phmstudio.model.project import Project
from phmstudio.validation import feldman, vandawaker
from phmstudio.validation.checks import SAMPLES, CaseResult

_DISPLAY = ("components", "display")
_INVESTMENT = ("strategies", "phm", "policies", "display", "investment")
_SQUADRON_SAMPLES = 10  # long waits for spares make its histories differ more


@dataclass(frozen=True)
class ReadingFigure:
    """One figure has three values: the paper's, our example's, and that of another reading of the paper."""

    name: str
    paper: float
    ours: Summary | float
    read: Summary | float


@dataclass(frozen=True)
class AlternativeReading:
    """A reading interprets a paper in another way, and lists the figures that this changes."""

    title: str
    explanation: str
    rows: Sequence[ReadingFigure]


def _run(project: Project, samples: int = SAMPLES) -> dict[str, StrategyResult]:
    return dict(simulate(project, samples=samples).strategies)


def one_life_for_a_socket() -> AlternativeReading:
    """Return Feldman's scattered costs when all of a socket's units have one life."""
    project, life = load("example:display-scattered"), (*_DISPLAY, "failure_modes", "0", "time_to_failure")
    # A parameter is drawn once for a history, so every unit then has this location as its life.
    reused = with_value(project, life, Weibull(shape=1, scale=1e-9, location=value_at(project, life)))
    case, published = feldman.PUBLISHED["display-scattered"]
    rows = [
        ReadingFigure(f"{case}: {ours.name}", cost, ours.life_cycle_cost, read.life_cycle_cost)
        for cost, ours, read in zip(published, _run(project).values(), _run(reused).values(), strict=True)
    ]
    explanation = """\
We draw a new life for every unit. Here one life is drawn for a socket, and all its units have it. Footnote 1 of Jazouli
and Sandborn's paper on availability also gives each socket a single life."""
    return AlternativeReading("one life for each socket", explanation, rows)


def hardware_in_spares() -> AlternativeReading:
    """Return Feldman's investment and ROI when only the first unit's PHM hardware is investment."""
    project = load("example:display")
    plan = value_at(project, _INVESTMENT)
    first_only = plan.model_copy(update={"per_socket": plan.per_socket + plan.per_unit, "per_unit": 0.0})
    ours, investment = _run(project)["phm"], _run(with_value(project, _INVESTMENT, first_only))["phm"].investment
    assert ours.roi is not None
    roi = Summary.of(ours.histories["savings"] / investment.mean)
    explanation = """\
We count the PHM hardware in every unit bought as investment. Here only the first unit's is, as the text after equation
4 suggests. The rest is still paid for, so the life cycle cost is the same."""
    rows = [
        ReadingFigure("Investment", feldman.INVESTMENT, ours.investment, investment),
        ReadingFigure("ROI", feldman.ROI, ours.roi, roi),
    ]
    return AlternativeReading("PHM hardware in spares is not investment", explanation, rows)


def _with_average_events(project: Project, strategy: str) -> StrategyResult:
    """Run a strategy with every event as a repair of average cost, time and rate, as in Feldman's equation 8."""
    hardware = find(project, ("strategies", strategy, "policies", "display", "investment", "per_unit"), 0.0)
    price = value_at(project, (*_DISPLAY, "unit_cost")) + hardware
    for kind in ("unscheduled", "scheduled"):
        work = value_at(project, (*_DISPLAY, kind))
        share, rate = work.replace_fraction, work.downtime_cost_per_hour
        if isinstance(rate, Discrete):
            rate = float(np.average(rate.values, weights=rate.probabilities))
        averages = {
            "replace_fraction": 0.0,
            "repair_cost": share * price + (1 - share) * work.repair_cost,
            "repair_hours": share * work.replace_hours + (1 - share) * work.repair_hours,
            "downtime_cost_per_hour": rate,
        }
        project = with_value(project, (*_DISPLAY, kind), work.model_copy(update=averages))
    return _run(project.with_only(strategy))[strategy]


def average_events() -> AlternativeReading:
    """Return Feldman's ROI when every event costs the average."""
    project = load("example:display")
    ours = _run(project)["phm"]
    assert ours.roi is not None
    plain, phm = (_with_average_events(project, strategy).histories for strategy in ("unscheduled", "phm"))
    roi = (plain["life_cycle_cost"] - phm["life_cycle_cost"]) / phm["investment"]
    ours_at_80, read_at_80 = map(feldman.roi_at_80_percent, (ours.histories["roi"], roi))
    rows = [
        ReadingFigure("ROI", feldman.ROI, ours.roi, Summary.of(roi)),
        ReadingFigure("ROI at 80% confidence", feldman.ROI_AT_80_PERCENT, ours_at_80, read_at_80),
    ]
    explanation = """\
We draw whether each event is a replacement or a repair, and its downtime rate. Equation 8 charges every event the
average, which hides most of one socket's risk. As in the last reading, hardware in spares is not investment here."""
    return AlternativeReading("every event costs the average", explanation, rows)


def two_displays() -> AlternativeReading:
    """Return Feldman's cost and ROI for an aircraft with two displays."""
    project = load("example:display")
    one, two = (_run(with_value(project, (*_DISPLAY, "quantity"), count))["phm"] for count in (1, 2))
    cost = feldman.PUBLISHED["display"][1][-1]
    assert one.roi is not None and two.roi is not None
    rows = [
        ReadingFigure("Precursor PHM: cost of an aircraft", 2 * cost, one.life_cycle_cost, two.life_cycle_cost),
        ReadingFigure("ROI", feldman.ROI, one.roi, two.roi),
    ]
    explanation = """\
The paper's aircraft has two displays, and the example's has one, so that its costs are those of a socket. Its totals
for an aircraft or the fleet are therefore half of what the paper implies. The paper's figure below is twice its
cost for a socket."""
    return AlternativeReading("two displays on each aircraft", explanation, rows)


def _in_log_space(project: Project, spares: tuple[str, ...]) -> Project:
    days = value_at(project, (*spares, "lead_time_days"))
    mean = math.exp(days.mean + days.sd**2 / 2)
    lead_time = Lognormal(mean=mean, sd=mean * math.sqrt(math.expm1(days.sd**2)))
    return with_value(project, (*spares, "lead_time_days"), lead_time)


def longer_lead_times() -> AlternativeReading:
    """Return Vandawaker's baselines when the lead time's parameters are those of its logarithm."""
    squadron, rows = load("example:squadron"), list[ReadingFigure]()
    for strategy, published in vandawaker.BASELINES.items():
        project = squadron.with_only(strategy)
        changed = with_value(project, ("strategies", strategy, "inspection", "hours"), 0.0)
        for component in project.components:
            own = ("strategies", strategy, "spares", component.id)
            changed = _in_log_space(changed, own if find(project, own) else ("components", component.id, "spares"))
        ours = _run(project, vandawaker.SAMPLES)[strategy]
        read = _run(changed, _SQUADRON_SAMPLES)[strategy]
        for metric, paper in published.items():
            before, after = ours.figure(metric), read.figure(metric)
            assert before is not None and after is not None
            rows.append(ReadingFigure(f"{ours.name}: {metric.replace('_', ' ')}", paper, before, after))
    explanation = """\
We read the paper's lognormal (2, 1) lead time as a mean of 2 days and a standard deviation of 1. Here they are those of
its logarithm, for a mean of 12.2 days, and the routine inspection takes no time. Compare both stocks: a reading that
suits only one does not explain the paper."""
    return AlternativeReading(
        "the lead time is in log space, and routine inspection is not downtime", explanation, rows
    )


# Each reading is listed under the case that it follows on the page.
READINGS: dict[Callable[[], CaseResult], tuple[Callable[[], AlternativeReading], ...]] = {
    feldman.feldman: (one_life_for_a_socket, hardware_in_spares, average_events, two_displays),
    vandawaker.vandawaker: (longer_lead_times,),
}
