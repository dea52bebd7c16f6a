"""Small, busy fleets made from a seed, which combine every rule."""

import random

from phmstudio.model.data.plain_data import from_data
from tests.builders import dist


class _Dice(random.Random):
    """Round dice give whole multiples, which add up exactly and so make ties. The others give any number."""

    def __init__(self, seed):
        super().__init__(seed)
        self.is_round = self.chance(0.5)
        self.is_exact = self.is_round and self.chance(0.6)  # no event at all comes at an odd time
        self.coarseness = self.choice([1, 2, 4])

    def chance(self, probability):
        return self.random() < probability

    def some(self, probability=0.5, /, **fields):
        return {name: value for name, value in fields.items() if self.chance(probability)}

    def number(self, low, high, step=1):
        if not self.is_round:
            return self.uniform(low, high)
        step *= self.coarseness
        return max(round(self.uniform(low, high) / step) * step, step if low else 0)

    def value(self, low, high, step=1):
        numbers = sorted(self.number(low, high, step) for _ in range(3))
        least, middle, most = numbers
        choices = [middle, middle, dist("empirical", numbers), dist("discrete", [most, least], [0.3, 0.7])]
        if not self.is_round:
            choices += [
                dist("uniform", low, high),
                dist("triangular", least, middle, most),
                dist("weibull", 2, middle, low),
                dist("weibull", dist("uniform", 1.5, 3), middle, low),
                dist("lognormal", middle, middle / 3),
                dist("normal", middle, middle / 4),
            ]
        return self.choice(choices)


def _busy_schedule(dice, assets):
    kind = dice.choice(["continuous", "window", "sorties", "sorties"])
    if kind == "window":
        return {"kind": kind, "operating_hours": dice.choice([8, 12, 16, 20, 24])}
    if kind == "continuous":
        return {"kind": kind}
    hours = dice.choice([[0], [8], [14, 6], [0, 12]])
    return {"kind": kind, "tasking_hours": hours, "flight_hours": dice.value(2, 7)} | dice.some(
        assets_per_tasking=dice.randint(1, assets),
        launch_window_hours=dice.number(0, 5),
        preparation_hours=dice.value(0, 2, 0.5),
        turnaround_hours=dice.value(0, 2, 0.5),
    )


def _busy_spares(dice):
    kind = dice.choice(["as_needed", "inventory", "inventory", "repairable"])
    if kind == "as_needed":
        return {"kind": kind}
    spares = {"kind": kind, "initial": dice.randint(0, 3), "lead_time_days": dice.value(0, 5, 0.25)}
    spares |= dice.some(carrying_rate=0.2)
    if kind == "repairable":
        spares["turnaround_days"] = dice.value(0, 4, 0.25)
        return spares | dice.some(depot_cost=dice.value(1, 90), condemn_fraction=dice.choice([0.3, 1]))
    spares |= {"reorder_at": dice.randint(-1, 2), "order_quantity": dice.randint(1, 3)}
    return spares | dice.some(
        payment_delay_days=dice.value(0, 400), grounded_after_hours=dice.number(0, 30), grounded_cost_fraction=0.25
    )


def _busy_work(dice):
    work = {"replace_hours": dice.value(1, 12), "downtime_cost_per_hour": dice.choice([20, dice.value(1, 50)])}
    return work | dice.some(
        replace_fraction=dice.choice([0, 0.6, 0.6]), repair_hours=dice.value(0, 16), repair_cost=dice.value(0, 500)
    )


def _busy_component(dice, name, life):
    quantity = dice.randint(1, 3)
    modes = [
        {"name": "Mode", "time_to_failure": dice.value(life / 2, 2 * life, 4), "monitored": dice.chance(0.85)}
        for _ in range(dice.randint(1, 2))
    ]
    return {
        "id": name,
        "name": name.capitalize(),
        "quantity": quantity,
        "required": dice.randint(1, quantity),
        "unit_cost": dice.value(10, 1000),
        "failure_modes": modes,
        "unscheduled": _busy_work(dice),
        "spares": _busy_spares(dice),
    } | dice.some(0.7, scheduled=_busy_work(dice))


def _busy_log(dice, life):
    runs = []
    for number in range(dice.randint(1, 4)):
        true = sorted({dice.number(1, life / 2) for _ in range(6)}, reverse=True)
        predicted = [max(left + dice.number(0, life / 4) - life / 8, 0) for left in true]
        runs.append({"name": f"Run {number}", "true": true, "predicted": predicted})
    return {"hours_per_unit": 2, "runs": runs}


