"""How old the unit in each socket is as its asset joins. It is the same under every strategy."""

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
from phmstudio.model.policies import FixedInterval, Monitor, PeriodicInspection, PreventiveCycle
from phmstudio.model.project import Component
from phmstudio.model.service import ListedAges

_MOST_TRIES = 200
_TRIAL_UNITS = 1 << 40  # no real unit has such a number, so trials share no draws with them


def starts_new(inputs: Inputs) -> bool:
    operations = inputs.project.operations
    sources = (age_source(operations, inputs.plan.component, group) for group in operations.all_groups())
    return inputs.plan.is_whole_asset or all(source is None for source in sources)


def socket_lanes(inputs: Inputs, sockets: range) -> Lanes:
    """Of independent sockets, with their ages."""
    lanes = inputs.lanes(sockets)
    if starts_new(inputs):
        return lanes
    return with_starting_ages(inputs, lanes, inputs.any_asset()[lanes.history], np.repeat(sockets, inputs.size))


def with_starting_ages(inputs: Inputs, lanes: Lanes, asset: Integers, socket: Integers) -> Lanes:
    """`asset` and `socket` say which of each the lanes are."""
    operations, component = inputs.project.operations, inputs.plan.component
    ages, first = np.zeros(len(lanes)), 0
    for group in operations.all_groups():
        source, members, first = age_source(operations, component, group), first, first + group.assets
        if source is None:
            continue
        some = np.flatnonzero((asset >= members) & (asset < first))
        if isinstance(source, ListedAges):
            ages[some] = np.take(source.each, asset[some] * component.quantity + socket[some])
        elif isinstance(source, str):
            ages[some] = _in_the_long_run(inputs, lanes.at(some))
        else:
            purpose = f"{group.id if component.id in group.starting_age_hours else ''} starting age"
            distribution = inputs.settled(source, specs(Component)["starting_age_hours"], purpose)
            ages[some] = lanes.at(some).draw(distribution, "starting age", 0)
    return replace(lanes, starting_age=ages) if ages.any() else lanes


def _in_the_long_run(inputs: Inputs, lanes: Lanes) -> Floats:
    """The density of an age is in proportion to the chance that a unit stays in so long under the baseline's policy.

    That is worked out for failures and for an age limit. A monitor thins it further, so there an age is kept only if a
    trial unit that had survived to it would still be in.
    """
    plan = Plan.of(inputs.plan.component, inputs.project.incumbent)
    rule = rule_for(Inputs(inputs.project, plan, inputs.histories, inputs.calendar))
    limit: Numbers = np.inf
    if isinstance(plan.policy, FixedInterval | PreventiveCycle):
        by_history = inputs.lanes(range(1))
        limit = rule.planned_age(by_history, np.zeros(1, np.int64), [])
    ages, waiting, table = np.zeros(len(lanes)), np.arange(len(lanes)), LongRunAges(inputs.lives, limit)
    for attempt in range(_MOST_TRIES):
        some = lanes.at(waiting)
        tried = table.quantile(some.history, uniforms(some.keys, "starting age", attempt))
        if not isinstance(plan.policy, Monitor | PeriodicInspection):
            return tried
        is_kept = _is_still_in(rule, some, np.array([_TRIAL_UNITS + attempt]), tried)
        ages[waiting[is_kept]], waiting = tried[is_kept], waiting[~is_kept]
        if not len(waiting):
            break
    return ages  # any that are left belong to a policy that removes units almost at once


def _is_still_in(rule: AnyRule, lanes: Lanes, index: Integers, age: Floats) -> Flags:
    planned_age = rule.planned_age(lanes, index, lives_given_survival(rule.inputs, lanes, index, age))
    per_hour = (rule.monitor_failures_per_1000_hours + rule.false_removals_per_1000_hours) / 1000
    is_in: Flags = (planned_age > age) & (uniforms(lanes.keys, "monitor life", index) < np.exp(-per_hour * age))
    return is_in
