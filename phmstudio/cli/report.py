"""The `report` command."""

import argparse
import sys
from collections.abc import Iterable
from pathlib import Path

from phmstudio.cli.options import Commands, add_command, project_from
from phmstudio.cli.output import print_json, print_text, progress_bar
from phmstudio.cli.window import QT_LIBRARIES, missing_libraries
from phmstudio.engine.results.result import provenance
from phmstudio.files.atomic import write_atomically
from phmstudio.model.faults import refusal
from phmstudio.present.studies.saved import current_answers
from phmstudio.reports.case import Case, build_case
from phmstudio.reports.histories import histories_csv


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "report", "write the business case, the workbook, or every history", _report)
    parser.add_argument("--out", required=True, type=Path, metavar="NAME", help="ending in .pdf, .xlsx or .csv")
    parser.add_argument("--no-studies", action="store_true", help="leave out the saved studies")
    parser.add_argument("--per-asset", action="store_true", help="speak for one asset, not for the whole programme")


def _content(case: Case, suffix: str) -> bytes | Iterable[bytes]:
    if suffix == ".pdf":
        from phmstudio.gui.exports.pdf import business_case, start_without_display

        start_without_display()
        return business_case(case)
    from phmstudio.reports.workbook import workbook

    return workbook(case) if suffix == ".xlsx" else histories_csv(case.result)


def _report(arguments: argparse.Namespace) -> None:
    out, suffix = arguments.out, arguments.out.suffix.lower()
    if suffix not in (".pdf", ".xlsx", ".csv"):
        raise refusal(f'must end in .pdf, .xlsx or .csv, unlike "{out.name}"', ("--out",))
    if not out.absolute().parent.is_dir():
        raise refusal(f"there is no folder {out.parent}", ("--out",))
    if suffix == ".pdf" and sys.platform == "linux" and (advice := missing_libraries(QT_LIBRARIES)):
        raise OSError(advice)
    project = project_from(arguments)
    with progress_bar() as progress:
        case = build_case(
            project.with_studies() if arguments.no_studies or suffix == ".csv" else project,
            arguments.threads,
            progress,
            findings={key: one for key, one in current_answers(project).items() if not one.unfinished},
            per_asset=arguments.per_asset,
        )
    write_atomically(out, _content(case, suffix))
    if arguments.json:
        print_json(provenance(project, case.result.input_sha256) | {"out": str(out)})
    else:
        print_text(f"Wrote {out}.")
