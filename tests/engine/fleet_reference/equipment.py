"""This module holds components, and the assets, sockets and units that they are fitted as."""

import math
from collections import Counter
from copy import copy
from functools import cached_property

from phmstudio.model.fields import specs
from phmstudio.model.inputs.tasks import Task
from tests.engine.fleet_reference import policies
from tests.engine.fleet_reference.draws import (
    DrawOwner,
    Past,
    component_inputs,
    mean_inspection_hours,
    mean_of_least_life,
    mean_planned_work_hours,
    mean_task_hours,
    pasts_of,
    settles_down,
)
from tests.engine.fleet_reference.events import INSTANT
from tests.engine.fleet_reference.readings import Monitor
from tests.engine.fleet_reference.systems import Watch
from tests.engine.fleet_reference.tasks import Card


def baseline_of(project):
    return next(strategy for strategy in project.strategies if strategy.id == project.baseline_id)


class Component:
    """A component is seen under one strategy, in one history. Its `former` self has the baseline's maintenance."""

    def __init__(self, project, strategy, systems, described, history):
        self.systems = [one for one in systems if described.id in one.offer.parts]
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
        self.baseline_inputs = component_inputs(project, baseline, described, history)
        self.changes_policy = baseline.policy_for(described) != strategy.policy_for(described)
        self.changes_tasks = baseline.tasks_for(described) != strategy.tasks_for(described)
        self.starts_late = bool(strategy.starts_year) and self.changes_policy
        self.per_unit = self.investment(baseline if self.starts_late else strategy, "per_unit")
        self.pasts = pasts_of(self.inputs)
        self.follow(strategy)
        self.former = copy(self)
        self.former.follow(baseline)

    def __eq__(self, other):
        return self.id == other.id

    def __hash__(self):
        return hash(self.id)

    def follow(self, strategy):
        self.strategy, self.policy, self.means = strategy, strategy.policy_for(self.described), {}
        self.horizon = getattr(self.policy, "prediction_horizon_hours", None)
        self.horizon = math.inf if self.horizon is None else self.horizon
        self.tasks = sorted(strategy.tasks_for(self.described), key=lambda task: (not task.mandatory, task.id))
        waits = {name: self.setting(name) for name in ("wait_for_spare", "wait_for_visit_hours")}
        self.terms = Task.model_construct(id="", name="Policy", kind="replace", **waits)
        if self.policy.kind == "inspection":
            own = {name: self.setting(name) for name in ("interval_hours", "detection_probability")}
            self.tasks.append(self.terms.model_copy(update={"kind": "inspect", **own}))

    def changes(self, terms):
        """Return whether the strategy changes the policy or the tasks, whichever these terms are from."""
        if any(terms is system.terms for system in self.systems):
            return False
        return self.changes_tasks if terms.id else self.changes_policy

    def mean_hours(self, inspection=None):
        """Return the mean time of an inspection or, with none, of a planned removal."""
        key, whose = inspection and inspection.id, (self.project, self.strategy, self.described)
        if key not in self.means:
            if inspection is None:
                self.means[key] = mean_planned_work_hours(*whose)
            else:
                self.means[key] = mean_task_hours(*whose, inspection) if key else mean_inspection_hours(*whose)
        return self.means[key]

    def investment(self, strategy, field):
        amount = self.owner.once(strategy.policy_for(self.described).investment, field)
        return amount * self.shared.once(strategy, "investment_factor")

    def has_stand_ins(self, group):
        """Return whether the warm-up's units give way on day 0, in a group that is there from the start."""
        is_stated = self.id in group.starting_age_hours or self.described.starting_age_hours is not None
        return is_stated or not self.settles_down

    @cached_property
    def settles_down(self):
        return settles_down(self.inputs)

    @cached_property
    def stand_in_pasts(self):
        groups = [group for group in self.project.operations.all_groups() for _ in range(group.assets)]
        assets = [at for at, group in enumerate(groups) if not group.joins_year and self.has_stand_ins(group)]
        return pasts_of(self.inputs, assets)

    def first_past(self, group, asset, place, draws):
        """Return the first unit's past, or None if it is bought new."""
        past, age = self.pasts[asset * self.quantity + place], self.stated_age(group, asset, place, draws)
        if age is not None:
            return past._replace(age=age, repaired_age=age)
        return None if group.joins_year or self.project.operations.start != "in_service" else past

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
    def __init__(self, socket, number, past, now):
        age = self.age = self.fitted_age = past.age
        self.socket, self.origin, self.stands_in = socket, (socket.draws, number), socket.stands_in
        self.repaired_age, self.fitted_at = past.repaired_age, now - past.hours_since_fitted
        self.has_hidden_failure, self.life_draw = False, past.life_draw or number
        self.cards, self.called_by_visits, self.found_by = {}, set(), None
        self.deferred, self.deferred_at = None, None  # the planned work that waits
        component = socket.component
        lives = self.lives = [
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
        self.defect_ages = [
            None if hours is None else life - socket.draws.draw(hours, f"P-F interval {mode}", self.life_draw)
            for mode, (life, hours) in enumerate(zip(lives, component.inputs.p_f_hours, strict=True))
        ]
        self.watches = [Watch(system, self) for system in component.systems]
        self.apply_policy()

    def warn_from_now_on(self, *systems):
        for watch in (one for one in self.watches if one.system in systems):
            watch.warning_age = max(watch.warning_age, self.age)

    def first_sign_age(self):
        """Return the age from which the defect of the first monitored mode shows."""
        modes = self.socket.component.monitored_modes
        ages = [self.defect_ages[mode] for mode in modes if self.lives[mode] == self.monitored_life]
        return min(ages) if ages and None not in ages else -math.inf

    def follow_change(self, now):
        """Take up whichever differs between the baseline and the strategy, of the policy and the tasks."""
        component = self.socket.component
        if component.changes_policy:
            self.apply_policy()
            self.cards.pop("", None)
        for card in self.cards.values():
            card.is_waiting = card.is_waiting and not component.changes(card.task)
        self.plan_tasks(now)

    def plan_tasks(self, now):
        self.cards = {task.id: self.cards.get(task.id) or Card() for task in self.socket.component.tasks}
        for task in self.socket.component.tasks:
            self.cards[task.id].follow(task, self, now)

    def interval_of(self, task):
        """Return the task's interval in operating hours. A unit with a past has outlasted an irregular removal."""
        if isinstance(task.interval_hours, int | float | None):
            return task.interval_hours or math.inf
        spread = self.socket.component.owner.distribution(task, "interval_hours", f"task {task.id} interval_hours")
        outlasted = self.fitted_age if task.kind == "replace" else 0.0
        return self.origin[0].life_beyond(outlasted, spread, f"task {task.id} interval", self.life_draw)

    def defect_age(self, task):
        """Return the age from which this inspection can find a defect."""
        if task.id:
            return min((age for age in self.defect_ages if age is not None), default=math.inf)
        hours = self.socket.component.distribution("p_f_hours")
        return self.monitored_life - self.origin[0].draw(hours, "P-F interval", self.prediction_draw)

    def luck_of(self, task):
        return self.origin[0].uniform(f"task {task.id} misses" if task.id else "detection", self.origin[1])

    def forget_policy_finding(self):
        if self.found_by and not self.found_by.id:
            self.found_by = None

    def shows_its_defect(self):
        return self.age >= self.earliest_warning_age - INSTANT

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
        self.earliest_warning_age, self.warning_awaits_visit = policies.earliest_warning_age(self), False
        removal_rate = component.setting("false_alarms_per_1000_hours") * component.setting(
            "false_alarm_removal_fraction"
        )
        self.false_removal_age = self.age + self.until(removal_rate, "no fault found")
        self.planned_age = max(policies.planned_age(self), self.age)
        self.monitor = Monitor(self) if component.policy.kind == "remaining_life" else None
        self.alarms_drawn, self.false_alarm_age = 0, self.age
        self.plan_next_false_alarm()

    def until(self, per_1000_hours, purpose):
        return self.origin[0].exponential_hours(per_1000_hours, purpose, self.origin[1])

    def is_leaving(self):
        """Return whether the unit's removal has been deferred."""
        return bool(self.deferred) and self.deferred.removes_unit

    def plan_next_false_alarm(self):
        setting, number = self.socket.component.setting, (self.socket.units << 24) + self.alarms_drawn
        rate = setting("false_alarms_per_1000_hours") * (1 - setting("false_alarm_removal_fraction"))
        self.false_alarm_age += self.socket.own_draws.exponential_hours(rate, "false alarm", number)
        self.alarms_drawn += 1

    def hours_to_removal(self):
        """Return the operating hours until the policy means to remove the unit, as far as it can know."""
        if not self.shows_its_defect():
            return math.inf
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
            age = next((age for age, margin in policies.logged_margins(self) if margin <= lead + INSTANT), math.inf)
        else:
            age = self.planned_age - min(lead, self.socket.component.horizon)
        return max(age, self.earliest_warning_age, 0)


class Socket:
    """In the warm-up, a socket whose unit has a stated age holds stand-ins, which have other draws."""

    def __init__(self, asset, component, number, now):
        self.asset, self.component, self.number = asset, component, number
        self.draws = self.own_draws = component.owner.draws(asset.number, number)
        self.job, self.ordered_ahead = None, False
        self.checks_made = Counter()  # by task; the policy's inspections and false alarms are numbered together
        self.units, self.is_on_duty = 0, number < component.required
        past = component.first_past(asset.group, asset.number, number, self.draws)
        self.first_past, self.came_new = past or Past(), past is None
        self.stands_in = now < 0 and component.has_stand_ins(asset.group)
        if self.stands_in:
            self.draws, past = (
                self.draws.for_warm_up(),
                component.stand_in_pasts[asset.number * component.quantity + number],
            )
        self.unit = Unit(self, 0, past or Past(), now)
        self.unit.plan_tasks(now)
        self.adopt_policy()

    def restate(self):
        """Give the socket its real first unit, on day 0. If it has just lost its unit, the next one is new anyway."""
        self.draws, self.stands_in, self.units = self.own_draws, False, 0
        if self.holds_its_unit():
            self.checks_made = Counter({"": self.checks_made[""]})
            self.unit = Unit(self, 0, self.first_past, 0.0)
            self.unit.plan_tasks(0.0)
        self.adopt_policy()

    def adopt_policy(self):
        self.monitor_repairs = 0
        self.cycles_checked = self.cycles_run() if self.component.setting("cycle_hours") else 0

    def cycles_run(self):
        """Return how many preventive cycles have ended. An asset in service began part of the way through one."""
        share = self.asset.draws.uniform("place in cycle", 0) if self.asset.has_a_past else 0
        return math.floor((self.asset.operated + INSTANT) / self.component.policy.cycle_hours + share)

    def holds_its_unit(self):
        return self.job is None or self.job.has_taken_unit or not self.job.is_removal

    def alike(self):
        return [one for one in self.asset.sockets if one.component is self.component]

    def is_needed(self):
        """Return whether the socket is in a redundant set that has no working socket to spare, outside a visit."""
        working = sum(socket.job is None for socket in self.alike())
        return working <= self.component.required < self.component.quantity and not self.asset.open_visits()

    def fit_next_unit(self, job, now):
        self.units, age, last = self.units + 1, 0.0, self.unit
        if not job.needs_spare:
            described = self.component.described
            repair = described.unscheduled if job.is_failure else described.scheduled or described.unscheduled
            earlier = last.repaired_age if repair.age_kept_of == "last_run" else 0
            # The age is a sum of many steps, whose rounding must not decide whether a life of just that age is left.
            age = round(earlier + repair.age_kept * (last.age - earlier), 10)
        unit = self.unit = Unit(self, self.units, Past(age, repaired_age=age), now)
        if job.is_failure and not job.needs_spare:
            unit.fitted_at, unit.called_by_visits = last.fitted_at, last.called_by_visits
            unit.cards = {key: card.after_failure_repair() for key, card in last.cards.items()}
        unit.plan_tasks(now)
        unit.warn_from_now_on(*self.component.systems)

    def take_unit_from(self, donor, now):
        self.unit, donor.unit = donor.unit, self.unit
        self.unit.socket, donor.unit.socket = self, donor
        self.unit.forget_policy_finding()
        if donor.component is not self.component:
            self.unit.follow_change(now)
        self.unit.warn_from_now_on(*self.component.systems)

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
    def __init__(self, number, group, components, in_force, whole, now):
        self.in_force, self.next_alarms = in_force, {}  # the latter for each system that it has, in operating hours
        self.group, self.has_a_past, self.cycles = group, now < 0, []
        self.number, self.draws = number, whole.owner.draws(number)
        self.operated, self.delays, self.units_taken = 0.0, 0, 0
        self.hidden_failures = []  # its hidden failures, oldest first
        self.unavailable_since = None
        self.jobs = []  # oldest first
        self.is_stopped = False
        self.sockets = [Socket(self, one, place, now) for one in components for place in range(one.quantity)]

    def working_sockets(self):
        return [socket for socket in self.sockets if socket.job is None]

    def open_visits(self):
        return [job for job in self.jobs if job.cycle]

    def is_short_of(self, component):
        return sum(socket.component == component for socket in self.working_sockets()) < component.required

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
