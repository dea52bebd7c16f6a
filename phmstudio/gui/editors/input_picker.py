"""This module lets the user choose one of the project's inputs from a list that can be searched by label."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QStringListModel, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QDialog, QDialogButtonBox, QLineEdit, QListView, QWidget

from phmstudio.gui.common import dialogs
from phmstudio.gui.common.widgets import Label, button, column, matches_search, row
from phmstudio.gui.editors.base import Field
from phmstudio.gui.project.document import Document
from phmstudio.model.faults import Place
from phmstudio.model.fields import Spec
from phmstudio.model.project import Project
from phmstudio.model.questions.variables import Variable, is_varied_by_mean, life_variable, list_variables, resolve
from phmstudio.present.studies.common import quantity_for


class InputPicker(QDialog):
    def __init__(self, parent: QWidget, project: Project, variables: Sequence[Variable]) -> None:
        super().__init__(parent)

        def entry(variable: Variable) -> str:
            if not isinstance(variable.value, int | float):
                return variable.label
            return f"{variable.label}  =  {quantity_for(variable, project).text(variable.value, 6)}"

        # An offer's own figure comes before the parts' exceptions to it.
        in_order = sorted(variables, key=lambda one: one.path[2:5:2] == ("monitors", "parts"))
        self._all = [(entry(variable), variable) for variable in in_order]
        self._shown = self._all
        self.search, self.list, self._model = QLineEdit(), QListView(), QStringListModel(self)
        self.search.setPlaceholderText("Type any words of the label")
        self.list.setModel(self._model)
        self.list.setUniformItemSizes(True)
        self.list.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.setLayout(column(self.search, self.list, self._buttons, margin=10))
        self.setWindowTitle("Choose an input")
        self.resize(760, 480)
        self.search.textChanged.connect(self._filter)
        self.list.doubleClicked.connect(self.accept)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        self._filter("")

    @property
    def chosen(self) -> Variable:
        return self._shown[self.list.currentIndex().row()][1]

    def _filter(self, text: str) -> None:
        self._shown = [entry for entry in self._all if matches_search(entry[0], text)]
        self._model.setStringList([label for label, _ in self._shown])
        self.list.setCurrentIndex(self._model.index(0))
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(bool(self._shown))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down) and self.search.hasFocus():
            self.list.keyPressEvent(event)
        else:
            super().keyPressEvent(event)


def pick_input(parent: QWidget, project: Project, *, whole: bool = False, life: bool = False) -> Variable | None:
    """Ask for an input, or return None. `whole` also offers distributions, and `life` each part's constant life."""
    variables = [life_variable(project, component.id) for component in project.components] if life else []
    for variable in list_variables(project):
        if whole or variable.is_number:
            variables.append(variable)
        elif is_varied_by_mean(variable.path):
            variables.append(resolve(project, variable.dotted))
    dialog = InputPicker(parent.window(), project, variables)
    return dialog.chosen if dialogs.run_modal(dialog) else None


def variable_at(document: Document, path: Place) -> Variable | None:
    """Return the input that a study names at a path, or None if that input has gone."""
    try:
        return resolve(document.project, document.value(path, ""), whole=True, life=True)
    except ValueError:
        return None


class InputField(Field):
    """An `InputField` names one of the project's inputs, with a button to choose another."""

    def __init__(
        self,
        document: Document,
        path: Place,
        spec: Spec,
        on_pick: Callable[[Variable], None],
        *,
        whole: bool = False,
        life: bool = False,
    ) -> None:
        super().__init__(document, path, spec)

        def choose() -> None:
            if variable := pick_input(self, document.project, whole=whole, life=life):
                on_pick(variable)

        self._label, self.button = Label(), button("Choose…", choose)
        self.line = row(self._label, self.button, grow=self._label)
        if spec.label:
            caption = self.caption(self.button)
            caption.setFixedWidth(caption.width() // 2)
            self.line.insertWidget(0, caption)
        self.setFocusProxy(self.button)
        self.add(self.line)
        self.explain()

    def refresh(self) -> None:
        if variable := variable_at(self.document, self.path):
            self._label.setText(f"{variable.label} (constant)" if variable.is_life else variable.label)
        else:
            self._label.setText(self.value)
        super().refresh()
