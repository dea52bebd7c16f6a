"""This module forecasts failures, planned removals, spares demand and undiscounted budget by month or year."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.workers import Progress, no_progress
from phmstudio.engine.forecast.period_ledger import Flow
from phmstudio.engine.forecast.programme import SampleSize, sample_size_for, scaled_to_all_assets, simulate_programme
from phmstudio.engine.results.result import plain_number
from phmstudio.engine.running.run import thread_count
from phmstudio.model.checking.checks import require_valid
from phmstudio.model.data.paths import with_value
from phmstudio.model.project import HOURS_PER_YEAR, Project

COUNTS = ("failures", "planned_removals", "spares_demand")
MEASURES = (*COUNTS, "budget", "budget_with_downtime")
PERIODS_PER_YEAR = {"year": 1, "month": 12}
MOST_MONTHS = 60


class PeriodEstimates(NamedTuple):
    """This holds a mean, its error and a 5–95% range for each period. Ranges do not add up over periods or parts."""

    mean: Floats
    standard_error: Floats
    p05: Floats
    p95: Floats

    @classmethod
    def of(cls, draws: Floats, sampled: Floats) -> "PeriodEstimates":
        """Summarise draws by period and history. The error is that of `sampled`: what was simulated, scaled up."""
        count = draws.shape[-1]
        error = sampled.std(axis=-1, ddof=1) / math.sqrt(count) if count > 1 else np.full(len(draws), np.nan)
        # Values that occurred, so that the band of a count is in whole numbers.
        low, high = np.quantile(draws, [0.05, 0.95], axis=-1, method="inverted_cdf")
        return cls(draws.mean(axis=-1), error, low, high)

    def to_json(self) -> list[dict[str, float | None]]:
        """Return an object for each period."""
        return [dict(zip(self._fields, map(plain_number, row), strict=True)) for row in zip(*self, strict=True)]


class ForecastFigures(NamedTuple):
    """These figures are for one component, or for all. The first period's budget includes `paid_at_start`."""

    periods: Mapping[str, PeriodEstimates]  # by measure
    first_year: Mapping[str, PeriodEstimates]  # as one period
    paid_at_start: float  # the mean

    def to_json(self) -> dict[str, Any]:
        return {
            "first_year": {key: spread.to_json()[0] for key, spread in self.first_year.items()},
            "paid_at_start": self.paid_at_start,
            "series": {key: spread.to_json() for key, spread in self.periods.items()},
        }


@dataclass(frozen=True)
class Forecast:
    """A forecast gives one strategy's figures in each period, for the whole programme and for each component."""

    project: Project
    strategy_id: str
    period: str  # "year" or "month"
    end_years: Floats
    size: SampleSize
    programme: ForecastFigures
    components: Mapping[str, ForecastFigures]

    def to_json(self) -> dict[str, Any]:
        return {
            "strategy": self.strategy_id,
            "assets": self.project.operations.assets,
            "histories": self.size.histories,
            "assets_simulated": self.size.assets,
            "period": self.period,
            "period_end_years": self.end_years.tolist(),
            "programme": self.programme.to_json(),
            "components": {key: one.to_json() for key, one in self.components.items()},
        }


def forecast(
    project: Project,
    strategy_id: str,
    period: str = "year",
    threads: int | None = None,
    progress: Progress = no_progress,
) -> Forecast:
    """Return a strategy's forecast for each year of the life, or for each month up to `MOST_MONTHS`."""
    require_valid(project)
    calendar, per_year = Calendar(project.operations.life_years), PERIODS_PER_YEAR[period]
    count = math.ceil(calendar.last_start_hours * per_year / HOURS_PER_YEAR)
    count = min(count, MOST_MONTHS) if period == "month" else count
    ends = np.minimum(np.arange(1, count + 1) * (HOURS_PER_YEAR / per_year), calendar.end_hours)
    undiscounted = with_value(project, ("economics", "discount_rate"), 0.0)
    size = sample_size_for(undiscounted, [strategy_id], ends)
    tables = simulate_programme(undiscounted, strategy_id, ends, size, thread_count(threads), progress).tables
    share, components = size.assets / project.operations.assets, {}
    listed = [one.id for one in project.components]
    for key in [*listed, *(key for key, table in tables.items() if key not in listed and table.any())]:
        progress(1.0)
        components[key] = _figures_of(tables[key], share, per_year)
    whole = _figures_of(sum(tables.values(), np.zeros(1)), share, per_year)
    return Forecast(project, strategy_id, period, ends / HOURS_PER_YEAR, size, whole, components)


def _figures_of(table: Floats, share_followed: float, per_year: int) -> ForecastFigures:
    by_period = table[:, 1:-1].copy()
    by_period[:, 0] += table[:, 0]
    by_period[Flow.DOWNTIME_COST] += by_period[Flow.CASH]

    def spreads(flows: Floats) -> dict[str, PeriodEstimates]:
        found = {
            key: PeriodEstimates.of(scaled_to_all_assets(flow, share_followed), flow.sum(axis=-1) / share_followed)
            for key, flow in zip(MEASURES, flows, strict=True)
        }
        return found | {
            key: found[key]._replace(p05=found[key].p05.round(), p95=found[key].p95.round()) for key in COUNTS
        }

    at_start = float(table[Flow.CASH, 0].sum(axis=-1).mean()) / share_followed
    return ForecastFigures(spreads(by_period), spreads(by_period[:, :per_year].sum(axis=1, keepdims=True)), at_start)
