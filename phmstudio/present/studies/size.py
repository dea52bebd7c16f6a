"""This module shows a buying list, and the curve of availability against the money in spares."""

import math
from functools import partial

import numpy as np

from phmstudio.engine.accounts.ledger import Cause
from phmstudio.engine.sampling.preview import mean_input
from phmstudio.model.data.number_text import counted
from phmstudio.model.data.paths import value_at
from phmstudio.model.fields import Unit
from phmstudio.model.inputs.spares import AsNeeded, Inventory
from phmstudio.present.chart import Bars, Chart, Line, ReferenceLine, Series
from phmstudio.present.colours import NEUTRAL, strategy_colour
from phmstudio.present.formats import Quantity, fixed, listed, percent
from phmstudio.present.headline import LeadFigure
from phmstudio.present.scope import Scope
from phmstudio.present.sites import BETWEEN_SHIFTS
from phmstudio.present.studies.common import Presentation, money_in, name_of, paragraph
from phmstudio.present.table import BLANK, Cell, Figure, Table
from phmstudio.studies.size import BuyingRow, Sized
from phmstudio.studies.sizing.search import cost_of_a_crew

_AVAILABILITY = Quantity("Availability", Unit.SHARE)
_MOST_BARS, _MOST_NAMED = 15, 3
_NOTABLE = 0.01  # of the life cycle cost
_WELL_OVER = 0.1  # of the downtime that the target allows
_SHARED = "The assets share their spares and crews, so the list and its amounts are for the whole fleet."
_CAUSES = {
    Cause.UNSCHEDULED: "work after failures",
    Cause.SCHEDULED: "planned work",
    Cause.MONITOR_FAILURES: "monitor failures",
    Cause.FALSE_ALARMS: "false alarms",
    Cause.INSPECTIONS: "inspections",
    Cause.WAITING_FOR_CREWS: "waiting for crews",
    Cause.ADMINISTRATIVE_DELAY: "administrative delay",
    Cause.HIDDEN_FAILURES: "hidden failures",
    Cause.CANNIBALISING: "cannibalising",
    Cause.VISITS: "visits",
}


def _money(found: Sized, amount: float) -> str:
    return money_in(found.project, amount, 4)


def _availability(found: Sized, key: str) -> str:
    summary = found.sizings[key].chosen.seen.availability
    return _AVAILABILITY.with_error(summary.mean, summary.standard_error) + "%"


def _bought(found: Sized, key: str) -> str:
    sizing = found.sizings[key]
    spares = f"{_money(found, sizing.chosen.money)} of spares" if sizing.chosen.stocks.any() else "no spares"
    if found.owns_spares:
        spares += " beyond those owned"
    return spares + (f" and {counted(sizing.crews, 'crew')}" if sizing.crews else "")


def _answer(found: Sized) -> str:
    key, target, budget = found.listed, found.study.availability, found.study.budget
    sizing, name = found.sizings[key], name_of(found.project, key)
    gets = f"{_availability(found, key)} availability with {_bought(found, key)}"
    if target is None:
        return f"Within {_money(found, budget or 0)}, {name} reaches {gets}."
    if found.meets_target(key):
        return f"For a target of {percent(target, 4)}, {name} reaches {gets}."
    if sizing.out_of_reach:
        limit = sizing.ceiling.availability
        most = _AVAILABILITY.with_error(limit.mean, limit.standard_error)
        return f"{name} cannot reach {percent(target, 4)}: even ample spares give only {most}%."
    if sizing.held_by_budget:
        return f"The budget is too small for {percent(target, 4)}: {name} reaches {gets}."
    return f"{name} is still short of {percent(target, 4)}: it reaches {gets}."


