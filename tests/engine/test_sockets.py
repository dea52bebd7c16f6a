"""Independent sockets give the answers that are worked by hand, and the means that theory gives."""

import math

import pytest
from pytest import approx

import phmstudio
from tests.builders import (
    YEAR,
    assert_mean,
    dist,
    interval,
    inventory,
    part,
    precursor,
    project,
    run,
)

WORK = {"replace_hours": 10, "downtime_cost_per_hour": 2}
SAMPLES = 20_000


def test_a_unit_that_runs_to_failure():
    # Failures at 1,000, 2,010 and 3,020 h.
    found = run(part(unscheduled=WORK), hours=4000)
    assert (found.unscheduled_events.mean, found.spares_bought.mean) == (3, 3)
    assert found.life_cycle_cost.mean == approx(100 + 3 * (100 + 20))
    assert found.availability.mean == approx(1 - 30 / 4000)
    assert found.failures_avoided == 0


def test_lives_are_in_operating_hours_and_work_is_in_calendar_hours():
    # At half use, failures come at 2,000 and 4,010 h, and the second is cut short by the end of life.
    found = run(part(unscheduled=WORK), hours=4014, use=YEAR / 2)
    assert found.downtime_hours.mean == approx(14)
    assert found.life_cycle_cost.mean == approx(300 + 28)


def test_no_event_starts_at_the_end_of_life():
    assert run(hours=3000).unscheduled_events.mean == 2


@pytest.mark.parametrize(
    ("policy", "scheduled", "unscheduled"),
    [
        (interval(1000), 0, 3),
        (interval(999), 3, 0),
        (precursor(0), 0, 3),
        (precursor(500), 6, 0),
        (precursor(100, error_hours=100), 0, 3),
        (precursor(100, error_hours=-400), 6, 0),
        (precursor(500, detection_probability=0), 0, 3),
        ({"kind": "life_consumption", "safety_margin_hours": 500, "tracks": "population"}, 6, 0),
    ],
)
def test_only_a_removal_strictly_before_failure_is_scheduled(policy, scheduled, unscheduled):
    found = run(hours=3400, policy=policy)
    assert (found.scheduled_events.mean, found.unscheduled_events.mean) == (scheduled, unscheduled)


def test_a_removal_age_below_zero_counts_as_zero():
    found = run(part(unscheduled=WORK), hours=100, policy=precursor(5000))
    assert (found.scheduled_events.mean, found.availability.mean) == (10, approx(0))


def test_a_monitor_does_not_see_an_unmonitored_mode():
    modes = [{"name": "Seen", "time_to_failure": 1000}, {"name": "Unseen", "time_to_failure": 700, "monitored": False}]
    assert run(part(failure_modes=modes), hours=1000, policy=precursor(200)).unscheduled_events.mean == 1
    assert run(part(failure_modes=modes), hours=1000, policy=precursor(400)).scheduled_events.mean == 1


def test_a_repair_takes_no_spare():
    found = run(part(unscheduled=WORK | {"replace_fraction": 0, "repair_hours": 5, "repair_cost": 7}), hours=1500)
    assert (found.spares_bought.mean, found.life_cycle_cost.mean) == (0, approx(100 + 7 + 10))


def test_an_empty_shelf_waits_for_its_order_and_is_grounded():
    spares = inventory(0, -1, 1, 10, grounded_after_hours=40, grounded_cost_fraction=0.25)
    found = run(part(unscheduled=WORK, spares=spares), hours=2000)
    assert (found.stock_outs.mean, found.downtime_hours.mean) == (1, approx(250))
    assert found.life_cycle_cost.mean == approx(200 + 2 * (40 + 200 * 0.25 + 10))


def test_an_inventory_orders_until_it_is_above_its_reorder_point():
    assert run(part(spares=inventory(0, 4, 2, 1)), hours=500).spares_bought.mean == 6


def test_carrying_cost_is_on_the_stock_at_the_start_of_each_year():
    # Three spares at year 0; one is used at 10,000 h, so there are three at year 1 and two at year 2.
    found = run(part(10_000, spares=inventory(3, -1, 1, 0, carrying_rate=0.1)), hours=2.1 * YEAR)
    assert found.life_cycle_cost.mean == approx(400 + 10 * (3 + 3 + 0.1 * 2))


def test_an_order_is_paid_even_after_the_end_of_life():
    spares = inventory(0, -1, 1, 0, payment_delay_days=365)
    found = run(part(YEAR / 2, spares=spares), hours=YEAR, economics={"discount_rate": 0.1})
    assert found.life_cycle_cost.mean == approx(100 + 100 / 1.1**1.5)


@pytest.mark.parametrize(("discounting", "years"), [("exact", 1.5), ("whole_years", 1)])
def test_discounting(discounting, years):
    found = run(part(1.5 * YEAR), hours=2 * YEAR, economics={"discount_rate": 0.1, "discounting": discounting})
    assert found.life_cycle_cost.mean == approx(100 + 100 / 1.1**years)


