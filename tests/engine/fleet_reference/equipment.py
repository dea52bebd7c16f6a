"""Components, and the assets, sockets and units that they are fitted as."""

import math

from phmstudio.model.fields import specs
from tests.engine.fleet_reference import policies
from tests.engine.fleet_reference.draws import (
    Owner,
    component_inputs,
    mean_inspection_hours,
    mean_of_least_life,
    mean_planned_work_hours,
    unit_in_service,
)
from tests.engine.fleet_reference.events import INSTANT
from tests.engine.fleet_reference.readings import Monitor


def baseline_of(project):
    return next(strategy for strategy in project.strategies if strategy.id == project.baseline_id)


class Component:
    """Under one strategy, in one history. Until a late start it has the baseline's policy."""

    def __init__(self, project, strategy, described, history):
        self.project, self.described = project, described
        self.id, self.quantity = described.id, described.quantity
        self.required = described.required or described.quantity
        self.spares = strategy.spares_for(described)
        self.monitored_modes = [at for at, mode in enumerate(described.failure_modes) if mode.monitored]
        self.owner, self.shared = Owner(project, described.id, history), Owner(project, "", history)
        self.inputs = component_inputs(project, strategy, described, history)
        monitored = [self.inputs.lives[mode] for mode in self.monitored_modes]
        self.mean_life, self.mean_monitored_life = map(mean_of_least_life, (self.inputs.lives, monitored))
        baseline = baseline_of(project)
        self.starts_late = bool(strategy.starts_year) and baseline.policy_for(described) != strategy.policy_for(
            described
        )
        self.follow(baseline if self.starts_late else strategy)

    def follow(self, strategy):
        self.policy = strategy.policy_for(self.described)
        self.horizon = getattr(self.policy, "prediction_horizon_hours", None)
        self.horizon = math.inf if self.horizon is None else self.horizon
        self.mean_planned_work_hours = mean_planned_work_hours(self.project, strategy, self.described)
        self.mean_inspection_hours = mean_inspection_hours(self.project, strategy, self.described)
        self.per_unit = self.investment(strategy, "per_unit")

    def investment(self, strategy, field):
        amount = self.owner.once(strategy.policy_for(self.described).investment, field)
        return amount * self.shared.once(strategy, "investment_factor")

    def first_unit(self, group, asset, place, draws):
        """Its age, or None if it is bought new, and the number by which it draws its lives."""
        age = self.stated_age(group, asset, place, draws)
        if age is None and (group.joins_year or self.project.operations.start != "in_service"):
            return None, 0
        return unit_in_service(self.inputs, draws.key, age)

    def stated_age(self, group, asset, place, draws):
        stated, spec = self.described.starting_age_hours, specs(type(self.described))["starting_age_hours"]
        if self.id in group.starting_age_hours:
            ages = self.owner.value(group.starting_age_hours[self.id], spec, f"{group.id} starting age")
            return draws.draw(ages, "starting age", 0)
        if hasattr(stated, "each"):
            age = stated.each[asset * self.quantity + place]
            return None if group.joins_year and not age else age
        if group.joins_year or stated is None:
            return None
        return draws.draw(self.owner.value(stated, spec, " starting age"), "starting age", 0)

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
    def __init__(self, socket, number, age=0.0, drawn_as=0):
        self.socket, self.origin, self.age, self.fitted_age = socket, (socket.draws, number), age, age
        self.has_failed_unseen, self.drawn_as = False, drawn_as or number
        component = socket.component
        lives = [
            socket.draws.life_beyond(age, life, f"life {mode}", self.drawn_as)
            for mode, life in enumerate(component.inputs.lives)
        ]
        self.own_life, hidden = min(lives), [mode.hidden for mode in component.described.failure_modes]
        self.hidden_life = min((life for life, unseen in zip(lives, hidden, strict=True) if unseen), default=math.inf)
        self.evident_life = min(
            (life for life, unseen in zip(lives, hidden, strict=True) if not unseen), default=math.inf
        )
        self.monitored_life = min((lives[mode] for mode in component.monitored_modes), default=math.inf)
        self.come_under_policy()

    def come_under_policy(self):
        """Any monitor starts to work now."""
        component = self.socket.component
        self.life = min(
            self.evident_life,
            self.age + self.until(component.setting("monitor_failures_per_1000_hours"), "monitor life"),
        )
        self.monitor_fails = self.life < self.evident_life
        so_far = baseline_of(component.project).policy_for(component.described)
        self.luck = self.drawn_as if so_far.kind == component.policy.kind else self.origin[1]
        self.chance_of_missing_so_far = 1.0
        pulling = component.setting("false_alarms_per_1000_hours") * component.setting("false_alarm_removal_fraction")
        self.false_removal_age = self.age + self.until(pulling, "no fault found")
        self.planned_age = max(policies.planned_age(self), self.age)
        self.monitor = Monitor(self) if component.policy.kind == "remaining_life" else None
        self.alarms_drawn, self.alarm_age = 0, self.age
        self.draw_next_alarm()
        self.deferred, self.deferred_at = {}, None  # the planned work that waits, by name

    def until(self, per_1000_hours, purpose):
        return self.origin[0].exponential_hours(per_1000_hours, purpose, self.origin[1])

    def is_leaving(self):
        return bool(self.deferred.keys() - {"false alarm"})

    def draw_next_alarm(self):
        component, number = self.socket.component, self.socket.units << 24
        if component.policy.kind == "inspection":
            interval = component.policy.interval_hours
            self.alarm_age = (math.floor((self.age + INSTANT) / interval) + 1) * interval
            return
        rate = component.setting("false_alarms_per_1000_hours") * (
            1 - component.setting("false_alarm_removal_fraction")
        )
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
        self.units, self.is_on_duty = 0, number < component.required
        age, drawn_as = component.first_unit(asset.group, asset.number, number, self.draws)
        self.unit, self.came_new = Unit(self, 0, age or 0.0, drawn_as), age is None

    def change_policy(self):
        self.unit.come_under_policy()
        self.monitor_repairs, cycle = 0, self.component.setting("cycle_hours")
        self.cycles_checked = math.floor((self.asset.operated + INSTANT) / cycle) if cycle else 0

    def is_needed(self):
        """Whether it is one of a redundant set that has no working socket to spare."""
        working = sum(socket.component is self.component for socket in self.asset.working_sockets())
        return working <= self.component.required < self.component.quantity

    def fit_next_unit(self, job):
        self.units, age = self.units + 1, 0.0
        if not job.needs_spare:
            described = self.component.described
            repair = described.unscheduled if job.is_failure else described.scheduled or described.unscheduled
            earlier = self.unit.fitted_age if repair.age_kept_of == "last_run" else 0
            # The age is a sum of many steps, whose rounding must not decide whether a life of just that age is left.
            age = round(earlier + repair.age_kept * (self.unit.age - earlier), 10)
        self.unit = Unit(self, self.units, age)

    def take_unit_from(self, donor):
        self.unit, donor.unit = donor.unit, self.unit
        self.unit.socket, donor.unit.socket = self, donor

    def wear(self):
        return 1 if self.is_on_duty else self.component.described.standby_wear

    def hours_until(self, age):
        """Of the asset's operating hours."""
        left = age - self.unit.age
        return 0 if left <= INSTANT else left / self.wear() if self.wear() else math.inf

    def twins(self):
        return [one for one in self.asset.working_sockets() if one.component is self.component and one is not self]

    def leave_service(self):
        if self.is_on_duty:
            self.is_on_duty = False
            for standing_by in [one for one in self.twins() if not one.is_on_duty][:1]:
                standing_by.is_on_duty = True

    def return_to_service(self):
        self.job, self.is_on_duty = None, len(self.twins()) < self.component.required