def _limits(found: Sized, key: str) -> list[str]:
    sizing, (by_cause, by_part) = found.sizings[key], found.limits(key)
    causes = sorted((cause for cause in _CAUSES if by_cause[cause]), key=lambda cause: -by_cause[cause])[:_MOST_NAMED]
    parts = sorted((part for part in by_part if by_part[part]), key=lambda part: -by_part[part])[:_MOST_NAMED]
    if not causes:
        return []
    lost = listed([f"{percent(by_cause[cause], 2)} to {_CAUSES[cause]}" for cause in causes])
    text = f"With no wait for spares, {name_of(found.project, key)} still loses, of all the time, {lost}."
    if len(by_part) > 1 and parts:
        names = [
            f"{value_at(found.project, ('components', part, 'name'))} ({percent(by_part[part], 2)})" for part in parts
        ]
        text += f" Most is lost on {listed(names)}."
    if found.project.fleet and found.project.fleet.shift and "waiting for crews" in lost:
        text += f" {BETWEEN_SHIFTS}"
    if sizing.ceiling_with_any_crews is not None:
        text += f" With unlimited crews too, it would reach about {percent(sizing.ceiling_with_any_crews, 2)}."
    return [text]


def _outcome_of(found: Sized, key: str) -> str:
    project, sizing = found.project, found.sizings[key]
    text = f"{name_of(project, key)} reaches {_availability(found, key)} with {_bought(found, key)}"
    if sizing.out_of_reach:
        return f"{text}; no stock would meet the target."
    return f"{text}, which is short of the target." if found.meets_target(key) is False else f"{text}."


def _saving(found: Sized, key: str) -> list[str]:
    if (saved := found.spares_saved(key)) is None:
        return []
    name, baseline = (name_of(found.project, one) for one in (key, found.project.baseline_id))
    amount = f"{_money(found, abs(saved))} {'less' if saved > 0 else 'more'} in spares than" if saved else ""
    said = [f"For the same target, {name} needs {amount or 'as much in spares as'} {baseline}."]
    if over := [name_of(found.project, one) for one in (key, found.project.baseline_id) if _overshoots(found, one)]:
        said.append(f"That is rough, as spares come in whole units, which take {listed(over)} past the target.")
    return said


def _overshoots(found: Sized, key: str) -> bool:
    chosen, target = found.sizings[key].chosen, found.study.availability or 1.0
    seen = chosen.seen.availability
    return bool(chosen.stocks.any()) and seen.mean - target > max(3 * seen.standard_error, _WELL_OVER * (1 - target))


def _owned(found: Sized) -> list[str]:
    if not found.owns_spares:
        return []
    text = "The owned spares of stocked parts are all kept. They are in the stock, but not in its cost or the budget."
    parts = found.sizings[found.listed].parts
    if hardware := sum(
        one.component.owned_spares * (one.price - mean_input(one.component, "unit_cost")) for one in parts
    ):
        text += f" Their monitoring hardware costs a further {_money(found, hardware)}."
    return [text]


def _crews(found: Sized) -> list[str]:
    project, crews = found.project, found.sizings[found.listed].crews
    if crews is None:
        if not any(found.sizings[found.listed].crews_by_site):
            return []
        return ["The crews are left as they are. To size them too, give every site a number, and give them a cost."]
    if not (cost := cost_of_a_crew(project)):
        return ["The crews are left as they are. To size them too, give them a cost on the Fleet page."]
    if found.study.availability is None:
        return ["The crews are left as they are, since the budget is for spares alone."]
    text = f"The crews cost {_money(found, crews * cost)} over the support life, at present value."
    by_site = found.sizings[found.listed].crews_by_site
    if found.sites:
        places = [f"{count:,} at {site.name}" for site, count in zip(found.sites, by_site, strict=True)]
        text += f" They are shared out by each site's work: {listed(places)}."
    if any(sizing.crews_by_site != by_site for sizing in found.sizings.values()):
        text += f" Apply gives every strategy {counted(crews, 'crew')}, so those sized with another number will differ."
    return [text]


