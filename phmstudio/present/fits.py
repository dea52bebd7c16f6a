"""This module shows fits of life data as words, a table, a probability plot and plain data."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from scipy.special import ndtri

from phmstudio.engine.common.arrays import Floats
from phmstudio.engine.results.result import plain_number
from phmstudio.fitting.every_part import PartFit
from phmstudio.fitting.fits import TITLES, USUAL_BOUNDS, Fit, Fits
from phmstudio.fitting.keeping import PAPERS
from phmstudio.fitting.life_data import LifeData
from phmstudio.fitting.likelihood import Family
from phmstudio.fitting.ranks import plotting_positions
from phmstudio.model.data.number_text import counted
from phmstudio.model.fields import Unit
from phmstudio.model.inputs.review import SavedFit
from phmstudio.present.chart import Chart, Line, Series
from phmstudio.present.colours import PALETTE
from phmstudio.present.formats import NOTHING, NonlinearAxis, Quantity, fixed, listed, percent, rounded
from phmstudio.present.table import BLANK, Cell, Figure, Table

_NAMES = {
    "mu": "μ of ln age",
    "sigma": "σ of ln age",
    "sd": "Standard deviation",
    "b10": "B10 life",
    "mean_life": "Mean life",
}
_CHANCES = (0.1, 0.5, 0.9, 0.01, 0.99, 1e-3, 1e-4, 1e-5, 1e-6, 0.999, 0.05, 0.2, 0.02, 0.7, 0.3, 5e-3, 2e-3, 5e-4, 2e-4)
_AGES = tuple(step * 10.0**power for step in (1, 2, 5, 3, 7, 1.5, 4, 6, 8, 9) for power in range(-9, 16))
_MOST_POINTS = 1500


def fits_summary(fits: Fits) -> list[str]:
    """Return sentences on the data, on the best fit, and on the families that could not be fitted."""
    data, best = fits.data, next(iter(fits.ranked), None)
    sentences = [f"{counted(data.failures, 'failure')} and {counted(data.units - data.failures, 'suspension')}."]
    if best and best.key == "lower_bound":
        shape, scale = (rounded(best.parameters[name], 4) for name in ("shape", "scale"))
        bound = f"For an assumed Weibull shape of {shape}, the scale is at least {scale}"
        return [
            f"With no failures there is no estimate. {bound}, with {percent(fits.confidence)} confidence.",
            *sentences,
        ]
    if not fits.can_be_ranked:
        sentences[0] += " That is too few to rank the fits."
    elif fits.rules_out_the_best:
        low, high = (rounded(end, 2) for end in fits.named("weibull").bounds(USUAL_BOUNDS)["shape"])
        sentences[0] += (
            f" The Weibull is preferred: the exponential leads by AICc, but "
            f"needs a shape of 1, and the data gives {low} to {high}."
        )
    elif best and len(fits.ranked) > 1:
        close = [fit.title for fit in fits.ranked[1:] if fit.aicc - best.aicc < 2]
        sentences[0] += f" Best by AICc: {best.title}."
        if close:
            sentences[0] += f" The data hardly tells it from {listed(close)}."
    by_reason: dict[str, list[str]] = {}
    for key, reason in fits.not_fitted.items():
        by_reason.setdefault(reason, []).append(TITLES[key])
    return sentences + [f"{listed(titles)}: {reason}." for reason, titles in by_reason.items()]


def _figure(number: float) -> Figure:
    return Figure(rounded(number, 6) if abs(number) < 1e12 else f"{number:.3g}", number)


def _lives(fit: Fit, confidence: float) -> dict[str, tuple[float, float, float]]:
    return {"b10": fit.b10(confidence), "mean_life": fit.mean_life(confidence)} if fit.estimated else {}


def lives_sentence(fit: Fit, confidence: float, unit: str) -> str:
    """State the B10 and mean lives with their bounds, or return "" if the fit estimates nothing."""
    each = [
        f"{_NAMES[name]} {f'{rounded(age, 4)} {unit}'.strip()} ({rounded(low, 3)} to {rounded(high, 3)})"
        for name, (age, low, high) in _lives(fit, confidence).items()
    ]
    return f"{fit.title}, with {percent(confidence)} bounds: {'. '.join(each)}." if each else ""


def ages_table(data: LifeData, unit: str, most: int | None = None) -> Table:
    """Tabulate what each row, or pair of rows, was taken to say."""
    lower, upper, count, entry = (one[:most].tolist() for one in (data.lower, data.upper, data.count, data.entry))

    def figures(numbers: list[float]) -> list[Cell]:
        known = {number: _figure(number) if number < np.inf else BLANK for number in set(numbers)}
        return [known[number] for number in numbers]

    columns: dict[str, Sequence[Cell]] = {"From rows": [" and ".join(map(str, rows)) for rows in data.rows[:most]]}
    columns |= {"Part": data.parts[:most]} if data.parts else {}
    columns[f"Age ({unit})" if unit else "Age"] = figures(lower)
    columns |= {"Failed by": figures(upper)} if (data.failed & (data.lower < data.upper)).any() else {}
    columns["Outcome"] = ["Failure" if end < np.inf else "Suspension" for end in upper]
    columns |= {"Units": figures(count)} if (data.count != 1).any() else {}
    columns |= {"Entry age": figures(entry)} if data.entry.any() else {}
    return Table(list(columns), list(zip(*columns.values(), strict=True)))


def parts_table(parts: Sequence[PartFit], confidence: float) -> Table:
    """Tabulate the fit of each part."""

    def of(part: PartFit) -> list[Cell]:
        cells: list[Cell] = [part.name, _figure(part.data.failures), _figure(part.data.units - part.data.failures)]
        if not (fit := part.fit):
            return [*cells, "", "", "", part.remark]
        stated = ", ".join(
            f"{name} {rounded(value, 4)}" for name, value in fit.parameters.items() if name not in ("mu", "sigma")
        )
        lives = [
            "{} ({} to {})".format(*(rounded(one, 3) for one in ages)) for ages in _lives(fit, confidence).values()
        ]
        return [*cells, f"{fit.title}: {stated}", *lives, ". ".join(filter(None, [part.remark, *fit.warnings]))]

    return Table(["Part", "Failed", "Suspended", "Fit", "B10 life", "Mean life", "Remark"], list(map(of, parts)))


def parts_data(parts: Sequence[PartFit], confidence: float) -> dict[str, Any]:
    """Return the fit of each part as plain data, by the part's name."""
    return {
        part.name: {
            "failures": part.data.failures,
            "suspensions": part.data.units - part.data.failures,
            "family": part.fit and part.fit.key,
            "fit": part.fit and _fit_data(part.fit, confidence),
            "remark": part.remark,
        }
        for part in parts
    }


