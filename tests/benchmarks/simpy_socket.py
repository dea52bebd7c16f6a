"""This module simulates one socket with precursor PHM and an inventory in SimPy, as a competent user would.

It finds each history's cost and availability. It keeps no yearly series and no breakdown, so it does less than we do.
"""

import random

import simpy

YEAR = 8760.0


class Socket:
    def __init__(self, project, strategy, rng):
        self.env, self.rng = simpy.Environment(), rng
        self.component = component = project.components[0]
        self.policy, self.spares = strategy.policies[component.id], component.spares
        self.end = project.operations.life_years * YEAR
        self.calendar_ratio = YEAR / project.operations.operating_hours_per_year
        self.growth = 1 + project.economics.discount_rate
        investment = self.policy.investment
        self.price = component.unit_cost + investment.per_unit
        self.cost = self.price * (1 + self.spares.initial) + investment.non_recurring + investment.per_socket
        self.downtime = 0.0
        self.position = self.spares.initial
        self.shelf = simpy.Container(self.env, init=self.spares.initial)
        self.env.process(self.accounts())
        self.env.process(self.units())

    def pay(self, amount, when):
        self.cost += amount * self.growth ** -(when // YEAR)

    def accounts(self):
        while True:
            self.pay(self.spares.carrying_rate * self.price * self.shelf.level, self.env.now)
            self.pay(self.policy.investment.annual, self.env.now + YEAR)
            yield self.env.timeout(YEAR)

    def order(self):
        self.pay(self.spares.order_quantity * self.price, self.env.now)
        yield self.env.timeout(self.spares.lead_time_days * 24)
        yield self.shelf.put(self.spares.order_quantity)

    def units(self):
        env, rng, component = self.env, self.rng, self.component
        distribution, error = component.failure_modes[0].time_to_failure, self.policy.error_hours
        rates = component.unscheduled.downtime_cost_per_hour
        while True:
            life = distribution.location + rng.weibullvariate(distribution.scale, distribution.shape)
            removal = max(
                life - self.policy.prognostic_distance_hours + rng.triangular(error.min, error.max, error.mode), 0
            )
            yield env.timeout(min(life, removal) * self.calendar_ratio)
            if removal < life:
                work, rate = component.scheduled, component.scheduled.downtime_cost_per_hour
            else:
                work, rate = component.unscheduled, rng.choices(rates.values, rates.probabilities)[0]
            start = env.now
            if rng.random() < work.replace_fraction:
                self.position -= 1
                while self.position <= self.spares.reorder_at:
                    self.position += self.spares.order_quantity
                    env.process(self.order())
                yield self.shelf.get(1)
                hours = work.replace_hours
            else:
                self.pay(work.repair_cost, start)
                hours = work.repair_hours
            down = min(env.now + hours, self.end) - start
            self.downtime += down
            self.pay(down * rate, start)
            yield env.timeout(hours)


def costs_and_availabilities(project, strategy, samples):
    rng, costs, availabilities = random.Random(1), [], []
    for _ in range(samples):
        socket = Socket(project, strategy, rng)
        socket.env.run(until=socket.end)
        costs.append(socket.cost)
        availabilities.append(1 - socket.downtime / socket.end)
    return costs, availabilities
