"""This module holds what every import command shares: its table flags, reading, saving and printing."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from phmstudio.cli.options import Commands, add_bare_command
from phmstudio.cli.output import print_json, print_text
from phmstudio.files.project_file import load, save
from phmstudio.files.tables.cells import question
from phmstudio.files.tables.meanings import Columns, Meaning, all_queries, choices_from
from phmstudio.files.tables.numbers import DECIMAL_MARKS
from phmstudio.files.tables.queries import Query, Unanswered
from phmstudio.files.tables.table import open_source, read_table
from phmstudio.files.tables.text import SEPARATORS
from phmstudio.model.checking.checks import require_valid
from phmstudio.model.editing.edits import new_project
from phmstudio.model.faults import Fault, ProjectError
from phmstudio.model.project import Project
from phmstudio.version import VERSION

Outcome = tuple[dict[str, Any], list[str], Project | None]  # for --json; for reading; and for --out


def add_import(
    commands: Commands,
    name: str,
    purpose: str,
    meanings: Sequence[Meaning],
    work: Callable[[Columns, Namespace], Outcome],
    queries: Sequence[Query] = (),
) -> Callable[..., Any]:
    """Add a command that reads a table and gives it to `work`. Return the function that adds its own flags."""
    queries = all_queries(meanings, queries)
    parser = add_bare_command(commands, name, purpose, partial(_import, meanings, queries, work))
    parser.add_argument("file", metavar="DATA", help="a CSV, TSV, XLSX, XLS or ODS file")
    parser.add_argument("--into", metavar="PROJECT", help="the project to start from; it is not changed")
    parser.add_argument("--out", type=Path, metavar="FILE", help="where to save the project, with the data in it")
    _add_table_flags(parser.add_argument_group("how to read the table (default: guessed)").add_argument, meanings)
    add = parser.add_argument_group("answers, needed only if the table raises the question").add_argument
    for query in queries:
        add(flag_of(query.name), choices=list(query.answers) or None, help=query.label.lower())
    return parser.add_argument


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def _add_table_flags(add: Callable[..., Any], meanings: Sequence[Meaning]) -> None:
    add("--sheet", default="", metavar="NAME")
    add("--encoding", default="", metavar="NAME", help="such as cp1251")
    add("--separator", default="", choices=list(SEPARATORS))
    add("--decimal", default="", choices=list(DECIMAL_MARKS))
    add("--heading-row", type=int, metavar="N", help="0 if there is none")
    add("--skip-rows", default="", metavar="ROWS", help="such as 3,40-42")
    for meaning in meanings:
        add(flag_of(f"{meaning.key}_column"), metavar="COLUMN", help=f"{meaning.label}: a heading, a letter, or none")
        if meaning.units:
            add(flag_of(f"{meaning.key}_unit"), choices=list(meaning.units))


def _flagged(fault: Fault) -> Fault:
    """Return the fault with its flag as its place, and with the flag's answers if it has set ones."""
    message = fault.message
    if isinstance(fault, Unanswered):
        message += ": " + ", or ".join(f"{word} ({words})" for word, words in fault.query.answers.items())
    return Fault((flag_of(fault.path),), message)


def _import(
    meanings: Sequence[Meaning],
    queries: Sequence[Query],
    work: Callable[[Columns, Namespace], Outcome],
    arguments: Namespace,
) -> None:
    given = vars(arguments)
    choices = choices_from(given, meanings, queries)
    try:
        if arguments.into and not arguments.out:
            raise question("out", "say where to save the changed project")
        read = Columns(read_table(open_source(arguments.file), choices), meanings, choices)
        data, lines, project = work(read, arguments)
    except ProjectError as error:
        raise ProjectError(_flagged(one) if one.path in given else one for one in error.faults) from None
    if project and arguments.out:
        require_valid(project)
        save(project, arguments.out)
        lines.append(f"Saved {arguments.out}.")
    if arguments.json:
        headings = {key: read.heading(key) for key in sorted(read.of)}
        print_json({"version": VERSION, **data, "columns": headings, "notes": read.described()})
    else:
        print_text("\n".join([*read.described(), "", *lines]))


def starting_project(arguments: Namespace) -> Project:
    """Return the project that `--into` names, or else a new one."""
    try:
        return load(arguments.into) if arguments.into else new_project()
    except ProjectError as error:
        raise ProjectError(Fault(("into",), f"{arguments.into}: {fault}") for fault in error.faults) from None
