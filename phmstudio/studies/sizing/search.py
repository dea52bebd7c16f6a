"""Sizes one strategy: a first answer by formula, a few simulations to correct it, and fresh ones to confirm it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from phmstudio.engine.accounts.ledger import Cause
from phmstudio.engine.common.arrays import Floats, Integers
from phmstudio.engine.common.workers import Progress, part_of
from phmstudio.engine.results.statistics import margin_of_error
from phmstudio.engine.sampling.inputs import mean_discount_rate
from phmstudio.engine.sampling.preview import mean_input
from phmstudio.model.inputs.spares import MOST_SPARES, Spares
from phmstudio.model.project import Project, Strategy
from phmstudio.model.questions.size_study import Size
from phmstudio.studies.sizing.forecast import Forecast, Heights, corrected, odds
from phmstudio.studies.sizing.marginal_analysis import Frontier
from phmstudio.studies.sizing.observing import Observation, Observer
from phmstudio.studies.sizing.pipelines import Part, PartAtSites, analytic_curves, site_loads, stocked_parts
from phmstudio.studies.sizing.staffing import Crews, fewest, shared, total

NEAR_THE_CEILING = 0.02  # for a target out of reach, waiting may add this share to the downtime that is left
_FEWEST_IN_A_TRIAL, _MOST_IN_A_TRIAL = 16, 500
_MOST_ROUNDS, _MOST_CREWS_TRIED, _MOST_POINTS = 4, 8, 200
_MOST_TRIMMINGS, _ERRORS_TO_SPARE = 6, 3
_WORTH_ANOTHER_ROUND = 0.004  # of the money, or of the downtime
_UNLIMITED_CREWS = 10**9
_DEMANDS_TO_FIT = 100  # with fewer, the formula is nearer the truth than what was seen
_USUAL_RUNS = 4.5  # of all the histories; it only paces the progress bar


class Trial(NamedTuple):
    stocks: Integers
    money: float
    seen: Observation


class Point(NamedTuple):
    stocks: Integers
    money: float
    availability: float
    backorders: float  # those that keep an asset down


@dataclass(frozen=True)
class Sizing:
    parts: list[Part]
    crews_by_site: Crews
    chosen: Trial  # on fresh histories, once the search has ended
    by_formula: Point  # the first answer
    ceiling: Observation  # with no wait for a spare
    ceiling_with_any_crews: float | None  # if the target is out of reach with the crews that there are
    out_of_reach: bool
    held_by_budget: bool
    curve: list[Point]
    checked: list[Trial]  # points of the curve that were simulated

    @property
    def crews(self) -> int | None:
        return total(self.crews_by_site)

    @property
    def spares(self) -> dict[str, Spares]:
        return _spares(self.parts, self.chosen.stocks)


def _spares(parts: list[Part], stocks: Integers) -> dict[str, Spares]:
    return {part.component.id: part.stocked_with(int(units)) for part, units in zip(parts, stocks, strict=True)}


def cost_of_a_crew(project: Project) -> float:
    """Over the support life, at present value."""
    if not project.fleet or project.fleet.total_crews is None:
        return 0.0
    life, whole_years = project.operations.life_years, project.economics.discounting == "whole_years"
    ends = np.minimum(np.arange(math.ceil(life)) + 1.0, life)
    factors = (1 + mean_discount_rate(project)) ** -(np.floor(ends) if whole_years else ends)
    return mean_input(project.fleet, "crew_cost_per_year") * float(np.sum(np.diff(ends, prepend=0) * factors))


def _work_shares(project: Project) -> Floats:
    """Of each site, or of a fleet that is all in one place."""
    if not (project.fleet and project.fleet.sites):
        return np.ones(1)
    loads, shares = site_loads(project)
    work: Floats = np.sum(loads * shares[:, None], axis=0)
    return work / (float(work.sum()) or 1.0)


class Search:
    def __init__(self, project: Project, study: Size, strategy: Strategy, threads: int, progress: Progress) -> None:
        assert project.fleet is not None
        self._study, self._progress, self._samples = study, progress, project.simulation.samples
        self._few = min(max(self._samples // 4, _FEWEST_IN_A_TRIAL), _MOST_IN_A_TRIAL, self._samples)
        self._observer, self._parts = Observer(project, strategy.id, threads), stocked_parts(project, strategy)
        self._crew_cost = cost_of_a_crew(project) if study.availability is not None else 0.0
        self._crews: Crews = tuple(project.fleet.crews_by_site)
        self._runs, self._work_shares = 0.0, _work_shares(project)
        self._prices = np.array([part.price for part in self._parts], np.float64)
        ample = [part.ample for part in self._parts]
        self._ample = np.minimum(np.array(ample, np.int64), MOST_SPARES)
        self._out_of_reach = self._held_by_budget = False
        self._aim = 0.0  # as odds

    def _try(self, stocks: Integers, numbers: range, crews: Crews, *, pipelines: bool = False) -> Trial:
        def done(runs: float) -> float:
            share = runs / _USUAL_RUNS
            return share if share < 0.85 else 1 - 0.15 * math.exp((0.85 - share) / 0.15)

        before, self._runs = done(self._runs), self._runs + len(numbers) / self._samples
        report = part_of(self._progress, before, done(self._runs) - before)
        seen = self._observer.observe(_spares(self._parts, stocks), crews, numbers, report, pipelines=pipelines)
        return Trial(stocks, float(np.sum(self._prices * stocks)), seen)

    def _ceiling(self, crews: Crews) -> Observation:
        """With spares to spare. If the target is too close to call, all the histories decide."""
        pipelines = any(isinstance(part, PartAtSites) for part in self._parts)
        seen = self._try(self._ample, range(self._few), crews, pipelines=pipelines).seen
        found, target = seen.availability, self._study.availability
        if target is not None and self._few < self._samples and abs(found.mean - target) < 4 * found.standard_error:
            return self._try(self._ample, range(self._samples), crews, pipelines=pipelines).seen
        return seen

    def _fit_places(self, ceiling: Observation) -> None:
        """Where each number of units is best kept is settled once, from the demand in the run with ample spares."""
        for at, part in enumerate(self._parts):
            record = ceiling.parts[part.component.id]
            if isinstance(part, PartAtSites) and record.demands >= _DEMANDS_TO_FIT:
                hours_up = ceiling.hours * max(ceiling.availability.mean, 1e-9)
                self._parts[at] = part.as_seen(record.demands / hours_up, record.pipeline_hours / ceiling.hours)

    def _by_formula(self, ceiling: Observation, availability: float) -> Forecast:
        frontier = Frontier(analytic_curves(self._parts, availability))
        return Forecast(frontier, ceiling.assets * max(availability, 1e-9), odds(ceiling.availability.mean))

    def _choose(self, forecast: Forecast, margin: float = 0.0) -> Integers:
        frontier, budget = forecast.frontier, self._study.budget
        if self._study.availability is not None:
            # A margin may take at most half of the room that there is for waiting.
            room = forecast.backorders_allowed(self._aim)
            least = 0.1 * NEAR_THE_CEILING * forecast.other_odds * forecast.assets_up if room <= 0 else room / 2
            stocks = frontier.cheapest_for(max(forecast.backorders_allowed(self._aim - margin), least))
            if budget is None or frontier.money_for(stocks) <= budget:
                return stocks
        assert budget is not None
        return frontier.best_within(budget)

    def _first_forecast(self, ceiling: Observation) -> Forecast:
        """Demand depends on the availability, which under a budget is not known beforehand."""
        availability = min(1 / (1 + self._aim), ceiling.availability.mean)
        forecast = self._by_formula(ceiling, availability)
        for _ in range(0 if self._study.budget is None else 3):
            availability = (availability + 2 * forecast.availability_with(self._choose(forecast))) / 3
            forecast = self._by_formula(ceiling, availability)
        return forecast

    def _choose_crews(self, unlimited: Observation) -> Observation:
        """Each number of crews leaves some room for waiting for spares, and the formula prices that room."""
        forecast, aim = self._first_forecast(unlimited), 1 / (1 + self._aim)
        busy = float(unlimited.histories["crew_use"].mean()) * _UNLIMITED_CREWS * len(self._crews)
        busy *= min(aim / max(unlimited.availability.mean, 1e-9), 1)
        tried: dict[int, tuple[float, Observation]] = {}

        def spares_money(seen: Observation) -> float:
            room = (self._aim - odds(seen.availability.mean)) * forecast.assets_up
            return forecast.frontier.money_for(forecast.frontier.cheapest_for(room)) if room >= 0 else math.inf

        floor, budget = spares_money(unlimited), math.inf if self._study.budget is None else self._study.budget
        loads = (busy * self._work_shares).tolist()
        crews, stride = sum(fewest(loads)), max(round(math.sqrt(busy) / 3), len(loads) // 4, 1)
        for attempt in range(3 * _MOST_CREWS_TRIED):
            seen = self._ceiling(shared(crews, loads))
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
        self._crews = shared(crews, loads)
        return tried[crews][1]

    def _shortfall(self, trial: Trial) -> float:
        return odds(trial.seen.availability.mean) - self._aim

    def _margin(self, trial: Trial) -> float:
        """One standard error, as odds. Without it, half of all answers would fall short on fresh histories."""
        found = trial.seen.availability
        error = found.standard_error * math.sqrt(len(trial.seen.histories["availability"]) / self._samples)
        return error / max(found.mean, 1e-9) ** 2 if math.isfinite(error) else 0.0

    def _rank(self, trial: Trial) -> tuple[bool, float]:
        meets = self._study.availability is not None and self._shortfall(trial) <= -self._margin(trial) / 4
        return not meets, trial.money if meets else -trial.seen.availability.mean

    def _is_settled(self, best: Trial, forecast: Forecast, stocks: Integers) -> bool:
        if not self._rank(best)[0]:
            return forecast.frontier.money_for(stocks) >= best.money * (1 - _WORTH_ANOTHER_ROUND)
        if self._study.availability is not None and forecast.backorders_allowed(
            self._aim
        ) >= forecast.frontier.backorders_with(stocks):
            return False
        now, then = (1 - forecast.availability_with(one) for one in (best.stocks, stocks))
        return then >= now * (1 - _WORTH_ANOTHER_ROUND)

    def _refined(self, stocks: Integers, offer: Callable[[Trial, Forecast], None]) -> tuple[Trial, Forecast]:
        heights: Heights = {}
        rough: list[tuple[Trial, Forecast]] = []
        for _ in range(2 if self._few < self._samples else 0):
            trial = self._try(stocks, range(self._few), self._crews, pipelines=True)
            offer(trial, forecast := corrected(self._parts, stocks, trial.seen, heights))
            rough.append((trial, forecast))
            if np.array_equal(stocks := self._choose(forecast, self._margin(trial)), trial.stocks):
                break
        tried: list[tuple[Trial, Forecast]] = []
        for attempt in range(_MOST_ROUNDS + 2):
            trial = self._try(stocks, range(self._samples), self._crews, pipelines=True)
            tried.append((trial, forecast := corrected(self._parts, stocks, trial.seen, heights)))
            best = min(tried, key=lambda pair: self._rank(pair[0]))
            offer(*best)
            # More spares mean more flying, and so more demand: a step up gains less than the curves say.
            is_short = self._rank(best[0])[0]
            overshoot = max(self._shortfall(trial), 0) * attempt / 2 if is_short else 0.0
            stocks = self._choose(forecast, self._margin(trial) + overshoot)
            repeats = any(np.array_equal(stocks, earlier.stocks) for earlier, _ in tried)
            enough = attempt >= _MOST_ROUNDS - 1 and not (is_short and self._study.budget is None)
            if repeats or enough or self._is_settled(best[0], forecast, stocks):
                break
        for _ in range(_MOST_TRIMMINGS):
            if (cheaper := self._cheaper_than(best[0], tried, rough)) is None:
                break
            trial = self._try(cheaper, range(self._samples), self._crews, pipelines=True)
            tried.append((trial, corrected(self._parts, cheaper, trial.seen, heights)))
            offer(*(best := min(tried, key=lambda pair: self._rank(pair[0]))))
        return best

    def _cheaper_than(
        self, best: Trial, tried: list[tuple[Trial, Forecast]], rough: list[tuple[Trial, Forecast]]
    ) -> Integers | None:
        """Stocks worth a run, if the best so far is clearly more than the target needs.

        Where parts interact, as with cannibalising, the curves hold only near the trial that they were fitted to. So
        this takes the smallest step from the trial that came nearest the target.
        """
        if self._study.availability is None or self._shortfall(best) >= -_ERRORS_TO_SPARE * self._margin(best):
            return None
        for trial, forecast in sorted(tried + rough, key=lambda pair: abs(self._shortfall(pair[0]))):
            allowed = forecast.backorders_allowed(self._aim - self._margin(trial))
            stocks = forecast.frontier.cheapest_from(trial.stocks, allowed)
            is_cheaper = forecast.frontier.money_for(stocks) < best.money * (1 - _WORTH_ANOTHER_ROUND)
            if is_cheaper and not any(np.array_equal(stocks, earlier.stocks) for earlier, _ in tried):
                return stocks
        return None

    def _confirmed(self, best: Trial, forecast: Forecast) -> Trial:
        """If fresh histories show it clearly short, it is topped up, and confirmed on yet other histories."""
        samples = self._samples
        fresh = self._try(best.stocks, range(samples, 2 * samples), self._crews)
        found, target = fresh.seen.availability, self._study.availability
        if (
            target is None
            or self._out_of_reach
            or not found.mean + margin_of_error(found.standard_error, samples) < target
        ):
            return fresh
        misjudged = odds(found.mean) - odds(forecast.availability_with(best.stocks))
        stocks = self._choose(forecast, misjudged + self._margin(fresh))
        if np.array_equal(stocks, best.stocks):
            return fresh
        return self._try(stocks, range(2 * samples, 3 * samples), self._crews)

    def _checks(self, forecast: Forecast, chosen: Trial) -> list[Trial]:
        """The curves hold near the answer. Short runs at a few other points bend the rest of the curve into place."""
        frontier, numbers = forecast.frontier, range(min(max(self._few // 2, _FEWEST_IN_A_TRIAL), self._samples))
        here = max(frontier.backorders_with(chosen.stocks), _last_backorders(forecast, chosen))
        levels = np.geomspace(max(frontier.backorders[0], 1e-9), max(here, 1e-9), 4)[:-1]
        points = {frontier.first_point_with(level * (1 + 1e-9)) for level in (*levels, here / 4)}
        return [
            self._try(frontier.stocks_at(point), numbers, self._crews)
            for point in sorted(points)
            if frontier.money[point] != chosen.money
        ]

    def run(self, offer: Callable[[Sizing], None]) -> Sizing:
        target, with_any_crews = self._study.availability, None
        ceiling = self._ceiling((_UNLIMITED_CREWS,) * len(self._crews) if self._crew_cost else self._crews)
        self._fit_places(ceiling)
        if target is not None:
            self._out_of_reach = ceiling.availability.mean < target
            self._aim = odds(ceiling.availability.mean) * (1 + NEAR_THE_CEILING) if self._out_of_reach else odds(target)
        if self._crew_cost:
            ceiling = self._choose_crews(ceiling)
        elif self._out_of_reach and ceiling.assets_down(Cause.WAITING_FOR_CREWS):
            with_any_crews = self._ceiling((None,) * len(self._crews)).availability.mean
        first = self._first_forecast(ceiling)
        stocks = self._choose(first)
        by_formula = Point(
            stocks,
            first.frontier.money_for(stocks),
            first.availability_with(stocks),
            first.frontier.backorders_with(stocks),
        )

        def sizing(chosen: Trial, forecast: Forecast, checked: list[Trial]) -> Sizing:
            needed = forecast.frontier.cheapest_for(forecast.backorders_allowed(self._aim)) if target else None
            budget = self._study.budget
            held = needed is not None and budget is not None and forecast.frontier.money_for(needed) > budget
            curve = _curve(forecast, chosen, checked, ceiling)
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
                checked,
            )

        best, forecast = self._refined(stocks, lambda trial, latest: offer(sizing(trial, latest, [])))
        fresh = self._confirmed(best, forecast)
        if self._out_of_reach:  # the limit is then the answer, and must be from the same histories as the list
            ceiling = self._try(self._ample, range(self._samples, 2 * self._samples), self._crews).seen
        return sizing(fresh, forecast, self._checks(forecast, fresh))


def _last_backorders(forecast: Forecast, chosen: Trial) -> float:
    """Where the curve has flattened so much that it is not worth drawing further."""
    flat = NEAR_THE_CEILING / 2 * forecast.other_odds * forecast.assets_up
    return min(flat, forecast.frontier.backorders_with(chosen.stocks)) / 2 + float(forecast.frontier.backorders[-1])


def _curve(forecast: Forecast, chosen: Trial, checked: list[Trial], ceiling: Observation) -> list[Point]:
    frontier = forecast.frontier
    here = frontier.backorders_with(chosen.stocks)
    last = frontier.first_point_with(max(_last_backorders(forecast, chosen), here / 100))
    points = np.unique(np.linspace(0, last, _MOST_POINTS).round().astype(np.int64))
    # The true odds, against the backorders that the curves give, are known at each simulated point and at the ceiling.
    known = {0.0: odds(ceiling.availability.mean)}
    known |= {frontier.backorders_with(one.stocks): odds(one.seen.availability.mean) for one in (*checked, chosen)}
    across = np.array(sorted(known))
    up: Floats = np.array([known[backorders] for backorders in across])
    anchor = int(np.searchsorted(across, here))  # the answer is the best known, so the others give way to it
    up[anchor:], up[: anchor + 1] = np.maximum.accumulate(up[anchor:]), np.minimum.accumulate(up[anchor::-1])[::-1]
    backorders = frontier.backorders[points]
    found = np.interp(backorders, across, up) + np.maximum(backorders - across[-1], 0) / forecast.assets_up
    return [
        Point(frontier.stocks_at(point), float(frontier.money[point]), float(1 / (1 + down)), float(waiting))
        for point, down, waiting in zip(points, found, backorders, strict=True)
    ]
