"""This module adds the `fit` command."""

from argparse import Namespace
from dataclasses import replace

from phmstudio.cli.imports.common import Outcome, add_import, starting_project
from phmstudio.cli.options import Commands
from phmstudio.cli.output import progress_bar
from phmstudio.files.tables.cells import one_of, question
from phmstudio.files.tables.meanings import Columns
from phmstudio.fitting.applying import distribution_of, require_a_real_day, source_note
from phmstudio.fitting.every_part import Use, fit_each, with_each
from phmstudio.fitting.fits import TITLES, USUAL_BOUNDS, Fits, fit_all
from phmstudio.fitting.keeping import with_fit_kept
from phmstudio.fitting.life_data import LIFE_MEANINGS, LifeData, read_records
from phmstudio.fitting.records.layouts import LIFE_QUERIES
from phmstudio.fitting.records.statuses import EMPTY, UPKEEP
from phmstudio.fitting.records.stays import Findings, Options
from phmstudio.fitting.starting_ages import still_running, with_starting_ages
from phmstudio.model.data.paths import with_value
from phmstudio.model.faults import Fault, ProjectError
from phmstudio.model.fields import POSITIVE
from phmstudio.model.project import Project
from phmstudio.present.fits import ages_table, fits_data, fits_summary, fits_table, parts_data, parts_table
from phmstudio.scripting.fits import failure_mode_place

_AGES_SHOWN = 10


def add_commands(commands: Commands) -> None:
    add = add_import(commands, "fit", "fit distributions to life data", LIFE_MEANINGS, _fit, LIFE_QUERIES)
    add("--as-of", default="", metavar="DATE", help="when the records close, for units that are still running")
    add("--records-from", default="", metavar="DATE", help="when failures began to be recorded")
    add("--part", default="", metavar="NAME", help="which kind of part to fit, if the table has several")
    add("--all-parts", action="store_true", help="fit each kind of part, into the part of that name")
    add("--show-ages", action="store_true", help="list every age, with the rows that it comes from")
    add("--one-means", choices=("failure", "suspension"), default="", help="for a status of 1, true or yes")
    for status in ("failure", "suspension"):
        meaning = f"more statuses for a {status}, parted by ;  * is any other"
        add(f"--{status}-words", default="", metavar="WORDS", help=meaning)
    add("--ignored-words", default="", metavar="WORDS", help="statuses of rows to leave out, such as inspections")
    add("--mode", default="", metavar="NAME", help="fit this failure mode, with the others as suspensions")
    add("--shape", type=float, metavar="BETA", help="fix the Weibull's shape")
    add("--confidence", type=float, default=USUAL_BOUNDS, metavar="C", help="of the bounds (default 0.95)")
    add("--hours-per-unit", type=float, metavar="H", help="operating hours in one unit of the table")
    add(
        "--family",
        choices=list(TITLES),
        default="",
        help="which fit to save (default: the best by AICc, or the one whose shape is fixed)",
    )
    add("--component", metavar="ID", help="whose failure mode to save it in")
    add("--failure-mode", metavar="NAME", help="which of them, if it has several")
    add("--uncertainty", action="store_true", help="carry the fit's uncertainty into the simulation")
    add("--starting-ages", action="store_true", help="start the part's positions at the ages of the running units")
    add("--match-assets", action="store_true", help="with that, set the assets so that each such unit has a position")


def _read(columns: Columns, arguments: Namespace, findings: Findings) -> LifeData:
    words = {kind: getattr(arguments, f"{kind}_words") for kind in ("failure", "suspension", "ignored")}
    options = Options(arguments.one_means, words, {}, arguments.as_of, arguments.records_from, arguments.part)
    try:
        data = read_records(columns, options, findings)
        return data if arguments.all_parts else data.of_part(arguments.part)
    except ProjectError as error:
        advised = (replace(one, message=one.message + _advice(one, findings, arguments)) for one in error.faults)
        raise ProjectError(advised) from None


def _advice(fault: Fault, findings: Findings, arguments: Namespace) -> str:
    """Return the end of a fault's message, which says how the flags answer it."""
    if fault.path == "part" and not arguments.part:
        return " with --all-parts (--part-column none pools them)"
    if fault.path != "failure_words":
        return ""
    unknown = [one.text for one in findings.reasons if not one.kind]
    upkeep = ";".join(text for text in unknown if findings.has_events and UPKEEP.search(text))
    ignored = f' (--ignored-words "{upkeep}", or name those that did in --suspension-words)' if upkeep else ""
    # A blank may be an oversight, so * alone does not make it a suspension.
    rest = f"*;{EMPTY}" if EMPTY in unknown else "*"
    return f'{ignored}, parted by semicolons, and add --suspension-words "{rest}" for the rest'


