"""This module holds components, and the assets, sockets and units that they are fitted as."""

import math

from phmstudio.model.fields import specs
from tests.engine.fleet_reference import policies
from tests.engine.fleet_reference.draws import (
    DrawOwner,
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
    """A component is seen under one strategy, in one history. Until a late start it has the baseline's policy."""

    def __init__(self, project, strategy, described, history):
        self.project, self.described = project, described
        self.id, self.quantity = described.id, described.quantity
        self.required = described.required or described.quantity
        self.spares = strategy.spares_for(described)
        self.monitored_modes = [at for at, mode in enumerate(described.failure_modes) if mode.monitored]
        self.owner, self.shared = DrawOwner(project, described.id, history), DrawOwner(project, "", history)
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
        """Return the first unit's age, or None if it is bought new, and the number of its life draws."""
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
        """Return the distribution of one of the policy's fields."""
        return self.owner.distribution(self.policy, field)

    def setting(self, name):
        """Return one of the policy's fields, or 0 if it has no such field."""
        return getattr(self.policy, name, 0)


class WholeAsset:
    """The whole asset takes a component's place for work that belongs to none, such as the routine inspection."""

    id = "whole.asset"

    def __init__(self, project, history):
        self.owner = DrawOwner(project, self.id, history)


class Unit:
    def __init__(self, socket, number, age=0.0, life_draw=0):
        self.socket, self.origin, self.age, self.fitted_age = socket, (socket.draws, number), age, age
        self.has_hidden_failure, self.life_draw = False, life_draw or number
        component = socket.component
        lives = [
            socket.draws.life_beyond(age, life, f"life {mode}", self.life_draw)
            for mode, life in enumerate(component.inputs.lives)
        ]
        self.own_life, hidden = min(lives), [mode.hidden for mode in component.described.failure_modes]
        self.hidden_life = min(
            (life for life, is_hidden in zip(lives, hidden, strict=True) if is_hidden), default=math.inf
        )
        self.evident_life = min(
            (life for life, is_hidden in zip(lives, hidden, strict=True) if not is_hidden), default=math.inf
        )
        self.monitored_life = min((lives[mode] for mode in component.monitored_modes), default=math.inf)
        self.apply_policy()

    def apply_policy(self):
        """Plan the unit's removal and its checks under the policy now in force. Any monitor starts to work now."""
        component = self.socket.component
        self.life = min(
            self.evident_life,
            self.age + self.until(component.setting("monitor_failures_per_1000_hours"), "monitor life"),
        )
        self.monitor_fails = self.life < self.evident_life
        so_far = baseline_of(component.project).policy_for(component.described)
        self.prediction_draw = self.life_draw if so_far.kind == component.policy.kind else self.origin[1]
        self.chance_of_missing_so_far = 1.0
        removal_rate = component.setting("false_alarms_per_1000_hours") * component.setting(
            "false_alarm_removal_fraction"
        )
        self.false_removal_age = self.age + self.until(removal_rate, "no fault found")
        self.planned_age = max(policies.planned_age(self), self.age)
        self.monitor = Monitor(self) if component.policy.kind == "remaining_life" else None
        self.alarms_drawn, self.false_alarm_age = 0, self.age
        self.plan_next_false_alarm()
        self.plan_next_inspection()
        self.deferred, self.deferred_at = {}, None  # the planned work that waits, by name

    def until(self, per_1000_hours, purpose):
        return self.origin[0].exponential_hours(per_1000_hours, purpose, self.origin[1])

    def is_leaving(self):
        """Return whether the unit's removal has been deferred."""
        return bool(self.deferred.keys() - {"false alarm", "inspection"})

    def plan_next_inspection(self):
        policy, self.inspection_age = self.socket.component.policy, math.inf
        if policy.kind == "inspection":
            self.inspection_age = (math.floor((self.age + INSTANT) / policy.interval_hours) + 1) * policy.interval_hours

    def plan_next_false_alarm(self):
        setting, number = self.socket.component.setting, (self.socket.units << 24) + self.alarms_drawn
        rate = setting("false_alarms_per_1000_hours") * (1 - setting("false_alarm_removal_fraction"))
        self.false_alarm_age += self.socket.draws.exponential_hours(rate, "false alarm", number)
        self.alarms_drawn += 1

    def hours_to_removal(self):
        """Return the operating hours until the policy means to remove the unit, as far as it can know."""
        if self.monitor:
            return math.inf if self.monitor.prediction is None else self.monitor.prediction
        if self.socket.component.policy.kind == "replay":
            return min(
                (margin for age, margin in policies.logged_margins(self) if age <= self.age + INSTANT), default=math.inf
            )
        left = self.planned_age - self.age
        return left if left <= self.socket.component.horizon + INSTANT else math.inf

    def age_at_lead(self, lead):
        """Return the age at which the unit's removal is first known to be within `lead` hours."""
        if self.socket.component.policy.kind == "replay":
            return next((age for age, margin in policies.logged_margins(self) if margin <= lead + INSTANT), math.inf)
        return max(self.planned_age - min(lead, self.socket.component.horizon), 0)


class Socket:
    def __init__(self, asset, component, number):
        self.asset, self.component, self.draws = asset, component, component.owner.draws(asset.number, number)
        self.job, self.ordered_ahead = None, False
        self.checks_made = self.monitor_repairs = self.cycles_checked = 0
        self.units, self.is_on_duty = 0, number < component.required
        age, life_draw = component.first_unit(asset.group, asset.number, number, self.draws)
        self.unit, self.came_new = Unit(self, 0, age or 0.0, life_draw), age is None

    def change_policy(self):
        self.unit.apply_policy()
        self.monitor_repairs, cycle = 0, self.component.setting("cycle_hours")
        self.cycles_checked = math.floor((self.asset.operated + INSTANT) / cycle) if cycle else 0

    def is_needed(self):
        """Return whether the socket is in a redundant set that has no working socket to spare."""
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
        """Return the asset's operating hours until the unit reaches this age."""
        left = age - self.unit.age
        return 0 if left <= INSTANT else left / self.wear() if self.wear() else math.inf

    def others_working(self):
        return [one for one in self.asset.working_sockets() if one.component is self.component and one is not self]

    def leave_service(self):
        if self.is_on_duty:
            self.is_on_duty = False
            for standing_by in [one for one in self.others_working() if not one.is_on_duty][:1]:
                standing_by.is_on_duty = True

    def return_to_service(self):
        self.job, self.is_on_duty = None, len(self.others_working()) < self.component.required


class Asset:
    def __init__(self, number, group, components, whole):
        self.group = group
        self.number, self.draws = number, whole.owner.draws(number)
        self.operated, self.delays, self.units_taken = 0.0, 0, 0
        self.hidden_failures = []  # its hidden failures, oldest first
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

    def hidden_outages(self):
        """Return the hidden failures that leave too few sockets really working."""
        sound = [socket.component for socket in self.working_sockets() if not socket.unit.has_hidden_failure]
        return [job for job in self.hidden_failures if sound.count(job.component) < job.component.required]

    def is_unavailable(self):
        return self.is_down() or bool(self.hidden_outages())

    def operate(self, hours):
        self.operated += hours
        for socket in self.working_sockets():
            socket.unit.age += hours * socket.wear()
