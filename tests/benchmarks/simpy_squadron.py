"""This module simulates the squadron with a steady monitor in SimPy. It finds no costs, so it does less than we do."""

import math
import random

import simpy


class Squadron:
    def __init__(self, project, strategy, seed):
        self.env, self.rng = simpy.Environment(), random.Random(seed)
        self.schedule, self.policy = project.fleet.schedule, next(iter(strategy.policies.values()))
        self.parts = project.components
        self.mtbf = [part.failure_modes[0].time_to_failure.mean for part in self.parts]
        self.shelves = [simpy.Container(self.env, init=part.spares.initial) for part in self.parts]
        self.needed = self.policy.safety_factor_hours + self.schedule.flight_hours
        self.root_uncertainty = math.sqrt(self.policy.uncertainty_factor)
        self.flown = self.down = self.false_alarms = 0.0
        self.assets, self.end = project.operations.assets, project.operations.life_years * 8760
        for _ in range(self.assets):
            self.env.process(self.aircraft())

    def triangular(self, distribution):
        return self.rng.triangular(distribution.min, distribution.max, distribution.mode)

    def lognormal(self, mean, sd):
        variance = math.log(1 + (sd / mean) ** 2)
        return mean * self.rng.lognormvariate(-variance / 2, math.sqrt(variance))

    def order(self, part):
        lead = self.parts[part].spares.lead_time_days
        yield self.env.timeout(24 * self.lognormal(lead.mean, lead.sd))
        yield self.shelves[part].put(1)

    def aircraft(self):
        env, schedule, policy, count = self.env, self.schedule, self.policy, len(self.parts)
        left = [self.rng.expovariate(1 / mean) for mean in self.mtbf]
        predicted, ordered, cleared = left.copy(), [False] * count, set()

        def claim(part):
            if not ordered[part]:
                ordered[part] = True
                env.process(self.order(part))

        def replace(part):
            claim(part)
            yield self.shelves[part].get(1)
            yield env.timeout(self.triangular(self.parts[part].unscheduled.replace_hours))
            predicted[part] = left[part] = self.rng.expovariate(1 / self.mtbf[part])
            ordered[part] = False

        def check(standby):
            start = env.now
            for part in range(count):
                if part in cleared:
                    continue
                deviation = math.log(max(predicted[part], 1)) * self.root_uncertainty
                reading = predicted[part] = self.lognormal(left[part], deviation)
                if reading <= policy.order_ahead_hours:
                    claim(part)
                if reading <= self.needed or (
                    standby and reading <= policy.fix_ahead_hours and self.shelves[part].level
                ):
                    yield env.timeout(self.triangular(policy.inspection_hours))
                    if reading >= left[part] - self.needed:
                        yield from replace(part)
                    else:
                        self.false_alarms += 1
                        cleared.add(part)
            self.down += env.now - start

        tasked = schedule.tasking_hours[0]
        while True:
            while env.now > tasked + schedule.launch_window_hours:
                tasked += 24
            yield env.timeout(max(tasked - env.now, 0))
            before = env.now
            yield from check(standby=False)
            if env.now > before:
                continue
            hours = min(schedule.flight_hours, *left)
            yield env.timeout(schedule.preparation_hours + hours)
            self.flown += hours
            left[:] = [life - hours for life in left]
            cleared.clear()
            for part in range(count):
                if left[part] <= 0:
                    start = env.now
                    yield from replace(part)
                    self.down += env.now - start
            yield from check(standby=True)
            yield env.timeout(schedule.turnaround_hours)


def squadron_figures(project, strategy, seed=1):
    squadron = Squadron(project, strategy, seed)
    squadron.env.run(until=squadron.end)
    return {
        "availability": 1 - squadron.down / (squadron.assets * squadron.end),
        "daily_flying_hours": squadron.flown * 24 / squadron.end,
        "false_alarms": squadron.false_alarms / squadron.assets,
    }
