"""This study finds the spares and crews that meet an availability most cheaply, or make the most of a budget."""

import math
from dataclasses import dataclass
from typing import Any

from phmstudio.engine.accounts.ledger import Cause
from phmstudio.engine.common.arrays import Integers
from phmstudio.engine.fleet.warm_up_length import warm_up_hours
from phmstudio.engine.results.paired import PairedEstimate, margin_of_error, mean_difference
from phmstudio.engine.results.result import plain_number, summary_data
from phmstudio.engine.results.statistics import Summary
from phmstudio.engine.running.measure import HistoryMetrics
from phmstudio.engine.sampling.plans import WHOLE_ASSET
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.fleet import Site
from phmstudio.model.inputs.spares import AsNeeded, Inventory, Spares, initial_units
from phmstudio.model.project import Project, Strategy
from phmstudio.model.questions.size_study import Size
from phmstudio.studies.common.finding import Finding, Outputs
from phmstudio.studies.common.runner import VariationRunner
from phmstudio.studies.common.stocks import with_stocks_shared
from phmstudio.studies.sizing.search import Sizing, StockSearch, cost_of_a_crew
from phmstudio.studies.sizing.staffing import with_crews

_USUAL_TARGET = 0.95
_USUAL_RUNS = 4.5  # to size one strategy; it only paces the progress bar


@dataclass(frozen=True)
class BuyingRow:
    """A `BuyingRow` is one component's line in a buying list."""

    component: Component
    spares: Spares
    present: int  # the units held: those owned or, if the project states none, its initial spares
    price: float
    fill_rate: float  # NaN if it was never asked for
    assets_waiting: float  # down for want of it, on average

    @property
    def units(self) -> int:
        return initial_units(self.spares)

    def units_at(self, site: str | None) -> int:
        """Return the stock at a site. None stands for the depot, or for the fleet's one store."""
        if isinstance(self.spares, AsNeeded):
            return 0
        return self.spares.initial if site is None else self.spares.at_sites.get(site, 0)

    @property
    def cost(self) -> float:
        """Return the price of the stock, without the units that are owned."""
        return max(self.units - self.component.owned_spares, 0) * self.price

    @property
    def to_buy(self) -> int:
        return max(self.units - self.present, 0)


@dataclass(frozen=True)
class Sized(Finding):
    """A `Sized` is the answer of a sizing study: every strategy's stocks and crews."""

    study: Size
    sizings: dict[str, Sizing]  # by strategy, with the one that is listed first
    as_it_stands: HistoryMetrics | None = None  # of that one, with its present stocks and crews, on fresh histories

    @property
    def listed(self) -> str:
        """Return the id of the strategy that the buying list is for."""
        return next(iter(self.sizings))

    @property
    def sites(self) -> tuple[Site, ...]:
        return self.project.fleet.sites if self.project.fleet else ()

    @property
    def owns_spares(self) -> bool:
        return any(component.owned_spares for component in self.project.components)

    def rows(self, key: str) -> list[BuyingRow]:
        """Return a strategy's buying list, with a row for each component."""
        sizing, strategy = self.sizings[key], value_at(self.project, ("strategies", key))
        seen, spares = sizing.chosen.seen, sizing.spares
        prices = {part.component.id: part.price for part in sizing.parts}

        def row(component: Component) -> BuyingRow:
            record, now = seen.parts[component.id], strategy.spares_for(component)
            return BuyingRow(
                component,
                spares.get(component.id, now),
                component.owned_spares if self.owns_spares else initial_units(now),
                prices.get(component.id, 0.0),
                1 - record.stock_outs / record.demands if record.demands else math.nan,
                seen.assets_down(Cause.WAITING_FOR_SPARES, [component.id]),
            )

        return list(map(row, self.project.components))

    def meets_target(self, key: str) -> bool | None:
        """Say whether a strategy meets the target within sampling error, or return None if there is only a budget."""
        sizing, target = self.sizings[key], self.study.availability
        if target is None:
            return None
        found, count = sizing.chosen.seen.availability, len(sizing.chosen.seen.histories["availability"])
        doubtful = target - found.mean <= margin_of_error(found.standard_error, count)
        return found.mean >= target or (doubtful and not (sizing.out_of_reach or sizing.held_by_budget))

    def spares_saved(self, key: str) -> float | None:
        """Return the money in spares that a strategy saves on the baseline, or None unless both meet the target."""
        baseline = self.project.baseline_id
        if key == baseline or baseline not in self.sizings or not all(map(self.meets_target, (key, baseline))):
            return None
        return self.sizings[baseline].chosen.money - self.sizings[key].chosen.money

    def limits(self, key: str) -> tuple[dict[Cause, float], dict[str, float]]:
        """Return the share of the time that is lost however many spares there are: by cause, and by component."""
        seen = self.sizings[key].ceiling
        by_cause = {cause: seen.assets_down(cause) / seen.assets for cause in Cause}
        by_part = {
            name: float(record.down_hours.sum()) / seen.hours / seen.assets
            for name, record in seen.parts.items()
            if name != WHOLE_ASSET
        }
        return by_cause, by_part

    def life_cycle_cost(self, key: str) -> Summary:
        """Return the whole programme's life cycle cost with the sized stocks."""
        return Summary.of(self.sizings[key].chosen.seen.histories["life_cycle_cost"] * self.project.operations.assets)

    def present_figures(self) -> dict[str, Summary]:
        """Return the listed strategy's availability and programme cost before any change, if they are known yet."""
        if not (now := self.as_it_stands):
            return {}
        cost = now["life_cycle_cost"] * self.project.operations.assets
        return {"availability": Summary.of(now["availability"]), "life_cycle_cost": Summary.of(cost)}

    def added_cost(self) -> PairedEstimate | None:
        """Return what the buying list adds to the programme's life cycle cost, or None if that is not known yet."""
        if not (now := self.as_it_stands):
            return None
        sized, assets = self.sizings[self.listed].chosen.seen.histories, self.project.operations.assets
        return mean_difference(sized["life_cycle_cost"] * assets, now["life_cycle_cost"] * assets)

    def _sizing_data(self, key: str) -> dict[str, Any]:
        sizing, (by_cause, by_part) = self.sizings[key], self.limits(key)
        first, *curve = (
            {
                "spares_budget": point.money,
                "availability": point.availability,
                "backorders": point.backorders,
                **_stocks_data(sizing, point.stocks, self.sites),
            }
            for point in (sizing.by_formula, *sizing.curve)
        )
        return {
            "strategy": key,
            "components": {row.component.id: _row_data(row, self.sites) for row in self.rows(key)},
            "crews": sizing.crews,
            "crews_by_site": {site.id: count for site, count in zip(self.sites, sizing.crews_by_site, strict=False)},
            "crew_cost": (sizing.crews or 0) * cost_of_a_crew(self.project),
            "spares_budget": sizing.chosen.money,
            "spares_saved": self.spares_saved(key),
            "availability": summary_data(sizing.chosen.seen.availability),
            "programme": {"life_cycle_cost": summary_data(self.life_cycle_cost(key))},
            "meets_target": self.meets_target(key),
            "ceiling": {
                "availability": summary_data(sizing.ceiling.availability),
                "lost_by_cause": {cause.name.lower(): share for cause, share in by_cause.items()},
                "lost_by_component": by_part,
            },
            "analytic": first,
            "frontier": curve,
        }

    def data(self) -> dict[str, Any]:
        strategies = {key: self._sizing_data(key) for key in self.sizings}
        now = {metric: summary_data(summary) for metric, summary in self.present_figures().items()}
        return strategies[self.listed] | {"as_it_stands": now, "strategies": strategies}

    def applied_to(self, project: Project) -> Project:
        sized = project
        for key, sizing in self.sizings.items():
            place = ("strategies", key, "spares")
            sized = with_value(sized, place, value_at(sized, place) | sizing.spares)
        others = [one.id for one in project.strategies if one.id not in self.sizings]
        sized = with_stocks_shared(project, sized, list(self.sizings), others)
        return with_value(
            sized, ("fleet",), with_crews(value_at(sized, ("fleet",)), self.sizings[self.listed].crews_by_site)
        )


