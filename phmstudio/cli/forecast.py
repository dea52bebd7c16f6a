"""This module adds the `forecast` and `risk` commands."""

import argparse

from phmstudio.cli.options import Commands, add_against, add_command, project_from
from phmstudio.cli.output import print_json, print_report, progress_bar
from phmstudio.engine.forecast.drivers import rank_drivers
from phmstudio.engine.forecast.periods import PERIODS_PER_YEAR, forecast
from phmstudio.engine.results.decision import Decision
from phmstudio.engine.results.result import provenance
from phmstudio.engine.running.run import judged, simulate
from phmstudio.model.data.plain_data import input_hash
from phmstudio.model.faults import input_error
from phmstudio.model.rivals import uses_phm
from phmstudio.present import drivers
from phmstudio.present.forecast import PROGRAMME, answer, component_table, note, period_table


def add_commands(commands: Commands) -> None:
    add = add_command(commands, "forecast", "forecast failures, spares demand and budget", _forecast).add_argument
    add("--strategy", metavar="ID", help="whose forecast (default: the baseline's)")
    add("--by", choices=list(PERIODS_PER_YEAR), default="year", help="the period (default year)")
    add("--component", metavar="ID", help="print one part's forecast; JSON always holds them all")
    add_against(parser := add_command(commands, "risk", "rank the uncertain inputs by their share of the risk", _risk))
    parser.add_argument(
        "--strategy", metavar="ID", help="whose savings against its rival (default: each strategy's but the baseline's)"
    )


def _chosen(flag: str, key: str, known: list[str]) -> str:
    if key not in known:
        raise input_error(f'{flag} must be one of {", ".join(known)}, not "{key}"')
    return key


def _forecast(arguments: argparse.Namespace) -> None:
    project, key = project_from(arguments).with_studies(), PROGRAMME
    strategy = _chosen("--strategy", arguments.strategy or project.baseline_id, [one.id for one in project.strategies])
    if arguments.component:
        key = _chosen("--component", arguments.component, [one.id for one in project.components])
    with progress_bar() as progress:
        found = forecast(project, strategy, arguments.by, arguments.threads, progress)
    if arguments.json:
        print_json(provenance(project, input_hash(project)) | found.to_json())
        return
    by_component = component_table(found).text() if key == PROGRAMME and len(found.components) > 1 else ""
    sections = ["\n".join(answer(found, key)), period_table(found, key).text(), by_component, note(found)]
    print_report(project, input_hash(project), *sections)


def _risk(arguments: argparse.Namespace) -> None:
    project = project_from(arguments).with_studies()
    keys = [one.id for one in project.strategies if one.id != project.baseline_id or uses_phm(one)]
    keys = [key for key in keys if key != project.against]
    if not keys:
        raise input_error("there are no savings without a second strategy", ("strategies",))
    if arguments.strategy:
        keys = [_chosen("--strategy", arguments.strategy, keys)]
    with progress_bar() as progress:
        result = simulate(project, threads=arguments.threads, progress=progress)
    rankings, sections = {}, []
    for key in keys:
        with progress_bar() as progress:
            decision = Decision.of(judged(result, key, project.against, arguments.threads, progress))
        with progress_bar() as progress:
            ranking = rank_drivers(decision.rebased_project, key, arguments.threads, progress)
        rankings[key] = ranking.to_json() | {"baseline": project.baseline_id, "rival": decision.rival.id}
        sections.append("\n".join(drivers.answer(ranking)))
        if (table := drivers.drivers_table(ranking)).rows:
            sections.append(f"{table.text()}\n{drivers.note(ranking)}")
    if arguments.json:
        print_json(provenance(project, input_hash(project)) | {"strategies": rankings})
    else:
        print_report(project, input_hash(project), *dict.fromkeys(sections))
