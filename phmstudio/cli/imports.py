"""The commands that read the user's tables: `fit`, `import-parts` and `import-log`."""

import argparse
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from phmstudio.cli.options import Commands, add_bare_command
from phmstudio.cli.output import print_json, print_text, progress_bar
from phmstudio.files.project_file import load, save
from phmstudio.files.tables.cells import Choices, question
from phmstudio.files.tables.meanings import Columns, Meaning
from phmstudio.files.tables.numbers import MARKS
from phmstudio.files.tables.table import open_source, read_table
from phmstudio.files.tables.text import SEPARATORS
from phmstudio.fitting.applying import distribution_of, source_note
from phmstudio.fitting.fits import TITLES, USUAL_BOUNDS, Fits, fit_all
from phmstudio.fitting.life_data import LIFE_MEANINGS, read_life_data, unit_of_age
from phmstudio.fitting.logs import LOG_MEANINGS, read_log, with_log
from phmstudio.fitting.parts import DEFAULTS, PART_MEANINGS, import_parts
from phmstudio.fitting.starting_ages import still_running, with_starting_ages
from phmstudio.model.checks import require_sound
from phmstudio.model.edits import new_project
from phmstudio.model.faults import Fault, ProjectError, suggestion
from phmstudio.model.fields import POSITIVE, Form
from phmstudio.model.paths import value_at, with_value
from phmstudio.model.plain_data import to_data
from phmstudio.model.project import Project
from phmstudio.present.fits import fits_data, fits_summary, fits_table
from phmstudio.present.logs import log_errors, log_summary, warning_table
from phmstudio.version import VERSION

Arguments = argparse.Namespace
Outcome = tuple[dict[str, Any], list[str], Project | None]  # for --json; for reading; and for --out


def add_commands(commands: Commands) -> None:
    def command(
        name: str, purpose: str, meanings: Sequence[Meaning], work: Callable[[Columns, Arguments], Outcome]
    ) -> Callable[..., Any]:
        parser = add_bare_command(commands, name, purpose, partial(_import, meanings, work))
        parser.add_argument("file", metavar="DATA", help="a CSV, TSV, XLSX, XLS or ODS file")
        parser.add_argument("--into", metavar="PROJECT", help="the project to start from; it is not changed")
        parser.add_argument("--out", type=Path, metavar="FILE", help="where to save the project, with the data in it")
        _add_table_flags(parser.add_argument_group("how to read the table (default: guessed)").add_argument, meanings)
        return parser.add_argument

    add = command("fit", "fit distributions to life data", LIFE_MEANINGS, _fit)
    add("--one-means", choices=("failure", "suspension"), default="", help="for a status of 1, true or yes")
    for status in ("failure", "suspension"):
        add(
            f"--{status}-words",
            default="",
            metavar="WORDS",
            help=f"more statuses for a {status}, parted by ;  * is any other",
        )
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
    add("--starting-ages", action="store_true", help="start the component's sockets at the ages of the running units")
    add("--match-assets", action="store_true", help="with that, set the assets so that each such unit has a socket")

    add = command("import-parts", "make or update components from a parts list", PART_MEANINGS, _parts)
    for key, spec in DEFAULTS.items():
        kind, unit = int if spec.form is Form.COUNT else float, spec.unit.text("money")
        add(
            _flag(f"default_{key}"),
            type=kind,
            metavar="X",
            help=f"{spec.label.lower()}, where the list has none ({unit})",
        )
    add("--only-these", action="store_true", help="remove the components that the list does not name")

    add = command("import-log", "read a prognostic algorithm's log, to replay it", LOG_MEANINGS, _log)
    add("--hours-per-unit", type=float, metavar="H", help="operating hours in one unit of the log")
    add("--component", metavar="ID", help="which one the algorithm watches")
    add("--strategy", metavar="ID", help="which one replays it (default: a new one)")
    add("--use-lives", action="store_true", help="also take the component's life from the lengths of the runs")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _add_table_flags(add: Callable[..., Any], meanings: Sequence[Meaning]) -> None:
    add("--sheet", default="", metavar="NAME")
    add("--encoding", default="", metavar="NAME", help="such as cp1251")
    add("--separator", default="", choices=list(SEPARATORS))
    add("--decimal", default="", choices=list(MARKS))
    add("--heading-row", type=int, metavar="N", help="0 if there is none")
    add("--skip-rows", default="", metavar="ROWS", help="such as 3,40-42")
    for meaning in meanings:
        add(_flag(f"{meaning.key}_column"), metavar="COLUMN", help=f"{meaning.label}: a heading, a letter, or none")
        if meaning.units:
            add(_flag(f"{meaning.key}_unit"), choices=list(meaning.units))


