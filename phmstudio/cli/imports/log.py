"""This module adds the `import-log` command."""

from argparse import Namespace

from phmstudio.cli.imports.common import Outcome, add_import, starting_project
from phmstudio.cli.options import Commands
from phmstudio.engine.results.prognostic_metrics import log_metrics
from phmstudio.files.tables.cells import one_of
from phmstudio.files.tables.meanings import Columns
from phmstudio.fitting.log_reading import LOG_MEANINGS, LOG_QUERIES, read_log_and_lives
from phmstudio.fitting.logs import with_log
from phmstudio.present.logs import log_errors, log_summary, metrics_summary, warning_table


def add_commands(commands: Commands) -> None:
    add = add_import(
        commands, "import-log", "read a prognostic algorithm's log, to replay it", LOG_MEANINGS, _log, LOG_QUERIES
    )
    add("--hours-per-unit", type=float, metavar="H", help="operating hours in one unit of the log")
    add("--component", metavar="ID", help="which one the algorithm watches")
    add("--strategy", metavar="ID", help="which one replays it (default: a new one)")
    add("--use-lives", action="store_true", help="also take the part's life from the lengths of the runs")


def _log(columns: Columns, arguments: Namespace) -> Outcome:
    (log, lives), project = read_log_and_lives(columns, arguments.hours_per_unit), None
    if arguments.out:
        project = starting_project(arguments)
        component = one_of([one.id for one in project.components], arguments.component, "component")
        strategy = arguments.strategy and one_of([one.id for one in project.strategies], arguments.strategy, "strategy")
        project, _ = with_log(
            project, component, log, strategy or "", use_lives=arguments.use_lives, ages_at_failure=lives
        )
    data = log_errors(log) | {"metrics": log_metrics(log), "caution": log.caution()}
    return data, [*log_summary(log), metrics_summary(log), "", warning_table(log).text()], project
