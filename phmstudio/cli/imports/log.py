"""The command `import-log`."""

from phmstudio.cli.imports.common import Arguments, Outcome, add_import, one_of, starting_project
from phmstudio.cli.options import Commands
from phmstudio.files.tables.meanings import Columns
from phmstudio.fitting.logs import LOG_MEANINGS, read_log, with_log
from phmstudio.present.logs import log_errors, log_summary, warning_table


def add_commands(commands: Commands) -> None:
    add = add_import(commands, "import-log", "read a prognostic algorithm's log, to replay it", LOG_MEANINGS, _log)
    add("--hours-per-unit", type=float, metavar="H", help="operating hours in one unit of the log")
    add("--component", metavar="ID", help="which one the algorithm watches")
    add("--strategy", metavar="ID", help="which one replays it (default: a new one)")
    add("--use-lives", action="store_true", help="also take the component's life from the lengths of the runs")


def _log(columns: Columns, arguments: Arguments) -> Outcome:
    log, project = read_log(columns, arguments.hours_per_unit), None
    if arguments.out:
        project = starting_project(arguments)
        component = one_of([one.id for one in project.components], arguments.component, "component")
        strategy = arguments.strategy and one_of([one.id for one in project.strategies], arguments.strategy, "strategy")
        project, _ = with_log(project, component, log, strategy or "", use_lives=arguments.use_lives)
    return log_errors(log) | {"caution": log.caution()}, [*log_summary(log), "", warning_table(log).text()], project