class Asset:
    def __init__(self, number, group, components, whole):
        self.group = group
        self.number, self.draws = number, whole.owner.draws(number)
        self.operated, self.delays, self.units_taken = 0.0, 0, 0
        self.unseen = []  # its hidden failures, oldest first
        self.unavailable_since = None
        self.jobs = []  # oldest first
        self.is_stopped = False
        self.sockets = [Socket(self, one, place) for one in components for place in range(one.quantity)]

    def working_sockets(self):
        return [socket for socket in self.sockets if socket.job is None]

    def is_short_of(self, component):
        return sum(socket.component is component for socket in self.working_sockets()) < component.required

    def jobs_keeping_it_down(self):
        return [job for job in self.jobs if job.socket is None or self.is_short_of(job.component)]

    def is_down(self):
        return bool(self.jobs_keeping_it_down())

    def unseen_outages(self):
        """The hidden failures that leave too few sockets really working."""
        sound = [socket.component for socket in self.working_sockets() if not socket.unit.has_failed_unseen]
        return [job for job in self.unseen if sound.count(job.component) < job.component.required]

    def is_unavailable(self):
        return self.is_down() or bool(self.unseen_outages())

    def operate(self, hours):
        self.operated += hours
        for socket in self.working_sockets():
            socket.unit.age += hours * socket.wear()
