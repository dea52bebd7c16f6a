"""This module holds the direct method of Jazouli and Sandborn (section III), derived for our inventory rule.

With a constant life T, the time up before the k-th outage is a line in T. So is the time at which that outage ends,
once it is known which earlier outages waited for a spare. Setting up time = availability × end time gives the least T
that the k-th outage allows, which is their equation 5. T is raised to it after each outage.
"""

from dataclasses import replace

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers, broadcast
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.common.workers import Progress
from phmstudio.engine.policies.removals import draw_removals, rule_for
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.engine.sampling.plans import Plan
from phmstudio.engine.sockets.shelves import lead_hours, most_open_orders
from phmstudio.model.inputs.policies import RUN_TO_FAILURE, FixedInterval
from phmstudio.model.inputs.spares import Inventory
from phmstudio.model.project import Project
from phmstudio.model.questions.variables import Variable

_LONG_LIFE_HOURS = 2.0**24  # units are drawn with this life, to learn how far ahead of failure each is removed
_BLOCK, _MOST_PASSES = 16, 5


def applies(project: Project) -> bool:
    """Say whether the direct method is worth trying. The caller checks every answer by running forward."""
    policy = project.strategies[0].policy_for(project.components[0])
    rates = ("false_alarms_per_1000_hours", "monitor_failures_per_1000_hours")
    repairs = (project.components[0].unscheduled, project.components[0].scheduled)
    keeps_age = any(repair and (repair.age_kept or repair.age_kept_of == "last_run") for repair in repairs)
    interrupted = any(getattr(policy, rate, 0) for rate in rates) or policy.kind == "inspection" or keeps_age
    is_new = project.operations.start == "new" and project.components[0].starting_age_hours is None
    return sum(one.quantity for one in project.components) == 1 and is_new and not interrupted and not project.fleet


def least_life_hours(
    project: Project, life: Variable, histories: Integers, required: Floats, shortest: float, progress: Progress
) -> Floats:
    """Return the least constant life, from `shortest` up, that gives each history its `required` availability."""
    project = life.set_to(project, _LONG_LIFE_HOURS)
    plan = Plan.of(project.components[0], project.strategies[0])
    if isinstance(plan.policy, FixedInterval):
        plan = replace(plan, policy=RUN_TO_FAILURE)  # right for any life up to the interval
    inputs = Inputs(project, plan, histories, Calendar(project.operations.life_years))
    hours = np.full(len(histories), shortest)
    # Raising T can end a wait that an earlier step assumed, so with an inventory the pass repeats until nothing moves.
    for _ in range(_MOST_PASSES if isinstance(plan.spares, Inventory) else 1):
        before, hours = hours, _one_pass(inputs, hours, required, int(inputs.calendar.end_hours / shortest), progress)
        if (hours <= before * (1 + 1e-12)).all():
            break
    return hours


class _Orders:
    """An `_Orders` knows when each order arrives, as a line in T: row 0 is the slope, and row 1 the intercept."""

    def __init__(self, inputs: Inputs, rules: Inventory, lanes: Lanes) -> None:
        self._inputs, self._rules, self._lanes = inputs, rules, lanes
        self._slots = most_open_orders(rules) + 1
        self._arrivals = np.zeros((2, self._slots, len(lanes)))
        self._placed, self._demands = np.zeros((2, len(lanes)), np.int64)
        self._reorder(np.zeros((2, len(lanes))))

    def _reorder(self, now: Floats) -> None:
        rules = self._rules
        while len(
            low := np.flatnonzero(
                rules.initial + self._placed * rules.order_quantity - self._demands <= rules.reorder_at
            )
        ):
            arrival, order = now[:, low], self._placed[low]
            arrival[1] += lead_hours(self._inputs, self._lanes.at(low), order)
            self._arrivals[:, order % self._slots, low] = arrival
            self._placed[low] += 1

    def spare_in_hand(self, now: Floats, replaced: np.ndarray) -> Floats:
        """Count a demand where a unit is replaced, and return when its spare is there."""
        self._demands += replaced
        self._reorder(now)
        order = (self._demands - self._rules.initial - 1) // self._rules.order_quantity
        return np.where(replaced & (order >= 0), self._arrivals[:, order % self._slots, self._lanes.number], now)


def _one_pass(inputs: Inputs, hours: Floats, required: Floats, most_units: int, progress: Progress) -> Floats:
    lanes, rules, rule = inputs.lanes(range(1)), inputs.plan.spares, rule_for(inputs)
    orders = _Orders(inputs, rules, lanes) if isinstance(rules, Inventory) else None
    stretch = broadcast(inputs.calendar_hours_per_operating_hour, len(lanes))
    enough = required * inputs.calendar.end_hours  # up time that meets the requirement whatever follows
    up, clock = np.zeros((2, 2, len(lanes)))
    for first in range(0, most_units + 1, _BLOCK):
        units = draw_removals(rule, lanes, np.arange(first, first + _BLOCK)[:, None])
        for age, replaced, work in zip(units.age_hours, units.replaced, units.work_hours, strict=True):
            running = np.array([stretch, (age - _LONG_LIFE_HOURS) * stretch])
            up, clock = up + running, clock + running
            ends = [clock] if orders is None else [clock, orders.spare_in_hand(clock, replaced)]
            for end in ends:
                with np.errstate(divide="ignore", invalid="ignore"):
                    needed = (required * (end[1] + work) - up[1]) / (up[0] - required * end[0])
                hours = np.fmax(hours, np.minimum(needed, (enough - up[1]) / up[0]))
            clock = np.where(ends[-1][0] * hours + ends[-1][1] > clock[0] * hours + clock[1], ends[-1], clock)
            clock[1] += work
        done = float(((up[0] * hours + up[1]) / enough).min())
        if done >= 1 - 1e-12:
            break
        progress(max(done, 0.0))
    return hours
