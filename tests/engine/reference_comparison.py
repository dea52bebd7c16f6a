"""This module compares the fleet engine's figures with the fleet reference's."""

import math
from unittest.mock import patch

import numpy as np

from phmstudio.engine.fleet import warm_up_length
from phmstudio.engine.one_history.states import asset_states
from phmstudio.engine.running.run import simulate
from tests.engine.fleet_reference.accounts import SHARED
from tests.engine.fleet_reference.fleet import Fleet
from tests.engine.fleet_reference.metrics import metrics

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
        yield f"{site}: cost", figures["life_cycle_cost"].mean, _mean_cost(fleets, site) / assets
    if result.sites:
        yield "shared cost", result.shared_cost.mean, _mean_cost(fleets, SHARED) / fleets[0].project.operations.assets


def _mean_cost(fleets, site):
    return np.mean([one.accounts.cost_by_site[site] for one in fleets])


def _consequence_pairs(result, fleets):
    modes = (mode for component in fleets[0].project.components for mode in component.failure_modes)
    for name in {mode.consequence.name for mode in modes if mode.consequence}:
        counts = [one.accounts.counts["consequence", name] for one in fleets]
        yield f"consequence {name}", result.programme.consequences[name].mean, np.mean(counts)


def _timeline_pairs(fleet):
    states = asset_states(fleet.project, fleet.strategy.id, 0)
    out, lengths = states.units_out, states.end_hours - states.start_hours
    yield "timeline: down", lengths[states.is_down].sum(), fleet.accounts.downtime.total()
    yield "timeline: a unit out", (out.end_hours - out.start_hours).sum(), fleet.accounts.hours["up with a unit out"]


def _breakdown_pairs(data, fleets):
    """Yield the mean and the error of each cause. With two histories, those settle both values."""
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


def short_warm_up():
    """Return a patch that cuts any warm-up to a fortnight. Its rules are the same, and most seeded lives are days."""
    return patch.object(warm_up_length, "_WEEKS", (2,))


@short_warm_up()
def disagreements(project):
    """Return a line for each figure in which engine and reference differ. The project needs two samples or more."""
    result, lines = simulate(project, threads=1), []
    data = result.to_json()["strategies"]
    for strategy in project.strategies:
        fleets = [Fleet(project, strategy, history).run() for history in range(result.samples)]
        own = result.strategies[strategy.id]
        pairs = [pair for history, fleet in enumerate(fleets) for pair in _metric_pairs(own, fleet, history)]
        pairs += [*_timeline_pairs(fleets[0]), *_consequence_pairs(own, fleets)]
        lines += [
            f"{strategy.id}: {line}"
            for line in _differences([*pairs, *_site_pairs(own, fleets), *_breakdown_pairs(data[strategy.id], fleets)])
        ]
    return lines
