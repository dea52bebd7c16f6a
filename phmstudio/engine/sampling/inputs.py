"""This module draws one component's inputs under one policy and spares plan, for a batch of histories."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Flags, Floats, Integers, Keys, Numbers, choose, is_zero
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.sampling.distributions import (
    Distribution,
    Fixed,
    Smooth,
    Stepped,
    distribution_of,
    draw_once,
    mean_of_least,
)
from phmstudio.engine.sampling.draws import history_keys, socket_keys, uniforms
from phmstudio.engine.sampling.plans import WHOLE_ASSET, Plan
from phmstudio.model.fields import Node, Spec, specs
from phmstudio.model.inputs.components import Maintenance
from phmstudio.model.inputs.fleet import Sorties
from phmstudio.model.inputs.spares import AsNeeded, EarlyRepair, Inventory, Repairable
from phmstudio.model.inputs.values import Value, is_unknown
from phmstudio.model.project import HOURS_PER_DAY, HOURS_PER_YEAR, Project, Strategy


@dataclass(frozen=True)
class Lanes:
    """Lanes are sockets that are simulated side by side. A lane is one socket in one history."""

    number: Integers  # its column in the ledger
    history: Integers  # its history's position in the batch
    keys: Keys
    starting_age: Floats | None = None  # of its first unit, unless every such unit is new
    first_unit: int = 0  # its number
    starting_draw: Integers | None = None  # the number by which unit 0 draws its lives, unless that is always 0
    repaired_age: Floats | None = None  # that unit 0 had after its last repair, if that is not its starting age

    def __len__(self) -> int:
        return len(self.number)

    def at(self, positions: Integers) -> "Lanes":
        """Return the lanes at these positions."""
        ages = None if self.starting_age is None else self.starting_age.take(positions)
        draws = None if self.starting_draw is None else self.starting_draw.take(positions)
        number, history = self.number.take(positions), self.history.take(positions)
        repaired = None if self.repaired_age is None else self.repaired_age.take(positions)
        return Lanes(number, history, self.keys.take(positions), ages, self.first_unit, draws, repaired)

    def drawn_as(self, index: Integers) -> Integers:
        """Return the numbers by which these units draw their lives."""
        if self.starting_draw is None or not index.size or index.min() > 0:
            return index
        return np.where(index == 0, self.starting_draw, index)

    def age_when_fitted(self, index: Integers) -> Numbers:
        """Return the starting ages of the units with these numbers. All but the first are new."""
        if self.starting_age is None or not index.size or index.min() > self.first_unit:
            return 0.0
        return np.where(index == self.first_unit, self.starting_age, 0.0)

    def draw(self, distribution: Distribution, purpose: str, index: int | Integers) -> Numbers:
        distribution = distribution.at(self.history)
        return (
            distribution.number
            if isinstance(distribution, Fixed)
            else distribution.quantile(uniforms(self.keys, purpose, index))
        )

    def draw_either(
        self, flags: Flags, if_true: Distribution, if_false: Distribution, purpose: str, index: Integers
    ) -> Numbers:
        """Draw from one of two distributions by each flag. They share a uniform, so a long job is long in both."""
        if if_true is if_false or (isinstance(if_true, Fixed) and not if_true.uncertain and _same(if_true, if_false)):
            return self.draw(if_true, purpose, index)
        first, second = if_true.at(self.history), if_false.at(self.history)
        if isinstance(first, Fixed) and isinstance(second, Fixed):
            return choose(flags, first.number, second.number)
        u = uniforms(self.keys, purpose, index)
        return choose(flags, first.quantile(u), second.quantile(u))

    def exponential_hours(self, per_1000_hours: float, purpose: str, index: Integers) -> Floats:
        with np.errstate(over="ignore"):
            hours: Floats = np.log(uniforms(self.keys, purpose, index)) * (-1000 / per_1000_hours)
        return hours


def _same(fixed: Fixed, other: Distribution) -> bool:
    return isinstance(other, Fixed) and not other.uncertain and fixed == other


@dataclass(frozen=True)
class Work:
    """These are the distributions of one kind of maintenance event."""

    replace_fraction: float
    replace_hours: Distribution
    repair_hours: Distribution
    repair_cost: Distribution
    downtime_cost_per_hour: Distribution
    event_cost: Distribution
    age_kept: float
    keeps_earlier_age: bool  # a repair restores only the wear of the last run


@dataclass(frozen=True)
class DepotVisit:
    turnaround_days: Distribution
    cost: Distribution
    condemn_fraction: float


class UncertainInput(NamedTuple):
    """This is an uncertain input as the user gave it, with the draws of the value itself or of its parameters."""

    value: Value
    draws: list[Floats]


class Inputs:
    """Everything that is drawn once for each history is drawn here; the rest is held as distributions.

    Another `asset` has the same such draws, and random events of its own. `drawn` lists those that differ between
    histories. `sources` has them too, but input by input, so that the line items of one amount are apart.
    """

    def __init__(self, project: Project, plan: Plan, histories: Integers, calendar: Calendar, asset: int = 0) -> None:
        self.project, self.histories, self._asset = project, histories, asset
        self.drawn: dict[str, Floats] = {}
        self.sources: dict[str, UncertainInput] = {}
        self.plan, self.calendar, self.size = plan, calendar, len(histories)
        component, policy, spares = plan.component, plan.policy, plan.spares
        self._owner, self._keys = component.id, history_keys(project.simulation.seed, component.id, histories)
        self._shared = shared = history_keys(project.simulation.seed, "", histories)

        yearly_hours = self._once(project.operations, "operating_hours_per_year", shared)
        self.calendar_hours_per_operating_hour = HOURS_PER_YEAR / np.maximum(yearly_hours, 1e-100)
        self.discount_rate = self._once(project.economics, "discount_rate", shared)
        self.whole_year_discounting = project.economics.discounting == "whole_years"
        self.unit_cost = self._once(component, "unit_cost", self._keys)
        factor = self.overrun(plan.investment_factor)
        self._note("", investment_factor=factor)
        self._note_source("investment_factor", plan.investment_factor, factor)
        self.non_recurring, self.per_socket, self.per_unit, self.annual = (
            0.0 if is_zero(amount := self._once(policy.investment, name, self._keys)) else amount * factor
            for name in ("non_recurring", "per_socket", "per_unit", "annual")
        )
        self.crew_cost_per_year: Numbers = 0.0  # of all the crews
        if project.fleet and project.fleet.total_crews and plan.is_whole_asset:
            self.crew_cost_per_year = project.fleet.total_crews * self._once(
                project.fleet, "crew_cost_per_year", shared
            )

        self.lives = [
            self.distribution(mode, "time_to_failure", f"mode {at} ") for at, mode in enumerate(component.failure_modes)
        ]
        self.p_f_hours = [
            None if mode.p_f_hours is None else self.distribution(mode, "p_f_hours", f"mode {at} ")
            for at, mode in enumerate(component.failure_modes)
        ]
        self.consequence_costs = {
            at: self.distribution(mode.consequence, "cost", f"mode {at} consequence ")
            for at, mode in enumerate(component.failure_modes)
            if mode.consequence
        }
        self.unscheduled = self._work(component.unscheduled, "unscheduled ")
        self.scheduled = (
            self.unscheduled if component.scheduled is None else self._work(component.scheduled, "scheduled ")
        )
        if not isinstance(spares, AsNeeded):
            self.lead_time_days = self.distribution(spares, "lead_time_days")
        if isinstance(spares, Repairable):
            self.depot_visit = self._depot_visit(spares, EarlyRepair.default())
            self.local_turnaround_days = self.distribution(spares, "local_turnaround_days")
            self.early_depot_visit = self._depot_visit(spares, spares.early)
        if isinstance(spares, Inventory):
            self.payment_delay_days = self.distribution(spares, "payment_delay_days")

    def owned_by(self, owner: str) -> "Inputs":
        """Return a view that draws for another owner, alike for every component. What it draws is listed here too."""
        view = copy(self)
        view._owner, view._keys = owner, history_keys(self.project.simulation.seed, owner, self.histories)
        return view

    def once(self, group: Node, name: str) -> Numbers:
        """Return one draw of a group's field for each history."""
        return self._once(group, name, self._keys)

    def overrun(self, factor: Value) -> Numbers:
        """Return a strategy's factor on its investment, in each history."""
        return draw_once(factor, specs(Strategy)["investment_factor"], self._shared, "investment_factor")

    def lanes(self, sockets: range) -> Lanes:
        """Return the lanes of some sockets: all histories of the first socket, then all of the next."""
        keys = socket_keys(self._keys, np.array(sockets)[:, None], self._asset).ravel()
        return Lanes(np.arange(len(keys)), np.tile(np.arange(self.size), len(sockets)), keys)

    def distribution(self, group: Node, name: str, prefix: str = "") -> Distribution:
        """Return the distribution of a group's field. The prefix keeps its draws apart from those of like fields."""
        if type(value := getattr(group, name)) is float:  # as most are, and every run of a study comes here
            return Fixed(value)
        return self.settled(value, specs(type(group))[name], prefix + name)

    def settled(self, value: Value, spec: Spec, purpose: str) -> Distribution:
        """Return the distribution of a value that is not a field of its own."""
        settled = distribution_of(value, spec, self._keys, purpose)
        if isinstance(value, Node) and not isinstance(settled, Stepped) and settled.uncertain:
            name = f"{self._owner}/{purpose}"
            draws = settled.parameters if isinstance(settled, Smooth) else (settled.number,)
            self._note(f"{name}.", **{str(at): one for at, one in enumerate(draws)})
            self._note_source(name, value, *draws)
        return settled

    def any_asset(self) -> Integers:
        """Return the asset that each history stands for, without a fleet. It is the same for every component."""
        chance = uniforms(self._shared, "asset", self._asset)
        return (chance * self.project.operations.assets).astype(np.int64)

    def _depot_visit(self, pool: Repairable, early: EarlyRepair) -> DepotVisit:
        """Return a depot visit's inputs. What `early` leaves out is as it is after a failure."""

        def of(name: str) -> Distribution:
            return (
                self.distribution(pool, name)
                if getattr(early, name) is None
                else self.distribution(early, name, "early ")
            )

        condemned = pool.condemn_fraction if early.condemn_fraction is None else early.condemn_fraction
        return DepotVisit(of("turnaround_days"), of("depot_cost"), condemned)

    def _note(self, prefix: str, **draws: Numbers) -> None:
        self.drawn |= {prefix + name: one for name, one in draws.items() if isinstance(one, np.ndarray)}

    def _note_source(self, name: str, value: Value, *draws: Numbers) -> None:
        if varying := [one for one in draws if isinstance(one, np.ndarray)]:
            self.sources[name] = UncertainInput(value, varying)

    def _once(self, group: Node, name: str, keys: Keys) -> Numbers:
        """Return one draw of a field for each history. Line items are drawn apart, and added up."""
        if type(value := getattr(group, name)) is float:
            return value
        spec = specs(type(group))[name]
        owner = "" if keys is self._shared else f"{self._owner}/"
        items = {f"{name}/{item}": value[item] for item in sorted(value)} if isinstance(value, dict) else {name: value}
        total: Numbers = 0.0
        for purpose, item in items.items():
            total = total + (draws := draw_once(item, spec, keys, purpose))
            self._note_source(owner + purpose, item, draws)
        self._note(owner, **{name: total})
        return total

    def fleet_keys(self, assets: int, sockets: int) -> Keys:
        """Return the key of every socket, by history, then by asset, then by socket."""
        return socket_keys(self._keys[:, None, None], np.arange(sockets), np.arange(assets)[:, None]).ravel()

    def _work(self, maintenance: Maintenance, prefix: str) -> Work:
        names = ("replace_hours", "repair_hours", "repair_cost", "downtime_cost_per_hour", "event_cost")
        drawn = {name: self.distribution(maintenance, name, prefix) for name in names}
        return Work(
            maintenance.replace_fraction,
            **drawn,
            age_kept=maintenance.age_kept,
            keeps_earlier_age=maintenance.age_kept_of == "last_run",
        )

    @cached_property
    def calendar_hours_per_hour_run(self) -> Numbers:
        """Return the calendar hours in which an asset that is up runs one hour, in the first year, on any schedule."""
        operations, schedule = self.project.operations, self.project.fleet and self.project.fleet.schedule
        ratio: Numbers = self.calendar_hours_per_operating_hour
        if isinstance(schedule, Sorties):
            keys, purpose = self._shared, "flight"
            if is_unknown(schedule.flight_hours):  # it must be the length that the history's sorties have
                keys, purpose = history_keys(self.project.simulation.seed, WHOLE_ASSET, self.histories), "flight_hours"
            flight = distribution_of(schedule.flight_hours, specs(Sorties)["flight_hours"], keys, purpose)
            mean_flight = flight.number if isinstance(flight, Fixed) else mean_of_least([flight], self.size)
            ratio = HOURS_PER_DAY / (mean_flight * schedule.daily_sorties(operations.assets))
        factor = operations.usage_by_year[0] if operations.usage_by_year else 1.0
        return ratio / max(factor, 1e-6) if factor else ratio  # an idle first year says nothing of how ages were run up

    @property
    def owned_spares(self) -> float:
        """Return the spares that are already owned: all of them in a fleet, and otherwise one socket's share."""
        component = self.plan.component
        return component.owned_spares / (
            1 if self.project.fleet else self.project.operations.assets * component.quantity
        )

    @property
    def keeps_age(self) -> bool:
        """Return whether any repair leaves a unit less good than new."""
        works = (self.unscheduled, self.scheduled)
        return any(work.replace_fraction < 1 and (work.age_kept > 0 or work.keeps_earlier_age) for work in works)


def mean_discount_rate(project: Project) -> float:
    keys = history_keys(project.simulation.seed, "", np.arange(min(project.simulation.samples, 10_000)))
    spec = specs(type(project.economics))["discount_rate"]
    return float(np.mean(draw_once(project.economics.discount_rate, spec, keys, "discount_rate")))
