import numpy as np
from pytest import approx
from scipy.optimize import brentq

from phmstudio.fitting.life_data import LifeData
from phmstudio.fitting.likelihood import WEIBULL, Likelihood, find_peak


def test_a_long_table_is_fitted_on_all_of_its_rows():
    ages = np.sort(1000 * np.random.default_rng(1).weibull(2, 12_000))
    shape = brentq(lambda b: np.average(np.log(ages), weights=ages**b) - 1 / b - np.log(ages).mean(), 1, 3)
    peak = find_peak(Likelihood(LifeData(ages, ages, np.ones(len(ages)), np.zeros(len(ages))), WEIBULL))
    assert np.exp(peak.point) == approx([np.mean(ages**shape) ** (1 / shape), 1 / shape], rel=1e-8)