def _details(found: Sized) -> tuple[list[str], list[str]]:
    """Return all the remarks, and then those without which the answer would mislead."""
    key, project = found.listed, found.project
    sizing, rows, provisos = found.sizings[key], found.rows(key), []
    if sizing.out_of_reach:
        provisos += _limits(found, key)
        aim = "is the best within the budget" if sizing.held_by_budget else "comes close to that limit"
        provisos.append(f"The buying list {aim}: {_availability(found, key)} with {_bought(found, key)}.")
    elif found.meets_target(key) and sizing.chosen.seen.availability.mean < (found.study.availability or 0):
        provisos.append("That is below the target by less than the sampling error. More simulations would settle it.")
    details = list(provisos)
    for other in found.sizings:
        outcome = [] if other == key else [_outcome_of(found, other)]
        details += paragraph(outcome + _saving(found, other))
    if (now := found.present_figures()) and (added := found.added_cost()):
        text = f"With today's stocks and crews, {name_of(project, key)} reaches {percent(now['availability'].mean, 4)}"
        if added.is_surely_positive and added.mean > _NOTABLE * now["life_cycle_cost"].mean:
            text += f", and costs {_money(found, added.mean)} less over its life than with this list"
            provisos.append(f"{text}. To find the least life cycle cost instead, ask “Which settings are best?”")
            details.append(provisos[-1])
        else:
            details.append(f"{text}.")
    if any(row.present for row in rows):
        more, spare = sum(row.to_buy * row.price for row in rows), sum(max(row.present - row.units, 0) for row in rows)
        held = "the spares that are owned" if found.owns_spares else "today's stocks"
        text = f"Beyond {held}, {_money(found, more) if more else 'nothing'} is still to buy"
        details.append(text + (f"; {counted(spare, 'unit')} now held would not be needed." if spare else "."))
        if found.sites:
            details[-1] += " Units now held are counted wherever they are, so some may need moving."
    details += [*_owned(found), *_crews(found)]
    if unstocked := sum(isinstance(row.spares, AsNeeded) for row in rows):
        details.append(
            f"{counted(unstocked, 'part is', 'parts are')} bought as needed, with no wait, and so not stocked. "
            "To size a part, give it a repairable pool or an inventory."
        )
    for other, one in found.sizings.items():
        if one.out_of_reach and other != key:
            details += _limits(found, other)
    costs = [f"{_money(found, found.life_cycle_cost(one).mean)} for {name_of(project, one)}" for one in found.sizings]
    details.append(f"With these stocks, the programme's life cycle cost is {listed(costs)}.")
    if not found.unfinished:
        text = f"The figures are from {counted(project.simulation.samples, 'fresh simulation')}."
        if found.study.budget is None and sizing.by_formula.money != sizing.chosen.money:
            text += f" Before simulation corrected it, the formula gave {_money(found, sizing.by_formula.money)}."
        details.append(text)
    return details, provisos


def _cost_label(found: Sized) -> str:
    return "Cost to buy" if found.owns_spares else "Cost of stock"


def _whole(number: float) -> Figure:
    return Figure(fixed(number, 0), number)


def _share(share: float) -> Figure:
    return Figure(fixed(100 * share, 1), 100 * share) if math.isfinite(share) else BLANK


def _rule(row: BuyingRow) -> str:
    if not isinstance(row.spares, Inventory):
        return "Bought as needed" if isinstance(row.spares, AsNeeded) else "Repair"
    when = f"at {row.spares.reorder_at:,}" if row.spares.reorder_at >= 0 else "when short"
    return f"Order {row.spares.order_quantity:,} {when}"


def _buying_list(found: Sized) -> Table:
    project, (key, *others) = found.project, found.sizings
    rows, rivals = found.rows(key), [found.rows(other) for other in others]
    places: dict[str | None, str] = {None: "the depot"} if found.sites else {}
    places |= {site.id: site.name for site in found.sites}
    lines: list[list[Cell]] = [
        [
            row.component.name,
            _whole(row.units),
            *(_whole(row.units_at(place)) for place in places),
            _whole(row.to_buy),
            _rule(row),
            _whole(row.cost),
            _share(row.fill_rate),
            *(_whole(rival[at].units) for rival in rivals),
        ]
        for at, row in enumerate(rows)
    ]
    records = found.sizings[key].chosen.seen.parts.values()
    demands, short = sum(one.demands for one in records), sum(one.stock_outs for one in records)
    lines.append(
        [
            "All parts",
            _whole(sum(row.units for row in rows)),
            *(_whole(sum(row.units_at(place) for row in rows)) for place in places),
            _whole(sum(row.to_buy for row in rows)),
            "",
            _whole(sum(row.cost for row in rows)),
            _share(1 - short / demands if demands else math.nan),
            *(_whole(sum(row.units for row in rival)) for rival in rivals),
        ]
    )
    columns = {
        "Part": "",
        "Stock": f"The initial spares for the whole fleet, under {name_of(project, key)}.",
        "To buy": "The stock, less the spares that are owned."
        if found.owns_spares
        else "The stock, less the initial spares that the project has now.",
        "Resupply": "An inventory orders when its stock on hand and on order, less waiting demands, falls to this.",
        f"{_cost_label(found)} ({project.economics.currency})": "At the mean price, with any monitoring hardware.",
        "Fill rate (%)": "Demands for a spare that are met at once.",
    }
    headed = list(columns.items())
    headed[2:2] = [(f"At {name}", "The part of the stock that is kept there.") for name in places.values()]
    headed += [(f"Stock, {name_of(project, other)}", "Sized to the same question.") for other in others]
    return Table([heading for heading, _ in headed], lines, hints=[hint for _, hint in headed])


