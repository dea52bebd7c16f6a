"""Sweeps, optima, break-even points and sensitivities that can be worked by hand."""

from functools import reduce
from itertools import product

import pytest
from pytest import approx

import phmstudio
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.questions.studies import BreakEven, Optimize, Range, Sensitivity, Steps, Sweep
from phmstudio.present.studies.any_study import present
from phmstudio.studies.running import run_study
from tests.builders import YEAR, dist, interval, inventory, part, precursor, project

FEW = {"samples": 3}
INTERVAL = "strategies.other.policies.part.interval_hours"
ANNUAL = "strategies.other.policies.part.investment.annual"
DEAR = {"unscheduled": {"replace_hours": 1, "downtime_cost_per_hour": 1000}, "scheduled": {}}


def test_each_point_of_a_sweep_is_what_a_run_gives():
    path = "components.b.failure_modes.0.time_to_failure.width"
    parts = part(dist("weibull", 2, 900), **DEAR), part(dist("triangular", 600, 700, 1000), id="b", **DEAR)
    base = project(*parts, policy=precursor(50, investment={"annual": 9}), simulation={"samples": 50})
    found = run_study(base, Sweep(vary=Steps(path=path, low=400, high=800, points=2)))
    wider = project(
        parts[0],
        parts[1] | part(dist("triangular", 500, 700, 1300), id="b"),
        policy=precursor(50, investment={"annual": 9}),
    )
    for point, same in zip(found.points, (base, wider), strict=True):
        for key, strategy in phmstudio.simulate(same, samples=50).strategies.items():
            for metric, figure in point[key].items():
                expected = getattr(strategy, metric)
                assert getattr(figure, "mean", figure) == approx(getattr(expected, "mean", expected)), metric


def test_a_sweep_of_two_inputs_finds_and_applies_its_best_point():
    base = project(policy=interval(500), hours=3400, simulation=FEW)
    second = Steps(path="components.part.unit_cost", low=0, high=0, values=(7, 1))
    found = run_study(base, Sweep(vary=Steps(path=INTERVAL, low=400, high=800, points=2), second=second))
    assert found.means("other", "life_cycle_cost") == approx([9, 63, 5, 35])
    assert found.applied_to(base).components[0].unit_cost == 1


def test_the_optimiser_finds_a_narrow_step_beside_a_cliff():
    # Nine removals fit if the interval is at least 990 h, and at 1,000 h the unit fails.
    base = project(part(**DEAR), policy=interval(300), hours=9900, simulation=FEW)
    found = run_study(base, Optimize(strategy="other", vary=(Range(path=INTERVAL, low=100, high=5000),)))
    optimum = found.optima["other"]
    assert 990 <= optimum.tuned[0].value < 1000
    assert (optimum.confirmed, optimum.run_to_failure_is_best, optimum.tuned[0].on_bound) == (True, False, False)
    assert phmstudio.simulate(found.applied_to(base)).strategies["other"].life_cycle_cost.mean == approx(1000)


def test_the_optimiser_says_when_the_optimum_is_on_a_bound():
    base = project(part(**DEAR), policy=interval(300), hours=100 * YEAR, simulation=FEW)
    found = run_study(base, Optimize(strategy="other", vary=(Range(path=INTERVAL, low=700, high=800),)))
    assert "on a bound" in " ".join(present(found).details)


def test_every_strategy_and_every_component_is_tuned():
    base = project(part(**DEAR), part(2000, id="b", **DEAR), policy=interval(300), hours=9900, simulation=FEW)
    policies = run_study(base, Optimize()).applied_to(base).strategies[1].policies
    assert 990 <= policies["part"].interval_hours < 1000
    assert 1980 <= policies["b"].interval_hours < 2000


