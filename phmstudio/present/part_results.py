"""This module gives each part's share of a strategy's results."""

import math
from dataclasses import replace
from typing import NamedTuple

from phmstudio.engine.accounts.ledger import Cause, Cost
from phmstudio.engine.results.cash_flows import LEAST_INVESTMENT
from phmstudio.engine.results.paired import ROUNDING, beyond_sampling_error
from phmstudio.engine.results.result import RunResult
from phmstudio.model.fields import Spec, Unit
from phmstudio.model.inputs.monitors import PRICES
from phmstudio.model.inputs.policy_fields import Investment
from phmstudio.model.project import Project, Strategy
from phmstudio.present.formats import percent, rounded, supported_digits
from phmstudio.studies.common.component_costs import own_prices

PARTS_INTERACT = "In a fleet, one part's policy also moves the other parts' costs."
_WHOLE = "The mean over the support life."
_LONG_WAIT = 0.1  # of all the time, so that stocks sized for 90% availability or more pass
PART_RESULTS = {
    "cost": Spec("Cost", f"Its life-cycle cost, at present value. {_WHOLE}", unit=Unit.MONEY),
    "downtime": Spec("Downtime", f"The downtime charged to it, waiting included. {_WHOLE}", unit=Unit.HOURS),
    "failures": Spec("Failures", f"Those of its monitor are not counted. {_WHOLE}"),
    "savings": Spec(
        "Saves",
        f"On the rival, before a PHM offer's price and after any investment in its own policy. {_WHOLE}",
        unit=Unit.MONEY,
    ),
    "roi": Spec("ROI", "Its savings, less its own price in the offer, ÷ its investment. Shared costs are in neither."),
}


class PartFigure(NamedTuple):
    """A `PartFigure` fills one cell of the table of parts."""

    value: float  # NaN where there is none
    standard_error: float = math.nan
    is_noise: bool = False  # within sampling error of nothing

    @property
    def text(self) -> str:
        return rounded(self.value, supported_digits(self.value, self.standard_error))


def part_results(result: RunResult, strategy_id: str, *, per_asset: bool = False) -> dict[str, dict[str, PartFigure]]:
    """Return figures by component id, then by the keys of `PART_RESULTS`. The baseline has no savings and no ROI."""
    strategy, baseline = result.strategies[strategy_id], result.strategies[result.baseline]
    assets = 1 if per_asset else result.project.operations.assets
    rows = {"cost": ("cost", -1), "downtime": ("downtime_hours", -1), "failures": ("events", Cause.UNSCHEDULED)}
    prices = {
        one.id: own_prices(result.project, one, result.strategies[one.id])
        for one in result.project.strategies
        if one.id in (strategy_id, result.baseline)
    }
    found = {}
    for component, price in zip(result.project.components, prices[strategy_id] - prices[result.baseline], strict=True):
        own, theirs = strategy.components[component.id], baseline.components[component.id]
        figures = dict.fromkeys(PART_RESULTS, PartFigure(math.nan))
        for key, (measure, at) in rows.items():
            estimate = own[f"{measure}_by_cause"]
            figures[key] = PartFigure(float(estimate.mean[at]) * assets, float(estimate.standard_error[at]) * assets)
        if saved := strategy.component_savings.get(component.id):
            is_noise = not beyond_sampling_error(saved, result.samples)
            figures["savings"] = PartFigure(saved.mean * assets, saved.standard_error * assets, is_noise)
            invested, before = (float(one["cost_by_cause"].mean[Cost.INVESTMENT]) for one in (own, theirs))
            if (extra := invested - before + float(price)) > max(LEAST_INVESTMENT, ROUNDING * invested):
                net = replace(saved, mean=saved.mean - float(price))
                is_noise = not beyond_sampling_error(net, result.samples)
                figures["roi"] = PartFigure(net.mean / extra, net.standard_error / extra, is_noise)
        found[component.id] = figures
    return found


def result_heading(project: Project, strategy: Strategy, key: str) -> str:
    """Return the label of a column of results, with its period or what it leaves out."""
    label, years = PART_RESULTS[key].label, project.operations.life_years
    if key == "savings":
        return f"{label} before offer's price" if strategy.monitors else label
    return label if key == "roi" else f"{label} in {years:g}\N{NO-BREAK SPACE}year{'' if years == 1 else 's'}"


def prices_parts(strategy: Strategy) -> bool:
    """Return whether any part has an investment of its own, and so may have an ROI."""
    prices = ((one, getattr(one, name)) for one in strategy.monitors for name in PRICES)
    has_items = any(isinstance(price, dict) and price.keys() & one.parts.keys() for one, price in prices)
    return has_items or any(one.investment != Investment() for one in strategy.policies.values())


def spares_warning(result: RunResult) -> str:
    """Return a warning if the baseline waits so long for spares that no part's saving stands alone, or else ""."""
    baseline = result.strategies[result.baseline]
    hours = baseline.estimates["downtime_hours_by_cause"].mean
    if not (result.project.fleet and len(result.project.components) > 1 and hours[-1] > 0):
        return ""
    waiting = float(hours[Cause.WAITING_FOR_SPARES] / hours[-1]) * (1 - baseline.availability.mean)
    costs = baseline.estimates["cost_by_cause"].mean
    if waiting < _LONG_WAIT and costs[Cost.WAITING_FOR_SPARES] <= costs[-1] / 2:
        return ""
    return (
        f"Under {baseline.name}, assets wait for spares {percent(waiting, 2)} of the time, which swamps what each "
        "monitor saves. Size the spares, and apply them, before you choose monitors."
    )


def parts_note(result: RunResult, strategy_id: str) -> str:
    """Say what the parts' savings are measured against. `result` is the decision's `against_rival`."""
    if strategy_id == result.baseline:
        return ""
    note = (
        f"The table's savings are against {result.strategies[result.baseline].name}, before the programme's own costs."
    )
    return f"{note} {PARTS_INTERACT}" if result.project.fleet and len(result.project.components) > 1 else note
