"""This module draws how old and how sound each unit is as its asset joins. That is the same under every strategy."""

from dataclasses import replace
from functools import reduce
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Flags, Floats, Integers, Numbers, pick
from phmstudio.engine.policies.kept_ages import ages_settle, long_run_kept_ages
from phmstudio.engine.policies.removals import AnyRule, rule_for
from phmstudio.engine.sampling.distributions import Distribution, Fixed
from phmstudio.engine.sampling.draws import uniforms
from phmstudio.engine.sampling.fittings import is_already_fitted
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.engine.sampling.lives import first_defect_age, lives_given_survival
from phmstudio.engine.sampling.long_run import LongRunAges
from phmstudio.engine.sampling.plans import Plan
from phmstudio.engine.sampling.service import age_source
from phmstudio.model.fields import specs
from phmstudio.model.inputs.components import Component
from phmstudio.model.inputs.policies import FixedInterval, PreventiveCycle, is_condition_based
from phmstudio.model.inputs.service import ListedAges

_MOST_TRIES = 200
_TRIAL_UNITS = 1 << 40  # no real unit has such a number, so trials share no draws with them


def starts_new(inputs: Inputs) -> bool:
    """Return whether every unit of the component starts new."""
    operations = inputs.project.operations
    sources = (age_source(operations, inputs.plan.component, group) for group in operations.all_groups())
    return inputs.plan.is_whole_asset or all(source is None for source in sources)


def socket_lanes(inputs: Inputs, sockets: range) -> Lanes:
    """Return the lanes of some independent sockets, with their starting ages."""
    lanes = inputs.lanes(sockets)
    if starts_new(inputs):
        return lanes
    return with_starting_ages(inputs, lanes, inputs.any_asset()[lanes.history], np.repeat(sockets, inputs.size)).lanes


class StartingState(NamedTuple):
    """This is what each lane's first unit has been through."""

    lanes: Lanes  # with their starting ages
    hours_fitted: Floats  # the hours that its asset has run since it was fitted


def with_starting_ages(
    inputs: Inputs, lanes: Lanes, asset: Integers, socket: Integers, *, in_warm_up: bool = False
) -> StartingState:
    """Draw the first units' ages. `asset` and `socket` say which of each the lanes are.

    In the warm-up, all the assets that are there from the start have the ages of the long run.
    """
    operations, component = inputs.project.operations, inputs.plan.component
    ages, draws, first = np.zeros(len(lanes)), np.zeros(len(lanes), np.int64), 0
    repaired, is_long_run = np.zeros(len(lanes)), np.zeros(len(lanes), np.bool_)
    for group in operations.all_groups():
        source, members, first = age_source(operations, component, group), first, first + group.assets
        if source is None:
            continue
        some = np.flatnonzero((asset >= members) & (asset < first))
        if isinstance(source, str) or in_warm_up:
            is_long_run[some] = True
            continue
        if isinstance(source, ListedAges):
            ages[some] = np.take(source.each, asset[some] * component.quantity + socket[some])
        else:
            purpose = f"{group.id if component.id in group.starting_age_hours else ''} starting age"
            distribution = inputs.settled(source, specs(Component)["starting_age_hours"], purpose)
            ages[some] = lanes.at(some).draw(distribution, "starting age", 0)
        repaired[some], draws[some] = ages[some], _draws_at_stated_ages(inputs, lanes.at(some), ages[some])
    if len(some := np.flatnonzero(is_long_run)):
        ages[some], repaired[some], draws[some] = _in_the_long_run(inputs, lanes.at(some))
    hours_fitted = ages.copy()
    if component.standby_wear < 1:
        stands_by = is_long_run & (socket >= (component.required or component.quantity))
        ages[stands_by] *= component.standby_wear
        repaired, draws[stands_by] = np.minimum(repaired, ages), 0
    if ages.any():
        lanes = replace(
            lanes,
            starting_age=ages,
            starting_draw=draws if draws.any() else None,
            repaired_age=repaired if inputs.keeps_age else None,
        )
    return StartingState(lanes, hours_fitted)


def rule_so_far(inputs: Inputs) -> AnyRule:
    """Return the baseline's rule for the same component and histories."""
    plan = Plan.of(inputs.plan.component, inputs.project.incumbent)
    fitted = tuple(one for one in plan.monitors if is_already_fitted(inputs.project.operations, one))
    plan = replace(plan, monitors=fitted)
    return rule_for(Inputs(inputs.project, plan, inputs.histories, inputs.calendar))


def _finds_defects(rule: AnyRule) -> bool:
    """Return whether units with a defect are taken out, so that those still in are sounder than their ages say."""
    inspects = any(task.inspects for task in rule.listed_tasks) and any(rule.inputs.p_f_hours)
    return inspects or is_condition_based(rule.policy) or bool(rule.monitors)


def has_long_run(rule: AnyRule) -> bool:
    """Return whether a component settles down. It does not if units only get older, or fail and are never found."""
    only_fails_hidden = all(mode.hidden for mode in rule.inputs.plan.component.failure_modes)
    if only_fails_hidden and not rule.removes_early:
        return False
    return ages_settle(rule) or not rule.inputs.keeps_age


