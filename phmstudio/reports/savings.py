"""This module splits the decision's saving by year and by part. Each split adds up to the net present value."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from phmstudio.engine.accounts.ledger import Cost
from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.decision import Decision
from phmstudio.engine.results.paired import PairedEstimate, difference
from phmstudio.engine.results.result import StrategyResult
from phmstudio.model.editing.edits import unused_name
from phmstudio.present import run_charts
from phmstudio.present.chart import ZERO_LINE, Band, Bars, Chart, Line, ReferenceLine, Series
from phmstudio.present.colours import LEADER
from phmstudio.present.forecast import CONSTANT_MONEY, yearly_flows
from phmstudio.present.formats import Quantity, fixed, rounded
from phmstudio.present.maintenance import not_cash, policy_title, shown_apart
from phmstudio.present.metrics import quantity_of
from phmstudio.present.part_results import PARTS_INTERACT
from phmstudio.present.table import BLANK, Cell, Figure, Table
from phmstudio.reports.blocks import Block, Text
from phmstudio.reports.case import Case

_MOST_BARS = 12
_SHARED = "Shared costs"


class PartSaving(NamedTuple):
    """A `PartSaving` is one part's share of the decision's saving."""

    name: str
    policy: str
    costs: tuple[float, float]  # under the rival and under the leader
    extra_investment: float
    saving: float
    standard_error: float
    is_clear: bool


def _amounts(values: list[float], largest: float = 0) -> list[Cell]:
    """Write amounts to one precision, so they add up by eye. Columns that share a `largest` can be subtracted."""
    largest = max([largest, *map(abs, values)])
    decimals = min(max(3 - math.floor(math.log10(largest)), -3), 2) if largest else 0
    return [Figure(fixed(value, decimals), value) for value in values]


def _with_total(values: Floats | list[float], largest: float = 0) -> list[Cell]:
    return _amounts([*map(float, values), float(np.sum(values))], largest)


def _under(what: str, decision: Decision) -> list[str]:
    """Return headings for the rival and the leader, which differ even if their names do not."""
    first = f"{what}: {decision.rival.name}"
    return [first, unused_name(f"{what}: {decision.leader.name}", [first])]


def savings_chart(decision: Decision) -> Chart:
    """Chart the decision's saving so far, with its band and its payback."""
    result, outlook = decision.result, decision.outlook
    years, colour = result.calendar.point_years, LEADER
    low, high = np.quantile(outlook.cumulative_savings_paths, [0.05, 0.95], axis=1)
    series: list[Series] = [
        Line("Mean", colour, years, outlook.mean_savings_path * decision.assets),
        Band("5–95%", colour, years, low, high),
        ZERO_LINE,
    ]
    if outlook.payback_years:
        series.append(ReferenceLine("Payback", "", outlook.payback_years))
    title = f"Savings of {decision.leader.name} against {decision.rival.name}, at present value"
    return Chart(title, run_charts.YEARS, quantity_of("savings", result.project, "So far"), series)


def cash_flow(case: Case) -> Iterator[Block]:
    """Yield the section on cash flow by year. It is empty unless the case holds a forecast of both strategies."""
    decision, forecasts = case.decision, {one.strategy_id: one for one in case.forecasts}
    if not decision or not forecasts.keys() >= {decision.rival.id, decision.leader.id}:
        return
    pair, share = (decision.rival, decision.leader), decision.assets / case.project.operations.assets
    (rival_cash, rival_total), (cash, total) = (np.array(yearly_flows(forecasts[one.id])) * share for one in pair)
    so_far = decision.outlook.mean_savings_path[[0, *case.result.calendar.year_ends]] * decision.assets
    columns: dict[str, list[Cell]] = {"Year": ["Start", *map(str, range(1, len(so_far))), "Total"]}
    flows = dict(zip(_under("Cash spent", decision), (rival_cash, cash), strict=True))
    flows |= {
        "Cash saved": difference(rival_cash, cash),
        f"{not_cash(case.project).capitalize()} saved": difference(rival_total - rival_cash, total - cash),
        "Both, at present value": np.diff(so_far, prepend=0),
    }
    largest = max(float(np.abs(one).sum()) for one in flows.values())
    columns |= {heading: _with_total(one, largest) for heading, one in flows.items()}
    columns["Present value so far"] = [*_amounts(so_far.tolist(), largest), BLANK]
    yield Text(
        f"{pair[1].name} against {pair[0].name}: means in {case.project.economics.currency}, {case.scope.words}. "
        "A saving below zero is a cost."
    )
    yield Table(list(columns), list(zip(*columns.values(), strict=True)))
    note = f"Only the last two columns are discounted. {shown_apart(case.project)} {CONSTANT_MONEY}"
    if not case.project.fleet or any(one.size.histories != case.result.samples for one in case.forecasts):
        note += " The other columns come from the forecast's own run, so they have sampling error of their own."
    yield Text(note, "note")
    if decision.is_about_phm:  # otherwise it is on the first page
        yield savings_chart(decision)