def test_investment_and_roi():
    investment = {"non_recurring": {"Design": 30, "Training": 20}, "per_socket": 10, "per_unit": 5, "annual": 11}
    component = part(1.5 * YEAR, unscheduled=WORK | {"downtime_cost_per_hour": 100}, scheduled={})
    economics = {"discount_rate": 0.1, "discounting": "whole_years"}
    found = run(component, hours=2 * YEAR, economics=economics, policy=precursor(1, investment=investment))
    invested = 50 + 10 + 5 + 5 / 1.1 + 11 / 1.1 + 11 / 1.21
    assert found.investment.mean == approx(invested)
    assert found.savings.mean == approx(1000 / 1.1 - invested)
    assert found.roi.mean == approx((1000 / 1.1 - invested) / invested)
    assert (found.probability_of_saving, found.failures_avoided) == (1, 1)


def test_roi_is_undefined_without_extra_investment():
    found = run(hours=3400, policy=interval(500))
    assert (found.roi, found.savings.mean, found.probability_of_loss) == (None, approx(-300), 1)


def test_sockets_add_their_costs_and_multiply_their_availabilities():
    found = run(part(quantity=2, unscheduled=WORK), part(id="second", unscheduled={"replace_hours": 30}), hours=1500)
    assert found.life_cycle_cost.mean == approx(2 * 220 + 200)
    assert found.availability.mean == approx((1 - 10 / 1500) ** 2 * (1 - 30 / 1500))


def test_a_strategy_may_keep_its_own_spares():
    strategies = [{"id": "a", "name": "A"}, {"id": "b", "name": "B", "spares": {"part": inventory(9, -1, 1, 0)}}]
    result = phmstudio.simulate(project(hours=1500, strategies=strategies), samples=1)
    assert [strategy.spares_bought.mean for strategy in result.strategies.values()] == [1, 9]


def test_downtime_is_shared_among_the_years_it_spans():
    found = run(part(YEAR / 2, unscheduled={"replace_hours": 2 * YEAR}), hours=4 * YEAR)
    assert found.estimates["availability"].mean == approx([0.5, 0, 0.5, 0])


def test_competing_exponential_modes_are_a_poisson_process():
    modes = [{"name": str(mean), "time_to_failure": dist("exponential", mean)} for mean in (1000, 4000)]
    found = run(part(failure_modes=modes), hours=8000, samples=SAMPLES)
    assert_mean(found.unscheduled_events, 10)
    assert found.histories["unscheduled_events"].var() == pytest.approx(10, rel=0.05)


def test_the_availability_of_exponential_lives_and_repairs():
    failure, repair, hours = 1 / 300, 1 / 100, 2000
    both = failure + repair
    expected = repair / both + failure / both**2 / hours * (1 - math.exp(-both * hours))
    component = part(dist("exponential", 300), unscheduled={"replace_hours": dist("exponential", 100)})
    assert_mean(run(component, hours=hours, samples=SAMPLES).availability, expected)


def test_the_present_value_of_a_poisson_stream_of_purchases():
    decay = math.log(1.08)
    found = run(part(dist("exponential", YEAR)), hours=10 * YEAR, economics={"discount_rate": 0.08}, samples=SAMPLES)
    assert_mean(found.life_cycle_cost, 100 + 100 * (1 - math.exp(-10 * decay)) / decay)


def test_failures_avoided_is_detection_times_the_chance_of_a_timely_warning():
    # One event in each history, so the share of scheduled events is a plain binomial mean.
    policy = precursor(50, error_hours=dist("uniform", -100, 100), detection_probability=0.8)
    assert_mean(run(hours=1500, policy=policy, samples=SAMPLES).scheduled_events, 0.8 * 0.75)


def test_a_population_forecast_is_the_mean_monitored_life():
    # The least of two lives uniform on 0–3,000 h has a mean of 1,000 h, and passes 900 h with a chance of 0.49.
    modes = [{"name": name, "time_to_failure": dist("uniform", 0, 3000)} for name in "ab"]
    policy = {"kind": "life_consumption", "safety_margin_hours": 100, "tracks": "population"}
    component = part(failure_modes=modes, unscheduled={"replace_hours": 1e6})
    assert_mean(run(component, hours=5000, policy=policy, samples=SAMPLES).scheduled_events, 0.49)


def test_one_for_one_ordering_matches_erlangs_loss_formula():
    # Nothing ages while the socket waits, so one spare and the installed unit are a loss system with two servers.
    load = 240 / 300
    component = part(dist("exponential", 300), spares=inventory(1, 0, 1, dist("exponential", 10)))
    found = run(component, hours=40 * YEAR, samples=300)
    assert found.availability.mean == pytest.approx(
        1 - load**2 / 2 / (1 + load + load**2 / 2), abs=4 * found.availability.standard_error + 240 / (40 * YEAR)
    )
