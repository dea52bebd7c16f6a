import json

import pytest

from phmstudio import load, simulate
from phmstudio.model.questions.studies import Optimize
from phmstudio.present.studies.any_study import present
from phmstudio.studies.optimizing import pacing
from phmstudio.studies.running import run_study
from tests.studies.many_parts import many_parts


@pytest.fixture(autouse=True)
def offer_at_every_chance(monkeypatch):
    monkeypatch.setattr(pacing, "QUIET_SECONDS", 0)
    monkeypatch.setattr(pacing, "SEARCH_FOR_EACH_OFFER", 0)


@pytest.mark.parametrize(("start", "threads"), [("new", 1), ("in_service", 2)])
def test_each_offer_of_the_optimiser_is_true_and_watching_changes_nothing(start, threads):
    settings = {"simulation.samples": 20, "operations.start": start, "baseline": "fixed"}
    settings["strategies.fixed.policies.display.interval_hours"] = 2000
    project, offers = load("example:display", overrides=settings), []
    found = run_study(project, Optimize(strategy="fixed"), threads, preview=offers.append)
    assert found.to_json() == run_study(project, Optimize(strategy="fixed"), threads).to_json()
    assert len(offers) > 1
    for offer in (offers[0], offers[-1]):
        assert offer.project == found.project
        assert json.loads(json.dumps(offer.to_json(), allow_nan=False))["unfinished"]
        assert all(chart().records() for chart in present(offer).charts.values())
        applied = simulate(offer.applied_to(project)).strategies[offer.cheapest]
        assert applied.life_cycle_cost.mean == pytest.approx(offer.figures[offer.cheapest]["life_cycle_cost"].mean)


def test_an_offer_says_if_the_baseline_has_not_had_its_spares_tuned():
    project, offers = many_parts(1, samples=3), []
    found = run_study(project, Optimize(strategy="phm", spares=True), preview=offers.append)
    assert "not been tuned yet" in present(offers[-1]).summary
    assert "not been tuned yet" not in present(found).summary
