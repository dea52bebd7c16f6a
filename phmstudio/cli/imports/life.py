"""The command `fit`."""

from phmstudio.cli.imports.common import Arguments, Outcome, add_import, one_of, starting_project
from phmstudio.cli.options import Commands
from phmstudio.cli.output import progress_bar
from phmstudio.files.tables.cells import question
from phmstudio.files.tables.meanings import Columns
from phmstudio.fitting.applying import distribution_of, source_note
from phmstudio.fitting.fits import TITLES, USUAL_BOUNDS, Fits, fit_all
from phmstudio.fitting.life_data import LIFE_MEANINGS, read_life_data, unit_of_age
from phmstudio.fitting.starting_ages import still_running, with_starting_ages
from phmstudio.model.fields import POSITIVE
from phmstudio.model.paths import value_at, with_value
from phmstudio.model.project import Project
from phmstudio.present.fits import fits_data, fits_summary, fits_table


def add_commands(commands: Commands) -> None:
    add = add_import(commands, "fit", "fit distributions to life data", LIFE_MEANINGS, _fit)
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
        component = one_of([one.id for one in project.components], arguments.component, "component")
        project, said = with_starting_ages(
            project, component, still_running(data), factor or 1.0, match_assets=arguments.match_assets
        )
        found["starting_ages"] = said
        lines.append(said)
    return found, lines, project


def _with_fit(fits: Fits, columns: Columns, arguments: Arguments, unit: str) -> Project:
    project, fit = starting_project(arguments), fits.named(arguments.family)
    factor = arguments.hours_per_unit or (1.0 if unit == "hours" else None)
    modes = (
        "components",
        one_of([one.id for one in project.components], arguments.component, "component"),
        "failure_modes",
    )
    names = [mode.name for mode in value_at(project, modes)]
    place = (*modes, str(names.index(one_of(names, arguments.failure_mode, "failure_mode"))))
    with progress_bar() as progress:  # the ages are in hours already
        value = distribution_of(fit, factor and 1.0, arguments.uncertainty, progress=progress)
    project = with_value(project, (*place, "time_to_failure"), value)
    return with_value(
        project,
        (*place, "source"),
        source_note(fit, value, fits.confidence, columns.table.source, arguments.mode, unit, factor),
    )