def _fit_data(fit: Fit, confidence: float) -> dict[str, Any]:
    scores = {"log_likelihood": plain_number(fit.peak.log_likelihood), "aicc": plain_number(fit.aicc)}
    bounds = {name: list(ends) for name, ends in fit.bounds(confidence).items()}
    lives = {
        name: dict(zip(("estimate", "low", "high"), map(plain_number, ages), strict=True))
        for name, ages in _lives(fit, confidence).items()
    }
    return {**fit.parameters, **scores, "bounds": bounds, **lives, "warnings": fit.warnings}


def fits_table(fits: Fits) -> Table:
    """Tabulate the parameters and lives of each fit, with their bounds, the best fit first."""
    rows: list[list[Cell]] = []
    for fit in fits.ranked:
        bounds = fit.bounds(fits.confidence)
        aicc = Figure(fixed(fit.aicc, 2) if np.isfinite(fit.aicc) else NOTHING, fit.aicc)
        for position, (name, value) in enumerate(fit.parameters.items()):
            opening: list[Cell] = ["", BLANK] if position else [fit.title, aicc]
            ends = map(_figure, bounds[name]) if name in bounds else (BLANK, BLANK)
            rows.append([*opening, _NAMES.get(name, name.capitalize()), _figure(value), *ends])
        rows += [["", BLANK, _NAMES[name], *map(_figure, ages)] for name, ages in _lives(fit, fits.confidence).items()]
    level = percent(fits.confidence)
    return Table(["Distribution", "AICc", "Parameter", "Estimate", f"{level} from", "to"], rows)


