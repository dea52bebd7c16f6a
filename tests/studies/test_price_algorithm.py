"""These tests cover the pricing of a logged algorithm."""

import pytest
from pytest import approx

import phmstudio
from phmstudio.engine.results.prognostic_metrics import log_metrics
from phmstudio.model.data.plain_data import from_data, to_data
from phmstudio.model.inputs.logs import LoggedRun, PredictionLog
from phmstudio.model.questions.studies import (
    PriceAlgorithm,
)
from phmstudio.present.formats import money
from phmstudio.present.studies.any_study import present
from phmstudio.studies.running import run_study
from tests.builders import data, interval, part
from tests.studies.helpers import DEAR, WORK, with_strategy


@pytest.fixture(scope="module")
def pump():
    return to_data(phmstudio.load("example:pump-log", overrides={"simulation.samples": 40}))


def worth(data):
    found = run_study(from_data(data), PriceAlgorithm(strategy=data["strategies"][1]["id"]))
    return found.logged.worth.baseline.savings.mean, " ".join(present(found).details)


def priced(errors):
    """Each run lasts 1,000 h, and is too hopeful by a fixed amount."""
    true = list(range(1000, 0, -50))
    runs = [{"name": str(at), "true": true, "predicted": [one + by for one in true]} for at, by in enumerate(errors)]
    policy = {"kind": "replay", "threshold_hours": 100, "log": {"hours_per_unit": 1, "runs": runs}}
    part = {
        "id": "p",
        "name": "P",
        "unit_cost": 1000,
        "unscheduled": {"event_cost": 50_000},
        "scheduled": {"event_cost": 0},
    }
    data = {
        "name": "Log",
        "operations": {"life_years": 20, "operating_hours_per_year": 2000},
        "components": [part | {"failure_modes": [{"name": "Wear", "time_to_failure": 1000}]}],
        "strategies": [{"id": "base", "name": "Base"}, {"id": "log", "name": "Log", "policies": {"p": policy}}],
        "simulation": {"samples": 100},
    }
    return run_study(from_data(data), PriceAlgorithm(strategy="log"))


def test_an_algorithm_is_also_priced_beside_a_free_interval_on_the_parts_that_it_watches():
    plain = to_data(phmstudio.load("example:pump-log", overrides={"simulation.samples": 100}))
    pump = plain["components"][0]["id"]
    alone = with_strategy(from_data(plain), "fixed", {pump: interval(3000)})
    costs = {key: one.life_cycle_cost.mean for key, one in phmstudio.simulate(alone).strategies.items()}
    # What the interval saves on another part takes nothing from the algorithm.
    plain["components"].append(part(**DEAR))
    found = run_study(
        with_strategy(from_data(plain), "fixed", {pump: interval(3000), "part": interval(900)}),
        PriceAlgorithm(strategy="vendor"),
    )
    logged = found.to_json()["logged"]
    rival = logged["against_best_without_phm"]
    assert rival["strategy"] == "fixed"
    assert logged["worth"]["mean"] - rival["worth"]["mean"] == approx(costs["unscheduled"] - costs["fixed"])
    answer = present(found).answer
    assert answer.startswith("Against Fixed (the best strategy without PHM),")
    assert f"algorithm is worth at most {money(rival['worth']['mean'], 'USD')}" in answer
    assert "Against the baseline, Run to failure, it is worth at most" in answer


def test_an_algorithm_is_also_worth_the_investment_that_it_replaces(pump):
    base, vendor = pump["strategies"]
    incumbent = {pump["components"][0]["id"]: {"kind": "unscheduled", "investment": {"non_recurring": 500_000}}}
    more, _ = worth(pump | {"strategies": [base | {"policies": incumbent}, vendor]})
    assert more == approx(worth(pump)[0] + 500_000)


def test_an_algorithm_gets_no_credit_for_other_components(pump):
    base, vendor = pump["strategies"]
    other = part(id="other", unscheduled={"replace_hours": 10, "downtime_cost_per_hour": 1000}, scheduled={})
    vendor = vendor | {"policies": vendor["policies"] | {"other": interval(990)}}
    same, words = worth(pump | {"components": [*pump["components"], other], "strategies": [base, vendor]})
    assert same == approx(worth(pump)[0])
    assert "as in the baseline" in words


def test_an_algorithm_is_priced_without_the_programme():
    log = {"hours_per_unit": 1, "runs": [{"name": "A", "true": [300, 100, 10], "predicted": [280, 120, 8]}]}
    plain = data(part(**WORK), policy={"kind": "replay", "threshold_hours": 50, "log": log}, simulation={"samples": 2})
    free = run_study(from_data(plain), PriceAlgorithm(strategy="other")).logged.worth.baseline.savings.mean
    plain["strategies"][1]["programme_investment"] = {"non_recurring": 9000, "annual": 100}
    assert run_study(
        from_data(plain), PriceAlgorithm(strategy="other")
    ).logged.worth.baseline.savings.mean == pytest.approx(free)


def test_a_run_unlike_the_others_is_missed_once_the_threshold_is_tuned_without_it():
    found = priced([0, 0, 0, 0, 200])
    assert found.policies["p"].threshold_hours >= 250
    assert found.cross_validation.missed == {"p": 1}
    # About 50 units are used in 40,000 h, and one in five now fails, at 50,000.
    assert found.logged.worth.baseline.savings.mean - found.cross_validation.worth.baseline.savings.mean == approx(
        500_000, rel=0.1
    )


def test_runs_that_are_alike_lose_nothing_and_one_run_cannot_be_split():
    found = priced([0, 0, 0])
    assert found.cross_validation.worth.baseline.savings.mean == approx(found.logged.worth.baseline.savings.mean)
    assert priced([0]).to_json()["cross_validation"] is None


def test_the_standard_metrics_of_a_run_worked_by_hand():
    run = LoggedRun(name="A", true=(100, 80, 60, 40, 20, 10, 0), predicted=(130, 88, 75, 44, 17, 11, 0))
    found = log_metrics(PredictionLog(hours_per_unit=2, runs=(run,)))
    assert list(found.values()) == approx([160, 80, 0, 4 / 6, 0.75, 5 / 6])
