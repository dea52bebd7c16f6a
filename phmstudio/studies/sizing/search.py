"""This module sizes one strategy. A formula gives a first answer, a few runs correct it, and fresh ones confirm it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from phmstudio.engine.accounts.ledger import Cause
from phmstudio.engine.common.arrays import Floats, Integers
from phmstudio.engine.results.paired import margin_of_error
from phmstudio.engine.sampling.inputs import mean_discount_rate
from phmstudio.engine.sampling.preview import mean_input
from phmstudio.model.inputs.spares import MOST_SPARES, Spares
from phmstudio.model.project import Project, Strategy
from phmstudio.model.questions.size_study import Size
from phmstudio.studies.common.runner import VariationRunner
from phmstudio.studies.sizing.availability_model import AvailabilityModel, Heights, corrected, odds
from phmstudio.studies.sizing.marginal_analysis import Frontier
from phmstudio.studies.sizing.observing import Observation, Observer
from phmstudio.studies.sizing.pipelines import PartAtSites, StockedPart, analytic_curves, site_loads, stocked_parts
from phmstudio.studies.sizing.staffing import Crews, fewest_crews, shared_among_sites, total_crews

NEAR_THE_CEILING = 0.02  # for a target out of reach, waiting may add this share to the downtime that is left
_FEWEST_IN_A_TRIAL, _MOST_IN_A_TRIAL = 16, 500
_MOST_ROUNDS, _MOST_CREWS_TRIED, _MOST_POINTS = 4, 8, 200
_MOST_TRIMMINGS, _ERRORS_TO_SPARE = 6, 3
_WORTH_ANOTHER_ROUND = 0.004  # of the money, or of the downtime
_WORTH_A_LONGER_RUN = 0.03  # of the money
_ERRORS_OF_A_CLOSE_CALL, _LONGER_RUN = 4, 4  # the run is so many times the samples
_UNLIMITED_CREWS = 10**9
_DEMANDS_TO_FIT = 100  # with fewer, the formula is nearer the truth than what was seen


class StockTrial(NamedTuple):
    """A `StockTrial` holds the units bought of each part, their price, and what a simulation with them saw."""

    stocks: Integers
    money: float
    seen: Observation


class StockEstimate(NamedTuple):
    """A `StockEstimate` is a point of the curve, which comes from a model and not from a simulation."""

    stocks: Integers
    money: float
    availability: float
    backorders: float  # those that keep an asset down


@dataclass(frozen=True)
class Sizing:
    """A `Sizing` is the answer for one strategy."""

    parts: list[StockedPart]
    crews_by_site: Crews
    chosen: StockTrial  # on fresh histories, once the search has ended
    by_formula: StockEstimate  # the first answer
    ceiling: Observation  # with no wait for a spare
    ceiling_with_any_crews: float | None  # if the target is out of reach with the crews that there are
    out_of_reach: bool
    held_by_budget: bool
    curve: list[StockEstimate]

    @property
    def crews(self) -> int | None:
        return total_crews(self.crews_by_site)

    @property
    def spares(self) -> dict[str, Spares]:
        return _spares(self.parts, self.chosen.stocks)


def _spares(parts: list[StockedPart], stocks: Integers) -> dict[str, Spares]:
    return {part.component.id: part.after_buying(int(units)) for part, units in zip(parts, stocks, strict=True)}


def cost_of_a_crew(project: Project) -> float:
    """Return one crew's cost over the support life, at present value. It is 0 if crews are unlimited."""
    if not project.fleet or project.fleet.total_crews is None:
        return 0.0
    life, whole_years = project.operations.life_years, project.economics.discounting == "whole_years"
    ends = np.minimum(np.arange(math.ceil(life)) + 1.0, life)
    factors = (1 + mean_discount_rate(project)) ** -(np.floor(ends) if whole_years else ends)
    return mean_input(project.fleet, "crew_cost_per_year") * float(np.sum(np.diff(ends, prepend=0) * factors))


def _work_shares(project: Project) -> Floats:
    """Return each site's share of the work. A fleet with no sites counts as one."""
    if not (project.fleet and project.fleet.sites):
        return np.ones(1)
    loads, shares = site_loads(project)
    work: Floats = np.sum(loads * shares[:, None], axis=0)
    return work / (float(work.sum()) or 1.0)


