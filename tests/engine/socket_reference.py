"""This module follows docs/model.md for one socket, event by event. It shares only its draws with the engine."""

import math
from collections import Counter

import numpy as np

from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.policies.starting_ages import with_starting_ages
from phmstudio.engine.sampling.distributions import mean_of_least, quantile_beyond
from phmstudio.engine.sampling.draws import history_keys, uniforms
from phmstudio.engine.sampling.inputs import Inputs
from phmstudio.engine.sampling.plans import Plan
from phmstudio.model.fields import specs
from tests.engine.fleet_reference.draws import DrawOwner, scalar

YEAR, INSTANT = 8760.0, 1e-6


class ReferenceSocket:
    """This simulates one socket of one component, for one history of one strategy."""

    def __init__(self, project, strategy, component, history, socket):
        self.plan = Plan.of(component, strategy)
        self.inputs = inputs = Inputs(project, self.plan, np.array([history]), Calendar(project.operations.life_years))
        self.lanes = inputs.lanes(range(socket, socket + 1))
        self.end = project.operations.life_years * YEAR
        self.whole_years = project.economics.discounting == "whole_years"
        operations, stated = project.operations, component.starting_age_hours
        self.starting_age, asset = None, 0  # it is new
        if hasattr(stated, "each"):
            asset = int(
                scalar(uniforms(history_keys(project.simulation.seed, "", np.array([history])), "asset"))
                * operations.assets
            )
            self.starting_age = stated.each[asset * component.quantity + socket]
        elif stated is not None:
            ages = inputs.settled(stated, specs(type(component))["starting_age_hours"], " starting age")
            self.starting_age = self.draw(ages, "starting age", 0)
        first = with_starting_ages(inputs, self.lanes, np.array([asset]), np.array([socket])).lanes
        self.first_life_draw = 0 if first.starting_draw is None else int(first.starting_draw[0])
        self.repaired_age = self.starting_age or 0.0
        if stated is None and operations.start == "in_service":
            self.starting_age = scalar(first.age_when_fitted(np.zeros(1, np.int64)))
            self.repaired_age = 0.0 if first.repaired_age is None else scalar(first.repaired_age)
        is_as_before = project.incumbent.policy_for(component).kind == self.plan.policy.kind
        self.first_prediction_draw = self.first_life_draw if is_as_before else 0
        self.residual_fraction = project.economics.residual_fraction
        self.price = scalar(inputs.unit_cost) + scalar(inputs.per_unit)
        self.totals, self.checks = Counter(), 0
        self.deliveries, self.demands, self.orders = [], [], 0  # a time for each unit
        self.stocked = self.plan.spares.kind == "inventory"

    def draw(self, distribution, purpose, index):
        return scalar(self.lanes.draw(distribution, purpose, index))

    def of_policy(self, field):
        return self.inputs.distribution(self.plan.policy, field)

    def uniform(self, purpose, index):
        return scalar(uniforms(self.lanes.keys, purpose, index))

    def pay(self, hours, amount, investment=0.0, downtime=0.0):
        years = math.floor((hours + INSTANT) / YEAR) if self.whole_years else hours / YEAR
        factor = (1 + scalar(self.inputs.discount_rate)) ** -years
        self.totals["life_cycle_cost"] += (amount + downtime) * factor
        self.totals["cash_cost"] += amount * factor
        self.totals["investment"] += investment * factor

    def buy(self, count, paid):
        self.totals["spares_bought"] += count
        self.pay(paid, count * self.price, count * scalar(self.inputs.per_unit))

    def reorder(self, now):
        rules = self.plan.spares
        while len(self.deliveries) - len(self.demands) <= rules.reorder_at:
            arrival = now + 24 * self.draw(self.inputs.lead_time_days, "lead time", self.orders) + rules.receipt_hours
            self.buy(
                rules.order_quantity, now + 24 * self.draw(self.inputs.payment_delay_days, "payment delay", self.orders)
            )
            self.deliveries += [(arrival, now if self.demands else -1)] * rules.order_quantity
            self.orders += 1

    def wait_for_spare(self, now):
        """Ask for a spare, and return the hours until it comes."""
        if not self.stocked:
            self.buy(1, now)
            return 0.0
        self.demands.append(now)
        self.reorder(now)
        wait = sorted(self.deliveries)[len(self.demands) - 1][0] - now
        return wait if wait > INSTANT else 0.0

    def removal_age(self, lives, unit, age):
        policy = self.plan.policy
        if policy.kind == "fixed_interval":
            return policy.interval_hours
        seen = [life for life, mode in zip(lives, self.plan.component.failure_modes, strict=True) if mode.monitored]
        if policy.kind == "inspection" and seen:
            return self.finding_age(min(seen), unit, age)
        prediction_draw = unit or self.first_prediction_draw
        if (
            policy.kind == "unscheduled"
            or not seen
            or self.uniform("detection", prediction_draw) >= scalar(self.inputs.once(policy, "detection_probability"))
        ):
            return math.inf
        ahead = policy.prognostic_distance_hours if policy.kind == "precursor" else policy.safety_margin_hours
        forecast = min(seen)
        if getattr(policy, "tracks", "") == "population":
            modes = zip(self.inputs.lives, self.plan.component.failure_modes, strict=True)
            forecast = scalar(mean_of_least([life for life, mode in modes if mode.monitored]))
        age = max(forecast + (self.draw(self.of_policy("error_hours"), "error", prediction_draw) - ahead), 0)
        return (
            age if getattr(policy, "tracks", "") == "population" else max(age, self.defect_age(lives, min(seen), unit))
        )

    def defect_age(self, lives, monitored_life, unit):
        """Return the age from which a monitor can see the end of this life coming."""
        return min(
            0 if hours is None else lives[at] - self.draw(hours, f"P-F interval {at}", unit or self.first_life_draw)
            for at, hours in enumerate(self.inputs.p_f_hours)
            if self.plan.component.failure_modes[at].monitored and lives[at] == monitored_life
        )

    def down(self, start, hours):
        """Count downtime, and return the hours of it that lie within the support life."""
        hours = max(min(hours, self.end - start), 0)
        self.totals["downtime_hours"] += hours
        return hours

    def life(self, mode, unit, age):
        chance = uniforms(self.lanes.keys, f"life {mode}", unit or self.first_life_draw)
        return scalar(quantile_beyond(self.inputs.lives[mode], np.array([age]), chance))

    def finding_age(self, life, unit, age):
        """Return the age at which an inspection finds the defect, or infinity if none does."""
        policy, all_missed = self.plan.policy, 1.0
        shows_from = life - self.draw(self.of_policy("p_f_hours"), "P-F interval", unit or self.first_prediction_draw)
        for step in range(1, math.ceil(life / policy.interval_hours)):
            if max(age + INSTANT, shows_from - INSTANT) <= step * policy.interval_hours:
                all_missed *= 1 - policy.detection_probability
                if self.uniform("detection", unit) > all_missed:
                    return step * policy.interval_hours
        return math.inf

    def inspect_until(self, now, age, leaves_at, is_found):
        """Make the unit's inspections, and return the time at which it leaves."""
        interval, calendar_ratio = (
            self.plan.policy.interval_hours,
            scalar(self.inputs.calendar_hours_per_operating_hour),
        )
        while (due := (math.floor((age + INSTANT) / interval) + 1) * interval) < leaves_at + (
            INSTANT if is_found else -INSTANT
        ):
            age, now = due, now + (due - age) * calendar_ratio
            if now >= self.end - INSTANT:
                break
            now += self.check(now, "inspection_hours", "inspection_cost")
        return now + (leaves_at - age) * calendar_ratio

    def check(self, now, hours_field, cost_field):
        """Pay for an inspection or a false alarm, and return the hours that it takes."""
        number, self.checks = self.checks, self.checks + 1
        hours = self.draw(self.of_policy(hours_field), "false alarm hours", number)
        rate = self.draw(self.inputs.scheduled.downtime_cost_per_hour, "false alarm rate", number)
        price = self.draw(self.of_policy(cost_field), "false alarm cost", number)
        self.pay(now, price, downtime=self.down(now, hours) * rate)
        return hours

    def age_kept(self, unit, is_scheduled, fitted_at, age):
        component = self.plan.component
        work = (is_scheduled and component.scheduled) or component.unscheduled
        earlier = fitted_at if work.age_kept_of == "last_run" else 0
        return (
            0.0 if self.uniform("replace", unit) < work.replace_fraction else earlier + work.age_kept * (age - earlier)
        )

    def until(self, per_1000_hours, purpose, unit):
        return -math.log(self.uniform(purpose, unit)) * 1000 / per_1000_hours if per_1000_hours else math.inf

    def setting(self, name):
        return getattr(self.plan.policy, name, 0)

    def run_unit(self, now, unit, age, leaves_at):
        """Raise the unit's false alarms, and return the time at which it leaves."""
        calendar_ratio = scalar(self.inputs.calendar_hours_per_operating_hour)
        rate = self.setting("false_alarms_per_1000_hours") * (1 - self.setting("false_alarm_removal_fraction"))
        index = unit << 24
        while rate:
            gap = -math.log(self.uniform("false alarm", index)) * 1000 / rate
            if age + gap >= leaves_at or now + gap * calendar_ratio >= self.end - INSTANT:
                break
            age, now = age + gap, now + gap * calendar_ratio
            hours = self.check(now, "false_alarm_hours", "false_alarm_cost")
            self.totals["false_alarms"] += 1
            now, index = now + hours, index + 1
        return now + (leaves_at - age) * calendar_ratio

    def maintain(self, now, unit, work, must_replace=False):
        """Replace or repair the unit, and return the time at which the socket is back in service."""
        wait = 0.0
        self.pay(now, self.draw(work.event_cost, "event", unit))
        if must_replace or self.uniform("replace", unit) < work.replace_fraction:
            wait, hours = self.wait_for_spare(now), self.draw(work.replace_hours, "work", unit)
        else:
            hours = self.draw(work.repair_hours, "work", unit)
            self.pay(now, self.draw(work.repair_cost, "repair", unit))
        self.totals["stock_outs"] += wait > 0
        charged = self.down(now, wait)
        limit = getattr(self.plan.spares, "grounded_after_hours", None)
        if limit is not None and charged > limit:
            charged = limit + (charged - limit) * self.plan.spares.grounded_cost_fraction
        rate = self.draw(work.downtime_cost_per_hour, "rate", unit)
        self.pay(now, 0, downtime=(charged + self.down(now + wait, hours)) * rate)
        return now + wait + hours

    def pay_for_stock(self):
        """Buy the spares beyond the socket's share of those owned, fit hardware to all, and sell any surplus."""
        project, component, per_unit = self.inputs.project, self.plan.component, scalar(self.inputs.per_unit)
        stock = self.plan.spares.initial if self.stocked else 0
        owned = component.owned_spares / (project.operations.assets * component.quantity)
        self.buy(max(stock - owned, 0), 0)
        self.pay(0, min(stock, owned) * per_unit, min(stock, owned) * per_unit)
        self.pay(0, -max(owned - stock, 0) * project.economics.surplus_fraction * scalar(self.inputs.unit_cost))

    def run(self):
        inputs, now, unit = self.inputs, 0.0, 0
        at_start = scalar(inputs.non_recurring) + scalar(inputs.per_socket)
        self.pay(
            0,
            (self.price if self.starting_age is None else scalar(inputs.per_unit)) + at_start,
            at_start + scalar(inputs.per_unit),
        )
        self.pay_for_stock()
        if self.stocked:
            self.deliveries = [(0.0, -1)] * self.plan.spares.initial
            self.reorder(0.0)
        age = self.starting_age or 0.0
        while True:
            lives = [self.life(mode, unit, age) for mode in range(len(inputs.lives))]
            life = min(*lives, age + self.until(self.setting("monitor_failures_per_1000_hours"), "monitor life", unit))
            removal = max(self.removal_age(lives, unit, age), age)
            removal_rate = self.setting("false_alarms_per_1000_hours") * self.setting("false_alarm_removal_fraction")
            false_removal_age = age + self.until(removal_rate, "no fault found", unit)
            if self.plan.policy.kind == "inspection":
                now = self.inspect_until(now, age, min(life, removal), removal < life)
            else:
                now = self.run_unit(now, unit, age, min(life, removal, false_removal_age))
            if now >= self.end - INSTANT:
                break
            if false_removal_age < min(life, removal):
                self.totals["false_alarms"] += 1
                self.pay(now, self.draw(self.of_policy("false_alarm_cost"), "no fault found cost", unit))
                now = self.maintain(now, unit, inputs.scheduled, must_replace=True)
                age = 0.0
            else:
                self.totals["scheduled_events" if removal < life else "unscheduled_events"] += 1
                now = self.maintain(now, unit, inputs.scheduled if removal < life else inputs.unscheduled)
                age = self.age_kept(unit, removal < life, age if unit else self.repaired_age, min(life, removal))
            unit += 1
        for year in range(math.ceil(self.end / YEAR)):
            start = year * YEAR
            share = min(self.end - start, YEAR) / YEAR
            self.pay(start + share * YEAR, share * scalar(inputs.annual), share * scalar(inputs.annual))
            if self.stocked:
                arrived = sum(
                    arrival <= start + INSTANT and placed < start - INSTANT for arrival, placed in self.deliveries
                )
                on_hand = max(arrived - sum(demand < start - INSTANT for demand in self.demands), 0)
                self.pay(start, share * self.plan.spares.carrying_rate * self.price * on_hand)
        self.pay(self.end, -self.residual_fraction * self.price * max(len(self.deliveries) - len(self.demands), 0))
        return self.totals


def yearly_shares(project):
    """Return the hour at which each year ends, and its share of a whole year."""
    life = project.operations.life_years
    return [(min(year + 1, life) * YEAR, min(life - year, 1)) for year in range(math.ceil(life))]


def reference_history(project, strategy, history):
    """Return each metric's value in one history."""
    totals, availability = Counter(), 1.0
    for component in project.components:
        for socket in range(component.quantity):
            alone = ReferenceSocket(project, strategy, component, history, socket).run()
            availability *= 1 - alone["downtime_hours"] / (project.operations.life_years * YEAR)
            totals.update(alone)
    for name, times in (("non_recurring", [(0, 1)]), ("annual", yearly_shares(project))):
        programme = ReferenceSocket(project, strategy, project.components[0], history, 0)
        amount = DrawOwner(project, "whole.asset", history).once(strategy.programme_investment, name)
        amount *= DrawOwner(project, "", history).once(strategy, "investment_factor") / project.operations.assets
        for hours, share in times:
            programme.pay(hours, share * amount, share * amount)
        totals.update(programme.totals)
    totals["availability"] = availability
    return totals
