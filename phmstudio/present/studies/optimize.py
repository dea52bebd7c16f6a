"""This module shows an optimum: its settings, how sure and how flat it is, and the cost–availability frontier."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from phmstudio.engine.results.decision import rank_by_cost
from phmstudio.engine.results.paired import beyond_sampling_error, mean_difference
from phmstudio.model.data.number_text import counted
from phmstudio.model.data.paths import label_at, value_at
from phmstudio.model.rivals import missing_rivals, rival_name, uses_phm
from phmstudio.present.chart import Chart, Line, ReferenceLine, Series
from phmstudio.present.colours import NEUTRAL, strategy_colour
from phmstudio.present.formats import Quantity, listed, percent, rounded, with_currency
from phmstudio.present.headline import LeadFigure
from phmstudio.present.metrics import quantity_of
from phmstudio.present.scope import Scope
from phmstudio.present.strategy_table import metric_figure
from phmstudio.present.studies.common import (
    Presentation,
    curve,
    first_few,
    for_whom,
    in_words,
    money_in,
    more_or_less,
    name_of,
    paragraph,
    quantity_for,
    saving_figures,
    scoped_cell,
    scoped_money,
    scoped_quantity,
    value_figure,
    verdict_words,
    with_the,
)
from phmstudio.present.table import BLANK, Cell, Table
from phmstudio.studies.common.finding import mean_of
from phmstudio.studies.common.stocks import stocked_component
from phmstudio.studies.optimize import Optimized
from phmstudio.studies.optimizing.optimum import FLAT_SHARE, Optimum, TunedVariable
from phmstudio.studies.optimizing.trials import CREW_MUST_SAVE, crews_are_free

_SEARCH_NOTE = "These are the search's simulations; the answer and the table use fresh ones."


def _quantity(found: Optimized, tuned: TunedVariable) -> Quantity:
    variable = tuned.variable
    quantity, component = quantity_for(variable, found.project), variable.component
    if component and not variable.everywhere and len(found.project.components) > 1:
        name = label_at(found.project, ("components", component))
        label = f"{quantity.label} on {name}" if variable.maintenance else f"{name} {in_words(quantity.label)}"
        return replace(quantity, label=label)
    return quantity


def _settings(found: Optimized, key: str) -> str:
    tuned = found.optima[key].tuned
    if len(tuned) > 3:
        return f"the {len(tuned)} settings in the table"
    return listed(
        [f"{with_the(_quantity(found, one).label)} at {_quantity(found, one).text(one.value, 5)}" for one in tuned]
    )


def _failing_is_as_cheap(found: Optimized, key: str) -> bool:
    """Say whether running to failure is as cheap in its mean, and not only because a wide gap is in doubt."""
    optimum, cost = found.optima[key], mean_of(found.fresh[key]["life_cycle_cost"])
    return optimum.run_to_failure_is_best and optimum.cost_of_running_to_failure <= cost * (1 + FLAT_SHARE)


def _doing_without(found: Optimized, key: str) -> str:
    """Name what is left if the tuned policies are taken away."""
    tuned = {
        path[3] for one in found.optima[key].tuned for path in one.variable.paths(found.project) if "policies" in path
    }
    strategy = value_at(found.project, ("strategies", key))
    has_tasks = any(strategy.tasks_for(one) for one in found.project.components if one.id in tuned)
    return "keeping to the tasks alone" if has_tasks else "running to failure"


def _slips_below_floor(found: Optimized, key: str) -> bool:
    return mean_of(found.fresh[key]["availability"]) < (found.study.availability_floor or 0)


def _doubts(found: Optimized, scope: Scope, key: str) -> list[str]:
    optimum, project, name = found.optima[key], found.project, name_of(found.project, key)
    remarks = []
    if not optimum.meets_floor:
        best = percent(mean_of(found.fresh[key]["availability"]), 4)
        remarks.append(
            f"{name} meets the availability floor with no stock tried, so it has its cheapest, and reaches {best}."
            if found.study.strategy not in (None, key)
            else f"{name} meets the availability floor at no setting tried; the closest reaches {best}."
        )
    if optimum.run_to_failure_is_best:
        cost = scoped_money(scope, optimum.cost_of_running_to_failure)
        remarks.append(
            f"For {name}, no setting is clearly cheaper than {_doing_without(found, key)}, at {cost}."
            if _failing_is_as_cheap(found, key)
            else f"For {name}, {_doing_without(found, key)} with the same spares would cost {cost}, "
            "but the gap is within sampling error. Run more simulations."
        )
    elif bounds := [in_words(_quantity(found, one).label) for one in optimum.tuned if one.on_bound]:
        named = first_few(bounds, 3)
        remarks.append(f"For {name}, the search ended on a bound for {named}, so a wider range may do better.")
    if held := [in_words(_quantity(found, one).label) for one in optimum.tuned if one.at_p_f]:
        remarks.append(f"For {name}, the P-F interval limits {first_few(held, 3)}, as no defect shows sooner.")
    if crews_are_free(project) and any(one.variable.is_crews for one in optimum.tuned):
        remarks.append(
            f"Crews are given no cost, so each is kept only if it saves {percent(CREW_MUST_SAVE)} of the cost."
        )
    if not optimum.meets_floor:
        return remarks
    if _slips_below_floor(found, key):
        reached = mean_of(found.fresh[key]["availability"])
        remarks.append(
            f"{name} meets the floor in the search, but reaches only {percent(reached, 4)} on fresh simulations. "
            "Run more simulations, or raise the floor a little."
        )
    elif not optimum.confirmed:
        remarks.append(
            f"For {name}, fresh simulations do not confirm these settings: others cost less. Run more simulations."
        )
    return remarks


def _remarks(found: Optimized, scope: Scope, key: str) -> list[str]:
    optimum, project, remarks = found.optima[key], found.project, _doubts(found, scope, key)
    if not optimum.meets_floor:
        return remarks
    if key == found.cheapest and optimum.confirmed and not _slips_below_floor(found, key):
        figure = scoped_cell(scope, "life_cycle_cost", optimum.fresh["life_cycle_cost"])
        cost = f"{with_currency(figure.text, project.economics.currency)} {for_whom(scope)}"
        gain, fresh = optimum.gain, counted(project.simulation.samples, "fresh simulation")
        against = "the same as with its present settings, within sampling error"
        if gain and beyond_sampling_error(gain, project.simulation.samples):
            way = "less" if gain.mean > 0 else "more"
            against = f"{money_in(project, scope.assets * abs(gain.mean))} {way} than with its present settings"
        remarks.append(f"Confirmed on {fresh}: {cost}" + (f", {against}." if gain else "."))
    first = optimum.tuned[0]
    if key == found.cheapest and first.flat[0] < first.flat[1]:
        x = _quantity(found, first)
        span = f"from {rounded(first.flat[0] * x.factor)} to {x.text(first.flat[1], 3)}"
        rest = ", if the other settings stay at their best" if len(optimum.tuned) > 1 else ""
        remarks.append(f"Cost is within {percent(FLAT_SHARE)} of the least with {in_words(x.label)} {span}{rest}.")
    return remarks


def _cost_curve(found: Optimized, scope: Scope, key: str, tuned: TunedVariable) -> Chart:
    project, name, colour = found.project, name_of(found.project, key), strategy_colour(found.project, key)
    x, (costs, errors, availabilities) = np.array(list(tuned.curve)), np.array(list(tuned.curve.values())).T
    costs, errors, best = (scope.assets * one for one in (costs, errors, np.array([tuned.curve[tuned.value].cost])))
    series = curve(project, name, colour, x, costs, errors)
    if (short := availabilities < (found.study.availability_floor or 0)).any():
        series.append(Line("Below the availability floor", NEUTRAL, x[short], costs[short], joined=False))
    series.append(Line("Best", "", np.array([tuned.value]), best, joined=False))
    series += [ReferenceLine(f"Within {percent(FLAT_SHARE)}", NEUTRAL, end) for end in tuned.flat]
    across = _quantity(found, tuned)
    note = _SEARCH_NOTE
    if len(found.optima[key].tuned) > 1:
        note += " The other settings are at their best."
    return Chart(
        f"{name}: cost against {in_words(across.label)}",
        across,
        scoped_quantity(scope, "life_cycle_cost"),
        series,
        note,
    )


def _frontier(found: Optimized, scope: Scope) -> Chart:
    project, series = found.project, list[Series]()
    for key, optimum in found.optima.items():
        costs, _, availabilities = np.array([trial for _, trial in optimum.frontier()]).T
        series.append(
            Line(
                name_of(project, key), strategy_colour(project, key), scope.assets * costs, availabilities, dotted=True
            )
        )
    if found.study.availability_floor:
        series.append(ReferenceLine("Availability floor", NEUTRAL, found.study.availability_floor, upright=False))
    note = f"For each strategy, the settings tried that no other beats on both cost and availability. {_SEARCH_NOTE}"
    x, y = (scoped_quantity(scope, metric) for metric in ("life_cycle_cost", "availability"))
    return Chart("Cost–availability frontier", x, y, series, note)


def _has_curve(optimum: Optimum, tuned: TunedVariable) -> bool:
    """Say whether enough values of one input were tried alone to draw its cost."""
    return len(tuned.curve) > 2 or not (optimum.is_coarse or tuned.has_no_error)


def _setting_cells(found: Optimized, optimum: Optimum, tuned: TunedVariable) -> list[Cell]:
    x, now = _quantity(found, tuned), tuned.variable.present
    flat = " to ".join(rounded(end * x.factor) for end in dict.fromkeys(tuned.flat))
    return [
        x.label if tuned.variable.is_count and not tuned.variable.maintenance else x.heading,
        value_figure(x, math.nan if now is None else now, 5),
        value_figure(x, tuned.value, 5),
        flat if _has_curve(optimum, tuned) else "",
    ]


def _table(found: Optimized, scope: Scope) -> Table:
    quantities = {metric: scoped_quantity(scope, metric) for metric in ("life_cycle_cost", "availability")}
    rows: list[list[Cell]] = []
    colours = []
    for key, figures in found.fresh.items():
        results: list[Cell] = [scoped_cell(scope, metric, figures.get(metric)) for metric in quantities]
        settings: list[list[Cell]] = [["", BLANK, BLANK, ""]]
        if optimum := found.optima.get(key):
            settings = [_setting_cells(found, optimum, tuned) for tuned in optimum.tuned]
        for position, setting in enumerate(settings):
            rows.append([name_of(found.project, key), *setting, *([BLANK] * len(results) if position else results)])
            colours.append(strategy_colour(found.project, key))
    headings = ["Strategy", "Setting", "Now", "Best", f"Within {percent(FLAT_SHARE)}"]
    return Table([*headings, *(quantity.heading for quantity in quantities.values())], rows, colours)


def _state(found: Optimized, key: str) -> str:
    """Say how far a strategy that is only compared with was tuned."""
    if key not in found.optima:
        return "as it is set"
    return "with its own spares tuned too" if found.study.strategy else "tuned too"


def _against_others(found: Optimized, scope: Scope) -> list[str]:
    """Give the ROI with the best settings, and say what else in the project costs less."""
    project, key, fresh, judgement = found.project, found.cheapest, found.fresh, found.judgement
    base, rival, remarks = project.baseline_id, judgement.rival.against, []
    costs = {other: mean_of(figures["life_cycle_cost"]) for other, figures in fresh.items()}

    if judgement.has_rival:
        figure = judgement.rival.figures["roi"]
        roi = f", and the mean ROI is {metric_figure(quantity_of('roi', project), figure).text}" if figure else ""
        remarks.append(f"The comparison is with {judgement.rival.name} {_state(found, rival)}{roi}.")
    least = rank_by_cost(project, costs)[0]
    if costs[least] < costs[key] and least not in (key, base, rival, judgement.leader):
        but = ", but misses the availability floor" if _slips_below_floor(found, least) else ""
        name, cost = name_of(project, least), scoped_money(scope, costs[least])
        if mean_difference(found.fresh_costs[key], found.fresh_costs[least]).is_surely_positive:
            remarks.append(f"{name} costs less, at {cost}{but}.")
        else:
            remarks.append(f"{name}, at {cost}, is within sampling error of {name_of(project, key)}{but}.")
    variables = [one.variable for one in found.optima[key].tuned]
    shared = [in_words(one.short_label) for one in variables if not one.strategy and not stocked_component(one.path)]
    if shared and len(fresh) > 1:
        remarks.append(f"The other strategies share the {listed(shared)} chosen for it, which may not suit them.")
    return paragraph(remarks)


def _not_compared(found: Optimized) -> list[str]:
    """Name the usual rivals that are missing, as a search of every strategy can only rank those that are there."""
    if found.study.strategy or not (
        missing := [in_words(rival_name(found.project, kind)) for kind in missing_rivals(found.project)]
    ):
        return []
    how = 'To compare, choose Edit > "Add the usual rivals of PHM" in the window.'
    return [f"Not compared, as no strategy has it: {listed(missing)}. {how}"]


def _about_tasks(found: Optimized) -> list[str]:
    """Say what was kept to, and warn if tasks were tuned for PHM alone, which would then be credited with that gain."""
    project, key, said = found.project, found.cheapest, []
    strategy = value_at(project, ("strategies", key))
    moved = any(one.variable.maintenance and one.value != one.variable.present for one in found.optima[key].tuned)
    if moved and found.study.strategy and uses_phm(strategy):
        said.append(
            "Its tasks were tuned and those of the strategies without PHM were not, so some of the gain may need no "
            "monitor. To compare fairly, optimise every strategy."
        )
    return said


def _without_error(found: Optimized) -> str:
    """Caution that some settings cannot be tuned, or return "" if all can."""
    exact = {key: [one for one in optimum.tuned if one.has_no_error] for key, optimum in found.optima.items()}
    named = [
        f"{in_words(_quantity(found, one).label)} of {name_of(found.project, key)}"
        for key, settings in exact.items()
        for one in settings
    ]
    if not named:
        return ""
    is_held = all(len(one.curve) == 1 for settings in exact.values() for one in settings)
    outcome = f"Left as entered: {first_few(named, 3)}." if is_held else f"Do not rely on {first_few(named, 3)}."
    return (
        "Caution: a forecast with no error, or a warning that never varies, cannot be tuned, as it would pay to wait "
        f"until the last moment. {outcome} Enter the error, or a range for the warning."
    )


def _apply_text(found: Optimized) -> str:
    if found.baseline_copy:
        return f'Use the best settings, and add the strategy "{found.baseline_copy.name}"'
    if not found.stocks:
        return "Use the best settings"
    return "Use the best settings; new strategies will inherit tuned stocks"


def present(found: Optimized, scope: Scope) -> Presentation:
    found = found.as_searched
    project, key, scope = found.project, found.cheapest, replace(scope, project=found.project)
    least_cost, judgement = mean_of(found.fresh[key]["life_cycle_cost"]), found.judgement
    name, cost = name_of(project, key), scoped_money(scope, least_cost)
    least = found.study.availability_floor
    floor = f" (availability floor {percent(least, 5)})" if least else ""
    if not found.optima[key].meets_floor:
        answer = f"No setting tried meets the availability floor; {name} comes closest, with {_settings(found, key)}."
    elif _failing_is_as_cheap(found, key):
        answer = (
            f"No setting of {name} clearly beats {_doing_without(found, key)}; "
            f"the best is {_settings(found, key)}, at {cost}."
        )
    elif found.study.strategy:
        answer = f"{name} costs least with {_settings(found, key)}: {cost}{floor}."
    else:
        answer = f"Of the strategies tuned, {name} costs least: {cost}, with {_settings(found, key)}{floor}."
    sequel = [f"{verdict_words(scope, judgement)}."] if judgement.has_rival else []
    figures = [
        LeadFigure(scoped_quantity(scope, "life_cycle_cost").label, money_in(project, scope.assets * least_cost), name),
        LeadFigure("Availability", percent(mean_of(found.fresh[key]["availability"]))),
        *saving_figures(scope, judgement),
    ]
    ordered = sorted(found.optima, key=lambda other: other != key)
    charts = {
        f"{name_of(project, one)}: {in_words(_quantity(found, tuned).label)}": partial(
            _cost_curve, found, scope, one, tuned
        )
        for one in ordered
        for tuned in found.optima[one].tuned
        if _has_curve(found.optima[one], tuned)
    }
    provisos = _against_others(found, scope)
    if found.unfinished and found.stocks and project.baseline_id not in found.optima:
        provisos.append("The baseline's spares have not been tuned yet, so savings against it may be overstated.")
    provisos += [*_not_compared(found), *_about_tasks(found)]
    if any(optimum.is_coarse for optimum in found.optima.values()):
        provisos.append(
            "The parts' settings were tuned together and more coarsely, each by its own part's cost. "
            "To refine one, add a range for it."
        )
    details = [*provisos, *(remark for one in ordered for remark in _remarks(found, scope, one))]
    if judgement.has_other_rival and judgement.leader != project.baseline_id:
        leader, baseline = (name_of(project, one) for one in (judgement.leader, project.baseline_id))
        state = _state(found, project.baseline_id)
        details.append(f"{leader} costs {more_or_less(judgement.baseline, scope)} the baseline, {baseline} {state}.")
    if any(task.mandatory for one in project.components for task in one.tasks):
        details.append("The search relaxed no mandatory task or visit.")
    if found.baseline_copy:
        details.append(
            f"The units in service owe their state to {name_of(project, project.baseline_id)} as it is set now, so it "
            f"stays the baseline. {found.baseline_copy.name} changes to the best settings from today."
        )
    return Presentation(
        answer,
        details,
        _table(found, scope),
        charts | {"Cost–availability frontier": partial(_frontier, found, scope)},
        _apply_text(found),
        charts_in_report=2,
        provisos=[*_doubts(found, scope, key), *provisos],
        figures=figures,
        warnings=[exact] if (exact := _without_error(found)) else [],
        sequel=sequel,
    )
