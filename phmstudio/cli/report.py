"""This module holds the `report` command."""

import argparse
import sys
from collections.abc import Iterable
from pathlib import Path

from phmstudio.cli.options import Commands, add_against, add_command, project_from
from phmstudio.cli.output import print_error, print_json, print_text, progress_bar
from phmstudio.cli.window import QT_LIBRARIES, missing_libraries
from phmstudio.engine.results.result import provenance
from phmstudio.files.atomic import write_atomically
from phmstudio.model.faults import input_error, suggestion
from phmstudio.reports.case import Case, build_case
from phmstudio.reports.histories import histories_csv
from phmstudio.reports.sections import SECTIONS, USUAL_SECTIONS


def add_commands(commands: Commands) -> None:
    parser = add_command(commands, "report", "write the business case, the workbook, or every simulation", _report)
    add_against(parser)
    parser.add_argument("--out", required=True, type=Path, metavar="NAME", help="ending in .pdf, .xlsx or .csv")
    unusual = " and ".join(key for key in SECTIONS if key not in USUAL_SECTIONS)
    parser.add_argument(
        "--sections",
        metavar="A,B",
        help=f"after a PDF's first page: all, none, or any of {', '.join(SECTIONS)} (default: all but {unusual})",
    )
    parser.add_argument("--no-studies", action="store_true", help="leave out the saved studies")
    parser.add_argument("--per-asset", action="store_true", help="speak for one asset, not for the whole programme")


def _sections(text: str | None) -> list[str]:
    if text is None:
        return list(USUAL_SECTIONS)
    words = text.lower().replace(",", " ").split()
    for word in words:
        if word not in (known := [*SECTIONS, "all", "none"]):
            raise input_error(f'there is no section "{word}"; {suggestion(word, known)}', ("--sections",))
    return [key for key in SECTIONS if key in words or "all" in words]


def _require_room_for(marking: str, suffix: str) -> None:
    """Refuse a marking that would not fit on the page, before a run that may be long."""
    if suffix == ".pdf":
        from phmstudio.gui.exports.pdf import marking_height, start_without_display

        start_without_display()
        marking_height(marking)
    elif suffix == ".xlsx":
        from phmstudio.reports.workbook import page_header

        page_header(marking)


def _content(case: Case, suffix: str) -> tuple[bytes | Iterable[bytes], str]:
    """Return the content of the file, and a warning or ""."""
    if suffix == ".pdf":
        from phmstudio.gui.exports.pdf import business_case

        return business_case(case)
    from phmstudio.reports.workbook import workbook

    return workbook(case) if suffix == ".xlsx" else histories_csv(case.run), ""


def _report(arguments: argparse.Namespace) -> None:
    out, suffix = arguments.out, arguments.out.suffix.lower()
    if suffix not in (".pdf", ".xlsx", ".csv"):
        raise input_error(f'must end in .pdf, .xlsx or .csv, unlike "{out.name}"', ("--out",))
    if not out.absolute().parent.is_dir():
        raise input_error(f"there is no folder {out.parent}", ("--out",))
    if suffix == ".pdf" and sys.platform == "linux" and (advice := missing_libraries(QT_LIBRARIES)):
        raise OSError(advice)
    if suffix != ".pdf" and arguments.sections is not None:
        raise input_error("only a PDF has sections to choose", ("--sections",))
    sections, project = _sections(arguments.sections) if suffix == ".pdf" else None, project_from(arguments)
    _require_room_for(project.marking, suffix)
    with progress_bar() as progress:
        case = build_case(
            project.with_studies() if arguments.no_studies or suffix == ".csv" else project,
            arguments.threads,
            progress,
            per_asset=arguments.per_asset,
            sections=sections,
        )
    content, warning = _content(case, suffix)
    write_atomically(out, content)
    if warning:
        print_error(warning)
    if arguments.json:
        warnings = [warning] if warning else []
        print_json(provenance(project, case.result.input_sha256) | {"out": str(out), "warnings": warnings})
    else:
        print_text(f"Wrote {out}.")
