"""What the forecast says of a fleet that is already in service."""

import phmstudio
from phmstudio.engine.forecast.periods import forecast
from phmstudio.present.forecast import answer


def test_next_year_is_not_said_to_be_for_assets_that_join_later():
    subject = phmstudio.load("example:retrofit", overrides={"simulation.samples": 5})
    assert answer(forecast(subject, "today", "year", None))[0].endswith("for the 30 assets then in service.")
