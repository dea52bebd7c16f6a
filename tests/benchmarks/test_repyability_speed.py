"""The engine is timed beside RePyability's Numba engine, once that is compiled, on one thread."""

from functools import partial
from itertools import pairwise

import numpy as np
import pytest
import surpyval
from repyability import RepairableRBD

import phmstudio
from tests.benchmarks.timing import best_seconds_in_turns
from tests.builders import dist, interval, part, project

REPAIR = surpyval.Exponential.from_params([1 / 2])
WORK = {"replace_hours": dist("exponential", 2)}
MTBFS = np.linspace(250, 1000, 20)


def time_both(built, components, hours, ours, theirs):
    """Return our result, theirs, and the microseconds for a history: ours, theirs, and theirs with its extras off."""
    names = ["in", *components, "out"]
    diagram = RepairableRBD(list(pairwise(names)), components)
    usual = partial(diagram.availability, hours, seed=1, engine="numba", n_jobs=1)
    lean = partial(usual, curve_points=20, control_variate=False, conditional=False)
    usual(mc_samples=100), lean(mc_samples=100)
    seconds, (result, _, peer) = zip(
        *best_seconds_in_turns(
            partial(phmstudio.simulate, built, samples=ours, threads=1),
            partial(usual, mc_samples=theirs),
            partial(lean, mc_samples=theirs),
        ),
        strict=True,
    )
    return next(iter(result.strategies.values())), peer, *(np.array(seconds) / (ours, theirs, theirs) * 1e6)


def report_and_require_twice_the_speed(job, events, ours, usual, lean):
    peer = (
        f"RePyability {events / usual:.1f} ({usual / ours:.1f}×), or {events / lean:.1f} when lean ({lean / ours:.1f}×)"
    )
    print(f"\n{job}: {events / ours:.1f} million events a second; {peer}")
    assert usual / ours >= 2


def test_age_replacement_runs_twice_as_fast():
    built = project(
        part(dist("weibull", 3, 25_000), unscheduled=WORK), hours=100_000, policy=interval(15_000)
    ).with_only("other")
    unit = {"reliability": surpyval.Weibull.from_params([25_000, 3]), "repairability": REPAIR}
    unit["preventive"] = {"interval": 15_000, "duration": REPAIR}
    ours, peer, *microseconds = time_both(built, {"unit": unit}, 100_000, 400_000, 100_000)
    failures = ours.unscheduled_events
    assert failures.mean == pytest.approx(peer.system_failures / 100_000, abs=4 * 5**0.5 * failures.standard_error)
    assert ours.downtime_hours.mean == pytest.approx(
        peer.system_downtime / 100_000, abs=4 * 5**0.5 * ours.downtime_hours.standard_error
    )
    report_and_require_twice_the_speed(
        "Age replacement", 2 * (failures.mean + ours.scheduled_events.mean), *microseconds
    )


def test_twenty_parts_in_series_run_twice_as_fast():
    parts = [part(dist("exponential", mtbf), id=f"p{at}", unscheduled=WORK) for at, mtbf in enumerate(MTBFS.tolist())]
    units = {
        f"p{at}": {"reliability": surpyval.Exponential.from_params([1 / mtbf]), "repairability": REPAIR}
        for at, mtbf in enumerate(MTBFS)
    }
    ours, peer, *microseconds = time_both(project(*parts, hours=16_000, fleet={}), units, 16_000, 10_000, 2000)
    # Its parts age while the asset is down, and ours do not. So each is held to its own closed form.
    margin = 4 * 5**0.5 * ours.availability.standard_error
    assert ours.availability.mean == pytest.approx(1 / (1 + np.sum(2 / MTBFS)), abs=margin)
    assert peer.system_uptime / 2000 / 16_000 == pytest.approx(np.prod(1 / (1 + 2 / MTBFS)), abs=margin)
    report_and_require_twice_the_speed("Twenty parts in series", 2 * ours.unscheduled_events.mean, *microseconds)
