"""This module draws how old and how sound each unit is as its asset joins. That is the same under every strategy."""

from dataclasses import replace

import numpy as np

from phmstudio.engine.common.arrays import Flags, Floats, Integers, Numbers
from phmstudio.engine.policies.removals import AnyRule, rule_for
from phmstudio.engine.sampling.draws import uniforms
from phmstudio.engine.sampling.inputs import Inputs, Lanes
from phmstudio.engine.sampling.lives import lives_given_survival
from phmstudio.engine.sampling.long_run import LongRunAges
from phmstudio.engine.sampling.plans import Plan
from phmstudio.engine.sampling.service import age_source
from phmstudio.model.fields import specs
from phmstudio.model.inputs.policies import FixedInterval, PreventiveCycle, is_condition_based
from phmstudio.model.inputs.service import ListedAges
from phmstudio.model.project import Component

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
    return with_starting_ages(inputs, lanes, inputs.any_asset()[lanes.history], np.repeat(sockets, inputs.size))


def with_starting_ages(inputs: Inputs, lanes: Lanes, asset: Integers, socket: Integers) -> Lanes:
    """Return the lanes with their starting ages. `asset` and `socket` say which of each the lanes are."""
    operations, component = inputs.project.operations, inputs.plan.component
    ages, draws, first = np.zeros(len(lanes)), np.zeros(len(lanes), np.int64), 0
    for group in operations.all_groups():
        source, members, first = age_source(operations, component, group), first, first + group.assets
        if source is None:
            continue
        some = np.flatnonzero((asset >= members) & (asset < first))
        if isinstance(source, str):
            ages[some], draws[some] = _in_the_long_run(inputs, lanes.at(some))
            continue
        if isinstance(source, ListedAges):
            ages[some] = np.take(source.each, asset[some] * component.quantity + socket[some])
        else:
            purpose = f"{group.id if component.id in group.starting_age_hours else ''} starting age"
            distribution = inputs.settled(source, specs(Component)["starting_age_hours"], purpose)
            ages[some] = lanes.at(some).draw(distribution, "starting age", 0)
        draws[some] = _draws_at_stated_ages(inputs, lanes.at(some), ages[some])
    return replace(lanes, starting_age=ages, starting_draw=draws if draws.any() else None) if ages.any() else lanes


def _rule_so_far(inputs: Inputs) -> AnyRule:
    plan = Plan.of(inputs.plan.component, inputs.project.incumbent)
    return rule_for(Inputs(inputs.project, plan, inputs.histories, inputs.calendar))


def _in_the_long_run(inputs: Inputs, lanes: Lanes) -> tuple[Floats, Integers]:
    """Return each unit's age in the long run, and the number by which it draws its lives.

    The density of an age is in proportion to the chance that a unit stays in so long under the baseline's policy. That
    is worked out for failures and for an age limit. A monitor or an inspection thins it further, so there units are
    tried until one would still be in. That very unit is kept, as the others had defects that it lacks.
    """
    rule = _rule_so_far(inputs)
    limit: Numbers = np.inf
    if isinstance(rule.policy, FixedInterval | PreventiveCycle):
        limit = rule.planned_age(inputs.lanes(range(1)), np.zeros(1, np.int64), [])
    ages, draws = np.zeros(len(lanes)), np.zeros(len(lanes), np.int64)
    waiting, table = np.arange(len(lanes)), LongRunAges(inputs.lives, limit)
    per_hour = (rule.monitor_failures_per_1000_hours + rule.false_removals_per_1000_hours) / 1000
    for attempt in range(_MOST_TRIES):
        some, number = lanes.at(waiting), _TRIAL_UNITS + attempt
        tried = table.quantile(some.history, uniforms(some.keys, "starting age", attempt))
        if not is_condition_based(rule.policy):
            return tried, draws
        is_kept = _has_passed(rule, some, number, tried)
        is_kept &= uniforms(some.keys, "monitor life", number) < np.exp(-per_hour * tried)
        ages[waiting[is_kept]], draws[waiting[is_kept]] = tried[is_kept], number
        if not len(waiting := waiting[~is_kept]):
            break
    return ages, draws  # any that are left belong to a policy that removes units almost at once


def _draws_at_stated_ages(inputs: Inputs, lanes: Lanes, ages: Floats) -> Integers:
    """Return for each age the number of a unit that the baseline would have left in, or 0 if hardly any is."""
    draws, waiting = np.zeros(len(lanes), np.int64), np.flatnonzero(ages)
    if not is_condition_based(inputs.project.incumbent.policy_for(inputs.plan.component)):
        return draws
    rule = _rule_so_far(inputs)
    for number in range(_TRIAL_UNITS, _TRIAL_UNITS + _MOST_TRIES):
        if not len(waiting):
            break
        is_kept = _has_passed(rule, lanes.at(waiting), number, ages[waiting])
        draws[waiting[is_kept]], waiting = number, waiting[~is_kept]
    return draws


def _has_passed(rule: AnyRule, lanes: Lanes, number: int, age: Floats) -> Flags:
    """Return whether no warning or inspection has taken out this numbered unit, given that it has lived so long."""
    index = np.array([number])
    return np.greater(rule.planned_age(lanes, index, lives_given_survival(rule.inputs, lanes, index, age)), age)
