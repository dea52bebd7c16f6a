"""Messages, questions and file choosers."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QDir, Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from phmstudio.files.atomic import write_atomically

_last_folder: list[Path] = []  # kept only while the program runs


def ask(parent: QWidget, text: str, answers: Sequence[str] = ("OK",), details: str = "", *, calm: bool = False) -> str:
    """Returns the answer chosen. The first is the default, and Escape gives the last."""
    box = QMessageBox(parent)
    box.setWindowTitle("PHM Studio")
    box.setIcon(QMessageBox.Icon.Information if calm else QMessageBox.Icon.Warning)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setText(text)
    box.setDetailedText(details)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    chosen = next(
        (answer for answer, made in zip(answers, buttons, strict=True) if made is box.clickedButton()), answers[-1]
    )
    box.deleteLater()
    return chosen


def _chosen_file(dialog: QFileDialog) -> Path | None:
    chosen = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    if chosen:
        _last_folder[:] = [chosen.parent]
    # As it is destroyed, Qt records where the chooser has been. On Windows that goes to the registry, whatever is set.
    dialog.setDirectory(QDir.rootPath())
    dialog.setHistory([])
    dialog.deleteLater()
    return chosen


def _starting_at(place: Path) -> str:
    """A bare name is put in the folder last chosen, or else in the current one."""
    return str(Path(*_last_folder, place).absolute())


def folder_to_use(parent: QWidget, title: str, folder: Path) -> Path | None:
    dialog = QFileDialog(parent, title, _starting_at(folder))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    return _chosen_file(dialog)


def file_to_open(parent: QWidget, title: str, kinds: str, folder: Path | None = None) -> Path | None:
    dialog = QFileDialog(parent, title, _starting_at(folder or Path()), f"{kinds};;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen_file(dialog)


def file_to_write(parent: QWidget, title: str, kind: str, suggested: Path) -> Path | None:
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
    safe = "".join(letter if letter.isalnum() else " " for letter in title)
    return Path(f"{' '.join(safe.split())[:80] or 'Untitled'}.{suffix}")


def export(parent: QWidget, title: str, suffix: str, content: bytes) -> None:
    if path := file_to_write(
        parent, f"Export as {suffix.upper()}", f"{suffix.upper()} files", file_name(title, suffix)
    ):
        try:
            write_atomically(path, content)
        except OSError as error:
            ask(parent, f"{path} could not be written: {error.strerror or error}.")
