"""This module lets a script fit life data, from numbers or from a table."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from phmstudio.engine.common.arrays import Floats
from phmstudio.files.tables.cells import one_of, question
from phmstudio.files.tables.meanings import TABLE_CHOICES, Columns, all_queries, choices_from
from phmstudio.files.tables.numbers import DECIMAL_MARKS
from phmstudio.files.tables.queries import Unanswered
from phmstudio.files.tables.table import open_source, read_table
from phmstudio.files.tables.text import SEPARATORS
from phmstudio.fitting.applying import distribution_of, require_a_real_day, source_note
from phmstudio.fitting.fits import TITLES, USUAL_BOUNDS, Fits, fit_all
from phmstudio.fitting.keeping import with_fit_kept
from phmstudio.fitting.life_data import LIFE_MEANINGS, LifeData, read_records
from phmstudio.fitting.records.layouts import LIFE_QUERIES
from phmstudio.fitting.records.stays import Findings, Options
from phmstudio.model.checking.checks import require_valid
from phmstudio.model.data.paths import value_at, with_value
from phmstudio.model.faults import Fault, Place, ProjectError, suggestion
from phmstudio.model.fields import NOT_NEGATIVE, POSITIVE, Limits
from phmstudio.model.project import Project
from phmstudio.present.fits import fits_data

_RECORD_OPTIONS = ("one_means", "as_of", "records_from", "part")
_EVENTS = ("failure", "suspension", "ignored")
_QUERIES = all_queries(LIFE_MEANINGS, LIFE_QUERIES)
# Each keyword of `fit_table`, with the words that it takes; none for any text.
KEYWORDS: dict[str, Iterable[str]] = (
    dict.fromkeys([*TABLE_CHOICES, *_RECORD_OPTIONS, "mode", *(f"{event}_words" for event in _EVENTS)], ())
    | {f"{one.key}_column": () for one in LIFE_MEANINGS}
    | {f"{one.key}_unit": one.units for one in LIFE_MEANINGS if one.units}
    | {one.name: one.answers for one in _QUERIES}
    | {"separator": SEPARATORS, "decimal": DECIMAL_MARKS, "one_means": _EVENTS[:2]}
)


class LifeFit:
    """`phmstudio.fit` and `phmstudio.fit_table` return a `LifeFit`. Its numbers are in the unit of the data."""

    def __init__(self, fits: Fits, family: str, source: str, mode: str, findings: Findings, notes: list[str]) -> None:
        if family and family not in TITLES:
            raise question("family", f'"{family}" is unknown; {suggestion(family, TITLES)}')
        self._fits, self._fit = fits, fits.named(family)
        self._source, self._mode, self._findings = source, mode, findings
        self.family: str = self._fit.key
        self.parameters: dict[str, float] = self._fit.parameters
        self.bounds: dict[str, tuple[float, float]] = self._fit.bounds(fits.confidence)
        self.warnings: list[str] = self._fit.warnings
        self.notes: list[str] = notes

    def __repr__(self) -> str:
        return f"<LifeFit: {self.family}, {self.parameters}>"

    def to_json(self) -> dict[str, Any]:
        """Return every family that was tried, as in `phmstudio fit --json`."""
        return fits_data(self._fits) | {"unit": self._findings.unit, "mode": self._mode, "notes": self.notes}

    def applied_to(
        self,
        project: Project,
        component: str | None = None,
        failure_mode: str | None = None,
        *,
        hours_per_unit: float | None = None,
        uncertainty: bool = False,
    ) -> Project:
        """Return a copy of the project, with this fit as the time to failure of one failure mode.

        `component` is an id and `failure_mode` a name; either may be left out if there is only one. `hours_per_unit` is
        needed unless the ages are in hours. `uncertainty` carries the fit's into the simulation.
        """
        fit, confidence, unit = self._fit, self._fits.confidence, self._findings.unit
        require_a_real_day(hours_per_unit, self._findings.uses_dates)
        factor = 1.0 if hours_per_unit is None and unit == "hours" else hours_per_unit
        place = failure_mode_place(project, component, failure_mode)
        value, life = distribution_of(fit, factor, uncertainty, unit=unit), (*place, "time_to_failure")
        note = source_note(fit, value, confidence, self._source, self._mode, unit, factor)
        project = with_fit_kept(with_value(project, life, value), life, fit, confidence, factor, note)
        require_valid(project)
        return with_value(project, (*place, "source"), note)


def failure_mode_place(project: Project, component_id: str | None, mode_name: str | None) -> Place:
    """Return the place of a component's failure mode. Either may be None where there is only one."""
    modes = ("components", one_of([one.id for one in project.components], component_id, "component"), "failure_modes")
    names = [mode.name for mode in value_at(project, modes)]
    return (*modes, str(names.index(one_of(names, mode_name, "failure_mode"))))


