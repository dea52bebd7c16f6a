"""These helpers add monitoring systems to the seeded fleets: new ones, the baseline's, and rollouts."""

from copy import deepcopy

from phmstudio.model.data.plain_data import from_data
from tests.seeded_fleets import (
    RandomInputs,
    busy_fleet_data,
    fleet_short_of_spares_data,
    fleet_with_few_waits_data,
    supported_fleet_data,
    typical_life,
)
from tests.seeded_maintenance import maintained_fleet_data

MONITORED_SEEDS = (0, 1, 17, 18, 63)  # the last found a fault in the engine, and the others notice planted ones


def _figures(rng, life):
    chance = rng.choice([0, 0.5, 0.8, 1, 1, {"dist": "uniform", "min": 0.4, "max": 1}])
    return {"detection_probability": chance, "warning_hours": rng.value(0, life / 3, 2)}


def _settings(rng, life):
    terms = rng.some(0.6, run_on_hours=rng.number(0, life / 6, 2), false_alarm_cost=rng.value(1, 9))
    terms |= rng.some(0.3, wait_for_spare=True, wait_for_visit_hours=rng.number(0, life / 2, 2))
    terms |= rng.some(0.7, false_alarm_hours=rng.value(0, 6, 0.5), annual=rng.value(10, 90))
    rate = rng.choice([2000 / life, {"dist": "uniform", "min": 500 / life, "max": 4000 / life}])
    terms |= rng.some(0.7, false_alarms_per_1000_hours=rate, annual_per_asset={"Licence": rng.value(1, 9), "Data": 2})
    return _figures(rng, life) | terms | rng.some(0.4, false_alarm_removal_fraction=rng.choice([0.3, 0.3, 1]))


def _system(rng, name, described, life, rollout_chance):
    years = described["operations"]["life_years"]
    parts = {one["id"]: rng.some(0.2, **_figures(rng, life)) for one in described["components"] if rng.chance(0.8)}
    system = {
        "id": name,
        "name": name,
        "parts": parts,
        "development": rng.value(100, 900),
        "per_asset": rng.value(9, 90),
    }
    return system | _settings(rng, life) | rng.some(rollout_chance, rollout_years=years * rng.choice([0.3, 0.7, 1.4]))


def monitored_fleet_data(seed):
    """Return a fleet whose strategy, and sometimes whose baseline, has monitoring systems."""
    makers = (maintained_fleet_data, supported_fleet_data, maintained_fleet_data, fleet_short_of_spares_data)
    maker = (*makers, fleet_with_few_waits_data)[seed % 5]
    described, rng = maker(seed), RandomInputs(seed)
    rng.seed(f"monitors {seed}")
    life = typical_life(busy_fleet_data(seed))
    if len(described["strategies"]) == 1:
        described["strategies"].insert(0, {"id": "base", "name": "Base"})
    baseline, strategy = described["strategies"]
    strategy["monitors"] = [
        _system(rng, name, described, life, 0.6) for name in rng.sample(["hums", "oil"], rng.randint(1, 2))
    ]
    if rng.chance(0.4):
        baseline["monitors"] = [today := _system(rng, "bite", described, life, 0.2)]
        others = [today, today | _settings(rng, life), _system(rng, "bite", described, life, 0.5)]
        strategy["monitors"] += deepcopy(rng.sample(others, rng.choice([0, 1, 1, 1])))
    for system in (one for each in (baseline, strategy) for one in each.get("monitors", ())):
        if maker is fleet_with_few_waits_data:  # false alarms would close the short cut
            system["false_alarms_per_1000_hours"] = 0
    return described


def monitored_fleet(seed):
    return from_data(monitored_fleet_data(seed))
