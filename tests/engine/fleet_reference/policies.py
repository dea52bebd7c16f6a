"""This module says when each policy plans a unit's removal."""

import math
from statistics import NormalDist


def detection(unit):
    component = unit.socket.component
    return component.owner.once(component.policy, "detection_probability")


def planned_age(unit):
    policy = unit.socket.component.policy
    if policy.kind == "fixed_interval":
        return policy.interval_hours
    if policy.kind == "preventive_cycle":
        return policy.rated_life_hours or unit.socket.component.mean_life
    if policy.kind not in _FORECASTS or unit.monitored_life == math.inf:
        return math.inf
    if unit.origin[0].uniform("detection", unit.prediction_draw) >= detection(unit):
        return math.inf
    return max(_FORECASTS[policy.kind](policy, unit), unit.earliest_warning_age, 0)


def earliest_warning_age(unit):
    """Return the age before which a monitor can know nothing, as the defect of the first monitored mode is to come."""
    component = unit.socket.component
    watches_unit = (
        component.policy.kind in (*_FORECASTS, "remaining_life") and component.setting("tracks") != "population"
    )
    return unit.first_sign_age() if watches_unit else -math.inf


def _error(unit):
    return unit.origin[0].draw(unit.socket.component.distribution("error_hours"), "error", unit.prediction_draw)


def _precursor(policy, unit):
    return unit.monitored_life + (_error(unit) - policy.prognostic_distance_hours)


def _life_consumption(policy, unit):
    forecast = unit.socket.component.mean_monitored_life if policy.tracks == "population" else unit.monitored_life
    return forecast + (_error(unit) - policy.safety_margin_hours)


def _prediction(policy, unit):
    quantile = NormalDist().inv_cdf
    deviations = quantile(unit.origin[0].uniform("error", unit.prediction_draw)) + quantile(
        policy.missed_failure_probability
    )
    return unit.monitored_life + deviations * policy.prediction_sd_hours


def logged_margins(unit):
    """Yield the age at each reading that ends enough in a row, and how far their highest is above the threshold."""
    component, draws, life = unit.socket.component, unit.origin[0], unit.monitored_life
    policy, modes = component.policy, component.monitored_modes
    if not modes or draws.uniform("detection", unit.prediction_draw) >= detection(unit):
        return
    runs, scale, so_far = sorted(policy.log.runs, key=lambda run: run.true[0]), policy.log.hours_per_unit, []
    chance = (
        draws.uniform(f"life {modes[0]}", unit.life_draw)
        if len(modes) == 1
        else draws.uniform("run", unit.prediction_draw)
    )
    run = runs[int(chance * len(runs))]
    for true, predicted in zip(run.true, run.predicted, strict=True):
        if true * scale <= life:
            so_far.append(predicted * scale)
            if len(so_far) >= policy.readings_in_a_row:
                yield life - true * scale, max(so_far[-policy.readings_in_a_row :]) - policy.threshold_hours


def _replay(policy, unit):
    return next((age for age, margin in logged_margins(unit) if margin <= 0), math.inf)


_FORECASTS = {
    "precursor": _precursor,
    "life_consumption": _life_consumption,
    "prediction": _prediction,
    "replay": _replay,
}
