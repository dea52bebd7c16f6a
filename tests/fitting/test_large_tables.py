import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from phmstudio.fitting.fits import fit_all
from phmstudio.fitting.life_data import LifeData
from phmstudio.fitting.likelihood import WEIBULL, Likelihood, find_peak


def test_a_long_table_is_fitted_on_all_of_its_rows():
    ages = np.sort(1000 * np.random.default_rng(1).weibull(2, 12_000))
    shape = brentq(lambda b: np.average(np.log(ages), weights=ages**b) - 1 / b - np.log(ages).mean(), 1, 3)
    peak = find_peak(Likelihood(LifeData(ages, ages, np.ones(len(ages)), np.zeros(len(ages))), WEIBULL))
    assert np.exp(peak.point) == approx([np.mean(ages**shape) ** (1 / shape), 1 / shape], rel=1e-8)


def test_a_fit_reports_progress_and_stops_when_that_raises():
    ages, shares = np.array([5.0, 6, 7, 8, 12]), []
    data = LifeData(ages, ages, np.ones(5), np.zeros(5))
    fit_all(data, None, 0.95, shares.append)
    assert len(set(shares)) > 3 and shares == sorted(shares) and 0 <= shares[0] <= shares[-1] <= 1

    def cancel(share):
        if share > shares[0]:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fit_all(data, None, 0.95, cancel)
