"""Components, and the assets, sockets and units that they are fitted as."""

import math

from tests.engine.fleet_reference import policies
from tests.engine.fleet_reference.draws import Owner, component_inputs, mean_of_least_life, mean_planned_work_hours
from tests.engine.fleet_reference.events import INSTANT
from tests.engine.fleet_reference.readings import Monitor


class Component:
    """Under one strategy, in one history."""

    def __init__(self, project, strategy, described, history):
        self.id, self.quantity = described.id, described.quantity
        self.required = described.required or described.quantity
        self.policy, self.spares = strategy.policy_for(described), strategy.spares_for(described)
        self.horizon = getattr(self.policy, "prediction_horizon_hours", None)
        self.horizon = math.inf if self.horizon is None else self.horizon
        self.monitored_modes = [at for at, mode in enumerate(described.failure_modes) if mode.monitored]
        self.owner = Owner(project, described.id, history)
        self.inputs = component_inputs(project, strategy, described, history)
        self.mean_planned_work_hours = mean_planned_work_hours(project, strategy, described)
        monitored = [self.inputs.lives[mode] for mode in self.monitored_modes]
        self.mean_life, self.mean_monitored_life = map(mean_of_least_life, (self.inputs.lives, monitored))

    def distribution(self, field):
        """Of one of the policy's fields."""
        return self.owner.distribution(self.policy, field)

    def setting(self, name):
        """Of the policy, and 0 for one that it lacks."""
        return getattr(self.policy, name, 0)


class WholeAsset:
    """Stands in a component's place for what belongs to none, such as the routine inspection."""

    id = "whole.asset"

    def __init__(self, project, history):
        self.owner = Owner(project, self.id, history)


class Unit:
    def __init__(self, socket, number):
        self.socket, self.number, self.age = socket, number, 0.0
        component, draws = socket.component, socket.draws
        lives = [
            draws.draw(distribution, f"life {mode}", number) for mode, distribution in enumerate(component.inputs.lives)
        ]
        self.own_life = min(lives)
        self.monitored_life = min((lives[mode] for mode in component.monitored_modes), default=math.inf)
        rate = component.setting("monitor_failures_per_1000_hours")
        self.life = min(self.own_life, draws.exponential_hours(rate, "monitor life", number))
        self.planned_age = policies.planned_age(self)
        self.monitor = Monitor(self) if component.policy.kind == "remaining_life" else None
        self.alarms_drawn, self.alarm_age = 0, 0.0
        self.draw_next_alarm()
        self.deferred, self.deferred_at = {}, None  # the planned work that waits, by name

    def draw_next_alarm(self):
        rate, number = self.socket.component.setting("false_alarms_per_1000_hours"), self.number << 24
        self.alarm_age += self.socket.draws.exponential_hours(rate, "false alarm", number + self.alarms_drawn)
        self.alarms_drawn += 1

    def hours_to_plan(self):
        """Operating hours until the policy means to remove it, as far as it can know."""
        if self.monitor:
            return math.inf if self.monitor.prediction is None else self.monitor.prediction
        if self.socket.component.policy.kind == "replay":
            return min((margin for age, margin in policies.logged(self) if age <= self.age + INSTANT), default=math.inf)
        left = self.planned_age - self.age
        return left if left <= self.socket.component.horizon + INSTANT else math.inf

    def age_at_lead(self, lead):
        if self.socket.component.policy.kind == "replay":
            return next((age for age, margin in policies.logged(self) if margin <= lead + INSTANT), math.inf)
        return max(self.planned_age - min(lead, self.socket.component.horizon), 0)


class Socket:
    def __init__(self, asset, component, number):
        self.asset, self.component, self.draws = asset, component, component.owner.draws(asset.number, number)
        self.job, self.ordered_ahead = None, False
        self.alarms = self.monitor_repairs = self.cycles_checked = 0
        self.unit = Unit(self, 0)

    def is_needed(self):
        """Whether it is one of a redundant set that has no working socket to spare."""
        working = sum(socket.component is self.component for socket in self.asset.working_sockets())
        return working <= self.component.required < self.component.quantity

    def fit_next_unit(self):
        self.unit = Unit(self, self.unit.number + 1)


class Asset:
    def __init__(self, number, components, whole):
        self.number, self.draws = number, whole.owner.draws(number)
        self.operated, self.delays = 0.0, 0
        self.jobs = []  # oldest first
        self.down_since = None
        self.sockets = [Socket(self, one, place) for one in components for place in range(one.quantity)]

    def working_sockets(self):
        return [socket for socket in self.sockets if socket.job is None]

    def is_short_of(self, component):
        return sum(socket.component is component for socket in self.working_sockets()) < component.required

    def jobs_keeping_it_down(self):
        return [job for job in self.jobs if job.socket is None or self.is_short_of(job.component)]

    def is_down(self):
        return bool(self.jobs_keeping_it_down())

    def operate(self, hours):
        self.operated += hours
        for socket in self.working_sockets():
            socket.unit.age += hours
