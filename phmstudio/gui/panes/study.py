"""This module shows a study's answer, plots and table, with a button that applies the answer."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPlainTextEdit, QTabWidget

from phmstudio.cautions.made_up import made_up_values
from phmstudio.gui.common.widgets import Label, as_widget, button, column, row
from phmstudio.gui.panes.base import Pane
from phmstudio.gui.panes.charts import ChartPane
from phmstudio.gui.panes.table_view import TableView
from phmstudio.gui.project.document import Document
from phmstudio.gui.running.calculation import Calculation, ResultStatus
from phmstudio.present.studies.any_study import present
from phmstudio.present.studies.common import Presentation

_MOST_REMARKS = 5  # above the plot; all of them are on a tab of their own


class StudyResults(Pane):
    def __init__(self, apply: Callable[[], None], calculation: Calculation, document: Document) -> None:
        super().__init__()
        self._calculation, self._document = calculation, document
        self._made_up = Label(tone="caution")
        document.changed.connect(self._warn_of_placeholders)
        self._shown: Presentation
        self.headline, self.details = Label(bold=True, scale=1.1), Label()
        for label in (self.headline, self.details):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.apply_button, self._apply_text = button("Apply", apply), Label(tone="quiet")
        self.stop_button = button("Stop and keep this", lambda: calculation.cancel())
        self.stop_button.hide()
        calculation.changed.connect(self._follow)
        self.plots = ChartPane(
            lambda _, name: self._shown.charts[name](), plot=lambda _: [(name, name) for name in self._shown.charts]
        )
        self.plots.choices["plot"].setMinimumContentsLength(36)
        self.table, self.tabs = TableView("Study"), QTabWidget()
        self.tabs.addTab(self.plots, "Plot")
        self.tabs.addTab(as_widget(column(row(None, self.table.export_button), self.table, margin=6)), "Table")
        self.remarks = QPlainTextEdit(readOnly=True)
        self.remarks.setAccessibleName("All remarks")
        self.tabs.addTab(self.remarks, "All remarks")
        applying = row(self.stop_button, self.apply_button, self._apply_text, grow=self._apply_text)
        self.setLayout(column(self.headline, self._made_up, self.details, applying, self.tabs, grow=self.tabs))

    def _follow(self) -> None:
        calculation = self._calculation
        searching = (
            calculation.result_status is ResultStatus.RUNNING
            and calculation.is_current
            and calculation.result.unfinished
        )
        self.stop_button.setVisible(searching)
        self.apply_button.setEnabled(calculation.is_current and not searching)  # or it could change under the pointer

    def _warn_of_placeholders(self) -> None:
        """Warn of made-up values. Confirming one changes no result, so this follows the project and not the run."""
        caution = made_up_values(self._document.project)
        self._made_up.show_or_hide(caution.message if caution else "")

    def draw(self) -> None:
        self._warn_of_placeholders()
        self._shown = shown = present(self.result)
        self.headline.setText(shown.answer)
        more = len(shown.details) - _MOST_REMARKS
        pointer = [f"There are {more} more under All remarks."] if more > 1 else shown.details[_MOST_REMARKS:]
        self.details.show_or_hide("\n".join([*shown.details[:_MOST_REMARKS], *pointer]))
        self.remarks.setPlainText("\n\n".join(shown.details))
        self.tabs.setTabVisible(self.tabs.indexOf(self.remarks), more > 1)
        self.apply_button.setVisible(bool(shown.apply_text))
        self._apply_text.show_or_hide(shown.apply_text and f"{shown.apply_text}. Undo takes it back.")
        self.tabs.setTabText(1, shown.table_name)
        self.table.show_table(shown.table, self.stamp)
        self.tabs.setTabVisible(0, bool(shown.charts))  # a saved answer may have had no room for one
        self.plots.show_result(self.result if shown.charts else None)