def _ages(given: Iterable[float], name: str, limits: Limits) -> Floats:
    ages = list(given)
    for at, age in enumerate(ages):
        if isinstance(age, bool) or not isinstance(age, int | float | np.number) or not limits.admit(float(age)):
            least = "above 0" if limits.excludes_low else "of 0 or more"
            raise ProjectError([Fault((name, str(at)), f"must be an age {least}, not {age!r}")])
    return np.array(ages, float)


def fit(
    failures: Iterable[float],
    suspensions: Iterable[float] = (),
    *,
    family: str = "",
    shape: float | None = None,
    confidence: float = USUAL_BOUNDS,
) -> LifeFit:
    """Fit the ages, in operating hours, of units that failed and of units that did not.

    `family` names the fit to choose, `shape` fixes the Weibull's, and `confidence` is that of the bounds.
    """
    failed, suspended = _ages(failures, "failures", POSITIVE), _ages(suspensions, "suspensions", NOT_NEGATIVE)
    if not (lower := np.append(failed, suspended)).any():
        raise question("failures", "no unit was observed for any time")
    upper = np.append(failed, np.full(len(suspended), np.inf))
    fits = fit_all(LifeData(lower, upper, np.ones(len(lower)), np.zeros(len(lower))), shape, confidence)
    return LifeFit(fits, family, "a script", "", Findings(unit="hours"), [])


def fit_table(
    path: str | os.PathLike[str],
    *,
    family: str = "",
    shape: float | None = None,
    confidence: float = USUAL_BOUNDS,
    **reading: Any,
) -> LifeFit:
    """Fit the life data in a CSV file or a workbook, as `fit` does for numbers.

    `reading` takes the flags of `phmstudio fit` that say how to read it. Raise ProjectError if the table leaves a
    question open. The fault's path names the keyword that answers it.
    """
    _check_keywords(reading)
    choices, findings = choices_from(reading, LIFE_MEANINGS, _QUERIES), Findings()
    words = {event: reading.get(f"{event}_words", "") for event in _EVENTS}
    options = Options(words=words, **{name: reading[name] for name in _RECORD_OPTIONS if name in reading})
    try:
        columns = Columns(read_table(open_source(os.fspath(path)), choices), LIFE_MEANINGS, choices)
        data = read_records(columns, options, findings).of_part(options.part)
    except ProjectError as error:
        raise ProjectError(map(_with_answers, error.faults)) from None
    mode, notes = reading.get("mode", ""), list(columns.described())
    if len(data.mode_names) > 1 and not mode:
        notes.append(f"All failure modes were fitted together: {', '.join(data.mode_names[:12])}.")
    fits = fit_all(data.of_mode(mode) if mode else data, shape, confidence)
    return LifeFit(fits, family, columns.table.source, mode, findings, notes)


def _check_keywords(reading: Mapping[str, Any]) -> None:
    for name, value in reading.items():
        if name not in KEYWORDS:
            raise question(name, f"unknown keyword; {suggestion(name, KEYWORDS)}")
        if type(value) is not (int if name == "heading_row" else str):
            raise question(name, f"must be {'a whole number' if name == 'heading_row' else 'text'}, not {value!r}")
        if (words := list(KEYWORDS[name])) and value not in words:
            raise question(name, f'"{value}" is unknown; {suggestion(str(value), words)}')


def _with_answers(fault: Fault) -> Fault:
    if not (isinstance(fault, Unanswered) and fault.query.answers):
        return fault
    answers = ", or ".join(f'"{word}" ({words})' for word, words in fault.query.answers.items())
    return Fault(fault.place, f"{fault.message}: {answers}")