def _busy_policy(dice, life, schedule):
    ahead = dice.some(order_ahead_hours=dice.number(0, life, 2))
    if schedule["kind"] != "continuous":
        ahead |= dice.some(0.7, fix_ahead_hours=dice.number(0, life / 2, 2))
    monitor = ahead | dice.some(
        detection_probability=0.7,
        false_alarms_per_1000_hours=dice.uniform(0, 3000 / life),
        false_alarm_hours=dice.value(0, 8),
        false_alarm_cost=dice.value(0, 100),
        monitor_failures_per_1000_hours=dice.uniform(0, 400 / life),
    )
    if dice.is_exact:
        monitor["monitor_failures_per_1000_hours"] = 0
        if schedule["kind"] != "sorties":  # where a false alarm waits for the landing
            monitor["false_alarms_per_1000_hours"] = 0
    error = dice.some(error_hours=dist("empirical", [-8, 0, 8]) if dice.is_round else dist("normal", 0, life / 8))
    warning = dice.number(0, life / 3, 2)
    by_kind = {
        "unscheduled": {},
        "fixed_interval": {"interval_hours": dice.number(life / 3, life, 4)} | ahead,
        "precursor": {"prognostic_distance_hours": warning} | monitor | error,
        "life_consumption": {"safety_margin_hours": warning} | monitor | error,
        "prediction": {"missed_failure_probability": 0.2, "prediction_sd_hours": life / 8} | monitor,
        "replay": {"threshold_hours": 2 * warning, "readings_in_a_row": dice.randint(1, 2)} | monitor,
        "preventive_cycle": {"cycle_hours": dice.number(life / 6, life / 2, 2)},
        "remaining_life": {"safety_factor_hours": dice.number(0, life / 5), "inspection_hours": dice.value(0, 4)},
    }
    by_kind["life_consumption"] |= dice.some(tracks="population")
    for kind in ("precursor", "life_consumption", "prediction"):
        by_kind[kind] |= dice.some(0.6, prediction_horizon_hours=dice.number(0, life / 2, 2))
    by_kind["replay"]["log"] = _busy_log(dice, life)
    by_kind["preventive_cycle"] |= dice.some(rated_life_hours=dice.number(life / 2, life, 4))
    by_kind["remaining_life"] |= ahead | dice.some(
        0.6,
        uncertainty_factor=dice.choice([0.1, 2, 30]),
        false_alarm_cost=dice.value(0, 100),
        false_alarm_limit=dice.randint(0, 2),
        monitor_repair_hours=dice.value(0, 8),
        growth_factor_hours=dice.number(life / 2, 2 * life),
    )
    kinds = [*by_kind, "remaining_life", "remaining_life"] if schedule["kind"] == "sorties" else [*by_kind][:-2]
    kind = dice.choice([kind for kind in kinds if not (dice.is_exact and kind == "prediction")])
    costs = {name: dice.value(1, 90) for name in ("non_recurring", "per_socket", "per_unit", "annual")}
    return {"kind": kind, "investment": dice.some(**costs)} | by_kind[kind]


def busy_fleet_data(seed):
    """A small fleet with short lives, so that jobs often meet and queue for spares and crews."""
    dice = _Dice(seed)
    assets = dice.choice([1, 2, 3, 3, 4, 5])
    schedule = _busy_schedule(dice, assets)
    if schedule["kind"] == "sorties":
        years, life, use = dice.choice([1 / 16, 1 / 8]), 40, 2000
    else:
        years, life = dice.choice([(1 / 8, 64), (1 / 8, 64), (1 / 4, 96), (1.25, 640), (2, 960)])
        most = 365 * schedule.get("operating_hours", 24)
        use = most * dice.choice([1, 0.5]) if dice.is_round else dice.choice([most, dist("uniform", most / 2, most)])
    names = dice.sample(["pump", "valve", "radio"], dice.randint(1, 3))
    strategy = {
        "id": "only",
        "name": "Only",
        "policies": {name: _busy_policy(dice, life, schedule) for name in names},
        "spares": {name: _busy_spares(dice) for name in names if dice.chance(0.2)},
    } | dice.some(0.4, opportunistic_window_hours=dice.number(0, life / 2, 2))
    if schedule["kind"] == "sorties" and dice.chance(0.4):
        strategy["inspection"] = dice.some(
            0.7, hours=dice.value(0, 2, 0.5), cost=dice.value(0, 9), downtime_cost_per_hour=dice.value(1, 9)
        )
    return {
        "name": f"Busy fleet {seed}",
        "operations": {"life_years": years, "operating_hours_per_year": use, "assets": assets},
        "economics": dice.some(0.7, discount_rate=dist("uniform", 0.05, 0.3))
        | dice.some(0.3, discounting="whole_years"),
        "fleet": {"schedule": schedule}
        | dice.some(0.7, crews=dice.choice([1, 1, 2, 3]))
        | dice.some(0.4, administrative_delay_hours=dice.value(0, 8)),
        "components": [_busy_component(dice, name, life) for name in names],
        "strategies": [strategy],
        "simulation": {"samples": 2, "seed": seed},
    }


