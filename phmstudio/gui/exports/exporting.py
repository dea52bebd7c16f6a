"""File > Export: the business case, the workbook, and every history."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from phmstudio.files.atomic import write_atomically
from phmstudio.gui.common import dialogs
from phmstudio.gui.main_window.answers import Answers
from phmstudio.gui.project.document import Document
from phmstudio.gui.running.waiting import Cancelled, wait_for, wait_here
from phmstudio.model.faults import ProjectError
from phmstudio.present.formats import counted

if TYPE_CHECKING:
    from phmstudio.reports.case import Case

EXPORTS = {"pdf": "Business case", "xlsx": "Workbook", "csv": "Every history"}


def _write(window: QWidget, case: "Case", suffix: str, path: Path) -> None:
    from phmstudio.gui.exports.pdf import business_case
    from phmstudio.reports.histories import histories_csv
    from phmstudio.reports.workbook import workbook

    if suffix == "pdf":
        write_atomically(path, wait_here(window, "Drawing the pages…", partial(business_case, case)))
    else:
        wait_for(
            window,
            "Writing…",
            lambda progress: write_atomically(
                path, workbook(case) if suffix == "xlsx" else histories_csv(case.result, progress)
            ),
        )


def export_report(window: QWidget, document: Document, answers: Answers, suffix: str) -> Path | None:
    """Always of the inputs as they now are: whatever is out of date is run again first."""
    from phmstudio.reports.case import build_case  # the window starts without the reports

    main = answers.main.calculation
    if main.faults:
        dialogs.ask(window, "The project has faults. Correct them before you export its results.")
        document.pointed_at.emit(main.faults[0].place)
        return None
    project, findings = (
        document.project.with_studies() if suffix == "csv" else document.project,
        answers.current_findings(),
    )
    if unrun := [study for study in project.studies if study.id not in findings]:
        text = f"{counted(len(unrun), 'saved study has', 'saved studies have')} no current answer."
        answer = dialogs.ask(window, text, ("Run and include", "Leave out", "Cancel"), calm=True)
        if answer == "Cancel":
            return None
        if answer == "Leave out":
            project = project.with_studies(*(study for study in project.studies if study not in unrun))
    suggested = (document.file.parent if document.file else Path()) / dialogs.file_name(project.name, suffix)
    if not (path := dialogs.file_to_write(window, f"Export as {suffix.upper()}", f"{suffix.upper()} files", suggested)):
        return None
    result, per_asset = main.result if main.is_current else None, answers.main.pane.per_asset
    try:
        _write(
            window,
            wait_for(
                window, "Running…", lambda progress: build_case(project, None, progress, result, findings, per_asset)
            ),
            suffix,
            path,
        )
    except Cancelled:
        return None
    except (OSError, ProjectError) as error:
        dialogs.ask(window, f"{path} could not be written: {getattr(error, 'strerror', None) or error}.")
        return None
    return path