def _age_lines(data: LifeData, findings: Findings, arguments: Namespace) -> list[str]:
    if findings.layout == "ages" and not arguments.show_ages:
        return []
    most = None if arguments.show_ages else _AGES_SHOWN
    more = [f"--show-ages lists all {len(data.lower):,}."] if most and len(data.lower) > most else []
    return [ages_table(data, findings.unit, most).text(), *more, ""]


def _unit_lines(unit: str) -> list[str]:
    return [f"Ages are in {unit}."] if unit else []


def _fit_each(data: LifeData, columns: Columns, arguments: Namespace, unit: str) -> Outcome:
    for name in ("part", "mode", "component", "failure_mode", "match_assets"):
        if getattr(arguments, name):
            raise question(name, "it cannot be used with --all-parts")
    factor, confidence, project = arguments.hours_per_unit, arguments.confidence, None
    with progress_bar() as progress:
        parts = fit_each(data.scaled(factor or 1), arguments.family, arguments.shape, confidence, progress)
        if arguments.out:
            hours = factor or (1.0 if unit == "hours" else None)
            use = Use(
                columns.table.source, unit, hours, confidence, arguments.uncertainty, arguments.starting_ages, True
            )
            project, parts = with_each(starting_project(arguments), parts, use, progress)
    shown_unit = "operating hours" if factor else unit
    lines = [*_unit_lines(shown_unit), parts_table(parts, confidence).text()]
    return {"parts": parts_data(parts, confidence), "unit": shown_unit, "confidence": confidence}, lines, project


def _fit(columns: Columns, arguments: Namespace) -> Outcome:
    data = _read(columns, arguments, findings := Findings())
    require_a_real_day(arguments.hours_per_unit, findings.uses_dates)
    found, lines, project = _fit_data(data, columns, arguments, findings.unit)
    if arguments.show_ages:
        headings, *records = ages_table(data, "").records()
        found["ages"] = [
            {
                str(name).lower().replace(" ", "_"): cell if cell == cell else None
                for name, cell in zip(headings, record, strict=True)
            }
            for record in records
        ]
    found["reasons"] = {text: {"rows": rows, "taken_as": kind} for text, rows, kind in findings.reasons}
    return found, [*_age_lines(data, findings, arguments), *lines], project


def _fit_data(data: LifeData, columns: Columns, arguments: Namespace, unit: str) -> Outcome:
    factor = arguments.hours_per_unit
    if factor is not None and not POSITIVE.admit(factor):
        raise question("hours_per_unit", "must be more than 0")
    if arguments.match_assets and not arguments.starting_ages:
        raise question("match_assets", "needs --starting-ages")
    if arguments.starting_ages and not arguments.out:
        raise question("out", "say where to save the project with its starting ages")
    if arguments.all_parts:
        return _fit_each(data, columns, arguments, unit)
    chosen = data.of_mode(arguments.mode) if arguments.mode else data
    with progress_bar() as progress:
        fits = fit_all(chosen.scaled(factor or 1), arguments.shape, arguments.confidence, progress)
    shown_unit = "operating hours" if factor else unit
    lines = [*fits_summary(fits), *_unit_lines(shown_unit), "", fits_table(fits).text()]
    lines += [f"Warning, {fit.title}: {warning}" for fit in fits.ranked for warning in fit.warnings]
    if len(data.mode_names) > 1 and not arguments.mode:
        lines.append(f"All failure modes were fitted together. --mode fits one of: {', '.join(data.mode_names[:12])}.")
    found = fits_data(fits) | {
        "unit": shown_unit,
        "mode": arguments.mode,
        "modes": data.mode_names,
        "summary": fits_summary(fits),
    }
    project = _with_fit(fits, columns, arguments, unit) if arguments.out else None
    if project and arguments.starting_ages:
        component = one_of([one.id for one in project.components], arguments.component, "component")
        project, said = with_starting_ages(
            project, component, still_running(data), factor or 1.0, match_assets=arguments.match_assets
        )
        found["starting_ages"] = said
        lines.append(said)
    return found, lines, project


def _with_fit(fits: Fits, columns: Columns, arguments: Namespace, unit: str) -> Project:
    project, fit = starting_project(arguments), fits.named(arguments.family)
    factor = arguments.hours_per_unit or (1.0 if unit == "hours" else None)
    place = failure_mode_place(project, arguments.component, arguments.failure_mode)
    with progress_bar() as progress:  # the ages are in hours already
        value = distribution_of(fit, factor and 1.0, arguments.uncertainty, progress=progress, unit=unit)
    note = source_note(fit, value, fits.confidence, columns.table.source, arguments.mode, unit, factor)
    life = (*place, "time_to_failure")
    project = with_fit_kept(with_value(project, life, value), life, fit, fits.confidence, 1.0, note)
    return with_value(project, (*place, "source"), note)
