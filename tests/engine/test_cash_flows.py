"""The payback, internal rate of return and benefit-cost ratio of known cash flows are right."""

import numpy as np
import pytest
from pytest import approx

import phmstudio
from phmstudio.engine.results import cash_flows
from phmstudio.model.data.plain_data import from_data
from tests.builders import (
    YEAR,
    data,
    part,
    precursor,
)

WORK = {
    "unscheduled": {"replace_hours": 0.01, "downtime_cost_per_hour": 100_000},
    "scheduled": {"replace_hours": 0.01, "downtime_cost_per_hour": 10_000},
}


def simulate(*components, assets, samples=4000, years=4, threads=1, **more):
    plain = data(*components, hours=years * YEAR, **more)
    plain["operations"]["assets"] = assets
    return phmstudio.simulate(from_data(plain), samples=samples, threads=threads)


def test_the_textbook_cash_flows():
    years = np.arange(11.0)
    costs = np.array([0, 10, 20, 30, 30, 20, 10, 5, 5, 5, 5]) / 1.07**years
    savings = np.cumsum(np.array([0, 0, 0, 5, 10, 30, 40, 40, 40, 40, 25]) / 1.07**years - costs)
    assert savings[-1] == approx(36.011, abs=5e-4)
    assert cash_flows.benefit_cost_ratio(savings[-1], costs.sum()) == approx(1.3385, abs=5e-5)
    assert cash_flows.internal_rate(savings, years, 0.07) == approx(0.17551, abs=5e-6)
    assert cash_flows.discounted_payback(savings, years) == approx(7.666, abs=5e-4)


@pytest.mark.parametrize(
    ("flows", "rate", "payback"),
    [
        ([0, 0], None, None),
        ([0, 5], None, 0),
        ([-5, -5], None, None),
        ([-100, 50], -0.5, None),
        ([-100, 100], 0, 1),
        ([-100, 230, -132], None, None),  # nil at both 10% and 20%, and a loss at 0%
        ([-1, 6, -11, 6], None, 3),  # nil at 0%, 100% and 200%
    ],
)
def test_awkward_cash_flows(flows, rate, payback):
    savings, years = np.cumsum(flows, dtype=float), np.arange(float(len(flows)))
    assert cash_flows.internal_rate(savings, years, 0) == approx(rate, abs=1e-9)
    assert cash_flows.discounted_payback(savings, years) == approx(payback)


def test_a_project_with_known_cash_flows():
    """2,000 now avoids 900 just before each year's end."""
    policy = precursor(0.001, investment={"per_socket": 2000})
    result = simulate(part(YEAR - 0.1, **WORK), assets=10, samples=2, policy=policy, economics={"discount_rate": 0.1})
    programme = result.to_json()["strategies"]["other"]["programme"]
    assert programme["savings"]["mean"] == approx(10 * (900 * 3.169865 - 2000), rel=1e-4)
    assert programme["benefit_cost_ratio"] == approx(900 * 3.169865 / 2000, rel=1e-4)
    assert programme["internal_rate_of_return"] == approx(0.28494, abs=1e-4)
    assert programme["payback_years"] == approx(2 + (2000 - 1561.98) / 676.18, abs=1e-3)
