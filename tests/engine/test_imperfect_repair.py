"""A repair that keeps some of a unit's age gives the failures of Kijima's models."""

import pytest

from tests.builders import (
    assert_mean,
    both_engines,
    dist,
    part,
    run,
)


@both_engines
@pytest.mark.parametrize(
    ("kept", "of", "failures"),
    [(0, "whole_life", 5.2785), (0.5, "whole_life", 8.127), (0.5, "last_run", 14.190), (1, "whole_life", 25)],
)
def test_repairs_that_keep_some_age(fleet, kept, of, failures):
    repair = {"replace_fraction": 0, "age_kept": kept, "age_kept_of": of}
    assert_mean(
        run(
            part(dist("weibull", 2, 1000), unscheduled=repair), hours=5000, fleet=fleet, samples=4000
        ).unscheduled_events,
        failures,
    )
