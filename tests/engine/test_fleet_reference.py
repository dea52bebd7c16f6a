"""Holds the fleet engine to the plain reference, history for history."""

import math

import numpy as np
import pytest

import phmstudio
from tests.engine.fleet_reference.events import OtherWay
from tests.engine.fleet_reference.fleet import Fleet
from tests.engine.fleet_reference.metrics import metrics
from tests.random_projects import busy_fleet

SEEDS = range(120)
_AGAINST_BASELINE = {"savings", "roi"}
# What it changes if an hour goes to one job in work or to another, or to one that awaits a crew.
_CHARGED_CAUSES = (
    "unscheduled",
    "scheduled",
    "monitor_failures",
    "false_alarms",
    "inspections",
    "waiting_for_crews",
    "total",
)
_CHARGED_METRICS = {
    "life_cycle_cost",
    "inherent_availability",
    "achieved_availability",
    "crew_wait_hours",
    "false_alarm_downtime_hours",
}


def _same(first, second):
    return math.isclose(first, second, rel_tol=1e-8, abs_tol=1e-6) or (math.isnan(first) and math.isnan(second))


def _metric_pairs(result, fleet, history):
    expected = metrics(fleet)
    for metric in sorted((result.histories.keys() | expected.keys()) - _AGAINST_BASELINE):
        if not (fleet.accounts.charge_left_open and metric in _CHARGED_METRICS):
            yield f"history {history}: {metric}", result.histories[metric][history], expected[metric]


def _breakdown_pairs(data, fleets):
    """A breakdown is given only as a mean and its error, but of two histories those tell both values."""
    left_open = any(fleet.accounts.charge_left_open for fleet in fleets)
    for key, table in (("cost_by_cause", "cost"), ("downtime_hours_by_cause", "downtime")):
        tables = [getattr(fleet.accounts, table) for fleet in fleets]
        for component, part in data["components"].items():
            for cause, found in part[key].items():
                if left_open and cause.removesuffix("_downtime") in _CHARGED_CAUSES:
                    continue
                values = [_entry(one, component, cause) / len(fleets[0].assets) for one in tables]
                name = f"{component}: {key}: {cause}"
                yield name, found["mean"], np.mean(values)
                yield f"{name}: error", found["standard_error"], np.std(values, ddof=1) / math.sqrt(len(values))


def _entry(table, component, cause):
    return sum(amount for key, amount in table.items() if key[0] == component and cause in (key[1], "total"))


def _differences(pairs):
    return [
        f"{name} is {found}, and {expected} in the reference"
        for name, found, expected in pairs
        if not _same(found, expected)
    ]


def _hangs_on_an_open_tie(fleet, history):
    """Whether the reference itself ends otherwise if it takes such ties the other way."""
    other = Fleet(fleet.project, fleet.strategy, history).run(OtherWay(fleet.schedule.times_come_from_ages).choose)
    # The counts include outages of no time, to which rounding in the engine can give a length.
    ours, theirs = (
        {**metrics(one), **one.accounts.cost, **one.accounts.downtime, **one.accounts.counts} for one in (fleet, other)
    )
    return not all(_same(ours.get(key, 0), theirs.get(key, 0)) for key in ours | theirs)


def disagreements(project):
    """A line for each figure in which the engine and the reference differ. The project needs two samples or more."""
    result, lines = phmstudio.simulate(project, threads=1), []
    data = result.to_json()["strategies"]
    for strategy in project.strategies:
        fleets = [Fleet(project, strategy, history).run() for history in range(result.samples)]
        own = result.strategies[strategy.id]
        by_history = [_differences(_metric_pairs(own, fleet, history)) for history, fleet in enumerate(fleets)]
        of_all = _differences(_breakdown_pairs(data[strategy.id], fleets))
        for history, fleet in enumerate(fleets):
            if (by_history[history] or of_all) and _hangs_on_an_open_tie(fleet, history):
                by_history[history], of_all = [], []
        lines += [f"{strategy.id}: {line}" for found in (*by_history, of_all) for line in found]
    return lines


@pytest.mark.parametrize("seed", SEEDS)
def test_the_engine_agrees_with_the_reference(seed):
    assert disagreements(busy_fleet(seed)) == []
