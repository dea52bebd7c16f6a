"""These seeded fleets are in service with steady use, so every year should look like every other."""

import random

from phmstudio.model.data.plain_data import from_data
from tests.builders import data, dist, inspection, interval, precursor, sorties


def _visits(dice):
    kinds = [
        {"id": "phase", "every_hours": dice.choice([300, 900]), "hours": dice.choice([24, 120])},
        {"id": "route", "every_days": dice.choice([30, 90])},
        {"id": "shutdown", "every_days": dice.choice([365, 900]), "hours": 200, "together": dice.random() < 0.5},
    ]
    return [one | {"name": one["id"]} for one in kinds if dice.random() < 0.5]


def _trigger(dice, hours, use, visits):
    if visits and dice.random() < 0.5:
        visit = dice.choice(visits)
        between = visit.get("every_hours") or visit["every_days"] * use / 365
        return {"visit": visit["id"], "every": max(round(hours / between), 1)}
    by_days = {"interval_days": hours * 365 / use}
    return dice.choice([{"interval_hours": hours}, by_days, {"interval_hours": dist("uniform", hours / 2, 2 * hours)}])


def _component(dice, name, use, visits):
    life = use * dice.choice([0.5, 1.5, 4])
    mode = {"name": "Wear", "time_to_failure": dist("weibull", dice.choice([1, 2, 4]), life)}
    hours = dice.choice([2, 48])
    part = {"id": name, "name": name, "unit_cost": 1000, "failure_modes": [mode], "tasks": []}
    part |= {"unscheduled": {"replace_hours": hours, "repair_hours": hours}, "scheduled": {"replace_hours": hours / 2}}
    if dice.random() < 0.5:
        task = {"id": "limit", "name": "Limit", "kind": "replace", "mandatory": dice.random() < 0.5}
        part["tasks"].append(task | _trigger(dice, 0.8 * life, use, visits))
    if dice.random() < 0.5:
        mode |= {"hidden": True} if dice.random() < 0.4 else {"p_f_hours": life / 8}
        task = {"id": "look", "name": "Look", "kind": "inspect", "detection_probability": 0.8}
        part["tasks"].append(task | _trigger(dice, life / 10, use, visits))
    if dice.random() < 0.3:
        part |= {"quantity": 2, "required": 1, "standby_wear": dice.choice([0, 0.3, 1])}
    if dice.random() < 0.3:
        kept = {"age_kept": dice.choice([0.5, 1]), "age_kept_of": dice.choice(["whole_life", "last_run"])}
        part["unscheduled"] |= {"replace_fraction": 0.3} | kept
    if dice.random() < 0.6:
        turnaround = dist("lognormal", dice.choice([30, 150]), 20)
        part["spares"] = {"kind": "repairable", "initial": dice.choice([1, 4]), "turnaround_days": turnaround}
        part["spares"]["depot_cost"] = 500
    policies = [None, None, interval(0.7 * life), precursor(life / 20, detection_probability=0.7)]
    return part, dice.choice([*policies, inspection(life / 10, p_f_hours=life / 8, detection_probability=0.8)])


def steady_fleet_data(seed):
    dice = random.Random(seed)
    use, visits = dice.choice([730, 3000]), _visits(dice)
    fleet = sorties(flight_hours=2) if use == 730 and dice.random() < 0.3 else {}
    fleet |= {"crews": dice.choice([None, 1]), "administrative_delay_hours": dice.choice([0, 24])}
    parts = [_component(dice, name, use, visits) for name in "ab"]
    operations = {"assets": 8, "start": "in_service", "visits": visits}
    policies = {part["id"]: policy for part, policy in parts if policy}
    described = data(*(part for part, _ in parts), hours=10 * 8760, use=use, operations=operations, fleet=fleet)
    described["strategies"][0]["policies"] = policies
    return described


def steady_fleet(seed):
    return from_data(steady_fleet_data(seed))
