"""Keeps a fit with the project, so that the report can show it when the table is no longer at hand."""

from collections.abc import Iterable

import numpy as np
from scipy.special import ndtri

from phmstudio.engine.common.arrays import Floats
from phmstudio.fitting.fits import Fit
from phmstudio.fitting.likelihood import LOGNORMAL, NORMAL, WEIBULL
from phmstudio.fitting.ranks import plotting_positions
from phmstudio.model.editing.sources import with_source
from phmstudio.model.faults import Place
from phmstudio.model.inputs.review import SavedFit
from phmstudio.model.project import Project

PAPERS = {"weibull": WEIBULL, "lognormal": LOGNORMAL, "normal": NORMAL}
MOST_POINTS = 120
_POINTS_ON_A_LINE = 20


def _short(numbers: Iterable[float]) -> tuple[float, ...]:
    return tuple(float(f"{number:.7g}") for number in numbers)


def _thinned(heights: Floats) -> list[int]:
    """Evenly up the paper, which keeps the tails, where a poor fit shows."""
    if len(heights) <= MOST_POINTS:
        return list(range(len(heights)))
    return sorted({int(np.abs(heights - one).argmin()) for one in np.linspace(heights[0], heights[-1], MOST_POINTS)})


def _kept(fit: Fit, confidence: float, factor: float) -> SavedFit:
    family = fit.family
    ages, failed = plotting_positions(fit.data, fit.failed_by)
    shown = _thinned(family.quantile(failed))
    least, most = (failed.min() / 2, min(failed.max() * 2, (1 + failed.max()) / 2)) if len(ages) else (0.01, 0.9)
    heights = np.linspace(family.quantile(least), family.quantile(most), _POINTS_ON_A_LINE)
    shares, reach = -np.expm1(family.log_survival(heights)), float(ndtri(0.5 + confidence / 2))
    sides = {"fit": 0.0} | ({"lower": -reach, "upper": reach} if fit.estimated else {})
    lines = {name: fit.ages(shares, side) * factor for name, side in sides.items()}
    estimates = {
        name: np.array([fit.parameters[name], *ends]) * (1 if name == "shape" else factor)
        for name, ends in fit.bounds(confidence).items()
        if name not in ("mu", "sigma")
    }
    if fit.estimated:
        lives = {"b10": fit.b10(confidence), "mean_life": fit.mean_life(confidence)}
        estimates |= {name: np.array(three) * factor for name, three in lives.items()}
    # A bound from very little data can overflow, and a project holds only finite numbers.
    return SavedFit.model_validate(
        {
            "paper": next(name for name, paper in PAPERS.items() if paper is family),
            "confidence": confidence,
            "estimates": {name: _short(three) for name, three in estimates.items() if np.isfinite(three).all()},
            "ages": _short(ages[shown] * factor),
            "failed": _short(failed[shown]),
            "line_failed": _short(shares),
            "lines": {name: _short(line) for name, line in lines.items() if np.isfinite(line).all()},
        }
    )


def with_fit_kept(
    project: Project, place: Place, fit: Fit, confidence: float, factor: float | None, note: str
) -> Project:
    """The place already holds the fit's distribution. `factor` takes the fit's ages to that input's unit."""
    return with_source(project, [place], note, _kept(fit, confidence, factor or 1.0))