class StockSearch:
    """A `StockSearch` sizes the spares of one strategy, and the crews if they have a cost."""

    def __init__(self, runner: VariationRunner, study: Size, strategy: Strategy) -> None:
        project, self._study, self._samples = runner.project, study, runner.samples
        assert project.fleet is not None
        self._few_histories = min(max(self._samples // 4, _FEWEST_IN_A_TRIAL), _MOST_IN_A_TRIAL, self._samples)
        self._observer, self._parts = Observer(runner, strategy.id), stocked_parts(project, strategy)
        self._crew_cost = cost_of_a_crew(project) if study.availability is not None else 0.0
        self._crews: Crews = tuple(project.fleet.crews_by_site)
        self._is_in_service = project.operations.start == "in_service"
        self._work_shares = _work_shares(project)
        self._prices = np.array([part.price for part in self._parts], np.float64)
        ample = [part.ample for part in self._parts]
        self._ample = np.minimum(np.array(ample, np.int64), MOST_SPARES)
        self._out_of_reach = self._held_by_budget = False
        self._target_odds = 0.0  # as odds

    def _try(self, stocks: Integers, numbers: range, crews: Crews, *, pipelines: bool = False) -> StockTrial:
        seen = self._observer.observe(_spares(self._parts, stocks), crews, numbers, pipelines=pipelines)
        return StockTrial(stocks, float(np.sum(self._prices * stocks)), seen)

    def _ceiling(self, crews: Crews) -> Observation:
        """Simulate with ample spares, on a few histories or, if the target is too close to call, on all."""
        pipelines = any(isinstance(part, PartAtSites) for part in self._parts)
        seen = self._try(self._ample, range(self._few_histories), crews, pipelines=pipelines).seen
        found, target = seen.availability, self._study.availability
        if (
            target is not None
            and self._few_histories < self._samples
            and abs(found.mean - target) < 4 * found.standard_error
        ):
            return self._try(self._ample, range(self._samples), crews, pipelines=pipelines).seen
        return seen

    def _fit_places(self, ceiling: Observation) -> None:
        """Settle where each number of units is best kept, from the demand in the run with ample spares."""
        for at, part in enumerate(self._parts):
            record = ceiling.parts[part.component.id]
            if isinstance(part, PartAtSites) and record.demands >= _DEMANDS_TO_FIT:
                hours_up = ceiling.hours * max(ceiling.availability.mean, 1e-9)
                self._parts[at] = part.as_seen(record.demands / hours_up, record.pipeline_hours / ceiling.hours)

    def _by_formula(self, ceiling: Observation, availability: float) -> AvailabilityModel:
        frontier = Frontier(analytic_curves(self._parts, availability))
        return AvailabilityModel(frontier, ceiling.assets * max(availability, 1e-9), odds(ceiling.availability.mean))

    def _choose(self, model: AvailabilityModel, margin: float = 0.0) -> Integers:
        """Return the stocks that the model favours: the cheapest for the target, or the best within the budget."""
        frontier, budget = model.frontier, self._study.budget
        if self._study.availability is not None:
            # A margin may take at most half of the room that there is for waiting.
            room = model.backorders_allowed(self._target_odds)
            least = 0.1 * NEAR_THE_CEILING * model.other_odds * model.assets_up if room <= 0 else room / 2
            stocks = frontier.cheapest_for(max(model.backorders_allowed(self._target_odds - margin), least))
            if budget is None or frontier.money_for(stocks) <= budget:
                return stocks
        assert budget is not None
        return frontier.best_within(budget)

    def _first_model(self, ceiling: Observation) -> AvailabilityModel:
        """Return the formula's model. Demand depends on availability, which under a budget is found by iteration."""
        availability = min(1 / (1 + self._target_odds), ceiling.availability.mean)
        model = self._by_formula(ceiling, availability)
        for _ in range(0 if self._study.budget is None else 3):
            availability = (availability + 2 * model.availability_with(self._choose(model))) / 3
            model = self._by_formula(ceiling, availability)
        return model

    def _choose_crews(self, unlimited: Observation) -> Observation:
        """Choose the crews, and return their run with ample spares.

        Each number of crews leaves some room for waiting for spares, and the formula prices that room.
        """
        model, aim = self._first_model(unlimited), 1 / (1 + self._target_odds)
        busy = float(unlimited.histories["crew_use"].mean()) * _UNLIMITED_CREWS * len(self._crews)
        busy *= min(aim / max(unlimited.availability.mean, 1e-9), 1)
        tried: dict[int, tuple[float, Observation]] = {}

        def spares_money(seen: Observation) -> float:
            room = (self._target_odds - odds(seen.availability.mean)) * model.assets_up
            return model.frontier.money_for(model.frontier.cheapest_for(room)) if room >= 0 else math.inf

        floor, budget = spares_money(unlimited), math.inf if self._study.budget is None else self._study.budget
        loads = (busy * self._work_shares).tolist()
        crews, stride = sum(fewest_crews(loads)), max(round(math.sqrt(busy) / 3), len(loads) // 4, 1)
        for attempt in range(3 * _MOST_CREWS_TRIED):
            seen = self._ceiling(shared_among_sites(crews, loads))
            spares = spares_money(seen)  # a budget that enough crews would meet must be met
            tried[crews] = (math.inf if floor <= budget < spares else crews * self._crew_cost + spares, seen)
            best = min(money for money, _ in tried.values())
            if (
                not seen.assets_down(Cause.WAITING_FOR_CREWS)
                or best <= (crews + 1) * self._crew_cost + floor < math.inf
            ):
                break
            if attempt >= _MOST_CREWS_TRIED - 1:
                if math.isfinite(best):
                    break
                stride *= 2
            crews += stride
        crews = min(tried, key=lambda count: (tried[count][0], -count))
        self._crews = shared_among_sites(crews, loads)
        return tried[crews][1]

    def _shortfall(self, trial: StockTrial) -> float:
        return odds(trial.seen.availability.mean) - self._target_odds

    def _margin(self, trial: StockTrial) -> float:
        """Return one standard error, as odds. Without it, half of all answers would fall short on fresh histories."""
        found = trial.seen.availability
        error = found.standard_error * math.sqrt(len(trial.seen.histories["availability"]) / self._samples)
        return error / max(found.mean, 1e-9) ** 2 if math.isfinite(error) else 0.0

    def _rank(self, trial: StockTrial) -> tuple[bool, float]:
        meets = self._study.availability is not None and self._shortfall(trial) <= -self._margin(trial) / 4
        return not meets, trial.money if meets else -trial.seen.availability.mean

    def _is_settled(self, best: StockTrial, model: AvailabilityModel, stocks: Integers) -> bool:
        if not self._rank(best)[0]:
            return model.frontier.money_for(stocks) >= best.money * (1 - _WORTH_ANOTHER_ROUND)
        is_enough = model.backorders_allowed(self._target_odds) >= model.frontier.backorders_with(stocks)
        if self._study.availability is not None and is_enough:
            return False
        now, then = (1 - model.availability_with(one) for one in (best.stocks, stocks))
        return then >= now * (1 - _WORTH_ANOTHER_ROUND)

    def _refined(
        self, stocks: Integers, offer: Callable[[StockTrial, AvailabilityModel], None]
    ) -> tuple[StockTrial, AvailabilityModel]:
        """Simulate and correct the model in turn, and return the best trial with its model."""
        heights: Heights = {}
        rough: list[tuple[StockTrial, AvailabilityModel]] = []
        for _ in range(2 if self._few_histories < self._samples else 0):
            trial = self._try(stocks, range(self._few_histories), self._crews, pipelines=True)
            offer(trial, model := corrected(self._parts, stocks, trial.seen, heights))
            rough.append((trial, model))
            if np.array_equal(stocks := self._choose(model, self._margin(trial)), trial.stocks):
                break
        tried: list[tuple[StockTrial, AvailabilityModel]] = []
        for attempt in range(_MOST_ROUNDS + 2):
            trial = self._try(stocks, range(self._samples), self._crews, pipelines=True)
            tried.append((trial, model := corrected(self._parts, stocks, trial.seen, heights)))
            best = min(tried, key=lambda pair: self._rank(pair[0]))
            offer(*best)
            # More spares mean more flying, and so more demand: a step up gains less than the curves say.
            is_short = self._rank(best[0])[0]
            overshoot = max(self._shortfall(trial), 0) * attempt / 2 if is_short else 0.0
            stocks = self._choose(model, self._margin(trial) + overshoot)
            repeats = any(np.array_equal(stocks, earlier.stocks) for earlier, _ in tried)
            enough = attempt >= _MOST_ROUNDS - 1 and not (is_short and self._study.budget is None)
            if repeats or enough or self._is_settled(best[0], model, stocks):
                break
        for _ in range(_MOST_TRIMMINGS):
            if (cheaper := self._cheaper_than(best[0], tried, rough)) is None:
                break
            trial = self._try(cheaper, range(self._samples), self._crews, pipelines=True)
            tried.append((trial, corrected(self._parts, cheaper, trial.seen, heights)))
            offer(*(best := min(tried, key=lambda pair: self._rank(pair[0]))))
        return best

    def _cheaper_than(
        self,
        best: StockTrial,
        tried: list[tuple[StockTrial, AvailabilityModel]],
        rough: list[tuple[StockTrial, AvailabilityModel]],
    ) -> Integers | None:
        """Return stocks that are worth a run if the best so far is clearly more than the target needs, or else None.

        Where parts interact, as with cannibalising, the curves hold only near the trial that they were fitted to. So
        this takes the smallest step from the trial that came nearest the target.
        """
        if self._study.availability is None or self._shortfall(best) >= -_ERRORS_TO_SPARE * self._margin(best):
            return None
        for trial, model in sorted(tried + rough, key=lambda pair: abs(self._shortfall(pair[0]))):
            allowed = model.backorders_allowed(self._target_odds - self._margin(trial))
            stocks = model.frontier.cheapest_from(trial.stocks, allowed)
            is_cheaper = model.frontier.money_for(stocks) < best.money * (1 - _WORTH_ANOTHER_ROUND)
            if is_cheaper and not any(np.array_equal(stocks, earlier.stocks) for earlier, _ in tried):
                return stocks
        return None

    def _after_close_call(self, best: StockTrial, model: AvailabilityModel) -> StockTrial:
        """Return much cheaper stocks if a longer run shows that only sampling error kept them out, or else `best`."""
        if self._study.availability is None or self._out_of_reach or self._rank(best)[0]:
            return best
        allowed = model.backorders_allowed(self._target_odds + _ERRORS_OF_A_CLOSE_CALL * self._margin(best))
        stocks = model.frontier.cheapest_from(best.stocks, allowed)
        if model.frontier.money_for(stocks) >= best.money * (1 - _WORTH_A_LONGER_RUN):
            return best
        # These histories lie beyond those that confirm the answer.
        trial = self._try(stocks, range(3 * self._samples, (3 + _LONGER_RUN) * self._samples), self._crews)
        found = trial.seen.availability
        return trial if found.mean - found.standard_error / 4 >= self._study.availability else best

    def _confirmed(self, best: StockTrial, model: AvailabilityModel) -> StockTrial:
        """Run the best stocks on fresh histories. If clearly short, top them up and run them on yet others."""
        samples = self._samples
        fresh = self._try(best.stocks, range(samples, 2 * samples), self._crews)
        found, target = fresh.seen.availability, self._study.availability
        if (
            target is None
            or self._out_of_reach
            or not found.mean + margin_of_error(found.standard_error, samples) < target
        ):
            return fresh
        misjudged = odds(found.mean) - odds(model.availability_with(best.stocks))
        stocks = self._choose(model, misjudged + self._margin(fresh))
        if np.array_equal(stocks, best.stocks):
            return fresh
        return self._try(stocks, range(2 * samples, 3 * samples), self._crews)

    def _checks(self, model: AvailabilityModel, chosen: StockTrial) -> list[StockTrial]:
        """Make short runs at a few other points of the curve, as the model holds only near the answer."""
        frontier, numbers = model.frontier, range(min(max(self._few_histories // 2, _FEWEST_IN_A_TRIAL), self._samples))
        here = max(frontier.backorders_with(chosen.stocks), _last_backorders(model, chosen))
        levels = np.geomspace(max(frontier.backorders[0], 1e-9), max(here, 1e-9), 4)[:-1]
        points = {frontier.first_point_with(level * (1 + 1e-9)) for level in (*levels, here / 4)}
        return [
            self._try(frontier.stocks_at(point), numbers, self._crews)
            for point in sorted(points)
            if frontier.money[point] != chosen.money
        ]

    def run(self, offer: Callable[[Sizing], None]) -> Sizing:
        """Return the answer. `offer` is given the best so far after each trial."""
        target, with_any_crews = self._study.availability, None
        ceiling = self._ceiling((_UNLIMITED_CREWS,) * len(self._crews) if self._crew_cost else self._crews)
        self._fit_places(ceiling)
        if target is not None:
            self._out_of_reach = ceiling.availability.mean < target
            self._target_odds = (
                odds(ceiling.availability.mean) * (1 + NEAR_THE_CEILING) if self._out_of_reach else odds(target)
            )
        if self._crew_cost:
            ceiling = self._choose_crews(ceiling)
        elif self._out_of_reach and ceiling.assets_down(Cause.WAITING_FOR_CREWS):
            with_any_crews = self._ceiling((None,) * len(self._crews)).availability.mean
        first = self._first_model(ceiling)
        stocks = self._choose(first)
        money, backorders = first.frontier.money_for(stocks), first.frontier.backorders_with(stocks)
        by_formula = StockEstimate(stocks, money, first.availability_with(stocks), backorders)

        def sizing(chosen: StockTrial, model: AvailabilityModel, checked: list[StockTrial]) -> Sizing:
            needed = model.frontier.cheapest_for(model.backorders_allowed(self._target_odds)) if target else None
            budget = self._study.budget
            held = needed is not None and budget is not None and model.frontier.money_for(needed) > budget
            curve = _curve(model, chosen, checked, ceiling)
            return Sizing(
                self._parts,
                self._crews,
                chosen,
                by_formula,
                ceiling,
                with_any_crews,
                self._out_of_reach,
                held,
                curve,
            )

        best, model = self._refined(stocks, lambda trial, latest: offer(sizing(trial, latest, [])))
        if self._is_in_service:  # the answers for new fleets stay as they were released
            best = self._after_close_call(best, model)
        fresh = self._confirmed(best, model)
        if self._out_of_reach:  # the limit is then the answer, and must be from the same histories as the list
            ceiling = self._try(self._ample, range(self._samples, 2 * self._samples), self._crews).seen
        return sizing(fresh, model, self._checks(model, fresh))


def _last_backorders(model: AvailabilityModel, chosen: StockTrial) -> float:
    """Return the backorders at which the curve is too flat to be worth drawing further."""
    flat = NEAR_THE_CEILING / 2 * model.other_odds * model.assets_up
    return min(flat, model.frontier.backorders_with(chosen.stocks)) / 2 + float(model.frontier.backorders[-1])


def _curve(
    model: AvailabilityModel, chosen: StockTrial, checked: list[StockTrial], ceiling: Observation
) -> list[StockEstimate]:
    frontier = model.frontier
    here = frontier.backorders_with(chosen.stocks)
    last = frontier.first_point_with(max(_last_backorders(model, chosen), here / 100))
    points = np.unique(np.linspace(0, last, _MOST_POINTS).round().astype(np.int64))
    # The true odds, against the backorders that the curves give, are known at each simulated point and at the ceiling.
    known = {0.0: odds(ceiling.availability.mean)}
    known |= {frontier.backorders_with(one.stocks): odds(one.seen.availability.mean) for one in (*checked, chosen)}
    across = np.array(sorted(known))
    up: Floats = np.array([known[backorders] for backorders in across])
    anchor = int(np.searchsorted(across, here))  # the answer is the best known, so the others give way to it
    up[anchor:], up[: anchor + 1] = np.maximum.accumulate(up[anchor:]), np.minimum.accumulate(up[anchor::-1])[::-1]
    backorders = frontier.backorders[points]
    found = np.interp(backorders, across, up) + np.maximum(backorders - across[-1], 0) / model.assets_up
    return [
        StockEstimate(frontier.stocks_at(point), float(frontier.money[point]), float(1 / (1 + down)), float(waiting))
        for point, down, waiting in zip(points, found, backorders, strict=True)
    ]
