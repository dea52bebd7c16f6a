"""This module holds the `check` and `run` commands."""

import argparse

from phmstudio.cautions.caution import qualified
from phmstudio.cautions.finding import before_running
from phmstudio.cautions.result import with_cautions
from phmstudio.cli.options import Commands, add_against, add_command, project_from
from phmstudio.cli.output import fault_data, print_error, print_json, print_report, print_text, progress_bar
from phmstudio.engine.common.calendar import Calendar
from phmstudio.engine.results.decision import Decision
from phmstudio.engine.running.precision import PrecisionTarget, simulate_until
from phmstudio.engine.running.run import simulate
from phmstudio.engine.running.tasks import prepare_tasks
from phmstudio.model.checking.checks import find_cautions
from phmstudio.model.checking.study_checks import study_faults
from phmstudio.present.bridge import bridge_table
from phmstudio.present.headline import headline
from phmstudio.present.maintenance import maintenance_tables
from phmstudio.present.sites import SITES_TITLE, sites_note, sites_table
from phmstudio.present.strategy_table import strategy_table, table_note
from phmstudio.present.verdict import shortfall_note, verdict
from phmstudio.studies.common.bridge import bridge_of


def add_commands(commands: Commands) -> None:
    add_command(commands, "check", "list every fault in a project", _check, simulates=False)
    add_against(parser := add_command(commands, "run", "simulate every strategy and compare them", _run))
    add = parser.add_argument
    add(
        "--standard-error",
        type=float,
        metavar="X",
        help="add simulations until the standard error, per asset, is below this",
    )
    add("--metric", default="life_cycle_cost", help="whose standard error (default life_cycle_cost)")
    add("--per-asset", action="store_true", help="speak for one asset, not for the whole programme")


def _check(arguments: argparse.Namespace) -> None:
    project = project_from(arguments)
    prepare_tasks(project, Calendar(project.operations.life_years))
    # A study that no longer fits the project stops only that study.
    unfit = [fault for study in project.studies for fault in study_faults(project, study)]
    doubtful, cautions = find_cautions(project), before_running(project)
    if arguments.json:
        listed = [
            {"code": code, **entry, "accepted": None, "amount": None}
            for code, faults in (("doubtful_input", doubtful), ("unfit_study", unfit))
            for entry in fault_data(faults)
        ]
        print_json({"ok": True, "faults": [], "cautions": listed + [caution.to_json() for caution in cautions]})
    else:
        lines = [f"caution: {fault}" for fault in doubtful + unfit] + [
            f"accepted caution: {one.path}: {one.message} Reason: {one.accepted}"
            if one.accepted
            else f"caution: {one.path}: {one.message}"
            for one in cautions
        ]
        print_text("\n".join([f"{arguments.file}: no faults", *lines]))


def _run(arguments: argparse.Namespace) -> None:
    project = project_from(arguments)
    for caution in find_cautions(project):
        print_error(f"caution: {caution}")
    target = None if arguments.standard_error is None else PrecisionTarget(arguments.metric, arguments.standard_error)
    with progress_bar() as progress:
        if target:
            result = simulate_until(project, target, arguments.threads, progress)
        else:
            result = simulate(project, threads=arguments.threads, progress=progress)
    if target and (missed := shortfall_note(result, target)):
        print_error(missed)
    with progress_bar() as progress:
        bridge = bridge_of(result, arguments.threads, progress)
    result = with_cautions(result)
    if arguments.json:
        print_json(result.to_json())
    else:
        per_asset = arguments.per_asset
        decision = Decision.of(result, per_asset=per_asset)
        compared, sentences = decision.as_shown, verdict(result, per_asset)
        sentences[0] = qualified(sentences[0], result.cautions)
        table, sites = (
            strategy_table(compared, per_asset=per_asset).transposed().text(),
            sites_table(compared, per_asset),
        )
        print_report(
            result.project,
            result.input_sha256,
            "\n".join(headline(result, per_asset).lines(sentences)),
            "\n".join(sentences),
            bridge_table(decision, bridge).text() if decision.is_about_phm else "",
            "\n".join(str(one.in_scope(per_asset)) for one in result.cautions),
            f"{table}\n{table_note(compared, per_asset)}",
            f"{SITES_TITLE}\n{sites.text()}\n{sites_note(result.project, per_asset)}" if sites.rows else "",
            *(f"{title}\n{one.text()}" for title, one in maintenance_tables(result.project).items()),
        )