def fits_data(fits: Fits) -> dict[str, Any]:
    """Return the fits as plain data."""
    return {
        "failures": fits.data.failures,
        "suspensions": fits.data.units - fits.data.failures,
        "confidence": fits.confidence,
        "ranking": [fit.key for fit in fits.ranked],
        "fits": {fit.key: _fit_data(fit, fits.confidence) for fit in fits.ranked},
        "not_fitted": fits.not_fitted,
    }


def _chance(family: Family, heights: Any) -> Any:
    return -np.expm1(family.log_survival(heights))


def _paper(family: Family, unit: str) -> tuple[Quantity, Quantity]:
    """Return the axes that make this family a straight line."""
    label = f"Age ({unit})" if unit else "Age"
    x = NonlinearAxis(label, position=np.log, value=family.unstretch, ticks=_AGES)
    y = NonlinearAxis("Failed", Unit.SHARE, position=family.quantile, value=partial(_chance, family), ticks=_CHANCES)
    return x if family.logarithmic else Quantity(label), y


def kept_probability_plot(kept: SavedFit, title: str, unit: str) -> Chart:
    """Draw the probability plot of a fit that is kept in a project."""
    family = PAPERS[kept.paper]

    def points(ages: Sequence[float], failed: Sequence[float]) -> tuple[Floats, Floats]:
        """Return positions on the paper. Leave out points that have none, as a file edited by hand may hold."""
        pairs = [pair for pair in zip(ages, failed, strict=False) if 0 < pair[1] < 1]
        across, up = np.array([pair for pair in pairs if pair[0] > 0 or not family.logarithmic]).reshape(-1, 2).T
        return family.stretch(across), family.quantile(up)

    series: list[Series] = [
        Line("Fit", PALETTE[2], *points(line, kept.line_failed))
        if name == "fit"
        else Line(f"{percent(kept.confidence)} bounds", PALETTE[5], *points(line, kept.line_failed), dashed=True)
        for name, line in kept.lines.items()
    ]
    series.append(Line("Data", PALETTE[0], *points(kept.ages, kept.failed), joined=False))
    return Chart(title, *_paper(family, unit), [one for one in series if isinstance(one, Line) and len(one.x)])


def probability_plot(fits: Fits, fit: Fit, unit: str) -> Chart:
    family, chance = fit.family, partial(_chance, fit.family)
    x, y = _paper(family, unit)
    ages, failed = (
        points[:: len(points) // _MOST_POINTS + 1] for points in plotting_positions(fits.data, fit.failed_by)
    )
    least, most = (failed.min() / 2, min(failed.max() * 2, (1 + failed.max()) / 2)) if len(ages) else (0.01, 0.9)
    heights = np.linspace(family.quantile(least), family.quantile(most), 60)
    series: list[Series] = [Line(fit.title, PALETTE[2], family.stretch(fit.ages(chance(heights))), heights)]
    for side in (-1, 1) if fit.estimated else ():
        bound = fit.ages(chance(heights), side * float(ndtri(0.5 + fits.confidence / 2)))
        series.append(
            Line(f"{percent(fits.confidence)} bounds", PALETTE[5], family.stretch(bound), heights, dashed=True)
        )
    if len(ages):
        series.append(Line("Data", PALETTE[0], family.stretch(ages), family.quantile(failed), joined=False))
    note = "What failed before any unit was watched is taken from the fit." if fits.data.entry.min() > 0 else ""
    return Chart(f"{fit.title} probability plot", x, y, series, note)
