"""This module warns if a life that was fitted to few failures is taken as exact, and can restore its uncertainty."""

import math
from functools import partial
from statistics import NormalDist

import numpy as np

from phmstudio.cautions.caution import Caution, SuggestedFix
from phmstudio.cautions.made_up import is_at_stake, worst_shift
from phmstudio.cautions.support import hours_of_use
from phmstudio.cautions.trials import CautionTrials
from phmstudio.cautions.wording import named
from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.sampling.draws import history_keys, uniforms
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.editing.sources import is_current, sources_of
from phmstudio.model.faults import Place
from phmstudio.model.fields import ANY, Node
from phmstudio.model.inputs.review import SavedFit
from phmstudio.model.inputs.scaling import scaled
from phmstudio.model.inputs.values import JOINT_FACTORS, WIDEST_FACTOR, Exponential, Lognormal, Normal, Weibull
from phmstudio.model.project import Project
from phmstudio.present.formats import percent

_WIDE = 1.25  # the upper bound of a life over its lower one; a hundred failures pin a wearing part down closer
_SETS = 1000
_normal_quantiles = np.vectorize(NormalDist().inv_cdf)


def _exact_fits(project: Project) -> dict[Place, SavedFit]:
    """Return the saved fits of the lives that are still as they were fitted, and carry no uncertainty."""
    return {
        place: source.fit
        for place, source in sources_of(project).items()
        if source.fit
        and place[-1] == "time_to_failure"
        and is_current(project, source)
        and isinstance(life := value_at(project, place), Weibull | Exponential | Lognormal | Normal)
        and not (life.joint_factors or any(isinstance(part, Node) for _, part in life))
    }


def _bounds(project: Project, fit: SavedFit) -> tuple[float, float]:
    """Return the bounds of a life as factors on it: those of its early failures, if few units reach the mean life."""
    mean = fit.estimates.get("mean_life", (1.0, 1.0, 1.0))
    best, low, high = mean if mean[0] < hours_of_use(project) else fit.estimates.get("b10", mean)
    return (low / best, high / best) if min(best, low) > 0 else (1 / _WIDE**2, _WIDE**2)


def _joint_factors(fit: SavedFit, life: Node) -> dict[str, tuple[float, ...]]:
    """Draw parameters from the normal approximation, whose covariance is read back from the saved confidence band."""
    is_whole = all(len(fit.lines.get(name, ())) == len(fit.line_failed) > 2 for name in ("fit", "upper"))
    if not (is_whole and 0 < fit.confidence < 1):  # a fit may have no bounds, and a file may be edited by hand
        return {}
    shares, location = np.array(fit.line_failed), getattr(life, "location", 0.0)
    heights = np.log(-np.log1p(-shares)) if fit.paper == "weibull" else _normal_quantiles(shares)
    line, upper = (np.array(fit.lines[name]) - location for name in ("fit", "upper"))
    if fit.paper != "normal":
        line, upper = np.log(line), np.log(upper)
    if not np.isfinite([heights, line, upper]).all():
        return {}
    sigma, mu = np.polyfit(heights, line, 1)
    variances = ((upper - line) / NormalDist().inv_cdf(0.5 + fit.confidence / 2)) ** 2
    curve = np.polyfit(heights, variances, 2)
    # Where the band is narrowest, the error of the age is independent of the error of the slope.
    has_slope = curve[0] > 1e-4 * sigma**2
    waist = -curve[1] / (2 * curve[0]) if has_slope else 0.0
    first, second = _normal_quantiles(uniforms(history_keys(0, "fit", np.arange(_SETS)), "saved", np.array([[0], [1]])))
    sigmas = sigma * np.exp(second * math.sqrt(curve[0]) / sigma if has_slope else 0 * second)
    mus = mu + waist * (sigma - sigmas) + first * math.sqrt(max(float(np.polyval(curve, waist)), 0)) * sigmas / sigma
    factors: dict[str, Floats]
    if fit.paper == "weibull":
        factors = {"shape": sigma / sigmas, "mean" if isinstance(life, Exponential) else "scale": np.exp(mus - mu)}
    elif fit.paper == "lognormal":
        means = np.exp(mus - mu + (sigmas**2 - sigma**2) / 2)
        factors = {"mean": means, "sd": means * np.sqrt(np.expm1(sigmas**2) / np.expm1(sigma**2))}
    else:
        factors = {"mean": mus / mu, "sd": sigmas / sigma}
    return {
        name: tuple(float(f"{one:.5g}") for one in np.clip(values, 1 / WIDEST_FACTOR, WIDEST_FACTOR))
        for name, values in factors.items()
        if hasattr(life, name) and np.isfinite(values).all()
    }


def _with_factors(factors: dict[Place, dict[str, tuple[float, ...]]], project: Project) -> Project:
    for place, drawn in factors.items():
        project = with_value(project, (*place, JOINT_FACTORS), drawn)
    return project


def fit_taken_as_exact(trials: CautionTrials) -> Caution | None:
    """Warn if the answer changes when fitted lives that carry no uncertainty are at their confidence bounds."""
    project, fits = trials.project, _exact_fits(trials.project)
    bounds = {place: ends for place, fit in fits.items() if (ends := _bounds(project, fit))[1] > _WIDE * ends[0]}
    if not bounds:
        return None
    changes = [project, project]
    for place, ends in bounds.items():
        # Independent errors partly cancel, so several lives together move less far than each alone.
        lives = (scaled(value_at(project, place), end ** (1 / math.sqrt(len(bounds))), ANY) for end in ends)
        changes = [with_value(changed, place, life) for changed, life in zip(changes, lives, strict=True)]
    stake = worst_shift(trials, changes, max(trials.histories // 4, min(trials.histories, 2)))
    if not (stake and is_at_stake(trials, stake)):
        return None
    places = sorted(bounds, key=lambda place: bounds[place][0] / bounds[place][1])
    with np.errstate(all="ignore"):
        factors = {place: drawn for place in places if (drawn := _joint_factors(fits[place], value_at(project, place)))}
    (low, high), parts = bounds[places[0]], [value_at(project, key) for key in dict.fromkeys(one[:2] for one in places)]
    caution = Caution(
        "fit_taken_as_exact",
        places[0],
        f"The life of {named(parts)} is taken as exact, but was fitted to so few failures that it may be "
        f"{percent(1 - low, 2)} shorter or {percent(high - 1, 2)} longer, so every range is too narrow.",
        SuggestedFix("Carry the uncertainty", partial(_with_factors, factors))
        if factors
        else SuggestedFix("Go to the life"),
    )
    return trials.staked(caution, stake if trials.saving < 0 else -stake)
