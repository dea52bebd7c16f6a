"""A result holds what a run found. Everything but `programme` is per asset, and all money is present value."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from phmstudio.engine.accounts.ledger import Cause, Cost
from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.results.outlook import Outlook
from phmstudio.engine.results.statistics import Estimate, Summary, site_key
from phmstudio.model.project import Project, Strategy
from phmstudio.model.rivals import uses_phm
from phmstudio.version import VERSION

METRICS = (
    "life_cycle_cost",
    "investment",
    "availability",
    "unscheduled_events",
    "scheduled_events",
    "false_alarms",
    "spares_bought",
    "stock_outs",
    "downtime_hours",
    "cash_cost",
)
PROGRAMME_FIGURES = (
    "life_cycle_cost",
    "investment",
    "savings",
    "roi",
    "probability_of_loss",
    "benefit_cost_ratio",
    "internal_rate_of_return",
    "payback_years",
    "cash_cost",
    "cash_savings",
)
SITE_METRICS = ("life_cycle_cost", "availability", "downtime_hours", "spares_wait_hours", "crew_wait_hours")
SHARED_COST = site_key("", "life_cycle_cost")  # among each history's figures: the cost that belongs to no site
_OF_PERIODS = ("availability", "stock_outs", "unscheduled_events", "scheduled_events")
Figures: TypeAlias = dict[str, Summary | float | None]  # by metric


@dataclass(frozen=True)
class StrategyResult:
    """These are one strategy's results. `savings`, `roi` and the probabilities are None for the baseline."""

    id: str
    name: str
    life_cycle_cost: Summary
    investment: Summary
    availability: Summary
    unscheduled_events: Summary
    scheduled_events: Summary
    false_alarms: Summary
    spares_bought: Summary
    stock_outs: Summary
    downtime_hours: Summary
    cash_cost: Summary
    failures_avoided: float  # the planned share
    failure_reduction: float | None  # None for the baseline, or if the baseline never fails
    savings: Summary | None
    roi: Summary | None  # also None unless every history invests more than the baseline
    probability_of_saving: float | None
    probability_of_loss: float | None
    fleet: Mapping[str, Summary]  # the metrics that only a fleet has
    histories: Mapping[str, Floats]  # each metric's value in every history
    programme: Outlook  # totals for all the assets
    # The rest serves the program's own views; scripts should read it through `Result.to_json`.
    per_asset: Outlook
    component_savings: Mapping[str, Summary]
    component_costs: Mapping[str, Floats]  # in the first histories
    estimates: Mapping[str, Estimate]
    components: Mapping[str, Mapping[str, Estimate]]
    cumulative_cost_paths: Floats  # points × the first histories
    availability_paths: Floats  # periods × the first histories
    sites: Mapping[str, Mapping[str, Summary]] = field(default_factory=dict)  # by id and metric, for each asset there
    shared_cost: Summary | None = None  # with sites: what belongs to none of them, for each asset of the fleet

    def figure(self, metric: str) -> "Summary | float | None":
        """Return a metric by its name."""
        found: Summary | float | None = self.fleet.get(metric) or getattr(self, metric)
        return found


class ControlResult(NamedTuple):
    """This holds the leader's control, where the project has no strategy that does the same."""

    leader_id: str
    strategy: Strategy
    result: StrategyResult


@dataclass(frozen=True)
class RunResult:
    """This is the outcome of a run. `strategies` maps each strategy's id to its results."""

    project: Project
    strategies: Mapping[str, StrategyResult]
    input_sha256: str
    version: str = VERSION
    control: ControlResult | None = None

    @cached_property
    def views(self) -> dict[object, Any]:
        """Return what `Decision` has worked out from this run so far, since every chart and figure asks again."""
        return {}

    @cached_property
    def with_control(self) -> "RunResult":
        """Return this result with the leader's control as one of the project's strategies."""
        if self.control is None:
            return self
        leader_id, strategy, found = self.control
        project = self.project.with_strategy(strategy)
        if uses_phm(strategy):  # it keeps today's monitors, and must not be taken for the leader
            project = project.model_copy(update={"leader": leader_id})
        return RunResult(project, {**self.strategies, strategy.id: found}, self.input_sha256, self.version)

    @property
    def samples(self) -> int:
        return self.project.simulation.samples

    @property
    def seed(self) -> int:
        return self.project.simulation.seed

    @property
    def baseline(self) -> str:
        return self.project.baseline_id

    @property
    def calendar(self) -> Calendar:
        return Calendar(self.project.operations.life_years)

    @property
    def availability_is_product(self) -> bool:
        """Return whether an asset's availability is approximated as the product of several sockets'."""
        return not self.project.fleet and sum(component.quantity for component in self.project.components) > 1

    def to_json(self) -> dict[str, Any]:
        """Return plain data, as `phmstudio run --json` prints it."""
        project = self.project
        return {
            **provenance(project, self.input_sha256),
            "assets": project.operations.assets,
            "baseline": self.baseline,
            "availability_method": "product_of_sockets" if self.availability_is_product else "exact",
            "period_end_years": self.calendar.point_years.tolist(),
            "strategies": {key: _strategy_data(strategy) for key, strategy in self.strategies.items()},
        }