def _curves(found: Sized, *, whole: bool) -> Chart:
    project, series = found.project, list[Series]()
    lost = max(1 - sizing.chosen.seen.availability.mean for sizing in found.sizings.values())
    for key, sizing in found.sizings.items():
        name, colour = name_of(project, key), strategy_colour(project, key)
        curve = [point for point in sizing.curve if whole or 1 - point.availability <= 4 * lost]
        curve = curve if len(curve) > 3 else sizing.curve
        x, y = np.array([(point.money, point.availability) for point in curve]).T
        summary = sizing.chosen.seen.availability
        at, mean, error = (np.array([one]) for one in (sizing.chosen.money, summary.mean, summary.standard_error))
        series.append(Line(name, colour, x, y))
        series.append(Line(f"{name}, chosen", colour, at, mean, error, joined=False, dotted=True))
    if found.study.availability is not None:
        series.append(ReferenceLine("Target", NEUTRAL, found.study.availability, upright=False))
    most = max(one.curve[-1].money for one in found.sizings.values())
    if found.study.budget is not None and found.study.budget <= 2 * most:
        series.append(ReferenceLine("Budget", NEUTRAL, found.study.budget))
    note = "Each dot is simulated. The curves are estimates, which are best near their dots."
    spent = Quantity("Spares to buy" if found.owns_spares else "Initial spares", Unit.MONEY, project.economics.currency)
    return Chart("Availability against the money in spares", spent, _AVAILABILITY, series, note)


def _by_part(found: Sized) -> Chart:
    project = found.project
    costs = {key: np.array([row.cost for row in found.rows(key)]) for key in found.sizings}
    order = np.argsort(-np.max(list(costs.values()), axis=0), kind="stable")[:_MOST_BARS]
    bars = [
        Bars(name_of(project, key), strategy_colour(project, key), cost[order], slot=slot, slots=len(costs))
        for slot, (key, cost) in enumerate(costs.items())
    ]
    return Chart(
        "Money in spares, by part",
        Quantity(_cost_label(found), Unit.MONEY, project.economics.currency),
        Quantity("Part"),
        bars,
        f"The {_MOST_BARS} parts with the dearest stocks." if len(project.components) > _MOST_BARS else "",
        [project.components[at].name for at in order],
    )


def _figures(found: Sized, scope: Scope) -> list[LeadFigure]:
    sizing, project = found.sizings[found.listed], found.project
    share = scope.assets / project.operations.assets
    figures = [
        LeadFigure("Availability", percent(sizing.chosen.seen.availability.mean), name_of(project, found.listed)),
        LeadFigure(_cost_label(found), _money(found, share * sizing.chosen.money), scope.words),
    ]
    return figures + ([LeadFigure("Crews", f"{sizing.crews:,}", "for the whole fleet")] if sizing.crews else [])


def present(found: Sized, scope: Scope) -> Presentation:
    details, provisos = _details(found)
    charts = {
        "Availability against spares": partial(_curves, found, whole=False),
        "Availability against spares, from none": partial(_curves, found, whole=True),
        "Money in spares, by part": partial(_by_part, found),
    }
    apply_text = ""
    if found.applied_to(found.project) != found.project:
        apply_text = "Give each strategy its stocks"
        if list(found.sizings[found.listed].crews_by_site) != value_at(found.project, ("fleet",)).crews_by_site:
            apply_text += ", and the fleet these crews"
    shown = Presentation(
        _answer(found),
        details,
        _buying_list(found),
        charts,
        apply_text,
        provisos=provisos,
        table_name="Buying list",
        figures=_figures(found, scope),
    )
    return shown.with_proviso(_SHARED) if scope.is_average else shown
