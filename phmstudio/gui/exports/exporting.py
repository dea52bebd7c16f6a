"""This module carries out File > Export, for the business case, the workbook and every history."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from phmstudio.files.atomic import write_atomically
from phmstudio.gui.common import dialogs
from phmstudio.gui.main_window.answers import Answers
from phmstudio.gui.project.document import Document
from phmstudio.gui.running.runner import Cancelled
from phmstudio.gui.running.waiting import wait_for, wait_on_this_thread
from phmstudio.model.data.number_text import counted
from phmstudio.model.faults import ProjectError

if TYPE_CHECKING:
    from phmstudio.reports.case import Case

EXPORTS = {"pdf": "Business case", "xlsx": "Workbook", "csv": "Every simulation"}


def _write(window: QWidget, case: "Case", suffix: str, path: Path) -> None:
    from phmstudio.gui.exports.pdf import business_case
    from phmstudio.reports.histories import histories_csv
    from phmstudio.reports.workbook import workbook

    if suffix == "pdf":
        content, warning = wait_on_this_thread(window, "Drawing the pages…", partial(business_case, case))
        write_atomically(path, content)
        if warning:
            dialogs.ask(window, f"{path.name} was written. {warning}")
    elif suffix == "xlsx":
        wait_for(window, "Writing…", lambda _: write_atomically(path, workbook(case)))
    else:
        wait_for(window, "Writing…", lambda progress: write_atomically(path, histories_csv(case.run, progress)))


def _can_be_marked(window: QWidget, document: Document, suffix: str) -> bool:
    """Return whether the export can bear the marking, or say why not. A refusal must not come after a long run."""
    from phmstudio.gui.exports.pdf import marking_height
    from phmstudio.reports.workbook import page_header

    try:
        if suffix != "csv":
            (marking_height if suffix == "pdf" else page_header)(document.project.marking)
    except ProjectError as error:
        dialogs.ask(window, f"Nothing was exported. The marking {error.faults[0].message}.")
        document.pointed_at.emit(error.faults[0].place)
    except OSError as error:
        dialogs.ask(window, f"Nothing was exported: {error}.")
    else:
        return True
    return False


def export_report(window: QWidget, document: Document, answers: Answers, suffix: str) -> Path | None:
    """Export the results of the present inputs, running whatever is out of date. Return the file written, or None."""
    from phmstudio.gui.exports.sections_dialog import choose_sections  # the window starts without the reports
    from phmstudio.reports.case import build_case

    main = answers.main.calculation
    if main.faults:
        dialogs.ask(window, "The project has faults. Correct them before you export its results.")
        document.pointed_at.emit(main.faults[0].place)
        return None
    if not _can_be_marked(window, document, suffix):
        return None
    sections = None
    if suffix == "pdf" and (sections := choose_sections(window)) is None:
        return None
    has_studies = suffix == "xlsx" or "studies" in (sections or ())
    project, findings = document.project, answers.current_findings()
    project = project if has_studies else project.with_studies()
    if unrun := [study for study in project.studies if study.id not in findings]:
        text = f"{counted(len(unrun), 'saved study has', 'saved studies have')} no current answer."
        answer = dialogs.ask(window, text, ("Run and include", "Leave out", "Cancel"), calm=True)
        if answer == "Cancel":
            return None
        if answer == "Leave out":
            project = project.with_studies(*(study for study in project.studies if study not in unrun))
    if not (path := dialogs.file_to_export(window, project.name, suffix, document.folder)):
        return None
    result, per_asset = main.result if main.is_current else None, answers.per_asset
    build = partial(build_case, project, None, result=result, findings=findings, per_asset=per_asset, sections=sections)
    try:
        _write(window, wait_for(window, "Running…", build), suffix, path)
    except Cancelled:
        return None
    except (OSError, ProjectError) as error:
        dialogs.ask(window, dialogs.not_written(path, error))
        return None
    return path
