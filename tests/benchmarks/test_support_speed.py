"""Imperfect repair is timed beside RePyability and ReLife, and five bases beside SimPy, on one thread."""

import random
from functools import partial

import pytest
import simpy
import surpyval
from relife.lifetime_models import Weibull
from relife.sampling import sample_process
from relife.stochastic_processes import Kijima2Process
from repyability import RepairableRBD

import phmstudio
from phmstudio.model.data.plain_data import from_data
from phmstudio.validation.support import five_bases
from tests.benchmarks.timing import best_seconds_in_turns
from tests.builders import YEAR, dist, part, project

KIJIMA_FAILURES = 8.127
RELIFE_HISTORIES = (100, 300, 1000)  # its time for each grows with their number, so it gets its best


def test_kijima_repair_is_five_times_as_fast_as_the_faster_peer():
    built = project(part(dist("weibull", 2, 1000), unscheduled={"replace_fraction": 0, "age_kept": 0.5}), hours=5000)
    unit = {
        "reliability": surpyval.Weibull.from_params([1000, 2]),
        "repairability": surpyval.Exponential.from_params([1e6]),
        "repair": {"model": "kijima2", "q": 0.5},
    }
    diagram = RepairableRBD([("in", "unit"), ("unit", "out")], {"unit": unit})
    process = Kijima2Process(Weibull(2, 1 / 1000), 0.5)
    (ours, result), (repyability, peer), *relife = best_seconds_in_turns(
        partial(phmstudio.simulate, built, samples=100_000, threads=1),
        partial(diagram.availability, 5000, seed=1, n_jobs=1, mc_samples=2000, curve_points=20),
        *(partial(sample_process, process, count, (0, 5000), seed=1) for count in RELIFE_HISTORIES),
    )
    assert result.strategies["base"].unscheduled_events.mean == pytest.approx(KIJIMA_FAILURES, rel=0.005)
    assert peer.system_failures / 2000 == pytest.approx(KIJIMA_FAILURES, rel=0.03)
    assert relife[-1][1].events.sum() / RELIFE_HISTORIES[-1] == pytest.approx(KIJIMA_FAILURES, rel=0.03)
    ours, repyability = ours / 100_000, repyability / 2000
    relife = min(seconds / count for (seconds, _), count in zip(relife, RELIFE_HISTORIES, strict=True))
    print(
        f"\nKijima: {ours * 1e6:.2f} µs a history; RePyability {repyability * 1e6:.0f} µs; ReLife {relife * 1e6:.0f} µs"
    )
    assert min(repyability, relife) / ours >= 5


def simpy_backorders(years, assets=400):
    """Return the five bases' mean backorders in SimPy. Each asset is a process; no costs are found, so it does less."""
    env, rng, waited = simpy.Environment(), random.Random(1), [0.0]
    depot = simpy.Container(env, init=1)

    def arrives(shelf, after_years):
        yield env.timeout(after_years)
        yield shelf.put(1)

    def resupply(shelf):
        yield depot.get(1)
        yield from arrives(shelf, 0.01)

    def asset(shelf):
        while True:
            yield env.timeout(rng.expovariate(23.2 / assets))
            if rng.random() < 0.2:
                env.process(arrives(shelf, 0.01))
            else:
                env.process(arrives(depot, 0.02531))
                env.process(resupply(shelf))
            asked = env.now
            yield shelf.get(1)
            waited[0] += env.now - asked

    for shelf in [simpy.Container(env, init=1) for _ in range(5)]:
        for _ in range(assets):
            env.process(asset(shelf))
    env.run(years)
    return waited[0] / years


def test_five_bases_run_forty_times_as_fast_as_simpy():
    years, histories = 300, 30
    built = from_data(five_bases(1, 1, years))
    (ours, result), (theirs, backorders) = best_seconds_in_turns(
        partial(phmstudio.simulate, built, samples=histories, threads=1), partial(simpy_backorders, years)
    )
    assert result.strategies["base"].downtime_hours.mean * 2000 / (years * YEAR) == pytest.approx(0.607830, rel=0.02)
    ratio = theirs * histories / ours
    assert backorders == pytest.approx(0.607830, rel=0.06)
    print(f"\nFive bases: {ours / histories * 1000:.0f} ms a history; SimPy {theirs:.2f} s; {ratio:.0f}×")
    assert ratio >= 40
