"""Sets of parameters that the data allows, so that a simulation can carry a fit's uncertainty."""

import math

import numpy as np
from scipy.special import ndtri

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.common.workers import Progress
from phmstudio.engine.sampling.draws import history_keys, uniforms
from phmstudio.fitting.fits import Fit
from phmstudio.fitting.likelihood import Likelihood
from phmstudio.model.inputs.values import WIDEST_FACTOR

TAKEN_AS_EXACT = "With so few failures, the fit's uncertainty cannot be carried."
SETS = 1000
_STEPS = 120
_ENOUGH_FOR_A_NORMAL = 300  # failures
_MOST_CELLS = 2_000_000


def can_carry_uncertainty(fit: Fit) -> bool:
    """With fewer failures than parameters, the likelihood does not close in on any range."""
    return 0 < min(fit.estimated, 2) <= fit.data.failures


def joint_factors(fit: Fit, progress: Progress) -> dict[str, tuple[float, ...]]:
    """Draws from the likelihood under a prior that is flat in μ and ln σ, as factors on the fitted parameters.

    The usual normal approximation is only the start of each Metropolis chain: with few failures it is too narrow,
    and it bends away from the early ages at which the data really pins the curve down.
    """
    likelihood, keys = Likelihood(fit.data.shifted(fit.location), fit.family), history_keys(0, "fit", np.arange(SETS))
    best = fit.parameters_at(*fit.peak.point)
    # The chains move in (μ − origin) ÷ σ and ln σ, in which the likelihood's ridge is nearly straight.
    sigma = math.exp(fit.peak.point[1])
    peak = np.array([[(fit.peak.point[0] - likelihood.origin) / sigma], [fit.peak.point[1]]])
    change = np.array([[1 / sigma, -peak[0, 0]], [0, 1]])
    covariance = change @ fit.peak.covariance @ change.T
    root = np.linalg.cholesky(covariance) if covariance[1, 1] else np.sqrt(np.abs(covariance))

    def jump(step: int) -> Floats:
        return np.asarray(root @ ndtri(uniforms(keys, "jump", np.array([[2 * step], [2 * step + 1]]))))

    def factors(points: Floats) -> dict[str, Floats]:
        drawn = fit.parameters_at(points[0] * np.exp(points[1]) + likelihood.origin, points[1])
        return {name: values / best[name] for name, values in drawn.items()}

    def log_density(points: Floats) -> Floats:
        log_spread = points[1][:, None] - math.log(likelihood.unit)
        parts = np.array_split(np.arange(SETS), min(math.ceil(SETS * likelihood.size / _MOST_CELLS), SETS))
        centre = points[0][:, None] * np.exp(log_spread)
        density = np.concatenate([likelihood.at(centre[part], log_spread[part]) for part in parts]) + points[1]
        drawn = factors(points)
        usable = np.all([(one > 1 / WIDEST_FACTOR) & (one < WIDEST_FACTOR) for one in drawn.values()], axis=0)
        usable &= drawn["shape"] * best["shape"] > 0.1 if "shape" in drawn else True
        return np.where(usable & ~np.isnan(density), density, -np.inf)

    with np.errstate(all="ignore"):
        points = peak + jump(0)
        if fit.data.failures < _ENOUGH_FOR_A_NORMAL:
            points = np.where(np.isfinite(log_density(points)), points, peak)
            density = log_density(points)
            for step in range(1, _STEPS):
                progress(step / _STEPS)
                proposed = log_density(proposal := points + 1.7 * jump(step))
                taken = np.log(uniforms(keys, "accept", step)) < proposed - density
                points, density = np.where(taken, proposal, points), np.where(taken, proposed, density)
    drawn = {name: tuple(float(f"{one:.5g}") for one in values) for name, values in factors(points).items()}
    return {name: values for name, values in drawn.items() if set(values) != {1.0}}
