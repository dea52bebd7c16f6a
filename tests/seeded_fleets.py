"""These helpers make small, busy fleets from a seed. Between them, the fleets combine every rule."""

import random

from hypothesis import settings

from phmstudio.model.data.plain_data import from_data
from tests.builders import dist

_USUAL_EXAMPLES = 60


def seeds(usual_count):
    """Return the seeds to try. A larger Hypothesis profile tries more of them, in proportion."""
    return range(usual_count * settings().max_examples // _USUAL_EXAMPLES)


class RandomInputs(random.Random):
    """Half of the seeds give round numbers, which add up exactly and so make ties. The others give any number."""

    def __init__(self, seed):
        super().__init__(seed)
        self.is_round = self.chance(0.5)
        self.is_exact = self.is_round and self.chance(0.6)  # no event at all comes at an odd time
        self.coarseness = self.choice([1, 2, 4])

    def chance(self, probability):
        return self.random() < probability

    def some(self, probability=0.5, /, **fields):
        """Return each of the fields with this probability."""
        return {name: value for name, value in fields.items() if self.chance(probability)}

    def number(self, low, high, step=1):
        if not self.is_round:
            return self.uniform(low, high)
        step *= self.coarseness
        return max(round(self.uniform(low, high) / step) * step, step if low else 0)

    def value(self, low, high, step=1):
        """Return a number or a distribution."""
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


def _busy_schedule(rng, assets):
    kind = rng.choice(["continuous", "window", "sorties", "sorties"])
    if kind == "window":
        return {"kind": kind, "operating_hours": rng.choice([8, 12, 16, 20, 24])}
    if kind == "continuous":
        return {"kind": kind}
    hours = rng.choice([[0], [8], [14, 6], [0, 12]])
    # The price draws no random number, so that each seed still gives the fleet that once found a fault.
    priced = {"lost_sortie_cost": dist("uniform", 10, 90)} if hours != [8] else {}
    return {"kind": kind, "tasking_hours": hours, "flight_hours": rng.value(2, 7), **priced} | rng.some(
        assets_per_tasking=rng.randint(1, assets),
        launch_window_hours=rng.number(0, 5),
        preparation_hours=rng.value(0, 2, 0.5),
        turnaround_hours=rng.value(0, 2, 0.5),
    )


def busy_spares(rng):
    kind = rng.choice(["as_needed", "inventory", "inventory", "repairable"])
    if kind == "as_needed":
        return {"kind": kind}
    spares = {"kind": kind, "initial": rng.randint(0, 3), "lead_time_days": rng.value(0, 5, 0.25)}
    spares |= rng.some(carrying_rate=0.2)
    if kind == "repairable":
        spares["turnaround_days"] = rng.value(0, 4, 0.25)
        return spares | rng.some(depot_cost=rng.value(1, 90), condemn_fraction=rng.choice([0.3, 1]))
    spares |= {"reorder_at": rng.randint(-1, 2), "order_quantity": rng.randint(1, 3)}
    return spares | rng.some(
        payment_delay_days=rng.value(0, 400), grounded_after_hours=rng.number(0, 30), grounded_cost_fraction=0.25
    )


def _busy_work(rng):
    work = {"replace_hours": rng.value(1, 12), "downtime_cost_per_hour": rng.choice([20, rng.value(1, 50)])}
    return work | rng.some(
        replace_fraction=rng.choice([0, 0.6, 0.6]), repair_hours=rng.value(0, 16), repair_cost=rng.value(0, 500)
    )


def _busy_component(rng, name, life):
    quantity = rng.randint(1, 3)
    modes = [
        {"name": "Mode", "time_to_failure": rng.value(life / 2, 2 * life, 4), "monitored": rng.chance(0.85)}
        for _ in range(rng.randint(1, 2))
    ]
    return {
        "id": name,
        "name": name.capitalize(),
        "quantity": quantity,
        "required": rng.randint(1, quantity),
        "unit_cost": rng.value(10, 1000),
        "failure_modes": modes,
        "unscheduled": _busy_work(rng),
        "spares": busy_spares(rng),
    } | rng.some(0.7, scheduled=_busy_work(rng))


def _busy_log(rng, life):
    runs = []
    for number in range(rng.randint(1, 4)):
        true = sorted({rng.number(1, life / 2) for _ in range(6)}, reverse=True)
        predicted = [max(left + rng.number(0, life / 4) - life / 8, 0) for left in true]
        runs.append({"name": f"Run {number}", "true": true, "predicted": predicted})
    return {"hours_per_unit": 2, "runs": runs}


def _busy_policy(rng, life, schedule):
    ahead = rng.some(order_ahead_hours=rng.number(0, life, 2))
    if schedule["kind"] != "continuous":
        ahead |= rng.some(0.7, fix_ahead_hours=rng.number(0, life / 2, 2))
    monitor = ahead | rng.some(
        detection_probability=0.7 if rng.is_round else dist("uniform", 0.5, 0.9),
        false_alarms_per_1000_hours=rng.uniform(0, 3000 / life),
        false_alarm_hours=rng.value(0, 8),
        false_alarm_cost=rng.value(0, 100),
        monitor_failures_per_1000_hours=rng.uniform(0, 400 / life),
    )
    if rng.is_exact:
        monitor["monitor_failures_per_1000_hours"] = 0
        if schedule["kind"] != "sorties":  # where a false alarm waits for the landing
            monitor["false_alarms_per_1000_hours"] = 0
    error = rng.some(error_hours=dist("empirical", [-8, 0, 8]) if rng.is_round else dist("normal", 0, life / 8))
    warning = rng.number(0, life / 3, 2)
    by_kind = {
        "unscheduled": {},
        "fixed_interval": {"interval_hours": rng.number(life / 3, life, 4)} | ahead,
        "precursor": {"prognostic_distance_hours": warning} | monitor | error,
        "life_consumption": {"safety_margin_hours": warning} | monitor | error,
        "prediction": {"missed_failure_probability": 0.2, "prediction_sd_hours": life / 8} | monitor,
        "replay": {"threshold_hours": 2 * warning, "readings_in_a_row": rng.randint(1, 2)} | monitor,
        "preventive_cycle": {"cycle_hours": rng.number(life / 6, life / 2, 2)},
        "remaining_life": {"safety_factor_hours": rng.number(0, life / 5), "inspection_hours": rng.value(0, 4)},
    }
    by_kind["life_consumption"] |= rng.some(tracks="population")
    for kind in ("precursor", "life_consumption", "prediction"):
        by_kind[kind] |= rng.some(0.6, prediction_horizon_hours=rng.number(0, life / 2, 2))
    by_kind["replay"]["log"] = _busy_log(rng, life)
    by_kind["preventive_cycle"] |= rng.some(rated_life_hours=rng.number(life / 2, life, 4))
    by_kind["remaining_life"] |= ahead | rng.some(
        0.6,
        uncertainty_factor=rng.choice([0.1, 2, 30]),
        false_alarm_cost=rng.value(0, 100),
        false_alarm_limit=rng.randint(0, 2),
        monitor_repair_hours=rng.value(0, 8),
        growth_factor_hours=rng.number(life / 2, 2 * life),
    )
    kinds = [*by_kind, "remaining_life", "remaining_life"] if schedule["kind"] == "sorties" else [*by_kind][:-2]
    kind = rng.choice([kind for kind in kinds if not (rng.is_exact and kind == "prediction")])
    costs = {name: rng.value(1, 90) for name in ("non_recurring", "per_socket", "per_unit", "annual")}
    return {"kind": kind, "investment": rng.some(**costs)} | by_kind[kind]


def busy_fleet_data(seed):
    """Return a small fleet with short lives, so that jobs often meet and queue for spares and crews."""
    rng = RandomInputs(seed)
    assets = rng.choice([1, 2, 3, 3, 4, 5])
    schedule = _busy_schedule(rng, assets)
    if schedule["kind"] == "sorties":
        years, life, use = rng.choice([1 / 16, 1 / 8]), 40, 2000
    else:
        years, life = rng.choice([(1 / 8, 64), (1 / 8, 64), (1 / 4, 96), (1.25, 640), (2, 960)])
        most = 365 * schedule.get("operating_hours", 24)
        use = most * rng.choice([1, 0.5]) if rng.is_round else rng.choice([most, dist("uniform", most / 2, most)])
    names = rng.sample(["pump", "valve", "radio"], rng.randint(1, 3))
    strategy = {
        "id": "only",
        "name": "Only",
        "policies": {name: _busy_policy(rng, life, schedule) for name in names},
        "spares": {name: busy_spares(rng) for name in names if rng.chance(0.2)},
    } | rng.some(0.4, opportunistic_window_hours=rng.number(0, life / 2, 2))
    if schedule["kind"] == "sorties" and rng.chance(0.4):
        strategy["inspection"] = rng.some(
            0.7, hours=rng.value(0, 2, 0.5), cost=rng.value(0, 9), downtime_cost_per_hour=rng.value(1, 9)
        )
    return {
        "name": f"Busy fleet {seed}",
        "operations": {"life_years": years, "operating_hours_per_year": use, "assets": assets},
        "economics": rng.some(0.7, discount_rate=dist("uniform", 0.05, 0.3)) | rng.some(0.3, discounting="whole_years"),
        "fleet": {"schedule": schedule}
        | rng.some(0.7, crews=rng.choice([1, 1, 2, 3]))
        | rng.some(0.4, administrative_delay_hours=rng.value(0, 8)),
        "components": [_busy_component(rng, name, life) for name in names],
        "strategies": [strategy],
        "simulation": {"samples": 2, "seed": seed},
    }


def busy_fleet(seed):
    return from_data(busy_fleet_data(seed))


def _add_real_costs(rng, described):
    described["economics"] |= rng.some(residual_fraction=0.4)
    if "crews" in described["fleet"]:
        described["fleet"] |= rng.some(crew_cost_per_year=rng.value(100, 900))
    for component in described["components"]:
        for kind in (kind for kind in ("unscheduled", "scheduled") if kind in component):
            component[kind] |= {"event_cost": 50 if kind == "scheduled" else dist("uniform", 100, 300)}
        if component["spares"]["kind"] == "repairable":
            component["spares"]["early"] = rng.some(
                depot_cost=rng.value(1, 30), turnaround_days=rng.value(0, 2, 0.25), condemn_fraction=0.1
            )
    for strategy in described["strategies"]:
        budget = rng.some(non_recurring={"Design": 900, "Training": rng.value(0, 90)}, annual=rng.value(0, 500))
        strategy |= rng.some(programme_investment=budget, investment_factor=dist("uniform", 1, 2))
        for policy in strategy["policies"].values():
            if policy["kind"] != "unscheduled":
                policy |= rng.some(wait_for_spare=True)
            if "false_alarms_per_1000_hours" in policy:
                policy |= rng.some(false_alarm_removal_fraction=rng.choice([0.3, 1]))


def _add_service(rng, described, life):
    operations, assets = described["operations"], described["operations"]["assets"]
    operations |= rng.some(start="in_service", usage_by_year=rng.choice([[0.5, 1], [1, 0], [0.75, 0.25], [0, 1]]))

    def year():
        return operations["life_years"] * rng.randint(1, 7) / 8

    def age():
        return rng.choice([rng.number(0, life / 4), dist("empirical", [0, life / 8, life / 4])])

    for component in described["components"]:
        listed = {"each": [rng.number(0, life / 4) for _ in range(assets * component["quantity"])]}
        component |= rng.some(0.4, starting_age_hours=rng.choice([age(), listed]))
    if rng.chance(0.6):
        first = rng.randint(1, assets)
        operations["groups"] = []
        for name, count in (("a", first), ("b", assets - first)):
            joins = rng.choice([0, 0, year()])
            ages = {component["id"]: age() for component in described["components"] if rng.chance(0.3)}
            group = {"id": name, "name": name, "assets": count, "joins_year": joins, "starting_age_hours": ages}
            group |= rng.some(retires_year=joins + year())
            if count:
                operations["groups"].append(group)
    described["strategies"][-1] |= rng.some(starts_year=year())


def typical_life(described):
    by_years = {1 / 8: 64, 1 / 4: 96, 1.25: 640, 2: 960}
    return (
        40 if described["fleet"]["schedule"]["kind"] == "sorties" else by_years[described["operations"]["life_years"]]
    )


def fleet_in_service_data(seed):
    """Return a busy fleet with a baseline, starting ages, groups that come and go, and every kind of cost."""
    described, rng = busy_fleet_data(seed), RandomInputs(seed)
    schedule, life = described["fleet"]["schedule"], typical_life(described)
    policies = {one["id"]: _busy_policy(rng, life, schedule) for one in described["components"] if rng.chance(0.7)}
    baseline = {"id": "base", "name": "Base", "policies": policies} | rng.some(0.3, opportunistic_window_hours=life / 4)
    if schedule["kind"] == "sorties":
        baseline |= rng.some(0.3, inspection={"hours": rng.value(0, 2, 0.5), "cost": 3})
    described["strategies"].insert(0, baseline)
    _add_real_costs(rng, described)
    _add_service(rng, described, life)
    return described


def fleet_in_service(seed):
    return from_data(fleet_in_service_data(seed))


def _add_sites(rng, described):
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
        site = {"id": group["site"], "name": "Base", "shipping_days": rng.value(0, 2, 0.25)}
        fleet["sites"].append(site | rng.some(crews=rng.randint(1, 2)))
    for component in described["components"]:
        if (spares := component["spares"])["kind"] != "as_needed":
            spares["at_sites"] = {site["id"]: rng.randint(0, 2) for site in fleet["sites"] if rng.chance(0.7)}
        if spares["kind"] == "repairable":
            spares |= rng.some(0.7, local_repair_fraction=0.4, local_turnaround_days=rng.value(0, 2, 0.25))


def supported_fleet_data(seed):
    """Return a fleet in service with inspections, hidden failures, repair, standby, shifts, sites and cannibalising."""
    described, rng = fleet_in_service_data(seed), RandomInputs(seed)
    rng.seed(f"support {seed}")
    life = typical_life(described)
    for component in described["components"]:
        component |= rng.some(0.4, standby_wear=rng.choice([0, 0.5]))
        component["failure_modes"][-1] |= rng.some(0.3, hidden=True)
        for kind in (kind for kind in ("unscheduled", "scheduled") if kind in component and rng.chance(0.4)):
            component[kind] |= {"age_kept": rng.choice([0.25, 0.5]), "replace_fraction": 0.6}
            component[kind] |= rng.some(age_kept_of="last_run")
        for strategy in (one for one in described["strategies"] if rng.chance(0.35)):
            policy = {"kind": "inspection", "interval_hours": rng.number(life / 8, life / 2, 2)}
            strategy["policies"][component["id"]] = policy | rng.some(
                0.7,
                p_f_hours=rng.value(0, life / 2, 2),
                detection_probability=0.7,
                inspection_hours=rng.value(0, 3, 0.5),
                inspection_cost=rng.value(1, 9),
                wait_for_spare=rng.chance(0.5),
            )
        if component["spares"]["kind"] == "inventory":
            component["spares"] |= rng.some(receipt_hours=3)
    for policy in (policy for strategy in described["strategies"] for policy in strategy["policies"].values()):
        if policy["kind"] == "remaining_life":
            policy |= rng.some(checks_in_flight=True)
        elif policy["kind"] in ("unscheduled", "fixed_interval", "preventive_cycle") and not rng.is_exact:
            policy |= rng.some(0.7, false_alarms_per_1000_hours=1000 / life, false_alarm_hours=2, false_alarm_cost=7)
    shift = {"start_hour": rng.choice([0, 6, 20]), "hours": rng.choice([8, 16, 24])} | rng.some(days_per_week=5)
    described["fleet"] |= rng.some(0.35, shift=shift) | rng.some(cannibalise_hours=rng.value(0, 3, 0.5))
    if rng.chance(0.4):
        _add_sites(rng, described)
    return described


def supported_fleet(seed):
    return from_data(supported_fleet_data(seed))


def fleet_with_few_waits_data(seed):
    """Return a supported fleet in which most jobs wait for nothing, so that the engine's short cut is often taken."""
    described = supported_fleet_data(seed)
    fleet, first = described["fleet"], described["components"][0]
    flies = fleet["schedule"]["kind"] == "sorties"
    kept = ["crews", "sites", "cannibalise_hours", "administrative_delay_hours"]
    if not flies:
        kept.append("schedule")
    described["fleet"] = {key: fleet[key] for key in kept if key in fleet}
    first |= {"required": first["quantity"]} | ({"spares": {"kind": "as_needed"}} if seed % 3 == 0 else {})
    for strategy in described["strategies"]:
        strategy |= {"opportunistic_window_hours": 0, "inspection": {}, "spares": {}}
        for key, policy in strategy["policies"].items():
            if policy["kind"] in ("remaining_life", "preventive_cycle"):
                strategy["policies"][key] = {"kind": "fixed_interval", "interval_hours": 24, "wait_for_spare": True}
            if flies:
                policy.pop("fix_ahead_hours", None)
    return described


def fleet_with_few_waits(seed):
    return from_data(fleet_with_few_waits_data(seed))


def fleet_short_of_spares_data(seed):
    """Return a busy fleet in which several assets await spares at once and cannibalise, and shifts are short."""
    described, rng = busy_fleet_data(seed), RandomInputs(seed)
    rng.seed(f"shortage {seed}")
    life, (strategy,) = typical_life(described), described["strategies"]
    described["operations"] |= {"assets": 6, "life_years": described["operations"]["life_years"] / 4}
    strategy["spares"] = {}
    for component in described["components"]:
        days = rng.value(life / 24, life / 8, 0.25)
        inventory = {"kind": "inventory", "reorder_at": 0, "order_quantity": 1, "lead_time_days": days}
        inventory |= {"grounded_after_hours": rng.number(0, life), "grounded_cost_fraction": 0.25}
        pool = {"kind": "repairable", "turnaround_days": days, "depot_cost": 30}
        component["spares"] = rng.choice([inventory, inventory, pool]) | {"initial": rng.randint(0, 2)}
    for policy in strategy["policies"].values():
        if policy["kind"] != "unscheduled":
            policy |= rng.some(wait_for_spare=True)
    shift = {"start_hour": 8, "hours": rng.choice([4, 6])}
    described["fleet"] |= {"cannibalise_hours": rng.value(0, 3, 0.5)} | rng.some(shift=shift)
    if rng.chance(0.3):
        _add_sites(rng, described)
    return described


def fleet_short_of_spares(seed):
    return from_data(fleet_short_of_spares_data(seed))
