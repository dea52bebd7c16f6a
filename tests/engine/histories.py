"""These helpers compare two seeded fleets, history for history."""

from pytest import approx

import phmstudio
from phmstudio.model.data.plain_data import from_data


def histories_of(described, **settings):
    """Simulate the data of a seeded fleet, and return each metric's value in each history."""
    return phmstudio.simulate(from_data(described), threads=1, **settings).strategies["only"].histories


def assert_same_histories(first, second):
    for metric, values in first.items():
        assert second[metric] == approx(values, rel=1e-9, abs=1e-9, nan_ok=True), metric