def part_savings(decision: Decision, *, with_shared: bool = False) -> list[PartSaving]:
    """Return each part's saving, the largest first. `with_shared` adds, last, what belongs to no part."""
    project, assets, pair = decision.result.project, decision.assets, (decision.rival, decision.leader)
    strategy, compared = decision.pair[0], decision.against_rival.strategies[decision.leader.id]

    def cost(one: StrategyResult, key: str, cause: int) -> float:
        return float(one.components[key]["cost_by_cause"].mean[cause]) * assets

    def saving(key: str, name: str, policy: str) -> PartSaving:
        theirs, own = (cost(one, key, -1) for one in pair)
        saved = float(difference(np.array([theirs]), np.array([own]))[0])
        error = assets * compared.component_savings[key].standard_error
        extra = cost(pair[1], key, Cost.INVESTMENT) - cost(pair[0], key, Cost.INVESTMENT)
        is_clear = PairedEstimate(saved, error, decision.result.samples).is_beyond_sampling_error
        return PartSaving(name, policy, (theirs, own), extra, saved, error, is_clear)

    parts = {one.id: saving(one.id, one.name, policy_title(strategy, one)) for one in project.components}
    shared = [saving(key, _SHARED, "") for key in compared.component_savings if key not in parts and with_shared]
    return [*sorted(parts.values(), key=lambda one: -one.saving), *shared]


def _parts_chart(decision: Decision, parts: list[PartSaving]) -> Chart:
    """Chart the parts that matter most, then the rest as one, and then what is shared."""
    own = sorted((one for one in parts if one.policy), key=lambda one: -abs(one.saving))
    rest = own[_MOST_BARS:] if len(own) > _MOST_BARS + 1 else []
    shown = [(one.name, one.saving) for one in sorted(own[: len(own) - len(rest)], key=lambda one: -one.saving)]
    if rest:
        shown.append((f"{len(rest):,} other parts", sum(one.saving for one in rest)))
    names, savings = zip(*shown, *((one.name, one.saving) for one in parts if not one.policy), strict=True)
    project = decision.result.project
    bars = Bars("", LEADER, np.array(savings))
    title = f"What {decision.leader.name} saves against {decision.rival.name}"
    return Chart(title, quantity_of("savings", project, "Mean saving"), Quantity("Part"), [bars], categories=names)


def savings_by_part(case: Case) -> Iterator[Block]:
    """Yield the section on savings by part. It is empty unless there are several parts."""
    if not (decision := case.decision) or len(case.project.components) < 2:
        return
    parts, pair = part_savings(decision, with_shared=True), (decision.rival, decision.leader)
    columns: dict[str, list[Cell]] = {"Part": [*(one.name for one in parts), "Total"]}
    if len({one.policy for one in parts} - {""}) > 1:
        columns["Its policy"] = [*(one.policy for one in parts), ""]
    for at, heading in enumerate(_under("Cost", decision)):
        columns[heading] = _with_total([one.costs[at] for one in parts])
    columns |= {
        "Of which extra investment": _with_total([one.extra_investment for one in parts]),
        "Saving": _with_total([one.saving for one in parts]),
    }
    if case.result.samples > 1:
        errors = [*(one.standard_error for one in parts), decision.saving.standard_error]
        columns["Standard error"] = [Figure(rounded(one, 2), one) for one in errors]
    yield Text(
        f"{pair[1].name} against {pair[0].name}: means in {case.project.economics.currency}, {case.scope.words}, "
        "at present value."
    )
    yield _parts_chart(decision, parts)
    yield Table(list(columns), list(zip(*columns.values(), strict=True)))
    note = "A saving of less than twice its standard error may be chance."
    if not parts[-1].policy:
        visits = "visits, " if case.project.operations.visits else ""
        note += f" {_SHARED} belong to no part: {visits}the programme's investment, and crews."
    if case.project.fleet:
        note += f" {PARTS_INTERACT}"
    yield Text(note, "note")
