"""This module works out the metrics of docs/reference.md from a finished history."""

import math

from tests.engine.fleet_reference.events import DAY

_WORK = (
    "unscheduled",
    "scheduled",
    "monitor_failures",
    "false_alarms",
    "inspections",
    "hidden_failures",
    "cannibalising",
    "visits",
)


def _total(table, *causes):
    return sum(amount for (_, cause), amount in table.items() if cause in causes or not causes)


def _ratio(above, below, if_none=math.nan):
    return above / below if below > 1e-9 else if_none


def metrics(fleet):
    rules, accounts, assets = fleet.project.fleet, fleet.accounts, fleet.project.operations.assets
    counts, hours, cost, downtime = accounts.counts, accounts.hours, accounts.cost, accounts.downtime
    up, operated = hours["in_service"] - _total(downtime), hours["operated"]
    to_share = {
        "life_cycle_cost": _total(cost),
        "cash_cost": fleet.accounts.cash,
        "investment": _total(cost, "investment"),
        "unscheduled_events": counts["unscheduled"] + counts["monitor_failures"],
        "scheduled_events": counts["scheduled"],
        "false_alarms": counts["false_alarms"],
        "spares_bought": counts["spares_bought"],
        "stock_outs": counts["stock_outs"],
        "downtime_hours": _total(downtime),
        "spares_wait_hours": _total(downtime, "waiting_for_spares"),
        "crew_wait_hours": _total(downtime, "waiting_for_crews"),
        "false_alarm_downtime_hours": _total(downtime, "false_alarms"),
    }
    found = {metric: total / assets for metric, total in to_share.items()} | {
        "availability": up / hours["in_service"],
        "inherent_availability": _ratio(
            up, up + _total(downtime, "unscheduled", "monitor_failures", "hidden_failures"), 1
        ),
        "achieved_availability": _ratio(up, up + _total(downtime, *_WORK), 1),
        "maintenance_hours_per_flying_hour": _ratio(hours["crews"], operated),
        "mean_downtime_hours": _ratio(_total(downtime), counts["outages"]),
        "life_lost_hours": _ratio(hours["life_lost"], counts["scheduled"]),
        "fill_rate": _ratio(counts["demands"] - counts["stock_outs"], counts["demands"]),
    }
    if fleet.project.operations.use_is_achieved:
        found["use_achieved"] = _ratio(operated, hours["planned"], 1)
    if rules.total_crews:
        found["crew_use"] = hours["crews"] / (rules.total_crews * fleet.workshop.shifts.working_hours(0, fleet.end))
    if rules.schedule.kind == "window":
        found["critical_availability"] = 1 - hours["critical_down"] / hours["critical"]
    if rules.schedule.kind == "sorties":
        flown = counts["sorties_flown"]
        found |= {
            "daily_flying_hours": operated / (fleet.end / DAY),
            "sorties_flown": flown / assets,
            "sorties_lost": (counts["sorties_tasked"] - flown) / assets,
            "mission_reliability": _ratio(flown - counts["missions_lost"], flown),
        }
    return found
