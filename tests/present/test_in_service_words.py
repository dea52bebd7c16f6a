"""What the verdict and the forecast say of a fleet that is already in service."""

import pytest

import phmstudio
from phmstudio.engine.forecast.periods import forecast
from phmstudio.model.data.plain_data import from_data
from phmstudio.present.forecast import answer
from phmstudio.present.verdict import AGES_AT_RANDOM, verdict
from tests.builders import YEAR, data, dist, part, precursor


@pytest.mark.parametrize(
    ("ages", "fleet", "per_asset", "is_said"),
    [
        ([0, 0, 900, 900], None, False, True),
        ([0, 900, 900, 0], None, False, False),
        ([0, 0, 900, 900], {}, False, False),
        ([0, 0, 900, 900], None, True, False),
    ],
    ids=["unlike assets", "like assets", "a fleet", "one asset"],
)
def test_the_verdict_owns_up_to_ages_dealt_at_random(ages, fleet, per_asset, is_said):
    unit = part(dist("weibull", 3, 2000), quantity=2, starting_age_hours={"each": ages})
    plain = data(unit, hours=YEAR, policy=precursor(20), simulation={"samples": 20}) | {"fleet": fleet}
    plain["operations"]["assets"] = 2
    assert (AGES_AT_RANDOM in verdict(phmstudio.simulate(from_data(plain)), per_asset)) == is_said


def test_next_year_is_not_said_to_be_for_assets_that_join_later():
    subject = phmstudio.load("example:retrofit", overrides={"simulation.samples": 5})
    assert answer(forecast(subject, "today", "year", None))[0].endswith("for the 30 assets then in service.")
