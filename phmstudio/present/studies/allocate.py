"""This module shows an allocation of PHM coverage, and the three trade-off charts of Luna's paper."""

import math
from functools import partial

import numpy as np

from phmstudio.model.fields import Needs, Unit
from phmstudio.model.project import Project
from phmstudio.present.chart import Bars, Chart, Line, ReferenceLine, Series
from phmstudio.present.colours import NEUTRAL, PALETTE, graded_colour
from phmstudio.present.formats import Quantity, listed, percent, rounded
from phmstudio.present.headline import LeadFigure
from phmstudio.present.scope import Scope
from phmstudio.present.studies.common import Presentation, first_few, input_figure, value_figure
from phmstudio.present.table import Cell, Table
from phmstudio.studies.allocate import Allocated, coverage_for

_COVERAGE, _GAIN = Quantity("Coverage needed", Unit.SHARE), Quantity("MTBCF gain", Unit.SHARE)
_AVAILABILITY, _HOURS = Quantity("Critical availability", Unit.SHARE), Quantity("MTBCF", Unit.OPERATING_HOURS)
_INEFFICIENCIES = (0.05, 0.2, 0.4, 0.6)
_MOST_BARS = 15


def _shares(found: Allocated) -> Chart:
    shown = sorted(found.shares, key=lambda share: -share.coverage)[:_MOST_BARS]
    coverages, flagged = np.array([share.coverage for share in shown]), np.array([bool(share.flag) for share in shown])
    series: list[Series] = [Bars("Allocated", PALETTE[2], np.where(flagged, 0, coverages))]
    if flagged.any():
        series.append(Bars("Not feasible", PALETTE[0], np.where(flagged, coverages, 0)))
    series.append(ReferenceLine("Needed over the whole asset", NEUTRAL, found.coverage))
    note = f"The {_MOST_BARS} parts with the most coverage." if len(found.shares) > _MOST_BARS else ""
    names = [share.component.name for share in shown]
    return Chart("Coverage by part", Quantity("Coverage", Unit.SHARE), Quantity("Part"), series, note, names)


def _trade(found: Allocated, x: Quantity, y: Quantity) -> Chart:
    """Draw one trade-off chart. Each curve runs over the share of critical failures that is removed."""
    removed = np.linspace(0, 0.9, 91) if x is _AVAILABILITY else 1 - 1 / np.linspace(1, 4.5, 71)
    gains, lost = removed / (1 - removed), 1 - found.critical_availability(found.mtbcf_hours)
    if x is _AVAILABILITY and not 0 < lost < 1:
        return Chart(x.label, x, y, note="This needs a mean downtime that is above 0 and below the MTBCF.")
    across = 1 - lost * (1 - removed) if x is _AVAILABILITY else gains
    goal = (
        found.critical_availability(found.goal_mtbcf_hours)
        if x is _AVAILABILITY
        else found.goal_mtbcf_hours / found.mtbcf_hours - 1
    )
    series: list[Series] = [Line("Gain needed", PALETTE[2], across, gains)]
    if y is _COVERAGE:
        levels, series = sorted({*_INEFFICIENCIES, round(found.inefficiency, 6)}), []
        for position, level in enumerate(levels):
            possible = (coverage := coverage_for(gains, level)) <= 1 + 1e-9
            name, colour = f"Inefficiency {percent(level)}", graded_colour(position, len(levels))
            series.append(Line(name, colour, across[possible], coverage[possible]))
    if math.isfinite(goal):
        series.append(ReferenceLine("Goal", NEUTRAL, goal))
    note = (
        f"From an MTBCF of {_HOURS.text(found.mtbcf_hours)}, with "
        f"{rounded(found.mean_downtime_hours)} hours down for each failure."
    )
    return Chart(f"{y.label} against {'critical availability' if x is _AVAILABILITY else x.label}", x, y, series, note)


def _left_out(project: Project) -> list[str]:
    """Name what the project has that the simulation allows for and these formulas do not."""
    parts = project.components
    things = {
        "the time for which a hidden failure goes unseen": any(m.hidden for one in parts for m in one.failure_modes),
        "the age that a repair keeps": any(
            one.unscheduled.age_kept and one.unscheduled.replace_fraction < 1 for one in parts
        ),
        "slower wear in standby": any(
            one.standby_wear < 1 and (one.required or one.quantity) < one.quantity for one in parts
        ),
        "the baseline's policies and monitors": bool(project.incumbent.monitors)
        or any(one.kind != "unscheduled" for one in project.incumbent.policies.values()),
        "the hours between shifts": bool(project.fleet and project.fleet.shift),
    }
    named = [thing for thing, is_there in things.items() if is_there]
    return [f"The formulas leave out {listed(named)}. Apply, and run the project, to allow for that."] if named else []