def test_spares_are_the_cheapest_that_meet_the_floor():
    # Waiting is free, so only the floor makes it worth buying the three units before they are needed.
    base = project(part(spares=inventory(1, 0, 2, 365)), hours=3500, simulation=FEW)
    free, held = (
        run_study(base, Optimize(strategy="base", spares=True, availability_floor=floor)) for floor in (None, 0.99)
    )
    assert (free.figures["base"]["spares_bought"].mean, held.figures["base"]["spares_bought"].mean) == (1, 3)
    frontier = [trial for _, trial in held.optima["base"].frontier()]
    assert (frontier[0].availability, frontier[-1].availability, frontier[-1].cost) == (approx(1 / 3.5), 1, 400)
    applied = held.applied_to(base)
    assert (applied.components[0].spares.initial, applied.strategies[0].spares) == (3, {})


def test_a_floor_that_cannot_be_met_is_reported():
    base = project(part(unscheduled={"replace_hours": 100}), policy=interval(300), simulation=FEW)
    assert "No setting tried meets" in present(run_study(base, Optimize(availability_floor=0.99))).answer


@pytest.mark.parametrize(("target", "annual"), [(0, 500), (3, 125)])
def test_break_even(target, annual):
    # PHM avoids one failure, worth 1,000, and is paid for in each of two years.
    base = project(part(1.5 * YEAR, **DEAR), hours=2 * YEAR, policy=precursor(9), simulation=FEW)
    found = run_study(base, BreakEven(strategy="other", target_roi=target, vary=Range(path=ANNUAL, low=0, high=7000)))
    assert (found.crossings[0].value, found.crossings[0].is_most) == (approx(annual, rel=1e-5), True)
    assert value_at(found.applied_to(base), tuple(ANNUAL.split("."))) == approx(annual, rel=1e-5)


def test_a_range_with_no_break_even_says_so():
    base = project(part(1.5 * YEAR, **DEAR), hours=2 * YEAR, policy=precursor(9), simulation=FEW)
    found = run_study(base, BreakEven(strategy="other", vary=Range(path=ANNUAL, low=600, high=700)))
    assert (found.applied_to(base), "falls short" in present(found).answer) == (None, True)


def test_the_tornado_ranks_inputs_by_their_swing():
    base = project(part(1.5 * YEAR, unit_cost=dist("empirical", [100]), **DEAR), hours=2 * YEAR, simulation=FEW)
    found = run_study(base, Sensitivity(strategy="base", metric="life_cycle_cost", change=0.1))
    swings = {swing.variable.path[-1]: swing.means("life_cycle_cost") for swing in found.ranked("life_cycle_cost")}
    assert swings["downtime_cost_per_hour"] == approx([1100, 1300])
    assert swings["unit_cost"] == approx([1180, 1220])
    assert list(swings).index("downtime_cost_per_hour") < list(swings).index("unit_cost")
    assert "time_to_failure" not in swings


def test_stocks_are_shared_out_as_well_as_by_trying_every_combination():
    parts = [
        part(
            dist("exponential", life),
            id=name,
            unit_cost=price,
            spares={"kind": "repairable", "initial": 1, "turnaround_days": 60},
        )
        for name, life, price in (("dear", 4000, 90_000), ("cheap", 2000, 900), ("middling", 6000, 9000))
    ]
    built = project(*parts, hours=3 * 8760, fleet={"crews": 3}, simulation={"samples": 30})
    built = with_value(built, ("operations", "assets"), 4)
    places = [("components", one["id"], "spares", "initial") for one in parts]

    def figures(counts):
        changed = reduce(lambda so_far, pair: with_value(so_far, *pair), zip(places, counts, strict=True), built)
        found = phmstudio.simulate(changed, threads=1).strategies["base"]
        return found.availability.mean < 0.9, found.life_cycle_cost.mean

    _, least = min(map(figures, product(range(4), range(3, 9), range(1, 5))))
    crews = Range(path="fleet.crews", low=1, high=4)
    found = run_study(built, Optimize(strategy="base", spares=True, availability_floor=0.9, vary=(crews,)))
    assert found.figures["base"]["availability"].mean >= 0.9
    assert found.figures["base"]["life_cycle_cost"].mean <= least * 1.01
    assert found.optima["base"].tuned[0].value == 1  # work takes no time, so more crews would do nothing
