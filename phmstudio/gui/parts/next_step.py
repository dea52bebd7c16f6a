"""This module leads from sizing the spares to choosing the monitors, as the second means little without the first."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from phmstudio.engine.results.result import RunResult
from phmstudio.gui.common.widgets import Label, button, column, row
from phmstudio.model.project import Project
from phmstudio.model.questions.selection import Select
from phmstudio.model.questions.size_study import Size
from phmstudio.model.questions.studies import Study
from phmstudio.present.part_results import spares_warning

_AFTER_SIZING = "Export the buying list, and press Apply to stock it. Then choose the monitors, with those stocks."


class NextStep(QWidget):
    def __init__(self, ask: Callable[[type[Study]], None]) -> None:
        super().__init__()
        self._words = Label()
        self._select = button(f"Next: {Select.term.lower()}", lambda: ask(Select))
        self._size = button(f"First: {Size.term.lower()}", lambda: ask(Size))
        self.setLayout(column(self._words, row(self._select, self._size, None), margin=8))
        self.hide()

    def follow(self, project: Project, page: object, result: RunResult | None) -> None:
        """Suggest a step. `page` is what the page in view edits, and `result` is the project's, if it is up to date."""
        has_choice = project.fleet is not None and len(project.components) > 1 and len(project.strategies) > 1
        onward = isinstance(page, Size) and has_choice
        warning = spares_warning(result) if result and isinstance(page, Select) else ""
        self._words.set_tone("caution" if warning else "quiet")
        self._words.setText(warning or _AFTER_SIZING)
        self._select.setVisible(onward)
        self._size.setVisible(bool(warning))
        self.setVisible(onward or bool(warning))
