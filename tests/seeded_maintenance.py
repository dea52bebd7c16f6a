"""These helpers add today's tasks and visits, and a strategy's changes to them, to the seeded fleets."""

from copy import deepcopy

from phmstudio.model.data.plain_data import from_data
from tests.seeded_fleets import RandomInputs, busy_spares, supported_fleet_data, typical_life

USUAL_SEEDS = 30
# The first four found faults in the engine, and the others notice planted ones.
NAMED_SEEDS = (64, 114, 207, 462, 33, 35, 36, 45, 60, 119, 137)
_MONITORS = ("precursor", "life_consumption", "prediction", "replay")


def _visit_interval(rng, life):
    return rng.choice([{"every_hours": rng.number(life / 3, life, 4)}, {"every_days": _days(rng, life)}])


def _days(rng, life):
    return max(rng.number(life / 48, life / 8, 0.25), 0.75)


def _visit(rng, name, life):
    visit = {"id": name, "name": name} | _visit_interval(rng, life) | rng.some(0.4, mandatory=True, together=True)
    visit |= rng.some(0.75, hours=_hours(rng), cost=rng.value(1, 90), downtime_cost_per_hour=rng.value(1, 40))
    if visit.get("together") and "every_days" in visit:
        visit |= rng.some(next_in_days=min(rng.choice([visit["every_days"], _days(rng, life)]), visit["every_days"]))
    return visit


def _hours(rng):
    return rng.choice([rng.number(1, 10), {"dist": "empirical", "values": [0, 2, 12]}])


def _trigger(rng, life, kind, visits):
    scale = life if kind == "replace" else life / 2
    hours = {"interval_hours": rng.choice([rng.number(scale / 2, scale, 4), rng.value(scale / 2, 2 * scale, 4)])}
    days = {"interval_days": _days(rng, scale)}
    return rng.choice(
        [hours, days, hours | days, *({"visit": one["id"], "every": rng.randint(1, 3)} for one in visits)]
    )


def _terms(rng, life, kind):
    terms = rng.some(0.35, mandatory=rng.chance(0.8), wait_for_spare=rng.chance(0.8))
    terms |= rng.some(0.35, wait_for_visit_hours=rng.number(0, life / 2, 2))
    if kind == "inspect":
        chance = rng.choice([0.3, 0.7])
        terms |= rng.some(0.6, detection_probability=chance, hours=rng.value(0, 4, 0.5), cost=rng.value(1, 9))
    return terms


def _add_tasks(rng, component, life, visits):
    component["tasks"] = []
    for name in rng.sample(["look", "limit", "test", "overhaul"], rng.choice([0, 1, 2, 2, 3])):
        kind = "inspect" if name in ("look", "test") else "replace"
        task = {"id": name, "name": name, "kind": kind}
        component["tasks"].append(task | _trigger(rng, life, kind, visits) | _terms(rng, life, kind))
    for mode in component["failure_modes"]:
        outcome = {"name": rng.choice(["Fire", "Loss"]), "probability": 0.4, "cost": rng.value(100, 900)}
        mode |= rng.some(0.6, p_f_hours=rng.value(0, life / 2, 2)) | rng.some(0.3, consequence=outcome)


def _add_changes(rng, strategy, described, life, chance):
    visits = described["operations"]["visits"]
    strategy["task_changes"], strategy["visit_changes"] = {}, {}
    for component in described["components"]:
        for task in (one for one in component["tasks"] if rng.chance(chance)):
            others = [{"dropped": True}, _trigger(rng, life, task["kind"], visits), _terms(rng, life, task["kind"])]
            strategy["task_changes"].setdefault(component["id"], {})[task["id"]] = rng.choice(others)
    for visit in (one for one in visits if rng.chance(chance)):
        terms = rng.some(hours=rng.choice([0, _hours(rng)]), cost=7, mandatory=rng.chance(0.5))
        others = [{"dropped": True}, _visit_interval(rng, life), _visit_interval(rng, life), terms]
        strategy["visit_changes"][visit["id"]] = rng.choice(others)


def _add_other_stocks(rng, described):
    """Give the strategy more or fewer spares than the baseline, at the depot and at the sites."""
    for component in described["components"]:
        component |= rng.some(owned_spares=rng.randint(1, 4))
        if (spares := component["spares"])["kind"] == "repairable":
            at_sites = {site: rng.randint(0, 2) for site in spares.get("at_sites", {})}
            other = spares | {"initial": rng.randint(0, 4), "at_sites": at_sites}
            described["strategies"][-1]["spares"] |= rng.some(0.7, **{component["id"]: other})
        elif rng.chance(0.2):
            described["strategies"][0].setdefault("spares", {})[component["id"]] = busy_spares(rng)
    described["economics"] |= rng.some(surplus_fraction=0.3)


def _shorten(described, life):
    """Keep the support life, and all that is dated within it, to a few lives of a unit."""
    operations, strategy = described["operations"], described["strategies"][-1]
    share = 1 / 2 if life < 900 else 3 / 4
    for owner in (operations, strategy, *operations.get("groups", ())):
        for name in owner.keys() & {"life_years", "starts_year", "joins_year", "retires_year"}:
            owner[name] *= share


def maintained_fleet_data(seed):
    """Return a supported fleet with tasks, visits, defects, consequences, owned spares and changes to them."""
    described, rng = supported_fleet_data(seed), RandomInputs(seed)
    rng.seed(f"maintenance {seed}")
    operations, life, (baseline, strategy) = described["operations"], typical_life(described), described["strategies"]
    _shorten(described, life)
    operations["visits"] = [
        _visit(rng, name, life) for name in rng.sample(["phase", "annual"], rng.choice([0, 1, 2, 2]))
    ]
    for component in described["components"]:
        _add_tasks(rng, component, life, operations["visits"])
        if rng.chance(0.25) and component["id"] in strategy["policies"]:
            baseline["policies"][component["id"]] = deepcopy(strategy["policies"][component["id"]])
    for policy in (one for each in (baseline, strategy) for one in each["policies"].values()):
        if policy["kind"] in _MONITORS and rng.chance(0.4):
            policy["wait_for_visit_hours"] = life / 4
    if rng.chance(0.3):
        baseline["programme_investment"] = strategy.get("programme_investment", {})
    _add_changes(rng, baseline, described, life, 0.1)
    _add_changes(rng, strategy, described, life, 0.4)
    _add_other_stocks(rng, described)
    if described["fleet"]["schedule"]["kind"] != "sorties":
        operations |= rng.some(0.25, use_is_achieved=True)
    return described


def maintained_fleet(seed):
    return from_data(maintained_fleet_data(seed))