def busy_fleet(seed):
    return from_data(busy_fleet_data(seed))


def _add_real_costs(dice, described):
    described["economics"] |= dice.some(residual_fraction=0.4)
    if "crews" in described["fleet"]:
        described["fleet"] |= dice.some(crew_cost_per_year=dice.value(100, 900))
    for component in described["components"]:
        for kind in (kind for kind in ("unscheduled", "scheduled") if kind in component):
            component[kind] |= {"event_cost": 50 if kind == "scheduled" else dist("uniform", 100, 300)}
        if component["spares"]["kind"] == "repairable":
            component["spares"]["early"] = dice.some(
                depot_cost=dice.value(1, 30), turnaround_days=dice.value(0, 2, 0.25), condemn_fraction=0.1
            )
    for strategy in described["strategies"]:
        budget = dice.some(non_recurring={"Design": 900, "Training": dice.value(0, 90)}, annual=dice.value(0, 500))
        strategy |= dice.some(programme_investment=budget, investment_factor=dist("uniform", 1, 2))
        for policy in strategy["policies"].values():
            if policy["kind"] != "unscheduled":
                policy |= dice.some(wait_for_spare=True)
            if "false_alarms_per_1000_hours" in policy:
                policy |= dice.some(false_alarm_removal_fraction=dice.choice([0.3, 1]))


def _add_service(dice, described, life):
    operations, assets = described["operations"], described["operations"]["assets"]
    operations |= dice.some(start="in_service", usage_by_year=dice.choice([[0.5, 1], [1, 0], [0.75, 0.25], [0, 1]]))

    def year():
        return operations["life_years"] * dice.randint(1, 7) / 8

    def age():
        return dice.choice([dice.number(0, life / 4), dist("empirical", [0, life / 8, life / 4])])

    for component in described["components"]:
        listed = {"each": [dice.number(0, life / 4) for _ in range(assets * component["quantity"])]}
        component |= dice.some(0.4, starting_age_hours=dice.choice([age(), listed]))
    if dice.chance(0.6):
        first = dice.randint(1, assets)
        operations["groups"] = []
        for name, count in (("a", first), ("b", assets - first)):
            joins = dice.choice([0, 0, year()])
            ages = {component["id"]: age() for component in described["components"] if dice.chance(0.3)}
            group = {"id": name, "name": name, "assets": count, "joins_year": joins, "starting_age_hours": ages}
            operations["groups"] += [group | dice.some(retires_year=joins + year())] * bool(count)
    described["strategies"][-1] |= dice.some(starts_year=year())


def _typical_life(described):
    by_years = {1 / 8: 64, 1 / 4: 96, 1.25: 640, 2: 960}
    return (
        40 if described["fleet"]["schedule"]["kind"] == "sorties" else by_years[described["operations"]["life_years"]]
    )


def fleet_in_service_data(seed):
    """A busy fleet with a baseline, whose units have ages, whose groups come and go, and which has every cost."""
    described, dice = busy_fleet_data(seed), _Dice(seed)
    schedule, life = described["fleet"]["schedule"], _typical_life(described)
    policies = {one["id"]: _busy_policy(dice, life, schedule) for one in described["components"] if dice.chance(0.7)}
    baseline = {"id": "base", "name": "Base", "policies": policies} | dice.some(
        0.3, opportunistic_window_hours=life / 4
    )
    if schedule["kind"] == "sorties":
        baseline |= dice.some(0.3, inspection={"hours": dice.value(0, 2, 0.5), "cost": 3})
    described["strategies"].insert(0, baseline)
    _add_real_costs(dice, described)
    _add_service(dice, described, life)
    return described


