"""The verdict, and how numbers are written."""

import numpy as np
import pytest

import phmstudio
from phmstudio.model.fields import Unit
from phmstudio.present.formats import Quantity, floored, money, percent
from phmstudio.present.table import delimited
from phmstudio.present.verdict import held_with, verdict
from tests.builders import dist, interval, part, precursor, project


def words(project, samples=500):
    return " ".join(verdict(phmstudio.simulate(project, samples=samples)))


def test_the_verdict_names_the_cheapest_and_the_return():
    text = words(phmstudio.load("example:display"), 5000)
    assert text.startswith("Fixed interval is cheapest: $72,")
    assert "Precursor PHM saves $18," in text
    assert "ROI 3.0" in text


def test_the_verdict_says_when_a_difference_is_within_sampling_error():
    # An exponential life has no memory, so removals that cost nothing change only which lives are drawn.
    component = part(dist("exponential", 1000), scheduled={"replace_fraction": 0})
    text = words(project(component, policy=interval(500)))
    assert text.count("within sampling error") == 2
    assert "cheapest" not in text


def test_the_verdict_on_equal_strategies_and_on_one_history():
    assert "cost the same in every history" in words(project(policy={"kind": "unscheduled"}))
    assert "nothing about sampling error" in words(project(policy=interval(500)), samples=1)


def test_a_confidence_level_is_reached_by_that_share_of_histories():
    assert held_with(np.arange(1.0, 11), 0.8) == 3


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (percent(0.9999999), "99.99999%"),
        (percent(0.00002), "0.002%"),
        (percent(1), "100%"),
        (money(-72_440, "USD"), "−$72,400"),
        (money(36_364_880, "SEK"), "36.4 million SEK"),
        (Quantity("", Unit.SHARE).with_error(0.951234, 0.00021), "95.12 ± 0.02"),
        (Quantity("").with_error(123_456.7, float("nan")), "123,457"),
    ],
)
def test_numbers_for_reading(text, expected):
    assert text == expected


def test_a_name_is_never_a_formula_in_a_spreadsheet():
    assert delimited([["=1+1", "-x", -1.5]]).strip() == "'=1+1,'-x,-1.5"


def monitored(investment, distance=100):
    component = part(
        dist("weibull", 3, 2000), unscheduled={"replace_hours": 10, "downtime_cost_per_hour": 100}, scheduled={}
    )
    return project(component, policy=precursor(distance, investment={"non_recurring": investment}))


def test_a_mean_roi_that_an_uncertain_investment_lifts_is_qualified():
    assert "mean savings ÷ mean investment is" in " ".join(
        verdict(phmstudio.simulate(monitored(dist("uniform", 200, 9000))))
    )
    assert "÷" not in " ".join(verdict(phmstudio.simulate(monitored(4000))))
    assert "It has no ROI" in " ".join(verdict(phmstudio.simulate(monitored(dist("empirical", [0, 900])))))


@pytest.mark.parametrize(
    ("value", "expected"), [(0.99957, 0.999), (0.29, 0.29), (-1.231, -1.24), (12_399, 12_300), (0, 0)]
)
def test_at_least_is_never_rounded_up(value, expected):
    assert floored(value) == pytest.approx(expected, rel=1e-12)
