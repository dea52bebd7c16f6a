"""This module holds the `compare` command."""

import argparse
from collections.abc import Iterator

from phmstudio.cli.options import Commands, add_against, add_command, project_from
from phmstudio.cli.output import print_json, print_text, progress_bar
from phmstudio.engine.common.workers import stage_progress
from phmstudio.engine.running.run import simulate
from phmstudio.model.faults import input_error
from phmstudio.present.change_tables import change_note, change_table, is_unchanged
from phmstudio.present.changes import Comparison
from phmstudio.present.strategy_table import provenance_line


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "compare", "show which inputs differ in two projects, and what that does", _compare)
    add_against(parser)
    parser.add_argument("other", nargs="?", metavar="OTHER", help="the project after the change (default: FILE again)")
    parser.add_argument("--per-asset", action="store_true", help="speak for one asset, not for the whole programme")
    parser.epilog = "--set changes only the second project. --samples, --seed and --against apply to both."


def _compare(arguments: argparse.Namespace) -> None:
    if arguments.other is None and not arguments.set:
        raise input_error("there is nothing to compare it with; name a second project, or change an input with --set")
    files, settings, projects, results = (arguments.file, arguments.other or arguments.file), arguments.set, [], []
    # A fault is reported under `arguments.file`. Both are read first, so that a bad second file wastes no run.
    for arguments.file, arguments.set in zip(files, ([], settings), strict=True):
        projects.append(project_from(arguments))
    with progress_bar() as progress:
        for at, project in enumerate(projects):
            arguments.file = files[at]
            results.append(
                simulate(project, threads=arguments.threads, progress=stage_progress(progress, at / 2, 1 / 2))
            )
    comparison = Comparison(*results)
    if arguments.json:
        print_json(comparison.to_json())
    else:
        parts = [comparison.marking, *_sections(comparison, files, arguments.per_asset), comparison.marking]
        print_text("\n\n".join(part for part in parts if part))


def _sections(comparison: Comparison, files: tuple[str, str], per_asset: bool) -> Iterator[str]:
    runs = list(zip(("Before", "After"), files, (comparison.before, comparison.after), strict=True))
    yield "\n".join(f"{side}: {result.project.name} ({file})" for side, file, result in runs)
    yield "\n".join([comparison.summary_for(per_asset), *comparison.notes])
    yield "\n".join(map(str, comparison.inputs))
    yield f"{change_table(comparison, None, per_asset).text()}\n{change_note(comparison, None, per_asset)}"
    names = {key: comparison.after.strategies[key].name for key in comparison.matches}
    changed = [key for key in names if not is_unchanged(comparison, key)]
    yield "\n".join(f"{name}: every figure is unchanged." for key, name in names.items() if key not in changed)
    yield from (f"{names[key]}\n{change_table(comparison, key, per_asset).text()}" for key in changed)
    yield from (change_note(comparison, key, per_asset) for key in changed[:1])
    yield "\n".join(f"{side}: {provenance_line(result.project, result.input_sha256)}" for side, _, result in runs)
