from pytest import approx

from phmstudio.engine.results.prognostic_metrics import log_metrics
from phmstudio.model.data.plain_data import from_data
from phmstudio.model.inputs.logs import LoggedRun, PredictionLog
from phmstudio.model.questions.studies import PriceAlgorithm
from phmstudio.studies.running import run_study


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


def test_a_run_unlike_the_others_is_missed_once_the_threshold_is_tuned_without_it():
    found = priced([0, 0, 0, 0, 200])
    assert found.policies["p"].threshold_hours >= 250
    assert found.cross_validation.missed == {"p": 1}
    # About 50 units are used in 40,000 h, and one in five now fails, at 50,000.
    assert found.logged.worth.mean - found.cross_validation.worth.mean == approx(500_000, rel=0.1)


def test_runs_that_are_alike_lose_nothing_and_one_run_cannot_be_split():
    found = priced([0, 0, 0])
    assert found.cross_validation.worth.mean == approx(found.logged.worth.mean)
    assert priced([0]).to_json()["cross_validation"] is None


def test_the_standard_metrics_of_a_run_worked_by_hand():
    run = LoggedRun(name="A", true=(100, 80, 60, 40, 20, 10, 0), predicted=(130, 88, 75, 44, 17, 11, 0))
    found = log_metrics(PredictionLog(hours_per_unit=2, runs=(run,)))
    assert list(found.values()) == approx([160, 80, 0, 4 / 6, 0.75, 5 / 6])