def fleet_in_service(seed):
    return from_data(fleet_in_service_data(seed))


def _add_sites(dice, described):
    operations, fleet = described["operations"], described["fleet"]
    first = (operations["assets"] + 1) // 2
    whole = [
        {"id": name, "name": name, "assets": count}
        for name, count in (("a", first), ("b", operations["assets"] - first))
    ]
    groups = operations.setdefault("groups", [group for group in whole if group["assets"]])
    fleet["sites"] = []
    for group in groups:
        group["site"] = f"at {group['id']}"
        site = {"id": group["site"], "name": "Base", "shipping_days": dice.value(0, 2, 0.25)}
        fleet["sites"].append(site | dice.some(crews=dice.randint(1, 2)))
    for component in described["components"]:
        if (spares := component["spares"])["kind"] != "as_needed":
            spares["at_sites"] = {site["id"]: dice.randint(0, 2) for site in fleet["sites"] if dice.chance(0.7)}
        if spares["kind"] == "repairable":
            spares |= dice.some(0.7, local_repair_fraction=0.4, local_turnaround_days=dice.value(0, 2, 0.25))


def supported_fleet_data(seed):
    """With inspections, hidden failures, imperfect repair, standby, shifts, sites and cannibalising too."""
    described, dice = fleet_in_service_data(seed), _Dice(seed)
    dice.seed(f"support {seed}")
    life = _typical_life(described)
    for component in described["components"]:
        component |= dice.some(0.4, standby_wear=dice.choice([0, 0.5]))
        component["failure_modes"][-1] |= dice.some(0.3, hidden=True)
        for kind in (kind for kind in ("unscheduled", "scheduled") if kind in component and dice.chance(0.4)):
            component[kind] |= {"age_kept": dice.choice([0.25, 0.5]), "replace_fraction": 0.6}
            component[kind] |= dice.some(age_kept_of="last_run")
        for strategy in (one for one in described["strategies"] if dice.chance(0.35)):
            policy = {"kind": "inspection", "interval_hours": dice.number(life / 8, life / 2, 2)}
            strategy["policies"][component["id"]] = policy | dice.some(
                0.7,
                p_f_hours=dice.value(0, life / 2, 2),
                detection_probability=0.7,
                inspection_hours=dice.value(0, 3, 0.5),
                inspection_cost=dice.value(1, 9),
                wait_for_spare=dice.chance(0.5),
            )
        if component["spares"]["kind"] == "inventory":
            component["spares"] |= dice.some(receipt_hours=3)
    for policy in (policy for strategy in described["strategies"] for policy in strategy["policies"].values()):
        if policy["kind"] == "remaining_life":
            policy |= dice.some(checks_in_flight=True)
        elif policy["kind"] in ("unscheduled", "fixed_interval", "preventive_cycle") and not dice.is_exact:
            policy |= dice.some(0.7, false_alarms_per_1000_hours=1000 / life, false_alarm_hours=2, false_alarm_cost=7)
    shift = {"start_hour": dice.choice([0, 6, 20]), "hours": dice.choice([8, 16, 24])} | dice.some(days_per_week=5)
    described["fleet"] |= dice.some(0.35, shift=shift) | dice.some(cannibalise_hours=dice.value(0, 3, 0.5))
    if dice.chance(0.4):
        _add_sites(dice, described)
    return described


def supported_fleet(seed):
    return from_data(supported_fleet_data(seed))


def unhindered_fleet(seed):
    """A supported fleet in which most jobs wait for nothing, so that the engine's short cut is often taken."""
    described = supported_fleet_data(seed)
    fleet, first = described["fleet"], described["components"][0]
    flies = fleet["schedule"]["kind"] == "sorties"
    kept = ("crews", "sites", "cannibalise_hours", "administrative_delay_hours", *["schedule"] * (not flies))
    described["fleet"] = {key: fleet[key] for key in kept if key in fleet}
    first |= {"required": first["quantity"]} | ({"spares": {"kind": "as_needed"}} if seed % 3 == 0 else {})
    for strategy in described["strategies"]:
        strategy |= {"opportunistic_window_hours": 0, "inspection": {}, "spares": {}}
        for key, policy in strategy["policies"].items():
            if policy["kind"] in ("remaining_life", "preventive_cycle"):
                strategy["policies"][key] = {"kind": "fixed_interval", "interval_hours": 24, "wait_for_spare": True}
            if flies:
                policy.pop("fix_ahead_hours", None)
    return from_data(described)
