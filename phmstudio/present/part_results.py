"""This module gives each part's share of a strategy's results."""

import math
from typing import NamedTuple

from phmstudio.engine.accounts.ledger import Cause, Cost
from phmstudio.engine.results.cash_flows import LEAST_INVESTMENT
from phmstudio.engine.results.paired import ROUNDING, beyond_sampling_error
from phmstudio.engine.results.result import RunResult
from phmstudio.model.fields import Spec, Unit
from phmstudio.present.formats import percent, rounded, supported_digits

PARTS_INTERACT = "In a fleet, one part's policy also moves the other parts' costs."
_WHOLE = "The mean over the support life."
_LONG_WAIT = 0.1  # of all the time, so that stocks sized for 90% availability or more pass
PART_RESULTS = {
    "cost": Spec("Cost", f"Its life-cycle cost, at present value. {_WHOLE}", unit=Unit.MONEY),
    "downtime": Spec("Downtime", f"The downtime charged to it, waiting included. {_WHOLE}", unit=Unit.HOURS),
    "failures": Spec("Failures", f"Those of its monitor are not counted. {_WHOLE}"),
    "savings": Spec(
        "Saves",
        f"On the rival, after its own investment. {_WHOLE}",
        unit=Unit.MONEY,
    ),
    "roi": Spec("ROI", "Its mean savings ÷ its mean extra investment. The programme's investment is in neither."),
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
    found = {}
    for component in result.project.components:
        own, theirs = strategy.components[component.id], baseline.components[component.id]
        figures = dict.fromkeys(PART_RESULTS, PartFigure(math.nan))
        for key, (measure, at) in rows.items():
            estimate = own[f"{measure}_by_cause"]
            figures[key] = PartFigure(float(estimate.mean[at]) * assets, float(estimate.standard_error[at]) * assets)
        if saved := strategy.component_savings.get(component.id):
            is_noise = not beyond_sampling_error(saved, result.samples)
            figures["savings"] = PartFigure(saved.mean * assets, saved.standard_error * assets, is_noise)
            invested, before = (float(one["cost_by_cause"].mean[Cost.INVESTMENT]) for one in (own, theirs))
            if invested - before > max(LEAST_INVESTMENT, ROUNDING * invested):
                figures["roi"] = PartFigure(
                    saved.mean / (invested - before), saved.standard_error / (invested - before), is_noise
                )
        found[component.id] = figures
    return found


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
