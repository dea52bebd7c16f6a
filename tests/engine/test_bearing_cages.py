"""This test compares a fleet in service with the published forecast for the bearing cage data."""

import csv

import numpy as np
import pytest

from phmstudio.validation.in_service import run_from_ages
from tests import reference_data
from tests.builders import dist


@reference_data.needed
def test_the_bearing_cages_in_service():
    with reference_data.life("BearingCage").open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["Censoring Indicator"] == "Censored"]
    ages = [float(row["Hours"]) for row in rows for _ in range(int(row["Count"]))]
    life = dist("weibull", *reference_data.LIVES["BearingCage"][:2])
    failures = run_from_ages(life, ages, 300, samples=1000).histories["unscheduled_events"] * len(ages)
    assert len(ages) == 1697
    assert failures.mean() == pytest.approx(5.058, abs=4 * np.sqrt(5.058 / 1000))
    assert np.mean(failures < 9.5) == pytest.approx(0.966, abs=4 * np.sqrt(0.966 * 0.034 / 1000))