def _stocks_data(sizing: Sizing, stocks: Integers, sites: tuple[Site, ...]) -> dict[str, Any]:
    ids = [part.component.id for part in sizing.parts]
    placed = {key: part.after_buying(int(units)) for key, part, units in zip(ids, sizing.parts, stocks, strict=True)}
    names = ("initial", "at_sites") if sites else ("initial",)
    return {name: {key: getattr(one, name) for key, one in placed.items()} for name in names}


def _row_data(row: BuyingRow, sites: tuple[Site, ...]) -> dict[str, Any]:
    rule = row.spares if isinstance(row.spares, Inventory) else None
    return {
        "kind": row.spares.kind,
        "initial": row.units_at(None),
        "at_sites": {site.id: row.units_at(site.id) for site in sites},
        "reorder_at": rule.reorder_at if rule else None,
        "order_quantity": rule.order_quantity if rule else None,
        "to_buy": row.to_buy,
        "cost": row.cost,
        "fill_rate": plain_number(row.fill_rate),
        "backorders": row.assets_waiting,
    }


def run(runner: VariationRunner, study: Size) -> Sized:
    """Size every strategy, beginning with the one that the buying list is for.

    A fleet in service is warmed up with the baseline's stocks, so there the baseline is sized first, and the others
    start from its new stocks, as they will once the answer is applied.
    """
    project, done = runner.project, dict[str, Sizing]()
    order = sorted(project.strategies, key=lambda one: (one.id != study.strategy, one.id != project.baseline_id))
    is_warmed_up = bool(warm_up_hours(project))

    def listed_first(sizings: dict[str, Sizing]) -> dict[str, Sizing]:
        return {one.id: sizings[one.id] for one in order if one.id in sizings}

    def size(strategy: Strategy) -> Sizing:
        def offer(best: Sizing) -> None:
            if order[0].id in (sizings := done | {strategy.id: best}):
                runner.offer(Sized(project, study, listed_first(sizings)))

        runner.plan(_USUAL_RUNS)
        if not (is_warmed_up and done):
            return StockSearch(runner, study, strategy).run(offer)
        stocks = project.incumbent.spares | done[project.baseline_id].spares
        restocked = with_value(project, ("strategies", project.baseline_id, "spares"), stocks)
        return StockSearch(runner.for_project(restocked), study, strategy).run(offer)

    turns = sorted(order, key=lambda one: one.id != project.baseline_id) if is_warmed_up else order
    for strategy in runner.stages(turns, later=1 / _USUAL_RUNS):
        done[strategy.id] = size(strategy)
    runner.plan(1)
    key = order[0].id
    present = runner.histories(project, key, fresh=True)
    outputs = Outputs(done[key].chosen.seen.histories, {key: present})
    return Sized(project, study, listed_first(done), present, outputs=outputs)


def default_study(project: Project) -> Size:
    return Size(name=Size.term, availability=_USUAL_TARGET)