def present(found: Allocated, _: Scope) -> Presentation:
    """Present an allocation. It has no money in it, so it is the same in either scope."""

    def state(mtbcf_hours: float) -> str:
        mtbcf = _HOURS.text(mtbcf_hours, 5) if math.isfinite(mtbcf_hours) else "no limit"
        return f"{mtbcf} (critical availability {percent(found.critical_availability(mtbcf_hours), 4)})"

    answer = (
        f"To meet the goal, PHM must cover {percent(found.coverage)} of critical failures, allowing "
        f"{percent(found.inefficiency)} for its misses, its false alarms and its own failures."
    )
    infeasible, warnings = any(share.flag for share in found.shares), []
    if found.coverage > 1:
        answer = f"The goal is out of PHM's reach: it needs a coverage of {percent(found.coverage)}."
    elif not found.coverage:
        answer = "The goal is already met without PHM."
    elif found.study.method == "likely_coverage":
        verdict = "meets the goal" if found.meets_goal else "falls short of the goal"
        answer = f"The likely coverage gives an MTBCF of {state(found.new_mtbcf_hours)}, which {verdict}."
        if not found.is_possible:
            answer = "The likely coverage cannot be had: it includes failures whose mode is not monitored."
    elif infeasible:
        warnings.append("This way of sharing the coverage among the parts is not feasible.")
    details = [f"The MTBCF is {state(found.mtbcf_hours)}, and the goal is {state(found.goal_mtbcf_hours)}."]
    if found.running_share < 1 - 1e-9:
        period = "its operating period" if found.project.has(Needs.WINDOW) else "the time"
        details.append(
            f"An asset runs for {percent(found.running_share)} of {period}, "
            "and critical availability counts only the failures in those hours."
        )
    if any(one.required is not None and one.required < one.quantity for one in found.project.components):
        details.append("Every failure counts as critical here, even where a redundant unit would carry on.")
    if any(map(found.project.incumbent.tasks_for, found.project.components)):
        details.append("Only the failures that today's tasks let through are counted, if every task comes on time.")
    details += _left_out(found.project)
    if flagged := [
        f"{share.component.name} ({percent(share.coverage)}, {share.flag})" for share in found.shares if share.flag
    ]:
        details.append(f"Not feasible: {first_few(flagged, 4)}.")
    rows: list[list[Cell]] = [
        [
            share.component.name,
            *(value_figure(_HOURS, hours, 5) for hours in (share.mtbf_hours, share.new_mtbf_hours)),
            *(
                value_figure(_GAIN, part, 3)
                for part in (share.new_mtbf_hours / share.mtbf_hours - 1, share.coverage, share.inefficiency)
            ),
            share.flag,
        ]
        for share in found.shares
    ]
    headings = [
        "Part",
        "One unit's MTBCF (operating hours)",
        "With PHM (operating hours)",
        "Gain (%)",
        "Coverage (%)",
        "Inefficiency (%)",
        "Flag",
    ]
    charts = {
        "Coverage by part": partial(_shares, found),
        "Coverage for an availability": partial(_trade, found, _AVAILABILITY, _COVERAGE),
        "MTBCF gain for an availability": partial(_trade, found, _AVAILABILITY, _GAIN),
        "Coverage for an MTBCF gain": partial(_trade, found, _GAIN, _COVERAGE),
    }
    apply_text = "Add it as a strategy" if found.can_be_applied else ""
    figures = [
        LeadFigure("Coverage needed", percent(found.coverage), "of critical failures"),
        input_figure("MTBCF now", _HOURS, found.mtbcf_hours),
        input_figure("Goal for the MTBCF", _HOURS, found.goal_mtbcf_hours),
    ]
    return Presentation(
        answer,
        details,
        Table(headings, rows),
        charts,
        apply_text,
        charts_in_report=2,
        figures=figures,
        warnings=warnings,
    )
