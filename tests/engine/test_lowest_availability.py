"""The lowest availability that a contract would find matches a direct calculation from one history's outages."""

from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from phmstudio.engine.common.workers import no_progress
from phmstudio.engine.one_history.journal import journal
from phmstudio.engine.one_history.states import asset_states
from phmstudio.engine.running.measure import LOWEST_AVAILABILITY, measure
from tests.builders import YEAR, dist, inventory, part, project

LIFE_HOURS, HISTORIES = 3.6 * YEAR, 4
PARTS = (
    part(dist("weibull", 2, 1500), unscheduled={"replace_hours": 30}, spares=inventory(1, 0, 1, 70)),
    part(dist("exponential", 900), id="b", quantity=2, unscheduled={"replace_hours": dist("uniform", 5, 90)}),
)
SORTIES = {"kind": "sorties", "tasking_hours": [6, 14], "flight_hours": 5}


def spans_judged(period_hours, each_period):
    edges = [*np.arange(0, LIFE_HOURS - 1, period_hours), LIFE_HOURS]
    return [(start if each_period else 0, end) for start, end in pairwise(edges)]


def share_down(outages, start, end):
    return sum(max(min(until, end) - max(since, start), 0) for since, until in outages) / (end - start)


def lowest(base, period_hours, each_period):
    return measure(base, np.arange(HISTORIES), no_progress, contract_hours=period_hours, each_period=each_period)[
        LOWEST_AVAILABILITY
    ]


@pytest.mark.parametrize("each_period", [False, True])
@pytest.mark.parametrize("period_hours", [YEAR, 0.3 * YEAR])
def test_of_independent_sockets(period_hours, each_period):
    base = project(*PARTS, hours=LIFE_HOURS)
    for history, found in enumerate(lowest(base, period_hours, each_period)):
        sockets = {}
        for entry in journal(base, "base", history):
            if entry.work_hours is not None:
                since = entry.years * YEAR
                outage = (since, since + entry.wait_hours + entry.work_hours)
                sockets.setdefault((entry.component, entry.socket), []).append(outage)
        judged = [
            np.prod([1 - share_down(outages, *span) for outages in sockets.values()])
            for span in spans_judged(period_hours, each_period)
        ]
        assert found == approx(min(judged), abs=1e-9)
        assert 0 < found < 0.95


@pytest.mark.parametrize("each_period", [False, True])
@pytest.mark.parametrize("period_hours", [YEAR, 0.3 * YEAR])
@pytest.mark.parametrize("fleet", [{}, {"crews": 1}, {"schedule": SORTIES}])
def test_of_a_fleet(fleet, period_hours, each_period):
    operations = {"life_years": LIFE_HOURS / YEAR, "operating_hours_per_year": YEAR, "assets": 3}
    base = project(*PARTS, operations=operations, fleet=fleet)
    for history, found in enumerate(lowest(base, period_hours, each_period)):
        states = asset_states(base, "base", history)
        outages = list(zip(states.start_hours[states.is_down], states.end_hours[states.is_down], strict=True))
        judged = [1 - share_down(outages, *span) / 3 for span in spans_judged(period_hours, each_period)]
        assert found == approx(min(judged), abs=1e-9)
        assert 0 < found < 0.97
