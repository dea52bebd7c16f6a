"""This module draws the ages that are found in the long run, where repairs leave a unit older than new.

Each life then depends on the repair before it, and there is no formula. So many sockets are followed through many
repairs, and a unit is found in each of their stays with a chance in proportion to the stay's length.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from phmstudio.engine.common.arrays import Floats, Integers
from phmstudio.engine.policies.removals import AnyRule, draw_removals
from phmstudio.engine.sampling.draws import history_keys, socket_keys, uniforms
from phmstudio.engine.sampling.inputs import Lanes, Work

_SHARED_SOCKETS, _SOCKETS_FOR_EACH_HISTORY = 8192, 16
_STAYS_KEPT, _FEWEST_SKIPPED, _MOST_SKIPPED = 32, 16, 400
_HISTORIES_AT_ONCE, _SHARED_AGES = 256, 16_384


class _Stays(NamedTuple):
    """Each table has a row for each history, or one for all, and lays its stays end to end."""

    starting_age: Floats
    ends_hours: Floats


def _share_forgotten(work: Work) -> float:
    """Return roughly the share of its past that a unit loses in one event."""
    restored = 0.0 if work.keeps_earlier_age else 1 - work.age_kept
    return work.replace_fraction + (1 - work.replace_fraction) * restored


def _works(rule: AnyRule) -> Sequence[Work]:
    inputs = rule.inputs
    return (inputs.unscheduled, inputs.scheduled) if rule.removes_early else (inputs.unscheduled,)


def ages_settle(rule: AnyRule) -> bool:
    """Return whether ages have a long run. They do not if every unit is only ever patched up."""
    return any(_share_forgotten(work) > 0 for work in _works(rule))


def _stays(rule: AnyRule, history: Integers, keys: Integers, sockets: int) -> _Stays:
    """Follow so many sockets in each history, given by its position in the batch and the number for its keys."""
    owner, seed = f"{rule.inputs.plan.component.id} repairs", rule.inputs.project.simulation.seed
    by_socket = socket_keys(history_keys(seed, owner, keys)[:, None], np.arange(sockets)).ravel()
    lanes = Lanes(np.arange(len(by_socket)), np.repeat(history, sockets), by_socket)
    slowest = min(_share_forgotten(work) or 1 / 8 for work in _works(rule))
    skipped = min(max(math.ceil(6 / slowest), _FEWEST_SKIPPED), _MOST_SKIPPED)
    units = draw_removals(rule, lanes, np.arange(skipped + _STAYS_KEPT)[:, None])
    ages, running = (one[skipped:].T.reshape(len(history), -1) for one in (units.age_hours, units.running_hours))
    return _Stays(ages - running, np.cumsum(running, axis=1))


@dataclass(frozen=True)
class _Keyed:
    """This lets a rule be looked up by the inputs that its stays depend on."""

    inputs: str
    rule: AnyRule = field(compare=False)


@lru_cache(maxsize=256)
def _shared_ages(keyed: _Keyed) -> tuple[Floats, Floats]:
    """Return equally likely ages, each with the age that the last repair left."""
    stays = _stays(keyed.rule, np.zeros(1, np.int64), np.zeros(1, np.int64), _SHARED_SOCKETS)
    ages, repaired = _found_in(stays, 0, (np.arange(_SHARED_AGES * 8) + 0.5) / (_SHARED_AGES * 8))
    chosen = np.argsort(ages)[4::8]
    return ages[chosen], repaired[chosen]


def _found_in(stays: _Stays, row: int, chance: Floats) -> tuple[Floats, Floats]:
    ends = stays.ends_hours[row]
    stay = np.minimum(np.searchsorted(ends, chance * ends[-1]), len(ends) - 1)
    began = np.where(stay > 0, ends[stay - 1], 0.0)
    repaired = stays.starting_age[row, stay]
    return repaired + (chance * ends[-1] - began), repaired


def long_run_kept_ages(rule: AnyRule, lanes: Lanes) -> tuple[Floats, Floats]:
    """Return each unit's age in the long run, and the age that its last repair left."""
    inputs, chance = rule.inputs, uniforms(lanes.keys, "starting age", 0)
    project = inputs.project
    described = repr((inputs.plan, project.operations, project.fleet, project.simulation.seed))
    if not inputs.drawn and "array(" not in described:  # a study may have put an array in a number's place
        chosen, (ages, repaired) = (chance * _SHARED_AGES).astype(np.int64), _shared_ages(_Keyed(described, rule))
        return ages[chosen], repaired[chosen]
    ages, repaired = np.zeros(len(lanes)), np.zeros(len(lanes))
    order = np.argsort(lanes.history, kind="stable")
    histories, firsts = np.unique(lanes.history[order], return_index=True)
    lanes_of = np.split(order, firsts[1:])
    for first in range(0, len(histories), _HISTORIES_AT_ONCE):
        some = histories[first : first + _HISTORIES_AT_ONCE]
        stays = _stays(rule, some, inputs.histories[some], _SOCKETS_FOR_EACH_HISTORY)
        for row, own in enumerate(lanes_of[first : first + len(some)]):
            ages[own], repaired[own] = _found_in(stays, row, chance[own])
    return ages, repaired