def _import(meanings: Sequence[Meaning], work: Callable[[Columns, Arguments], Outcome], arguments: Arguments) -> None:
    given = vars(arguments)
    columns, units = (
        {one.key: given[name] for one in meanings if given.get(name := f"{one.key}_{what}")}
        for what in ("column", "unit")
    )
    plain = {name: given[name] for name in ("sheet", "encoding", "separator", "decimal", "heading_row", "skip_rows")}
    choices = Choices(**plain, columns=columns, units=units)
    try:
        if arguments.into and not arguments.out:
            raise question("out", "say where to save the changed project")
        read = Columns(read_table(open_source(arguments.file), choices), meanings, choices)
        data, lines, project = work(read, arguments)
    except ProjectError as error:
        flagged = (Fault((_flag(one.path),), one.message) if one.path in given else one for one in error.faults)
        raise ProjectError(flagged) from None
    if project and arguments.out:
        require_sound(project)
        save(project, arguments.out)
        lines.append(f"Saved {arguments.out}.")
    if arguments.json:
        headings = {key: read.heading(key) for key in sorted(read.of)}
        print_json({"version": VERSION, **data, "columns": headings, "notes": read.described()})
    else:
        print_text("\n".join([*read.described(), "", *lines]))


def _project(arguments: Arguments) -> Project:
    try:
        return load(arguments.into) if arguments.into else new_project()
    except ProjectError as error:
        raise ProjectError(Fault(("into",), f"{arguments.into}: {fault}") for fault in error.faults) from None


def _one_of(names: list[str], wanted: str | None, flag: str) -> str:
    if wanted in names or (wanted is None and len(names) == 1):
        return wanted or names[0]
    raise question(flag, f"say which one; {suggestion(wanted or '', names)}")


def _fit(columns: Columns, arguments: Arguments) -> Outcome:
    data, unit, factor = (
        read_life_data(
            columns, arguments.one_means, {"failure": arguments.failure_words, "suspension": arguments.suspension_words}
        ),
        unit_of_age(columns),
        arguments.hours_per_unit,
    )
    if factor is not None and not POSITIVE.admit(factor):
        raise question("hours_per_unit", "must be more than 0")
    if arguments.match_assets and not arguments.starting_ages:
        raise question("match_assets", "needs --starting-ages")
    if arguments.starting_ages and not arguments.out:
        raise question("out", "say where to save the project with its starting ages")
    chosen = data.of_mode(arguments.mode) if arguments.mode else data
    fits = fit_all(chosen.scaled(factor or 1), arguments.shape, arguments.confidence)
    shown_unit = "operating hours" if factor else unit
    lines = [*fits_summary(fits), *[f"Ages are in {shown_unit}."] * bool(shown_unit), "", fits_table(fits).text()]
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
        component = _one_of([one.id for one in project.components], arguments.component, "component")
        project, said = with_starting_ages(
            project, component, still_running(data), factor or 1.0, match_assets=arguments.match_assets
        )
        found["starting_ages"] = said
        lines.append(said)
    return found, lines, project


def _with_fit(fits: Fits, columns: Columns, arguments: Arguments, unit: str) -> Project:
    project, fit = _project(arguments), fits.named(arguments.family)
    factor = arguments.hours_per_unit or (1.0 if unit == "hours" else None)
    modes = (
        "components",
        _one_of([one.id for one in project.components], arguments.component, "component"),
        "failure_modes",
    )
    names = [mode.name for mode in value_at(project, modes)]
    place = (*modes, str(names.index(_one_of(names, arguments.failure_mode, "failure_mode"))))
    with progress_bar() as progress:  # the ages are in hours already
        value = distribution_of(fit, factor and 1.0, arguments.uncertainty, progress=progress)
    project = with_value(project, (*place, "time_to_failure"), value)
    return with_value(
        project,
        (*place, "source"),
        source_note(fit, value, fits.confidence, columns.table.source, arguments.mode, unit, factor),
    )


def _parts(columns: Columns, arguments: Arguments) -> Outcome:
    defaults = {key: one for key in DEFAULTS if (one := getattr(arguments, f"default_{key}")) is not None}
    found = import_parts(_project(arguments), columns, defaults, only_these=arguments.only_these or not arguments.into)
    columns.table.notes.extend(found.notes)
    listed = {*found.added, *found.updated}
    data = {"added": found.added, "updated": found.updated, "left_out": found.left_out}
    components = [to_data(one) for one in found.project.components if one.id in listed]
    return (
        data | {"components": components},
        [found.summary, *["Nothing was saved; --out saves it."] * (not arguments.out)],
        found.project,
    )


def _log(columns: Columns, arguments: Arguments) -> Outcome:
    log, project = read_log(columns, arguments.hours_per_unit), None
    if arguments.out:
        project = _project(arguments)
        component = _one_of([one.id for one in project.components], arguments.component, "component")
        strategy = arguments.strategy and _one_of(
            [one.id for one in project.strategies], arguments.strategy, "strategy"
        )
        project, _ = with_log(project, component, log, strategy or "", use_lives=arguments.use_lives)
    return log_errors(log) | {"caution": log.caution()}, [*log_summary(log), "", warning_table(log).text()], project