def provenance(project: Project, input_sha256: str) -> dict[str, Any]:
    """Return the JSON keys that say which inputs and which version gave a result."""
    return {
        "version": VERSION,
        "seed": project.simulation.seed,
        "samples": project.simulation.samples,
        "input_sha256": input_sha256,
        "name": project.name,
        "marking": project.marking,
        "currency": project.economics.currency,
    }


def payback_years(cumulative_savings: Floats, point_years: Floats) -> Floats:
    """Return for each column the first point from which savings stay at or above zero, or NaN if there is none."""
    behind = cumulative_savings < 0
    settled = np.where(behind.any(axis=0), len(behind) - behind[::-1].argmax(axis=0), 0)
    years: Floats = np.append(point_years, np.nan)[settled]
    return years


def plain_number(number: float) -> float | None:
    """Return the number for JSON, or None if it is not finite."""
    return None if not math.isfinite(number) else float(number)


def summary_data(summary: Summary | None) -> dict[str, float | None] | None:
    return None if summary is None else {key: plain_number(number) for key, number in asdict(summary).items()}


def figures_data(figures: Figures) -> dict[str, Any]:
    return {key: summary_data(value) if isinstance(value, Summary) else value for key, value in figures.items()}


def _rows(estimate: Estimate) -> list[dict[str, float | None]]:
    pairs = zip(estimate.mean, estimate.standard_error, strict=True)
    return [{"mean": plain_number(mean), "standard_error": plain_number(error)} for mean, error in pairs]


def _breakdown(estimates: Mapping[str, Estimate]) -> dict[str, Any]:
    return {
        key: dict(zip([*(name.lower() for name in names), "total"], _rows(estimates[key]), strict=True))
        for key, names in (("cost_by_cause", Cost.__members__), ("downtime_hours_by_cause", Cause.__members__))
    }


def _series(estimates: Mapping[str, Estimate]) -> dict[str, Any]:
    """Return lists that line up with `period_end_years`. A quantity of a period has nothing at the start."""
    keys = [key for key in estimates if not key.endswith("_by_cause") and len(estimates[key].mean)]
    return {key: [None, *_rows(estimates[key])] if key in _OF_PERIODS else _rows(estimates[key]) for key in keys}


def _strategy_data(strategy: StrategyResult) -> dict[str, Any]:
    data: dict[str, Any] = {"name": strategy.name}
    data |= {metric: summary_data(getattr(strategy, metric)) for metric in METRICS}
    data |= {metric: summary_data(summary) for metric, summary in strategy.fleet.items()}
    data["failures_avoided"] = strategy.failures_avoided
    data["failure_reduction"] = strategy.failure_reduction
    data["programme"] = figures_data({key: getattr(strategy.programme, key) for key in PROGRAMME_FIGURES})
    if consequences := strategy.programme.consequences:
        data["programme"]["consequences"] = figures_data(dict(consequences))
    if strategy.savings is not None:
        data |= {
            "savings": summary_data(strategy.savings),
            "roi": summary_data(strategy.roi),
            "probability_of_saving": strategy.probability_of_saving,
            "probability_of_loss": strategy.probability_of_loss,
        }
    data |= _breakdown(strategy.estimates) | {"series": _series(strategy.estimates)}
    data["components"] = {
        key: _breakdown(part) | {"series": _series(part)} for key, part in strategy.components.items()
    }
    if strategy.sites:
        data["sites"] = {key: figures_data(dict(figures)) for key, figures in strategy.sites.items()}
        data["shared_cost"] = summary_data(strategy.shared_cost)
    for key, savings in strategy.component_savings.items():
        data["components"][key]["savings"] = summary_data(savings)
    return data
