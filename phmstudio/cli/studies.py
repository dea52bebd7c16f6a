"""This module adds a command for each kind of study, and one that runs a study saved in the project."""

import re
from argparse import ArgumentParser, Namespace
from collections import deque
from collections.abc import Callable
from functools import partial

from phmstudio.cli.options import Commands, add_against, add_command, project_from
from phmstudio.cli.output import print_json, print_report, progress_bar
from phmstudio.cli.study_flags import add_flags, hyphenated, study_from, with_flag_as_place
from phmstudio.files.examples import EXAMPLE_PREFIX
from phmstudio.files.project_file import load_draft, save
from phmstudio.model.data.plain_data import input_hash
from phmstudio.model.faults import ProjectError, input_error, suggestion
from phmstudio.model.project import Project
from phmstudio.model.questions.studies import STUDIES, Study, kind_of
from phmstudio.present.studies.any_study import answer_data, present
from phmstudio.present.studies.saving import with_answer
from phmstudio.studies.common.finding import Finding
from phmstudio.studies.running import run_study


def add_commands(commands: Commands) -> None:
    for kind in STUDIES:
        # The study's description begins "Finds …", and a command's purpose "find …".
        sentence = (kind.__doc__ or kind.title).partition("\n")[0].rstrip(".")
        purpose = re.sub(r"^(\w+)s\b", lambda verb: verb[1].lower(), sentence)
        parser = add_command(commands, hyphenated(kind_of(kind)), purpose, partial(_run_new, kind))
        add_flags(parser, kind)
        _add_scope(parser)
        if kind.has_rival:
            add_against(parser)

    parser = add_command(commands, "study", "run a study that is saved in the project", _run_saved)
    add_against(parser)
    _add_scope(parser)
    add = parser.add_argument
    add("id", metavar="ID")
    add("--save", action="store_true", help="keep the answer in the project file")


def _add_scope(parser: ArgumentParser) -> None:
    parser.add_argument("--per-asset", action="store_true", help="speak for one asset, not for the whole programme")


def _run_new(kind: type[Study], arguments: Namespace) -> None:
    project = project_from(arguments)
    try:
        _run_and_print(project, study_from(kind, project, arguments), arguments)
    except ProjectError as error:
        raise ProjectError(with_flag_as_place(kind, arguments, fault) for fault in error.faults) from None


def _run_saved(arguments: Namespace) -> None:
    project = project_from(arguments)
    studies = {study.id: study for study in project.studies}
    if arguments.id not in studies:
        hint = suggestion(arguments.id, studies) if studies else "it has none"
        raise input_error(f'the project has no study "{arguments.id}"; {hint}')
    if arguments.save and arguments.file.startswith(EXAMPLE_PREFIX):
        raise input_error("an example cannot be changed; save a copy of it from the window first", ("--save",))
    if arguments.save and input_hash(project) != input_hash(load_draft(arguments.file)):
        raise input_error(
            "the answer would not be for the file's inputs; leave out --set, --samples, --seed and --against",
            ("--save",),
        )
    _run_and_print(
        project, studies[arguments.id], arguments, partial(_save_answer, arguments.file) if arguments.save else None
    )


def _save_answer(file: str, finding: Finding) -> None:
    latest = load_draft(file)  # it may have been edited during a long run
    if all(study.id != finding.project.studies[0].id for study in latest.studies):
        raise input_error("the study was removed from the file while it ran, so its answer was not saved", ("--save",))
    if (answered := with_answer(latest, finding)) is not latest:
        save(answered, file)


def _run_and_print(
    project: Project, study: Study, arguments: Namespace, keep: Callable[[Finding], None] | None = None
) -> None:
    so_far = deque[Finding](maxlen=1)
    try:
        with progress_bar() as progress:
            finding = run_study(project, study, arguments.threads, progress, so_far.append)
    except KeyboardInterrupt:
        if so_far:
            _print_finding(project, so_far[0], arguments)
        raise  # so that a script does not take it for the whole answer
    try:
        if keep:
            keep(finding)
    finally:  # neither a full disk nor a closed pipe may cost both the saved answer and the printed one
        _print_finding(project, finding, arguments)


def _print_finding(project: Project, finding: Finding, arguments: Namespace) -> None:
    if arguments.json:
        print_json(answer_data(finding))
    else:
        shown = present(finding, arguments.per_asset)
        print_report(project, finding.input_sha256, "\n".join([shown.answer, *shown.details]), shown.table.text())
