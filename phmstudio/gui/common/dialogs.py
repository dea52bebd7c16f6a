"""This module shows messages, questions and file choosers."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QDir, Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QWidget

from phmstudio.files.atomic import write_atomically

PROJECTS = "PHM Studio projects"
_last_folder: list[Path] = []  # kept only while the program runs


def run_modal(dialog: QDialog) -> bool:
    """Show a dialog, and return whether it was accepted. Its widgets can be read until the event loop next runs."""
    accepted = dialog.exec()
    dialog.deleteLater()
    return bool(accepted)


def ask(parent: QWidget, text: str, answers: Sequence[str] = ("OK",), details: str = "", *, calm: bool = False) -> str:
    """Show a message, and return the answer chosen. The first answer is the default, and Escape gives the last."""
    box = QMessageBox(parent)
    box.setWindowTitle("PHM Studio")
    box.setIcon(QMessageBox.Icon.Information if calm else QMessageBox.Icon.Warning)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setText(text)
    box.setDetailedText(details)
    buttons = {answer: box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers}
    box.setDefaultButton(buttons[answers[0]])
    box.setEscapeButton(buttons[answers[-1]])
    run_modal(box)
    return next((answer for answer in answers if buttons[answer] is box.clickedButton()), answers[-1])


def _chosen_file(dialog: QFileDialog) -> Path | None:
    chosen = Path(dialog.selectedFiles()[0]) if run_modal(dialog) else None
    if chosen:
        _last_folder[:] = [chosen.parent]
    # As it is destroyed, Qt records where the chooser has been. On Windows that goes to the registry, whatever is set.
    dialog.setDirectory(QDir.rootPath())
    dialog.setHistory([])
    return chosen


def _starting_at(place: Path) -> str:
    """Return an absolute path. A bare name is put in the folder last chosen, or else in the current one."""
    return str(Path(*_last_folder, place).absolute())


def folder_to_use(parent: QWidget, title: str, folder: Path) -> Path | None:
    """Ask for a folder, and return it, or None if the user cancels."""
    dialog = QFileDialog(parent, title, _starting_at(folder))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    return _chosen_file(dialog)


def file_to_open(parent: QWidget, title: str, folder: Path | None, kinds: str = f"{PROJECTS} (*.phm)") -> Path | None:
    """Ask for an existing file, by default a project, and return it, or None if the user cancels."""
    dialog = QFileDialog(parent, title, _starting_at(folder or Path()), f"{kinds};;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen_file(dialog)


def file_to_write(parent: QWidget, title: str, kind: str, suggested: Path) -> Path | None:
    """Ask where to save, and return a path with the suggested suffix, or None if the user cancels."""
    dialog = QFileDialog(parent, title, _starting_at(suggested), f"{kind} (*{suggested.suffix})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suggested.suffix)  # added before the dialog asks about overwriting
    chosen = _chosen_file(dialog)
    if chosen is None or chosen.suffix.lower() == suggested.suffix.lower():
        return chosen
    # The dialog takes any dot for a suffix, as in "rev 1.2". And a report must never land on a project.
    chosen = chosen.with_name(chosen.name + suggested.suffix)
    if chosen.exists() and ask(parent, f"{chosen} already exists.", ("Replace it", "Cancel")) == "Cancel":
        return None
    return chosen


def file_name(title: str, suffix: str) -> Path:
    """Return a file name that is safe on every system, made from a title."""
    safe = "".join(letter if letter.isalnum() else " " for letter in title)
    return Path(f"{' '.join(safe.split())[:80] or 'Untitled'}.{suffix}")


def file_to_export(parent: QWidget, title: str, suffix: str, folder: Path | None = None) -> Path | None:
    """Ask where to export, suggesting a name made from the title. Return None if the user cancels."""
    suggested = (folder or Path()) / file_name(title, suffix)
    return file_to_write(parent, f"Export as {suffix.upper()}", f"{suffix.upper()} files", suggested)


def not_written(path: Path, error: Exception) -> str:
    """Return the sentence that tells the user why a file was not written."""
    return f"{path} could not be written: {getattr(error, 'strerror', None) or error}."


def export(parent: QWidget, title: str, suffix: str, content: bytes) -> None:
    """Ask where to export, write the content there, and report any failure."""
    if path := file_to_export(parent, title, suffix):
        try:
            write_atomically(path, content)
        except OSError as error:
            ask(parent, not_written(path, error))
