"""This module adds and reads the arguments that commands share."""

import argparse
from collections.abc import Callable
from typing import Any, TypeAlias

from phmstudio.cli.output import print_error
from phmstudio.engine.common.compiled import slow_notice
from phmstudio.files import json_text
from phmstudio.files.overrides import is_typed_time
from phmstudio.files.project_file import load
from phmstudio.model.data.paths import find, spec_at
from phmstudio.model.data.yearly_use import conversion_note
from phmstudio.model.faults import ProjectError, input_error
from phmstudio.model.project import Project

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def add_bare_command(
    commands: Commands, name: str, purpose: str, command: Callable[[argparse.Namespace], None]
) -> argparse.ArgumentParser:
    """Add a command whose only flag so far is `--json`, and return its parser."""
    # Abbreviations are off because a flag added later would change what one means.
    parser = commands.add_parser(
        name, help=purpose, description=f"{purpose[0].upper()}{purpose[1:]}.", allow_abbrev=False
    )
    parser.set_defaults(command=command, samples=None, seed=None, against=None)
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    return parser


def add_command(
    commands: Commands,
    name: str,
    purpose: str,
    command: Callable[[argparse.Namespace], None],
    *,
    simulates: bool = True,
) -> argparse.ArgumentParser:
    """Add a command that reads a project, and return its parser."""
    parser = add_bare_command(commands, name, purpose, command)
    parser.add_argument("file", metavar="FILE", help="a project file, or example:NAME")
    parser.add_argument(
        "--set", action="append", default=[], metavar="PATH=JSON", help="change one input for this command; may repeat"
    )
    if simulates:
        parser.add_argument("--samples", type=int, metavar="N", help="simulations to run (default: the project's)")
        parser.add_argument("--seed", type=int, metavar="N", help="which simulations (default: the project's)")
        parser.add_argument("--threads", type=int, metavar="N", help="never changes a result (default: all cores)")
    return parser


def add_against(parser: argparse.ArgumentParser) -> None:
    """Add the flag that chooses the rival, to a command that gives a verdict."""
    parser.add_argument(
        "--against",
        metavar="ID",
        help='the rival: a strategy, or "control" (default: the cheapest without PHM, the control included)',
    )


def project_from(arguments: argparse.Namespace) -> Project:
    """Load the command's project with `--set`, `--samples`, `--seed` and `--against` applied."""
    overrides: dict[str, Any] = {}
    flags = {"simulation.samples": arguments.samples, "simulation.seed": arguments.seed, "against": arguments.against}
    given = [(path, value) for path, value in flags.items() if value is not None]
    for path, value in [*map(_setting, arguments.set), *given]:
        overrides.pop(path, None)  # the later of two settings must also be applied later
        overrides[path] = value
    project = load(arguments.file, overrides=overrides)
    for path, text in overrides.items():
        number = find(project, place := tuple(path.split(".")))
        is_converted = is_typed_time(text) and isinstance(number, int | float)
        if is_converted and (note := conversion_note(text, number, spec_at(project, place), project)):
            print_error(note)
    if project.fleet and slow_notice():
        print_error(slow_notice())
    return project


def _setting(text: str) -> tuple[str, Any]:
    path, equals, value = text.partition("=")
    if not equals:
        raise input_error(f'--set takes PATH=JSON, such as operations.life_years=25, not "{text}"')
    try:
        return path.strip(), json_text.parse(value)
    except ProjectError as error:
        if value[:1].isalpha() or is_typed_time(value):
            return path.strip(), value  # shells eat the quotes around a word
        raise input_error(f"the value given to --set is not JSON: {error}", (path,)) from None