def _ends_of_stay(rule: AnyRule) -> tuple[list[Distribution], Numbers]:
    """Return the distributions of what ends a unit's stay at random, and the age limit in each history."""
    inputs, modes = rule.inputs, rule.inputs.plan.component.failure_modes
    limit: Numbers = np.inf
    if isinstance(rule.policy, FixedInterval | PreventiveCycle):
        limit = rule.planned_age(inputs.lanes(range(1)), np.zeros(1, np.int64), [])
    ends = list(inputs.lives)
    for task in rule.listed_tasks:
        if not task.inspects:
            limit = np.minimum(limit, task.dated_interval_hours())
            if isinstance(task.interval, Fixed):
                limit = np.minimum(limit, task.interval.number)
            else:
                ends.append(task.interval)
    if has_long_run(rule) and not (rule.policy.is_phm or rule.monitors or any(task.inspects for task in rule.tasks)):
        # Nothing looks for a hidden failure, so it does not end the stay.
        ends = [end for end, mode in zip_longest(ends, modes) if not (mode and mode.hidden)] or [Fixed(limit)]
    return ends, limit


def _in_the_long_run(inputs: Inputs, lanes: Lanes) -> tuple[Floats, Floats, Integers]:
    """Return each unit's age in the long run, the age that its last repair left, and the number of its draws.

    The density of an age is in proportion to the chance that a unit stays in so long under the baseline. That is worked
    out for failures and for limits. A monitor or an inspection thins it further, so there units are tried until one
    would still be in. That very unit is kept, as the others had defects that it lacks.
    """
    rule = rule_so_far(inputs)
    if inputs.keeps_age and ages_settle(rule):
        ages, repaired = long_run_kept_ages(rule, lanes)
        return ages, repaired, _draws_at_stated_ages(inputs, lanes, ages)
    ages, draws = np.zeros(len(lanes)), np.zeros(len(lanes), np.int64)
    waiting, table = np.arange(len(lanes)), LongRunAges(*_ends_of_stay(rule))
    pulled = sum((one.removals_per_1000_hours for one in rule.monitors), rule.false_removals_per_1000_hours)
    per_hour = (rule.monitor_failures_per_1000_hours + pulled) / 1000
    for attempt in range(_MOST_TRIES):
        some, number = lanes.at(waiting), _TRIAL_UNITS + attempt
        tried = table.quantile(some.history, uniforms(some.keys, "starting age", attempt))
        if not _finds_defects(rule):
            ages = tried
            break
        is_kept = _has_passed(rule, some, number, tried)
        is_kept &= uniforms(some.keys, "monitor life", number) < np.exp(-pick(per_hour, some.history) * tried)
        ages[waiting[is_kept]], draws[waiting[is_kept]] = tried[is_kept], number
        if not len(waiting := waiting[~is_kept]):
            break  # any that are left at the end belong to a policy that removes units almost at once
    ages = _spread_between_inspections(rule, lanes, ages)
    return ages, ages, draws


def _spread_between_inspections(rule: AnyRule, lanes: Lanes, ages: Floats) -> Floats:
    """Move each age to a random place in its interval, if hidden failures keep the renewals in step with the tests."""
    tests = [task for task in rule.tasks if task.inspects and task.task.visit is None]
    if not (tests and all(mode.hidden for mode in rule.inputs.plan.component.failure_modes)):
        return ages
    interval = reduce(np.minimum, (task.expected_interval(lanes, np.zeros(1, np.int64)) for task in tests))
    return np.asarray((np.floor(ages / interval) + uniforms(lanes.keys, "place in interval")) * interval)


def _draws_at_stated_ages(inputs: Inputs, lanes: Lanes, ages: Floats) -> Integers:
    """Return for each age the number of a unit that the baseline would have left in, or 0 if hardly any is."""
    draws, waiting = np.zeros(len(lanes), np.int64), np.flatnonzero(ages)
    if not _finds_defects(rule := rule_so_far(inputs)):
        return draws
    for number in range(_TRIAL_UNITS, _TRIAL_UNITS + _MOST_TRIES):
        if not len(waiting):
            break
        is_kept = _has_passed(rule, lanes.at(waiting), number, ages[waiting])
        draws[waiting[is_kept]], waiting = number, waiting[~is_kept]
    return draws


def _has_passed(rule: AnyRule, lanes: Lanes, number: int, age: Floats) -> Flags:
    """Return whether no warning or inspection has taken out this numbered unit, given that it has lived so long."""
    index = np.array([number])
    lives = lives_given_survival(rule.inputs, lanes, index, age)
    removal_age = rule.planned_age(lanes, index, lives) if is_condition_based(rule.policy) else np.inf
    defect_age = first_defect_age(rule.inputs, lanes, index, lives)
    for task in rule.listed_tasks:
        if task.inspects:
            removal_age = np.minimum(removal_age, task.expected_removal_age(lanes, index, defect_age))
    for monitor in rule.monitors:
        run_on = pick(monitor.system.run_on_hours, lanes.history)
        removal_age = np.minimum(removal_age, rule.age_at_warning(monitor, lanes, index, lives) + run_on)
    return np.greater(removal_age, age)
