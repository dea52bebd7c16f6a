"""Holds the fleet engine to the plain reference, history for history."""

import math

import numpy as np
import pytest
from hypothesis import settings

from phmstudio.engine.one_history.states import asset_states
from phmstudio.engine.running.run import simulate
from tests.engine.fleet_reference.fleet import Fleet
from tests.engine.fleet_reference.metrics import metrics
from tests.seeded_fleets import busy_fleet, fleet_in_service, supported_fleet, unhindered_fleet

# The thorough profile tries many more. Seeds that are named have each found a fault that the first ones do not.
MANY = settings().max_examples
_AGAINST_BASELINE = {"savings", "roi"}
_SITE_HOURS = {
    "downtime_hours": "down at",
    "spares_wait_hours": "waiting_for_spares",
    "crew_wait_hours": "waiting_for_crews",
}


def _same(first, second):
    return math.isclose(first, second, rel_tol=1e-8, abs_tol=1e-6) or (math.isnan(first) and math.isnan(second))


def _metric_pairs(result, fleet, history):
    expected = metrics(fleet)
    for metric in sorted((result.histories.keys() | expected.keys()) - _AGAINST_BASELINE):
        yield f"history {history}: {metric}", result.histories[metric][history], expected[metric]


def _site_pairs(result, fleets):
    for site, figures in result.sites.items():
        shares = [one.accounts.hours["down at", site] / one.accounts.hours["in service at", site] for one in fleets]
        yield f"{site}: availability", figures["availability"].mean, 1 - np.mean(shares)
        assets = sum(group.assets for group in fleets[0].project.operations.groups if group.site == site)
        for metric, name in _SITE_HOURS.items():
            hours = np.mean([one.accounts.hours[name, site] for one in fleets])
            yield f"{site}: {metric}", figures[metric].mean, hours / assets


def _timeline_pairs(fleet):
    states = asset_states(fleet.project, fleet.strategy.id, 0)
    out, lengths = states.units_out, states.end_hours - states.start_hours
    yield "timeline: down", lengths[states.is_down].sum(), fleet.accounts.downtime.total()
    yield "timeline: a unit out", (out.end_hours - out.start_hours).sum(), fleet.accounts.hours["up with a unit out"]


def _breakdown_pairs(data, fleets):
    """A breakdown is given only as a mean and its error, but of two histories those tell both values."""
    for key, table in (("cost_by_cause", "cost"), ("downtime_hours_by_cause", "downtime")):
        tables = [getattr(fleet.accounts, table) for fleet in fleets]
        for component, part in data["components"].items():
            for cause, found in part[key].items():
                values = [_entry(one, component, cause) / fleets[0].project.operations.assets for one in tables]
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


def disagreements(project):
    """A line for each figure in which the engine and the reference differ. The project needs two samples or more."""
    result, lines = simulate(project, threads=1), []
    data = result.to_json()["strategies"]
    for strategy in project.strategies:
        fleets = [Fleet(project, strategy, history).run() for history in range(result.samples)]
        own = result.strategies[strategy.id]
        pairs = [pair for history, fleet in enumerate(fleets) for pair in _metric_pairs(own, fleet, history)]
        pairs += _timeline_pairs(fleets[0])
        lines += [
            f"{strategy.id}: {line}"
            for line in _differences([*pairs, *_site_pairs(own, fleets), *_breakdown_pairs(data[strategy.id], fleets)])
        ]
    return lines


@pytest.mark.parametrize("seed", [*range(2 * MANY), 1038])
def test_the_engine_agrees_with_the_reference(seed):
    assert disagreements(busy_fleet(seed)) == []


@pytest.mark.parametrize("seed", [*range(MANY), 103, 3125, 6360])
def test_it_agrees_on_a_fleet_in_service(seed):
    assert disagreements(fleet_in_service(seed)) == []


@pytest.mark.parametrize("seed", [*range(MANY), 1013, 1020, 1026, 1036, 2112, 3046, 20094])
def test_it_agrees_with_inspections_repairs_and_a_support_system(seed):
    assert disagreements(supported_fleet(seed)) == []


@pytest.mark.parametrize("seed", range(MANY))
def test_it_agrees_where_the_engine_takes_its_short_cut(seed):
    assert disagreements(unhindered_fleet(seed)) == []
